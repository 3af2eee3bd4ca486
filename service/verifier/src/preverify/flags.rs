//! Access flags without the slips that old class versions tolerate. Each function changes only what a JVM ignored or
//! assumed in a class of that version, so it leaves flags that are legal in every version alone.

use classgate_classfile::access::*;

/// For a class, or for a row of `InnerClasses`.
pub(super) fn of_class(flags: u16) -> u16 {
    let flags = flags & !MODULE;
    if flags & INTERFACE == 0 { flags & !ANNOTATION } else { flags & !(SUPER | ENUM) | ABSTRACT }
}

pub(super) fn of_field(flags: u16, in_interface: bool) -> u16 {
    if in_interface { flags & !ENUM } else { flags }
}

pub(super) fn of_method(flags: u16, name: &[u8], in_interface: bool) -> u16 {
    match name {
        b"<clinit>" => flags & (STRICT | SYNTHETIC) | STATIC,
        b"<init>" => flags & !BRIDGE,
        _ if flags & ABSTRACT == 0 => flags,
        _ if in_interface => flags & !(SYNCHRONIZED | STRICT | PRIVATE | PROTECTED),
        _ => flags & !(SYNCHRONIZED | STRICT),
    }
}

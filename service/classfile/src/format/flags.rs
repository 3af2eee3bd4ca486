//! Which combinations of access flags are legal. Bits that mean nothing are ignored.

use crate::access::*;

fn has_one_visibility(flags: u16) -> bool {
    (flags & (PUBLIC | PROTECTED | PRIVATE)).count_ones() <= 1
}

/// `flags` from class version `since` on, else nothing.
fn since(major: u16, since: u16, flags: u16) -> u16 {
    if major >= since { flags } else { 0 }
}

/// For a class, or for a row of `InnerClasses`.
pub(super) fn are_legal_for_class(flags: u16, major: u16) -> bool {
    let is_interface = flags & INTERFACE != 0;
    // Old compilers left this flag off their interfaces.
    let is_abstract = flags & ABSTRACT != 0 || (is_interface && major < 50);
    let forbidden = since(major, 53, MODULE)
        | since(major, 49, if is_interface { SUPER | ENUM } else { ANNOTATION })
        | if is_abstract { FINAL } else { 0 };
    flags & forbidden == 0 && (is_abstract || !is_interface)
}

pub(super) fn are_legal_for_field(flags: u16, in_interface: bool, major: u16) -> bool {
    if in_interface {
        let forbidden = PRIVATE | PROTECTED | VOLATILE | TRANSIENT | since(major, 49, ENUM);
        flags & (PUBLIC | STATIC | FINAL | forbidden) == PUBLIC | STATIC | FINAL
    } else {
        has_one_visibility(flags) && flags & (FINAL | VOLATILE) != FINAL | VOLATILE
    }
}

/// For any method but a class initializer or a class's constructor.
pub(super) fn are_legal_for_method(flags: u16, in_interface: bool, major: u16, is_lax: bool) -> bool {
    // Java 8 overlooks a second visibility in an old interface.
    let flags = if is_lax && in_interface && major < 52 { flags & !(PRIVATE | PROTECTED) } else { flags };
    let strict = if major < 61 { STRICT } else { 0 };
    let never_abstract = FINAL | NATIVE | PRIVATE | STATIC | since(major, 49, SYNCHRONIZED | strict);
    let is_coherent = has_one_visibility(flags) && (flags & ABSTRACT == 0 || flags & never_abstract == 0);
    match (in_interface, major) {
        (false, _) => is_coherent,
        (true, 52..) => is_coherent && flags & (PUBLIC | PRIVATE) != 0 && flags & (FINAL | NATIVE | SYNCHRONIZED) == 0,
        (true, 49..) => is_coherent && flags & (PUBLIC | ABSTRACT) == PUBLIC | ABSTRACT,
        (true, _) => flags & (PUBLIC | ABSTRACT | STATIC | FINAL | NATIVE) == PUBLIC | ABSTRACT,
    }
}

pub(super) fn are_legal_for_constructor(flags: u16, major: u16, is_lax: bool) -> bool {
    let forbidden = STATIC | FINAL | SYNCHRONIZED | NATIVE | ABSTRACT | since(major, 49, BRIDGE);
    // Java 8 leaves this to inference, which later versions never meet.
    (is_lax && major >= 51 || has_one_visibility(flags)) && flags & forbidden == 0
}

pub(super) fn are_legal_for_class_initializer(flags: u16, major: u16) -> bool {
    major < 51 || flags & STATIC != 0
}

//! The access flags of classes, fields and methods.

/// Class, field or method: accessible from everywhere.
pub const PUBLIC: u16 = 0x0001;
/// Field or method: accessible within its nest.
pub const PRIVATE: u16 = 0x0002;
/// Field or method: accessible from its package and from subclasses.
pub const PROTECTED: u16 = 0x0004;
/// Field or method: belongs to the class.
pub const STATIC: u16 = 0x0008;
/// Class, field or method: not extended, assigned or overridden.
pub const FINAL: u16 = 0x0010;
/// Class: modern `invokespecial` semantics.
pub const SUPER: u16 = 0x0020;
/// Method: runs under a monitor.
pub const SYNCHRONIZED: u16 = 0x0020;
/// Field: never cached.
pub const VOLATILE: u16 = 0x0040;
/// Method: made by a compiler to forward a call.
pub const BRIDGE: u16 = 0x0040;
/// Field: not serialized.
pub const TRANSIENT: u16 = 0x0080;
/// Method: takes a variable number of arguments.
pub const VARARGS: u16 = 0x0080;
/// Method: implemented outside the JVM.
pub const NATIVE: u16 = 0x0100;
/// Class: an interface.
pub const INTERFACE: u16 = 0x0200;
/// Class or method: not instantiated, or not implemented.
pub const ABSTRACT: u16 = 0x0400;
/// Method: strict floating point, in versions 46 to 60.
pub const STRICT: u16 = 0x0800;
/// Class, field or method: not in the source.
pub const SYNTHETIC: u16 = 0x1000;
/// Class: an annotation interface.
pub const ANNOTATION: u16 = 0x2000;
/// Class or field: an enum, or one of its constants.
pub const ENUM: u16 = 0x4000;
/// Class: a module declaration.
pub const MODULE: u16 = 0x8000;

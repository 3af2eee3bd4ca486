//! What the checker asks the device about other classes.

use classgate_typing::MemberName;

/// The number of the loader that defines the platform's own classes.
pub const PLATFORM_LOADER: u32 = 0;

/// A class or interface that the device has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declared<'a> {
    /// Its access flags.
    pub access: u16,
    /// The name of its superclass, which only `java/lang/Object` lacks.
    pub superclass: Option<&'a [u8]>,
    /// Its defining loader. Two classes share a run-time package if this and their packages are the same.
    pub loader: u32,
    /// Whether it has a `PermittedSubclasses` attribute.
    pub is_sealed: bool,
    /// Whether the classes of other loaders may use its package. Always, on a device without modules.
    pub is_exported: bool,
}

/// The device's own answers. They are all that the checker trusts.
///
/// Names are in modified UTF-8, like `java/lang/Object`. They come from the class and the certificate, so they may be
/// any bytes. An answer about a name must stay the same during a check, and be true of the class that the checked
/// class will find under that name when it runs.
pub trait Classes {
    /// The class of this name, if the device can load it with all its supertypes.
    fn class(&self, name: &[u8]) -> Option<Declared<'_>>;

    /// The direct superinterface of `class` at this position, counted from 0.
    fn interface(&self, class: &[u8], position: u16) -> Option<&[u8]>;

    /// The access flags of a field or method, if `class` itself declares it.
    fn member(&self, class: &[u8], member: MemberName<'_>) -> Option<u16>;

    /// Whether the sealed `class` lists `subclass` as permitted.
    fn permits(&self, class: &[u8], subclass: &[u8]) -> bool;
}

//! The checker's fixed limits. Those that a device chooses are in [`Device`](crate::Device).

/// A certificate's scratch includes one word of the pool's index for this many constants, so that no look-up walks
/// past more than twice as many. More scratch buys a denser index.
pub(crate) const CONSTANTS_PER_INDEX_WORD: usize = 16;

/// The most superclasses that are followed. It ends the walk if a device's answers go round in a circle.
pub(crate) const SUPERCLASSES: usize = 1 << 16;

/// How deep superinterfaces are searched for a field that hides a protected one, on the processor's stack. A field
/// that lies deeper is not seen, which can only refuse a class.
pub(crate) const INTERFACE_DEPTH: usize = 12;

/// Code is typed by the rules of at least this release. Java 8 lets an `int[]` pass as a `byte[]`, among other slips
/// that its own interpreter bears and a device's may not.
pub const OLDEST_TYPING_RELEASE: u16 = 11;

//! How much of a result goes into one message.

/// The steps of one failing path, encoded. A message spells out every name in every frame, so a small method can ask for
/// gigabytes. This holds some hundreds of real steps, and half of it may go to their frames.
pub(crate) const PATH_BYTES: usize = 256 << 10;
/// What a step or a slot counts for in that, besides its text.
pub(crate) const STEP_OVERHEAD: usize = 32;
pub(crate) const SLOT_OVERHEAD: usize = 4;
/// The findings that a group gives as examples: enough to see what they share.
pub(crate) const GROUP_EXAMPLES: usize = 3;
/// The steps of all the examples' paths together. The findings themselves have every path.
pub(crate) const EXAMPLE_PATH_BYTES: usize = 256 << 10;

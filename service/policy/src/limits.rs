//! Every limit on policies, with its reason.

/// A policy's file. It has room for a few thousand waivers.
pub const POLICY_BYTES: u64 = 1 << 20;
/// The waivers that are not by fingerprint. Each is tried on every finding.
pub(crate) const PATTERN_WAIVERS: usize = 1000;
/// A name or a pattern. Matching one takes its length times that of a class's name.
pub(crate) const NAME_BYTES: usize = 1024;
/// A reason, which every finding that it covers repeats.
pub(crate) const REASON_BYTES: usize = 1024;

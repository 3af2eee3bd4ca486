//! The limits on the verifier's work. Each is deterministic, so a result past one can be cached.

/// Past any of these a class is undecided, and the finding names the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// The work on one method, in slots copied or compared, rows scanned and instructions revisited. The default takes
    /// a fraction of a second, and is over a hundred times what any method of the reference corpus needs.
    pub method_steps: u64,
    /// The bytes that one method's frames may take. Each thread may use this much.
    pub method_memory: u64,
    /// The levels of supertypes above a class. Real hierarchies have a few dozen; a JVM overflows its stack on some
    /// hundreds.
    pub hierarchy_depth: u32,
    /// The slots in all the frames of one request for method types, which are held in memory at 16 bytes each.
    /// Instructions and long names count as some too.
    pub listed_slots: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { method_steps: 500_000_000, method_memory: 128 << 20, hierarchy_depth: 2_000, listed_slots: 20_000_000 }
    }
}

/// A class's findings of one kind may take a quarter of `method_memory`, and at least this.
pub(crate) const LEAST_FINDING_ROOM: u64 = 1 << 20;
/// The room for the findings of one rule on what one class uses, for each byte of the class. A tiny class can inherit
/// thousands of faults. Each rule has its own room, so that one which a policy tolerates cannot crowd out another.
pub(crate) const FINDING_BYTES_PER_BYTE: u64 = 64;
/// The room that any class gets besides.
pub(crate) const FINDING_BYTES_PER_CLASS: u64 = 8 << 10;
/// What a finding takes of that room without its text.
pub(crate) const BARE_FINDING_BYTES: u64 = 400;
/// Linking a class may take as many steps as one method. This is what it counts for looking in one class, or passing it.
pub(crate) const LOOKUP_STEPS: u64 = 16;
/// What it counts for each method of a class's interfaces, all of which it holds in memory and sorts.
pub(crate) const SORTED_METHOD_STEPS: u64 = 128;
/// What it counts for each byte of a finding's text, whether the finding is kept or not.
pub(crate) const FINDING_BYTE_STEPS: u64 = 64;

/// The classes that share a bucket of a bundle, on average. Fewer cost directory; more cost a device bytes to read.
pub(crate) const CLASSES_PER_BUCKET: usize = 8;
/// The certificates that are tried for one class. An issued bundle has one for each place that the class lies in and
/// sees other supertypes from; a forged one could have millions.
pub(crate) const CERTIFICATES_PER_CLASS: usize = 64;

/// What `preverify` holds of one class's new code and frames: as much as a whole class may have by default.
pub(crate) const REWRITTEN_CODE_BYTES: usize = 64 << 20;

/// What `export` counts against a method's steps for one run of a rule, or for one move and one slot.
pub(crate) const PROBE_STEPS: usize = 24;
/// What it counts against a method's memory for one move or edge.
pub(crate) const EXPORTED_MOVE_BYTES: usize = 256;
/// The same for one local that a move resets.
pub(crate) const EXPORTED_STORE_BYTES: usize = 48;

// The sizes below only trade memory for time, and change no result.

/// The classes that one thread keeps inflated until it can judge them.
pub(crate) const KEPT_BYTES: usize = 2 << 20;
/// The same when references are followed, which reads most classes before their turn.
pub(crate) const LINKING_KEPT_BYTES: usize = 32 << 20;
/// The buffers that one thread keeps for reuse.
pub(crate) const SPARE_BUFFER_BYTES: usize = 2 << 20;
/// The names that one thread remembers before it starts afresh. Small enough to stay mostly in the processor's cache.
pub(crate) const NAME_TABLE_BYTES: usize = 256 << 10;
/// The same when references are followed, which loads several times as many classes.
pub(crate) const LINKING_NAME_TABLE_BYTES: usize = 1 << 20;
/// The names that it remembers when starting afresh would cost too much.
pub(crate) const MAX_NAME_TABLE_BYTES: usize = 32 << 20;
/// The same for method descriptors, which are cheaper to work out again.
pub(crate) const SIGNATURE_TABLE_BYTES: usize = 32 << 10;
/// The classes that a thread takes from the common list at a time. Neighbours share supertypes.
pub(crate) const BATCH_CLASSES: usize = 16;
/// The words that the issuer first lends the checker for saved frames. It tries again with more if they run out.
pub(crate) const FIRST_SCRATCH_WORDS: usize = 512;

// The sizes below bound what is shown, and change no verdict.

/// How much of a constant's text a finding quotes. The fingerprints in users' baselines depend on it.
pub(crate) const QUOTED_CHARS: usize = 200;
/// How many methods an error suggests in place of one that does not exist.
pub(crate) const SUGGESTED_METHODS: usize = 12;
/// How much of an instruction each step of a path shows.
pub(crate) const PATH_TEXT_BYTES: usize = 512;
/// The search for a failing path gets this fraction of a method's steps, since a jar may have thousands to explain.
pub(crate) const EXPLANATION_SHARE: u64 = 25;
/// The steps of a failing path that are kept, for each byte of the method's code.
pub(crate) const PATH_STEPS_PER_BYTE: usize = 4;
/// The slots of the frames on that path that are kept, for each byte of the method's code.
pub(crate) const PATH_SLOTS_PER_BYTE: usize = 32;
/// The slots that any method gets besides. A class can have thousands of tiny methods with huge frames.
pub(crate) const PATH_SLOTS_PER_METHOD: usize = 256;
/// The steps within which the model checker lists every state of a method, before it lists only those that matter.
pub(crate) const UNREDUCED_STEPS: u64 = 100_000;
/// The faults that need no path and that an export cites. One is enough to make it unsafe.
pub(crate) const LISTED_FLAWS: usize = 10;
/// The edges to handlers and from subroutines that a listed method may have, for each byte of its code. A compiler's
/// methods have less than one; a method past this is listed without its graph.
pub(crate) const LISTED_EDGES_PER_BYTE: usize = 8;
/// The instructions in one node of an exported graph. Graphviz cannot lay out a node of thousands.
pub(crate) const NODE_LINES: usize = 200;
/// The largest broken class in which lost carriage returns are looked for. Nearly every class is smaller.
pub(crate) const LINE_END_SEARCH_BYTES: usize = 64 << 10;
/// The times that it is parsed for that, which take some milliseconds together.
pub(crate) const LINE_END_GUESSES: usize = 500;
/// The line feeds before one fault that are tried. A missing byte shows within some structures.
pub(crate) const LINE_END_GUESSES_PER_FAULT: usize = 32;

//! Every limit on what one input may cost to open and read.

use std::fmt;

const MIB: u64 = 1 << 20;

/// The limits for one input, nested archives included. They decide outcomes, so they belong in a cache key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// One class file, manifest or Jasmin text, unpacked. 64 MiB: generated classes reach a few.
    pub class_bytes: u64,
    /// All classes and nested archives, unpacked. 8 GiB: ten times a large distribution.
    pub unpacked_bytes: u64,
    /// Entries of any kind. A million: the largest fat jars have a few hundred thousand.
    pub entries: u64,
    /// Central directories and entry paths, which are held in memory. 128 MiB: a million usual paths.
    pub directory_bytes: u64,
    /// Archives inside the input. 20,000: each may need a temporary file, and an application server has some hundreds.
    pub nested_archives: u64,
    /// One nested archive that has to be inflated. 1 GiB, the size of the largest upload.
    pub nested_archive_bytes: u64,
    /// Archives within archives. 4: a jar in a WAR in an EAR in a zip needs 3.
    pub depth: u64,
    /// How many times over an archive's entries may cover its bytes. 2: entries that share data make a zip bomb,
    /// but one entry that overstates its size does not.
    pub overlap: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            class_bytes: 64 * MIB,
            unpacked_bytes: 8192 * MIB,
            entries: 1_000_000,
            directory_bytes: 128 * MIB,
            nested_archives: 20_000,
            nested_archive_bytes: 1024 * MIB,
            depth: 4,
            overlap: 2,
        }
    }
}

/// Files that the process keeps open; the others are reopened as needed. Half of the smallest usual `ulimit -n`.
pub(crate) const OPEN_FILES: u64 = 128;
/// Bytes of nested archives that the process holds in memory; the others go to temporary files.
pub(crate) const SPOOLED_BYTES: u64 = 64 * MIB;
/// The largest nested archive held in memory, so that one does not take the room of a hundred.
pub(crate) const SPOOLED_ARCHIVE_BYTES: u64 = 8 * MIB;
/// A manifest may understate its size, as it may for a JVM, if it has no more than this.
pub(crate) const UNCLAIMED_MANIFEST_BYTES: u64 = 64 << 10;
/// The index, or one resource, of a JDK image. A full JDK's index has 2 MiB.
pub(crate) const IMAGE_PART_BYTES: u64 = 64 * MIB;

/// One of the fields of [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LimitKind {
    /// [`Limits::class_bytes`]
    ClassBytes,
    /// [`Limits::unpacked_bytes`]
    UnpackedBytes,
    /// [`Limits::entries`]
    Entries,
    /// [`Limits::directory_bytes`]
    DirectoryBytes,
    /// [`Limits::nested_archives`]
    NestedArchives,
    /// [`Limits::nested_archive_bytes`]
    NestedArchiveBytes,
    /// [`Limits::depth`]
    Depth,
    /// [`Limits::overlap`]
    Overlap,
}

impl LimitKind {
    /// A stable name, such as `class-bytes`.
    pub fn name(self) -> &'static str {
        match self {
            LimitKind::ClassBytes => "class-bytes",
            LimitKind::UnpackedBytes => "unpacked-bytes",
            LimitKind::Entries => "entries",
            LimitKind::DirectoryBytes => "directory-bytes",
            LimitKind::NestedArchives => "nested-archives",
            LimitKind::NestedArchiveBytes => "nested-archive-bytes",
            LimitKind::Depth => "archive-depth",
            LimitKind::Overlap => "entry-overlap",
        }
    }
}

/// A limit that was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    /// Which one.
    pub kind: LimitKind,
    /// What it was set to.
    pub value: u64,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "past the limit {} ({})", self.kind.name(), self.value)
    }
}

impl std::error::Error for Limit {}

impl Limits {
    pub(crate) fn get(&self, kind: LimitKind) -> Limit {
        let value = match kind {
            LimitKind::ClassBytes => self.class_bytes,
            LimitKind::UnpackedBytes => self.unpacked_bytes,
            LimitKind::Entries => self.entries,
            // Paths are addressed with 32 bits, and may be stored in several spellings.
            LimitKind::DirectoryBytes => self.directory_bytes.min(512 * MIB),
            LimitKind::NestedArchives => self.nested_archives,
            LimitKind::NestedArchiveBytes => self.nested_archive_bytes,
            LimitKind::Depth => self.depth,
            LimitKind::Overlap => self.overlap,
        };
        Limit { kind, value }
    }
}

/// What is left of a limit that many entries add up to.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub limit: Limit,
    pub left: u64,
}

impl Allowance {
    pub fn new(limits: &Limits, kind: LimitKind) -> Self {
        let limit = limits.get(kind);
        Allowance { limit, left: limit.value }
    }

    /// Lends `work` no more than `part`, and spends what it used.
    pub fn spend_within<T>(&mut self, part: Limit, work: impl FnOnce(&mut Allowance) -> T) -> T {
        let mut lent = if part.value < self.left { Allowance { limit: part, left: part.value } } else { *self };
        let before = lent.left;
        let result = work(&mut lent);
        self.left -= before - lent.left;
        result
    }

    pub fn spend(&mut self, amount: u64) -> Result<(), Limit> {
        self.left = self.left.checked_sub(amount).ok_or(self.limit)?;
        Ok(())
    }
}

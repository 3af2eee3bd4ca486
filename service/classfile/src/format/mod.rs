//! The format checks: what HotSpot asks of a class file before it looks at any other class or at the instructions.
//!
//! Each check applies from the class version, and in the Java releases, in which HotSpot applies it.

mod attributes;
mod class_attributes;
mod code;
mod constants;
mod flags;
mod inner_classes;
mod members;
mod module;
mod names;
mod scan;

use alloc::vec::Vec;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{ClassFile, ConstantPool, FormatError, FormatRule, Version};

/// The JVM that is to load a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// Its Java release.
    pub release: u16,
    /// Whether it runs with `--enable-preview`.
    pub enable_preview: bool,
}

impl Target {
    /// Checks that it loads classes of this version.
    pub fn check_version(self, version: Version) -> Result<(), FormatError> {
        let newest = Version::major_of_release(self.release);
        // Java 11 alone refuses a minor version on all but the oldest classes.
        let has_free_minor =
            version.major < if self.release == 11 { Version::OLDEST_MAJOR + 1 } else { newest.min(56) };
        let rule = if !(Version::OLDEST_MAJOR..=newest).contains(&version.major) {
            FormatRule::Version
        } else if version.minor == 0 || has_free_minor {
            return Ok(());
        } else if version.minor != Version::PREVIEW_MINOR || self.release < 11 {
            FormatRule::Version
        } else if self.enable_preview && version.major == newest {
            return Ok(());
        } else {
            FormatRule::Preview
        };
        Err(FormatError::at(rule, 4))
    }
}

/// Checks class files, reusing its buffers from one to the next.
#[derive(Debug, Default)]
pub struct FormatChecker {
    /// For each constant, the [`constants::Role`]s in which its text has passed.
    roles: Vec<u8>,
    /// For each method descriptor that has passed, its argument slots.
    argument_slots: Vec<u16>,
    /// The pairs of texts seen so far in one list, by their indices.
    pairs: HashTable<(u16, u16)>,
    variables: Vec<u64>,
    typed_variables: Vec<u64>,
    hasher: RandomState,
}

impl FormatChecker {
    /// Checks `class`. A breach within one field or method goes to `member_errors`, and the check goes on to the next;
    /// any other ends it. The class is well formed if there is neither.
    pub fn check(
        &mut self,
        class: &ClassFile<'_>,
        target: Target,
        member_errors: &mut Vec<FormatError>,
    ) -> Result<(), FormatError> {
        let count = usize::from(class.pool.count());
        self.roles.clear();
        self.roles.resize(count, 0);
        self.argument_slots.resize(count.max(self.argument_slots.len()), 0);
        let mut check =
            Check { class, pool: class.pool, major: class.version.major, release: target.release, buffers: self };
        if class.is_module() {
            return check.module();
        }
        target.check_version(class.version)?;
        let bootstrap_rows = check.constants()?;
        check.header().map_err(|error| error.within(class.header_position))?;
        check.fields(member_errors);
        check.methods(member_errors);
        check.class_attributes(bootstrap_rows)
    }
}

/// The check of one class.
struct Check<'c, 'a> {
    class: &'c ClassFile<'a>,
    pool: ConstantPool<'a>,
    major: u16,
    release: u16,
    buffers: &'c mut FormatChecker,
}

type Checked = Result<(), FormatError>;

/// Fails with `rule` unless `holds`. The caller adds the place.
#[inline]
fn require(holds: bool, rule: FormatRule) -> Checked {
    if holds { Ok(()) } else { Err(FormatError::at(rule, 0)) }
}

/// Fails with `rule` on the constant at `index` unless `holds`.
#[inline]
fn require_of(holds: bool, rule: FormatRule, index: u16) -> Checked {
    if holds { Ok(()) } else { Err(FormatError::constant(rule, index)) }
}

impl<'a> Check<'_, 'a> {
    /// Whether the target is Java 8 or older, which lacks many of the checks of later releases.
    fn is_lax(&self) -> bool {
        self.release <= 8
    }

    /// The flags, the class's own name and its supertypes.
    fn header(&mut self) -> Checked {
        const OBJECT: &[u8] = b"java/lang/Object";
        let class = self.class;
        require(flags::are_legal_for_class(class.access, self.major), FormatRule::ClassFlags)?;
        let name = self.plain_class(class.this_class)?;
        if class.super_class == 0 {
            require(name == OBJECT, FormatRule::Superclass)?;
        } else {
            let superclass = self.plain_class(class.super_class)?;
            require_of(!class.is_interface() || superclass == OBJECT, FormatRule::Superclass, class.super_class)?;
        }
        self.buffers.pairs.clear();
        for interface in class.interfaces() {
            self.plain_class(interface)?;
            let name = self.pool.class_name_index(interface)?;
            require_of(self.is_new_pair(name, 0), FormatRule::DuplicateInterface, interface)?;
        }
        Ok(())
    }

    /// The name in a class constant that must not be an array's.
    fn plain_class(&self, index: u16) -> Result<&'a [u8], FormatError> {
        let name = self.pool.class_name(index)?;
        require_of(name.first() != Some(&b'['), FormatRule::ArrayType, index).map(|()| name)
    }

    /// Checks that the constant at `index` is of this kind.
    #[inline]
    fn kind(&self, index: u16, tag: u8) -> Checked {
        require_of(self.pool.tag(index) == tag, FormatRule::ConstantIndex, index)
    }

    /// Checks that `index` is 0 or leads to a constant of this kind.
    fn optional_kind(&self, index: u16, tag: u8) -> Checked {
        if index == 0 { Ok(()) } else { self.kind(index, tag) }
    }

    /// Notes a pair of texts, and says whether it is the first of its kind. A pool may hold one text twice.
    fn is_new_pair(&mut self, first: u16, second: u16) -> bool {
        use core::hash::BuildHasher;
        let (pool, FormatChecker { pairs, hasher, .. }) = (self.pool, &mut *self.buffers);
        let texts = |(first, second): (u16, u16)| (pool.utf8(first).ok(), pool.utf8(second).ok());
        let new = texts((first, second));
        let entry = pairs.entry(hasher.hash_one(new), |&seen| texts(seen) == new, |&seen| hasher.hash_one(texts(seen)));
        let is_new = matches!(entry, hashbrown::hash_table::Entry::Vacant(_));
        entry.or_insert((first, second));
        is_new
    }
}

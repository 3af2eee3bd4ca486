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
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;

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
    /// By the index of the constant.
    texts: Vec<constants::Text>,
    /// The indices of the constants, in groups.
    indices: Vec<u16>,
    /// A hash table of the pairs of texts seen so far in one list, by their indices; 0 where there is none.
    pairs: Vec<(u16, u16)>,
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
        self.texts.clear();
        self.texts.resize(class.pool.count().into(), constants::Text::default());
        let (major, release) = (class.version.major, target.release);
        let names = names::Names::new(major, release, release <= LAST_LAX_RELEASE);
        let mut check = Check { class, pool: class.pool, major, release, names, buffers: self };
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

const LAST_LAX_RELEASE: u16 = 8;

/// The check of one class.
struct Check<'c, 'a> {
    class: &'c ClassFile<'a>,
    pool: ConstantPool<'a>,
    major: u16,
    release: u16,
    names: names::Names,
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
        self.release <= LAST_LAX_RELEASE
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
        self.begin_pairs(class.interfaces().len());
        for interface in class.interfaces() {
            self.plain_class(interface)?;
            let name = self.pool.class_name_index(interface)?;
            require_of(self.is_new_pair(name, name), FormatRule::DuplicateInterface, interface)?;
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

    /// Starts on a list of this many pairs.
    fn begin_pairs(&mut self, count: usize) {
        self.buffers.pairs.clear();
        self.buffers.pairs.resize((4 * count).next_power_of_two(), (0, 0));
    }

    /// Notes a pair of texts, and says whether it is the first of its kind. A pool may hold one text twice.
    #[inline]
    fn is_new_pair(&mut self, first: u16, second: u16) -> bool {
        let (pool, FormatChecker { pairs, hasher, .. }) = (&self.pool, &mut *self.buffers);
        let text = |index| pool.utf8(index).unwrap_or_default();
        let mut state = hasher.build_hasher();
        state.write(text(first));
        state.write(text(second));
        let (mut slot, mask) = (state.finish() as usize, pairs.len() - 1);
        loop {
            match &mut pairs[slot & mask] {
                free @ (0, _) => {
                    *free = (first, second);
                    return true;
                }
                &mut (one, other) if text(one) == text(first) && text(other) == text(second) => return false,
                _ => slot = slot.wrapping_add(1),
            }
        }
    }
}

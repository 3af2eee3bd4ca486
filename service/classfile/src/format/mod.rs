//! The format checks: what HotSpot asks of a class file before it looks at any other class or at the instructions.
//!
//! Each check applies from the class version, and in the Java releases, in which HotSpot applies it.

mod attributes;
mod class_attributes;
mod code;
mod constants;
mod flags;
#[cfg(feature = "alloc")]
mod heap;
mod heapless;
mod inner_classes;
mod members;
mod module;
mod names;
#[cfg(feature = "alloc")]
mod scan;

use crate::{ClassFile, Code, ConstantPool, FormatError, FormatRule, IS_LEAN, Version};
pub use attributes::first_version_with;
use constants::Text;
#[cfg(feature = "alloc")]
pub use heap::FormatChecker;
pub use heapless::check_without_heap;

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

/// What a check remembers. With a heap that is everything; without one it looks again.
trait Notes: Sized {
    /// Sorts the constants into their groups for [`Check::groups`].
    fn check_constants(check: &mut Check<'_, '_, Self>) -> Result<u32, FormatError>;

    /// At least the marks of the first `length` bytes of `rest`.
    fn marks(rest: &[u8], length: usize) -> u8;

    /// What is known of the text at `index`, if such things are kept.
    fn text(&self, index: u16) -> Option<&Text>;

    /// The same, to add to.
    fn text_mut(&mut self, index: u16) -> Option<&mut Text>;

    /// Accounts for work that remembering would have saved.
    fn spend(&mut self, steps: usize) -> Checked;

    /// Starts on a list of `length` pairs of texts.
    fn begin_pairs(&mut self, length: usize);

    /// Whether a pair of texts differs from the `earlier` ones of its list. A pool may hold one text twice.
    fn is_new_pair(&mut self, pool: &ConstantPool<'_>, pair: Pair, earlier: impl Iterator<Item = Pair>) -> bool;

    /// Starts on the local variable tables of one method.
    fn begin_variables(&mut self);

    /// Learns of one row of those tables.
    fn note_variable(&mut self, identity: u64, is_generic: bool);

    /// Checks that no row repeats, and that each generic row has its twin, unless there are no plain rows at all.
    fn match_variables(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Checked;

    /// Checks an `InnerClasses` attribute for rows that repeat.
    fn match_inner_classes(
        &mut self,
        pool: &ConstantPool<'_>,
        rows: impl Iterator<Item = [u16; 4]> + Clone,
        is_lax: bool,
    ) -> Checked;
}

/// The indices of two texts.
type Pair = (u16, u16);

#[inline]
fn texts<'a>(pool: &ConstantPool<'a>, (first, second): Pair) -> [&'a [u8]; 2] {
    [pool.utf8(first).unwrap_or_default(), pool.utf8(second).unwrap_or_default()]
}

const LAST_LAX_RELEASE: u16 = 8;

/// Checks `class`. A breach within one field or method goes to `report`, which says whether the check goes on.
#[inline]
fn check<N: Notes>(class: &ClassFile<'_>, target: Target, notes: &mut N, report: Report<'_>) -> Checked {
    let (major, release) = (class.version.major, target.release);
    let names = names::Names::new(major, release, release <= LAST_LAX_RELEASE);
    let mut check = Check { class, pool: class.pool, major, release, names, notes };
    if class.is_module() {
        return check.module();
    }
    target.check_version(class.version)?;
    let bootstrap_rows = check.constants()?;
    check.header().map_err(|error| error.within(class.header_position))?;
    check.fields(report)?;
    check.methods(report)?;
    check.class_attributes(bootstrap_rows)
}

type Report<'r> = &'r mut dyn FnMut(FormatError) -> Checked;

/// The check of one class.
struct Check<'c, 'a, N> {
    class: &'c ClassFile<'a>,
    pool: ConstantPool<'a>,
    major: u16,
    release: u16,
    names: names::Names,
    notes: &'c mut N,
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

impl<'a, N: Notes> Check<'_, 'a, N> {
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
        self.notes.begin_pairs(class.interfaces().len());
        let pair = |interface| class.pool.class_name_index(interface).map_or((0, 0), |name| (name, name));
        for (position, interface) in class.interfaces().enumerate() {
            self.plain_class(interface)?;
            let is_new =
                self.notes.is_new_pair(&self.pool, pair(interface), class.interfaces().take(position).map(pair));
            require_of(is_new, FormatRule::DuplicateInterface, interface)?;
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
}

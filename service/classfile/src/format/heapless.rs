//! The format checks without a heap, for small devices. What cannot be remembered is looked at again.

use super::code::identity;
use super::constants::{Text, group_of};
use super::inner_classes::{Row, meaningful};
use super::names::ALL_MARKS;
use super::{Check, Checked, Notes, Pair, Target, require, require_of, texts};
use crate::{ClassFile, Code, ConstantPool, FormatError, FormatRule};

/// Checks the form of `class` up to its first breach; `None` if that takes more than `steps`.
///
/// Any amount of `scratch` will do, and more saves time. With the feature `small` and without `alloc`, some checks that
/// cannot bear on safety are left out: those of the attributes that only describe a class, and, before version 49, that
/// of names for letters outside ASCII.
#[inline]
pub fn check_without_heap(
    class: &ClassFile<'_>,
    target: Target,
    scratch: &mut [u32],
    steps: u64,
) -> Option<Result<(), FormatError>> {
    let mut notes = Heapless { scratch, filter_words: 0, steps_left: Some(steps) };
    let checked = super::check(class, target, &mut notes, &mut Err);
    notes.steps_left.map(|_| checked)
}

struct Heapless<'s> {
    scratch: &'s mut [u32],
    /// This much of the scratch has a bit set for the hash of each pair seen. Only a hit needs a search.
    filter_words: usize,
    steps_left: Option<u64>,
}

impl Heapless<'_> {
    fn is_new(&mut self, pool: &ConstantPool<'_>, pair: Pair, earlier: &mut dyn Iterator<Item = Pair>) -> bool {
        let new @ [name, descriptor] = texts(pool, pair);
        let hash = name.iter().chain(descriptor).fold(0u32, |hash, &byte| hash.wrapping_mul(31) ^ u32::from(byte));
        if !self.is_surely_unseen(hash) {
            for seen in earlier {
                if self.spend(1 + (name.len() + descriptor.len()) / 64).is_err() || texts(pool, seen) == new {
                    return false;
                }
            }
        }
        true
    }

    /// Notes a hash in the filter, and says whether its bit was clear.
    fn is_surely_unseen(&mut self, hash: u32) -> bool {
        let position = (hash as usize / 32).checked_rem(self.filter_words);
        position.and_then(|position| self.scratch.get_mut(position)).is_some_and(|word| {
            let before = *word;
            *word |= 1 << (hash % 32);
            *word != before
        })
    }

    /// Whether going from outer class to outer class never ends.
    fn leads_to_cycle(
        &mut self,
        pool: &ConstantPool<'_>,
        rows: &(impl Iterator<Item = Row> + Clone),
        [inner, outer, ..]: Row,
    ) -> Result<bool, FormatError> {
        let (name, count) = (|index: u16| pool.class_name(index).ok(), rows.clone().count());
        let mut current = name(outer);
        if current == name(inner) {
            return Ok(true);
        }
        for _ in 0..=count {
            self.spend(count)?;
            let Some([_, outer, ..]) = rows.clone().find(|row| name(row[0]) == current) else { return Ok(false) };
            current = name(outer);
        }
        Ok(true)
    }

    /// Whether `wanted` is among `rows`.
    fn search(&mut self, rows: &mut dyn Iterator<Item = u64>, wanted: u64) -> Result<bool, FormatError> {
        for row in rows {
            self.spend(1)?;
            if row == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Notes for Heapless<'_> {
    fn check_constants(check: &mut Check<'_, '_, Self>) -> Result<u32, FormatError> {
        let pool = &check.class.pool;
        check.groups(|group| (1..pool.count()).filter(move |&index| group_of(pool.tag(index)) == group))
    }

    fn marks(_: &[u8], _: usize) -> u8 {
        ALL_MARKS
    }

    fn text(&self, _: u16) -> Option<&Text> {
        None
    }

    fn text_mut(&mut self, _: u16) -> Option<&mut Text> {
        None
    }

    /// The error only ends the check; [`check_without_heap`] does not pass it on.
    fn spend(&mut self, steps: usize) -> Checked {
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(steps as u64));
        require(self.steps_left.is_some(), FormatRule::Truncated)
    }

    fn begin_pairs(&mut self, length: usize) {
        self.filter_words = self.scratch.len().min(length);
        self.scratch.iter_mut().take(length).for_each(|word| *word = 0);
    }

    fn is_new_pair(&mut self, pool: &ConstantPool<'_>, pair: Pair, mut earlier: impl Iterator<Item = Pair>) -> bool {
        self.is_new(pool, pair, &mut earlier)
    }

    fn begin_variables(&mut self) {}

    fn note_variable(&mut self, _: u64, _: bool) {}

    fn match_variables(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Checked {
        const TABLES: [&[u8]; 2] = [b"LocalVariableTable", b"LocalVariableTypeTable"];
        let rows = |name| {
            code.attributes.named(pool, name).filter_map(|mut table| table.body.table().ok()).flatten().map(identity)
        };
        let [plain, _] = TABLES;
        if rows(plain).next().is_none() {
            return Ok(());
        }
        let attribute_count = code.attributes.count();
        for name in TABLES {
            for (position, row) in rows(name).enumerate() {
                self.spend(attribute_count)?;
                let is_repeat = self.search(&mut rows(name).take(position), row)?;
                require_of(!is_repeat, FormatRule::DuplicateLocalVariable, row as u16)?;
                let has_twin = name == plain || self.search(&mut rows(plain), row)?;
                require_of(has_twin, FormatRule::LocalVariableType, row as u16)?;
            }
        }
        Ok(())
    }

    /// By the same rule as with a heap.
    fn match_inner_classes(
        &mut self,
        pool: &ConstantPool<'_>,
        rows: impl Iterator<Item = Row> + Clone,
        is_lax: bool,
    ) -> Checked {
        let (count, mut has_repeat) = (rows.clone().count(), false);
        self.begin_pairs(count);
        for (position, [inner, ..]) in rows.clone().enumerate() {
            let earlier = &mut rows.clone().take(position).map(|[inner, ..]| u64::from(inner));
            has_repeat = has_repeat || !self.is_surely_unseen(inner.into()) && self.search(earlier, inner.into())?;
        }
        for (position, row) in rows.clone().enumerate().take_while(|_| has_repeat) {
            self.spend(count)?;
            let mut repeats = rows.clone().skip(position + 1).filter(|later| later[0] == row[0]);
            let is_copy = |later: Row| meaningful(&later) == meaningful(&row);
            if is_lax {
                require(!repeats.any(is_copy), FormatRule::InnerClasses)?;
            } else if self.leads_to_cycle(pool, &rows, row)? {
                break;
            } else if let Some(later) = repeats.next() {
                return require(!is_copy(later), FormatRule::InnerClasses);
            }
        }
        Ok(())
    }
}

//! The format checks with a heap, in time that grows in step with the class.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::constants::{GROUPS, Text, group_of};
use super::inner_classes::{Row, meaningful};
use super::{Check, Checked, Notes, Pair, Target, require, texts};
use crate::{ClassFile, Code, ConstantPool, FormatError, FormatRule};

type Map<K, V> = HashMap<K, V, RandomState>;

/// Checks class files, reusing its buffers from one to the next.
#[derive(Debug, Default)]
pub struct FormatChecker {
    /// By the index of the constant.
    texts: Vec<Text>,
    /// The indices of the constants, in groups.
    indices: Vec<u16>,
    /// A hash table of the pairs of texts seen so far in one list, by their indices; 0 where there is none.
    pairs: Vec<Pair>,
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
        self.texts.resize(class.pool.count().into(), Text::default());
        super::check(class, target, self, &mut |error| {
            member_errors.push(error);
            Ok(())
        })
    }
}

impl Notes for FormatChecker {
    fn check_constants(check: &mut Check<'_, '_, Self>) -> Result<u32, FormatError> {
        let (pool, count) = (check.pool, usize::from(check.pool.count()));
        let mut indices = core::mem::take(&mut check.notes.indices);
        indices.resize(indices.len().max(GROUPS * count), 0);
        let mut ends: [usize; GROUPS] = core::array::from_fn(|group| group * count);
        for index in 1..pool.count() {
            let end = &mut ends[group_of(pool.tag(index))];
            indices[*end] = index;
            *end += 1;
        }
        let checked = check.groups(|group| indices[group * count..ends[group]].iter().copied());
        check.notes.indices = indices;
        checked
    }

    #[inline(always)]
    fn marks(rest: &[u8], length: usize) -> u8 {
        super::scan::marks(rest, length)
    }

    #[inline(always)]
    fn text(&self, index: u16) -> Option<&Text> {
        self.texts.get(usize::from(index))
    }

    #[inline(always)]
    fn text_mut(&mut self, index: u16) -> Option<&mut Text> {
        self.texts.get_mut(usize::from(index))
    }

    #[inline]
    fn spend(&mut self, _: usize) -> Checked {
        Ok(())
    }

    fn begin_pairs(&mut self, length: usize) {
        self.pairs.clear();
        self.pairs.resize((4 * length).next_power_of_two(), (0, 0));
    }

    #[inline]
    fn is_new_pair(&mut self, pool: &ConstantPool<'_>, pair: Pair, _: impl Iterator<Item = Pair>) -> bool {
        let (new, mut state) = (texts(pool, pair), self.hasher.build_hasher());
        new.iter().for_each(|text| state.write(text));
        let (mut slot, mask) = (state.finish() as usize, self.pairs.len() - 1);
        loop {
            match &mut self.pairs[slot & mask] {
                free @ (0, _) => {
                    *free = pair;
                    return true;
                }
                &mut seen if texts(pool, seen) == new => return false,
                _ => slot = slot.wrapping_add(1),
            }
        }
    }

    fn begin_variables(&mut self) {
        self.variables.clear();
        self.typed_variables.clear();
    }

    #[inline]
    fn note_variable(&mut self, identity: u64, is_generic: bool) {
        if is_generic { &mut self.typed_variables } else { &mut self.variables }.push(identity);
    }

    fn match_variables(&mut self, _: &ConstantPool<'_>, _: &Code<'_>) -> Checked {
        let (variables, typed) = (&mut self.variables, &mut self.typed_variables);
        if variables.is_empty() {
            return Ok(());
        }
        let breach = |rule, identity: u64| Err(FormatError::constant(rule, identity as u16));
        for rows in [&mut *variables, &mut *typed] {
            if let Some(identity) = first_repeat(rows) {
                return breach(FormatRule::DuplicateLocalVariable, identity);
            }
        }
        match typed.iter().find(|row| variables.binary_search(row).is_err()) {
            Some(&orphan) => breach(FormatRule::LocalVariableType, orphan),
            None => Ok(()),
        }
    }

    fn match_inner_classes(
        &mut self,
        pool: &ConstantPool<'_>,
        rows: impl Iterator<Item = Row> + Clone,
        is_lax: bool,
    ) -> Checked {
        let inner_classes = &mut self.variables;
        inner_classes.clear();
        inner_classes.extend(rows.clone().map(|[inner, ..]| u64::from(inner)));
        if first_repeat(inner_classes).is_some() {
            repeated_rows(pool, &rows.collect::<Vec<Row>>(), is_lax)
        } else {
            Ok(())
        }
    }
}

/// Sorts `values`, and gives the least that occurs twice.
#[inline]
fn first_repeat(values: &mut [u64]) -> Option<u64> {
    if values.is_sorted_by(|one, next| one < next) {
        return None;
    }
    values.sort_unstable();
    values.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

/// HotSpot goes down the rows until one is on a cycle or has a later row for the same class, and then drops the
/// whole attribute without a word. Only if that later row is an exact copy does it refuse the class.
/// Java 8, which `is_lax`, refuses any exact copy.
#[cold]
fn repeated_rows(pool: &ConstantPool<'_>, rows: &[Row], is_lax: bool) -> Checked {
    if is_lax {
        let distinct: Map<Row, ()> = rows.iter().map(|row| (meaningful(row), ())).collect();
        return require(distinct.len() == rows.len(), FormatRule::InnerClasses);
    }
    let mut later_rows = Map::default();
    let mut first_repeat = None;
    for (position, row) in rows.iter().enumerate().rev() {
        first_repeat = later_rows.insert(row[0], row).map(|later| (position, later)).or(first_repeat);
    }
    let Some((position, later)) = first_repeat else { return Ok(()) };
    let is_copy = meaningful(&rows[position]) == meaningful(later);
    require(!is_copy || leads_to_cycle(pool, rows, &rows[..=position]), FormatRule::InnerClasses)
}

/// Whether going from outer class to outer class never ends, for any of `starts`.
fn leads_to_cycle(pool: &ConstantPool<'_>, rows: &[Row], starts: &[Row]) -> bool {
    let name = |index: u16| pool.class_name(index).ok();
    let outer_of: Map<_, _> = rows.iter().rev().map(|&[inner, outer, ..]| (name(inner), name(outer))).collect();
    let mut visited_by = Map::default();
    for (walk, &[inner, outer, ..]) in starts.iter().enumerate() {
        if name(inner) == name(outer) {
            return true;
        }
        let mut current = name(outer);
        while current.is_some() {
            match visited_by.insert(current, walk) {
                Some(earlier) if earlier == walk => return true,
                Some(_) => break,
                None => current = outer_of.get(&current).copied().flatten(),
            }
        }
    }
    false
}

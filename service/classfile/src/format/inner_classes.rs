//! The `InnerClasses` attribute.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::attributes::table;
use super::{Check, Checked, flags, require, require_of};
use crate::{Attribute, FormatRule, Reader, access, tag};

type Map<K, V> = HashMap<K, V, foldhash::fast::RandomState>;

/// The inner class, the outer class, the simple name and the flags.
type Row = [u16; 4];

impl<'a> Check<'_, 'a> {
    pub(super) fn inner_classes(&mut self, attribute: Attribute<'a>) -> Checked {
        if self.major < 49 {
            // The length is not checked, so the rows may run on into whatever follows.
            let position = attribute.body.position();
            let mut rest_of_file = Reader::new(self.class.bytes.get(position..).unwrap_or_default(), position);
            return rest_of_file.table()?.try_for_each(|row| self.inner_class(row));
        }
        let rows = table(attribute)?;
        rows.clone().try_for_each(|row| self.inner_class(row))?;

        let inner_classes = &mut self.buffers.variables;
        inner_classes.clear();
        inner_classes.extend(rows.clone().map(|[inner, ..]| u64::from(inner)));
        inner_classes.sort_unstable();
        if inner_classes.windows(2).any(|pair| pair[0] == pair[1]) {
            return self.repeated_rows(&rows.collect::<Vec<Row>>());
        }
        Ok(())
    }

    fn inner_class(&self, [inner, outer, name, flags]: Row) -> Checked {
        if self.is_lax() {
            self.optional_kind(inner, tag::CLASS)?;
            self.optional_kind(outer, tag::CLASS)?;
        } else {
            self.kind(inner, tag::CLASS)?;
            (outer != 0).then(|| self.plain_class(outer)).transpose()?;
        }
        self.optional_kind(name, tag::UTF8)?;
        require_of(inner != outer, FormatRule::InnerClasses, inner)?;
        require_of(flags::are_legal_for_class(flags, self.major), FormatRule::ClassFlags, inner)
    }

    /// HotSpot goes down the rows until one is on a cycle or has a later row for the same class, and then drops the
    /// whole attribute without a word. Only if that later row is an exact copy does it refuse the class.
    /// Java 8 refuses any exact copy.
    #[cold]
    fn repeated_rows(&self, rows: &[Row]) -> Checked {
        if self.is_lax() {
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
        require(!is_copy || self.leads_to_cycle(rows, &rows[..=position]), FormatRule::InnerClasses)
    }

    /// Whether going from outer class to outer class never ends, for any of `starts`.
    fn leads_to_cycle(&self, rows: &[Row], starts: &[Row]) -> bool {
        let name = |index: u16| self.pool.class_name(index).ok();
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
}

/// A row without the flags that a JVM ignores in it.
fn meaningful(&[inner, outer, name, flags]: &Row) -> Row {
    use access::*;
    [inner, outer, name, flags & !(VOLATILE | TRANSIENT | NATIVE | STRICT | MODULE)]
}

//! The `InnerClasses` attribute.

use super::attributes::table;
use super::{Check, Checked, Notes, flags, require_of};
use crate::{Attribute, FormatRule, Reader, tag};

/// The inner class, the outer class, the simple name and the flags.
pub(super) type Row = [u16; 4];

/// A row without the flags that a JVM ignores in it.
pub(super) fn meaningful(&[inner, outer, name, flags]: &Row) -> Row {
    use crate::access::*;
    [inner, outer, name, flags & !(VOLATILE | TRANSIENT | NATIVE | STRICT | MODULE)]
}

impl<'a, N: Notes> Check<'_, 'a, N> {
    pub(super) fn inner_classes(&mut self, attribute: Attribute<'a>) -> Checked {
        if self.major < 49 {
            // The length is not checked, so the rows may run on into whatever follows.
            let position = attribute.body.position();
            let mut rest_of_file = Reader::new(self.class.bytes.get(position..).unwrap_or_default(), position);
            return rest_of_file.table()?.try_for_each(|row| self.inner_class(row));
        }
        let rows = table(attribute)?;
        rows.clone().try_for_each(|row| self.inner_class(row))?;
        self.notes.match_inner_classes(&self.pool, rows, self.is_lax())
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
}

//! A `StackMapTable` as `.stack` lines.

use classgate_classfile::Reader;
use classgate_classfile::stack_map::{FrameKind, Item, read_frame_header};

use super::constants::Constants;
use crate::words::{PLAIN_ITEMS, word_for};

/// Each frame's offset and line; `None` if the table is malformed. A method starts with `locals` items in its locals.
pub(super) fn lines(constants: &Constants<'_>, mut table: Reader<'_>, mut locals: usize) -> Option<Vec<(u32, String)>> {
    let items = |table: &mut Reader<'_>, count: usize| -> Option<String> {
        (0..count).map(|_| Some(format!(" {}", item(constants, Item::read(table).ok()?)?))).collect()
    };
    let mut lines = Vec::new();
    let mut earliest = 0;
    for _ in 0..table.u2().ok()? {
        let (kind, delta) = read_frame_header(&mut table).ok()?;
        let clauses = match kind {
            FrameKind::Same => "same".to_owned(),
            FrameKind::SameLocalsOneStackItem => format!("same stack{}", items(&mut table, 1)?),
            FrameKind::Chop(count) => {
                locals = locals.checked_sub(count.into())?;
                format!("chop {count}")
            }
            FrameKind::Append(count) => {
                locals += usize::from(count);
                format!("append{}", items(&mut table, count.into())?)
            }
            FrameKind::Full => {
                locals = table.u2().ok()?.into();
                let local_items = items(&mut table, locals)?;
                let depth = table.u2().ok()?.into();
                format!("locals{local_items}{}{}", if depth == 0 { "" } else { " stack" }, items(&mut table, depth)?)
            }
        };
        let offset = u32::from(u16::try_from(earliest + u32::from(delta)).ok()?);
        lines.push((offset, format!(".stack {clauses}")));
        earliest = offset + 1;
    }
    table.is_empty().then_some(lines)
}

fn item(constants: &Constants<'_>, item: Item) -> Option<String> {
    match item {
        Item::Object(class) => Some(format!("Object {}", constants.class(class))),
        Item::Uninitialized(offset) => Some(format!("Uninitialized {offset}")),
        plain => word_for(&PLAIN_ITEMS, plain).map(str::to_owned),
    }
}

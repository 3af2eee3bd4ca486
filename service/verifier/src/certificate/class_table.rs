//! The answers that a check needs, as a flat table for a program that has no classes of its own to ask.

use std::collections::BTreeMap;
use std::sync::Mutex;

use classgate_classfile::access;
use classgate_device::{Bundle, Classes};

use super::check::{Checker, Onlooker};
use super::of_all_methods;
use crate::loading::{Answers, Entry};
use crate::{Control, Error, Job};

/// Every class that the checker asks about when it checks the inputs against `bundle`, in the form that
/// `examples/device/class_table.h` describes. A name has one row: what the first class that asks for it sees.
pub fn class_table(job: &Job<'_>, bundle: &[u8], control: &Control<'_>) -> Result<Vec<u8>, Error> {
    let bundle = Bundle::parse(bundle).map_err(Error::Bundle)?;
    let job = Job { options: &of_all_methods(job.options), ..*job };
    let checker = Checker { job, bundle, onlooker: Table::default() };
    crate::run::run(&job, control, &checker)?;
    let rows = checker.onlooker.rows.into_inner().expect("a panic would have ended the run");

    let number = |value: usize| u32::try_from(value).map(u32::to_be_bytes).map_err(|_| Error::BundleTooLarge);
    let (mut table, mut position) = (number(rows.len())?.to_vec(), 4 + 4 * rows.len());
    for (_, row) in rows.values() {
        table.extend(number(position)?);
        position += row.len();
    }
    table.extend(rows.into_values().flat_map(|(_, row)| row));
    Ok(table)
}

/// A class's row, after the input and the position of the class that asked for it.
type Row = ((u32, u32), Vec<u8>);

#[derive(Default)]
struct Table {
    rows: Mutex<BTreeMap<Vec<u8>, Row>>,
}

impl Onlooker for Table {
    type Watcher = ();
    type Output = ();
    const NEEDS_QUESTIONS: bool = true;

    fn watcher(&self) {}

    fn see_answers(&self, entry: Entry, answers: &Answers<'_, '_>) {
        let asker = (entry.input, entry.index);
        let asked = answers.asked.as_ref().map(std::cell::RefCell::take).unwrap_or_default();
        let mut rows = self.rows.lock().expect("a panic would have ended the run");
        for name in asked.into_iter().map(|id| answers.name_of(id)) {
            if rows.get(name).is_none_or(|&(first, _)| asker < first) {
                rows.extend(row(answers, name).map(|row| (name.to_vec(), (asker, row))));
            }
        }
    }
}

fn row(answers: &Answers<'_, '_>, name: &[u8]) -> Option<Vec<u8>> {
    fn put_text(row: &mut Vec<u8>, text: &[u8]) {
        row.extend((text.len() as u16).to_be_bytes());
        row.extend_from_slice(text);
    }
    let (class, mut row) = (answers.class(name)?, Vec::new());
    put_text(&mut row, name);
    row.extend(class.access.to_be_bytes());
    row.extend([class.loader as u8, class.is_sealed.into(), class.is_exported.into()]);
    put_text(&mut row, class.superclass.unwrap_or_default());
    let interfaces = (0..u16::MAX).map_while(|position| answers.interface(name, position)).collect();
    for names in [interfaces, answers.permitted(name)] {
        row.extend((names.len() as u16).to_be_bytes());
        names.into_iter().for_each(|name| put_text(&mut row, name));
    }
    // Members are asked only of supertypes.
    let members = if class.access & access::FINAL == 0 { answers.members(name) } else { Vec::new() };
    row.extend((members.len() as u32).to_be_bytes());
    for (member, flags) in members {
        row.extend(flags.to_be_bytes());
        put_text(&mut row, member.name);
        put_text(&mut row, member.descriptor);
    }
    Some(row)
}

//! The rows of a path's listing, kept narrow: no needless packages, and of the locals only what is new.

use std::collections::HashMap;
use std::sync::Arc;

use classgate_verifier::TypedInstruction;

use crate::limits::{COLUMN_WIDTH, PATH_LOCALS, PATH_STACK_WIDTH};
use crate::words::Name;

/// Makes the rows of one path, in order.
pub(crate) struct Brief<'p> {
    /// The type that each simple name stands for; `None` where two share it.
    meanings: HashMap<&'p str, Option<&'p str>>,
    /// The locals as the rows so far have given them.
    locals: Vec<&'p str>,
    /// Whether nothing may be cut off.
    is_whole: bool,
}

impl<'p> Brief<'p> {
    pub fn new(steps: impl Iterator<Item = &'p TypedInstruction>, is_whole: bool) -> Self {
        let mut meanings = HashMap::new();
        let frames = steps.filter_map(|step| step.frame.as_ref());
        for name in frames.flat_map(|frame| frame.stack.iter().chain(&frame.locals)) {
            let meaning = meanings.entry(last_segments(name, 1)).or_insert(Some(&**name));
            *meaning = meaning.filter(|known| *known == &**name);
        }
        Self { meanings, locals: Vec::new(), is_whole }
    }

    /// The source line, the instruction, the stack and the locals that changed.
    pub fn row(&mut self, step: &'p TypedInstruction) -> [String; 4] {
        let line = step.line.map(|line| line.to_string()).unwrap_or_default();
        let frame = step.frame.as_ref();
        let stack = frame.map(|frame| self.stack(&frame.stack)).unwrap_or_default();
        let locals = frame.map(|frame| self.changes(&frame.locals)).unwrap_or_default();
        [line, self.instruction(&step.text), stack, locals]
    }

    fn instruction(&self, text: &str) -> String {
        let whole = Name(text).to_string();
        if self.is_whole || whole.chars().count() <= COLUMN_WIDTH {
            return whole;
        }
        let (mnemonic, operand) = whole.split_once(' ').unwrap_or((&whole, ""));
        let operand = operand.trim_start_matches("interface ");
        let (name, rest) = operand.split_at(operand.find(['(', ' ']).unwrap_or(operand.len()));
        let with_segments = |count| match mnemonic {
            "new" | "anewarray" | "checkcast" | "instanceof" => format!("{mnemonic} {}", last_segments(operand, 1)),
            _ if mnemonic.starts_with("invoke") => {
                let arguments = if rest.starts_with("()") { "" } else { "..." };
                format!("{mnemonic} {}({arguments})", last_segments(name, count))
            }
            _ if mnemonic.starts_with("get") || mnemonic.starts_with("put") => {
                format!("{mnemonic} {}", last_segments(name, count))
            }
            _ => whole.clone(),
        };
        // A member's class goes before any of its own name does.
        let fitting = [2, 1].map(with_segments).into_iter().find(|short| short.chars().count() <= COLUMN_WIDTH);
        fitting.unwrap_or_else(|| with_segments(1).chars().take(COLUMN_WIDTH - "...".len()).collect::<String>() + "...")
    }

    /// As much of the top as fits, and at least one value.
    fn stack(&self, stack: &[Arc<str>]) -> String {
        let (mut top, mut width) = (Vec::new(), 0);
        for name in stack.iter().rev().map(|name| self.name(name).to_string()) {
            width += name.chars().count() + ", ".len();
            if width > PATH_STACK_WIDTH && !top.is_empty() && !self.is_whole {
                top.push("...".to_owned());
                break;
            }
            top.push(name);
        }
        top.reverse();
        format!("[{}]", top.join(", "))
    }

    /// `1: int, 4: String`. Changes that do not fit are left for the next row.
    fn changes(&mut self, locals: &'p [Arc<str>]) -> String {
        self.locals.resize(locals.len(), "top");
        let mut changes = Vec::new();
        for (index, name) in locals.iter().enumerate() {
            if self.locals[index] == &**name {
                continue;
            }
            if changes.len() == PATH_LOCALS && !self.is_whole {
                changes.push("...".to_owned());
                break;
            }
            self.locals[index] = name;
            changes.push(format!("{index}: {}", self.name(name)));
        }
        changes.join(", ")
    }

    fn name<'n>(&self, name: &'n str) -> Name<'n> {
        let simple = last_segments(name, 1);
        Name(if self.meanings.get(simple).is_some_and(Option::is_some) { simple } else { name })
    }
}

/// The last `count` parts of a name with slashes.
fn last_segments(name: &str, count: usize) -> &str {
    name.rmatch_indices('/').nth(count - 1).map_or(name, |(slash, _)| &name[slash + 1..])
}

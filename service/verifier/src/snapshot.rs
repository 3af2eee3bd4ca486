//! Copies of frames, and their spelling for users.

use std::collections::BTreeMap;
use std::sync::Arc;

use classgate_assembler::instruction_text;
use classgate_classfile::{ClassFile, Code, Instruction};
use classgate_typing::{State, Type};
use foldhash::HashMap;

use crate::describe::type_text;
use crate::engine::Records;
use crate::loading::Names;
use crate::{FrameTypes, SubroutineRecord, TypedInstruction};

/// A frame by values, not slots. It is spelled later: while an engine runs, the names are in its hands.
pub(crate) struct Snapshot {
    stack: Vec<Type>,
    locals: Vec<Type>,
    subroutines: Vec<SubroutineRecord>,
}

impl Snapshot {
    pub fn of(state: State<'_>, records: &Records) -> Self {
        Self {
            stack: state.stack.iter().copied().filter(|slot| !slot.is_second_half()).collect(),
            locals: (0..state.locals.len()).map(|index| state.value_in_local(index)).collect(),
            subroutines: records
                .iter()
                .map(|(entry, touched)| SubroutineRecord { entry, touched: touched.collect() })
                .collect(),
        }
    }

    /// Its types, which may be replaced.
    pub fn types_mut(&mut self) -> impl Iterator<Item = &mut Type> {
        self.stack.iter_mut().chain(&mut self.locals)
    }
}

/// Spells the instructions and frames of one method.
pub(crate) struct Speller<'s> {
    class: &'s ClassFile<'s>,
    code: &'s Code<'s>,
    names: &'s Names,
    lines: BTreeMap<u32, u32>,
    texts: HashMap<Type, Arc<str>>,
    /// An instruction's text is cut to this many bytes.
    pub longest: usize,
}

impl<'s> Speller<'s> {
    pub fn new(class: &'s ClassFile<'s>, code: &'s Code<'s>, names: &'s Names) -> Self {
        let lines = code.line_numbers(&class.pool).map(|[start, line]| (start.into(), line.into())).collect();
        Self { class, code, names, lines, texts: HashMap::default(), longest: usize::MAX }
    }

    pub fn frame(&mut self, frame: Snapshot) -> FrameTypes {
        let mut spell = |of: Type| self.texts.entry(of).or_insert_with(|| type_text(of, self.names).into()).clone();
        let [stack, locals] = [frame.stack, frame.locals].map(|types| types.into_iter().map(&mut spell).collect());
        FrameTypes { stack, locals, subroutines: frame.subroutines }
    }

    /// The instruction that starts at `offset`.
    pub fn instruction_at(&mut self, offset: u32, frame: Option<Snapshot>) -> TypedInstruction {
        let instruction = Instruction::at(self.code.bytes, offset);
        TypedInstruction {
            offset,
            text: instruction
                .map(|instruction| cut(instruction_text(self.class, &instruction), self.longest))
                .unwrap_or_default(),
            line: self.lines.range(..=offset).next_back().map(|(_, &line)| line),
            frame: frame.map(|frame| self.frame(frame)),
            states: Vec::new(),
        }
    }
}

fn cut(text: String, longest: usize) -> String {
    if text.len() <= longest { text } else { format!("{}…", &text[..text.floor_char_boundary(longest)]) }
}

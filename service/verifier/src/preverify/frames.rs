//! Infers the frames of new code, and writes them down.

use classgate_archive::Platform;
use classgate_classfile::stack_map::Item;
use classgate_classfile::write::{self, AttributeBuf, CodeBuf, PoolBuilder, WriteError};
use classgate_classfile::{Attribute, Code, Constant, Instruction, Member, Reader};
use classgate_typing::{Dialect, Fault, Flags, Frame, Kind, Rulebook, State, Type, TypingRule};
use foldhash::HashMap;

use super::budget::Budget;
use super::obstacle::Obstacle;
use super::{Goal, merges};
use crate::describe::descriptor_of;
use crate::engine::{Records, Visitor};
use crate::loading::Names;
use crate::methods::{Methods, Typing};

/// The frame of one instruction that control can jump to.
#[derive(Clone)]
pub(super) struct Declared {
    pub offset: u32,
    /// The locals up to the last that is usable, and then the stack.
    pub slots: Vec<Type>,
    pub locals: usize,
    flags: Flags,
}

impl Declared {
    fn new(offset: u32, state: State<'_>) -> Self {
        let mut slots: Vec<Type> = Vec::new();
        let used = (0..state.locals.len()).rfind(|&local| state.value_in_local(local) != Type::TOP);
        while used.is_some_and(|last| slots.len() <= last) {
            let value = state.value_in_local(slots.len());
            slots.push(value);
            slots.extend(value.is_wide().then(|| value.second_half()));
        }
        let locals = slots.len();
        slots.extend(state.stack);
        Self { offset, slots, locals, flags: state.flags }
    }

    pub fn state(&self) -> State<'_> {
        let (locals, stack) = self.slots.split_at(self.locals);
        State { locals, stack, flags: self.flags }
    }
}

/// Gives `new`, the code of `method`, its frames and the `max_stack` that it needs.
///
/// The code names only constants that the old class has, so it is typed within that.
pub(super) fn add<'c>(
    methods: &mut Methods<'c, '_>,
    goal: Goal,
    method: &Member<'c>,
    new: &mut CodeBuf,
    pool: &mut PoolBuilder,
    budget: &mut Budget,
) -> Result<(), Obstacle> {
    let (class, body) = (methods.class, new.to_bytes()?);
    let attribute = Attribute { name_index: 0, body: Reader::new(&body, 0) };
    let code = &class.file.for_release(Platform::NEWEST).read_code(attribute).expect("it has just been written");
    methods.scope.begin_method(methods.options.limits.method_steps);
    let mut rules = Rulebook::new(&mut methods.scope, class, method, code, Dialect::Checker)?;
    let mut collector = Collector { is_target: targets(code), frames: Vec::new(), max_stack: 0, budget };
    methods.engines.infer(&mut rules, &mut collector)?;
    let Collector { mut frames, max_stack, .. } = collector;
    new.max_stack = max_stack as u16;
    if frames.is_empty() {
        return Ok(());
    }

    let mut storage = vec![Type::TOP; usize::from(code.max_locals) + usize::from(code.max_stack)];
    let mut frame = Frame::new(&mut storage, code.max_locals, code.max_stack).expect("the storage has just been sized");
    rules.enter(&mut frame)?;
    let entry = Declared::new(0, frame.state());
    merges::forget_needless(&mut rules, method, &mut frame, &mut frames, budget)?;

    let mut speller = Speller { names: methods.scope.names(), pool, classes: HashMap::default() };
    let frames = frames.iter().map(|frame| speller.frame(frame)).collect::<Result<Vec<_>, _>>()?;
    for typing in goal.typings(class.file.version) {
        let (name, body): (&[u8], _) = match typing {
            Typing::StackMap => (b"StackMap", write::cldc_stack_map(&frames)?),
            _ => (b"StackMapTable", write::stack_map_table(&speller.frame(&entry)?.locals, &frames)?),
        };
        new.attributes.push(AttributeBuf { name_index: speller.pool.add(Constant::Utf8(name))?, body });
    }
    Ok(())
}

/// By offset, whether a branch, a switch or an exception leads there.
fn targets(code: &Code<'_>) -> Vec<bool> {
    let mut is_target = vec![false; code.bytes.len()];
    let jumps = code.instructions().flatten().flat_map(|instruction| instruction.targets());
    jumps.chain(code.handlers().map(|handler| handler.target.into())).for_each(|to| is_target[to as usize] = true);
    is_target
}

struct Collector<'b> {
    is_target: Vec<bool>,
    frames: Vec<Declared>,
    max_stack: usize,
    budget: &'b mut Budget,
}

impl Visitor for Collector<'_> {
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>, _: &Records) -> Result<(), Fault> {
        let state = state.ok_or_else(|| Fault::new(TypingRule::FrameMissing).at(instruction.offset))?;
        self.max_stack = self.max_stack.max(state.stack.len());
        if self.is_target[instruction.offset as usize] {
            let frame = Declared::new(instruction.offset, state);
            // It is held as it is, with stand-ins, as items and as bytes.
            self.budget.hold::<Type>(4 * frame.slots.len())?;
            self.frames.push(frame);
        }
        Ok(())
    }
}

/// Turns types into the items of a frame.
struct Speller<'s> {
    names: &'s Names,
    pool: &'s mut PoolBuilder,
    classes: HashMap<Type, u16>,
}

impl Speller<'_> {
    fn frame(&mut self, frame: &Declared) -> Result<write::Frame, WriteError> {
        let state = frame.state();
        Ok(write::Frame {
            offset: frame.offset as u16,
            locals: self.items(state.locals)?,
            stack: self.items(state.stack)?,
        })
    }

    fn items(&mut self, slots: &[Type]) -> Result<Vec<Item>, WriteError> {
        slots.iter().filter(|slot| !slot.is_second_half()).map(|&slot| self.item(slot)).collect()
    }

    fn item(&mut self, slot: Type) -> Result<Item, WriteError> {
        Ok(match slot.kind() {
            Kind::Top | Kind::SecondHalf | Kind::ReturnAddress(_) => Item::Top,
            Kind::Primitive(b'F') => Item::Float,
            Kind::Primitive(b'J') => Item::Long,
            Kind::Primitive(b'D') => Item::Double,
            Kind::Primitive(_) => Item::Integer,
            Kind::Uninitialized(offset) => Item::Uninitialized(offset),
            Kind::UninitializedThis => Item::UninitializedThis,
            Kind::Null => Item::Null,
            Kind::Class(_) | Kind::Array(..) => Item::Object(self.class(slot)?),
        })
    }

    fn class(&mut self, of: Type) -> Result<u16, WriteError> {
        if let Some(&index) = self.classes.get(&of) {
            return Ok(index);
        }
        let name = of.as_class().map_or_else(|| descriptor_of(of, self.names), |class| self.names.text(class).to_vec());
        let index = self.pool.add_class(&name)?;
        self.classes.insert(of, index);
        Ok(index)
    }
}

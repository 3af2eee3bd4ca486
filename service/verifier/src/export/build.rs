//! Joins the instructions' guards and effects into a transition system, along the model checker's edges.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use classgate_assembler::instruction_text;
use classgate_classfile::{ClassFile, Code, Handler, Instruction, Opcode, utf8};
use classgate_typing::{Environment, Fault, Type, TypingRule};
use foldhash::{HashMap, HashSet};

use super::model::{Change, Condition, Model, Move, Place, Slot, Step, TypeId, Value};
use super::page::shortened;
use super::probe::{Case, PLAIN_VALUES, Prober, flag_values, is_call, slots_of};
use super::{reason, reduce};
use crate::describe::type_text;
use crate::engine::{Blocks, Layout, MemoryLimit, Rules, entry_frame};
use crate::limits::{EXPORTED_MOVE_BYTES, LISTED_FLAWS, PROBE_STEPS};
use crate::{Finding, LoadRule, Rule, Severity};

/// The instructions of a method, all of which must decode.
pub(super) fn decode<'c>(code: &Code<'c>) -> Result<Vec<Instruction<'c>>, Fault> {
    code.instructions().collect::<Result<_, _>>().map_err(|offset| Fault::new(TypingRule::Instruction).at(offset))
}

/// The model of a method. `findings` are those on its class.
pub(super) fn build(rules: &mut Rules<'_, '_, '_>, findings: &[Finding], memory: MemoryLimit) -> Result<Model, Fault> {
    let code = rules.code;
    let instructions = decode(code)?;
    let mut storage = Vec::new();
    let (entry, _) = entry_frame(rules, &mut storage)?;
    let (mut blocks, mut layout, mut prober) = (Blocks::default(), Layout::default(), Prober::new(rules));
    let faults = pathless_faults(&mut prober, &instructions, &mut blocks, &mut layout)?;

    // A row whose class is no class is among the faults already.
    let caught = |handler| Some((handler, prober.rules.caught_type(&handler).ok()?));
    let handlers: Vec<_> = code.handlers().filter_map(caught).collect();
    let given = entry.state().locals.iter().copied().chain(handlers.iter().map(|&(_, caught)| caught));
    let (types, cases) = probe_all(&mut prober, &instructions, given, memory)?;

    let Prober { rules, unknown_classes, .. } = prober;
    let reads = instructions.iter().filter(|instruction| !instruction.opcode.is_store());
    let read_locals = reads.filter_map(Instruction::local_slots).flatten().filter_map(|slot| u16::try_from(slot).ok());
    let mut builder = Builder {
        ids: types.iter().enumerate().map(|(id, &of)| (of, id)).collect(),
        sets: HashMap::default(),
        locals: read_locals.collect(),
        layout: &layout,
        handlers: &handlers,
        max_stack: code.max_stack.into(),
    };
    let (mut steps, mut bytes) = (Vec::new(), 0);
    for (instruction, cases) in instructions.iter().zip(&cases) {
        let most_moves = (1 + cases.len()) * (2 + handlers.len() + instruction.targets().count());
        rules.environment.spend(most_moves + size_of_cases(cases))?;
        let covering = handlers.iter().filter(|(handler, _)| handler.covers(instruction.offset)).count();
        bytes += EXPORTED_MOVE_BYTES * (cases.len().max(1) * (1 + covering) + instruction.targets().count());
        memory.allow(bytes)?;
        steps.push(builder.step(rules.class.file, instruction, cases));
    }

    let mut sets: Vec<_> = builder.sets.into_iter().collect();
    sets.sort_unstable_by_key(|&(_, number)| number);
    let names = rules.environment.names();
    let of_severity = |severity| findings.iter().filter(move |finding| finding.rule.severity() == severity);
    let unknown_supertypes = of_severity(Severity::Undecided).filter_map(|finding| finding.missing.as_ref());
    let unknown_supertypes = unknown_supertypes.map(|missing| missing.class.clone());
    let entry_type = |local: u16| builder.ids[&entry.state().local(local.into())];
    let mut model = Model {
        release: rules.class.release,
        unknown_classes: unknown_classes.into_iter().map(|name| names.string(name)).chain(unknown_supertypes).collect(),
        flaws: of_severity(Severity::Error).chain(&faults).take(LISTED_FLAWS).map(reason).collect(),
        types: types.iter().map(|&of| shortened(&type_text(of, names))).collect(),
        sets: sets.into_iter().map(|(set, _)| set).collect(),
        locals: builder.locals.iter().map(|&local| (local, entry_type(local))).collect(),
        flags: flag_values(entry.flags),
        stack_size: reduce::highest_stack(rules, &steps)?,
        steps,
    };
    // A printer may spell out what each move does to each slot.
    let moves: usize = model.steps.iter().map(|step| step.moves.len()).sum();
    rules.environment.spend(PROBE_STEPS.saturating_mul(moves).saturating_mul(model.locals.len() + model.stack_size))?;
    if faults.is_empty() {
        reduce::forget_dead_locals(rules, &blocks, &mut model, memory, bytes)?;
    }
    Ok(model)
}

/// Cuts the code into blocks, and gives the faults that the model checker reports whether or not a path leads to them.
fn pathless_faults(
    prober: &mut Prober<'_, '_, '_, '_>,
    instructions: &[Instruction<'_>],
    blocks: &mut Blocks,
    layout: &mut Layout,
) -> Result<Vec<Finding>, Fault> {
    let rules = &mut *prober.rules;
    let mut checks = vec![blocks.find(rules.code, layout), layout.check_handlers(rules)];
    checks.extend(instructions.iter().map(|it| rules.check_operands(it).map_err(|fault| fault.at(it.offset))));
    let mut faults = Vec::new();
    for fault in checks.into_iter().filter_map(Result::err) {
        if fault.is_limit() {
            return Err(fault);
        }
        faults.push(Finding { offset: fault.offset.map(u32::from), ..Finding::new(Rule::Typing(fault.rule)) });
    }
    faults.extend(prober.needed_broken_class().then(|| Finding::new(Rule::Load(LoadRule::BrokenDependency))));
    Ok(faults)
}

/// The ways in which one instruction applies.
type Cases = Rc<[Case]>;

/// The types that are `given` or that the instructions can make of them, and the cases of each instruction for those.
fn probe_all(
    prober: &mut Prober<'_, '_, '_, '_>,
    instructions: &[Instruction<'_>],
    given: impl Iterator<Item = Type>,
    memory: MemoryLimit,
) -> Result<(Vec<Type>, Vec<Cases>), Fault> {
    let mut known: HashSet<_> = PLAIN_VALUES.into_iter().flat_map(slots_of).chain([Type::TOP]).chain(given).collect();
    loop {
        // The numbers of names depend on what a thread has seen before, so the order is that of the text.
        let (mut types, names) = (Vec::from_iter(known.iter().copied()), prober.rules.environment.names());
        types.sort_by_cached_key(|&of| {
            let kind = [of != Type::TOP, of.is_reference(), of.is_initialized_reference(), of != Type::NULL];
            (kind, of.dimensions(), of.element_class().map(|class| names.text(class)), type_text(of, names))
        });
        let (mut by_bytes, mut all, mut bytes) = (HashMap::<_, Cases>::default(), Vec::new(), 0);
        for instruction in instructions {
            let pushes_offset = instruction.opcode == Opcode::New || instruction.opcode.is_jsr();
            let key = (instruction.bytes, pushes_offset.then_some(instruction.offset));
            if let Entry::Vacant(place) = by_bytes.entry(key) {
                let cases = prober.cases(instruction, &types)?;
                bytes += size_of::<Type>() * size_of_cases(&cases) + EXPORTED_MOVE_BYTES * cases.len();
                memory.allow(bytes)?;
                for result in cases.iter().map(|case| &case.result) {
                    let made =
                        result.values().filter_map(|value| if let Value::Type(of) = value { Some(of) } else { None });
                    known.extend(made.chain(result.replaced.map(|(_, new)| new)));
                }
                place.insert(cases.into());
            }
            all.push(Rc::clone(&by_bytes[&key]));
        }
        if known.len() == types.len() {
            return Ok((types, all));
        }
    }
}

/// How many types the guards list.
fn size_of_cases(cases: &[Case]) -> usize {
    cases.iter().flat_map(|case| &case.reads).map(|(_, types)| types.len()).sum()
}

struct Builder<'b> {
    ids: HashMap<Type, TypeId>,
    /// The number of each set.
    sets: HashMap<Vec<TypeId>, usize>,
    locals: BTreeSet<u16>,
    layout: &'b Layout,
    /// Each with the type that it finds on the stack.
    handlers: &'b [(Handler, Type)],
    max_stack: usize,
}

impl Builder<'_> {
    fn step(&mut self, class: &ClassFile<'_>, instruction: &Instruction<'_>, cases: &[Case]) -> Step {
        let (offset, opcode) = (instruction.offset, instruction.opcode);
        let mut handlers: Vec<_> = self.handlers.iter().filter(|(handler, _)| handler.covers(offset)).collect();
        let is_all_caught = handlers.iter().any(|(_, caught)| *caught == Type::THROWABLE);
        let may_escape = (opcode == Opcode::Athrow || is_call(instruction)) && !is_all_caught;
        let is_sound = handlers.iter().all(|(handler, _)| self.layout.is_start(handler.target.into()));
        handlers.retain(|_| is_sound);
        let catches: Vec<_> = handlers.iter().map(|(handler, caught)| (handler.target, self.ids[caught])).collect();
        let throw = |case, change: Change| {
            catches.iter().map(move |&(target, caught)| {
                let change = Change { pushed: vec![Value::Type(caught)], ..change.clone() };
                Move { case, change, to: Place::Offset(target.into()) }
            })
        };

        let text = shortened(&instruction_text(class, instruction));
        let mut step = Step { offset, text, callee: callee(class, instruction), cases: Vec::new(), moves: Vec::new() };
        for case in cases.iter().filter(|_| is_sound) {
            let next = opcode.falls_through().then(|| instruction.next_offset());
            let targets: BTreeSet<_> = instruction.targets().chain(next).chain(case.result.resumes_at).collect();
            // Control may not pass to where there is no instruction, such as the end of the code.
            let leads_on = targets.iter().all(|&target| self.layout.is_start(target));
            let Some((guard, change)) = leads_on.then(|| self.command(instruction, case)).flatten() else { continue };
            let number = Some(step.cases.len());
            step.cases.push(guard);
            let go = |target| Move { case: number, change: change.clone(), to: Place::Offset(target) };
            step.moves.extend(targets.into_iter().map(go));
            let ends = [(opcode.is_return(), Place::Returned), (may_escape, Place::Threw)];
            let end = |(is_possible, to): (bool, _)| {
                is_possible.then(|| Move { case: number, change: Change::default(), to })
            };
            step.moves.extend(ends.into_iter().filter_map(end));
            if let Some(flags) = case.flags_on_failure {
                step.moves.extend(throw(number, Change { replaced: change.replaced, flags, ..Change::default() }));
            }
        }
        step.moves.extend(throw(None, Change::default()));
        step
    }

    /// The guard and effect of a case, unless no stack has room for its results.
    fn command(&mut self, instruction: &Instruction<'_>, case: &Case) -> Option<(Vec<Condition>, Change)> {
        let popped = case.reads.iter().filter(|(slot, _)| matches!(slot, Slot::Operand(_))).count();
        let mut guard = Vec::from_iter((popped > 0).then_some(Condition::AtLeast(popped)));
        if let Some(growth @ 1..) = case.result.pushed.len().checked_sub(popped) {
            guard.push(Condition::AtMost(self.max_stack.checked_sub(growth)?));
        }
        for (slot, types) in case.reads.iter().filter(|(_, types)| types.len() < self.ids.len()) {
            let (set, count): (Vec<_>, _) = (types.iter().map(|of| self.ids[of]).collect(), self.sets.len());
            guard.push(match set[..] {
                [only] => Condition::Is(*slot, only),
                _ => Condition::In(*slot, *self.sets.entry(set).or_insert(count)),
            });
        }
        guard.extend((0..2).filter(|&flag| case.forbidden[flag]).map(Condition::Clear));

        let value = |value: &Value<Type>| match *value {
            Value::Type(of) => Value::Type(self.ids[&of]),
            Value::Copy(slot) => Value::Copy(slot),
        };
        let locals = instruction.local_slots().into_iter().flatten().map(|slot| slot as u16);
        let mut stored: BTreeMap<_, _> = locals.zip(case.result.stored.iter().map(value)).collect();
        stored.retain(|local, _| self.locals.contains(local));
        let change = Change {
            replaced: case.result.replaced.map(|(old, new)| (value(&old), self.ids[&new])),
            popped: Some(popped),
            pushed: case.result.pushed.iter().map(value).collect(),
            stored,
            flags: case.flags,
        };
        Some((guard, change))
    }
}

/// The class and name of the method that an instruction calls. A call site has `dynamic` for its class.
fn callee(class: &ClassFile<'_>, instruction: &Instruction<'_>) -> Option<String> {
    let reference = class.pool.member_ref(is_call(instruction).then(|| instruction.constant())?).ok()?;
    let is_site = instruction.opcode == Opcode::Invokedynamic;
    let owner = if is_site { b"dynamic" } else { class.pool.class_name(reference.class).ok()? };
    let text = |name| shortened(&utf8::decode(name));
    Some(format!("{}.{}", text(owner), text(class.pool.utf8(reference.name).ok()?)))
}

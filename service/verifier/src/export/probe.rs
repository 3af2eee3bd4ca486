//! Reads an instruction's guard and effect off the rulebook, so that no rule is written a second time.
//!
//! One frame is found in which the instruction applies, and then each slot that it reads is varied over all the types.
//! That is exact because the rules test each slot by itself, and because what they do depends on one slot at most,
//! apart from copying: the array of an `aaload`, the receiver of a constructor, the address of a `ret`.

use classgate_classfile::{Instruction, Opcode, Operands};
use classgate_typing::{Effect, Environment, Fault, Flags, Frame, Name, State, Type, TypingRule};
use foldhash::{HashMap, HashSet};

use super::model::{Slot, Value};
use crate::Severity;
use crate::engine::{Rules, step_on_path};
use crate::limits::PROBE_STEPS;
use crate::loading::Cause;

/// A value of each kind that an instruction can ask for, but for the results of `new` and `jsr`. `null` passes as any
/// class or array, and `int` comes first because the stack instructions take it anywhere.
pub(super) const PLAIN_VALUES: [Type; 5] = [Type::INT, Type::FLOAT, Type::LONG, Type::DOUBLE, Type::NULL];
/// No instruction makes the stack grow by more slots.
const MOST_GROWTH: usize = 2;

/// One way in which an instruction applies, on a stack with room for its results.
pub(super) struct Case {
    /// The slots that it reads, with the types that each may have. It pops the operands among them.
    pub reads: Vec<(Slot, Vec<Type>)>,
    pub result: Outcome,
    /// The flags that keep it from applying.
    pub forbidden: [bool; 2],
    /// The new value of each flag that gets one.
    pub flags: [Option<bool>; 2],
    /// The same for the handlers, if it is a constructor and fails half-way.
    pub flags_on_failure: Option<[Option<bool>; 2]>,
}

/// What an instruction did to the slots.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Outcome {
    pub replaced: Option<(Value<Type>, Type)>,
    pub pushed: Vec<Value<Type>>,
    /// For the slots of the local that it names.
    pub stored: Vec<Value<Type>>,
    /// Where a `ret` goes.
    pub resumes_at: Option<u32>,
}

impl Outcome {
    pub fn values(&self) -> impl Iterator<Item = Value<Type>> {
        self.pushed.iter().chain(&self.stored).copied()
    }

    fn values_mut(&mut self) -> impl Iterator<Item = &mut Value<Type>> {
        self.pushed.iter_mut().chain(&mut self.stored)
    }
}

/// The slots that an instruction reads: those of its local, and then its operands, bottom first.
#[derive(Clone)]
struct Sample {
    slots: Vec<Type>,
    local_slots: usize,
}

enum Trial {
    Applies(Outcome, Effect, Flags),
    NeedsOperand,
    Fails,
}

/// Puts questions to the rulebook. Its errors are limits.
pub(super) struct Prober<'p, 'r, 'c, 'j> {
    pub rules: &'p mut Rules<'r, 'c, 'j>,
    /// The classes for which an answer was assumed.
    pub unknown_classes: HashSet<Name>,
    storage: Vec<Type>,
}

impl<'p, 'r, 'c, 'j> Prober<'p, 'r, 'c, 'j> {
    pub fn new(rules: &'p mut Rules<'r, 'c, 'j>) -> Self {
        Self { rules, unknown_classes: HashSet::default(), storage: Vec::new() }
    }

    /// Notes what was assumed since the last call, and says whether a class was needed that no JVM would load.
    pub fn needed_broken_class(&mut self) -> bool {
        let (scope, mut is_broken) = (&mut *self.rules.environment, false);
        for doubt in scope.doubts() {
            match doubt.failure.cause {
                Cause::Rule(rule) if rule.severity() == Severity::Error => is_broken = true,
                _ => drop(self.unknown_classes.insert(doubt.failure.culprit)),
            }
        }
        let steps_left = scope.replace_budget(0);
        scope.begin_method(steps_left);
        is_broken
    }

    /// The ways in which `instruction` applies to slots of these types.
    pub fn cases(&mut self, instruction: &Instruction<'_>, types: &[Type]) -> Result<Vec<Case>, Fault> {
        let Some(witness) = self.witness(instruction, types)? else { return Ok(Vec::new()) };
        let (mut reads, mut copies, mut variants) = (Vec::new(), Vec::new(), Vec::new());
        for position in 0..witness.slots.len() {
            let slot = match position.checked_sub(witness.local_slots) {
                None => Slot::Local(instruction.local() + position as u16),
                Some(_) => Slot::Operand(witness.slots.len() - 1 - position),
            };
            let rows = self.vary(instruction, witness.clone(), position, types)?;
            let copied = copied_results(&rows);
            copies.extend(copied.iter().map(|&result| (result, slot)));
            reads.push((slot, rows.iter().map(|&(held, _)| held).collect()));
            let groups = alike(rows, &copied);
            if groups.len() > 1 {
                assert!(variants.is_empty(), "what {} does depends on two slots", instruction.opcode.mnemonic());
                variants.extend(groups.into_iter().map(|group| (position, group)));
            }
        }

        if variants.is_empty() {
            return self.case(instruction, &witness, reads, &copies).map(Vec::from_iter);
        }
        let mut cases = Vec::new();
        for (position, group) in variants {
            let (mut sample, mut reads) = (witness.clone(), reads.clone());
            self.rules.environment.spend(reads.iter().map(|(_, types)| types.len()).sum())?;
            (sample.slots[position], reads[position].1) = (group[0], group);
            cases.extend(self.case(instruction, &sample, reads, &copies)?);
        }
        Ok(cases)
    }

    /// Each type with which the instruction applies, in one slot of a sample, with the outcome.
    fn vary(
        &mut self,
        instruction: &Instruction<'_>,
        mut sample: Sample,
        position: usize,
        types: &[Type],
    ) -> Result<Vec<(Type, Outcome)>, Fault> {
        let mut rows = Vec::new();
        for &held in types {
            sample.slots[position] = held;
            if let Trial::Applies(outcome, ..) = self.attempt(instruction, &sample, Flags::default())? {
                rows.push((held, outcome));
            }
        }
        Ok(rows)
    }

    /// The case that `sample` stands for, once each flag has been tried.
    fn case(
        &mut self,
        instruction: &Instruction<'_>,
        sample: &Sample,
        reads: Vec<(Slot, Vec<Type>)>,
        copies: &[(usize, Slot)],
    ) -> Result<Option<Case>, Fault> {
        let Trial::Applies(mut result, effect, plain) = self.attempt(instruction, sample, Flags::default())? else {
            return Ok(None);
        };
        for &(position, slot) in copies {
            result.values_mut().skip(position).take(1).for_each(|value| *value = Value::Copy(slot));
        }
        let failed = |rules: &Rules<'_, '_, '_>, after| rules.flags_after_failed_constructor(effect, after);
        let plain_failure = failed(self.rules, plain);
        let flags_on_failure = plain_failure.map(|_| [None; 2]);
        let mut case = Case { reads, result, forbidden: [false; 2], flags: [None; 2], flags_on_failure };
        for flag in 0..2 {
            let before = Flags { this_uninitialized: flag == 0, this_broken: flag == 1 };
            let Trial::Applies(_, _, after) = self.attempt(instruction, sample, before)? else {
                case.forbidden[flag] = true;
                continue;
            };
            // A flag that ends the same from both starts has been set.
            let set = |one, other| Some(flag_values(one)[flag]).filter(|&value| value == flag_values(other)[flag]);
            case.flags[flag] = set(plain, after);
            if let Some(flags) = &mut case.flags_on_failure {
                flags[flag] = plain_failure.zip(failed(self.rules, after)).and_then(|(one, other)| set(one, other));
            }
        }
        Ok(Some(case))
    }

    /// Slots to which the instruction applies, with no operand to spare.
    fn witness(&mut self, instruction: &Instruction<'_>, types: &[Type]) -> Result<Option<Sample>, Fault> {
        let is_special = |of: &Type| !of.is_initialized_reference() && !of.is_second_half() && *of != Type::TOP;
        let values = || PLAIN_VALUES.into_iter().chain(types.iter().copied().filter(is_special));
        if !instruction.opcode.is_store() && instruction.local_slots().is_some() {
            for slots in values().map(|value| slots_of(value).collect::<Vec<_>>()) {
                let sample = Sample { local_slots: slots.len(), slots };
                if let Trial::Applies(..) = self.attempt(instruction, &sample, Flags::default())? {
                    return Ok(Some(sample));
                }
            }
            return Ok(None);
        }

        let mut sample = Sample { slots: self.arguments(instruction).unwrap_or_default(), local_slots: 0 };
        let mut trial = self.attempt(instruction, &sample, Flags::default())?;
        while let Trial::NeedsOperand = trial {
            let above = sample.slots.clone();
            for value in values() {
                sample.slots = slots_of(value).chain(above.iter().copied()).collect();
                trial = self.attempt(instruction, &sample, Flags::default())?;
                if !matches!(trial, Trial::Fails) {
                    break;
                }
            }
        }
        Ok(matches!(trial, Trial::Applies(..)).then_some(sample))
    }

    /// A call counts its arguments before it looks at any, so they cannot be found one by one.
    fn arguments(&mut self, instruction: &Instruction<'_>) -> Option<Vec<Type>> {
        let reference = self.rules.class.file.pool.member_ref(is_call(instruction).then(|| instruction.constant())?);
        let mut signature = self.rules.environment.signature(reference.ok()?.descriptor).ok()?;
        let mut slots = Vec::new();
        while slots.len() < signature.argument_slots as usize {
            let argument = self.rules.environment.next_argument(&mut signature.cursor).ok()?;
            slots.extend(slots_of(if argument.is_reference() { Type::NULL } else { argument }));
        }
        Some(slots)
    }

    /// Runs the instruction on a frame that holds `sample`.
    fn attempt(&mut self, instruction: &Instruction<'_>, sample: &Sample, flags: Flags) -> Result<Trial, Fault> {
        let (local, stack) = sample.slots.split_at(sample.local_slots);
        // An instruction with no local of its own gets two onlookers, which show whether it replaces a type everywhere.
        let onlookers = [stack.first().copied().unwrap_or_default(), Type::uninitialized(instruction.offset as u16)];
        let named = instruction.local_slots();
        let locals = named.as_ref().map_or(onlookers.len(), |slots| slots.end.min(self.rules.code.max_locals.into()));
        let room = stack.len() + MOST_GROWTH;
        self.rules.environment.spend(PROBE_STEPS + locals + room)?;
        self.storage.resize(locals + room, Type::TOP);
        let mut frame = Frame::new(&mut self.storage, locals as u16, room as u16).expect("the storage has been sized");
        frame.load(State { locals: if named.is_some() { &[] } else { &onlookers }, stack, flags })?;
        let first = named.as_ref().map_or(0, |slots| slots.start);
        frame.locals_mut().iter_mut().skip(first).zip(local).for_each(|(slot, &held)| *slot = held);

        let trial = match step_on_path(self.rules, instruction, &mut frame) {
            Err(fault) if fault.is_limit() => return Err(fault),
            Err(fault) if fault.rule == TypingRule::StackUnderflow => Trial::NeedsOperand,
            Err(_) => Trial::Fails,
            Ok(effect) => {
                let after = frame.state();
                let watched = [Value::Copy(Slot::Operand(stack.len().saturating_sub(1))), Value::Type(onlookers[1])];
                let changed = (0..onlookers.len()).find(|&at| named.is_none() && after.locals[at] != onlookers[at]);
                let stored = named.filter(|_| effect == Effect::Stored).map_or(&[][..], |slots| &after.locals[slots]);
                let is_ret = instruction.opcode == Opcode::Ret;
                let outcome = Outcome {
                    replaced: changed.map(|at| (watched[at], after.locals[at])),
                    pushed: after.stack.iter().copied().map(Value::Type).collect(),
                    stored: stored.iter().copied().map(Value::Type).collect(),
                    resumes_at: is_ret
                        .then(|| self.rules.return_address(instruction, &frame))
                        .transpose()?
                        .map(u32::from),
                };
                Trial::Applies(outcome, effect, after.flags)
            }
        };
        Ok(if self.needed_broken_class() { Trial::Fails } else { trial })
    }
}

/// The positions among an outcome's values that repeat the varied slot, whatever its type.
fn copied_results(rows: &[(Type, Outcome)]) -> Vec<usize> {
    let [(_, first), _, ..] = rows else { return Vec::new() };
    let is_copy = |&at: &usize| rows.iter().all(|(held, outcome)| outcome.values().nth(at) == Some(Value::Type(*held)));
    (0..first.values().count()).filter(is_copy).collect()
}

/// The types of `rows`, in groups that have one outcome but for the `copied` results.
fn alike(rows: Vec<(Type, Outcome)>, copied: &[usize]) -> Vec<Vec<Type>> {
    let (mut numbers, mut groups) = (HashMap::default(), Vec::<Vec<Type>>::new());
    for (held, mut outcome) in rows {
        let copies = outcome.values_mut().enumerate().filter(|(at, _)| copied.contains(at));
        copies.for_each(|(_, value)| *value = Value::Type(Type::TOP));
        let number = *numbers.entry(outcome).or_insert(groups.len());
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push(held);
    }
    groups
}

/// The one or two slots of a value.
pub(super) fn slots_of(value: Type) -> impl Iterator<Item = Type> {
    [value].into_iter().chain(value.is_wide().then(|| value.second_half()))
}

/// In the order of [`FLAGS`](super::model::FLAGS).
pub(super) fn flag_values(flags: Flags) -> [bool; 2] {
    [flags.this_uninitialized, flags.this_broken]
}

pub(super) fn is_call(instruction: &Instruction<'_>) -> bool {
    matches!(instruction.opcode.operands(), Operands::Method | Operands::InterfaceMethod | Operands::CallSite)
}

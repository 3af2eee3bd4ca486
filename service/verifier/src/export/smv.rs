//! Prints a model for NuSMV, in the core of its language: enumerations, `DEFINE`, `ASSIGN`, `TRANS` and `INVARSPEC`.
//!
//! That core cannot index an array by a variable, so the stack is counted from its top, and every move shifts it.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::model::{Change, Condition, FLAGS, Model, Move, Place, Slot, Step, TypeId, Value};
use super::page::{Page, Plain, joined};

const USAGE: &str = "Check it with: NuSMV FILE";
/// What the slots beyond the bottom of the stack hold.
const EMPTY: &str = "empty";

pub(super) fn write(page: &mut Page, title: &str, model: &Model) -> fmt::Result {
    let printer = Printer { model, types: model.type_names() };
    model.heading(title, USAGE).iter().try_for_each(|line| writeln!(page, "-- {line}"))?;
    writeln!(page, "\nMODULE main")?;
    printer.variables(page)?;
    printer.propositions(page)?;
    model.steps.iter().try_for_each(|step| printer.step(page, step))?;

    writeln!(page, "\n  -- The property, with the faults that need no path.")?;
    model.flaws.iter().try_for_each(|flaw| writeln!(page, "  -- {}", Plain(flaw)))?;
    writeln!(page, "  well_formed := {};\n  safe := well_formed & case", boolean(model.flaws.is_empty()))?;
    model.steps.iter().try_for_each(|step| writeln!(page, "    at_{0} : applies_{0};", step.offset))?;
    writeln!(page, "    TRUE : TRUE;\n  esac;")?;
    printer.assignments(page)?;

    writeln!(page, "\n-- A run stands still only once it has ended or failed.\nTRANS returned | threw | !safe")?;
    printer.moves().try_for_each(|(name, _)| writeln!(page, "  | {name}"))?;
    writeln!(page, "\nINVARSPEC safe")
}

struct Printer<'m> {
    model: &'m Model,
    types: Vec<String>,
}

impl Printer<'_> {
    /// Each move with the name of the condition under which it is taken.
    fn moves(&self) -> impl Iterator<Item = (MoveName, &Move)> {
        let steps = self.model.steps.iter();
        steps.flat_map(|step| step.moves.iter().enumerate().map(|(number, it)| (MoveName(step.offset, number), it)))
    }

    fn slots(&self) -> impl Iterator<Item = Slot> {
        (0..self.model.stack_size).map(Slot::Operand).chain(self.model.locals.keys().map(|&local| Slot::Local(local)))
    }

    fn variables(&self, page: &mut Page) -> fmt::Result {
        let choices = self.model.steps.iter().map(|step| step.moves.len()).fold(2, usize::max);
        writeln!(page, "\n-- Which of an instruction's moves is taken.\nIVAR\n  choice : 0..{};", choices - 1)?;
        writeln!(
            page,
            "\n-- An offset, two flags, the stack from its top down, and the locals that are ever read.\nVAR"
        )?;
        let offsets = self.model.steps.iter().map(|step| Place::Offset(step.offset));
        let places = [Place::Threw, Place::Returned].into_iter().chain(offsets);
        writeln!(page, "  pc : {{{}}};", joined(places.map(|place| place.number().to_string()), ", ", ""))?;
        FLAGS.iter().try_for_each(|flag| writeln!(page, "  {flag} : boolean;"))?;
        let types = self.types.join(", ");
        self.slots().try_for_each(|slot| writeln!(page, "  {} : {{{EMPTY}, {types}}};", self.variable(slot)))
    }

    fn propositions(&self, page: &mut Page) -> fmt::Result {
        writeln!(page, "\nDEFINE\n  -- Propositions. at_N and calls_M hold just before the instruction runs.")?;
        writeln!(page, "  returned := pc = {};\n  threw := pc = {};", Place::Returned.number(), Place::Threw.number())?;
        for (name, offsets) in self.model.calls() {
            writeln!(page, "  {name} := {};", joined(offsets.iter().map(|at| format!("at_{at}")), " | ", "FALSE"))?;
        }
        writeln!(page, "\n  -- The sets of types that guards ask for.")?;
        for (number, set) in self.model.sets.iter().enumerate() {
            writeln!(
                page,
                "  set_{number} := {{{}}};",
                joined(set.iter().map(|&id| self.types[id].clone()), ", ", "")
            )?;
        }
        Ok(())
    }

    fn step(&self, page: &mut Page, step: &Step) -> fmt::Result {
        let at = step.offset;
        writeln!(page, "\n  -- {at}: {}\n  at_{at} := pc = {at};", Plain(&step.text))?;
        let case_name =
            |case| if step.cases.len() == 1 { format!("applies_{at}") } else { format!("case_{at}_{case}") };
        for (case, conditions) in step.cases.iter().enumerate() {
            let guard = joined(conditions.iter().map(|&condition| self.condition(condition)), " & ", "TRUE");
            writeln!(page, "  {} := {guard};", case_name(case))?;
        }
        if step.cases.len() != 1 {
            writeln!(page, "  applies_{at} := {};", joined((0..step.cases.len()).map(case_name), " | ", "FALSE"))?;
        }
        for (number, taken) in step.moves.iter().enumerate() {
            let choice = (step.moves.len() > 1).then(|| format!("choice = {number}"));
            let conditions = [format!("at_{at}")].into_iter().chain(choice).chain(taken.case.map(case_name));
            writeln!(page, "  {} := {};", MoveName(at, number), joined(conditions, " & ", ""))?;
        }
        Ok(())
    }

    fn condition(&self, condition: Condition) -> String {
        match condition {
            Condition::AtLeast(height) => format!("{} != {EMPTY}", self.variable(Slot::Operand(height - 1))),
            Condition::AtMost(height) => format!("{} = {EMPTY}", self.variable(Slot::Operand(height))),
            Condition::Is(slot, of) => format!("{} = {}", self.variable(slot), self.types[of]),
            Condition::In(slot, set) => format!("{} in set_{set}", self.variable(slot)),
            Condition::Clear(flag) => format!("!{}", FLAGS[flag]),
        }
    }

    fn assignments(&self, page: &mut Page) -> fmt::Result {
        writeln!(page, "\nASSIGN")?;
        self.assign(page, "pc", "0", |taken| Some(taken.to.number().to_string()))?;
        for (flag, name) in FLAGS.iter().enumerate() {
            let next = |taken: &Move| taken.change.flags[flag].map(|value| boolean(value).to_owned());
            self.assign(page, name, boolean(self.model.flags[flag]), next)?;
        }
        for slot in self.slots() {
            let first = if let Slot::Local(local) = slot { &self.types[self.model.locals[&local]] } else { EMPTY };
            self.assign(page, &self.variable(slot), first, |taken| self.next(slot, &taken.change))?;
        }
        Ok(())
    }

    /// Gives a variable its first value, and the value that `next` gives for each move that may change it.
    fn assign(&self, page: &mut Page, name: &str, first: &str, next: impl Fn(&Move) -> Option<String>) -> fmt::Result {
        let mut by_value = BTreeMap::<_, Vec<_>>::new();
        for (move_name, taken) in self.moves() {
            next(taken).into_iter().for_each(|value| by_value.entry(value).or_default().push(move_name));
        }
        let mut rows = Vec::from_iter(by_value);
        rows.sort_by_key(|(_, moves)| moves[0]);
        writeln!(page, "  init({name}) := {first};\n  next({name}) := case")?;
        for (value, moves) in rows {
            writeln!(page, "    {} : {value};", joined(moves.iter().map(ToString::to_string), " | ", ""))?;
        }
        writeln!(page, "    TRUE : {name};\n  esac;")
    }

    /// What a slot holds after a change, unless that is plainly what it held.
    fn next(&self, slot: Slot, change: &Change) -> Option<String> {
        let source = match slot {
            Slot::Local(local) => match change.stored.get(&local) {
                Some(&stored) => return Some(self.value(stored)),
                None => slot,
            },
            Slot::Operand(depth) => match (change.pushed.iter().rev().nth(depth), change.popped) {
                (Some(&pushed), _) => return Some(self.value(pushed)),
                (None, None) => return Some(EMPTY.to_owned()),
                (None, Some(popped)) => Slot::Operand(depth - change.pushed.len() + popped),
            },
        };
        match change.replaced {
            Some((original, replacement)) => Some(self.replacing(source, original, replacement)),
            None => (source != slot).then(|| self.variable(source)),
        }
    }

    fn replacing(&self, source: Slot, original: Value, replacement: TypeId) -> String {
        match self.variable(source) {
            held if held == EMPTY => held,
            held => {
                format!("case {held} = {} : {}; TRUE : {held}; esac", self.value(original), self.types[replacement])
            }
        }
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Type(of) => self.types[of].clone(),
            Value::Copy(slot) => self.variable(slot),
        }
    }

    fn variable(&self, slot: Slot) -> String {
        match slot {
            Slot::Local(local) => format!("local_{local}"),
            Slot::Operand(depth) if depth < self.model.stack_size => format!("operand_{depth}"),
            Slot::Operand(_) => EMPTY.to_owned(),
        }
    }
}

/// An instruction's offset, and the number of one of its moves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MoveName(u32, usize);

impl fmt::Display for MoveName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "move_{}_{}", self.0, self.1)
    }
}

fn boolean(value: bool) -> &'static str {
    if value { "TRUE" } else { "FALSE" }
}

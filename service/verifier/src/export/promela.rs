//! Prints a model for SPIN: one process, which takes one indivisible step for each move.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::model::{Change, Condition, FLAGS, Model, Move, Place, Slot, Step, TypeId, Value};
use super::page::{Page, Plain, joined};

const USAGE: &str = "Check it with: spin -a FILE && cc -o pan pan.c && ./pan";
/// The `dup` family copies no operand from further down.
const COPIED_OPERANDS: usize = 4;
/// The steps of a path that fit in pan's default depth of 10,000, if a property takes a step beside each.
const SHALLOW_STEPS: usize = 4_000;
/// The depth that a search gets otherwise.
const SEARCH_DEPTH: usize = 2_000_000;
/// pan's default room for a state, and the most that it can be given without a flag.
const STATE_BYTES: [usize; 2] = [1_024, 32_000];
/// What a state takes besides the slots.
const STATE_OVERHEAD: usize = 64;

const HELPERS: &str = "
#define operand(depth) stack_types[stack_height - 1 - depth]
#define push(type) stack_types[stack_height] = type; stack_height++
#define pop stack_height--; stack_types[stack_height] = t_top

inline clear_stack() {
  do
  :: stack_height > 0 -> pop
  :: else -> break
  od
}

#define replace_at(types) types[cursor] = (types[cursor] == replaced -> replacing : types[cursor]); cursor++

inline replace(original, replacement) {
  replaced = original; replacing = replacement; cursor = 0;
  do
  :: cursor < LOCALS -> replace_at(local_types)
  :: else -> break
  od;
  cursor = 0;
  do
  :: cursor < stack_height -> replace_at(stack_types)
  :: else -> break
  od
}
";

pub(super) fn write(page: &mut Page, title: &str, model: &Model) -> fmt::Result {
    let printer = Printer { model, types: model.type_names() };
    writeln!(page, "/*")?;
    model.heading(title, USAGE).iter().try_for_each(|line| writeln!(page, " * {line}"))?;
    writeln!(page, " */")?;
    printer.settings(page)?;
    printer.declarations(page)?;
    page.write_str(HELPERS)?;
    printer.propositions(page)?;

    writeln!(page, "\nactive proctype method() {{")?;
    model.flaws.iter().try_for_each(|flaw| writeln!(page, "  assert(false); /* {} */", Plain(flaw)))?;
    writeln!(page, "  do")?;
    model.steps.iter().try_for_each(|step| printer.step(page, step))?;
    writeln!(page, "  :: returned || threw -> break\n  od\n}}")
}

struct Printer<'m> {
    model: &'m Model,
    types: Vec<String>,
}

impl Printer<'_> {
    /// The Promela type that holds a slot's type, and its size.
    fn slot_type(&self) -> (&'static str, usize) {
        match self.types.len() {
            ..=0x100 => ("byte", 1),
            0x101..=0x8000 => ("short", 2),
            _ => ("int", 4),
        }
    }

    /// At its default limits pan would cut a search short and still count no errors, or count a large state as one.
    fn settings(&self, page: &mut Page) -> fmt::Result {
        let Model { steps, locals, stack_size, .. } = self.model;
        let goes_back =
            |step: &Step| step.moves.iter().any(|it| matches!(it.to, Place::Offset(to) if to <= step.offset));
        let state_bytes = (locals.len() + stack_size) * self.slot_type().1 + STATE_OVERHEAD;
        let is_large = state_bytes > STATE_BYTES[0];
        if !is_large && steps.len() <= SHALLOW_STEPS && !steps.iter().any(goes_back) {
            return Ok(());
        }
        writeln!(page, "\n/* More room than pan has by default. spin -DNO_C leaves this out. */\n#ifndef NO_C")?;
        if is_large {
            writeln!(page, "c_decl {{\n\\#undef VECTORSZ\n\\#define VECTORSZ {}\n}}", state_bytes.min(STATE_BYTES[1]))?;
        }
        writeln!(page, "c_code {{\n  extern long maxdepth;")?;
        writeln!(page, "  __attribute__((constructor)) static void deepen(void) {{ maxdepth = {SEARCH_DEPTH}; }}")?;
        writeln!(page, "}}\n#endif")
    }

    fn declarations(&self, page: &mut Page) -> fmt::Result {
        let (model, (slot_type, _)) = (self.model, self.slot_type());
        writeln!(page, "\n/* The types that a slot can have. */")?;
        for (id, (name, text)) in self.types.iter().zip(&model.types).enumerate() {
            writeln!(page, "#define {name} {id} /* {} */", Plain(text))?;
        }
        writeln!(page, "\n/* The sets of types that guards ask for. */")?;
        for (number, set) in model.sets.iter().enumerate() {
            let runs = set.chunk_by(|one, next| one + 1 == *next).map(|run| self.run(run));
            writeln!(page, "#define in_set_{number}(type) ({})", joined(runs, " || ", "false"))?;
        }

        writeln!(page, "\n/* The state: an offset, the locals that are ever read, the stack and two flags. */")?;
        writeln!(page, "int pc = 0;\n#define LOCALS {}", model.locals.len().max(1))?;
        let at_entry = joined(model.locals.values().map(|&held| self.types[held].clone()), ", ", "t_top");
        writeln!(page, "{slot_type} local_types[LOCALS] = {{ {at_entry} }};")?;
        for (position, local) in model.locals.keys().enumerate() {
            writeln!(page, "#define local_{local} local_types[{position}]")?;
        }
        writeln!(page, "{slot_type} stack_types[{}];\nint stack_height = 0;", model.stack_size)?;
        FLAGS.iter().zip(model.flags).try_for_each(|(flag, value)| writeln!(page, "bool {flag} = {value};"))?;
        writeln!(page, "hidden int copied[{COPIED_OPERANDS}], replaced, replacing, cursor;")
    }

    /// The test for some types whose numbers follow each other.
    fn run(&self, run: &[TypeId]) -> String {
        match run {
            [first, _, .., last] => format!("(type >= {} && type <= {})", self.types[*first], self.types[*last]),
            _ => joined(run.iter().map(|&id| format!("type == {}", self.types[id])), " || ", "false"),
        }
    }

    fn propositions(&self, page: &mut Page) -> fmt::Result {
        writeln!(page, "\n/* Propositions. at_N and calls_M hold just before the instruction runs. */")?;
        writeln!(page, "#define returned (pc == {})", Place::Returned.number())?;
        writeln!(page, "#define threw (pc == {})", Place::Threw.number())?;
        for (name, offsets) in self.model.calls() {
            writeln!(
                page,
                "#define {name} ({})",
                joined(offsets.iter().map(|at| format!("at_{at}")), " || ", "false")
            )?;
        }
        self.model.steps.iter().try_for_each(|step| writeln!(page, "#define at_{0} (pc == {0})", step.offset))
    }

    fn step(&self, page: &mut Page, step: &Step) -> fmt::Result {
        let (at, guards) = (step.offset, Vec::from_iter(step.cases.iter().map(|case| self.guard(case))));
        writeln!(page, "  /* {at}: {} */", Plain(&step.text))?;
        // With one case, the moves themselves assert it.
        let has_own_check = guards.len() != 1 || step.moves.iter().all(|taken| taken.case.is_none());
        if has_own_check {
            let applies = joined(guards.iter().map(|guard| format!("({guard})")), " || ", "false");
            writeln!(page, "  :: d_step {{ at_{at} && !({applies}) -> assert(false) }}")?;
        }
        for Move { case, change, to } in &step.moves {
            let start = match case.map(|case| &guards[case]) {
                Some(guard) if has_own_check => format!(" && {guard} ->"),
                Some(guard) if guard != "true" => format!(" -> assert({guard});"),
                _ => " ->".to_owned(),
            };
            writeln!(page, "  :: d_step {{ at_{at}{start} {}pc = {} }}", self.statements(change), to.number())?;
        }
        Ok(())
    }

    fn guard(&self, conditions: &[Condition]) -> String {
        let text = |condition: &Condition| match *condition {
            Condition::AtLeast(height) => format!("stack_height >= {height}"),
            Condition::AtMost(height) => format!("stack_height <= {height}"),
            Condition::Is(slot, of) => format!("{} == {}", variable(slot), self.types[of]),
            Condition::In(slot, set) => format!("in_set_{set}({})", variable(slot)),
            Condition::Clear(flag) => format!("!{}", FLAGS[flag]),
        };
        joined(conditions.iter().map(text), " && ", "true")
    }

    /// Each ends in a semicolon. The operands that are copied are put aside first.
    fn statements(&self, change: &Change) -> String {
        let value = |value: Value| match value {
            Value::Type(of) => self.types[of].clone(),
            Value::Copy(Slot::Operand(depth)) => format!("copied[{depth}]"),
            Value::Copy(local) => variable(local),
        };
        let results = change.pushed.iter().chain(change.stored.values());
        let copied: BTreeSet<_> = results
            .filter_map(|it| if let Value::Copy(Slot::Operand(depth)) = it { Some(depth) } else { None })
            .collect();

        let mut statements = Vec::from_iter(copied.iter().map(|depth| format!("copied[{depth}] = operand({depth})")));
        if let Some((original, replacement)) = change.replaced {
            let original = if let Value::Copy(slot) = original { variable(slot) } else { value(original) };
            statements.push(format!("replace({original}, {})", self.types[replacement]));
        }
        match change.popped {
            Some(count) => statements.extend(vec!["pop".to_owned(); count]),
            None => statements.push("clear_stack()".to_owned()),
        }
        statements.extend(change.pushed.iter().map(|&pushed| format!("push({})", value(pushed))));
        statements.extend(change.stored.iter().map(|(local, &stored)| format!("local_{local} = {}", value(stored))));
        statements.extend(FLAGS.iter().zip(change.flags).filter_map(|(flag, new)| Some(format!("{flag} = {}", new?))));
        statements.into_iter().map(|statement| statement + "; ").collect()
    }
}

fn variable(slot: Slot) -> String {
    match slot {
        Slot::Local(local) => format!("local_{local}"),
        Slot::Operand(depth) => format!("operand({depth})"),
    }
}

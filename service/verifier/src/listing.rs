//! Writes down the method types that the engines work out.

use std::sync::atomic::{AtomicU64, Ordering};

use classgate_classfile::{Code, Instruction, Member};
use classgate_typing::{Fault, State, TypingRule};
use foldhash::HashMap;

use crate::describe::method_text;
use crate::engine::{MemoryLimit, Records, Visitor};
use crate::judge::Sequel;
use crate::limits::{EXPORTED_MOVE_BYTES, LISTED_EDGES_PER_BYTE};
use crate::loading::Entry;
use crate::methods::{Methods, Typing, is_selected};
use crate::room::Room;
use crate::snapshot::{Snapshot, Speller};
use crate::{Block, ClassOutcome, Control, Error, Finding, Job, MethodType, TypedInstruction, Verdict, flow};

/// The type of each method that the options ask for, or of every method.
///
/// A class that is too broken to have its methods typed gives one entry with no method and its findings.
pub fn method_types(job: &Job<'_>, control: &Control<'_>) -> Result<Vec<MethodType>, Error> {
    list(job, control, true)
}

/// The same without instructions and blocks: only each method's name, verdict and findings.
pub fn method_outlines(job: &Job<'_>, control: &Control<'_>) -> Result<Vec<MethodType>, Error> {
    list(job, control, false)
}

fn list(job: &Job<'_>, control: &Control<'_>, shows_code: bool) -> Result<Vec<MethodType>, Error> {
    let lister = Lister {
        job,
        shows_code,
        slots: SlotCount { used: AtomicU64::new(0), limit: job.options.limits.listed_slots },
    };
    let (_, listed) = crate::run::run(job, control, &lister)?;
    if lister.slots.is_spent() {
        return Err(Error::TooManyTypes(lister.slots.limit));
    }
    Ok(listed.into_iter().flatten().collect())
}

/// The slots that a listing holds, against [`Limits::listed_slots`](crate::Limits::listed_slots).
pub(crate) struct SlotCount {
    pub used: AtomicU64,
    pub limit: u64,
}

impl SlotCount {
    fn spend(&self, slots: usize) {
        self.used.fetch_add(slots as u64, Ordering::Relaxed);
    }

    /// Pays for what is not in its frames' slots: itself, its text, and long names, which every report spells out.
    pub fn admit(&self, typed: TypedInstruction) -> Option<TypedInstruction> {
        let types = typed.frame.iter().chain(&typed.states).flat_map(|frame| frame.stack.iter().chain(&frame.locals));
        let names: usize = types.map(|name| name.len() / NAME_BYTES).sum();
        self.spend(INSTRUCTION_SLOTS + typed.text.len() / SLOT_BYTES + names);
        Some(typed).filter(|_| !self.is_spent())
    }

    pub fn is_spent(&self) -> bool {
        self.used.load(Ordering::Relaxed) > self.limit
    }
}

struct Lister<'l> {
    job: &'l Job<'l>,
    shows_code: bool,
    slots: SlotCount,
}

impl Sequel for Lister<'_> {
    type Output = Vec<MethodType>;
    const CHECKS_USES: bool = true;

    fn follow(&self, entry: Entry, outcome: &ClassOutcome, methods: Option<&mut Methods<'_, '_>>) -> Vec<MethodType> {
        let method_type = |method, is_inferred, findings: Vec<Finding>, (instructions, blocks)| MethodType {
            input: self.job.inputs[entry.input as usize].label().to_owned(),
            entry: outcome.entry.clone(),
            class: outcome.class.clone(),
            method,
            is_inferred,
            verdict: Verdict::of(&findings),
            findings,
            instructions,
            blocks,
        };
        let Some(methods) = methods else {
            let is_broken = outcome.verdict != Verdict::Verified;
            return Vec::from_iter(
                is_broken.then(|| method_type(String::new(), false, outcome.findings.clone(), Listed::default())),
            );
        };
        let mut by_method: HashMap<Option<&str>, Vec<Finding>> = HashMap::default();
        for finding in &outcome.findings {
            by_method.entry(finding.method.as_deref()).or_default().push(finding.clone());
        }
        let (class, mut listed) = (methods.class.file, Vec::new());
        for method in class.methods().filter(|method| is_selected(self.job.options, class, method)) {
            let name = method_text(class, &method);
            let mut findings = by_method.get(&None).cloned().unwrap_or_default();
            self.slots.spend(FINDING_SLOTS * findings.len() + name.len() / SLOT_BYTES);
            if self.slots.is_spent() {
                break;
            }
            findings.extend(by_method.get(&Some(&name)).into_iter().flatten().cloned());
            let code = methods.code_of(&method);
            let code = code.map(|code| self.list(methods, &method, &code, &mut findings)).unwrap_or_default();
            listed.push(method_type(name, methods.typing != Typing::StackMapTable, findings, code));
        }
        listed
    }
}

/// What a finding counts as, against the limit on listed slots: those on a class are repeated for each method.
const FINDING_SLOTS: usize = 20;

/// What an instruction counts as, beside its text and its frames.
const INSTRUCTION_SLOTS: usize = 6;

/// The bytes of text that count as one slot.
const SLOT_BYTES: usize = 16;

/// The same for a type's name, which is shared until it is printed.
const NAME_BYTES: usize = 64;

type Listed = (Vec<TypedInstruction>, Vec<Block>);

impl Lister<'_> {
    /// Types a method once more to see its frames. A class reports each missing class once; here each method does.
    fn list<'c>(
        &self,
        methods: &mut Methods<'c, '_>,
        method: &Member<'c>,
        code: &Code<'c>,
        findings: &mut Vec<Finding>,
    ) -> Listed {
        let mut trace = Trace { frames: Vec::new(), slots: &self.slots };
        let refusal = if self.shows_code {
            methods.type_method(method, code, &mut trace).err()
        } else {
            methods.type_method(method, code, &mut ()).err()
        };
        let doubts = methods.scope.doubts().iter().map(|doubt| methods.describer().doubt(doubt, method, code));
        let refusal = refusal.map(|refusal| methods.describe(refusal, method, code));
        for finding in Room::fit(doubts, &methods.options.limits).into_iter().chain(refusal) {
            if !findings.iter().any(|known| (known.rule, &known.subject) == (finding.rule, &finding.subject)) {
                findings.push(finding);
            }
        }
        if !self.shows_code {
            return Listed::default();
        }

        let instructions: Vec<_> = code.instructions().map_while(Result::ok).collect();
        let blocks = self.blocks(methods, code, &instructions);
        let (mut speller, mut frames) =
            (Speller::new(methods.class.file, code, methods.scope.names()), trace.frames.into_iter());
        let typed = |instruction: &Instruction<'_>| {
            let (frame, states) = frames.next().unwrap_or_default();
            let states = states.into_iter().map(|state| speller.frame(state)).collect();
            TypedInstruction { states, ..speller.instruction_at(instruction.offset, frame) }
        };
        (instructions.iter().map(typed).map_while(|typed| self.slots.admit(typed)).collect(), blocks)
    }

    fn blocks(&self, methods: &mut Methods<'_, '_>, code: &Code<'_>, instructions: &[Instruction<'_>]) -> Vec<Block> {
        let limits = methods.options.limits;
        let room = (code.bytes.len() * LISTED_EDGES_PER_BYTE * EXPORTED_MOVE_BYTES) as u64;
        methods.scope.begin_method(limits.method_steps);
        let memory = MemoryLimit(room.min(limits.method_memory));
        let blocks =
            flow::blocks(methods.class.file, code, instructions, &mut methods.scope, memory).unwrap_or_default();
        let edges = blocks.iter().flat_map(|block| &block.edges);
        let size: usize = edges.map(|edge| 1 + edge.label.len() / SLOT_BYTES).sum();
        self.slots.spend(size);
        blocks
    }
}

/// The frames of one method from its first instruction on, each with the model checker's states there.
struct Trace<'t> {
    frames: Vec<(Option<Snapshot>, Vec<Snapshot>)>,
    slots: &'t SlotCount,
}

impl Trace<'_> {
    fn snapshot(&self, state: State<'_>, records: &Records) -> Result<Snapshot, Fault> {
        let size = state.locals.len() + state.stack.len() + 8 * records.size();
        self.slots.spend(size);
        if self.slots.is_spent() { Err(Fault::new(TypingRule::Memory)) } else { Ok(Snapshot::of(state, records)) }
    }
}

impl Visitor for Trace<'_> {
    fn visit(&mut self, _: &Instruction<'_>, state: Option<State<'_>>, records: &Records) -> Result<(), Fault> {
        let frame = state.map(|state| self.snapshot(state, records)).transpose()?;
        self.frames.push((frame, Vec::new()));
        Ok(())
    }

    fn visit_alternative(&mut self, state: State<'_>) -> Result<(), Fault> {
        let state = self.snapshot(state, &Records::default())?;
        self.frames.last_mut().expect("its join came first").1.push(state);
        Ok(())
    }
}

//! A bundle's entries in words.

use std::sync::atomic::{AtomicU64, Ordering};

use classgate_device::{Bundle, Watcher};
use classgate_typing::State;
use foldhash::HashMap;

use super::check::{Checker, Onlooker, Watched};
use crate::describe::method_text;
use crate::engine::Records;
use crate::listing::SlotCount;
use crate::loading::Entry;
use crate::methods::is_selected;
use crate::snapshot::{Snapshot, Speller};
use crate::{ClassOutcome, Control, Error, Job, MethodType, Verdict};

/// The methods that have entries in `bundle`, of those that the options ask for. Each lists only the instructions that
/// have an entry, with the whole frame that the checker makes of it.
///
/// A class that does not pass the check gives one item with no method and its findings.
pub fn certificate_entries(job: &Job<'_>, bundle: &[u8], control: &Control<'_>) -> Result<Vec<MethodType>, Error> {
    let bundle = Bundle::parse(bundle).map_err(Error::Bundle)?;
    let slots = SlotCount { used: AtomicU64::new(0), limit: job.options.limits.listed_slots };
    let (_, listed) =
        crate::run::run(job, control, &Checker { job: *job, bundle, onlooker: Lister { job, slots: &slots } })?;
    if slots.is_spent() { Err(Error::TooManyTypes(slots.limit)) } else { Ok(listed.into_iter().flatten().collect()) }
}

struct Lister<'l> {
    job: &'l Job<'l>,
    slots: &'l SlotCount,
}

struct Seen<'s> {
    slots: &'s SlotCount,
    /// The frames, by the position of their method.
    frames: HashMap<u16, Vec<(u32, Snapshot)>>,
}

impl Watcher for Seen<'_> {
    fn entry(&mut self, method: u16, offset: u32, state: State<'_>) {
        self.slots.used.fetch_add((1 + state.locals.len() + state.stack.len()) as u64, Ordering::Relaxed);
        if !self.slots.is_spent() {
            self.frames.entry(method).or_default().push((offset, Snapshot::of(state, &Records::default())));
        }
    }
}

impl<'l> Onlooker for Lister<'l> {
    type Watcher = Seen<'l>;
    type Output = Vec<MethodType>;

    fn watcher(&self) -> Seen<'l> {
        Seen { slots: self.slots, frames: HashMap::default() }
    }

    fn conclude(
        &self,
        entry: Entry,
        outcome: &ClassOutcome,
        watched: Option<Watched<'_, Seen<'l>>>,
    ) -> Vec<MethodType> {
        let method_type = |method, instructions| MethodType {
            input: self.job.inputs[entry.input as usize].label().to_owned(),
            entry: outcome.entry.clone(),
            class: outcome.class.clone(),
            method,
            is_inferred: true,
            verdict: outcome.verdict,
            findings: outcome.findings.clone(),
            instructions,
            blocks: Vec::new(),
        };
        let Some(Watched { mut watcher, class, mut names }) = watched.filter(|_| outcome.verdict == Verdict::Verified)
        else {
            return vec![method_type(String::new(), Vec::new())];
        };
        let mut listed = Vec::new();
        for (position, method) in (0..=u16::MAX).zip(class.methods()) {
            let frames = watcher.frames.remove(&position).filter(|_| is_selected(self.job.options, class, &method));
            let (Some(mut frames), Ok(Some(code))) = (frames, class.code(&method)) else { continue };
            frames.iter_mut().flat_map(|(_, frame)| frame.types_mut()).for_each(|of| *of = names.rename(*of));
            let mut speller = Speller::new(class, &code, names.own);
            let typed = frames.into_iter().map(|(offset, frame)| speller.instruction_at(offset, Some(frame)));
            listed.push(method_type(
                method_text(class, &method),
                typed.map_while(|typed| self.slots.admit(typed)).collect(),
            ));
        }
        listed
    }
}

//! A failing path in words: which of its steps are shown, and what is said of each. Every format lays this out.

use classgate_verifier::{FailingPath, Finding, Origin, PathStep, TypedInstruction};

use crate::brief::Brief;
use crate::explanation::{failure, made_value, origin};
use crate::limits::{PATH_CATCHES, PATH_HEAD, PATH_TAIL, SHORTEST_FOLD};
use crate::message::details;
use crate::words::Counted;

/// The length of a conditional branch.
const BRANCH_BYTES: u32 = 3;

/// How much of a path is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The steps that explain the failure.
    Essential,
    /// Every step, with nothing cut off.
    Whole,
    /// This many steps of its end.
    Last(usize),
}

pub(crate) struct Listing<'p> {
    /// `the shortest path to the failure, 2 steps from the method's entry`
    pub caption: String,
    /// How many steps come before the first one shown.
    pub omitted: usize,
    pub steps: Vec<Step<'p>>,
    /// What the labels leave unsaid.
    pub notes: Vec<String>,
}

pub(crate) struct Step<'p> {
    pub instruction: &'p TypedInstruction,
    /// The source line, the instruction, the stack and the locals that changed.
    pub row: [String; 4],
    /// What it does with the value at fault.
    pub labels: Vec<String>,
    /// What goes wrong, on the last step.
    pub failure: Option<String>,
    /// How control leaves it, unless it just goes on.
    pub transfer: Option<String>,
    /// The steps that are left out after it.
    pub folded: Option<String>,
}

impl<'p> Listing<'p> {
    /// The listing of a finding's path, if it has one.
    pub fn of(finding: &'p Finding, extent: Extent) -> Option<Self> {
        let path = finding.failing_path()?;
        let (all, maker, store) = (&path.steps, making_step(path), storing_step(path));
        let shown = match extent {
            Extent::Essential => worth_showing(all, maker.into_iter().chain(store.map(|(index, _)| index))),
            Extent::Whole => (0..all.len()).collect(),
            Extent::Last(count) => (all.len().saturating_sub(count)..all.len()).collect(),
        };
        let mut brief = Brief::new(shown.iter().map(|&index| &all[index].instruction), extent == Extent::Whole);
        let step = |(position, &index): (usize, &usize)| {
            let verb = if matches!(path.origin, Some(Origin::Handler(_))) { "handler catches" } else { "pushes" };
            let deed = if path.found.as_deref() == Some("top") { "overwrites half of" } else { "stores it in" };
            let makes = (maker == Some(index)).then(|| format!("this {verb} {}", made_value(path)));
            let stores = store.filter(|&(at, _)| at == index).map(|(_, local)| format!("this {deed} local {local}"));
            let next = shown.get(position + 1).copied();
            Step {
                instruction: &all[index].instruction,
                row: brief.row(&all[index].instruction),
                labels: makes.into_iter().chain(stores).collect(),
                failure: next.is_none().then(|| failure(path)),
                transfer: next.and_then(|_| transfer(&all[index], &all[index + 1])),
                folded: next.filter(|&next| next > index + 1).map(|next| folded(&all[index + 1..=next])),
            }
        };
        let steps = shown.iter().enumerate().map(step).collect();

        let unlabelled_origin = origin(path).filter(|_| maker.is_none_or(|index| index < shown[0]));
        // A merge, or a frame, can hide the type that is there on this path.
        let merged = details(finding)
            .filter(|own| path.confirms(finding) && details(&path.breach()).as_ref() != Some(own))
            .map(|own| format!("taking all paths together, the verifier reports {own}"));
        let length = Counted(all.len() + path.omitted as usize, "step");
        let which = if path.is_shortest { "the shortest path" } else { "a path" };
        Some(Self {
            caption: format!("{which} to the failure, {length} from the method's entry"),
            omitted: path.omitted as usize + shown[0],
            steps,
            notes: unlabelled_origin.into_iter().chain(merged).collect(),
        })
    }
}

/// The step that made the offending value, unless it is not among those kept.
fn making_step(path: &FailingPath) -> Option<usize> {
    match path.origin.as_ref()? {
        Origin::Instruction(maker) => {
            // A step that throws makes nothing.
            path.steps.windows(2).rposition(|pair| pair[0].instruction.offset == maker.offset && !pair[1].is_caught)
        }
        Origin::Handler(offset) => {
            path.steps.iter().rposition(|step| step.is_caught && step.instruction.offset == *offset)
        }
        Origin::Unwritten | Origin::Argument(_) => None,
    }
}

/// The step that put the offending value in the local at fault, and that local.
fn storing_step(path: &FailingPath) -> Option<(usize, usize)> {
    let local: usize = path.subject.as_deref()?.strip_prefix("local ")?.parse().ok()?;
    let changes_it = |pair: &[PathStep]| {
        let [before, after] =
            [0, 1].map(|side| pair[side].instruction.frame.as_ref().map(|frame| frame.locals.get(local)));
        mnemonic(&pair[0]).contains("store") && before.zip(after).is_some_and(|(before, after)| before != after)
    };
    let index = path.steps.windows(2).rposition(changes_it)?;
    // An earlier store of the same type is not this value's.
    (Some(index) > making_step(path)).then_some((index, local))
}

/// The indexes of the first and last steps, and of those around the labelled ones and the last few exceptions.
fn worth_showing(steps: &[PathStep], labelled: impl Iterator<Item = usize>) -> Vec<usize> {
    let catches = (0..steps.len()).rev().filter(|&index| steps[index].is_caught).take(PATH_CATCHES);
    let around = labelled.chain(catches).flat_map(|index| index.saturating_sub(1)..=index + 1);
    let mut wanted: Vec<_> =
        (0..PATH_HEAD).chain(around).chain(steps.len().saturating_sub(PATH_TAIL)..steps.len()).collect();
    wanted.sort_unstable();
    wanted.dedup();
    wanted.retain(|&index| index < steps.len());

    let mut shown: Vec<usize> = Vec::new();
    for index in wanted {
        let gap = shown.last().map_or(0, |last| last + 1)..index;
        shown.extend(gap.clone().filter(|_| gap.len() < SHORTEST_FOLD).chain([index]));
    }
    shown
}

/// Counts all but the last of `steps`, and what happens on leaving them.
fn folded(steps: &[PathStep]) -> String {
    let transfers = steps.windows(2).filter(|pair| transfer(&pair[0], &pair[1]).is_some()).count();
    let catches = steps[1..].iter().filter(|step| step.is_caught).count();
    let events = [Counted(transfers - catches, "jump"), Counted(catches, "caught exception")];
    let events = events.iter().filter(|counted| counted.0 > 0).map(|counted| format!(", {counted}"));
    Counted(steps.len() - 1, "step").to_string() + &events.collect::<String>()
}

/// How control gets from one step to the next, unless it just goes on.
fn transfer(from: &PathStep, to: &PathStep) -> Option<String> {
    let target = to.instruction.offset;
    let mnemonic = mnemonic(from);
    let words = match mnemonic {
        _ if to.is_caught => "an exception here is caught at",
        "jsr" | "jsr_w" => "calls the subroutine at",
        "ret" => "returns to",
        "goto" | "goto_w" | "tableswitch" | "lookupswitch" => "jumps to",
        _ if mnemonic.starts_with("if") && target != from.instruction.offset + BRANCH_BYTES => "jumps to",
        _ => return None,
    };
    Some(format!("{words} {target}"))
}

fn mnemonic(step: &PathStep) -> &str {
    step.instruction.text.trim_start_matches("wide ").split(' ').next().unwrap_or_default()
}

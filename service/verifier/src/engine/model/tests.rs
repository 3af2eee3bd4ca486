//! The model checker against a search that has no reductions and no blocks, on random programs.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering};

use classgate_classfile::{Instruction, Opcode};
use classgate_typing::{Dialect, Fault, State, Type};
use proptest::prelude::*;

use super::sets::Owned;
use super::{PathVisitor, step_on_path};
use crate::Verdict;
use crate::engine::programs::{Features, check, with_rules};
use crate::engine::{Records, Rules, Visitor, entry_frame};

type Point = (u32, Owned);

fn entry(rules: &mut Rules<'_, '_, '_>) -> Point {
    (0, Owned::of(entry_frame(rules, &mut Vec::new()).unwrap().0.state()))
}

/// The states that follow one state: those in handlers, and the others unless the instruction does not apply.
fn successors(rules: &mut Rules<'_, '_, '_>, (offset, state): &Point) -> (Vec<Point>, Result<(), Fault>) {
    let instruction = Instruction::at(rules.code.bytes, *offset).unwrap();
    let handlers = rules.code.handlers().filter(|handler| handler.covers(*offset));
    let thrown = Owned { stack: vec![Type::THROWABLE], ..state.clone() };
    let mut next: Vec<_> = handlers.map(|handler| (handler.target.into(), thrown.clone())).collect();
    let mut storage = Vec::new();
    let (mut frame, _) = entry_frame(rules, &mut storage).unwrap();
    frame.load(state.state()).unwrap();
    let applied = step_on_path(rules, &instruction, &mut frame).map(|_| {
        let resumed =
            (instruction.opcode == Opcode::Ret).then(|| rules.return_address(&instruction, &frame).unwrap().into());
        let following = instruction.opcode.falls_through().then(|| instruction.next_offset());
        next.extend(
            instruction.targets().chain(resumed).chain(following).map(|target| (target, Owned::of(frame.state()))),
        );
    });
    (next, applied.map_err(|fault| fault.at(*offset)))
}

/// The length of the shortest path to each instruction that can fail; `None` if there are too many states.
fn failures(rules: &mut Rules<'_, '_, '_>) -> Option<BTreeMap<u16, usize>> {
    let (mut queue, mut seen, mut failures) = (VecDeque::from([(entry(rules), 1)]), HashSet::new(), BTreeMap::new());
    while let Some((point, length)) = queue.pop_front() {
        let (next, applied) = successors(rules, &point);
        if applied.is_err() {
            failures.entry(point.0 as u16).or_insert(length);
        }
        queue.extend(next.into_iter().filter(|next| seen.insert(next.clone())).map(|next| (next, length + 1)));
        if seen.len() > 3_000 {
            return None;
        }
    }
    Some(failures)
}

impl PathVisitor for Vec<Point> {
    fn step(&mut self, instruction: &Instruction<'_>, state: State<'_>, _: bool, _: usize) {
        self.push((instruction.offset, Owned::of(state)));
    }
}

#[test]
fn the_verdict_is_that_of_a_plain_search_and_every_path_replays_to_its_error() {
    let [safe, unsafe_, beyond_inference] = [0; 3].map(AtomicUsize::new);
    check(Features { subroutines: true, hazards: true, depth: 3 }, 300, &|inferred, methods| {
        with_rules(methods, Dialect::Model, |engines, rules| {
            let checked = engines.check_model(rules, &mut ());
            prop_assert!(checked.is_ok() || inferred.verdict != Verdict::Verified, "{:?}", checked);
            let Some(failures) = failures(rules) else { return Ok(()) };
            prop_assert_eq!(checked.is_ok(), failures.is_empty());
            let Err(fault) = checked else {
                beyond_inference.fetch_add((inferred.verdict == Verdict::Rejected).into(), Ordering::Relaxed);
                safe.fetch_add(1, Ordering::Relaxed);
                return Ok(());
            };
            unsafe_.fetch_add(1, Ordering::Relaxed);

            let mut path = Vec::new();
            let end = engines.find_failing_path(rules, fault.offset, u64::MAX, &mut path).unwrap().unwrap();
            prop_assert!(path[0] == entry(rules));
            for pair in path.windows(2) {
                prop_assert!(successors(rules, &pair[0]).0.contains(&pair[1]));
            }
            prop_assert_eq!(successors(rules, path.last().unwrap()).1, Err(end.fault));
            prop_assert_eq!(end.fault.offset, fault.offset);
            // A state that covers another may fail before that one would, so a shorter way there can go unseen.
            if failures.len() == 1 {
                prop_assert_eq!(path.len(), failures[&fault.offset.unwrap()]);
            }
            Ok(())
        })
    });
    let counts = [safe, unsafe_, beyond_inference].map(AtomicUsize::into_inner);
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

/// The join at each instruction that is reached, if it has one.
#[derive(Default)]
struct Joins {
    frames: BTreeMap<u32, Option<Owned>>,
    current: Option<(u32, Option<Owned>)>,
}

impl Visitor for Joins {
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>, _: &Records) -> Result<(), Fault> {
        self.current = Some((instruction.offset, state.map(Owned::of)));
        Ok(())
    }

    fn visit_alternative(&mut self, _: State<'_>) -> Result<(), Fault> {
        self.frames.extend(self.current.take());
        Ok(())
    }
}

#[test]
fn where_stack_heights_agree_the_join_of_the_states_is_a_well_typing() {
    let [typed, beyond_inference] = [0; 2].map(AtomicUsize::new);
    check(Features { subroutines: false, hazards: true, depth: 2 }, 400, &|inferred, methods| {
        with_rules(methods, Dialect::Model, |engines, rules| {
            let mut joins = Joins::default();
            let checked = engines.check_model(rules, &mut joins);
            let frames: Option<BTreeMap<_, _>> =
                joins.frames.into_iter().map(|(offset, frame)| Some((offset, frame?))).collect();
            let Some(frames) = frames.filter(|_| checked.is_ok()) else { return Ok(()) };

            let mut edges = vec![entry(rules)];
            for point in frames.clone() {
                let (next, applied) = successors(rules, &point);
                prop_assert_eq!(applied, Ok(()));
                edges.extend(next);
            }
            for (target, state) in edges {
                prop_assert_eq!(rules.check_flow(state.state(), frames[&target].state()), Ok(()), "at {}", target);
            }
            typed.fetch_add(1, Ordering::Relaxed);
            beyond_inference.fetch_add((inferred.verdict == Verdict::Rejected).into(), Ordering::Relaxed);
            Ok(())
        })
    });
    let counts = [typed, beyond_inference].map(AtomicUsize::into_inner);
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

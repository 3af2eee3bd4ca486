//! Qian's theorem, as a property: whatever the order of the worklist, inference ends in one least type.

use std::sync::atomic::{AtomicUsize, Ordering};

use classgate_classfile::Instruction;
use classgate_typing::{Dialect, Fault, Flags, State, Type};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

use super::Records;
use crate::Verdict;
use crate::engine::Visitor;
use crate::engine::kildall::{Passes, Worklist};
use crate::engine::programs::{Features, check, seeded, with_rules};
use crate::methods::Methods;

struct Shuffled {
    nodes: Vec<usize>,
    random: TestRng,
}

impl Worklist for Shuffled {
    fn reset(&mut self, _: usize) {
        self.nodes.clear();
    }

    fn insert(&mut self, node: usize) {
        if !self.nodes.contains(&node) {
            self.nodes.push(node);
        }
    }

    fn take(&mut self) -> Option<usize> {
        let position = (self.random.next_u32() as usize).checked_rem(self.nodes.len())?;
        Some(self.nodes.swap_remove(position))
    }
}

type Frame = (Vec<Type>, Vec<Type>, Flags, Vec<(u32, Vec<u16>)>);

#[derive(Debug, Default, PartialEq)]
struct Frames(Vec<Option<Frame>>);

impl Visitor for Frames {
    fn visit(&mut self, _: &Instruction<'_>, state: Option<State<'_>>, records: &Records) -> Result<(), Fault> {
        let records = || records.iter().map(|(entry, touched)| (entry, touched.collect())).collect();
        self.0.push(state.map(|state| (state.locals.to_vec(), state.stack.to_vec(), state.flags, records())));
        Ok(())
    }
}

fn infer(methods: &mut Methods<'_, '_>, worklist: &mut impl Worklist) -> Result<Vec<Option<Frame>>, Fault> {
    let mut frames = Frames::default();
    with_rules(methods, Dialect::Inference, |engines, rules| engines.infer_in_order(rules, &mut frames, worklist))?;
    Ok(frames.0)
}

#[test]
fn every_order_gives_the_same_least_type() {
    let nested = AtomicUsize::new(0);
    check(Features { subroutines: true, hazards: false, depth: 4 }, 300, &|outcome, methods| {
        prop_assert_eq!(outcome.verdict, Verdict::Verified, "{:?}", outcome);
        let frames = infer(methods, &mut Passes::default()).unwrap();
        let mut shuffled = Shuffled { nodes: Vec::new(), random: seeded() };
        for _ in 0..8 {
            let other = infer(methods, &mut shuffled);
            let difference =
                other.map(|other| frames.iter().zip(other).enumerate().find(|(_, (one, other))| *one != other));
            prop_assert_eq!(difference, Ok(None));
        }
        nested.fetch_add(frames.iter().flatten().any(|frame| frame.3.len() >= 3).into(), Ordering::Relaxed);
        Ok(())
    });
    assert!(nested.into_inner() > 50, "too few programs nest subroutines three deep");
}

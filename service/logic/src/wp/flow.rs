//! The order of a method's instructions, and its loops.

use std::collections::BTreeMap;

use foldhash::HashSet;

use crate::program::{Action, Code};
use crate::spec::{Context, Result};
use crate::term::Arithmetic;
use crate::{Finding, Rule};

pub struct Flow {
    /// The reachable instructions. Every edge leads forward in it, but those back to a loop's head.
    pub order: Vec<usize>,
    /// For each loop's head, its instructions.
    pub loops: BTreeMap<usize, HashSet<usize>>,
}

impl Flow {
    pub fn of(context: &Context<'_>, code: &Code) -> Result<Self> {
        let count = code.instructions.len();
        context.spend(count * (1 + code.handlers.len()) + count * code.variables.len() / 16)?;
        let (mut predecessors, mut back_edges) = (vec![Vec::new(); count], Vec::new());
        let (mut is_seen, mut is_open, mut order) = (vec![false; count], vec![false; count], Vec::new());
        let mut open = vec![(0, successors(code, 0))];
        (is_seen[0], is_open[0]) = (true, true);
        while let Some((at, rest)) = open.last_mut() {
            let at = *at;
            let Some(next) = rest.pop() else {
                is_open[at] = false;
                order.push(at);
                open.pop();
                continue;
            };
            predecessors[next].push(at);
            if is_open[next] {
                back_edges.push((at, next));
            } else if !is_seen[next] {
                (is_seen[next], is_open[next]) = (true, true);
                open.push((next, successors(code, next)));
            }
        }
        order.reverse();

        let mut loops: BTreeMap<usize, HashSet<usize>> = BTreeMap::new();
        for (from, head) in back_edges {
            let (body, mut pending) = (loops.entry(head).or_insert_with(|| [head].into_iter().collect()), vec![from]);
            while let Some(at) = pending.pop() {
                if !body.insert(at) {
                    continue;
                } else if at == 0 {
                    let message = "this loop can be entered in more than one place, so it has no head for an invariant";
                    return Err(Finding::new(Rule::NotModelled, message).at(&code.instructions[head]).into());
                }
                context.spend(predecessors[at].len())?;
                pending.extend(&predecessors[at]);
            }
        }
        Ok(Self { order, loops })
    }

    pub fn is_back_edge(&self, from: Option<usize>, to: usize) -> bool {
        from.zip(self.loops.get(&to)).is_some_and(|(from, body)| body.contains(&from))
    }
}

fn successors(code: &Code, at: usize) -> Vec<usize> {
    let action = &code.instructions[at].action;
    let mut successors = match action {
        Action::Return | Action::Throw | Action::Subroutine => Vec::new(),
        Action::Goto(target) => vec![*target],
        Action::Branch { target, .. } => vec![at + 1, *target],
        Action::Switch { cases, default } => cases.iter().map(|case| case.1).chain([*default]).collect(),
        _ => vec![at + 1],
    };
    if may_throw(action) {
        successors.extend(code.handlers_of(at).map(|handler| handler.target));
    }
    successors.retain(|&next| next < code.instructions.len());
    successors
}

pub fn may_throw(action: &Action) -> bool {
    use Action::*;
    links(action)
        || matches!(
            action,
            ArrayLoad(_) | ArrayStore(_) | Length | Throw | Arithmetic(self::Arithmetic::Div | self::Arithmetic::Rem)
        )
}

/// Whether a JVM may fail here for want of a class, of access to it, of memory or of stack.
pub fn links(action: &Action) -> bool {
    use Action::*;
    match action {
        Literal(ty, _) => *ty != crate::program::Type::string(),
        Get { .. } | Put { .. } | Invoke(..) | Dynamic { .. } | New(_) | NewArray(..) => true,
        _ => matches!(action, CheckCast(_) | InstanceOf(_) | PushObject),
    }
}

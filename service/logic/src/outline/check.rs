//! The paper's rule for instructions: each assertion must imply the local weakest precondition of its instruction.
//!
//! The assertions may come from anyone. Each instruction is looked at alone, with nothing inferred.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::spec::{Context, Result};
use crate::term::{Term, Terms};
use crate::wp::{Assertion, Machine, Slot, State, same_store};
use crate::{Finding, Rule};

/// Adds every local implication to the machine's conditions. An instruction without an assertion has `false`.
pub fn implications(
    context: &Context<'_>,
    machine: &mut Machine<'_>,
    assertions: &BTreeMap<usize, Assertion>,
) -> Result<()> {
    let edges = machine.enter()?;
    arrive(context, machine, assertions, edges)?;
    for (&at, Assertion { state, .. }) in assertions {
        let edges = machine.step(at, state.clone())?;
        // What an instruction introduces stands for any value, so its assertion must claim nothing of it.
        let introduced = machine.introduced.take();
        if !introduced.is_empty() {
            let parts = context.terms.parts(state.slots().map(|(_, term)| term).chain([state.path, state.facts]));
            context.spend(parts.len())?;
            if introduced.iter().any(|variable| parts.binary_search(variable).is_ok()) {
                let finding =
                    Finding::new(Rule::Outline, "this assertion speaks of a value that only its instruction makes");
                return Err(finding.at(&machine.code.instructions[at]).into());
            }
        }
        arrive(context, machine, assertions, edges)?;
    }
    Ok(())
}

fn arrive(
    context: &Context<'_>,
    machine: &mut Machine<'_>,
    assertions: &BTreeMap<usize, Assertion>,
    edges: Vec<(usize, State)>,
) -> Result<()> {
    for (target, state) in edges {
        let goals = assertions.get(&target).and_then(|assertion| goals(context.terms, &state, assertion));
        let message = format!(
            "the assertion at offset {} does not follow from the one here",
            machine.code.instructions.get(target).map_or(0, |it| it.offset)
        );
        let goals = goals.unwrap_or_else(|| vec![Term::FALSE]);
        context.spend(goals.len() * state.locals.len())?;
        for goal in goals {
            machine.check(&mut state.clone(), goal, Finding::new(Rule::Outline, message.clone()), Vec::new());
        }
    }
    Ok(())
}

/// What must hold for a state to meet an assertion, less what plainly does. `None` if their shapes differ.
fn goals(terms: &Terms, state: &State, Assertion { state: claimed, rebound }: &Assertion) -> Option<Vec<Term>> {
    let value = |slot: Slot, like: Term| state.get(slot).filter(|&term| terms.sort(term) == terms.sort(like));
    let witnesses = rebound.iter().map(|&(variable, slot)| Some((variable, value(slot, variable)?)));
    let witnesses: HashMap<_, _> =
        witnesses.collect::<Option<_>>().filter(|_| state.stack.len() == claimed.stack.len())?;
    let instance =
        |term, done: &mut HashMap<_, _>| if rebound.is_empty() { term } else { terms.substitute(term, done) };
    let (mut goals, mut done) = (Vec::new(), witnesses.clone());
    for (slot, term) in claimed.slots() {
        let (expected, actual) = (instance(term, &mut done), value(slot, term)?);
        goals.push(if slot == Slot::Store { same_store(terms, expected, actual) } else { terms.eq(expected, actual) });
    }
    // The two stores are one, by the goal above. Under one name the solver sees that for functions of them too.
    let mut done = witnesses;
    if rebound.iter().any(|&(_, slot)| slot == Slot::Store) {
        done.entry(claimed.store).or_insert(state.store);
    }
    for (claim, known) in [(claimed.path, state.path), (claimed.facts, state.facts)] {
        let claim = instance(claim, &mut done);
        let (_, added) = terms.factor(&[claim, known]);
        let known: HashSet<_> = terms.conjuncts(added[1]).into_iter().collect();
        goals.extend(terms.conjuncts(added[0]).into_iter().filter(|conjunct| !known.contains(conjunct)));
    }
    goals.retain(|&goal| goal != Term::TRUE);
    Some(goals)
}

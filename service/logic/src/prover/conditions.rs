//! The conditions of a method without code to step: the types in any contract, and the body of a model method.

use crate::jml::Expr;
use crate::spec::{Context, Recursion, Result};
use crate::term::{Sort, Term};
use crate::wp::{Condition, Entry};
use crate::{Finding, Rule};

/// Reads every clause once, so that an error in one is found even if no path needs it.
pub fn check_types(context: &Context<'_>, entry: &Entry) -> Result<()> {
    let (terms, ty) = (context.terms, &entry.method.result);
    let result = (!ty.is_void()).then(|| terms.symbol(ty.sort(), "result"));
    for promise in &entry.contract.promises {
        let scope = context.scope(&promise.written, &entry.arguments, entry.store);
        let is = |_: &_| Term::TRUE;
        scope.regions(&promise.case)?;
        scope.permits(&promise.case, &is)?;
        scope.signalled(&promise.case, terms.symbol(Sort::Ref, "exception"), &is)?;
        scope.after(entry.store, result).all_hold(&promise.case.ensures)?;
        promise.written.source.specification.measure.iter().try_for_each(|clause| scope.measure(clause).map(drop))?;
    }
    Ok(())
}

pub fn model_body(entry: &Entry) -> Option<&Expr> {
    entry.contract.own.as_ref()?.source.model.as_ref()
}

/// That a model method's body has a value, that its recursion ends, and that it keeps its postconditions.
pub fn of_model(
    context: &Context<'_>,
    entry: &Entry,
    body: &Expr,
    recursion: Option<&Recursion<'_>>,
) -> Result<Vec<Condition>> {
    let (terms, ty, written) = (context.terms, &entry.method.result, &entry.contract.promises[0].written);
    let mut scope = context.scope(written, &entry.arguments, entry.store);
    let meaning = scope.converted(body, ty)?;
    let (mut conditions, mut hypothesis) = (Vec::new(), entry.facts);
    let mut check = |goal, finding| {
        conditions.extend((goal != Term::TRUE).then_some(Condition {
            hypothesis,
            goal,
            finding,
            watched: Vec::new(),
            abstractions: 0,
        }));
        hypothesis = terms.and(hypothesis, goal);
    };
    check(meaning.is_defined, Finding::new(Rule::Undefined, "the model method's body can fail").placed(&body.position));
    let after = scope.after(entry.store, Some(meaning.value));
    for (promise, &applies) in entry.contract.promises.iter().zip(&entry.applies) {
        for clause in &promise.case.ensures {
            let holds = after.all_hold(std::slice::from_ref(clause))?;
            check(terms.implies(applies, holds), Finding::of(Rule::Postcondition).quoting(&clause.quote));
        }
    }
    if recursion.is_some() {
        scope.recursion = recursion;
        check(scope.converted(body, ty)?.is_defined, Finding::of(Rule::Decreases).placed(&body.position));
    }
    Ok(conditions)
}

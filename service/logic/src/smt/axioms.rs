//! What holds in every state of a JVM, for the terms that a lowered formula has.

use std::collections::BTreeSet;

use crate::limits;
use crate::program::{Key, Type};
use crate::spec::Context;
use crate::term::{Op, Sort, Term, Terms};

/// The parts of lowered terms. A store there only names a function, and is not looked into.
pub fn parts(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> BTreeSet<Term> {
    let (mut seen, mut pending): (_, Vec<_>) = (BTreeSet::new(), roots.into_iter().collect());
    while let Some(term) = pending.pop() {
        if terms.sort(term) != Sort::Store && seen.insert(term) {
            pending.extend(&terms.node(term).args);
        }
    }
    seen
}

/// `None` if the terms have too many classes to relate.
pub fn axioms(context: &Context<'_>, roots: &[Term]) -> Option<Vec<Term>> {
    let terms = context.terms;
    let found: BTreeSet<_> =
        parts(terms, roots.iter().copied()).into_iter().filter_map(|part| general(terms, part)).collect();
    let mut facts: Vec<_> = found.iter().map(|&term| of_term(context, term)).collect();
    let is_count = |&part: &Term| {
        let node = terms.node(part);
        node.free.is_empty() && matches!(node.op, Op::Ite | Op::Arithmetic(_)) && terms.is_narrow(part)
    };
    facts.extend(parts(terms, roots.iter().copied()).into_iter().filter(is_count).map(|it| of_term(context, it)));
    let literals: Vec<_> =
        found.iter().copied().filter(|&term| matches!(terms.node(term).op, Op::Literal(_))).collect();
    for (number, &literal) in literals.iter().enumerate().take(limits::RELATED_CLASSES) {
        facts.extend(literals[..number].iter().map(|&other| terms.ne(literal, other)));
    }

    let everything = |facts: &[Term]| parts(terms, roots.iter().chain(facts).copied());
    let mut types = BTreeSet::new();
    for part in everything(&facts) {
        if let Op::Is(ty) | Op::Exact(ty) = &terms.node(part).op {
            types.extend(std::iter::successors(Some(ty.clone()), |ty| ty.element().filter(Type::is_reference)));
        }
    }
    if types.len() > limits::RELATED_CLASSES {
        return None;
    }
    let stores_objects = found.iter().any(|&term| terms.node(term).op == Op::Fits);
    facts.extend(found.iter().map(|&term| of_elements(context, term, &types, stores_objects)));

    let (mut objects, mut exact) = (BTreeSet::new(), BTreeSet::new());
    for node in everything(&facts).into_iter().map(|part| terms.node(part)) {
        match &node.op {
            Op::Is(_) | Op::Exact(_) => drop(objects.insert(general_argument(terms, node.args[0], 0))),
            Op::Clock => facts.push(of_term(context, terms.clock(node.args[0]))),
            _ => {}
        }
        if let Op::Exact(ty) = &node.op {
            exact.insert(ty.clone());
        }
    }
    let any = terms.apply(Op::Bound(Sort::Ref, "any/object".into()), &[]);
    let hierarchy = of_types(context, any, &types, &exact);
    facts.extend(
        objects.into_iter().map(|object| terms.substitute(hierarchy, &mut [(any, object)].into_iter().collect())),
    );
    let closed = facts.into_iter().map(|fact| terms.forall(&terms.node(fact).free, Term::TRUE, fact));
    Some(closed.filter(|&fact| fact != Term::TRUE).collect())
}

/// An uninterpreted term, with a plain variable for each argument that has a bound one, which a solver can match.
fn general(terms: &Terms, term: Term) -> Option<Term> {
    let node = terms.node(term);
    let args = node.args.iter().enumerate().map(|(number, &arg)| general_argument(terms, arg, number));
    matches!(node.op, Op::Symbol(..) | Op::Literal(_) | Op::Length | Op::Fits | Op::Read(_) | Op::Apply(..))
        .then(|| terms.apply(node.op.clone(), &args.collect::<Vec<_>>()))
}

fn general_argument(terms: &Terms, argument: Term, number: usize) -> Term {
    if terms.is_ground(argument) {
        argument
    } else {
        terms.apply(Op::Bound(terms.sort(argument), format!("any/{number}").into()), &[])
    }
}

fn of_term(context: &Context<'_>, term: Term) -> Term {
    let (terms, node) = (context.terms, context.terms.node(term));
    let is_bounded = if node.sort.range().is_some() { terms.apply(Op::Bounded, &[term]) } else { Term::TRUE };
    let is_typed = match &node.op {
        Op::Clock => terms.lt(Term::NULL, term),
        Op::Literal(text) if text.starts_with("string ") => {
            terms.and(terms.non_null(term), terms.is(&Type::string(), term))
        }
        Op::Literal(_) => terms.non_null(term),
        Op::Read(key) => context.is_typed(&key.value_type(), term, node.args[0]),
        _ => Term::TRUE,
    };
    terms.and(is_bounded, is_typed)
}

/// An array holds only what its class admits.
fn of_elements(context: &Context<'_>, term: Term, types: &BTreeSet<Type>, stores_objects: bool) -> Term {
    let (terms, node, boolean) = (context.terms, context.terms.node(term), Type::primitive(b'Z'));
    let arrays = || types.iter().filter_map(|ty| Some((ty, ty.element().filter(Type::is_reference)?)));
    match (&node.op, &node.args[..]) {
        (Op::Read(key), &[_, array, _]) if *key == Key::elements(&boolean) && types.contains(&boolean.array()) => {
            terms.implies(terms.is(&boolean.array(), array), terms.in_range(&boolean, term))
        }
        (Op::Read(key), &[_, array, _]) if *key == Key::elements(&Type::object()) => {
            let typed = arrays().map(|(ty, element)| terms.implies(terms.is(ty, array), terms.is(&element, term)));
            let fits = stores_objects.then(|| terms.apply(Op::Fits, &[array, term]));
            terms.implies(terms.non_null(term), terms.all(typed.chain(fits)))
        }
        (Op::Fits, &[array, value]) => terms.all(arrays().map(|(ty, element)| {
            let (is_exact, is_element) = (terms.apply(Op::Exact(ty.clone()), &[array]), terms.is(&element, value));
            let needs = terms.implies(terms.and(term, terms.is(ty, array)), is_element);
            terms.and(needs, terms.implies(terms.and(is_exact, is_element), term))
        })),
        _ => Term::TRUE,
    }
}

fn of_types(context: &Context<'_>, object: Term, types: &BTreeSet<Type>, exact: &BTreeSet<Type>) -> Term {
    let (terms, program, mut facts) = (context.terms, &context.contracts.program, Vec::new());
    let is = |ty: &Type| terms.is(ty, object);
    for one in types {
        let is_exact = exact.contains(one).then(|| terms.apply(Op::Exact(one.clone()), &[object]));
        facts.extend(
            is_exact.map(|it| if program.is_final(one) { terms.eq(it, is(one)) } else { terms.implies(it, is(one)) }),
        );
        for other in types.iter().filter(|&other| other != one) {
            facts.extend(match program.is_subtype(one, other) {
                Some(true) => Some(terms.implies(is(one), is(other))),
                _ if program.are_disjoint(one, other) => {
                    (one < other).then(|| terms.not(terms.and(is(one), is(other))))
                }
                Some(false) => is_exact.map(|it| terms.implies(it, terms.not(is(other)))),
                None => None,
            });
        }
    }
    terms.all(facts)
}

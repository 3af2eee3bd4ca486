//! Proof outlines as text: an assertion before each instruction. `docs/contracts.md` describes the form.

mod check;

use std::collections::BTreeMap;

pub use check::implications;

use crate::program::{Code, Method};
use crate::term::text::{Printer, Reader, escaped, words};
use crate::term::{Op, Sort, Term, Terms};
use crate::wp::{ANYWHERE, Assertion, Slot, State};
use crate::{ContractError, Place, Source};

fn heading(method: &Method) -> String {
    format!("method {}", escaped(&method.to_string()))
}

fn instruction_line(code: &Code, at: usize) -> String {
    let text: Vec<_> = code.instructions[at].text.split_whitespace().map(escaped).collect();
    format!("{}: {}", code.instructions[at].offset, text.join(" ").replace("\\22\\", "\""))
}

fn slot_text(slot: Slot) -> String {
    match slot {
        Slot::Stack(depth) => format!("s({depth})"),
        Slot::Local(slot) => format!("local({slot})"),
        Slot::Store => "$".to_owned(),
    }
}

pub fn write(terms: &Terms, method: &Method, code: &Code, assertions: &BTreeMap<usize, Assertion>) -> String {
    let mut printer = Printer::new(terms);
    printer.lines = heading(method) + "\n";
    for at in 0..code.instructions.len() {
        let mut parts = vec!["false".to_owned()];
        if let Some(Assertion { state, rebound }) = assertions.get(&at) {
            parts = rebound
                .iter()
                .map(|&(variable, slot)| format!("{} := {}", printer.text(variable), slot_text(slot)))
                .collect();
            parts
                .extend([format!("given {}", printer.text(state.facts)), format!("when {}", printer.text(state.path))]);
            parts.extend(state.slots().map(|(slot, term)| format!("{} = {}", slot_text(slot), printer.text(term))));
        }
        printer.lines += &format!("{{ {} }}\n    {}\n", parts.join("; "), instruction_line(code, at));
    }
    printer.lines
}

/// The assertions that a file has for a method, if it has the method. `local_count` is how many a state has.
pub fn read(
    terms: &Terms,
    file: &Source,
    method: &Method,
    code: &Code,
    local_count: usize,
) -> Result<Option<BTreeMap<usize, Assertion>>, ContractError> {
    let heading = heading(method);
    let mut lines = (1..).zip(file.text.lines().map(str::trim)).skip_while(|(_, line)| *line != heading);
    let Some((mut last, _)) = lines.next() else { return Ok(None) };
    let error =
        |line, message: String| ContractError { place: Place { file: file.name.clone(), line, column: 1 }, message };
    let (mut reader, mut assertions, mut at, mut pending) = (Reader::new(terms), BTreeMap::new(), 0, None);
    for (number, line) in lines.take_while(|(_, line)| !line.starts_with("method ")) {
        last = number;
        let understood = match &words(line)[..] {
            [] => Some(()),
            [comment, ..] if comment.starts_with('#') => Some(()),
            ["var", name, sort] if !name.ends_with(ANYWHERE) && !name.contains('/') => reader.declare(name, sort),
            ["let", name, "=", rest @ ..] => whole_term(&reader, rest).map(|term| reader.define(name, term)),
            ["{", "false", "}"] if pending.is_none() => Some(()),
            ["{", parts @ .., "}"] if pending.is_none() => {
                assertion(terms, &reader, parts, local_count).map(|it| pending = Some(it))
            }
            [offset, ..] if offset.ends_with(':') => {
                let expected = (at < code.instructions.len()).then(|| instruction_line(code, at));
                if expected.as_deref() != Some(line) {
                    let expected = expected.map_or("no more instructions".to_owned(), |it| format!("`{it}`"));
                    return Err(error(
                        number,
                        format!("this outline is of other code: the method has {expected} here"),
                    ));
                }
                assertions.extend(pending.take().map(|assertion| (at, assertion)));
                at += 1;
                Some(())
            }
            _ => None,
        };
        understood.ok_or_else(|| {
            error(number, "expected `var`, `let`, an assertion or an instruction, with well-sorted terms".into())
        })?;
    }
    if at < code.instructions.len() {
        return Err(error(last, format!("the outline ends before `{}`", instruction_line(code, at))));
    }
    Ok(Some(assertions))
}

fn whole_term(reader: &Reader<'_>, mut words: &[&str]) -> Option<Term> {
    reader.term(&mut words, 0).filter(|_| words.is_empty())
}

fn slot<'w>(words: &'w [&'w str]) -> Option<(Slot, &'w [&'w str])> {
    match words {
        ["$", rest @ ..] => Some((Slot::Store, rest)),
        ["s", "(", depth, ")", rest @ ..] => Some((Slot::Stack(depth.parse().ok()?), rest)),
        ["local", "(", slot, ")", rest @ ..] => Some((Slot::Local(slot.parse().ok()?), rest)),
        _ => None,
    }
}

fn assertion(terms: &Terms, reader: &Reader<'_>, parts: &[&str], local_count: usize) -> Option<Assertion> {
    let closed = |words| whole_term(reader, words).filter(|&term| terms.is_ground(term));
    let of_sort = |words, sort| closed(words).filter(|&term| terms.sort(term) == sort);
    let value = |words| closed(words).filter(|&term| !matches!(terms.sort(term), Sort::Bool | Sort::Store));
    let (mut path, mut facts, mut store) = (Term::TRUE, Term::TRUE, None);
    let (mut stack, mut locals, mut rebound) = (Vec::new(), vec![None; local_count], Vec::new());
    for part in parts.split(|&word| word == ";") {
        match (part, slot(part)) {
            (["given", rest @ ..], _) => facts = terms.and(facts, of_sort(rest, Sort::Bool)?),
            (["when", rest @ ..], _) => path = terms.and(path, of_sort(rest, Sort::Bool)?),
            ([name, ":=", rest @ ..], _) => {
                // The values that the method started with are what its contract speaks of, so they never change.
                let is_free = |&term: &Term| matches!(&terms.node(term).op, Op::Symbol(_, name) if name.contains('@'));
                rebound.push((
                    closed(std::slice::from_ref(name)).filter(is_free)?,
                    slot(rest).filter(|it| it.1.is_empty())?.0,
                ));
            }
            (_, Some((Slot::Store, ["=", rest @ ..]))) => store = Some(of_sort(rest, Sort::Store)?),
            (_, Some((Slot::Stack(depth), ["=", rest @ ..]))) if depth == stack.len() => stack.push(value(rest)?),
            (_, Some((Slot::Local(slot), ["=", rest @ ..]))) => *locals.get_mut(slot)? = Some(value(rest)?),
            _ => return None,
        }
    }
    stack.reverse();
    Some(Assertion { state: State { path, facts, stack, locals, store: store? }, rebound })
}

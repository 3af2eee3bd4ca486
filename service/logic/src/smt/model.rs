//! Asks a model for the values that make a counterexample, and names them as Java would.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::axioms;
use super::lower::Lowering;
use crate::program::{Key, Type};
use crate::term::{Op, Sort, Term, Terms};
use crate::wp::{Abstraction, Watched};
use crate::{Binding, Counterexample, limits};

/// Each number in here is a position in `asked`.
#[derive(Default)]
pub struct Probe {
    pub asked: Vec<Term>,
    inputs: Vec<(String, Type, usize)>,
    watched: Vec<(String, Type, usize)>,
    /// The first store's contents: an object, an index and a value.
    reads: Vec<(Key, [usize; 3])>,
    lengths: Vec<[usize; 2]>,
    /// An object, and whether it has the type.
    types: Vec<(Type, [usize; 2])>,
    abstractions: Vec<(String, usize)>,
}

impl Probe {
    pub fn new(
        terms: &Terms,
        lowering: &mut Lowering<'_>,
        inputs: &[Watched],
        watched: &[Watched],
        abstractions: &[Abstraction],
        is_short: bool,
    ) -> Self {
        let (mut probe, store) = (Self::default(), terms.symbol(Sort::Store, "store"));
        // A solver gives no value for a quantifier.
        let mut ask_lowered = |probe: &mut Self, term| {
            let term = lowering.term(term);
            axioms::parts(terms, [term]).iter().all(|&part| terms.node(part).op != Op::Forall).then(|| probe.ask(term))
        };
        let is_shown = |(_, ty, _): &&Watched| !matches!(ty.letter(), b'F' | b'D');
        let mut ask_all = |probe: &mut Self, list: &[Watched]| -> Vec<_> {
            list.iter()
                .filter(is_shown)
                .filter_map(|(name, ty, term)| Some((name.clone(), ty.clone(), ask_lowered(probe, *term)?)))
                .collect()
        };
        (probe.inputs, probe.watched) = (ask_all(&mut probe, inputs), ask_all(&mut probe, watched));
        for abstraction in abstractions.iter().rev().take(limits::SHOWN_VALUES).rev() {
            let is_passed = ask_lowered(&mut probe, abstraction.path);
            probe.abstractions.extend(is_passed.map(|it| (abstraction.note.clone(), it)));
        }
        lowering.unfold();

        let mut found = axioms::parts(terms, lowering.assertions.iter().copied());
        found.retain(|&part| terms.is_ground(part));
        let first_read = |part: Term| match &terms.node(part).op {
            Op::Read(key) if terms.node(part).args[0] == store => Some(key.clone()),
            _ => None,
        };
        let in_fields = found.iter().filter_map(|&part| Some((first_read(part)?.value_type(), part)));
        let named: Vec<_> = inputs.iter().map(|(_, ty, term)| (ty.clone(), *term)).chain(in_fields).collect();
        for (element, array) in named.into_iter().filter_map(|(ty, term)| Some((ty.element()?, term))) {
            found.insert(terms.length(array));
            found.extend(
                (0..limits::SHOWN_ELEMENTS)
                    .map(|index| terms.read(store, &Key::elements(&element), array, terms.int(index))),
            );
        }
        for part in found {
            let node = terms.node(part);
            let is_plain = || axioms::parts(terms, [part]).iter().all(|&it| terms.node(it).op != Op::Forall);
            match (&node.op, first_read(part)) {
                (_, Some(key)) if !matches!(node.sort, Sort::Float | Sort::Double) && is_plain() => {
                    let asked = [node.args[1], node.args[2], part].map(|it| probe.ask(it));
                    probe.reads.push((key, asked));
                }
                (Op::Length, _) if is_plain() => {
                    let asked = [node.args[0], part].map(|it| probe.ask(it));
                    probe.lengths.push(asked);
                    lowering.assertions.extend(is_short.then(|| terms.le(part, terms.int(limits::SHOWN_ELEMENTS))));
                }
                (Op::Is(ty), _) if is_plain() => {
                    let asked = [node.args[0], part].map(|it| probe.ask(it));
                    probe.types.push((ty.clone(), asked));
                }
                _ => {}
            }
        }
        probe
    }

    fn ask(&mut self, term: Term) -> usize {
        self.asked.push(term);
        self.asked.len() - 1
    }

    /// The counterexample, and the notes of the abstractions that it passes.
    pub fn read(&self, values: &[i64]) -> (Counterexample, Vec<String>) {
        let mut namer = Namer { probe: self, values, objects: HashMap::default(), pending: VecDeque::new() };
        let mut inputs: Vec<_> =
            self.inputs.iter().map(|(name, ty, at)| namer.bind(name.clone(), ty, values[*at])).collect();
        namer.pending.push_back((String::new(), Type::object(), 0));
        while let Some((name, ty, object)) = namer.pending.pop_front().filter(|_| inputs.len() < limits::SHOWN_VALUES) {
            inputs.extend(namer.contents(&name, &ty, object));
        }
        let state = self.watched.iter().map(|(name, ty, at)| namer.bind(name.clone(), ty, values[*at])).collect();
        let mut seen = HashSet::default();
        let passed = self.abstractions.iter().filter(|(note, at)| values[*at] != 0 && seen.insert(note));
        (Counterexample { inputs, state }, passed.map(|(note, _)| note.clone()).collect())
    }
}

struct Namer<'n> {
    probe: &'n Probe,
    values: &'n [i64],
    objects: HashMap<i64, String>,
    /// The objects whose contents are still to be listed, each under its first name.
    pending: VecDeque<(String, Type, i64)>,
}

impl Namer<'_> {
    fn bind(&mut self, name: String, ty: &Type, value: i64) -> Binding {
        let value = match ty.letter() {
            b'Z' => (value != 0).to_string(),
            _ if !ty.is_reference() => value.to_string(),
            _ if value == 0 => "null".to_owned(),
            _ => {
                let number = self.objects.len() + 1;
                let first_sight = || {
                    self.pending.push_back((name.clone(), ty.clone(), value));
                    format!("{ty}#{number}")
                };
                self.objects.entry(value).or_insert_with(first_sight).clone()
            }
        };
        Binding { name, value }
    }

    /// For `null`, the static fields.
    fn contents(&mut self, name: &str, ty: &Type, object: i64) -> Vec<Binding> {
        let (probe, values, mut found) = (self.probe, self.values, Vec::new());
        let length =
            probe.lengths.iter().find(|[array, _]| values[*array] == object).map(|[_, length]| values[*length]);
        let length = length.filter(|_| ty.element().is_some());
        found.extend(length.map(|length| Binding { name: format!("{name}.length"), value: length.to_string() }));
        let others = probe
            .types
            .iter()
            .filter(|(other, [it, is])| other != ty && object != 0 && values[*it] == object && values[*is] != 0);
        found.extend(
            others.map(|(other, _)| Binding { name: format!("{name} instanceof {other}"), value: "true".into() }),
        );
        let mut reads: Vec<_> = probe.reads.iter().filter(|(_, [it, ..])| values[*it] == object).collect();
        reads.sort_by_key(|(_, [_, index, _])| values[*index]);
        for (key, [_, index, value]) in reads {
            let index = values[*index];
            let (place, ty) = match (key.as_field(), ty.element()) {
                (Some((_, "$assertionsDisabled")), _) => continue,
                (Some((class, field)), _) if object == 0 && probe.is_static(key) => {
                    (format!("{}.{field}", Type::class(class)), key.value_type())
                }
                (Some((_, field)), None) if object != 0 => (format!("{name}.{field}"), key.value_type()),
                (None, Some(element))
                    if *key == Key::elements(&element) && (0..length.unwrap_or(i64::MAX)).contains(&index) =>
                {
                    (format!("{name}[{index}]"), element)
                }
                _ => continue,
            };
            found.push(self.bind(place, &ty, values[*value]));
        }
        let mut seen = HashSet::default();
        found.retain(|binding| seen.insert(binding.name.clone()));
        found
    }
}

impl Probe {
    /// An instance field is also read of `null`, in a model in which its object is.
    fn is_static(&self, key: &Key) -> bool {
        self.reads.iter().filter(|(it, _)| it == key).all(|(_, [object, ..])| self.asked[*object] == Term::NULL)
    }
}

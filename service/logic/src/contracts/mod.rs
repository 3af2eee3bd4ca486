//! Which contract each method has: its own, and those that it inherits.

mod attach;
mod functions;

use std::cell::RefCell;
use std::rc::Rc;

use classgate_classfile::access;
use foldhash::HashMap;

use crate::Finding;
use crate::jml::{Assignable, Case, Clause, Imports, Quote, SourceMethod};
use crate::program::{Action, Dispatch, Method, Program, Type};

/// What one source says of one method.
pub struct Written {
    pub method: Method,
    pub source: SourceMethod,
    pub imports: Rc<Imports>,
    /// The parameters that a compiler put before those of the source.
    pub hidden_parameters: usize,
    /// The invariants of its class that it may assume and must keep.
    pub invariants: Vec<Clause>,
    /// Why the source cannot be the one that the class was compiled from.
    pub staleness: Option<String>,
}

impl Written {
    /// Those that hold on entry, and after an exception. A constructor only has to leave them true when it returns.
    pub fn standing_invariants(&self) -> &[Clause] {
        if self.method.is_constructor() { &[] } else { &self.invariants }
    }
}

/// One case of a method's contract, with the method that it was written for.
pub struct Promise {
    pub written: Rc<Written>,
    pub case: Case,
    /// The subclass for which alone it holds: one that inherits the method, and implements an interface with it.
    pub only_for: Option<Type>,
}

pub struct Contract {
    /// Each must be kept, whenever its precondition holds.
    pub promises: Vec<Promise>,
    pub is_pure: bool,
    /// The highest declaration with a measure. All its overrides share that.
    pub measured: Option<Rc<Written>>,
    pub own: Option<Rc<Written>>,
}

impl Contract {
    /// Those that every caller may rely on.
    pub fn public(&self) -> impl Iterator<Item = &Promise> {
        self.promises.iter().filter(|promise| promise.only_for.is_none())
    }
}

pub struct Contracts<'a> {
    pub program: Program<'a>,
    /// In the order of the sources.
    pub written: Vec<Rc<Written>>,
    /// What was written and fits nothing.
    pub findings: Vec<Finding>,
    by_method: HashMap<Method, Rc<Written>>,
    inherited_sideways: HashMap<Method, Vec<(Type, Rc<Written>)>>,
    contracts: RefCell<HashMap<Method, Option<Rc<Contract>>>>,
    implementations: RefCell<HashMap<Method, Rc<[Method]>>>,
    functions: functions::Functions,
    invariant_copies: usize,
}

impl Contracts<'_> {
    pub fn of(&self, method: &Method) -> Option<Rc<Contract>> {
        if let Some(known) = self.contracts.borrow().get(method) {
            return known.clone();
        }
        let contract = self.gather(method).map(Rc::new);
        self.contracts.borrow_mut().insert(method.clone(), contract.clone());
        contract
    }

    /// The contract of a method, if it gives callers anything.
    pub fn for_callers(&self, method: &Method) -> Option<Rc<Contract>> {
        self.of(method).filter(|contract| contract.public().next().is_some())
    }

    fn gather(&self, method: &Method) -> Option<Contract> {
        let own = self.by_method.get(method).cloned();
        let forms = [method.clone()].into_iter().chain(self.bridges_to(method));
        let above =
            forms.flat_map(|form| self.program.overridden(&form)).filter_map(|it| self.by_method.get(&it).cloned());
        let public: Vec<_> = own.iter().cloned().chain(above).collect();
        let is_pure = |written: &Rc<Written>| written.source.specification.pure.clone();
        let pure = public.iter().find_map(is_pure);

        let mut promises = Vec::new();
        let sideways = self.inherited_sideways.get(method).into_iter().flatten().map(|(ty, it)| (Some(ty.clone()), it));
        for (only_for, written) in public.iter().map(|written| (None, written)).chain(sideways) {
            let mut cases = written.source.specification.cases.clone();
            // An override that only says `pure`, or only annotates its loops, must not weaken the precondition to true.
            if cases.is_empty()
                && !self.program.overridden(&written.method).iter().any(|it| self.by_method.contains_key(it))
            {
                cases.push(Case::default());
            }
            for mut case in cases {
                case.requires.splice(..0, written.standing_invariants().iter().cloned());
                case.ensures.extend(written.invariants.iter().cloned());
                let nothing = |text: &str, position| Assignable {
                    locations: Vec::new(),
                    quote: Quote { text: text.into(), position },
                };
                if let Some(position) = pure.clone().or_else(|| is_pure(written)) {
                    case.assignable = Some(nothing("pure", position));
                } else if case.assignable.is_none()
                    && method.is_constructor()
                    && self.program.is_simple_constructor(method, true)
                {
                    case.assignable = Some(nothing("assignable this.*", written.source.position.clone()));
                }
                promises.push(Promise { written: written.clone(), case, only_for: only_for.clone() });
            }
        }
        let measured = public.iter().rfind(|written| written.source.specification.measure.is_some()).cloned();
        (!promises.is_empty()).then_some(Contract { promises, is_pure: pure.is_some(), measured, own })
    }

    /// The methods through which a compiler makes this one override others with another descriptor.
    fn bridges_to(&self, method: &Method) -> Vec<Method> {
        let sorts = |it: &Method| {
            it.parameters
                .iter()
                .chain([&it.result])
                .map(|ty| if ty.is_reference() { b'L' } else { ty.letter() })
                .collect::<Vec<_>>()
        };
        let is_candidate =
            |bridge: &Method| bridge.has(access::BRIDGE) && bridge.name == method.name && bridge != method;
        let forwards = |bridge: &Method| sorts(bridge) == sorts(method) && self.callees(bridge).contains(method);
        method
            .class
            .all_methods()
            .filter(|bridge| method.is_virtual() && is_candidate(bridge) && forwards(bridge))
            .collect()
    }

    /// The methods that a method's code names, as far as they can be found.
    pub fn callees(&self, method: &Method) -> Vec<Method> {
        let callee = |action: &Action| match action {
            Action::Invoke(dispatch, it) => {
                self.program.resolve_method(&method.class, *dispatch == Dispatch::Special, it)
            }
            _ => None,
        };
        method.code().map(|code| code.actions().filter_map(callee).collect()).unwrap_or_default()
    }

    /// A method, and all that a call of it can reach on an object of the input.
    pub fn implementations(&self, declared: &Method) -> Rc<[Method]> {
        if let Some(known) = self.implementations.borrow().get(declared) {
            return known.clone();
        }
        let (mut found, owner) = (vec![declared.clone()], declared.class.ty());
        for class in self.program.inputs.iter().filter(|_| declared.is_virtual() && !declared.is_model()) {
            if self.program.is_surely_subtype(&class.ty(), &owner) {
                let is_concrete = class.access & access::ABSTRACT == 0;
                for method in self.program.selected(class, declared) {
                    if (is_concrete || method.class.name == class.name) && !found.contains(&method) {
                        found.push(method);
                    }
                }
                // An interface selects what `Object` has before what it declares itself.
                let own = class.method(&declared.name, &declared.descriptor).filter(|_| class.is_interface());
                found.extend(own.filter(|own| own.is_virtual() && !found.contains(own)));
            }
        }
        self.implementations.borrow_mut().entry(declared.clone()).or_insert(found.into()).clone()
    }

    /// What else in the input may implement a method, in a way that cannot be checked.
    pub fn unchecked_implementation(&self, declared: &Method) -> Option<String> {
        let owner = declared.class.ty();
        let is_lambda =
            |(name, ty): &(String, Type)| *name == declared.name && self.program.is_surely_subtype(ty, &owner);
        let inputs = self.program.inputs.iter().filter(|_| declared.is_virtual());
        let mut found = inputs.filter_map(|class| {
            let has_method = class.method(&declared.name, &declared.descriptor).is_some();
            if declared.has(access::ABSTRACT) && class.call_sites.iter().any(is_lambda) {
                Some(format!("a lambda or method reference in {}", class.name))
            } else if has_method && self.program.is_subtype(&class.ty(), &owner).is_none() {
                Some(format!("{}, whose supertypes are not all known", class.name))
            } else {
                None
            }
        });
        found.next()
    }

    fn find_sideways_inheritance(&mut self) {
        for written in self.written.iter().filter(|it| it.method.class.is_interface() && it.method.is_virtual()) {
            let (owner, program) = (written.method.class.ty(), &self.program);
            let is_concrete = |class: &&Rc<crate::program::Class>| class.access & access::ABSTRACT == 0;
            for class in
                program.inputs.iter().filter(is_concrete).filter(|it| program.is_surely_subtype(&it.ty(), &owner))
            {
                for method in program.selected(class, &written.method) {
                    if method.class.is_input() && !program.is_surely_subtype(&method.class.ty(), &owner) {
                        self.inherited_sideways.entry(method).or_default().push((class.ty(), written.clone()));
                    }
                }
            }
        }
    }
}

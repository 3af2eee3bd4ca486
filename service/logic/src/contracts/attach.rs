//! Finds the method that each written contract is about.

use std::rc::Rc;

use classgate_classfile::access;

use super::{Contracts, Written};
use crate::jml::{SourceClass, SourceFile, SourceMethod, TypeName};
use crate::limits::INVARIANT_COPIES;
use crate::program::{Class, Member, Method, Program, Type};
use crate::spec::Names;
use crate::{ContractError, Finding, Rule};

impl<'a> Contracts<'a> {
    /// With each file comes whether it was named on purpose, so that a class that it misses is a fault.
    pub fn attach(program: Program<'a>, files: Vec<(SourceFile, bool)>) -> Result<Self, ContractError> {
        let mut contracts = Self {
            invariant_copies: 0,
            program,
            written: Vec::new(),
            findings: Vec::new(),
            by_method: Default::default(),
            inherited_sideways: Default::default(),
            contracts: Default::default(),
            implementations: Default::default(),
            functions: Default::default(),
        };
        for (file, is_strict) in files {
            let ignored = file.ignored.iter().map(|(position, why)| Finding::new(Rule::Ignored, *why).placed(position));
            contracts.findings.extend(ignored);
            for class in file.classes {
                contracts.attach_class(class, is_strict)?;
            }
        }
        contracts.find_sideways_inheritance();
        Ok(contracts)
    }

    fn attach_class(&mut self, mut source: SourceClass, is_strict: bool) -> Result<(), ContractError> {
        source.methods.retain(SourceMethod::is_annotated);
        let cases: usize = source.methods.iter().map(|method| 1 + method.specification.cases.len()).sum();
        self.invariant_copies += cases * source.invariants.len();
        if self.invariant_copies > INVARIANT_COPIES {
            return Err(source
                .position
                .error(format!("invariants times cases go past the limit of {INVARIANT_COPIES}")));
        }
        let mut note = |rule, message| self.findings.push(Finding::new(rule, message).placed(&source.position));
        if source.methods.is_empty() {
            if !source.invariants.is_empty() {
                note(Rule::Ignored, "an invariant binds only methods with a contract, and this class has none".into());
            }
            return Ok(());
        }
        if self.program.hidden.iter().any(|class| class.name == source.name) {
            note(Rule::Unplaced, format!("the input has a class {} that another of that name hides", source.name));
        }
        let Some(class) = self.program.class(&source.name) else {
            let rule = if is_strict { Rule::Unplaced } else { Rule::Ignored };
            note(rule, format!("{} has contracts, but is neither in the input nor on the class path", source.name));
            return Ok(());
        };
        for method in source.methods {
            let names = Names { program: &self.program, class: &class, imports: &source.imports };
            let found = if method.model.is_some() { Ok(model(&names, &method)?) } else { find(&names, &method) };
            let compiled = match found {
                Ok(compiled) => compiled,
                Err(message) => {
                    self.findings.push(Finding::new(Rule::Unplaced, message).placed(&method.position));
                    continue;
                }
            };
            let is_bound = !compiled.is_static() && !compiled.is_model() && !method.specification.is_helper;
            let hidden_parameters = compiled.parameters.len() - method.parameters.len();
            let written = Rc::new(Written {
                staleness: staleness(&compiled, &method, hidden_parameters),
                invariants: if is_bound { source.invariants.clone() } else { Vec::new() },
                imports: source.imports.clone(),
                method: compiled.clone(),
                source: method,
                hidden_parameters,
            });
            if let Some(first) = self.by_method.insert(compiled.clone(), written.clone()) {
                let message = format!("{compiled} already has a contract, at {}", first.source.position.place());
                return Err(written.source.position.error(message));
            }
            self.written.push(written);
        }
        Ok(())
    }
}

fn model(names: &Names<'_>, source: &SourceMethod) -> Result<Method, ContractError> {
    let descriptor = |ty: &TypeName| names.ty(ty).map(|ty| ty.descriptor().to_owned());
    let parameters = source.parameters.iter().map(|(ty, _)| descriptor(ty)).collect::<Result<String, _>>()?;
    let result = source.result.iter().map(descriptor).collect::<Result<String, _>>()?;
    let access = if source.is_static { access::STATIC } else { access::PRIVATE };
    match Member::new(source.name.clone(), format!("({parameters}){result}"), access) {
        Some(member) if names.class.method(&member.name, &member.descriptor).is_some() => {
            Err(source.position.error("the class already has a real method like this one"))
        }
        Some(member) if !member.result.is_void() => Ok(Method::model(names.class.clone(), member)),
        _ => Err(source.position.error("a model method cannot take or return void")),
    }
}

fn find(names: &Names<'_>, source: &SourceMethod) -> Result<Method, String> {
    let class: &Rc<Class> = names.class;
    // A name that is no class is a type variable, which may have been erased to any class.
    let fits = |written: &TypeName, compiled: &Type, is_exact: bool| match names.ty(written) {
        Ok(ty) if ty == *compiled => true,
        Ok(ty) if is_exact || !ty.is_reference() || written.parts.concat().len() > 1 => false,
        _ => {
            let element = (0..written.dimensions).try_fold(compiled.clone(), |ty, _| ty.element());
            let name = element.as_ref().and_then(Type::class_name).and_then(|name| name.rsplit(['/', '$']).next());
            name.is_some_and(|name| {
                !is_exact || name == "Object" || Some(name) == written.parts.last().map(String::as_str)
            })
        }
    };
    let matches = |method: &Method, may_hide: bool, is_exact: bool| {
        let hidden = method.parameters.len().checked_sub(source.parameters.len());
        let Some(hidden) = hidden.filter(|&hidden| hidden == 0 || may_hide) else { return false };
        let mut pairs = source.parameters.iter().zip(&method.parameters[hidden..]);
        method.name == source.name
            && !(method.has(access::BRIDGE | access::SYNTHETIC) && source.body.is_some())
            && pairs.all(|((written, _), compiled)| fits(written, compiled, is_exact))
    };
    // The constructors of enums and inner classes take a name and an ordinal, or the enclosing object, first.
    let hides = |method: &Method| match (
        &method.parameters[..method.parameters.len().saturating_sub(source.parameters.len())],
        class.name.rsplit_once('$'),
    ) {
        ([_, _], _) => class.access & access::ENUM != 0,
        ([first], Some((outer, _))) => first.class_name() == Some(outer),
        _ => false,
    };
    for is_exact in [true, false] {
        let is_match = |it: &Method| matches(it, it.is_constructor() && hides(it), is_exact);
        let mut found: Vec<_> = class.all_methods().filter(is_match).collect();
        if found.len() > 1 {
            let has_result = |it: &Method| source.result.as_ref().is_none_or(|ty| fits(ty, &it.result, is_exact));
            found.retain(|it| {
                has_result(it) && staleness(it, source, it.parameters.len() - source.parameters.len()).is_none()
            });
        }
        match &found[..] {
            [] => {}
            [only] => return Ok(only.clone()),
            [one, other, ..] => return Err(format!("this contract fits both {one} and {other}")),
        }
    }
    let named: Vec<_> = class
        .methods
        .iter()
        .filter(|it| it.name == source.name)
        .map(|it| format!("{}{}", it.name, it.descriptor))
        .collect();
    let hint =
        if named.is_empty() { "compile the source again".to_owned() } else { format!("it has {}", named.join(", ")) };
    Err(format!("{} has no method {} with these parameters; {hint}", class.name, source.name))
}

/// A proof is about the bytecode whatever the source says, but its reader takes the two for one program.
fn staleness(method: &Method, source: &SourceMethod, hidden_parameters: usize) -> Option<String> {
    let (code, body) = (method.code()?, source.body.as_ref().filter(|_| source.specification.at_offsets.is_empty())?);
    let mut slot = usize::from(!method.is_static())
        + method.parameters[..hidden_parameters].iter().map(Type::slots).sum::<usize>();
    for ((_, name), ty) in source.parameters.iter().zip(&method.parameters[hidden_parameters..]) {
        if let Some(variable) = code.variables_at(0).find(|variable| variable.slot == slot && variable.name != *name) {
            return Some(format!("the parameter `{name}` is called `{}` in the class file", variable.name));
        }
        slot += ty.slots();
    }
    let lines = || code.instructions.iter().filter_map(|instruction| instruction.line);
    // A constructor also runs the initializers of fields, wherever those are.
    let stray = match method.is_constructor() {
        true => lines().next().filter(|_| !lines().any(|line| body.lines.contains(&line))),
        false => lines().find(|line| !body.lines.contains(line)),
    };
    stray.map(|line| format!("the class file has code of this method on line {line}, and the source has none"))
}

//! Pure methods as functions of the store and their arguments.

use std::cell::RefCell;

use classgate_classfile::access;
use foldhash::{HashMap, HashSet};

use super::Contracts;
use crate::program::{Action, Bootstrap, Dispatch, Method};

#[derive(Default)]
pub struct Functions {
    by_name: RefCell<HashMap<String, Method>>,
    obstacles: RefCell<HashMap<Method, Option<String>>>,
}

impl Contracts<'_> {
    /// The highest pure method that this one overrides. All its overrides are one function, of the receiver too.
    pub fn function_of(&self, method: &Method) -> Method {
        let is_pure = |it: &Method| method.class.is_input() && self.of(it).is_some_and(|contract| contract.is_pure);
        let root = self.program.overridden(method).into_iter().rfind(is_pure).unwrap_or_else(|| method.clone());
        self.functions.by_name.borrow_mut().entry(root.to_string()).or_insert(root).clone()
    }

    pub fn function_named(&self, name: &str) -> Option<Method> {
        self.functions.by_name.borrow().get(name).cloned()
    }

    /// Why two calls with the same arguments, in the same store, may not have one result.
    pub fn obstacle(&self, function: &Method) -> Option<String> {
        if let Some(known) = self.functions.obstacles.borrow().get(function) {
            return known.clone();
        }
        let obstacle = self.find_obstacle(function);
        self.functions.obstacles.borrow_mut().insert(function.clone(), obstacle.clone());
        obstacle
    }

    fn find_obstacle(&self, function: &Method) -> Option<String> {
        if function.result.is_void() {
            return Some("it returns nothing".into());
        }
        let (mut pending, mut seen) = (self.implementations(function).to_vec(), HashSet::default());
        while let Some(method) = pending.pop() {
            if !seen.insert(method.clone()) {
                continue;
            }
            let Some(contract) = self.of(&method) else { return Some(format!("{method} has no contract")) };
            if contract.promises.iter().any(|it| {
                !it.case.signals.is_empty() || it.case.signals_only.as_ref().is_some_and(|it| !it.0.is_empty())
            }) {
                return Some(format!("{method} may throw"));
            }
            if let Some(other) = self.unchecked_implementation(&method) {
                return Some(format!("{method} may be implemented by {other}"));
            }
            if method.has(access::SYNCHRONIZED) {
                return Some(format!("{method} is synchronized"));
            }
            for action in method.code().filter(|_| method.class.is_verified()).iter().flat_map(|code| code.actions()) {
                match action {
                    Action::New(_) | Action::NewArray(..) | Action::Dynamic { .. } | Action::PushObject
                        if function.result.is_reference() =>
                    {
                        return Some(format!("{method} creates objects, so it may return another each time"));
                    }
                    Action::Dynamic { bootstrap: Bootstrap::Lambda | Bootstrap::Other, .. } | Action::PushObject => {
                        return Some(format!("{method} uses invokedynamic or a method handle"));
                    }
                    Action::Get { field, .. }
                        if self
                            .program
                            .resolve_field(field)
                            .is_none_or(|(_, it)| it.access & access::VOLATILE != 0) =>
                    {
                        return Some(format!("{method} reads the volatile or missing field {}", field.name));
                    }
                    Action::Invoke(dispatch, named) => {
                        match self.program.resolve_method(&method.class, *dispatch == Dispatch::Special, named) {
                            Some(callee) if self.of(&callee).is_some_and(|it| it.is_pure) => {
                                pending.extend(self.implementations(&callee).iter().cloned())
                            }
                            Some(callee)
                                if self.program.builtin(&callee).is_some()
                                    || callee.is_constructor() && self.program.is_quiet_constructor(&callee) => {}
                            _ => {
                                return Some(format!(
                                    "{method} calls {}.{}, which is not pure",
                                    named.class, named.name
                                ));
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        None
    }
}

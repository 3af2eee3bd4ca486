//! Static initializers and constructors that are plainly harmless.

use std::rc::Rc;

use super::{Action, Builtin, Class, Code, Dispatch, Method, Origin, Program, Reference, Type};
use crate::limits;
use crate::term::{Arithmetic, Sort};

impl Program<'_> {
    /// A class whose static initializer may do something when code of `user` first touches `class`.
    ///
    /// A class's own code runs only once its initialization and that of its superclasses has begun. An initializer that
    /// only gives its own fields constant values has the same effect whenever it runs, so it counts as having run.
    pub fn pending_initializer(&self, user: &Class, class: &str) -> Option<String> {
        let (begun, needed) = (self.ancestry(&user.name), self.ancestry(class));
        let has_begun = |class: &Class| {
            class.name == user.name || !class.is_interface() && begun.classes.iter().any(|it| it.name == class.name)
        };
        if needed.classes.first().is_some_and(|class| has_begun(class)) {
            return None;
        }
        let pending = needed.classes.iter().find(|class| !has_begun(class) && !self.is_initialized_quietly(class));
        pending.map(|class| class.name.clone()).or_else(|| needed.missing.clone())
    }

    fn is_initialized_quietly(&self, class: &Rc<Class>) -> bool {
        let is_quiet = || {
            let mut initializers = class.all_methods().filter(|method| method.name == "<clinit>");
            class.origin == Origin::Platform
                || initializers.all(|method| method.code().is_some_and(|code| sets_only_constants(class, &code)))
        };
        *self.quiet_initializers.borrow_mut().entry(class.name.clone()).or_insert_with(is_quiet)
    }

    /// Whether a constructor only passes its arguments on to one that changes nothing.
    pub fn is_quiet_constructor(&self, constructor: &Method) -> bool {
        self.is_simple_constructor(constructor, false)
    }

    /// Whether a constructor does no more than that and, if `may_assign`, copy values into its object's fields.
    pub fn is_simple_constructor(&self, constructor: &Method, may_assign: bool) -> bool {
        let mut current = constructor.clone();
        for _ in 0..limits::HIERARCHY_DEPTH {
            if self.builtin(&current) == Some(Builtin::Quiet) {
                return true;
            }
            let code = current.code().filter(|code| current.class.is_verified() && code.is_straight());
            let next = code.as_deref().and_then(|code| only_call(code, &current.class, may_assign));
            match next.and_then(|next| self.resolve_method(&current.class, true, next)) {
                Some(next) => current = next,
                None => break,
            }
        }
        false
    }

    /// Whether the class's own fields are still zero when any of its constructors starts.
    pub fn starts_zeroed(&self, class: &Rc<Class>) -> bool {
        let assigns_and_delegates = |code: Rc<Code>| {
            let delegates = |action: &Action| matches!(action, Action::Invoke(_, it) if it.name == "<init>" && it.class == class.name);
            let Some(last) = code.instructions.iter().rposition(|it| delegates(&it.action)) else { return false };
            let before = if code.is_straight() { last } else { code.instructions.len() };
            code.actions().take(before).any(|action| matches!(action, Action::Put { is_static: false, .. }))
        };
        !class.all_methods().filter(|it| it.is_constructor()).filter_map(|it| it.code()).any(assigns_and_delegates)
    }
}

/// The one constructor that straight code calls, if all else that it does is `this.field = value`.
fn only_call<'c>(code: &'c Code, class: &Class, may_assign: bool) -> Option<&'c Reference> {
    let (mut call, mut is_this): (_, Vec<bool>) = (None, Vec::new());
    for action in code.actions() {
        match action {
            Action::Load(slot) => is_this.push(*slot == 0),
            Action::Push(..) | Action::Literal(..) => is_this.push(false),
            Action::Put { field, is_static: false } if may_assign && field.class == class.name => {
                is_this.pop()?;
                is_this.pop().filter(|&is_this| is_this)?;
            }
            Action::Invoke(Dispatch::Special, method) if method.name == "<init>" && call.is_none() => {
                call = Some(method);
                is_this.clear();
            }
            Action::Return => {}
            _ => return None,
        }
    }
    call
}

/// Follows the constants on the stack, so as to know that no instruction fails.
fn sets_only_constants(class: &Class, code: &Code) -> bool {
    #[derive(Clone, Copy)]
    enum Known {
        Int(i64),
        Array(i64),
        Other,
    }
    let is_own = |field: &Reference| {
        let declares =
            |it: &super::Field| it.is_static() && it.name == field.name && it.ty.descriptor() == field.descriptor;
        field.class == class.name && class.fields.iter().any(declares)
    };
    let actions: Vec<_> = code.actions().collect();
    let (mut rest, mut stack) = (&actions[..], Vec::new());
    if let [
        Action::Literal(ty, _),
        Action::Invoke(_, status),
        Action::Branch { target: 5, .. },
        Action::Push(..),
        Action::Goto(6),
        Action::Push(..),
        after @ ..,
    ] = rest
        && *ty != Type::string()
        && (status.class.as_str(), status.name.as_str()) == ("java/lang/Class", "desiredAssertionStatus")
    {
        rest = after;
        stack.push(Known::Other);
    }
    for action in rest {
        match (action, &stack[..]) {
            (Action::Push(Sort::Int, value), _) => stack.push(Known::Int(*value)),
            (Action::Push(..) | Action::Literal(..), _) => stack.push(Known::Other),
            (Action::Get { field, is_static: true }, _) if is_own(field) => stack.push(Known::Other),
            (Action::Put { field, is_static: true }, _) if is_own(field) => drop(stack.pop()),
            (Action::Dup(1, 0), &[.., top]) => stack.push(top),
            (Action::Arithmetic(operator), [.., _, _]) if !matches!(operator, Arithmetic::Div | Arithmetic::Rem) => {
                stack.splice(stack.len() - 2.., [Known::Other]);
            }
            (Action::NewArray(_, 1), &[.., Known::Int(length @ 0..)]) => {
                stack.splice(stack.len() - 1.., [Known::Array(length)]);
            }
            (Action::ArrayStore(element), &[.., Known::Array(length), Known::Int(index), _])
                if !element.is_reference() && (0..length).contains(&index) =>
            {
                stack.truncate(stack.len() - 3);
            }
            (Action::Return, _) => return true,
            _ => return false,
        }
    }
    false
}

//! Subtypes, resolution and overriding.

use std::rc::Rc;

use classgate_classfile::access;
use foldhash::HashSet;

use super::{Class, Field, Method, Program, Reference, Type};
use crate::limits;

/// A class and its supertypes.
pub struct Ancestry {
    /// The class and its superclasses, nearest first, and then all their interfaces.
    pub classes: Vec<Rc<Class>>,
    /// One that was not found, or is past the limit on depth.
    pub missing: Option<String>,
}

impl Program<'_> {
    pub fn ancestry(&self, name: &str) -> Rc<Ancestry> {
        if let Some(known) = self.ancestries.borrow().get(name) {
            return known.clone();
        }
        let (mut ancestry, mut seen) = (Ancestry { classes: Vec::new(), missing: None }, HashSet::default());
        let mut add = |ancestry: &mut Ancestry, name: &str| match self.class(name) {
            _ if !seen.insert(name.to_owned()) => None,
            Some(class) if ancestry.classes.len() < limits::HIERARCHY_DEPTH => {
                ancestry.classes.push(class.clone());
                Some(class)
            }
            _ => {
                ancestry.missing.get_or_insert(name.to_owned());
                None
            }
        };
        let mut next = Some(name.to_owned());
        while let Some(name) = next {
            next = add(&mut ancestry, &name).and_then(|class| class.superclass.clone());
        }
        let mut done = 0;
        while let Some(class) = ancestry.classes.get(done).cloned() {
            class.interfaces.iter().for_each(|interface| drop(add(&mut ancestry, interface)));
            done += 1;
        }
        let ancestry = Rc::new(ancestry);
        self.ancestries.borrow_mut().insert(name.to_owned(), ancestry.clone());
        ancestry
    }

    /// `None` if a missing class would tell.
    pub fn is_subtype(&self, from: &Type, to: &Type) -> Option<bool> {
        if from == to || !from.is_reference() || !to.is_reference() {
            return Some(from == to);
        }
        match (from.element(), to.element(), from.class_name(), to.class_name()) {
            _ if from.letter() == b'N' || *to == Type::object() => Some(true),
            (Some(from), Some(to), ..) => self.is_subtype(&from, &to),
            (Some(_), _, _, Some(to)) => Some(matches!(to, "java/lang/Cloneable" | "java/io/Serializable")),
            (_, _, Some(from), Some(to)) => {
                let ancestry = self.ancestry(from);
                let is_found = ancestry.classes.iter().any(|class| class.name == to);
                (is_found || ancestry.missing.is_none()).then_some(is_found)
            }
            _ => Some(false),
        }
    }

    pub fn is_surely_subtype(&self, from: &Type, to: &Type) -> bool {
        self.is_subtype(from, to) == Some(true)
    }

    /// Whether no other type is a subtype of it.
    pub fn is_final(&self, ty: &Type) -> bool {
        match (ty.element(), ty.class_name()) {
            (Some(element), _) => self.is_final(&element),
            (_, Some(name)) => self.class(name).is_some_and(|class| class.access & access::FINAL != 0),
            _ => true,
        }
    }

    /// Whether it is sure that no object has both types.
    pub fn are_disjoint(&self, a: &Type, b: &Type) -> bool {
        let is_class =
            |ty: &Type| ty.class_name().and_then(|name| self.class(name)).is_some_and(|it| !it.is_interface());
        match (a.element(), b.element()) {
            _ if self.is_subtype(a, b) != Some(false) || self.is_subtype(b, a) != Some(false) => false,
            (Some(a), Some(b)) => self.are_disjoint(&a, &b),
            (None, None) => self.is_final(a) || self.is_final(b) || (is_class(a) && is_class(b)),
            _ => true,
        }
    }

    /// What verification guarantees of a value with this declared type: it takes any object for an interface.
    pub fn guaranteed(&self, ty: &Type) -> Type {
        match (ty.element(), ty.class_name()) {
            (Some(element), _) => self.guaranteed(&element).array(),
            (_, Some(name)) if self.class(name).is_none_or(|class| class.is_interface()) => Type::object(),
            _ => ty.clone(),
        }
    }

    /// A class that is needed to know the type's supertypes, and is missing.
    pub fn missing_for(&self, ty: &Type) -> Option<String> {
        match ty.element() {
            Some(element) => self.missing_for(&element),
            None => self.ancestry(ty.class_name()?).missing.clone(),
        }
    }

    /// Looks a field up as a JVM does: in the class, its interfaces, and then its superclass.
    pub fn field(&self, class: &str, is_wanted: impl Fn(&Field) -> bool) -> Option<(Rc<Class>, Field)> {
        let (mut pending, mut seen) = (vec![class.to_owned()], HashSet::default());
        while let Some(name) = pending.pop() {
            let class = self.class(&name)?;
            if let Some(field) = class.fields.iter().find(|field| is_wanted(field)) {
                return Some((class.clone(), field.clone()));
            }
            if seen.insert(name) {
                pending.extend(class.superclass.iter().chain(class.interfaces.iter().rev()).cloned());
            }
        }
        None
    }

    pub fn resolve_field(&self, field: &Reference) -> Option<(Rc<Class>, Field)> {
        self.field(&field.class, |it| it.name == field.name && it.ty.descriptor() == field.descriptor)
    }

    /// The instance fields of an object of the class, as far as its superclasses are known.
    pub fn instance_fields(&self, class: &str) -> Vec<(Rc<Class>, Field)> {
        let of = |class: &Rc<Class>| {
            let fields = class.fields.iter().filter(|field| !field.is_static());
            fields.map(|field| (class.clone(), field.clone())).collect::<Vec<_>>()
        };
        self.ancestry(class).classes.iter().flat_map(of).collect()
    }

    /// The method that a call from `caller` names.
    pub fn resolve_method(&self, caller: &Class, is_special: bool, method: &Reference) -> Option<Method> {
        let Reference { class, name, descriptor } = method;
        if name == "<init>" {
            return self.class(class)?.method(name, descriptor);
        }
        // `super.m()` starts from the direct superclass, whichever one it names.
        let is_super = is_special && *class != caller.name && !self.class(class)?.is_interface();
        let start = if is_super { caller.superclass.as_ref()? } else { class };
        let ancestry = self.ancestry(start);
        let mut declared = ancestry.classes.iter().filter_map(|class| class.method(name, descriptor));
        match declared.find(|it| !it.class.is_interface() || it.class.name == *start) {
            Some(method) => Some(method),
            None if ancestry.missing.is_some() => None,
            None => {
                let most_specific = self.most_specific(&ancestry, name, descriptor);
                most_specific.iter().find(|it| !it.has(access::ABSTRACT)).or(most_specific.first()).cloned()
            }
        }
    }

    fn most_specific(&self, ancestry: &Ancestry, name: &str, descriptor: &str) -> Vec<Method> {
        let interfaces = ancestry.classes.iter().filter(|class| class.is_interface());
        let all: Vec<_> =
            interfaces.filter_map(|it| it.method(name, descriptor)).filter(|it| it.is_virtual()).collect();
        let is_below = |a: &Method, b: &Method| a != b && self.is_surely_subtype(&a.class.ty(), &b.class.ty());
        all.iter().filter(|method| !all.iter().any(|other| is_below(other, method))).cloned().collect()
    }

    /// The methods that this one overrides or implements, nearest first.
    pub fn overridden(&self, method: &Method) -> Vec<Method> {
        let (mut found, mut packages) = (Vec::new(), vec![method.class.package().to_owned()]);
        for class in self.ancestry(&method.class.name).classes.iter().skip(1).filter(|_| method.is_virtual()) {
            let Some(other) = class.method(&method.name, &method.descriptor).filter(|it| it.is_virtual()) else {
                continue;
            };
            if other.has(access::PUBLIC | access::PROTECTED) || packages.iter().any(|it| it == class.package()) {
                packages.extend((!class.is_interface()).then(|| class.package().to_owned()));
                found.push(other);
            }
        }
        found
    }

    /// What a virtual call of `declared` runs on an object of the class, which is a subtype of its own.
    pub fn selected(&self, class: &Class, declared: &Method) -> Vec<Method> {
        let ancestry = self.ancestry(&class.name);
        let classes = ancestry.classes.iter().filter(|class| !class.is_interface());
        let mut candidates = classes.filter_map(|class| class.method(&declared.name, &declared.descriptor));
        let is_match = |it: &Method| {
            it.is_virtual()
                && (it == declared || declared.class.is_interface() || self.overridden(it).contains(declared))
        };
        match candidates.find(is_match) {
            Some(method) => vec![method],
            None => self.most_specific(&ancestry, &declared.name, &declared.descriptor),
        }
    }
}

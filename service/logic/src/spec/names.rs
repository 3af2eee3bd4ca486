//! Finds the class that a name in a source stands for.

use std::rc::Rc;

use crate::ContractError;
use crate::jml::{Imports, TypeName};
use crate::program::{Class, Program, Type};

pub struct Names<'n> {
    pub program: &'n Program<'n>,
    pub class: &'n Rc<Class>,
    pub imports: &'n Imports,
}

impl Names<'_> {
    pub fn ty(&self, name: &TypeName) -> Result<Type, ContractError> {
        if name.dimensions > u8::MAX.into() {
            return Err(name.position.error("an array type has at most 255 dimensions"));
        }
        let spelled = name.parts.join(".");
        let element = Type::of_keyword(&spelled).or_else(|| self.class_named(&name.parts).map(|class| class.ty()));
        let element = element.ok_or_else(|| name.position.error(format!("there is no type `{spelled}`")))?;
        Ok((0..name.dimensions).fold(element, |ty, _| ty.array()))
    }

    pub fn class_named(&self, parts: &[String]) -> Option<Rc<Class>> {
        let (first, rest) = parts.split_first()?;
        self.simple(first).and_then(|class| self.nested(class, rest)).or_else(|| self.qualified(parts))
    }

    /// The class and those that enclose it, innermost first.
    pub fn enclosing(&self) -> impl Iterator<Item = Rc<Class>> {
        let outer = |class: &Rc<Class>| self.program.class(class.name.rsplit_once('$')?.0);
        std::iter::successors(Some(self.class.clone()), outer)
    }

    /// The classes whose static members of this name need no qualifier.
    pub fn owners_of(&self, member: &str) -> impl Iterator<Item = Rc<Class>> {
        let imported = self.imports.statics.iter().filter_map(move |parts| {
            parts
                .split_last()
                .filter(|(last, _)| *last == member || *last == "*")
                .and_then(|(_, class)| self.qualified(class))
        });
        self.enclosing().chain(imported)
    }

    fn simple(&self, name: &str) -> Option<Rc<Class>> {
        let imported = |last: &str| {
            let imports = self.imports.types.iter().chain(&self.imports.statics).filter_map(|parts| parts.split_last());
            imports
                .filter(|it| it.0 == last)
                .find_map(|(_, above)| self.qualified(&[above, &[name.to_owned()]].concat()))
        };
        let in_package = |package: &str| self.program.class(format!("{package}/{name}").trim_start_matches('/'));
        (self.enclosing().find_map(|class| self.member(&class, name)))
            .or_else(|| imported(name))
            .or_else(|| in_package(&self.imports.package))
            .or_else(|| imported("*"))
            .or_else(|| in_package("java/lang"))
    }

    fn member(&self, class: &Class, name: &str) -> Option<Rc<Class>> {
        self.program
            .ancestry(&class.name)
            .classes
            .iter()
            .find_map(|it| self.program.class(&format!("{}${name}", it.name)))
    }

    fn nested(&self, class: Rc<Class>, names: &[String]) -> Option<Rc<Class>> {
        names.iter().try_fold(class, |class, name| self.member(&class, name))
    }

    fn qualified(&self, parts: &[String]) -> Option<Rc<Class>> {
        (1..=parts.len()).find_map(|top| self.nested(self.program.class(&parts[..top].join("/"))?, &parts[top..]))
    }
}

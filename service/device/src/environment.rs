//! The rulebook's environment on a device. It keeps nothing: a descriptor is read again at each use.

use core::cell::Cell;

use classgate_classfile::descriptor::package_of;
use classgate_classfile::descriptor::{FieldType, parse_method};
use classgate_classfile::{ClassFile, access};
use classgate_typing::{Dialect, Environment, Fault, Hierarchy, MemberName, Name, Signature, Type, TypingRule};

use crate::limits::{INTERFACE_DEPTH, SUPERCLASSES};
use crate::{Classes, Declared, Names, Naming};

/// How far a check has come.
#[derive(Default)]
pub(crate) struct Progress {
    pub method: Cell<Option<u16>>,
    pub offset: Cell<Option<u16>>,
}

impl Progress {
    pub fn go_to(&self, method: Option<u16>) {
        self.method.set(method);
        self.offset.set(None);
    }
}

pub(crate) struct Surroundings<'a> {
    pub class: &'a ClassFile<'a>,
    pub names: Names<'a>,
    pub classes: &'a dyn Classes,
    /// The name of the class under test. The device is never asked about it.
    pub own_name: &'a [u8],
    pub own: Declared<'a>,
    pub steps_left: u64,
    pub progress: &'a Progress,
}

/// A question about the class of some name.
type Test<'t, 'a> = dyn FnMut(&mut Surroundings<'a>, &'a [u8]) -> Result<bool, Fault> + 't;

impl<'a> Surroundings<'a> {
    /// A class that the device must have.
    pub fn load(&mut self, name: &[u8]) -> Result<Declared<'a>, Fault> {
        self.spend(1)?;
        if name == self.own_name {
            return Ok(self.own);
        }
        self.classes.class(name).ok_or_else(|| Fault::new(TypingRule::MissingClass))
    }

    /// A class that is needed to learn whether `from` may be used as `to`.
    fn load_to_assign(&mut self, class: Name, from: Type, to: Name) -> Result<Declared<'a>, Fault> {
        self.load(self.names.text(class)).map_err(|fault| match fault.rule {
            TypingRule::MissingClass => Fault::mismatch(fault.rule, Type::class(to), from),
            _ => fault,
        })
    }

    /// The first of `start` and its superclasses of which `is_wanted` holds.
    pub fn find_upwards(
        &mut self,
        start: Option<&'a [u8]>,
        is_wanted: &mut Test<'_, 'a>,
    ) -> Result<Option<&'a [u8]>, Fault> {
        let mut next = start;
        for _ in 0..SUPERCLASSES {
            let Some(name) = next else { return Ok(None) };
            if is_wanted(self, name)? {
                return Ok(next);
            }
            next = self.load(name)?.superclass;
        }
        Err(Fault::new(TypingRule::Steps))
    }

    /// Whether `ancestor` is `start` or one of its superclasses.
    pub fn leads_to(&mut self, start: Option<&'a [u8]>, ancestor: &[u8]) -> Result<bool, Fault> {
        Ok(self.find_upwards(start, &mut |_, name| Ok(name == ancestor))?.is_some())
    }

    /// Whether a class shares its run-time package with the class under test.
    pub fn is_near(&self, name: &[u8], class: Declared<'_>) -> bool {
        class.loader == self.own.loader && package_of(name) == package_of(self.own_name)
    }

    /// Whether a superinterface of `class`, direct or not, declares `field`.
    fn has_from_interface(&mut self, class: &'a [u8], field: MemberName<'_>) -> Result<bool, Fault> {
        // The path from `class` up, with the next interface to visit at each level.
        let (mut path, mut depth) = ([(class, 0u16); INTERFACE_DEPTH], 0usize);
        while let Some((below, position)) = path.get_mut(depth) {
            self.spend(1)?;
            let Some(interface) = self.classes.interface(below, *position).filter(|_| *position < u16::MAX) else {
                depth = depth.wrapping_sub(1);
                continue;
            };
            *position += 1;
            if self.classes.member(interface, field).is_some() {
                return Ok(true);
            }
            if let Some(level) = path.get_mut(depth + 1) {
                (*level, depth) = ((interface, 0), depth + 1);
            }
        }
        Ok(false)
    }

    fn type_of(&mut self, field: FieldType<'_>, is_whole_constant: bool) -> Result<Type, Fault> {
        Type::of(field, |text| {
            self.names.number(text, is_whole_constant).ok_or_else(|| Fault::new(TypingRule::Constant))
        })
    }

    /// The text of a constant that is about to be read through.
    fn text(&mut self, index: u16) -> Result<&'a [u8], Fault> {
        let text = self.class.pool.utf8(index).map_err(|_| Fault::constant(index))?;
        self.spend(1 + text.len() / 8).map(|()| text)
    }
}

impl Hierarchy for Surroundings<'_> {
    fn is_interface(&mut self, class: Name, value: Type) -> Result<bool, Fault> {
        Ok(self.load_to_assign(class, value, class)?.access & access::INTERFACE != 0)
    }

    fn is_subclass(&mut self, class: Name, ancestor: Name) -> Result<bool, Fault> {
        let superclass = self.load_to_assign(class, Type::class(class), ancestor)?.superclass;
        self.leads_to(superclass, self.names.text(ancestor))
    }

    fn is_protected_elsewhere(&mut self, owner: Name, member: MemberName<'_>, dialect: Dialect) -> Result<bool, Fault> {
        let owner = self.names.text(owner);
        if !self.leads_to(self.own.superclass, owner)? {
            return Ok(false);
        }
        let mut flags = 0;
        let holder = self.find_upwards(Some(owner), &mut |this, class| {
            Ok(this.classes.member(class, member).inspect(|&found| flags = found).is_some())
        })?;
        let Some(holder) = holder.filter(|_| flags & access::PROTECTED != 0) else { return Ok(false) };
        let declared = self.load(holder)?;
        if self.is_near(holder, declared) {
            return Ok(false);
        }
        if dialect == Dialect::Inference || member.descriptor.starts_with(b"(") {
            return Ok(true);
        }
        // An interface's field is public, and is found before that of a superclass.
        let first = self.find_upwards(Some(owner), &mut |this, class| {
            Ok(class == holder || this.has_from_interface(class, member)?)
        })?;
        Ok(first == Some(holder))
    }
}

impl Environment for Surroundings<'_> {
    fn class_type(&mut self, index: u16) -> Result<Type, Fault> {
        let text = self.text(self.class.pool.class_name_index(index).map_err(|_| Fault::constant(index))?)?;
        let named = FieldType::of_class_name(text).ok_or_else(|| Fault::constant(index))?;
        self.type_of(named, named.dimensions == 0)
    }

    fn field_type(&mut self, index: u16) -> Result<Type, Fault> {
        let field = FieldType::parse(self.text(index)?).ok_or_else(|| Fault::constant(index))?;
        self.type_of(field, false)
    }

    /// The cursor is the file offset of the next argument's descriptor.
    fn signature(&mut self, index: u16) -> Result<Signature, Fault> {
        const BEFORE_FIRST_ARGUMENT: usize = 4;
        let mut argument_slots = 0;
        let result = parse_method(self.text(index)?, |argument| argument_slots += u32::from(argument.slots()));
        let (result, position) = result.zip(self.class.pool.offset(index)).ok_or_else(|| Fault::constant(index))?;
        let result = result.map_or(Ok(Type::TOP), |result| self.type_of(result, false))?;
        Ok(Signature { argument_slots, result, cursor: (position + BEFORE_FIRST_ARGUMENT) as u32 })
    }

    fn next_argument(&mut self, cursor: &mut u32) -> Result<Type, Fault> {
        let rest = self.class.bytes.get(*cursor as usize..).and_then(FieldType::split);
        let (argument, rest) = rest.ok_or_else(|| Fault::new(TypingRule::Constant))?;
        *cursor = (self.class.bytes.len() - rest.len()) as u32;
        self.type_of(argument, false)
    }

    fn same_name(&self, one: Name, other: Name) -> bool {
        one == other || self.names.text(one) == self.names.text(other)
    }

    fn locate(&mut self, offset: u32) {
        self.progress.offset.set(Some(offset as u16));
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or_else(|| Fault::new(TypingRule::Steps))?;
        Ok(())
    }
}

impl Naming for Surroundings<'_> {
    fn described_type(&mut self, descriptor: FieldType<'_>) -> Result<Type, Fault> {
        self.type_of(descriptor, false)
    }
}

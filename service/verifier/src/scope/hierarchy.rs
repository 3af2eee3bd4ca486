//! Answers about classes. Where a class does not load, the question is noted and the code is given the benefit of the
//! doubt, so that checking goes on and any error that it finds holds whatever that class turns out to be.

use classgate_typing::{Dialect, Environment, Fault, Hierarchy, MemberName, Name, Type};

use super::{Scope, name_bit};
use crate::loading::{Failure, NodeId};

/// A question that could not be answered.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub failure: Failure,
    pub asked: Asked,
    /// The instruction that it was asked for.
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Asked {
    Assignable { from: Type, to: Name },
    CommonSuperclass(Name, Name),
}

impl Scope<'_, '_> {
    #[inline]
    fn try_load(&mut self, name: Name) -> Result<NodeId, Failure> {
        if name == self.this_name { self.superclass_failure.map_or(Ok(self.this), Err) } else { self.loader.load(name) }
    }

    #[inline]
    fn load(&mut self, name: Name, asked: Asked) -> Option<NodeId> {
        self.try_load(name).inspect_err(|&failure| self.doubt(failure, asked)).ok()
    }

    #[cold]
    fn doubt(&mut self, failure: Failure, asked: Asked) {
        if self.buffers.doubted.insert(failure) {
            self.buffers.doubts.push(Doubt { failure, asked, offset: self.offset });
        }
    }

    /// Whether `ancestor` is known to be a proper superclass of `class`. A class that does not load raises no doubt.
    pub fn is_known_subclass(&mut self, class: Name, ancestor: Name) -> Result<bool, Fault> {
        Ok(ancestor == Name::OBJECT || (self.try_load(class).is_ok() && self.is_subclass(class, ancestor)?))
    }

    /// Joins `arriving` into `known`, and says whether that grew.
    #[inline(always)]
    pub fn join_into(&mut self, known: &mut Type, arriving: Type) -> Result<bool, Fault> {
        if *known == arriving || *known == Type::TOP {
            return Ok(false);
        }
        // To Java 8, arrays of booleans are arrays of bytes.
        if self.release() <= 8 && known.are_both_byte_arrays(arriving) {
            return Ok(false);
        }
        let joined = known.join(arriving, |known, arriving| self.join_classes(known, arriving))?;
        Ok(joined != std::mem::replace(known, joined))
    }

    /// The join of two different classes, of which `known` was in the frame first. Interfaces join to `Object`.
    ///
    /// If one of them does not load, the join is that one: every later question about it gets the benefit of the doubt.
    pub fn join_classes(&mut self, known: Name, arriving: Name) -> Result<Name, Fault> {
        let asked = Asked::CommonSuperclass(known, arriving);
        if known == Name::OBJECT {
            return Ok(Name::OBJECT);
        }
        // HotSpot loads the known class even where the answer is plain without it.
        let one = self.load(known, asked);
        if arriving == Name::OBJECT || one.is_some_and(|one| self.loader.is_interface(one)) {
            return Ok(Name::OBJECT);
        }
        let Some(one) = one else { return Ok(known) };
        let Some(other) = self.load(arriving, asked) else { return Ok(arriving) };
        self.spend(self.loader.height(one) + self.loader.height(other))?;
        Ok(self.loader.common_superclass(one, other))
    }
}

impl Hierarchy for Scope<'_, '_> {
    #[inline]
    fn is_interface(&mut self, class: Name, value: Type) -> Result<bool, Fault> {
        if class == self.this_name {
            return Ok(self.loader.is_interface(self.this));
        }
        Ok(self.load(class, Asked::Assignable { from: value, to: class }).is_none_or(|id| self.loader.is_interface(id)))
    }

    #[inline]
    fn is_subclass(&mut self, class: Name, ancestor: Name) -> Result<bool, Fault> {
        let Some(id) = self.load(class, Asked::Assignable { from: Type::class(class), to: ancestor }) else {
            return Ok(true);
        };
        self.spend(self.loader.height(id))?;
        Ok(self.loader.lineage(id).skip(1).any(|above| self.loader.name_of(above) == ancestor))
    }

    fn is_protected_elsewhere(&mut self, owner: Name, member: MemberName<'_>, dialect: Dialect) -> Result<bool, Fault> {
        self.spend(self.loader.height(self.this))?;
        let owner = self.loader.lineage(self.this).skip(1).find(|&id| self.loader.name_of(id) == owner);
        let Some(owner) = owner else { return Ok(false) };
        self.spend(member.name.len() + member.descriptor.len())?;
        Ok(self.loader.is_protected_from(self.this, owner, member, dialect))
    }

    #[inline]
    fn may_inherit_from(&self, owner: Name) -> bool {
        self.superclass_bits & name_bit(owner) != 0
    }
}

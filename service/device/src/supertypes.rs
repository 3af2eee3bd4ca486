//! The place of the class under test among the classes that the device has.

use classgate_typing::{Environment, LoadRule, MemberName, Supertype, is_reserved_for_platform};

use crate::environment::Surroundings;
use crate::{Cause, PLATFORM_LOADER};

impl Surroundings<'_> {
    /// Checks that the class may be defined, and may extend and implement what it names.
    pub fn check_supertypes(&mut self) -> Result<(), Cause> {
        if self.own.loader != PLATFORM_LOADER && is_reserved_for_platform(self.own_name) {
            return Err(Cause::Load(LoadRule::ProhibitedPackage, None));
        }
        for interface in self.class.interfaces() {
            self.check_supertype(interface, false)?;
        }
        if self.class.super_class != 0 {
            self.check_supertype(self.class.super_class, true)?;
        }
        Ok(())
    }

    fn check_supertype(&mut self, index: u16, is_superclass: bool) -> Result<(), Cause> {
        let name = self.class.pool.class_name(index)?;

        if self.leads_to(Some(name), self.own_name)? {
            return Err(Cause::Load(LoadRule::Cycle, None));
        }
        let above = self.load(name)?;
        let is_same_loader = above.loader == self.own.loader;
        let supertype = Supertype {
            access: above.access,
            is_superclass,
            is_near: self.is_near(name, above),
            permits: above.is_sealed.then(|| is_same_loader && self.classes.permits(name, self.own_name)),
            is_exported: above.is_exported || is_same_loader,
        };
        supertype.refusal(self.own.access).map_or(Ok(()), |rule| Err(Cause::Load(rule, self.names.number(name, true))))
    }

    /// Checks that a method of the class, with these flags, overrides no final one.
    pub fn check_override(&mut self, method: MemberName<'_>, flags: u16) -> Result<(), Cause> {
        if !method.is_virtual(flags) {
            return Ok(());
        }
        let holder = self.find_upwards(self.own.superclass, &mut |this, class| {
            this.spend(1)?;
            let Some(flags) = this.classes.member(class, method) else { return Ok(false) };
            let declared = this.load(class)?;
            Ok(method.bars_override(flags, this.is_near(class, declared)))
        })?;
        if holder.is_some() { Err(Cause::Load(LoadRule::FinalOverride, None)) } else { Ok(()) }
    }
}

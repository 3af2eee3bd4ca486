//! Module declarations (JVMS 4.1 and 4.7.25).
//!
//! A JVM never loads one as a class, and on the class path it ignores it. So its version is not held against the
//! target: a library for Java 8 often has one.

use super::attributes::owner;
use super::class_attributes::whole;
use super::{Check, Checked, IS_LEAN, Notes, require};
use crate::{FormatRule, Reader, access, tag};

impl<'a, N: Notes> Check<'_, 'a, N> {
    pub(super) fn module(&mut self) -> Checked {
        let class = self.class;
        let is_declaration = class.name() == Ok(b"module-info");
        require(is_declaration, FormatRule::ClassFlags).map_err(|error| error.within(class.header_position))?;
        self.constants()?;
        let is_bare = class.access == access::MODULE
            && class.super_class == 0
            && class.interfaces().len() + class.fields().len() + class.methods().len() == 0;
        require(is_bare, FormatRule::Module)?;
        if IS_LEAN {
            return Ok(());
        }
        self.attributes(class.attributes(), owner::CLASS, |_, _, _| Ok(()))?;
        let mut declarations = class.attributes().named(&class.pool, b"Module");
        match (declarations.next(), declarations.next()) {
            (Some(only), None) => {
                whole(only, |body| self.declaration(body)).map_err(|error| error.within(only.position()))
            }
            _ => require(false, FormatRule::Module),
        }
    }

    fn declaration(&self, body: &mut Reader<'a>) -> Checked {
        let module = |[name, _flags, version]: [u16; 3]| {
            self.kind(name, tag::MODULE).and_then(|()| self.optional_kind(version, tag::UTF8))
        };
        let list = |body: &mut Reader<'a>, kind: u8| body.table()?.try_for_each(|[index]| self.kind(index, kind));
        module([body.u2()?, body.u2()?, body.u2()?])?;
        body.table()?.try_for_each(module)?;
        for _exports_then_opens in 0..2 {
            for _ in 0..body.u2()? {
                self.kind(body.u2()?, tag::PACKAGE)?;
                body.u2()?;
                list(body, tag::MODULE)?;
            }
        }
        list(body, tag::CLASS)?;
        for _provides in 0..body.u2()? {
            self.kind(body.u2()?, tag::CLASS)?;
            list(body, tag::CLASS)?;
        }
        Ok(())
    }
}

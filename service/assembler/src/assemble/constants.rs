//! Reads the operands that become constants. Each function gives an index into the pool.

use classgate_classfile::Constant;

use super::context::Context;
use crate::error::{Result, did_you_mean, excerpt};
use crate::syntax::number::{self, Number, Precision};
use crate::syntax::{Kind, Token};
use crate::words::{HANDLE_KINDS, INVOKE_STATIC_HANDLE, MemberKind, handle_member_kind};

/// What a number with no kind before it is taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefer {
    /// What its spelling says: `1`, `1L`, `1.0`, `1.0D`.
    Spelling,
    /// A `long` or a `double`.
    Wide,
    Float,
    Double,
}

/// A constant that is read but not yet in the pool.
enum Entry {
    Plain(Constant<'static>),
    Utf8(Vec<u8>),
    Raw(Vec<u8>),
}

impl<'t> Context<'t, '_> {
    /// Whether `#index`, `#name` or `{ constant }` comes next.
    pub fn at_reference(&self) -> bool {
        let word = self.text.peek_word();
        word == "{" || word.starts_with('#')
    }

    /// Reads `#index`, `#name` or `{ constant }`, which may stand for any constant; otherwise calls `read`.
    pub fn reference_or(&mut self, read: impl FnOnce(&mut Self) -> Result<u16>) -> Result<u16> {
        if !self.at_reference() {
            return read(self);
        }
        let token = self.text.take("a constant")?;
        if token.is("{") {
            let index = self.nested(|context| context.constant(Prefer::Spelling))?;
            self.text.expect("}")?;
            return Ok(index);
        }
        let name = &token.text[1..];
        name.parse().ok().or_else(|| self.constant_names.get(name).copied()).ok_or_else(|| {
            let hint = did_you_mean(name, self.constant_names.keys().copied());
            let found = excerpt(token.text);
            token.at.error(format!("expected an index up to #65535 or the name of a `.const`, found {found}{hint}"))
        })
    }

    /// Text as it stands.
    pub fn utf8(&mut self, what: &str) -> Result<u16> {
        self.reference_or(|context| {
            let text = context.text.take(what)?.bytes()?;
            context.add_utf8(&text)
        })
    }

    /// A descriptor or a class's name, as text.
    pub fn type_text(&mut self, what: &str) -> Result<u16> {
        self.reference_or(|context| {
            let text = context.text.take(what)?.class_name()?;
            context.add_utf8(&text)
        })
    }

    pub fn class(&mut self) -> Result<u16> {
        self.reference_or(|context| {
            let name = context.text.take("a class name such as java/lang/String")?.class_name()?;
            context.add_class(&name)
        })
    }

    /// `name(I)V` or `name I`, as the indices of the two texts.
    pub fn name_and_descriptor(&mut self) -> Result<(u16, u16)> {
        if self.at_reference() {
            return Ok((self.utf8("a name")?, self.descriptor()?));
        }
        let token = self.text.take("a name and a descriptor")?;
        self.finish_name_and_descriptor(token)
    }

    fn finish_name_and_descriptor(&mut self, token: Token<'t>) -> Result<(u16, u16)> {
        let (name, descriptor) = split_descriptor(token);
        let name = self.add_utf8(&name.bytes()?)?;
        if descriptor.text.is_empty() {
            return Ok((name, self.descriptor()?));
        }
        Ok((name, self.add_utf8(&descriptor.class_name()?)?))
    }

    fn descriptor(&mut self) -> Result<u16> {
        // As javap prints it.
        self.text.eat(":");
        self.type_text("a descriptor such as I, Ljava/lang/String; or (I)V")
    }

    fn name_and_type(&mut self) -> Result<u16> {
        self.reference_or(|context| {
            let (name, descriptor) = context.name_and_descriptor()?;
            context.add(Constant::NameAndType(name, descriptor))
        })
    }

    /// `a/B/m(I)V`, `a/B/f I` or `"a/B" "f" "I"`: the class, the name and type, and the descriptor if it is spelled out.
    pub fn member_parts(&mut self) -> Result<(u16, u16, Option<u16>)> {
        let (class, (name, descriptor)) = if self.at_reference() || self.at_string() {
            let class = self.class()?;
            if self.at_reference() {
                return Ok((class, self.name_and_type()?, None));
            }
            (class, self.name_and_descriptor()?)
        } else {
            let token = self.text.take("a member such as a/B/method(I)V or a/B/field I")?;
            let (class, name) = self.split_class(token)?;
            (class, self.finish_name_and_descriptor(name)?)
        };
        Ok((class, self.add(Constant::NameAndType(name, descriptor))?, Some(descriptor)))
    }

    /// Takes the class from the front of a member. With none, it is a member of this class.
    pub fn split_class(&mut self, member: Token<'t>) -> Result<(u16, Token<'t>)> {
        let Some(slash) = split_descriptor(member).0.text.rfind(['/', '.']) else {
            return Ok((self.this_class.ok_or_else(|| member.is_not("a member with its class"))?, member));
        };
        let (class, name) = member.split_at(slash);
        Ok((self.add_class(&class.class_name()?)?, name.split_at(1).1))
    }

    /// A reference of this kind, or after `interface` a reference to an interface's method.
    pub fn member(&mut self, kind: MemberKind) -> Result<u16> {
        let is_marked = self.text.remaining() > 1 && self.text.eat("interface");
        let kind = if is_marked { Constant::InterfaceMethodRef } else { kind };
        self.reference_or(|context| {
            let (class, name_and_type, _) = context.member_parts()?;
            context.add(kind(class, name_and_type))
        })
    }

    fn at_string(&self) -> bool {
        self.text.peek().is_some_and(|token| token.kind == Kind::String)
    }

    /// Any constant: a number, a string, a class name, or a kind and its operands.
    pub fn constant(&mut self, prefer: Prefer) -> Result<u16> {
        self.reference_or(|context| {
            let index = match context.entry(prefer)? {
                Entry::Plain(constant) => context.pool.add(constant),
                Entry::Utf8(text) => context.pool.add(Constant::Utf8(&text)),
                Entry::Raw(bytes) => context.pool.push_raw(bytes),
            };
            context.written(index)
        })
    }

    /// The rest of `.const [#name =] constant`, which always appends.
    pub fn const_directive(&mut self) -> Result<()> {
        let label = self.text.peek_word().starts_with('#').then(|| self.text.take("a name")).transpose()?;
        self.text.eat("=");
        let index = match self.entry(Prefer::Spelling)? {
            Entry::Plain(constant) => self.pool.push(constant),
            Entry::Utf8(text) => self.pool.push(Constant::Utf8(&text)),
            Entry::Raw(bytes) => self.pool.push_raw(bytes),
        };
        let index = self.written(index)?;
        let Some(label) = label else { return Ok(()) };
        match label.text[1..].parse::<u16>() {
            Ok(claimed) if claimed != index => {
                Err(label.is_not(&format!("#{index}, the index that this constant gets")))
            }
            Err(_) if self.constant_names.insert(&label.text[1..], index).is_some() => {
                Err(label.is_not("a name that no other `.const` has"))
            }
            _ => Ok(()),
        }
    }

    fn entry(&mut self, prefer: Prefer) -> Result<Entry> {
        type Read = fn(&mut Context<'_, '_>) -> Result<Constant<'static>>;
        const KINDS: [(&str, Read); 16] = [
            ("Integer", |c| Ok(Constant::Integer(c.text.int("an int")?))),
            ("Long", |c| Ok(Constant::Long(c.text.integer("a long", i64::MIN..=i64::MAX)?))),
            ("Float", |c| c.real(Prefer::Float)),
            ("Double", |c| c.real(Prefer::Double)),
            ("String", |c| Ok(Constant::String(c.utf8("a string")?))),
            ("Class", |c| Ok(Constant::Class(c.type_text("a class name")?))),
            ("Field", |c| c.member_entry(Constant::FieldRef)),
            ("Method", |c| c.member_entry(Constant::MethodRef)),
            ("InterfaceMethod", |c| c.member_entry(Constant::InterfaceMethodRef)),
            ("NameAndType", |c| c.name_and_descriptor().map(|(name, of)| Constant::NameAndType(name, of))),
            ("MethodHandle", |c| c.method_handle()),
            ("MethodType", |c| Ok(Constant::MethodType(c.type_text("a method descriptor")?))),
            ("Dynamic", |c| c.dynamic(Constant::Dynamic)),
            ("InvokeDynamic", |c| c.dynamic(Constant::InvokeDynamic)),
            ("Module", |c| Ok(Constant::Module(c.utf8("a module name")?))),
            ("Package", |c| Ok(Constant::Package(c.type_text("a package name")?))),
        ];
        // On its own, such a word is the name of a class.
        if self.text.remaining() > 1 {
            if let Some(read) = self.text.eat_one_of(&KINDS) {
                return read(self).map(Entry::Plain);
            } else if self.text.eat("Utf8") {
                return Ok(Entry::Utf8(self.text.take("a string")?.bytes()?));
            } else if self.text.eat("Raw") {
                return self.data().map(Entry::Raw);
            }
        }
        Ok(Entry::Plain(if self.text.at_number() {
            self.number(prefer)?
        } else if self.at_string() {
            Constant::String(self.utf8("a string")?)
        } else {
            Constant::Class(self.type_text("a constant: a number, a string in double quotes or a class name")?)
        }))
    }

    fn member_entry(&mut self, kind: MemberKind) -> Result<Constant<'static>> {
        self.member_parts().map(|(class, name_and_type, _)| kind(class, name_and_type))
    }

    fn real(&mut self, prefer: Prefer) -> Result<Constant<'static>> {
        Ok(match (self.text.eat("bits"), prefer) {
            (false, _) => self.number(prefer)?,
            (true, Prefer::Float) => Constant::Float(self.text.int("the bits")? as u32),
            (true, _) => Constant::Double(self.text.integer("the bits", i64::MIN..=i64::MAX)? as u64),
        })
    }

    fn number(&mut self, prefer: Prefer) -> Result<Constant<'static>> {
        const WHAT: &str = "a number such as 12, 12L, 0xFF, 1.5 or 1.5D";
        let token = self.text.take(WHAT)?;
        let number = token.word().and_then(number::parse).ok_or_else(|| token.is_not(WHAT))?;
        Ok(number_constant(number, prefer))
    }

    fn method_handle(&mut self) -> Result<Constant<'static>> {
        let kind = if self.text.at_number() {
            self.text.u1("a reference kind")?
        } else {
            self.text.one_of("a kind of method handle such as invokestatic", &HANDLE_KINDS)?
        };
        Ok(Constant::MethodHandle(kind, self.member(handle_member_kind(kind))?))
    }

    /// A name and type, and then `bootstrap ROW` or a bootstrap method with its arguments.
    pub fn dynamic(&mut self, kind: MemberKind) -> Result<Constant<'static>> {
        let name_and_type = self.name_and_type()?;
        let row = if self.text.eat("bootstrap") { self.text.u2("a row")? } else { self.bootstrap(false)? };
        Ok(kind(row, name_and_type))
    }

    /// A static method or any method handle, and its arguments. Gives their row.
    pub fn bootstrap(&mut self, is_fresh: bool) -> Result<u16> {
        if self.text.remaining() == 0 {
            return Err(self.text.expected("a bootstrap method"));
        }
        if let Some(row) = self.soot_bootstrap()? {
            return Ok(row);
        }
        self.nested(|context| {
            let handle = if context.at_reference() || context.text.peek_word() == "MethodHandle" {
                context.constant(Prefer::Spelling)?
            } else {
                let method = context.member(Constant::MethodRef)?;
                context.add(Constant::MethodHandle(INVOKE_STATIC_HANDLE, method))?
            };
            let mut arguments = Vec::new();
            while context.text.peek().is_some_and(|token| !token.is("}")) {
                arguments.push(context.constant(Prefer::Spelling)?);
            }
            context.add_bootstrap(handle, &arguments, is_fresh)
        })
    }
}

pub(super) fn number_constant(number: Number, prefer: Prefer) -> Constant<'static> {
    match (number, prefer) {
        (Number::Whole { value, .. }, Prefer::Float) => Constant::Float((value as f32).to_bits()),
        (Number::Whole { value, .. }, Prefer::Double) => Constant::Double((value as f64).to_bits()),
        (Number::Whole { value, long: false }, Prefer::Spelling) => Constant::Integer(value as i32),
        (Number::Whole { value, .. }, _) => Constant::Long(value),
        (Number::Real { single, .. }, Prefer::Float)
        | (Number::Real { single, suffix: None | Some(Precision::Single), .. }, Prefer::Spelling) => {
            Constant::Float(single.to_bits())
        }
        (Number::Real { single, suffix: Some(Precision::Single), .. }, _) => {
            Constant::Double(f64::from(single).to_bits())
        }
        (Number::Real { double, .. }, _) => Constant::Double(double.to_bits()),
    }
}

/// Cuts `name(I)V` before its descriptor, which is empty if there is none.
pub(super) fn split_descriptor(token: Token<'_>) -> (Token<'_>, Token<'_>) {
    token.split_at(token.text.find('(').filter(|_| token.kind != Kind::String).unwrap_or(token.text.len()))
}

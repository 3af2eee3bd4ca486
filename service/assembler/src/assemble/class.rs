//! The directives of a class.

use classgate_classfile::access::{INTERFACE, PUBLIC};
use classgate_classfile::write::{AttributeBuf, ClassBuf, MemberBuf};
use classgate_classfile::{ClassFile, Opcode, Version};

use super::attributes::{AttributeList, COMMON_DIRECTIVES};
use super::code::CODE_DIRECTIVES;
use super::constants::Prefer;
use super::context::{Context, cells};
use super::{AssembledClass, Section, flags, method, soot};
use crate::error::{Position, Result, excerpt};
use crate::limits::Budget;
use crate::syntax::{Cursor, Token};
use crate::words::{CLASS_LISTS, with_implied_flags};

/// As Jasmin's: old enough to need no frames.
const DEFAULT_VERSION: Version = Version { major: 49, minor: 0 };

/// The class of members that stand before any `.class`.
const DEFAULT_CLASS: &[u8] = b"Main";
const OBJECT: &[u8] = b"java/lang/Object";

const DIRECTIVES: [&str; 22] = [
    ".bytecode",
    ".source",
    ".class",
    ".interface",
    ".super",
    ".no_super",
    ".implements",
    ".field",
    ".method",
    ".inner",
    ".enclosing",
    ".nesthost",
    ".nestmember",
    ".permits",
    ".record",
    ".component",
    ".debug",
    ".const",
    ".bootstrap",
    ".patch",
    ".truncate",
    ".append",
];

/// A change to the finished file. A negative place counts from its end.
enum Edit {
    Patch(i64, Vec<u8>),
    Truncate(i64),
    Append(Vec<u8>),
}

#[derive(Default)]
struct ClassBuilder {
    name: Vec<u8>,
    access: u16,
    super_class: Option<u16>,
    interfaces: Vec<u16>,
    fields: Vec<MemberBuf>,
    methods: Vec<MemberBuf>,
    attributes: AttributeList,
    edits: Vec<(Position, Edit)>,
}

/// Assembles the class in `section`, if it declares one. Its `version` carries on to the classes after it.
pub(super) fn assemble(
    section: Section<'_>,
    version: &mut Option<Version>,
    budget: &mut Budget,
) -> Result<Option<AssembledClass>> {
    let mut context = Context::new(Cursor::new(section.text, section.first_line), DEFAULT_VERSION, budget);
    read_ahead(&mut context, version)?;
    context.text = Cursor::new(section.text, section.first_line);
    let mut class = ClassBuilder::default();
    let mut needs_class = None;
    while context.text.next_line()? {
        let word = context.text.take("a directive")?;
        needs_class = needs_class.or((!word.is(".bytecode")).then_some(word.at));
        class.directive(&mut context, word)?;
    }
    match (context.this_class, needs_class) {
        (Some(this_class), _) => class.finish(&mut context, this_class).map(Some),
        (None, Some(at)) => Err(at.error("expected `.class`, `.interface` or `.method` to go with this line")),
        (None, None) => Ok(None),
    }
}

/// Reads the lines that hold for the whole class wherever they stand, so that `.const` fills the pool from #1.
fn read_ahead(context: &mut Context<'_, '_>, declared: &mut Option<Version>) -> Result<()> {
    while context.text.next_line()? {
        context.version.major = context.text.rest().windows(2).map(major_needed).fold(context.version.major, u16::max);
        if context.text.eat(".const") {
            context.const_directive()?;
        } else if context.text.eat(".bootstrap") {
            context.bootstrap(true)?;
        } else if context.text.eat(".bytecode") {
            *declared = Some(version(context.text.take("a version such as 52.0")?)?);
        } else {
            context.numbers_lines &= !context.text.rest().iter().any(|token| token.is(".line"));
            context.text.skip_line();
        }
    }
    context.version = declared.unwrap_or(context.version);
    Ok(())
}

/// The first major version in which these two words can stand, if that is above the default.
fn major_needed(pair: &[Token<'_>]) -> u16 {
    match pair[0].word() {
        Some("invokedynamic" | "MethodHandle" | "MethodType") => 51,
        Some("invokestatic" | "invokespecial") if pair[1].is("interface") => 52,
        Some("Dynamic") => 55,
        _ => 0,
    }
}

fn version(token: Token<'_>) -> Result<Version> {
    let (major, minor) = token.text.split_once('.').unwrap_or((token.text, "0"));
    let version = major.parse().ok().zip(minor.parse().ok()).map(|(major, minor)| Version { major, minor });
    version.ok_or_else(|| token.is_not("a version such as 52.0"))
}

impl ClassBuilder {
    fn directive<'t>(&mut self, context: &mut Context<'t, '_>, word: Token<'t>) -> Result<()> {
        match word.word().unwrap_or("") {
            ".const" | ".bootstrap" | ".bytecode" | ".inner_class_attr" => context.text.skip_line(),
            ".class" => self.header(context, 0)?,
            ".interface" => self.header(context, INTERFACE)?,
            ".super" | ".no_super" if self.super_class.is_some() => {
                return Err(word.at.error("this class already has its `.super`; is a `.class` line missing?"));
            }
            ".super" => self.super_class = Some(context.class()?),
            ".no_super" => self.super_class = Some(0),
            ".implements" => self.interfaces.push(context.class()?),
            ".field" => self.field(context)?,
            ".method" => {
                self.ensure_class(context)?;
                self.methods.push(method::read(context, word.at)?);
            }
            ".method_attribute" => {
                let method = self.methods.last_mut().ok_or_else(|| word.is_not("a method before its attribute"))?;
                method.attributes.push(soot::attribute(context)?);
            }
            ".line" if context.text.eat("none") => {}
            ".end" if context.text.eat("class") || context.text.eat(".inner_class_attr") => {}
            ".end" => return Err(word.at.error("nothing is open here for this `.end` to end")),
            ".patch" => self.edits.push((word.at, Edit::Patch(file_offset(context)?, context.data()?))),
            ".truncate" => self.edits.push((word.at, Edit::Truncate(file_offset(context)?))),
            ".append" => self.edits.push((word.at, Edit::Append(context.data()?))),
            name if self.attribute_directive(context, name)? => {}
            name if name == ".throws" || CODE_DIRECTIVES.contains(&name) || Opcode::from_mnemonic(name).is_some() => {
                return Err(word.at.error(format!("{} belongs between `.method` and `.end method`", excerpt(name))));
            }
            _ => {
                let known = DIRECTIVES.into_iter().chain(COMMON_DIRECTIVES);
                return Err(word.is_none_of("a directive such as `.class`, `.field` or `.method`", known));
            }
        }
        Ok(())
    }

    /// Reads the rest of a directive that makes an attribute of the class; false if `directive` is another.
    fn attribute_directive(&mut self, context: &mut Context<'_, '_>, directive: &str) -> Result<bool> {
        let attributes = &mut self.attributes;
        match directive {
            ".source" => {
                let file = context.utf8("a file name")?;
                attributes.add_index(context, "SourceFile", file)?;
            }
            ".nesthost" => {
                let host = context.class()?;
                attributes.add_index(context, "NestHost", host)?;
            }
            ".inner" | ".inner_class_spec_attr" => {
                let row = if directive == ".inner" { inner_class(context)? } else { soot::inner_class(context)? };
                attributes.add_row(context, "InnerClasses", &cells(&row))?;
            }
            ".enclosing" | ".enclosing_method_attr" => {
                context.text.eat("method");
                let body = cells(&enclosing_method(context)?);
                attributes.add(context, "EnclosingMethod", body)?;
            }
            ".debug" => {
                let body = context.text.take("text in double quotes")?.bytes()?;
                context.spend(body.len())?;
                attributes.add(context, "SourceDebugExtension", body)?;
            }
            ".record" => attributes.table(context, "Record").map(drop)?,
            ".component" => {
                let (name, descriptor) = context.name_and_descriptor()?;
                let mut own = AttributeList::default();
                own.read_block(context, "component")?;
                let mut row = cells(&[name, descriptor]);
                context.written(AttributeBuf::write_all(&own.entries, &mut row))?;
                attributes.add_row(context, "Record", &row)?;
            }
            ".class_attribute" => attributes.entries.push(soot::attribute(context)?),
            _ => match CLASS_LISTS.iter().find(|list| list.0 == directive) {
                Some(&(_, name)) => {
                    let class = context.class()?;
                    attributes.add_row(context, name, &cells(&[class]))?;
                }
                None => return attributes.common_directive(context, directive),
            },
        }
        Ok(true)
    }

    fn header(&mut self, context: &mut Context<'_, '_>, kind: u16) -> Result<()> {
        let access = flags::read_all(&mut context.text, 1)?;
        self.access = if access.is_exact { access.flags | kind } else { with_implied_flags(access.flags | kind) };
        if let Some(name) = context.text.peek().filter(|_| !context.at_reference()) {
            self.name = name.class_name()?;
        }
        context.this_class = Some(context.class()?);
        Ok(())
    }

    fn ensure_class(&mut self, context: &mut Context<'_, '_>) -> Result<()> {
        if context.this_class.is_none() {
            (self.name, self.access) = (DEFAULT_CLASS.to_vec(), with_implied_flags(PUBLIC));
            context.this_class = Some(context.add_class(DEFAULT_CLASS)?);
        }
        Ok(())
    }

    fn field(&mut self, context: &mut Context<'_, '_>) -> Result<()> {
        self.ensure_class(context)?;
        let access = flags::read_all(&mut context.text, 2)?.flags;
        let (name_index, descriptor_index) = context.name_and_descriptor()?;
        let mut attributes = AttributeList::default();
        if context.text.eat("signature") {
            attributes.signature(context)?;
        }
        if context.text.eat("=") {
            let value = context.constant(match context.pool.utf8(descriptor_index) {
                Some(b"J") => Prefer::Wide,
                Some(b"F") => Prefer::Float,
                Some(b"D") => Prefer::Double,
                _ => Prefer::Spelling,
            })?;
            attributes.add_index(context, "ConstantValue", value)?;
        }
        attributes.read_block(context, "field")?;
        self.fields.push(MemberBuf { access, name_index, descriptor_index, attributes: attributes.entries });
        Ok(())
    }

    fn finish(mut self, context: &mut Context<'_, '_>, this_class: u16) -> Result<AssembledClass> {
        for row in std::mem::take(&mut context.bootstraps) {
            self.attributes.add_row(context, "BootstrapMethods", &row)?;
        }
        let class = ClassBuf {
            version: context.version,
            access: self.access,
            this_class,
            super_class: match self.super_class {
                Some(index) => index,
                None if self.name == OBJECT => 0,
                None => context.add_class(OBJECT)?,
            },
            interfaces: self.interfaces,
            fields: self.fields,
            methods: self.methods,
            attributes: self.attributes.entries,
        };
        let mut bytes = context.written(class.to_bytes(&context.pool))?;
        context.spend(bytes.len())?;
        if self.name.is_empty() {
            self.name = ClassFile::peek_name(&bytes, &mut []).unwrap_or_default().to_vec();
        }
        for (at, edit) in self.edits {
            let length = bytes.len();
            edit.apply(&mut bytes)
                .ok_or_else(|| at.error(format!("this lies outside the class file's {length} bytes")))?;
        }
        Ok(AssembledClass { name: self.name, bytes })
    }
}

impl Edit {
    fn apply(self, bytes: &mut Vec<u8>) -> Option<()> {
        let length = bytes.len();
        let place = |offset: i64| usize::try_from(if offset < 0 { offset + length as i64 } else { offset }).ok();
        match self {
            Edit::Patch(offset, data) => bytes.get_mut(place(offset)?..)?.get_mut(..data.len())?.copy_from_slice(&data),
            Edit::Truncate(offset) => bytes.truncate(place(offset).filter(|&end| end <= length)?),
            Edit::Append(data) => bytes.extend(data),
        }
        Some(())
    }
}

fn file_offset(context: &mut Context<'_, '_>) -> Result<i64> {
    context.text.int("an offset in the class file").map(i64::from)
}

/// `class|interface [flags] [name] [inner a/B$C] [outer a/B]`, as a row of `InnerClasses`.
fn inner_class(context: &mut Context<'_, '_>) -> Result<[u16; 4]> {
    let kind = context.text.one_of("`class` or `interface`", &[("class", 0), ("interface", INTERFACE)])?;
    let access = flags::read(&mut context.text, 0)?;
    let flags =
        if kind == 0 || access.is_exact { access.flags | kind } else { with_implied_flags(access.flags | kind) };
    let is_named = context.text.peek().is_some_and(|token| !token.is("inner") && !token.is("outer"));
    let name = if is_named { context.utf8("the simple name")? } else { 0 };
    let inner = if context.text.eat("inner") { context.class()? } else { 0 };
    let outer = if context.text.eat("outer") { context.class()? } else { 0 };
    Ok([inner, outer, name, flags])
}

/// A method, or a class alone.
fn enclosing_method(context: &mut Context<'_, '_>) -> Result<[u16; 2]> {
    if matches!(context.text.rest(), [only] if !only.text.contains('(')) {
        return Ok([context.class()?, 0]);
    }
    context.member_parts().map(|(class, method, _)| [class, method])
}

//! The `.stack` directive.

use classgate_classfile::descriptor::{Element, FieldType};
use classgate_classfile::stack_map::Item;
use classgate_classfile::write::{self, Frame};

use super::attributes::AttributeList;
use super::context::Context;
use super::labels::{Labels, Target};
use crate::error::{Position, Result};
use crate::words::{FIRST_TABLE_VERSION, PLAIN_ITEMS};

/// What a method's declaration says about its locals on entry.
pub(super) struct MethodHeader {
    pub is_static: bool,
    pub name: u16,
    pub descriptor: u16,
}

impl MethodHeader {
    pub fn argument_slots(&self, context: &mut Context<'_, '_>) -> Result<usize> {
        Ok(context.argument_slots(self.descriptor)?.unwrap_or(0) as usize + usize::from(!self.is_static))
    }

    fn entry_locals(&self, context: &mut Context<'_, '_>) -> Result<Vec<Item>> {
        let mut locals = Vec::new();
        if !self.is_static {
            let is_constructor = context.pool.utf8(self.name) == Some(b"<init>");
            locals.push(if is_constructor {
                Item::UninitializedThis
            } else {
                Item::Object(context.this_class.unwrap_or(0))
            });
        }
        let text = context.pool.utf8(self.descriptor).unwrap_or_default().to_vec();
        let mut rest = text.strip_prefix(b"(").unwrap_or_default();
        while let Some((argument, after)) = FieldType::split(rest) {
            locals.push(match (argument.dimensions, argument.element) {
                (0, Element::Primitive(b'J')) => Item::Long,
                (0, Element::Primitive(b'D')) => Item::Double,
                (0, Element::Primitive(b'F')) => Item::Float,
                (0, Element::Primitive(_)) => Item::Integer,
                (0, Element::Class(name)) => Item::Object(context.add_class(name)?),
                _ => Item::Object(context.add_class(&rest[..rest.len() - after.len()])?),
            });
            rest = after;
        }
        Ok(locals)
    }
}

/// Which locals a frame takes from the one before it.
#[derive(Clone, Copy)]
enum Inherit {
    First(u16),
    AllBut(u16),
}

enum Type<'t> {
    Known(Item),
    Uninitialized(Target<'t>),
}

struct Declared<'t> {
    at: Position,
    here: usize,
    offset: Option<Target<'t>>,
    inherit: Inherit,
    locals: Vec<Type<'t>>,
    stack: Vec<Type<'t>>,
}

/// The frames of a method, in the order of the text.
#[derive(Default)]
pub(super) struct Frames<'t>(Vec<Declared<'t>>);

impl<'t> Frames<'t> {
    /// Reads the rest of `.stack`: Jasmin's block up to `.end stack`, or the same clauses on one line.
    pub fn read(&mut self, context: &mut Context<'t, '_>, here: usize) -> Result<()> {
        let at = context.text.at();
        let mut frame =
            Declared { at, here, offset: None, inherit: Inherit::First(0), locals: Vec::new(), stack: Vec::new() };
        if context.text.eat("use") {
            frame.inherit =
                if context.text.at_number() { Inherit::First(context.text.u2("a count")?) } else { Inherit::AllBut(0) };
            context.text.expect("locals")?;
        }
        let is_block = context.text.remaining() == 0;
        loop {
            if is_block {
                context.text.flow(".end stack")?;
            }
            if context.text.eat_end("stack") || context.text.remaining() == 0 {
                break;
            }
            frame.read_clause(context)?;
        }
        self.0.push(frame);
        Ok(())
    }

    /// Adds the attribute, if there are frames. Gives the most slots that one has in its locals and on its stack.
    pub fn write(
        &self,
        context: &mut Context<'t, '_>,
        header: &MethodHeader,
        labels: &Labels<'t>,
        attributes: &mut AttributeList,
    ) -> Result<(usize, usize)> {
        if self.0.is_empty() {
            return Ok((0, 0));
        }
        let entry = header.entry_locals(context)?;
        context.spend(size_of_val(entry.as_slice()))?;
        let mut frames: Vec<Frame> = Vec::new();
        for declared in &self.0 {
            let frame = declared.resolve(frames.last().map_or(&entry, |before| &before.locals), labels)?;
            if frames.last().is_some_and(|before| before.offset >= frame.offset) {
                return Err(declared.at.error(write::WriteError::FrameOrder(frame.offset)));
            }
            context.spend(size_of_val(frame.locals.as_slice()))?;
            frames.push(frame);
        }
        let (name, body) = if context.version.major < FIRST_TABLE_VERSION {
            ("StackMap", write::cldc_stack_map(&frames))
        } else {
            ("StackMapTable", write::stack_map_table(&entry, &frames))
        };
        let body = context.written(body)?;
        attributes.add(context, name, body)?;
        let slots = |items: &[Item]| {
            items.len() + items.iter().filter(|item| matches!(item, Item::Long | Item::Double)).count()
        };
        Ok(frames
            .iter()
            .fold((0, 0), |most, frame| (slots(&frame.locals).max(most.0), slots(&frame.stack).max(most.1))))
    }
}

const CLAUSES: [&str; 6] = ["locals", "stack", "offset", "same", "chop", "append"];

impl<'t> Declared<'t> {
    fn read_clause(&mut self, context: &mut Context<'t, '_>) -> Result<()> {
        const WHAT: &str = "`locals`, `stack`, `offset`, `same`, `chop`, `append` or `.end stack`";
        let clause = context.text.take(WHAT)?;
        match clause.word() {
            Some("offset") => self.offset = Some(Target::read(&mut context.text, self.here)?),
            Some("same") => self.inherit = Inherit::AllBut(0),
            Some("chop") => self.inherit = Inherit::AllBut(context.text.u2("a count")?),
            Some("append") => {
                self.inherit = Inherit::AllBut(0);
                read_types(context, self.here, &mut self.locals)?;
            }
            Some("locals") => read_types(context, self.here, &mut self.locals)?,
            Some("stack") => read_types(context, self.here, &mut self.stack)?,
            _ => return Err(clause.is_none_of(WHAT, CLAUSES)),
        }
        Ok(())
    }

    fn resolve(&self, before: &[Item], labels: &Labels<'t>) -> Result<Frame> {
        let kept = match self.inherit {
            Inherit::First(count) => Some(count.into()),
            Inherit::AllBut(count) => before.len().checked_sub(count.into()),
        };
        let too_few = || self.at.error(format!("the frame before this one has only {} locals", before.len()));
        let inherited = kept.and_then(|kept| before.get(..kept)).ok_or_else(too_few)?;
        let item = |declared: &Type<'t>| match *declared {
            Type::Known(item) => Ok(item),
            Type::Uninitialized(new) => labels.offset(new).map(Item::Uninitialized),
        };
        Ok(Frame {
            offset: match self.offset {
                Some(target) => labels.offset(target)?,
                None => {
                    u16::try_from(self.here).map_err(|_| self.at.error("a frame cannot stand past offset 65535"))?
                }
            },
            locals: inherited.iter().copied().map(Ok).chain(self.locals.iter().map(item)).collect::<Result<_>>()?,
            stack: self.stack.iter().map(item).collect::<Result<_>>()?,
        })
    }
}

fn read_types<'t>(context: &mut Context<'t, '_>, here: usize, types: &mut Vec<Type<'t>>) -> Result<()> {
    while context.text.remaining() != 0 && !CLAUSES.contains(&context.text.peek_word()) {
        types.push(if let Some(item) = context.text.eat_one_of(&PLAIN_ITEMS) {
            Type::Known(item)
        } else if context.text.eat("Uninitialized") {
            Type::Uninitialized(Target::read(&mut context.text, here)?)
        } else if context.text.eat("Object") || context.text.peek_word().contains(['/', '[']) {
            Type::Known(Item::Object(context.class()?))
        } else {
            const WHAT: &str = "a type such as `Integer`, `Object a/B` or `Uninitialized LABEL`";
            let known = PLAIN_ITEMS.iter().map(|&(word, _)| word).chain(["Object", "Uninitialized"]);
            return Err(context.text.take(WHAT)?.is_none_of(WHAT, known));
        });
    }
    Ok(())
}

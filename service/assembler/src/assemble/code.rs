//! A method's code as it is read, and its `Code` attribute once every label is known.

use classgate_classfile::Handler;
use classgate_classfile::write::{AttributeBuf, CodeBuf};

use super::attributes::AttributeList;
use super::context::{Context, cells};
use super::frames::{Frames, MethodHeader};
use super::labels::{Labels, Target};
use super::soot;
use crate::error::Result;
use crate::syntax::{Kind, Token};

/// The directives that [`CodeBuilder::directive`] reads.
pub(super) const CODE_DIRECTIVES: [&str; 7] =
    [".limit", ".line", ".catch", ".var", ".stack", ".bytes", ".code_attribute"];

/// A distance to fill in.
struct Jump<'t> {
    position: usize,
    width: usize,
    target: Target<'t>,
}

struct Variable<'t> {
    slot: u16,
    name: u16,
    descriptor: u16,
    signature: Option<u16>,
    range: Option<[Target<'t>; 2]>,
}

#[derive(Default)]
pub(super) struct CodeBuilder<'t> {
    pub bytes: Vec<u8>,
    pub labels: Labels<'t>,
    /// The limits that suffice for what has been read, for when `.limit` gives none.
    pub enough_stack: usize,
    pub enough_locals: usize,
    max_stack: Option<u16>,
    max_locals: Option<u16>,
    jumps: Vec<Jump<'t>>,
    handlers: Vec<([Target<'t>; 3], u16)>,
    lines: Vec<(usize, u32)>,
    variables: Vec<Variable<'t>>,
    frames: Frames<'t>,
    attributes: AttributeList,
    soot_attributes: Vec<(u16, Token<'t>)>,
}

impl<'t> CodeBuilder<'t> {
    /// Whether `.limit` was given, which asks for a `Code` attribute even with no instruction.
    pub fn has_limits(&self) -> bool {
        self.max_stack.or(self.max_locals).is_some()
    }

    /// Records that the code from here on comes from this line of the text.
    pub fn note_line(&mut self, context: &Context<'_, '_>) {
        if context.numbers_lines {
            self.lines.push((self.bytes.len(), context.text.at().line));
        }
    }

    /// Leaves `width` bytes for the distance from the instruction at `target.here` to `target`.
    pub fn jump(&mut self, target: Target<'t>, width: usize) {
        self.jumps.push(Jump { position: self.bytes.len(), width, target });
        self.bytes.resize(self.bytes.len() + width, 0);
    }

    /// Reads the rest of one of the [`CODE_DIRECTIVES`]; false if `directive` is another.
    pub fn directive(&mut self, context: &mut Context<'t, '_>, directive: &str) -> Result<bool> {
        match directive {
            ".limit" => {
                let is_stack = context
                    .text
                    .one_of("`stack` or `locals`", &[("stack", true), ("locals", false), ("vars", false)])?;
                *if is_stack { &mut self.max_stack } else { &mut self.max_locals } =
                    Some(context.text.u2("a number of slots")?);
            }
            ".line" => self.lines.push((self.bytes.len(), context.text.u2("a line number")?.into())),
            ".catch" => {
                let catch_type = if context.text.eat("all") { 0 } else { context.class()? };
                let [start, end] = self.range(context)?;
                self.handlers.push(([start, end, self.target_after(context, "using")?], catch_type));
            }
            ".var" => self.variable(context)?,
            ".stack" => self.frames.read(context, self.bytes.len())?,
            ".bytes" => {
                let bytes = context.data()?;
                if !bytes.is_empty() {
                    self.note_line(context);
                }
                self.enough_stack += 2 * bytes.len();
                self.bytes.extend(bytes);
            }
            ".code_attribute" => {
                let name_index = context.utf8("an attribute's name")?;
                if matches!(context.text.rest(), [value] if value.kind == Kind::String) {
                    self.soot_attributes.push((name_index, context.text.take("base 64")?));
                } else {
                    self.attributes.entries.push(AttributeBuf { name_index, body: context.data()? });
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn target_after(&self, context: &mut Context<'t, '_>, keyword: &str) -> Result<Target<'t>> {
        context.text.expect(keyword)?;
        Target::read(&mut context.text, self.bytes.len())
    }

    fn range(&self, context: &mut Context<'t, '_>) -> Result<[Target<'t>; 2]> {
        Ok([self.target_after(context, "from")?, self.target_after(context, "to")?])
    }

    fn variable(&mut self, context: &mut Context<'t, '_>) -> Result<()> {
        let slot = context.text.u2("a local's index")?;
        context.text.expect("is")?;
        let (name, descriptor) = (context.utf8("the variable's name")?, context.type_text("its descriptor")?);
        let signature = context.text.eat("signature").then(|| context.utf8("a generic signature")).transpose()?;
        let range = (context.text.remaining() != 0).then(|| self.range(context)).transpose()?;
        let is_wide = matches!(context.pool.utf8(descriptor), Some(b"J" | b"D"));
        self.enough_locals = self.enough_locals.max(usize::from(slot) + 1 + usize::from(is_wide));
        self.variables.push(Variable { slot, name, descriptor, signature, range });
        Ok(())
    }

    /// The body of the `Code` attribute.
    pub fn finish(mut self, context: &mut Context<'t, '_>, header: &MethodHeader) -> Result<Vec<u8>> {
        self.fill_jumps()?;
        self.add_debug_tables(context)?;
        let (frame_locals, frame_stack) = self.frames.write(context, header, &self.labels, &mut self.attributes)?;
        for &(name_index, value) in &self.soot_attributes {
            context.spend(value.text.len())?;
            self.attributes
                .entries
                .push(AttributeBuf { name_index, body: soot::code_attribute_body(value, &self.labels)? });
        }
        let mut handlers = Vec::new();
        for &(places, catch_type) in &self.handlers {
            let [start, end, target] = places.map(|place| self.labels.offset(place));
            handlers.push(Handler { start: start?, end: end?, target: target?, catch_type });
        }
        let clamp = |slots: usize| u16::try_from(slots).unwrap_or(u16::MAX);
        let stack = self.enough_stack + frame_stack.max(usize::from(!handlers.is_empty()));
        let locals = self.enough_locals.max(frame_locals).max(header.argument_slots(context)?);
        let code = CodeBuf {
            max_stack: self.max_stack.unwrap_or(clamp(stack)),
            max_locals: self.max_locals.unwrap_or(clamp(locals)),
            bytes: self.bytes,
            handlers,
            attributes: self.attributes.entries,
        };
        context.written(code.to_bytes())
    }

    fn fill_jumps(&mut self) -> Result<()> {
        for &Jump { position, width, target } in &self.jumps {
            let distance = self.labels.resolve(target)?.saturating_sub(target.here as i64);
            let reach = 1 << (8 * width - 1);
            if !(-reach..reach).contains(&distance) {
                let hint = if width == 2 { "; use goto_w or jsr_w" } else { "" };
                return Err(target.token.at.error(format!("this instruction cannot jump {distance} bytes{hint}")));
            }
            self.bytes[position..position + width].copy_from_slice(&distance.to_be_bytes()[8 - width..]);
        }
        Ok(())
    }

    fn add_debug_tables(&mut self, context: &mut Context<'t, '_>) -> Result<()> {
        // Where the table cannot hold every row, no line is better than a wrong one.
        let row = |&(offset, line): &(usize, u32)| Some([u16::try_from(offset).ok()?, u16::try_from(line).ok()?]);
        for row in self.lines.iter().map(row).collect::<Option<Vec<_>>>().unwrap_or_default() {
            self.attributes.add_row(context, "LineNumberTable", &cells(&row))?;
        }
        for variable in &self.variables {
            let (start, end) = match variable.range {
                Some([start, end]) => (self.labels.offset(start)?, self.labels.offset(end)?),
                None => (0, self.bytes.len() as u16),
            };
            let row = |of| cells(&[start, end.wrapping_sub(start), variable.name, of, variable.slot]);
            self.attributes.add_row(context, "LocalVariableTable", &row(variable.descriptor))?;
            if let Some(signature) = variable.signature {
                self.attributes.add_row(context, "LocalVariableTypeTable", &row(signature))?;
            }
        }
        Ok(())
    }
}

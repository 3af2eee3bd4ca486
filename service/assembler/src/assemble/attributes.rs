//! Attribute lists, and the directives that add to the list of a class, field, method or record component alike.

use classgate_classfile::write::{AttributeBuf, WriteError};

use super::context::{Context, cells};
use super::{annotations, soot};
use crate::error::Result;

/// The directives that [`AttributeList::common_directive`] reads.
pub(super) const COMMON_DIRECTIVES: [&str; 7] = [
    ".attribute",
    ".deprecated",
    ".synthetic",
    ".signature",
    ".signature_attr",
    ".runtime_visible_annotation",
    ".runtime_invisible_annotation",
];

/// Attributes in the order in which the text first speaks of them.
#[derive(Default)]
pub(super) struct AttributeList {
    pub entries: Vec<AttributeBuf>,
    /// The attributes that are a count and rows, by their place in `entries`.
    tables: Vec<(&'static str, usize)>,
}

impl AttributeList {
    pub fn add(&mut self, context: &mut Context<'_, '_>, name: &str, body: Vec<u8>) -> Result<()> {
        self.entries.push(AttributeBuf { name_index: context.add_utf8(name.as_bytes())?, body });
        Ok(())
    }

    /// Adds an attribute whose body is the index of one constant.
    pub fn add_index(&mut self, context: &mut Context<'_, '_>, name: &str, index: u16) -> Result<()> {
        self.add(context, name, cells(&[index]))
    }

    /// The body of the table with this name, which starts with no rows.
    pub fn table(&mut self, context: &mut Context<'_, '_>, name: &'static str) -> Result<&mut Vec<u8>> {
        let known = self.tables.iter().find(|table| table.0 == name).map(|table| table.1);
        let place = known.unwrap_or(self.entries.len());
        if known.is_none() {
            self.add(context, name, cells(&[0]))?;
            self.tables.push((name, place));
        }
        Ok(&mut self.entries[place].body)
    }

    pub fn add_row(&mut self, context: &mut Context<'_, '_>, name: &'static str, row: &[u8]) -> Result<()> {
        let body = self.table(context, name)?;
        let count = u16::from_be_bytes([body[0], body[1]]).checked_add(1);
        body[..2].copy_from_slice(
            &context.written(count.ok_or(WriteError::TooMany("rows in one attribute")))?.to_be_bytes(),
        );
        body.extend(row);
        Ok(())
    }

    /// Reads the rest of one of the [`COMMON_DIRECTIVES`]; false if `directive` is another.
    pub fn common_directive(&mut self, context: &mut Context<'_, '_>, directive: &str) -> Result<bool> {
        match directive {
            ".attribute" => {
                let name_index = context.utf8("an attribute's name")?;
                self.entries.push(AttributeBuf { name_index, body: context.data()? });
            }
            ".deprecated" => self.add(context, "Deprecated", Vec::new())?,
            ".synthetic" => self.add(context, "Synthetic", Vec::new())?,
            ".signature" | ".signature_attr" => self.signature(context)?,
            ".runtime_visible_annotation" | ".runtime_invisible_annotation" => {
                let is_visible = directive == ".runtime_visible_annotation";
                let body = annotations::list(context)?;
                self.add(
                    context,
                    if is_visible { "RuntimeVisibleAnnotations" } else { "RuntimeInvisibleAnnotations" },
                    body,
                )?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn signature(&mut self, context: &mut Context<'_, '_>) -> Result<()> {
        let signature = context.utf8("a generic signature")?;
        self.add_index(context, "Signature", signature)
    }

    /// Reads the common directives on the lines after a field or record component, up to `.end block` or any other.
    pub fn read_block(&mut self, context: &mut Context<'_, '_>, block: &str) -> Result<()> {
        // Soot puts `.synthetic` on the field's own line.
        while (context.text.peek_word() == ".synthetic" || context.text.next_line()?) && !context.text.eat_end(block) {
            if context.text.eat(".field_attribute") {
                self.entries.push(soot::attribute(context)?);
            } else if COMMON_DIRECTIVES.contains(&context.text.peek_word()) {
                let directive = context.text.take("a directive")?;
                self.common_directive(context, directive.text)?;
            } else {
                context.text.put_back_line();
                break;
            }
        }
        Ok(())
    }
}

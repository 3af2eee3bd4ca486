//! What only the Soot project's Jasmin, Debian's `jasmin-sable`, spells its own way.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use classgate_classfile::Constant;
use classgate_classfile::write::AttributeBuf;

use super::constants::{Prefer, number_constant, split_descriptor};
use super::context::{Context, cells};
use super::flags;
use super::labels::Labels;
use crate::error::Result;
use crate::syntax::{Token, number};
use crate::words::INVOKE_STATIC_HANDLE;

/// The rest of `.class_attribute`, `.field_attribute` or `.method_attribute`: a name, and base 64 in quotes.
pub(super) fn attribute(context: &mut Context<'_, '_>) -> Result<AttributeBuf> {
    let name_index = context.utf8("an attribute's name")?;
    let body = decode(context.text.take("base 64 in double quotes")?)?;
    context.spend(body.len())?;
    Ok(AttributeBuf { name_index, body })
}

/// The value of `.code_attribute`: base 64, with labels between `%` signs for their offsets.
pub(super) fn code_attribute_body(value: Token<'_>, labels: &Labels<'_>) -> Result<Vec<u8>> {
    let mut body = Vec::new();
    let mut is_label = value.text.starts_with('%');
    for text in value.text.split('%').filter(|text| !text.is_empty()) {
        let part = Token { text, ..value };
        body.extend(if is_label { cells(&[labels.offset(part.into())?]) } else { decode(part)? });
        is_label = !is_label;
    }
    Ok(body)
}

fn decode(token: Token<'_>) -> Result<Vec<u8>> {
    STANDARD_NO_PAD.decode(token.text.trim_end_matches('=')).map_err(|_| token.is_not("base 64"))
}

/// The rest of `.inner_class_spec_attr "inner" "outer" "name" flags`, as a row of `InnerClasses`.
pub(super) fn inner_class(context: &mut Context<'_, '_>) -> Result<[u16; 4]> {
    let inner = context.class()?;
    let outer = if eat_null(context)? { 0 } else { context.class()? };
    let name = if eat_null(context)? { 0 } else { context.utf8("the simple name")? };
    let access = flags::read(&mut context.text, 0)?;
    context.text.eat_end(".inner_class_spec_attr");
    Ok([inner, outer, name, access.flags])
}

fn eat_null(context: &mut Context<'_, '_>) -> Result<bool> {
    let is_null = context.text.peek().is_some_and(|token| token.text == "null");
    if is_null {
        context.text.take("null")?;
    }
    Ok(is_null)
}

impl Context<'_, '_> {
    /// Reads `a/B/m(..)Ljava/lang/invoke/CallSite;((I)1,(F)2.0)` if it comes next, and gives its row.
    pub(super) fn soot_bootstrap(&mut self) -> Result<Option<u16>> {
        const RESULT: &str = "Ljava/lang/invoke/CallSite;";
        let Some(start) = self.text.peek_word().find(&format!("){RESULT}(")) else { return Ok(None) };
        let (method, list) = self.text.take("a bootstrap method")?.split_at(start + 1 + RESULT.len());
        let (class, method) = self.split_class(method)?;
        let (name, descriptor) = split_descriptor(method);
        let name_and_type = Constant::NameAndType(self.add_utf8(&name.bytes()?)?, self.add_utf8(&descriptor.bytes()?)?);
        let method = Constant::MethodRef(class, self.add(name_and_type)?);
        let handle = Constant::MethodHandle(INVOKE_STATIC_HANDLE, self.add(method)?);
        let handle = self.add(handle)?;
        let inside = list.text[1..].strip_suffix(')').ok_or_else(|| list.is_not("arguments in parentheses"))?;
        let texts = inside.split(',').filter(|text| !text.is_empty());
        let arguments = texts.map(|text| self.soot_argument(Token { text, ..list })).collect::<Result<Vec<_>>>()?;
        self.add_bootstrap(handle, &arguments, false).map(Some)
    }

    fn soot_argument(&mut self, argument: Token<'_>) -> Result<u16> {
        let wrong = || argument.is_not("an argument such as (I)1 or (Ljava/lang/String;)text");
        let (descriptor, value) =
            argument.text.strip_prefix('(').and_then(|text| text.split_once(')')).ok_or_else(wrong)?;
        let text = classgate_classfile::utf8::encode(value);
        let prefer = match descriptor {
            "I" | "Z" | "C" | "B" | "S" => Prefer::Spelling,
            "J" => Prefer::Wide,
            "F" => Prefer::Float,
            "D" => Prefer::Double,
            "Ljava/lang/Class;" => return self.add_class(&text),
            "Ljava/lang/String;" => {
                let text = self.add_utf8(&text)?;
                return self.add(Constant::String(text));
            }
            _ => return Err(wrong()),
        };
        self.add(number_constant(number::parse(value).ok_or_else(wrong)?, prefer))
    }
}

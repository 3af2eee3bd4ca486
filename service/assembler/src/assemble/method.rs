//! `.method` to `.end method`.

use classgate_classfile::access::{ABSTRACT, NATIVE, STATIC};
use classgate_classfile::write::MemberBuf;

use super::attributes::{AttributeList, COMMON_DIRECTIVES};
use super::code::{CODE_DIRECTIVES, CodeBuilder};
use super::context::{Context, cells};
use super::frames::MethodHeader;
use super::{annotations, flags, soot};
use crate::error::{Position, Result};
use crate::syntax::Token;

/// Reads the rest of the method whose `.method` stands `at` a place.
pub(super) fn read<'t>(context: &mut Context<'t, '_>, at: Position) -> Result<MemberBuf> {
    let access = flags::read_all(&mut context.text, 1)?.flags;
    let (name, descriptor) = context.name_and_descriptor()?;
    let mut attributes = AttributeList::default();
    let mut code = CodeBuilder::default();
    loop {
        if !context.text.next_line()? {
            return Err(at.error("expected `.end method` to end this method"));
        }
        while matches!(context.text.rest(), [_, colon, ..] if colon.is(":")) {
            code.labels.define(context.text.take("a label")?, code.bytes.len())?;
            context.text.eat(":");
        }
        if context.text.eat_end("method") {
            break;
        }
        if context.text.peek_word().starts_with('.') {
            let word = context.text.take("a directive")?;
            if !(code.directive(context, word.text)? || attributes.common_directive(context, word.text)?) {
                directive(context, word, &mut attributes)?;
            }
        } else if context.text.remaining() != 0 {
            let mnemonic = context.text.take("an instruction")?;
            code.instruction(context, mnemonic)?;
        }
    }
    if !code.bytes.is_empty() || (code.has_limits() && access & (ABSTRACT | NATIVE) == 0) {
        let body = code.finish(context, &MethodHeader { is_static: access & STATIC != 0, name, descriptor })?;
        attributes.add(context, "Code", body)?;
        attributes.entries.rotate_right(1);
    }
    Ok(MemberBuf { access, name_index: name, descriptor_index: descriptor, attributes: attributes.entries })
}

fn directive<'t>(context: &mut Context<'t, '_>, word: Token<'t>, attributes: &mut AttributeList) -> Result<()> {
    match word.text {
        ".throws" => {
            let class = context.class()?;
            attributes.add_row(context, "Exceptions", &cells(&[class]))
        }
        ".param" => {
            let (name, body) = annotations::parameters(context)?;
            attributes.add(context, name, body)
        }
        ".annotation_default" => {
            let body = annotations::default_value(context)?;
            attributes.add(context, "AnnotationDefault", body)
        }
        ".method_attribute" => soot::attribute(context).map(|attribute| attributes.entries.push(attribute)),
        ".end" => Err(context.text.expected("`method`")),
        ".method" | ".field" => Err(word.is_not("`.end method`")),
        _ => {
            let known = CODE_DIRECTIVES.into_iter().chain(COMMON_DIRECTIVES).chain([".throws", ".end"]);
            Err(word.is_none_of("a directive that belongs in a method", known))
        }
    }
}

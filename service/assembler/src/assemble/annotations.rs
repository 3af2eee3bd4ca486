//! Annotations, in the words of Soot's Jasmin. Each function gives their bytes in the class file.

use classgate_classfile::write::{WriteError, put_count};

use super::constants::Prefer;
use super::context::{Context, cells};
use crate::error::Result;

#[derive(Clone, Copy)]
enum Value {
    Number(Prefer),
    Text,
    Enum,
    Array,
    Annotation,
}

const KINDS: [(&str, (u8, Value)); 13] = [
    (".bool_kind", (b'Z', Value::Number(Prefer::Spelling))),
    (".byte_kind", (b'B', Value::Number(Prefer::Spelling))),
    (".char_kind", (b'C', Value::Number(Prefer::Spelling))),
    (".short_kind", (b'S', Value::Number(Prefer::Spelling))),
    (".int_kind", (b'I', Value::Number(Prefer::Spelling))),
    (".long_kind", (b'J', Value::Number(Prefer::Wide))),
    (".float_kind", (b'F', Value::Number(Prefer::Float))),
    (".doub_kind", (b'D', Value::Number(Prefer::Double))),
    (".str_kind", (b's', Value::Text)),
    (".cls_kind", (b'c', Value::Text)),
    (".enum_kind", (b'e', Value::Enum)),
    (".arr_kind", (b'[', Value::Array)),
    (".ann_kind", (b'@', Value::Annotation)),
];

const VISIBILITIES: [(&str, bool); 4] = [
    (".runtime_visible_annotation", true),
    (".runtime_invisible_annotation", false),
    (".runtime_param_visible_annotation", true),
    (".runtime_param_invisible_annotation", false),
];

/// Annotations up to `.end .annotation_attr`.
pub(super) fn list(context: &mut Context<'_, '_>) -> Result<Vec<u8>> {
    counted(context, ".annotation_attr", annotation)
}

/// The rest of `.param`, with a list for each parameter. Also gives the attribute's name.
pub(super) fn parameters(context: &mut Context<'_, '_>) -> Result<(&'static str, Vec<u8>)> {
    const WHAT: &str = "`.runtime_visible_annotation` or `.runtime_invisible_annotation`";
    let is_visible = context.text.one_of(WHAT, &VISIBILITIES)?;
    let lists =
        counted(context, ".param", |context| context.text.one_of(WHAT, &VISIBILITIES).and_then(|_| list(context)))?;
    // This count has one byte.
    let body = context.written(lists.strip_prefix(&[0]).ok_or(WriteError::TooMany("parameters")))?;
    let name = if is_visible { "RuntimeVisibleParameterAnnotations" } else { "RuntimeInvisibleParameterAnnotations" };
    Ok((name, body.to_vec()))
}

/// The rest of `.annotation_default`.
pub(super) fn default_value(context: &mut Context<'_, '_>) -> Result<Vec<u8>> {
    single(context, ".annotation_default", |context| element(context, false))
}

fn annotation(context: &mut Context<'_, '_>) -> Result<Vec<u8>> {
    context.text.expect(".annotation")?;
    let class = context.utf8("the annotation's descriptor")?;
    Ok([cells(&[class]), counted(context, ".annotation", |context| element(context, true))?].concat())
}

/// `.elem KIND "name" value`. The name is always typed, but only stored if `is_named`.
fn element(context: &mut Context<'_, '_>, is_named: bool) -> Result<Vec<u8>> {
    context.text.expect(".elem")?;
    let (tag, value) = context.text.one_of("a kind of element such as `.int_kind`", &KINDS)?;
    let name = context.utf8("the element's name")?;
    let value = context.nested(|context| {
        Ok(match value {
            Value::Number(prefer) => cells(&[context.constant(prefer)?]),
            Value::Text => cells(&[context.utf8("a string")?]),
            Value::Enum => cells(&[context.utf8("the enum's descriptor")?, context.utf8("the constant's name")?]),
            Value::Array => counted(context, ".arr_elem", |context| element(context, false))?,
            Value::Annotation => single(context, ".annot_elem", annotation)?,
        })
    })?;
    Ok([cells(is_named.then_some(name).as_slice()), vec![tag], value].concat())
}

type Read = fn(&mut Context<'_, '_>) -> Result<Vec<u8>>;

/// Items up to `.end block`, after their count.
fn counted(context: &mut Context<'_, '_>, block: &str, item: Read) -> Result<Vec<u8>> {
    let (mut count, mut items) = (0, Vec::new());
    while !at_end(context, block)? {
        items.extend(item(context)?);
        count += 1;
    }
    let mut bytes = Vec::new();
    context.written(put_count(&mut bytes, count, "annotations or elements"))?;
    Ok([bytes, items].concat())
}

/// One item, and then `.end block`.
fn single(context: &mut Context<'_, '_>, block: &str, item: Read) -> Result<Vec<u8>> {
    context.text.flow(&format!(".end {block}"))?;
    let bytes = item(context)?;
    if at_end(context, block)? { Ok(bytes) } else { Err(context.text.expected(&format!("`.end {block}`"))) }
}

fn at_end(context: &mut Context<'_, '_>, block: &str) -> Result<bool> {
    context.text.flow(&format!(".end {block}"))?;
    Ok(context.text.eat_end(block))
}

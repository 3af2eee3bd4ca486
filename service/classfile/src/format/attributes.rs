//! Which attributes a JVM reads where, and the checks that several kinds of owner share.

use super::{Check, Checked, IS_LEAN, Notes, require_of};
use crate::{Attribute, Attributes, FormatError, FormatRule, tag};

/// An attribute that a JVM reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Known {
    AnnotationDefault,
    BootstrapMethods,
    Code,
    ConstantValue,
    Deprecated,
    EnclosingMethod,
    Exceptions,
    InnerClasses,
    InvisibleAnnotations,
    InvisibleParameterAnnotations,
    InvisibleTypeAnnotations,
    LineNumberTable,
    LocalVariableTable,
    LocalVariableTypeTable,
    MethodParameters,
    NestHost,
    NestMembers,
    PermittedSubclasses,
    Record,
    Signature,
    SourceDebugExtension,
    SourceFile,
    StackMapTable,
    Synthetic,
    VisibleAnnotations,
    VisibleParameterAnnotations,
    VisibleTypeAnnotations,
}

/// The structures that have attributes, as bits.
pub(super) mod owner {
    pub const CLASS: u8 = 1;
    pub const INSTANCE_FIELD: u8 = 2;
    pub const STATIC_FIELD: u8 = 4;
    pub const METHOD: u8 = 8;
    pub const CODE: u8 = 16;
    pub const RECORD_COMPONENT: u8 = 32;
}

/// An attribute, the first class version that has it, and its owners. Elsewhere it is skipped.
pub(super) type AttributeKind = (Known, u8, u8);

impl Known {
    fn describe(name: &[u8]) -> Option<AttributeKind> {
        use owner::*;
        const DECLARATION: u8 = CLASS | INSTANCE_FIELD | STATIC_FIELD | METHOD;
        const ANNOTATED: u8 = DECLARATION | RECORD_COMPONENT;
        const BEHAVIOUR: &[(&[u8], AttributeKind)] = &[
            (b"Code", (Known::Code, 0, METHOD)),
            (b"ConstantValue", (Known::ConstantValue, 0, STATIC_FIELD)),
            (b"BootstrapMethods", (Known::BootstrapMethods, 51, CLASS)),
            (b"NestHost", (Known::NestHost, 55, CLASS)),
            (b"NestMembers", (Known::NestMembers, 55, CLASS)),
            (b"PermittedSubclasses", (Known::PermittedSubclasses, 61, CLASS)),
        ];
        const OTHERS: &[(&[u8], AttributeKind)] = &[
            (b"LineNumberTable", (Known::LineNumberTable, 0, CODE)),
            (b"LocalVariableTable", (Known::LocalVariableTable, 0, CODE)),
            (b"LocalVariableTypeTable", (Known::LocalVariableTypeTable, 49, CODE)),
            (b"StackMapTable", (Known::StackMapTable, 50, CODE)),
            (b"Exceptions", (Known::Exceptions, 0, METHOD)),
            (b"MethodParameters", (Known::MethodParameters, 0, METHOD)),
            (b"AnnotationDefault", (Known::AnnotationDefault, 49, METHOD)),
            (b"RuntimeVisibleParameterAnnotations", (Known::VisibleParameterAnnotations, 49, METHOD)),
            (b"RuntimeInvisibleParameterAnnotations", (Known::InvisibleParameterAnnotations, 49, METHOD)),
            (b"Synthetic", (Known::Synthetic, 0, DECLARATION)),
            (b"Deprecated", (Known::Deprecated, 0, DECLARATION)),
            (b"Signature", (Known::Signature, 49, ANNOTATED)),
            (b"RuntimeVisibleAnnotations", (Known::VisibleAnnotations, 49, ANNOTATED)),
            (b"RuntimeInvisibleAnnotations", (Known::InvisibleAnnotations, 49, ANNOTATED)),
            (b"RuntimeVisibleTypeAnnotations", (Known::VisibleTypeAnnotations, 49, ANNOTATED)),
            (b"RuntimeInvisibleTypeAnnotations", (Known::InvisibleTypeAnnotations, 49, ANNOTATED)),
            (b"SourceFile", (Known::SourceFile, 0, CLASS)),
            (b"SourceDebugExtension", (Known::SourceDebugExtension, 0, CLASS)),
            (b"InnerClasses", (Known::InnerClasses, 0, CLASS)),
            (b"EnclosingMethod", (Known::EnclosingMethod, 49, CLASS)),
            (b"Record", (Known::Record, 60, CLASS)),
        ];
        let find = |kinds: &[(&[u8], AttributeKind)]| kinds.iter().find(|row| row.0 == name).map(|row| row.1);
        find(BEHAVIOUR).or_else(|| if IS_LEAN { None } else { find(OTHERS) })
    }

    fn may_repeat(self, is_lax: bool) -> bool {
        use Known::*;
        match self {
            Synthetic | Deprecated | LineNumberTable | LocalVariableTable | LocalVariableTypeTable => true,
            Signature | SourceDebugExtension | AnnotationDefault | VisibleAnnotations | InvisibleAnnotations => is_lax,
            VisibleParameterAnnotations | InvisibleParameterAnnotations => is_lax,
            _ => false,
        }
    }
}

/// The first class version in which a JVM reads attributes of this name, if it ever does.
pub fn first_version_with(name: &[u8]) -> Option<u16> {
    Known::describe(name).map(|(_, since, _)| since.into())
}

/// The kinds of attribute that one owner has.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen(u32);

impl Seen {
    pub(super) fn has(self, known: Known) -> bool {
        self.0 & 1 << known as u32 != 0
    }
}

impl<'a, N: Notes> Check<'_, 'a, N> {
    /// Checks the attributes of one `owner`; `check_own` sees those that are not the same for every owner.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(super) fn attributes(
        &mut self,
        attributes: Attributes<'a>,
        owner: u8,
        mut check_own: impl FnMut(&mut Self, Known, Attribute<'a>) -> Checked,
    ) -> Result<Seen, FormatError> {
        if IS_LEAN {
            // One copy of the loop for all owners.
            let shared: &mut dyn FnMut(&mut Self, _, _) -> _ = &mut check_own;
            return self.each_attribute(attributes, owner, shared);
        }
        self.each_attribute(attributes, owner, check_own)
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn each_attribute(
        &mut self,
        attributes: Attributes<'a>,
        owner: u8,
        mut check_own: impl FnMut(&mut Self, Known, Attribute<'a>) -> Checked,
    ) -> Result<Seen, FormatError> {
        let mut seen = Seen::default();
        for attribute in attributes {
            let place = |error: FormatError| error.within(attribute.position());
            let kind = match self.notes.text(attribute.name_index).and_then(|name| name.attribute) {
                Some(kind) => kind,
                None => self.new_attribute_name(attribute.name_index).map_err(place)?,
            };
            let Some((known, since, owners)) = kind else { continue };
            if self.major < since.into() || owners & owner == 0 {
                continue;
            }
            let is_first = !seen.has(known) || known.may_repeat(self.is_lax());
            require_of(is_first, FormatRule::DuplicateAttribute, attribute.name_index).map_err(place)?;
            seen.0 |= 1 << known as u32;
            match known {
                _ if IS_LEAN => check_own(self, known, attribute),
                Known::Synthetic | Known::Deprecated if attribute.body.is_empty() => Ok(()),
                Known::Synthetic | Known::Deprecated => Err(wrong_length(attribute)),
                Known::Signature | Known::SourceFile => self.single_index(attribute, tag::UTF8),
                _ => check_own(self, known, attribute),
            }
            .map_err(place)?;
        }
        Ok(seen)
    }

    #[inline(never)]
    fn new_attribute_name(&mut self, index: u16) -> Result<Option<AttributeKind>, FormatError> {
        let kind = Known::describe(self.pool.utf8(index)?);
        if let Some(name) = self.notes.text_mut(index) {
            name.attribute = Some(kind);
        }
        Ok(kind)
    }

    /// An attribute that is one index of a constant of this kind.
    pub(super) fn single_index(&self, attribute: Attribute<'a>, kind: u8) -> Checked {
        let [index] = cells(attribute)?;
        self.kind(index, kind)
    }

    /// An attribute that is a list of classes.
    pub(super) fn class_list(&self, attribute: Attribute<'a>) -> Checked {
        table(attribute)?.try_for_each(|[class]| self.kind(class, tag::CLASS))
    }
}

#[cold]
pub(super) fn wrong_length(attribute: Attribute<'_>) -> FormatError {
    FormatError::constant(FormatRule::AttributeLength, attribute.name_index)
}

/// The content of an attribute that is exactly `N` two-byte cells.
pub(super) fn cells<const N: usize>(attribute: Attribute<'_>) -> Result<[u16; N], FormatError> {
    attribute.cells().ok_or_else(|| wrong_length(attribute))
}

/// The rows of an attribute that is exactly one table.
#[inline]
pub(super) fn table<'a, const N: usize>(
    attribute: Attribute<'a>,
) -> Result<impl Iterator<Item = [u16; N]> + Clone + use<'a, N>, FormatError> {
    attribute.table().ok_or_else(|| wrong_length(attribute))
}

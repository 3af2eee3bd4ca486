//! Java types, and the keys of the object store.

use std::fmt;
use std::rc::Rc;

use classgate_classfile::descriptor::FieldType;

use crate::term::Sort;

/// A type, by its descriptor. `V` is void, and `N` the type of `null`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(Rc<str>);

const PRIMITIVES: [(u8, &str); 10] = [
    (b'Z', "boolean"),
    (b'B', "byte"),
    (b'C', "char"),
    (b'S', "short"),
    (b'I', "int"),
    (b'J', "long"),
    (b'F', "float"),
    (b'D', "double"),
    (b'V', "void"),
    (b'N', "null"),
];

impl Type {
    pub fn parse(descriptor: &str) -> Option<Self> {
        FieldType::parse(descriptor.as_bytes()).map(|_| Self(descriptor.into()))
    }

    /// The parameters and the result of a method descriptor.
    pub fn parse_method(descriptor: &str) -> Option<(Vec<Self>, Self)> {
        let (mut rest, mut parameters) = (descriptor.strip_prefix('(')?, Vec::new());
        while !rest.starts_with(')') {
            let (parameter, after) = rest.split_at(rest.len() - FieldType::split(rest.as_bytes())?.1.len());
            parameters.push(Self(parameter.into()));
            rest = after;
        }
        Some((parameters, if rest == ")V" { Self::primitive(b'V') } else { Self::parse(&rest[1..])? }))
    }

    pub fn primitive(letter: u8) -> Self {
        Self(char::from(letter).to_string().into())
    }

    pub fn of_keyword(word: &str) -> Option<Self> {
        PRIMITIVES[..9].iter().find(|(_, keyword)| *keyword == word).map(|&(letter, _)| Self::primitive(letter))
    }

    /// The type that a class constant names.
    pub fn class(name: &str) -> Self {
        Self(if name.starts_with('[') { name.into() } else { format!("L{name};").into() })
    }

    pub fn object() -> Self {
        Self::class("java/lang/Object")
    }

    pub fn string() -> Self {
        Self::class("java/lang/String")
    }

    pub fn throwable() -> Self {
        Self::class("java/lang/Throwable")
    }

    pub fn array(&self) -> Self {
        Self(format!("[{}", self.0).into())
    }

    pub fn descriptor(&self) -> &str {
        &self.0
    }

    pub fn letter(&self) -> u8 {
        self.0.as_bytes()[0]
    }

    pub fn element(&self) -> Option<Self> {
        self.0.strip_prefix('[').map(|element| Self(element.into()))
    }

    pub fn class_name(&self) -> Option<&str> {
        self.0.strip_prefix('L')?.strip_suffix(';')
    }

    pub fn is_reference(&self) -> bool {
        matches!(self.letter(), b'L' | b'[' | b'N')
    }

    pub fn is_integral(&self) -> bool {
        matches!(self.letter(), b'B' | b'C' | b'S' | b'I' | b'J')
    }

    pub fn is_void(&self) -> bool {
        self.letter() == b'V'
    }

    pub fn slots(&self) -> usize {
        if matches!(self.letter(), b'J' | b'D') { 2 } else { 1 }
    }

    /// The sort of its values on the stack, where a `boolean` is an `int`.
    pub fn sort(&self) -> Sort {
        match self.letter() {
            b'J' => Sort::Long,
            b'F' => Sort::Float,
            b'D' => Sort::Double,
            _ if self.is_reference() => Sort::Ref,
            _ => Sort::Int,
        }
    }

    /// The widest type with that sort.
    pub fn of_sort(sort: Sort) -> Self {
        match sort {
            Sort::Long => Self::primitive(b'J'),
            Sort::Float => Self::primitive(b'F'),
            Sort::Double => Self::primitive(b'D'),
            Sort::Ref => Self::object(),
            _ => Self::primitive(b'I'),
        }
    }

    /// The least and the greatest value of a type that is narrower than `int`.
    pub fn narrow_range(&self) -> Option<(i64, i64)> {
        match self.letter() {
            b'Z' => Some((0, 1)),
            b'B' => Some((i8::MIN.into(), i8::MAX.into())),
            b'C' => Some((0, u16::MAX.into())),
            b'S' => Some((i16::MIN.into(), i16::MAX.into())),
            _ => None,
        }
    }
}

/// As Java writes it, without `java.lang`.
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.element(), self.class_name()) {
            (Some(element), _) => write!(out, "{element}[]"),
            (_, Some(name)) => {
                let short = name.strip_prefix("java/lang/").filter(|short| !short.contains('/'));
                out.write_str(&short.unwrap_or(name).replace('/', "."))
            }
            _ => out.write_str(PRIMITIVES.iter().find(|row| row.0 == self.letter()).map_or("?", |row| row.1)),
        }
    }
}

/// A part of the object store: a field, `a/B.name.I`, or the elements of all arrays of one kind, `[I`.
///
/// Arrays of references are one kind, since they are covariant. So are those of bytes and booleans, as for `baload`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Key(Rc<str>);

impl Key {
    pub fn field(owner: &str, name: &str, ty: &Type) -> Self {
        Self(format!("{owner}.{name}.{}", ty.0).into())
    }

    pub fn elements(element: &Type) -> Self {
        match element.letter() {
            b'Z' => Self("[B".into()),
            _ if element.is_reference() => Self(Type::object().array().0),
            _ => Self(element.array().0),
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        match text.split('.').collect::<Vec<_>>()[..] {
            [array] => Some(Self::elements(&Type::parse(array)?.element()?)),
            [owner, name, descriptor] => Some(Self::field(owner, name, &Type::parse(descriptor)?)),
            _ => None,
        }
    }

    pub fn text(&self) -> &str {
        &self.0
    }

    /// The class and the name of a field.
    pub fn as_field(&self) -> Option<(&str, &str)> {
        self.0.rsplit_once('.')?.0.split_once('.')
    }

    pub fn value_type(&self) -> Type {
        Type(self.0.rsplit_once('.').map_or_else(|| &self.0[1..], |(_, descriptor)| descriptor).into())
    }
}

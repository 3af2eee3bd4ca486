//! Verification types, one word each.

use classgate_classfile::descriptor::{Element, FieldType};

/// A class or interface name, as a number that an [`Environment`](crate::Environment) gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    /// `java/lang/Object`
    pub const OBJECT: Self = Self(0);
    /// `java/lang/Cloneable`
    pub const CLONEABLE: Self = Self(1);
    /// `java/io/Serializable`
    pub const SERIALIZABLE: Self = Self(2);
    /// `java/lang/Throwable`
    pub const THROWABLE: Self = Self(3);
    /// `java/lang/String`
    pub const STRING: Self = Self(4);
    /// `java/lang/Class`
    pub const CLASS: Self = Self(5);
    /// `java/lang/invoke/MethodHandle`
    pub const METHOD_HANDLE: Self = Self(6);
    /// `java/lang/invoke/MethodType`
    pub const METHOD_TYPE: Self = Self(7);

    /// The names that the rules mention. Every environment gives them, and only them, the numbers of their places.
    pub const WELL_KNOWN: [&'static [u8]; 8] = [
        b"java/lang/Object",
        b"java/lang/Cloneable",
        b"java/io/Serializable",
        b"java/lang/Throwable",
        b"java/lang/String",
        b"java/lang/Class",
        b"java/lang/invoke/MethodHandle",
        b"java/lang/invoke/MethodType",
    ];

    /// How many numbers there are.
    pub const COUNT: u32 = ELEMENT_MASK + 1 - FIRST_NAME;

    /// The name with this number, if it is below [`Name::COUNT`].
    #[inline]
    pub const fn new(number: u32) -> Option<Self> {
        if number < Self::COUNT { Some(Self(number)) } else { None }
    }

    /// Its number.
    #[inline]
    pub const fn number(self) -> u32 {
        self.0
    }
}

/// The type of one slot of a frame. A `long` or `double` fills two slots, each with a type of its own.
///
/// The top byte counts array dimensions. The rest is the element: a small constant, an offset in the code, or a name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
#[repr(transparent)]
pub struct Type(u32);

const DIMENSION: u32 = 1 << 24;
const ELEMENT_MASK: u32 = DIMENSION - 1;
const FIRST_RETURN_ADDRESS: u32 = 0x1_0000;
const FIRST_UNINITIALIZED: u32 = 0x2_0000;
const FIRST_NAME: u32 = 0x3_0002;

/// A [`Type`] taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Unusable: `Err` in the papers.
    Top,
    /// A primitive type by its descriptor letter. `B`, `C`, `S` and `Z` occur only as the elements of arrays.
    Primitive(u8),
    /// The second slot of a `long` or `double`.
    SecondHalf,
    /// Where the subroutine that starts at this offset returns to.
    ReturnAddress(u16),
    /// The result of the `new` at this offset, before its constructor has run.
    Uninitialized(u16),
    /// `this` in a constructor, before it has called another.
    UninitializedThis,
    /// The type of `null`.
    Null,
    /// A class or interface.
    Class(Name),
    /// An array with this many dimensions of this element type.
    Array(u8, Type),
}

impl Type {
    /// Unusable.
    pub const TOP: Self = Self(0);
    /// `int`, which also stands for the smaller integral types.
    pub const INT: Self = Self::primitive(b'I');
    /// `float`
    pub const FLOAT: Self = Self::primitive(b'F');
    /// The first slot of a `long`.
    pub const LONG: Self = Self::primitive(b'J');
    /// The first slot of a `double`.
    pub const DOUBLE: Self = Self::primitive(b'D');
    /// `this` in a constructor, before it has called another.
    pub const UNINITIALIZED_THIS: Self = Self(FIRST_NAME - 2);
    /// The type of `null`.
    pub const NULL: Self = Self(FIRST_NAME - 1);
    /// `java/lang/Object`
    pub const OBJECT: Self = Self::class(Name::OBJECT);
    /// `java/lang/Throwable`
    pub const THROWABLE: Self = Self::class(Name::THROWABLE);

    const SECOND_HALF_BIT: u32 = 0x100;

    const fn primitive(letter: u8) -> Self {
        Self(letter as u32)
    }

    /// The one-dimensional array of the primitive type with this descriptor letter.
    #[inline]
    pub(crate) const fn primitive_array(letter: u8) -> Self {
        Self::primitive(letter).with_dimensions(1)
    }

    /// A class or interface.
    #[inline]
    pub const fn class(name: Name) -> Self {
        Self(FIRST_NAME + name.0)
    }

    /// The result of the `new` at `offset`.
    #[inline]
    pub const fn uninitialized(offset: u16) -> Self {
        Self(FIRST_UNINITIALIZED + offset as u32)
    }

    /// The return address of the subroutine that starts at `entry`.
    #[inline]
    pub const fn return_address(entry: u16) -> Self {
        Self(FIRST_RETURN_ADDRESS + entry as u32)
    }

    /// The type in a frame of a value with this descriptor; `name` numbers the class name in it, if there is one.
    #[inline]
    pub fn of<'a, E>(field: FieldType<'a>, name: impl FnOnce(&'a [u8]) -> Result<Name, E>) -> Result<Self, E> {
        let element = match field.element {
            Element::Primitive(b'B' | b'C' | b'S' | b'Z') if field.dimensions == 0 => Self::INT,
            Element::Primitive(letter) => Self::primitive(letter),
            Element::Class(text) => Self::class(name(text)?),
        };
        Ok(element.with_dimensions(field.dimensions))
    }

    /// This type's element with that many array dimensions. Meaningful for classes, arrays and primitive types.
    #[inline]
    #[must_use]
    pub const fn with_dimensions(self, dimensions: u8) -> Self {
        Self((self.0 & ELEMENT_MASK) | (dimensions as u32) << 24)
    }

    /// How many array dimensions it has.
    #[inline]
    pub const fn dimensions(self) -> u8 {
        (self.0 >> 24) as u8
    }

    /// The class that it is, or that it is an array of.
    #[inline]
    pub const fn element_class(self) -> Option<Name> {
        match (self.0 & ELEMENT_MASK).checked_sub(FIRST_NAME) {
            Some(number) => Some(Name(number)),
            None => None,
        }
    }

    /// The class that it is, if it is no array.
    #[inline]
    pub const fn as_class(self) -> Option<Name> {
        if self.is_array() { None } else { self.element_class() }
    }

    /// Whether it is an array type.
    #[inline]
    pub const fn is_array(self) -> bool {
        self.0 >= DIMENSION
    }

    /// Whether this and `other` are arrays of the same depth, each of `byte` or `boolean`.
    pub fn are_both_byte_arrays(self, other: Self) -> bool {
        let like = |letter| Self::primitive_array(letter).with_dimensions(self.dimensions());
        self.is_array() && [self, other].iter().all(|&array| array == like(b'B') || array == like(b'Z'))
    }

    /// Whether it is `null`, a class or an array: a reference that is fit for use.
    #[inline]
    pub const fn is_initialized_reference(self) -> bool {
        self.0 >= Self::NULL.0
    }

    /// Whether it is a reference, initialized or not.
    #[inline]
    pub const fn is_reference(self) -> bool {
        self.0 >= FIRST_UNINITIALIZED
    }

    /// Whether it is the first slot of a `long` or `double`.
    #[inline]
    pub const fn is_wide(self) -> bool {
        self.0 == Self::LONG.0 || self.0 == Self::DOUBLE.0
    }

    /// The type of the slot after this one, for a `long` or `double`.
    #[inline]
    #[must_use]
    pub const fn second_half(self) -> Self {
        Self(self.0 | Self::SECOND_HALF_BIT)
    }

    /// The `long` or `double` whose second slot this is, or else this type itself.
    #[inline]
    #[must_use]
    pub const fn whole(self) -> Self {
        if self.is_second_half() { Self(self.0 & !Self::SECOND_HALF_BIT) } else { self }
    }

    /// Whether it is the second slot of a `long` or `double`.
    #[inline]
    pub const fn is_second_half(self) -> bool {
        self.0 >> 8 == 1
    }

    /// The least upper bound of two different types. `classes` gives that of two classes, where their dimensions agree.
    #[inline]
    pub fn join<E>(self, other: Self, classes: impl FnOnce(Name, Name) -> Result<Name, E>) -> Result<Self, E> {
        if !self.is_initialized_reference() || !other.is_initialized_reference() {
            return Ok(Self::TOP);
        }
        if self == Self::NULL || other == Self::NULL {
            return Ok(if self == Self::NULL { other } else { self });
        }
        // Beside any other type, an array of primitives counts as an Object.
        let split = |of: Self| match of.element_class() {
            Some(class) => (of.dimensions(), class),
            None => (of.dimensions().saturating_sub(1), Name::OBJECT),
        };
        let ((dimensions, class), (other_dimensions, other)) = (split(self), split(other));
        let class = if dimensions == other_dimensions { classes(class, other)? } else { Name::OBJECT };
        Ok(Self::class(class).with_dimensions(dimensions.min(other_dimensions)))
    }

    /// Plain words, as storage for types.
    #[inline]
    #[allow(unsafe_code, reason = "a device lends one buffer for both words and types")]
    pub fn storage(words: &mut [u32]) -> &mut [Self] {
        // SAFETY: `Type` is a transparent wrapper of `u32`, and every value of the one is a value of the other.
        unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len()) }
    }

    /// Takes it apart.
    #[inline]
    pub const fn kind(self) -> Kind {
        match self.0 {
            0 => Kind::Top,
            1..Self::SECOND_HALF_BIT => Kind::Primitive(self.0 as u8),
            Self::SECOND_HALF_BIT..FIRST_RETURN_ADDRESS => Kind::SecondHalf,
            FIRST_RETURN_ADDRESS..FIRST_UNINITIALIZED => Kind::ReturnAddress(self.0 as u16),
            FIRST_NAME..DIMENSION => Kind::Class(Name(self.0 - FIRST_NAME)),
            DIMENSION.. => Kind::Array(self.dimensions(), self.with_dimensions(0)),
            _ if self.0 == Self::NULL.0 => Kind::Null,
            _ if self.0 == Self::UNINITIALIZED_THIS.0 => Kind::UninitializedThis,
            _ => Kind::Uninitialized(self.0 as u16),
        }
    }
}

impl core::fmt::Debug for Type {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.kind().fmt(formatter)
    }
}

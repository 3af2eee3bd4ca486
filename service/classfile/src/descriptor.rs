//! The shape of field and method descriptors. Whether the class names in them are legal is a format check.

/// What a type is once its array dimensions are taken away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element<'a> {
    /// A primitive type, by its letter: one of `BCDFIJSZ`.
    Primitive(u8),
    /// A class or interface, by its name.
    Class(&'a [u8]),
}

/// The type of a field, an argument or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FieldType<'a> {
    /// How many array dimensions it has.
    pub dimensions: u8,
    /// What the innermost array holds, or the type itself.
    pub element: Element<'a>,
}

impl<'a> FieldType<'a> {
    /// Reads a descriptor that is exactly one type.
    #[inline]
    pub fn parse(descriptor: &'a [u8]) -> Option<Self> {
        Self::split(descriptor).filter(|(_, rest)| rest.is_empty()).map(|(parsed, _)| parsed)
    }

    /// Reads the name in a class constant: a class's name as it is, or an array's descriptor.
    #[inline]
    pub fn of_class_name(name: &'a [u8]) -> Option<Self> {
        match name.first()? {
            b'[' => Self::parse(name),
            _ => Some(Self { dimensions: 0, element: Element::Class(name) }),
        }
    }

    /// Reads the type at the front of `text`, and gives what follows it.
    #[inline]
    pub fn split(text: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (mut dimensions, mut rest) = (0u8, text);
        loop {
            let (&letter, after) = rest.split_first()?;
            rest = after;
            let element = match letter {
                b'[' => {
                    dimensions = dimensions.checked_add(1)?;
                    continue;
                }
                b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' => Element::Primitive(letter),
                b'L' => {
                    let (name, after) = rest.split_at_checked(find_byte(rest, b';')?)?;
                    rest = after.get(1..)?;
                    Element::Class(name)
                }
                _ => return None,
            };
            return Some((Self { dimensions, element }, rest));
        }
    }

    /// How many local or stack slots a value of this type takes.
    #[inline]
    pub fn slots(&self) -> u16 {
        if self.dimensions == 0 && matches!(self.element, Element::Primitive(b'J' | b'D')) { 2 } else { 1 }
    }
}

/// Calls `argument` with each argument type of a method descriptor, and gives the result type: `Some(None)` for void,
/// `None` if the descriptor is malformed.
#[inline]
pub fn parse_method<'a>(
    descriptor: &'a [u8],
    mut argument: impl FnMut(FieldType<'a>),
) -> Option<Option<FieldType<'a>>> {
    let mut rest = descriptor.strip_prefix(b"(")?;
    loop {
        match rest {
            b")V" => return Some(None),
            [b')', result @ ..] => return FieldType::parse(result).map(Some),
            _ => {
                let (parsed, after) = FieldType::split(rest)?;
                argument(parsed);
                rest = after;
            }
        }
    }
}

/// How many slots the arguments of a method descriptor take, without `this`.
pub fn argument_slots(descriptor: &[u8]) -> Option<u32> {
    let mut slots = 0;
    parse_method(descriptor, |argument| slots += u32::from(argument.slots()))?;
    Some(slots)
}

/// Class names are long, so this looks at eight bytes at a time.
#[inline]
pub(crate) fn find_byte(text: &[u8], wanted: u8) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    let (words, tail) = if crate::IS_LEAN { (&[][..], text) } else { text.as_chunks::<8>() };
    for (index, word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(wanted));
        let zero_bytes = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zero_bytes != 0 {
            return Some(8 * index + zero_bytes.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|&byte| byte == wanted).map(|position| 8 * words.len() + position)
}

/// `a/b` for the class `a/b/C`.
#[inline]
pub fn package_of(class: &[u8]) -> &[u8] {
    class.get(..class.iter().rposition(|&byte| byte == b'/').unwrap_or(0)).unwrap_or_default()
}

//! The certificate of one class, read in place.
//!
//! Where control jumps forward, the checker keeps the frame until it gets there and joins the paths itself (Rose's
//! omission). An [`Entry`] is needed only where control jumps backward, or where a join needs the class hierarchy. It
//! holds just the slots that differ from what flows in.

use classgate_classfile::descriptor::FieldType;
use classgate_typing::Flags;

/// The numbers with which a [`Declaration`] starts.
pub mod code {
    /// `null`.
    pub const NULL: u32 = 0;
    /// `this` before its constructor has called another.
    pub const UNINITIALIZED_THIS: u32 = 1;
    /// The second slot of a `long`.
    pub const LONG_SECOND_HALF: u32 = 2;
    /// The second slot of a `double`.
    pub const DOUBLE_SECOND_HALF: u32 = 3;
    /// The result of a `new`, whose offset follows.
    pub const UNINITIALIZED: u32 = 4;
    /// A field descriptor follows.
    pub const SPELLED: u32 = 5;
    /// A field descriptor within a `Utf8` constant, whose index and the position in it follow.
    pub const QUOTED: u32 = 6;
    /// Any greater number is this plus the index of a `Class` constant.
    pub const CLASS_BASE: u32 = QUOTED;
}

/// The low bits of an entry's head. The others count its patches.
pub mod head {
    /// [`Entry::kept_until`](super::Entry::kept_until) follows.
    pub const IS_KEPT: u32 = 1;
    /// [`Entry::shape`](super::Entry::shape) follows.
    pub const HAS_SHAPE: u32 = 2;
}

/// Reads a number: seven bits to a byte, the lowest first, with the top bit set in all but the last.
pub(crate) fn number(bytes: &mut &[u8]) -> Option<u32> {
    let mut value = 0u32;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *bytes.split_off_first()?;
        value |= u32::from(byte & 0x7F).checked_mul(1 << shift)?;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

/// Reads a number of at most 16 bits, and adds it to `base`.
fn short(bytes: &mut &[u8], base: u32) -> Option<u16> {
    u16::try_from(number(bytes)?.checked_add(base)?).ok()
}

/// Reads a length and that many bytes.
pub(crate) fn sized<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = number(bytes)? as usize;
    bytes.split_off(..length)
}

/// A certificate whose syntax is right. Nothing that it says is trusted.
#[derive(Clone, Copy, Debug)]
pub struct Certificate<'a> {
    /// The 32-bit words of scratch that the check needs.
    pub scratch_words: u32,
    methods: &'a [u8],
}

impl<'a> Certificate<'a> {
    /// Reads a certificate to its end.
    pub fn parse(mut bytes: &'a [u8]) -> Option<Self> {
        let certificate = Self { scratch_words: number(&mut bytes)?, methods: bytes };
        let mut methods = certificate.methods();
        while !methods.rest.is_empty() {
            let (_, mut entries) = methods.next()?;
            while !entries.rest.is_empty() {
                entries.next()?;
            }
        }
        Some(certificate)
    }

    /// The methods that have entries, each by its position in the class.
    pub fn methods(&self) -> Methods<'a> {
        Methods { rest: self.methods, next: 0 }
    }
}

/// See [`Certificate::methods`].
#[derive(Clone, Debug)]
pub struct Methods<'a> {
    rest: &'a [u8],
    next: u32,
}

impl<'a> Iterator for Methods<'a> {
    type Item = (u16, Entries<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let position = short(&mut self.rest, self.next)?;
        self.next = u32::from(position) + 1;
        Some((position, Entries::new(sized(&mut self.rest)?)))
    }
}

/// The entries of one method, in the order of their offsets.
#[derive(Clone, Debug, Default)]
pub struct Entries<'a> {
    rest: &'a [u8],
    next: u32,
}

/// What a certificate says of the frame before one instruction.
#[derive(Clone, Debug, Default)]
pub struct Entry<'a> {
    /// The instruction's offset.
    pub offset: u16,
    /// Instructions from it up to this offset may pass control back to it.
    pub kept_until: Option<u16>,
    /// The stack's height and the flags, where they do not follow from what flows in.
    pub shape: Option<(u16, Flags)>,
    /// The slots that are not as they flow in.
    pub patches: Patches<'a>,
}

impl<'a> Entries<'a> {
    /// The entries in `bytes`. They end at the first whose syntax is wrong.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, next: 0 }
    }

    /// How many bytes are left.
    pub(crate) fn size(&self) -> usize {
        self.rest.len()
    }
}

impl<'a> Iterator for Entries<'a> {
    type Item = Entry<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        let bytes = &mut self.rest;
        let (offset, head) = (short(bytes, self.next)?, number(bytes)?);
        self.next = u32::from(offset) + 1;
        let mut entry = Entry { offset, ..Entry::default() };
        if head & head::IS_KEPT != 0 {
            entry.kept_until = Some(short(bytes, offset.into())?);
        }
        if head & head::HAS_SHAPE != 0 {
            let shape = number(bytes)?;
            entry.shape = Some((u16::try_from(shape >> 2).ok()?, flags_of(shape)));
        }
        entry.patches = Patches { rest: bytes, left: head >> 2, next: 0 };
        let mut passed = entry.patches.clone();
        for _ in 0..passed.left {
            passed.next()?;
        }
        *bytes = passed.rest;
        Some(entry)
    }
}

/// The flags in the two low bits of a number.
pub(crate) fn flags_of(bits: u32) -> Flags {
    Flags { this_uninitialized: bits & 1 != 0, this_broken: bits & 2 != 0 }
}

/// Flags as the two low bits of a number.
pub fn bits_of(flags: Flags) -> u32 {
    u32::from(flags.this_uninitialized) | u32::from(flags.this_broken) << 1
}

/// Slots with their types, in ascending order. The `max_locals` locals come first, then the stack from the bottom.
#[derive(Clone, Debug, Default)]
pub struct Patches<'a> {
    rest: &'a [u8],
    left: u32,
    next: u32,
}

/// A type as a certificate gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declaration<'a> {
    /// Unusable.
    Top,
    /// One of the first four numbers in [`code`].
    Simple(u32),
    /// The result of the `new` at this offset.
    Uninitialized(u16),
    /// A descriptor in the certificate.
    Spelled(FieldType<'a>),
    /// The descriptor in the `Utf8` constant with this index, at this position.
    Quoted(u16, u16),
    /// The `Class` constant with this index.
    Class(u16),
}

impl<'a> Iterator for Patches<'a> {
    type Item = (u32, Declaration<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let bytes = &mut self.rest;
        let head = number(bytes)?;
        let slot = self.next.checked_add(head >> 1)?;
        self.next = slot.checked_add(1)?;
        if head & 1 == 0 {
            return Some((slot, Declaration::Top));
        }
        let declaration = match number(bytes)? {
            simple @ ..code::UNINITIALIZED => Declaration::Simple(simple),
            code::UNINITIALIZED => Declaration::Uninitialized(short(bytes, 0)?),
            code::SPELLED => {
                let (descriptor, rest) = FieldType::split(bytes)?;
                *bytes = rest;
                Declaration::Spelled(descriptor)
            }
            code::QUOTED => Declaration::Quoted(short(bytes, 0)?, short(bytes, 0)?),
            class => Declaration::Class(u16::try_from(class - code::CLASS_BASE).ok()?),
        };
        Some((slot, declaration))
    }
}

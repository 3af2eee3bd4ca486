//! Numbers for class names, without a table: a name's number says where its text lies.

use classgate_classfile::{ClassFile, Reader};
use classgate_typing::Name;

const FIRST: usize = Name::WELL_KNOWN.len();

/// The texts that names lie in: the class up to the end of its constants, and then the certificate.
///
/// One name may have many numbers, except that a well-known one has only its own.
#[derive(Clone, Copy, Debug)]
pub struct Names<'a> {
    constants: &'a [u8],
    certificate: &'a [u8],
}

impl<'a> Names<'a> {
    /// The names of a class and its certificate, if there are enough numbers for them.
    pub fn new(class: &ClassFile<'a>, certificate: &'a [u8]) -> Option<Self> {
        let constants = class.bytes.get(..class.header_position)?;
        let fits = constants.len().checked_add(certificate.len())? <= (Name::COUNT as usize - FIRST) / 2;
        fits.then_some(Self { constants, certificate })
    }

    /// The number of `text`, which lies in the class or the certificate. It is either the whole of a `Utf8` constant,
    /// or ends at the semicolon of a descriptor.
    pub(crate) fn number(&self, text: &[u8], is_whole_constant: bool) -> Option<Name> {
        if let Some(number) = Name::WELL_KNOWN.iter().position(|&known| known == text) {
            return Name::new(number as u32);
        }
        let within = |whole: &[u8]| {
            Some(text.as_ptr().addr().wrapping_sub(whole.as_ptr().addr())).filter(|&offset| offset < whole.len())
        };
        let position = within(self.constants).or_else(|| Some(self.constants.len() + within(self.certificate)?))?;
        Name::new((FIRST + 2 * position + usize::from(is_whole_constant)) as u32)
    }

    /// The text of a name.
    pub fn text(&self, name: Name) -> &'a [u8] {
        self.find(name.number() as usize).unwrap_or_default()
    }

    fn find(&self, number: usize) -> Option<&'a [u8]> {
        let Some(number) = number.checked_sub(FIRST) else { return Name::WELL_KNOWN.get(number).copied() };
        let position = number / 2;
        if number % 2 == 1 {
            let mut constant = Reader::new(self.constants.get(position.checked_sub(2)?..)?, 0);
            return constant.u2().and_then(|length| constant.bytes(length.into())).ok();
        }
        let rest = match position.checked_sub(self.constants.len()) {
            Some(position) => self.certificate.get(position..),
            None => self.constants.get(position..),
        }?;
        rest.get(..rest.iter().position(|&byte| byte == b';')?)
    }
}

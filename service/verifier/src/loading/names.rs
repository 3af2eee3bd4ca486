//! Numbers for class names, and the method descriptors that have been put in terms of them.

use classgate_classfile::descriptor::package_of;
use classgate_classfile::descriptor::{FieldType, parse_method};
use classgate_classfile::utf8;
use classgate_typing::{Fault, Name, Signature, Type, TypingRule};

use super::interner::Interner;

/// Gives each name one number. The numbers differ from thread to thread, so no result may depend on their order.
#[derive(Default)]
pub(crate) struct Names {
    names: Interner,
    /// The same descriptors recur from class to class, and one look-up is cheaper than one for each name in them.
    descriptors: Interner,
    /// By the number of the descriptor.
    signatures: Vec<Result<Signature, TypingRule>>,
    arguments: Vec<Type>,
}

impl Names {
    /// Forgets all but the well-known names.
    pub fn reset(&mut self) {
        self.names.clear();
        self.forget_signatures();
        for name in Name::WELL_KNOWN {
            self.intern(name).expect("an empty table has room");
        }
    }

    pub fn forget_signatures(&mut self) {
        self.descriptors.clear();
        self.signatures.clear();
        self.arguments.clear();
    }

    /// The bytes that the names take.
    pub fn size(&self) -> usize {
        self.names.size()
    }

    /// The bytes that the descriptors take.
    pub fn signatures_size(&self) -> usize {
        self.descriptors.size()
    }

    #[inline]
    pub fn intern(&mut self, text: &[u8]) -> Result<Name, Fault> {
        self.names.intern(text).and_then(Name::new).ok_or_else(|| Fault::new(TypingRule::Memory))
    }

    #[inline]
    pub fn type_of(&mut self, field: FieldType<'_>) -> Result<Type, Fault> {
        Type::of(field, |name| self.intern(name))
    }

    #[inline]
    pub fn signature(&mut self, descriptor: &[u8]) -> Result<Signature, TypingRule> {
        let number = self.descriptors.intern(descriptor).ok_or(TypingRule::Memory)? as usize;
        if number == self.signatures.len() {
            let parsed = self.parse(descriptor);
            self.signatures.push(parsed);
        }
        self.signatures[number]
    }

    #[inline(never)]
    fn parse(&mut self, descriptor: &[u8]) -> Result<Signature, TypingRule> {
        let (cursor, mut argument_slots, mut interned) = (self.arguments.len() as u32, 0, Ok(()));
        let result = parse_method(descriptor, |argument| {
            argument_slots += u32::from(argument.slots());
            interned = interned.and(self.type_of(argument).map(|argument| self.arguments.push(argument)));
        });
        let result = result.ok_or(TypingRule::Constant)?.map_or(Ok(Type::TOP), |result| self.type_of(result));
        interned.and(result).map(|result| Signature { argument_slots, result, cursor }).map_err(|fault| fault.rule)
    }

    /// The argument at a [`Signature`]'s cursor.
    #[inline]
    pub fn argument(&self, cursor: u32) -> Type {
        self.arguments[cursor as usize]
    }

    pub fn text(&self, name: Name) -> &[u8] {
        self.names.text(name.number())
    }

    pub fn string(&self, name: Name) -> String {
        utf8::decode(self.text(name)).into_owned()
    }

    /// Whether two classes' names put them in one package.
    pub fn share_package(&self, one: Name, other: Name) -> bool {
        package_of(self.text(one)) == package_of(self.text(other))
    }
}

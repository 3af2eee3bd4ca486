//! The rulebook's environment for one class: types for its constants, and answers from the class path.

mod hierarchy;

use classgate_classfile::ConstantPool;
use classgate_classfile::descriptor::FieldType;
use classgate_typing::{Environment, Fault, Name, Signature, Type, TypingRule};
use foldhash::HashSet;

use crate::loading::{Definition, Failure, Loader, Names, NodeId};
pub(crate) use hierarchy::{Asked, Doubt};

/// What a constant has been found to mean. Each is worked out once for a class, and only if its code uses it.
#[derive(Clone, Copy)]
enum Meaning {
    Unknown,
    Class(Type),
    Field(Type),
    Method(Signature),
}

#[derive(Default)]
pub(crate) struct ScopeBuffers {
    meanings: Vec<Meaning>,
    doubts: Vec<Doubt>,
    doubted: HashSet<Failure>,
}

pub(crate) struct Scope<'c, 'j> {
    loader: &'c mut Loader<'j>,
    buffers: &'c mut ScopeBuffers,
    pool: ConstantPool<'c>,
    this: NodeId,
    this_name: Name,
    superclass_failure: Option<Failure>,
    /// A bit for each superclass, by the low bits of its name's number.
    superclass_bits: u64,
    offset: u32,
    steps_left: u64,
}

impl<'c, 'j> Scope<'c, 'j> {
    pub fn new(
        loader: &'c mut Loader<'j>,
        buffers: &'c mut ScopeBuffers,
        pool: ConstantPool<'c>,
        definition: &Definition,
    ) -> Self {
        buffers.meanings.clear();
        buffers.meanings.resize(pool.count().into(), Meaning::Unknown);
        let this = definition.node;
        Self {
            this,
            this_name: definition.name,
            superclass_failure: definition.superclass_failure,
            superclass_bits: loader.lineage(this).skip(1).fold(0, |bits, id| bits | name_bit(loader.name_of(id))),
            loader,
            buffers,
            pool,
            offset: 0,
            steps_left: 0,
        }
    }

    /// The scope of another file of the same class, which has the same supertypes and members.
    pub fn with_pool<'n>(&'n mut self, buffers: &'n mut ScopeBuffers, pool: ConstantPool<'n>) -> Scope<'n, 'j> {
        buffers.meanings.clear();
        buffers.meanings.resize(pool.count().into(), Meaning::Unknown);
        let Self { this, this_name, superclass_failure, superclass_bits, offset, steps_left, .. } = *self;
        Scope {
            loader: self.loader,
            buffers,
            pool,
            this,
            this_name,
            superclass_failure,
            superclass_bits,
            offset,
            steps_left,
        }
    }

    /// Starts on a method, with a fresh budget and no doubts.
    #[inline]
    pub fn begin_method(&mut self, steps: u64) {
        self.steps_left = steps;
        if !self.buffers.doubts.is_empty() {
            self.buffers.doubts.clear();
            self.buffers.doubted.clear();
        }
    }

    /// Sets the steps that are left, and gives what was left before.
    pub fn replace_budget(&mut self, steps: u64) -> u64 {
        std::mem::replace(&mut self.steps_left, steps)
    }

    /// The questions of this method that got an assumed answer. With any, the method is not verified.
    pub fn doubts(&self) -> &[Doubt] {
        &self.buffers.doubts
    }

    pub fn release(&self) -> u16 {
        self.loader.release()
    }

    pub fn names(&self) -> &Names {
        &self.loader.names
    }

    #[inline]
    fn meaning(&self, index: u16) -> Meaning {
        self.buffers.meanings.get(usize::from(index)).copied().unwrap_or(Meaning::Unknown)
    }

    fn intern(
        &mut self,
        index: u16,
        parsed: Option<FieldType<'_>>,
        meaning: fn(Type) -> Meaning,
    ) -> Result<Type, Fault> {
        let found = self.loader.names.type_of(parsed.ok_or_else(|| Fault::constant(index))?)?;
        self.buffers.meanings[usize::from(index)] = meaning(found);
        Ok(found)
    }

    #[inline(never)]
    fn new_class_type(&mut self, index: u16) -> Result<Type, Fault> {
        self.intern(index, self.pool.class_name(index).ok().and_then(FieldType::of_class_name), Meaning::Class)
    }

    #[inline(never)]
    fn new_field_type(&mut self, index: u16) -> Result<Type, Fault> {
        self.intern(index, self.pool.utf8(index).ok().and_then(FieldType::parse), Meaning::Field)
    }

    #[inline(never)]
    fn new_signature(&mut self, index: u16) -> Result<Signature, Fault> {
        let descriptor = self.pool.utf8(index).map_err(|_| Fault::constant(index))?;
        let signature =
            self.loader.names.signature(descriptor).map_err(|rule| Fault { rule, ..Fault::constant(index) })?;
        self.buffers.meanings[usize::from(index)] = Meaning::Method(signature);
        Ok(signature)
    }
}

impl classgate_device::Naming for Scope<'_, '_> {
    fn described_type(&mut self, descriptor: FieldType<'_>) -> Result<Type, Fault> {
        Type::of(descriptor, |name| self.loader.names.intern(name))
    }
}

#[inline]
fn name_bit(name: Name) -> u64 {
    1 << (name.number() % 64)
}

impl Environment for Scope<'_, '_> {
    #[inline]
    fn class_type(&mut self, index: u16) -> Result<Type, Fault> {
        if let Meaning::Class(known) = self.meaning(index) { Ok(known) } else { self.new_class_type(index) }
    }

    #[inline]
    fn field_type(&mut self, index: u16) -> Result<Type, Fault> {
        if let Meaning::Field(known) = self.meaning(index) { Ok(known) } else { self.new_field_type(index) }
    }

    #[inline]
    fn signature(&mut self, index: u16) -> Result<Signature, Fault> {
        if let Meaning::Method(known) = self.meaning(index) { Ok(known) } else { self.new_signature(index) }
    }

    #[inline]
    fn next_argument(&mut self, cursor: &mut u32) -> Result<Type, Fault> {
        *cursor += 1;
        Ok(self.loader.names.argument(*cursor - 1))
    }

    #[inline]
    fn locate(&mut self, offset: u32) {
        self.offset = offset;
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or_else(|| Fault::new(TypingRule::Steps))?;
        Ok(())
    }
}

//! Reads entries and checks their form, so that each is inflated only once.
//!
//! A class is often needed as another's supertype before its own turn comes. The thread that reads it then keeps the
//! bytes and judges it next.

use classgate_archive::{Damage, EntryReader, Limit, ReadError};
use classgate_classfile::format::FormatChecker;
use classgate_classfile::{ClassFile, FormatError};

use super::declaration::{Declaration, Digester, MemberTable, members_of};
use super::symbols::Symbols;
use super::{Entry, Repository};
use crate::Error;
use crate::limits::{KEPT_BYTES, LINKING_KEPT_BYTES, SPARE_BUFFER_BYTES};

/// Why an entry gives no class.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Defect {
    Format(FormatError),
    Damaged(Damage),
    Limit(Limit),
    /// The machine failed, and with it the job.
    Aborted,
}

pub(crate) struct ClassReader<'j> {
    repository: &'j Repository<'j>,
    pub(super) digester: Digester,
    entries: EntryReader,
    checker: FormatChecker,
    pool_storage: Vec<u32>,
    /// Classes that this thread has claimed and is yet to judge.
    kept: Vec<(Entry, Vec<u8>)>,
    kept_bytes: usize,
    spare_buffers: Vec<Vec<u8>>,
}

impl<'j> ClassReader<'j> {
    pub(super) fn new(repository: &'j Repository<'j>) -> Self {
        Self {
            repository,
            digester: Digester::new(repository.hasher.clone()),
            entries: EntryReader::default(),
            checker: FormatChecker::default(),
            pool_storage: Vec::new(),
            kept: Vec::new(),
            kept_bytes: 0,
            spare_buffers: Vec::new(),
        }
    }

    /// The bytes of an entry, in a buffer that should come back through [`ClassReader::recycle`].
    pub fn read(&mut self, entry: Entry) -> Result<Vec<u8>, Defect> {
        let (input, mut bytes) = (self.repository.input(entry), self.spare_buffers.pop().unwrap_or_default());
        match input.read(entry.index as usize, &mut self.entries, &mut bytes) {
            Ok(()) => Ok(bytes),
            Err(ReadError::Damaged(damage)) => Err(Defect::Damaged(damage)),
            Err(ReadError::Limit(limit)) => Err(Defect::Limit(limit)),
            Err(ReadError::Io(source)) => {
                self.repository.fail(Error::Read { input: input.label().to_owned(), source });
                Err(Defect::Aborted)
            }
        }
    }

    pub fn recycle(&mut self, bytes: Vec<u8>) {
        if bytes.capacity() * (self.spare_buffers.len() + 1) <= SPARE_BUFFER_BYTES {
            self.spare_buffers.push(bytes);
        }
    }

    /// A class that this thread has claimed, with its bytes.
    pub fn take_kept(&mut self) -> Option<(Entry, Vec<u8>)> {
        self.kept.pop().inspect(|(_, bytes)| self.kept_bytes -= bytes.capacity())
    }

    /// Reads the structure of a class as the target does: a version that it does not know comes before all else.
    pub fn parse<'a>(&self, bytes: &'a [u8], storage: &'a mut Vec<u32>) -> Result<ClassFile<'a>, FormatError> {
        let target = self.repository.target;
        match ClassFile::parse_in(bytes, storage) {
            Ok(class) => Ok(class.for_release(target.release)),
            Err(error) => target.check_version(ClassFile::peek_version(bytes)?).and(Err(error)),
        }
    }

    /// Checks the form of the class in `entry`, unless it has passed already, and declares it for all threads.
    pub fn declare(
        &mut self,
        entry: Entry,
        class: &ClassFile<'_>,
        member_errors: &mut Vec<FormatError>,
    ) -> Result<&'j Declaration, Defect> {
        let slot = self.repository.declaration(entry);
        if let Some(Ok(declaration @ Declaration { defect: None, .. })) = slot.get() {
            return Ok(declaration);
        }
        let checked = self.checker.check(class, self.repository.target, member_errors).map_err(Defect::Format);
        let defect = member_errors.first().map(|error| error.rule);
        let Repository { job, hasher, follows_references, .. } = self.repository;
        let symbols = || Box::new(Symbols::of(class, hasher, job.options.restrictions.deprecated_api));
        let declare = |()| Declaration::of(class, defect, follows_references.then(symbols), &mut self.digester);
        let declared = slot.get_or_init(|| checked.map(declare));
        declared.as_ref().map_err(|defect| *defect)
    }

    /// The declaration of a class that another class needs.
    pub(super) fn dependency(&mut self, entry: Entry) -> Result<&'j Declaration, Defect> {
        let slot = self.repository.declaration(entry);
        let declared = match slot.get() {
            Some(declared) => declared.as_ref().map_err(|defect| *defect),
            None => self.read_dependency(entry).inspect_err(|&defect| drop(slot.set(Err(defect)))),
        }?;
        match declared.defect {
            Some(rule) => Err(Defect::Format(FormatError::at(rule, 0))),
            None => Ok(declared),
        }
    }

    fn read_dependency(&mut self, entry: Entry) -> Result<&'j Declaration, Defect> {
        let bytes = self.read(entry)?;
        let mut storage = std::mem::take(&mut self.pool_storage);
        let class = self.parse(&bytes, &mut storage).map_err(Defect::Format);
        let declared = class.and_then(|class| self.declare(entry, &class, &mut Vec::new()));
        self.pool_storage = storage;
        let room = if self.repository.follows_references { LINKING_KEPT_BYTES } else { KEPT_BYTES };
        if self.kept_bytes + bytes.capacity() <= room && self.repository.claim(self.repository.number(entry)) {
            self.kept_bytes += bytes.capacity();
            self.kept.push((entry, bytes));
        } else {
            self.recycle(bytes);
        }
        declared
    }

    /// Every member of a class that has been declared.
    pub(super) fn members(&mut self, entry: Entry, declaration: &'j Declaration) -> &'j MemberTable {
        declaration.members.get_or_init(|| {
            let bytes = self.read(entry).unwrap_or_default();
            let table = ClassFile::parse_in(&bytes, &mut self.pool_storage)
                .map(|class| MemberTable::new(members_of(&class, |_, _| true)));
            table.unwrap_or_else(|_| {
                let source = std::io::Error::other("it changed while it was being verified");
                self.repository.fail(Error::Read { input: self.repository.input(entry).label().to_owned(), source });
                MemberTable::default()
            })
        })
    }
}

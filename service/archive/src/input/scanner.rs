//! The state of opening one input: the catalog so far, and what is left of the limits.

use classgate_classfile::ClassFile;

use super::OpenOptions;
use super::catalog::{Binding, CLASS_PATH_SCOPE, Catalog, Class, Data, Span};
use crate::limits::Allowance;
use crate::{EntryReader, LimitKind, Note, NoteKind, ReadError};

/// The name that a class file gives itself, if that can be read.
pub(super) fn name_in(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut storage = vec![0; ClassFile::pool_storage_len(bytes)];
    ClassFile::peek_name(bytes, &mut storage).ok().map(<[u8]>::to_vec)
}

/// What an input is opened for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Every class is listed.
    Judged,
    /// Only what other inputs can see matters.
    Library,
}

/// Where an archive or a folder stands in its input.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// What precedes the paths of its entries.
    pub prefix: Span,
    /// The scope that its ordinary classes join.
    pub scope: u32,
    /// How many archives enclose it.
    pub depth: u64,
}

impl Site {
    pub fn top() -> Site {
        Site { prefix: Span::default(), scope: CLASS_PATH_SCOPE, depth: 0 }
    }
}

pub(super) struct Scanner<'a> {
    pub options: &'a OpenOptions,
    pub role: Role,
    pub catalog: Catalog,
    pub reader: EntryReader,
    pub entries: Allowance,
    pub directory_bytes: Allowance,
    pub unpacked_bytes: Allowance,
    pub nested_archives: Allowance,
}

impl<'a> Scanner<'a> {
    pub fn new(options: &'a OpenOptions, role: Role) -> Self {
        let allowance = |kind| Allowance::new(&options.limits, kind);
        Scanner {
            options,
            role,
            catalog: Catalog::default(),
            reader: EntryReader::default(),
            entries: allowance(LimitKind::Entries),
            directory_bytes: allowance(LimitKind::DirectoryBytes),
            unpacked_bytes: allowance(LimitKind::UnpackedBytes),
            nested_archives: allowance(LimitKind::NestedArchives),
        }
    }

    pub fn note(&mut self, prefix: Span, path: Span, kind: NoteKind) {
        let entry = self.catalog.full_path(prefix, path);
        self.catalog.notes.push(Note { entry, kind });
    }

    /// Reads a file that opening has to look into. It may be no larger than is claimed.
    pub fn read(&mut self, data: &Data) -> Result<Vec<u8>, ReadError> {
        self.read_up_to(data, 0)
    }

    /// Like [`Scanner::read`], but up to `unclaimed_bytes` the claimed size does not matter.
    pub fn read_up_to(&mut self, data: &Data, unclaimed_bytes: u64) -> Result<Vec<u8>, ReadError> {
        let unclaimed = Allowance { left: unclaimed_bytes, ..self.unpacked_bytes };
        let mut bytes = Vec::new();
        data.read(self.options.limits.get(LimitKind::ClassBytes), unclaimed, &mut self.reader, &mut bytes)?;
        Ok(bytes)
    }

    /// The name that a class gives itself. If it cannot be read, judging the class will say why.
    pub fn declared_name(&mut self, data: &Data) -> Option<Vec<u8>> {
        name_in(&self.read(data).ok()?)
    }

    /// Adds a class that has no place, and so stands for the name inside it.
    pub fn add_loose_class(&mut self, data: Data, name: &[u8], path: Span, scope: u32) {
        let (class, name) = (self.catalog.classes.len() as u32, self.catalog.add_text(name));
        let (none, release) = (Span::default(), self.options.release);
        self.catalog.classes.push(Class { data, prefix: none, path, name: none, scope, release });
        self.catalog.bind(Binding { name, scope, class, since: 0 });
    }
}

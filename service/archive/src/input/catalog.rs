//! What opening an input yields: its classes, and the names by which they are found.
//!
//! A scope stands for a class loader. Scope 0 is the class path, which all inputs share; every other scope belongs to
//! one input and has a parent, where a lookup goes on. A binding makes a class findable by one name in one scope.

use std::path::Path;
use std::sync::Arc;

use crate::limits::Allowance;
use crate::region::Region;
use crate::zip::Packing;
use crate::{EntryReader, Limit, Note, ReadError};

pub(crate) const CLASS_PATH_SCOPE: u32 = 0;

/// A range of [`Catalog::text`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// This span less some bytes at each end.
    pub fn trim(self, front: usize, back: usize) -> Span {
        Span { start: self.start + front as u32, end: self.end - back as u32 }
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// Where the bytes of a class, or of a nested archive, are.
#[derive(Clone)]
pub(super) enum Data {
    Zipped(Arc<Region>, Packing),
    File(Box<Path>),
    Whole(Region),
}

impl Data {
    /// Replaces `out` with the bytes, which may be `largest`, but pass a size claimed for them only up to `unclaimed`.
    pub fn read(
        &self,
        largest: Limit,
        unclaimed: Allowance,
        reader: &mut EntryReader,
        out: &mut Vec<u8>,
    ) -> Result<(), ReadError> {
        let region = match self {
            Data::Zipped(archive, packing) => return packing.read(archive, largest, unclaimed, reader, out),
            Data::File(path) => &Region::of_file(path)?,
            Data::Whole(region) => region,
        };
        if region.len() > largest.value {
            return Err(largest.into());
        }
        Ok(region.read_into(0, region.len(), out, &mut reader.last_file)?)
    }

    pub fn extract(&self, unpacked: &mut Allowance, reader: &mut EntryReader) -> Result<Region, ReadError> {
        match self {
            Data::Zipped(archive, packing) => packing.extract(archive, unpacked, reader),
            Data::File(path) => Ok(Region::of_file(path).and_then(Region::kept_open)?),
            Data::Whole(region) => Ok(region.clone()),
        }
    }

    /// Whether it is an archive's entry that is not compressed. Some loaders need a nested jar to stay so.
    pub fn is_stored(&self) -> bool {
        matches!(self, Data::Zipped(_, packing) if packing.is_stored())
    }
}

/// A nested archive with classes somewhere in it, and the entry or file that it came from.
pub(super) struct Nest {
    pub archive: Arc<Region>,
    pub holder: Data,
    pub path: Span,
}

/// A class to judge.
pub(crate) struct Class {
    pub(super) data: Data,
    /// The path of the nested archive that holds it, with `!/`; else empty.
    pub(super) prefix: Span,
    pub(super) path: Span,
    /// The name that its place gives it; else empty.
    pub(super) name: Span,
    /// Where the names that it uses are looked up.
    pub scope: u32,
    /// The release for which they are looked up.
    pub release: u16,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub name: Span,
    pub scope: u32,
    pub class: u32,
    /// The first release that sees it: 0 unless it is a versioned entry.
    pub since: u16,
}

#[derive(Default)]
pub(crate) struct Catalog {
    /// Every path and name, end to end.
    text: Vec<u8>,
    pub classes: Vec<Class>,
    /// Of two with one name and scope, the earlier wins.
    pub bindings: Vec<Binding>,
    /// The parents of the scopes from 1 on.
    parents: Vec<u32>,
    pub(super) notes: Vec<Note>,
    pub(super) nests: Vec<Nest>,
}

impl Catalog {
    pub fn text(&self, span: Span) -> &[u8] {
        &self.text[span.start as usize..span.end as usize]
    }

    pub(super) fn add_text(&mut self, text: &[u8]) -> Span {
        let start = self.text.len() as u32;
        self.text.extend_from_slice(text);
        Span { start, end: self.text.len() as u32 }
    }

    pub(super) fn full_path(&self, prefix: Span, path: Span) -> String {
        String::from_utf8_lossy(&[self.text(prefix), self.text(path)].concat()).into_owned()
    }

    pub(super) fn add_scope(&mut self, parent: u32) -> u32 {
        self.parents.push(parent);
        self.parents.len() as u32
    }

    pub fn parent(&self, scope: u32) -> u32 {
        self.parents[scope as usize - 1]
    }

    /// Makes a class findable, unless it is a module descriptor, which no JVM finds by name.
    pub(super) fn bind(&mut self, binding: Binding) {
        let name = self.text(binding.name);
        if !name.is_empty() && !is_module_descriptor(name) {
            self.bindings.push(binding);
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.classes.shrink_to_fit();
        self.bindings.shrink_to_fit();
    }
}

pub(super) fn is_module_descriptor(name: &[u8]) -> bool {
    name == b"module-info" || name.ends_with(b"/module-info")
}

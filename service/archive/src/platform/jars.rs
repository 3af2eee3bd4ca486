//! A platform made of jars: Java 8's, Android's, a device's.

use classgate_classfile::utf8;
use sha2::{Digest, Sha256};

use super::slots::Slots;
use super::{PlatformClass, Source};
use crate::class_path::Index;
use crate::{EntryReader, Input, PlatformError, View};

pub(super) struct Jars {
    jars: Vec<Input>,
    index: Index,
    view: View,
    /// By jar and class.
    classes: Vec<Slots<PlatformClass>>,
}

impl Jars {
    pub fn new(jars: Vec<Input>, release: u16) -> Result<Jars, PlatformError> {
        for jar in &jars {
            if let Some(note) = jar.notes().iter().find(|note| note.entry.is_empty() && note.kind.leaves_undecided()) {
                return Err(PlatformError::unreadable(jar.label(), &note.kind));
            }
        }
        let classes = jars.iter().map(|jar| Slots::new(jar.class_count())).collect();
        Ok(Jars { index: Index::new(&jars), view: View::at(release), classes, jars })
    }
}

impl Source for Jars {
    fn find(&self, name: &[u8]) -> Result<Option<&PlatformClass>, PlatformError> {
        let Some(entry) = self.index.find(&self.jars, name, self.view) else { return Ok(None) };
        let (jar, index) = (entry.input as usize, entry.index as usize);
        let class = self.classes[jar].get_or_try_init(index, || {
            let mut bytes = Vec::new();
            self.jars[jar]
                .read(index, &mut EntryReader::default(), &mut bytes)
                .map_err(|error| PlatformError::unreadable(utf8::decode(name), error))?;
            PlatformClass::parse(&bytes, b"", true)
                .map_err(|error| PlatformError::unreadable(utf8::decode(name), error))
        })?;
        // An entry that has another name inside is no class of this name.
        Ok(Some(class).filter(|class| class.name() == name))
    }

    fn candidate_names(&self) -> Result<Vec<Vec<u8>>, PlatformError> {
        let catalogs = self.jars.iter().map(Input::catalog);
        Ok(catalogs
            .flat_map(|catalog| catalog.bindings.iter().map(|binding| catalog.text(binding.name).to_vec()))
            .collect())
    }

    fn digest(&self) -> Result<[u8; 32], PlatformError> {
        let mut hasher = Sha256::new();
        for jar in &self.jars {
            hasher.update(jar.digest().map_err(|error| PlatformError::unreadable(jar.label(), error))?);
        }
        Ok(hasher.finalize().into())
    }
}

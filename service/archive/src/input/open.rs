//! Tells what kind of thing an input is.

use std::fs::{self, File};
use std::path::Path;

use classgate_assembler::{assemble, looks_like_jasmin};
use classgate_classfile::MAGIC;

use super::Origin;
use super::catalog::{CLASS_PATH_SCOPE, Data, Span};
use super::place::has_extension;
use super::scanner::{Role, Scanner, Site};
use crate::region::Region;
use crate::spool::{self, Spool};
use crate::{Damage, Lookalike, NoteKind, OpenErrorKind, ReadError};

/// Enough for any signature: a tar file's is furthest in.
const SIGNATURE_BYTES: u64 = 512;
/// Enough to get past a licence header or a launch script.
const HEAD_BYTES: u64 = 64 << 10;

/// What a file's name says of its kind.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Class,
    Jasmin,
    Silent,
}

impl Naming {
    pub fn of(path: &[u8]) -> Naming {
        match path {
            _ if has_extension(path, "class") => Naming::Class,
            _ if has_extension(path, "j") => Naming::Jasmin,
            _ => Naming::Silent,
        }
    }
}

impl Scanner<'_> {
    pub fn add_path(&mut self, path: &Path, naming: Naming) -> Result<Origin, OpenErrorKind> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return Ok(self.add_folder(path)?);
        }
        let region = if metadata.is_file() {
            Region::closed(path.to_owned(), &metadata, None)
        } else {
            let mut allowance = self.unpacked_bytes;
            Spool::new(&mut allowance).drain(File::open(path)?)?
        };
        self.add_file(region, naming)
    }

    pub fn add_file(&mut self, file: Region, naming: Naming) -> Result<Origin, OpenErrorKind> {
        let start = file.to_vec(0, SIGNATURE_BYTES, &mut self.reader.last_file)?;
        if naming == Naming::Class || start.starts_with(&MAGIC.to_be_bytes()) {
            let data = Data::Whole(file.clone());
            let name = self.declared_name(&data).unwrap_or_default();
            self.add_loose_class(data, &name, Span::default(), CLASS_PATH_SCOPE);
            // One file can be both a class and an archive, and a JVM takes it for whichever it is told.
            return match self.add_top_archive(&file) {
                Ok(_) | Err(ReadError::Damaged(_)) => Ok(Origin::File(file)),
                Err(error) => Err(error.into()),
            };
        }

        // A tar file of jars ends with a jar, which would pass for the whole.
        if let Some(packed @ (Lookalike::Gzip | Lookalike::OtherArchive)) = Lookalike::of_binary(&start) {
            return Err(OpenErrorKind::Unsupported(packed));
        }
        let file = file.kept_open()?;
        let listed = self.add_top_archive(&file);
        if matches!(listed, Err(ReadError::Damaged(Damage::Directory))) {
            let head = file.to_vec(0, HEAD_BYTES, &mut self.reader.last_file)?;
            if Lookalike::is_recoded_archive(&head) || Lookalike::without_carriage_returns(&head).is_some() {
                return Err(OpenErrorKind::Unsupported(Lookalike::TextMode));
            }
        }
        match listed {
            Ok(has_dex) if has_dex && self.role == Role::Judged && self.catalog.classes.is_empty() => {
                return Err(OpenErrorKind::Unsupported(Lookalike::Apk));
            }
            Ok(_) => return Ok(Origin::File(file)),
            Err(ReadError::Damaged(Damage::NotAnArchive)) => {}
            Err(error) => return Err(error.into()),
        }

        let head = file.to_vec(0, HEAD_BYTES, &mut self.reader.last_file)?;
        let lookalike = Lookalike::of(&head);
        if lookalike == Lookalike::Empty && file.len() <= HEAD_BYTES
            || naming != Naming::Jasmin && !looks_like_jasmin(&head)
        {
            return Err(OpenErrorKind::Unsupported(lookalike));
        }
        let text = self.read(&Data::Whole(file.clone()))?;
        self.add_jasmin(&text, Span::default(), CLASS_PATH_SCOPE)?;
        Ok(Origin::File(file))
    }

    /// Returns whether the archive holds dex files. Passing a limit is no error: it leaves the input undecided.
    fn add_top_archive(&mut self, archive: &Region) -> Result<bool, ReadError> {
        match self.list_archive(archive.clone().into(), Site::top()) {
            Ok(container) => {
                let has_dex = container.has_dex;
                self.lay_out(container, Site::top()).map(|()| has_dex)
            }
            Err(ReadError::Limit(limit)) => {
                self.note(Span::default(), Span::default(), NoteKind::Limit(limit));
                Ok(false)
            }
            Err(error) => Err(error),
        }
    }

    pub fn add_jasmin(&mut self, text: &[u8], path: Span, scope: u32) -> Result<(), OpenErrorKind> {
        for class in assemble(text).map_err(OpenErrorKind::Assembly)? {
            self.unpacked_bytes.spend(class.bytes.len() as u64).map_err(ReadError::Limit)?;
            let data = Data::Whole(spool::keep(class.bytes)?);
            let name = self.declared_name(&data).unwrap_or_default();
            self.add_loose_class(data, &name, path, scope);
        }
        Ok(())
    }
}

//! Lists a folder: every level, in the byte order of the names, through symbolic links but never round a loop.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use super::catalog::{Data, Span};
use super::container::{Container, Member};
use super::place::Kind;
use super::scanner::{Role, Scanner, Site};
use super::{Folder, Origin};
use crate::{NoteKind, ReadError};

#[derive(Default)]
struct Walk {
    folder: Folder,
    members: Vec<Member>,
    /// The real paths of the folders being listed, outermost first.
    ancestors: Vec<PathBuf>,
}

impl Scanner<'_> {
    pub fn add_folder(&mut self, root: &Path) -> Result<Origin, ReadError> {
        let mut walk = Walk::default();
        match self.list_folder(root.canonicalize()?, b"", &mut walk) {
            Err(ReadError::Limit(limit)) => {
                walk.folder.gap = Some(limit.to_string());
                self.note(Span::default(), Span::default(), NoteKind::Limit(limit));
            }
            listed => listed?,
        }
        let files = walk.members.iter().filter_map(|member| match &member.data {
            Data::File(path) => Some((self.catalog.text(member.path).to_vec(), path.clone())),
            _ => None,
        });
        let origin = Origin::Folder(Folder { files: files.collect(), ..walk.folder });
        self.lay_out(Container { members: walk.members, is_folder: true, ..Container::default() }, Site::top())?;
        Ok(origin)
    }

    fn list_folder(&mut self, folder: PathBuf, prefix: &[u8], walk: &mut Walk) -> Result<(), ReadError> {
        if walk.ancestors.contains(&folder) {
            return Ok(());
        }
        // Collected without the entries themselves, each of which would keep the folder open.
        let mut children = Vec::new();
        for child in fs::read_dir(&folder)? {
            self.entries.spend(1)?;
            let child = child?;
            children.push((child.file_name(), real_folder(&child)?));
        }
        children.sort_unstable();

        walk.ancestors.push(folder.clone());
        for (name, subfolder) in children {
            let path = [prefix, name.as_encoded_bytes()].concat();
            self.directory_bytes.spend(path.len() as u64)?;
            if let Some(subfolder) = subfolder {
                match self.list_folder(subfolder, &[&path[..], b"/"].concat(), walk) {
                    Err(ReadError::Io(error)) => {
                        walk.folder.gap = Some(format!("{}: {error}", String::from_utf8_lossy(&path)));
                        let path = self.catalog.add_text(&path);
                        self.note(Span::default(), path, NoteKind::Unreadable(error.to_string()));
                    }
                    listed => listed?,
                }
            } else if let Some(kind) = Kind::of(&path).filter(|&kind| kind == Kind::Class || self.role == Role::Judged)
            {
                walk.members.push(self.new_member(kind, &path, Data::File(folder.join(name).into())));
            } else if self.role == Role::Judged {
                walk.folder.resources.push((path, folder.join(name).into()));
            }
        }
        walk.ancestors.pop();
        Ok(())
    }
}

/// The real path of an entry of a real path, if it is a folder. A broken link counts as a file.
fn real_folder(entry: &DirEntry) -> io::Result<Option<PathBuf>> {
    let file_type = entry.file_type()?;
    if file_type.is_symlink() {
        return Ok(entry.path().canonicalize().ok().filter(|target| target.is_dir()));
    }
    Ok(file_type.is_dir().then(|| entry.path()))
}

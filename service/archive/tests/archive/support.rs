//! Classes that can be told apart, and short ways to ask about inputs.

use std::fs;
use std::path::{Path, PathBuf};

use classgate_archive::{ClassPath, EntryId, EntryReader, Input, NoteKind, OpenOptions, ReadError, View};
use classgate_classfile::{ClassFile, utf8};

use crate::zip_writer::{Entry, Zip};

pub const MANIFEST: &str = "META-INF/MANIFEST.MF";

/// A class whose one field is called `mark`.
pub fn class(name: &str, mark: &str) -> Vec<u8> {
    let text = format!(".class public {name}\n.super java/lang/Object\n.field public {mark} I\n");
    classgate_assembler::assemble(text.as_bytes()).unwrap().remove(0).bytes
}

/// The deflated class `name`, under `root`.
pub fn class_entry(root: &str, name: &str, mark: &str) -> Entry {
    Entry::deflated(format!("{root}{name}.class"), &class(name, mark))
}

pub fn zip(entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    Zip::of(entries).bytes()
}

/// A zip with a manifest that has these lines too.
pub fn jar(attributes: &str, entries: impl IntoIterator<Item = Entry>) -> Vec<u8> {
    let manifest = format!("Manifest-Version: 1.0\r\n{attributes}\r\n");
    zip([Entry::deflated(MANIFEST, manifest.as_bytes())].into_iter().chain(entries))
}

/// A jar of one class, as an entry of another archive.
pub fn library(path: &str, name: &str, mark: &str) -> Entry {
    Entry::deflated(path, &jar("", [class_entry("", name, mark)]))
}

pub fn open(bytes: Vec<u8>) -> Input {
    open_at(25, bytes)
}

pub fn open_at(release: u16, bytes: Vec<u8>) -> Input {
    Input::from_bytes("input", bytes, &OpenOptions { release, ..OpenOptions::default() }).unwrap()
}

pub fn write(folder: &Path, path: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, content).unwrap();
    path
}

pub fn paths(input: &Input) -> Vec<String> {
    (0..input.class_count()).map(|index| input.entry_path(index).into_owned()).collect()
}

pub fn notes(input: &Input) -> Vec<(&str, NoteKind)> {
    input.notes().iter().map(|note| (&note.entry[..], note.kind.clone())).collect()
}

pub fn read(input: &Input, index: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = b"left over from the class before".to_vec();
    input.read(index, &mut EntryReader::default(), &mut bytes).map(|()| bytes)
}

pub fn mark_of(input: &Input, index: usize) -> String {
    let (bytes, mut storage) = (read(input, index).unwrap(), Vec::new());
    let file = ClassFile::parse_in(&bytes, &mut storage).unwrap();
    utf8::decode(file.pool.utf8(file.fields().next().unwrap().name_index).unwrap()).into_owned()
}

/// The mark of the class found for `name`, or "none".
pub fn found(inputs: &[Input], view: View, name: &str) -> String {
    let entry = ClassPath::new(inputs).find(&utf8::encode(name), view);
    entry.map_or("none".into(), |entry| mark_of(&inputs[entry.input as usize], entry.index as usize))
}

/// The view of the class with this mark.
pub fn view_of(inputs: &[Input], mark: &str) -> View {
    let mut entries = (0..)
        .zip(inputs)
        .flat_map(|(input, classes)| (0..classes.class_count() as u32).map(move |index| EntryId { input, index }));
    let entry = entries.find(|entry| mark_of(&inputs[entry.input as usize], entry.index as usize) == mark);
    ClassPath::new(inputs).view_of(entry.unwrap())
}

/// The mark of what the class marked `from` finds for `name`, or "none".
pub fn seen(inputs: &[Input], from: &str, name: &str) -> String {
    found(inputs, view_of(inputs, from), name)
}

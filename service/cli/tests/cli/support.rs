//! A scratch folder to run the binary in, and small inputs to give it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const GOOD: &str = include_str!("../../../../examples/Good.j");
pub const BAD: &str = include_str!("../../../../examples/Bad.j");
pub const KLEIN_NIPKOW: &str = include_str!("../../../../examples/KleinNipkow.j");
pub const BASE: &str = ".class public lib/Base\n.super java/lang/Object\n";
pub const DERIVED: &str = ".class public app/Derived\n.super lib/Base\n";

/// A folder that starts with the examples in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("Good.j", GOOD).write("Bad.j", BAD).write("KleinNipkow.j", KLEIN_NIPKOW);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// Each text's class, at the path that its name gives it.
    pub fn write_jar(&self, name: &str, texts: &[&str]) -> &Self {
        let classes = texts.iter().flat_map(|text| classgate_assembler::assemble(text.as_bytes()).unwrap());
        let entries = classes.map(|class| (String::from_utf8(class.name).unwrap() + ".class", class.bytes));
        self.write(name, zip(entries))
    }

    /// The binary with these arguments, which are split at spaces, and with none of the caller's settings.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_classgate"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_clear();
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }
}

pub fn class(text: &str) -> Vec<u8> {
    classgate_assembler::assemble(text.as_bytes()).unwrap().remove(0).bytes
}

pub fn zip(entries: impl IntoIterator<Item = (impl AsRef<str>, Vec<u8>)>) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, content) in entries {
        let (mut entry, config) = archive.new_file(name.as_ref()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&content).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<_> = fs::read_dir(folder).unwrap().map(name).collect();
    names.sort();
    names
}

/// How a run ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(self.stdout.contains(part), "no {part:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        self
    }

    /// It gave no verdict, and said this about why.
    #[track_caller]
    pub fn fails_with(self, part: &str) -> Self {
        assert_eq!(self.stdout, "");
        self.exits(2).complains(part)
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

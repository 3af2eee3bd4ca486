//! Puts the same questions to real JVMs: that of `CLASSGATE_TEST_JDK`, and any in the path list
//! `CLASSGATE_TEST_OTHER_JDKS`, which may be JREs of Java 8 or later.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use classgate_archive::{Member, Platform, PlatformClass, View};
use classgate_classfile::access::{FINAL, PROTECTED, PUBLIC, STATIC};
use classgate_classfile::utf8;
use tempfile::{TempDir, tempdir};

use crate::support::*;
use crate::{multi_release, zip_reading};

fn jdk() -> PathBuf {
    env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK").into()
}

fn all_jdks() -> Vec<PathBuf> {
    let others = env::var_os("CLASSGATE_TEST_OTHER_JDKS");
    [jdk()].into_iter().chain(others.iter().flat_map(env::split_paths)).collect()
}

fn run(command: &mut Command) -> Vec<String> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
}

/// `Ask.java`, compiled.
struct Asker(TempDir);

impl Asker {
    fn new() -> Asker {
        let folder = tempdir().unwrap();
        let source = write(folder.path(), "Ask.java", include_str!("Ask.java"));
        run(Command::new(jdk().join("bin/javac")).args(["--release", "8"]).arg(source));
        Asker(folder)
    }

    fn ask(&self, home: &Path, jars: &[PathBuf]) -> Vec<String> {
        run(Command::new(home.join("bin/java")).arg("-cp").arg(self.0.path()).arg("Ask").args(jars))
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_finds_the_same_class_in_every_puzzle() {
    let mut puzzles = [zip_reading::puzzles(), zip_reading::puzzles_by_release()].concat();
    let for_java_8 = puzzles.len();
    puzzles.extend(multi_release::puzzles().into_iter().map(|(what, bytes, _)| (what, bytes)));
    puzzles.push(("versioned, with a final slash", multi_release::slash_puzzle()));
    let asker = Asker::new();
    let file = |(number, (_, bytes)): (usize, &(_, Vec<u8>))| write(asker.0.path(), &format!("{number}.jar"), bytes);
    let jars: Vec<_> = puzzles.iter().enumerate().map(file).collect();

    let mut differences = Vec::new();
    for home in all_jdks() {
        let release = Platform::from_jdk(&home).unwrap().release();
        let jars = if release > 8 { &jars[..] } else { &jars[..for_java_8] };
        let answers = asker.ask(&home, jars);
        assert_eq!(answers.len(), jars.len());
        for ((what, bytes), theirs) in puzzles.iter().zip(answers) {
            let ours = found(&[open_at(release, bytes.clone())], View::at(release), "A");
            if ours != theirs {
                differences.push(format!("{what}: Java {release} finds {theirs}, not {ours}"));
            }
        }
    }
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_sees_the_same_platform_classes_and_exports() {
    let asker = Asker::new();
    for home in all_jdks() {
        let platform = Platform::from_jdk(&home).unwrap();
        let line = |class: &PlatformClass| format!("{} {}", utf8::decode(class.name()), class.is_exported());
        let ours: BTreeSet<_> = platform.classes().unwrap().into_iter().map(line).collect();
        let theirs: BTreeSet<_> = asker.ask(&home, &[]).into_iter().collect();
        let differences: Vec<_> = ours.symmetric_difference(&theirs).take(20).collect();
        assert!(differences.is_empty(), "{home:?}, {} against {}: {differences:#?}", ours.len(), theirs.len());
    }
}

fn header(class: &PlatformClass) -> impl PartialEq + std::fmt::Debug {
    let supertypes: Vec<_> = class.superclass().into_iter().chain(class.interfaces()).map(utf8::decode).collect();
    (utf8::decode(class.name()), class.access(), class.is_sealed(), class.is_exported(), class.module(), supertypes)
}

/// The members that an application can use, with the flags that an update of a JDK may not change.
fn api_members(class: &PlatformClass) -> BTreeSet<Member<'_>> {
    let usable = class.members().filter(|member| member.access & (PUBLIC | PROTECTED) != 0);
    usable.map(|member| Member { access: member.access & (PUBLIC | PROTECTED | STATIC | FINAL), ..member }).collect()
}

/// Internal classes differ from one update of a release to the next, so this looks at the standard API.
#[test]
#[ignore = "needs a JDK"]
fn the_built_in_platform_agrees_with_a_jdk_of_its_release() {
    for home in all_jdks() {
        let real = Platform::from_jdk(&home).unwrap();
        // A release that is not built in can only be compared where releases do not differ.
        let (built_in, packages) = match Platform::builtin(real.release()) {
            Ok(built_in) => (built_in, "java/"),
            Err(_) => (Platform::builtin(Platform::NEWEST).unwrap(), "java/util/function/"),
        };
        for class in real.classes().unwrap() {
            let name = class.name();
            if name.starts_with(packages.as_bytes()) && class.access() & PUBLIC != 0 && !name.contains(&b'$') {
                let ours = built_in.find(name).unwrap().unwrap_or_else(|| panic!("{class:?}"));
                assert_eq!(header(ours), header(class));
                assert_eq!(api_members(ours), api_members(class), "{class:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs a JDK"]
fn reads_a_compressed_image_without_a_release_file() {
    let folder = tempdir().unwrap();
    let home = folder.path().join("image");
    run(Command::new(jdk().join("bin/jlink"))
        .args(["--add-modules", "java.base", "--compress=2", "--output"])
        .arg(&home));
    std::fs::remove_file(home.join("release")).unwrap();
    let (linked, full) = (Platform::from_jdk(&home).unwrap(), Platform::from_jdk(&jdk()).unwrap());
    assert_eq!(linked.release(), full.release());
    let [ours, real] = [&linked, &full].map(|platform| platform.find(b"java/lang/String").unwrap().unwrap());
    assert_eq!(header(ours), header(real));
    assert!(ours.members().eq(real.members()));
    assert!(linked.find(b"java/sql/Date").unwrap().is_none());
}

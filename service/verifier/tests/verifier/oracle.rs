//! Puts Jasmin texts to a real JVM, all in one run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use classgate_archive::Platform;
use classgate_assembler::{AssembledClass, assemble};

/// The home of the JDK that the tests are to ask.
pub fn test_jdk() -> PathBuf {
    std::env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK's home").into()
}

/// The oracle's answer on the last class of each text, as its verdict, a tab and the JVM's reason.
pub fn ask(jdk: &Path, enable_preview: bool, texts: &[String]) -> Vec<String> {
    ask_of_classes(jdk, enable_preview, &texts.iter().map(classes).collect::<Vec<_>>())
}

/// As [`ask`], for groups of class files.
pub fn ask_of_classes(jdk: &Path, enable_preview: bool, groups: &[Vec<AssembledClass>]) -> Vec<String> {
    answers(jdk, "Oracle.java", enable_preview, groups)
}

/// Runs `run()V` of the last class of each text. Each answer is `RAN`, or what was thrown, a tab and its message.
pub fn run(jdk: &Path, texts: &[String]) -> Vec<String> {
    answers(jdk, "RunCases.java", false, &texts.iter().map(classes).collect::<Vec<_>>())
}

fn classes(text: impl AsRef<str>) -> Vec<AssembledClass> {
    assemble(text.as_ref().as_bytes()).unwrap_or_else(|error| panic!("{error}\n{}", text.as_ref()))
}

fn answers(jdk: &Path, program: &str, enable_preview: bool, groups: &[Vec<AssembledClass>]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut list = String::new();
    for (group, classes) in groups.iter().enumerate() {
        // The class under test comes first, so that nothing has been loaded before it.
        for (number, class) in classes.iter().rev().enumerate() {
            let file = format!("{group}-{number}.class");
            std::fs::write(folder.path().join(&file), &class.bytes).unwrap();
            list += &format!("{group}\t{file}\t{}\n", String::from_utf8_lossy(&class.name));
        }
    }
    std::fs::write(folder.path().join("list.tsv"), list).unwrap();
    let mut java = Command::new(jdk.join("bin/java"));
    java.current_dir(&folder).args(["--add-opens", "java.base/java.lang.invoke=ALL-UNNAMED"]);
    if enable_preview {
        java.args(["--enable-preview", "--source", &Platform::from_jdk(jdk).unwrap().release().to_string()]);
    }
    java.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scripts/oracle").join(program))
        .args(["--groups", "list.tsv"]);
    let output = java.output().unwrap();
    assert!(output.status.success(), "{java:?}: {}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    let answers: HashMap<_, _> = printed.lines().filter_map(|line| line.split_once('\t')?.1.split_once('\t')).collect();
    (0..groups.len()).map(|group| answers[format!("{group}-0.class").as_str()].to_owned()).collect()
}

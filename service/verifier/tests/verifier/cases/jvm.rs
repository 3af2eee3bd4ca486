//! Puts the cases to a real JVM.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use classgate_archive::Platform;
use classgate_assembler::assemble;
use classgate_verifier::{LoadRule, Rule, Verdict};

use super::assert_none;
use super::header::{Case, Expected, all_cases};

/// The oracle's answer on the last class of each text, as its verdict, a tab and the JVM's reason.
fn ask(jdk: &Path, enable_preview: bool, texts: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let mut list = String::new();
    for (group, text) in texts.iter().enumerate() {
        let classes = assemble(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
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
    java.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/oracle/Oracle.java")).args(["--groups", "list.tsv"]);
    let output = java.output().unwrap();
    assert!(output.status.success(), "{java:?}: {}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    let answers: HashMap<_, _> = printed.lines().filter_map(|line| line.split_once('\t')?.1.split_once('\t')).collect();
    (0..texts.len()).map(|group| answers[format!("{group}-0.class").as_str()].to_owned()).collect()
}

/// How the oracle's answer starts when it agrees.
fn agreeing_answer(expected: Expected) -> &'static str {
    match (expected.rule, expected.verdict()) {
        (Some(Rule::Load(LoadRule::ProhibitedPackage)), _) => "SKIPPED\tSecurityException",
        (Some(rule), _) if rule.id().starts_with("limit.") => "VERIFIED",
        (_, Verdict::Verified) => "VERIFIED",
        (_, Verdict::Undecided) => "UNDECIDED",
        (_, Verdict::Rejected) => "REJECTED",
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_agrees_with_every_header() {
    let jdk = PathBuf::from(std::env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK's home"));
    let release = Platform::from_jdk(&jdk).unwrap().release();
    let cases = all_cases();
    let mut complaints = Vec::new();
    for enable_preview in [false, true] {
        let chosen = cases.iter().filter(|case| !case.skips_jvm && case.options.enable_preview == enable_preview);
        let runs: Vec<(&Case, _)> = chosen.flat_map(|case| case.runs(release).map(move |run| (case, run))).collect();
        let texts: Vec<_> = runs.iter().map(|(case, (version, _))| case.text(version)).collect();
        for ((case, (version, expected)), answer) in runs.into_iter().zip(ask(&jdk, enable_preview, &texts)) {
            let is_excused = case.is_despite_missing_class && answer.starts_with("UNDECIDED");
            if !answer.starts_with(agreeing_answer(expected)) && !is_excused {
                complaints.push(format!("{} [version {version}, Java {release}]: {answer}, not {expected}", case.name));
            }
        }
    }
    assert_none(&complaints);
}

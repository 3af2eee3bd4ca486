//! The static library and the example C program, as `examples/device/build` makes them.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use classgate_archive::Input;
use classgate_verifier::{Coverage, Verdict, class_table, verify};

use super::completeness::samples;
use super::soundness::{body_of, mutate_class, with_scratch};
use super::{SAMPLE, Setting, file, forge, number};
use crate::preverify::classes_of;
use crate::support::{jasmin, random};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// That the program links at all shows that the library cannot panic.
static BUILT: LazyLock<PathBuf> =
    LazyLock::new(|| output(Path::new(ROOT).join("examples/device/build"), &[]).trim().into());

fn output(program: impl AsRef<OsStr>, arguments: &[&OsStr]) -> String {
    let run = Command::new(program).args(arguments).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

/// What the program says of each class. The table is that of `input` with its own bundle.
fn verdicts(setting: &Setting, input: &Input, bundle: &[u8], classes: &[Vec<u8>]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let table = setting.run(input, |job, control| class_table(job, &forge_for(setting, input), control)).unwrap();
    let mut command = Command::new(BUILT.join("check"));
    for (name, bytes) in [bundle, &table].into_iter().chain(classes.iter().map(Vec::as_slice)).enumerate() {
        fs::write(folder.path().join(name.to_string()), bytes).unwrap();
    }
    let run = command.arg("25").args((0..classes.len() + 2).map(|name| name.to_string())).current_dir(&folder).output();
    let run = run.unwrap();
    let text = String::from_utf8(run.stdout).unwrap();
    let verdicts: Vec<_> = text.lines().map(|line| line.split_once(": ").unwrap().1.to_owned()).collect();
    let status = i32::from(verdicts.iter().any(|verdict| verdict != "accepted"));
    assert_eq!((verdicts.len(), run.status.code()), (classes.len(), Some(status)));
    verdicts
}

/// The certificates that were issued, and one without entries for each class that got none.
fn forge_for(setting: &Setting, input: &Input) -> Vec<u8> {
    let (bundle, classes) = (setting.certify(input, Coverage::Verified).bundle, classes_of(input));
    let certificate = |class: &Vec<u8>| bundle.as_ref().and_then(|bundle| super::certificate_in(bundle, class));
    let certificates: Vec<_> = classes.iter().map(|class| certificate(class).unwrap_or(with_scratch(&[]))).collect();
    forge(classes.iter().map(Vec::as_slice).zip(certificates.iter().map(Vec::as_slice)))
}

#[test]
#[ignore = "needs gcc and binutils"]
fn the_library_is_small_and_stands_alone() {
    let (library, program) = (BUILT.join("libclassgate.a"), BUILT.join("check"));
    let symbols = |flag: &str, path: &Path| output("nm", &[flag.as_ref(), "--just-symbols".as_ref(), path.as_ref()]);
    let needed = symbols("--undefined-only", &library);
    assert!(needed.lines().all(|symbol| ["bcmp", "memcmp", "memcpy", "memset"].contains(&symbol)), "{needed}");
    let linked = symbols("--demangle", &program);
    assert!(linked.contains("classgate_check"));
    for unwanted in ["alloc", "free", "std::", "panic", "unwind"] {
        assert!(!linked.to_lowercase().contains(unwanted), "{unwanted} is in:\n{linked}");
    }
    let sections = output("size", &["-A".as_ref(), library.as_ref()]);
    let size = |line: &str| line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap();
    let total = |prefix| sections.lines().filter(|line| line.starts_with(prefix)).map(size).sum::<usize>();
    assert_eq!(total(".bss") + total(".data") - total(".data.rel.ro"), 0, "it keeps no state");
    // Other processors have other sizes.
    assert!(!cfg!(target_arch = "x86_64") || (1..48 << 10).contains(&total(".text")), "{}", total(".text"));
}

#[test]
#[ignore = "needs gcc and binutils"]
fn the_program_answers_as_check_does_on_every_sample() {
    let setting = Setting::new();
    for (text, _) in samples(25, 10).into_iter().filter(|(_, options)| !options.enable_preview) {
        let input = jasmin(&text);
        let bundle = forge_for(&setting, &input);
        let (checked, said) =
            (setting.check(&input, &bundle), verdicts(&setting, &input, &bundle, &classes_of(&input)));
        let verified = setting.run(&input, verify).unwrap();
        for ((class, said), verified) in checked.classes().zip(said).zip(verified.classes()) {
            // On a device, a class cannot stand in for one of the platform's.
            if verified.findings.iter().all(|finding| finding.rule.id() != "input.shadowed") {
                assert_agreement(class, &said, &text);
            }
        }
    }
}

/// The library does not read descriptive attributes, so it may pass a class for faults in their form, and only those.
fn assert_agreement(class: &classgate_verifier::ClassOutcome, said: &str, context: &str) {
    let rule = class.findings.first().map_or("", |finding| finding.rule.id());
    let descriptive = [
        "attribute-length",
        "class-flags",
        "constant-index",
        "duplicate-attribute",
        "duplicate-local-variable",
        "field-descriptor",
        "field-name",
        "inner-classes",
        "line-number",
        "local-variable",
        "local-variable-type",
        "module",
        "array-type",
    ];
    let is_right = match class.verdict {
        // The program has 32 KB of scratch.
        _ if said.rsplit_once("needs words: ").is_some_and(|(_, words)| words.parse::<u32>().unwrap() > 8192) => true,
        Verdict::Verified => said == "accepted",
        _ if said == "accepted" => rule.strip_prefix("format.").is_some_and(|rule| descriptive.contains(&rule)),
        _ if rule.starts_with("type.") => {
            said.starts_with(&format!("refused: {rule} in method")) || said.contains("missing")
        }
        _ => true,
    };
    assert!(is_right, "{context}\n{said}\n{class:?}");
}

#[test]
#[ignore = "needs gcc and binutils"]
fn the_program_answers_as_check_does_on_mutants() {
    let (setting, mut random) = (Setting::new(), random());
    let (class, certificate) = setting.certified(SAMPLE);
    let certificate = with_scratch(&body_of(&certificate));
    let mut mutants = vec![class; 400];
    mutants.iter_mut().for_each(|class| mutate_class(class, &mut random));
    let bundle = forge(mutants.iter().map(|class| (&class[..], &certificate[..])));
    let said = verdicts(&setting, &jasmin(SAMPLE), &bundle, &mutants);
    // The table has only the classes that the original needs.
    for (class, said) in mutants.iter().zip(&said).filter(|(_, said)| !said.contains("missing.class")) {
        let checked = setting.check(&file("mutant.class", class), &bundle);
        assert_agreement(&checked.inputs[0].classes[0], said, &format!("{class:02x?}"));
    }
    assert!((20..380).contains(&said.iter().filter(|said| *said == "accepted").count()));
}

#[test]
#[ignore = "needs gcc and binutils"]
fn the_program_says_what_a_class_lacks() {
    let (setting, input) = (Setting::new(), jasmin(SAMPLE));
    let (class, certificate) = setting.certified(SAMPLE);
    let said = |certificate: &[u8]| {
        verdicts(&setting, &input, &forge([(&class[..], certificate)]), std::slice::from_ref(&class))
    };
    assert_eq!(
        said(&[number(70_000), body_of(&certificate)].concat()),
        ["refused: too little scratch: needs words: 70000"]
    );
    assert_eq!(said(&with_scratch(&[])), ["refused: frame.missing in method 1 at offset 4"]);
    let others = [class.clone(), classes_of(&jasmin(".class Other")).remove(0), b"text".to_vec()];
    assert_eq!(
        verdicts(&setting, &input, &setting.bundle(&input), &others),
        ["accepted", "refused: certificate.missing", "refused: not a class file"]
    );
}

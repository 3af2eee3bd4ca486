//! A cache must never serve a verdict of other rules, so under one `RULES_VERSION` no result may change.
//!
//! `tests/results/rules-N.txt` has a line for each case: a hash of its classes, and one of all that is said of them and
//! of some mutants. `CLASSGATE_TEST_RECORD=1` adds the lines of new cases, and never changes one.

use std::collections::BTreeMap;
use std::fs;

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_assembler::assemble;
use classgate_verifier::{Engine, Options, RULES_VERSION};
use sha2::{Digest, Sha256};

use crate::cases::header::{all_cases, link_cases};
use crate::support::{judge, setting};

const MUTANTS: usize = 8;

fn short(hash: Sha256) -> String {
    hex::encode(&hash.finalize()[..6])
}

fn results(classes: &[Vec<u8>], platforms: &[Platform]) -> String {
    let mut hash = Sha256::new();
    let mut add = |classes: &[Vec<u8>], platform, options: Options| {
        let open = |bytes: &Vec<u8>| Input::from_bytes("A.class", bytes.clone(), &OpenOptions::default()).unwrap();
        for class in judge(&classes.iter().map(open).collect::<Vec<_>>(), platform, &options).classes() {
            let findings: Vec<_> = class.findings.iter().map(|it| (it.rule.id(), &it.method, it.offset)).collect();
            hash.update(format!("{:?} {findings:?}", class.verdict));
        }
    };
    platforms.iter().for_each(|platform| add(classes, platform, Options::default()));
    let newest = platforms.last().unwrap();
    add(classes, newest, Options { engine: Engine::Infer, link: true, ..Options::default() });
    add(classes, newest, Options { engine: Engine::Model, ..Options::default() });
    for noise in Sha256::digest(classes.concat()).chunks(3).take(MUTANTS) {
        let mut changed = classes.to_vec();
        let last = changed.last_mut().unwrap();
        let at = usize::from(u16::from_be_bytes([noise[0], noise[1]])) % last.len();
        last[at] ^= 1 << (noise[2] % 8);
        add(&changed, newest, Options::default());
    }
    short(hash)
}

#[test]
fn no_result_changes_under_one_version_of_the_rules() {
    let path = format!("{}/tests/results/rules-{RULES_VERSION}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = fs::read_to_string(&path).unwrap_or_default();
    let pairs = text.lines().map(|line| line.split_once(' ').unwrap());
    let mut recorded: BTreeMap<String, String> = pairs.map(|(key, value)| (key.into(), value.into())).collect();
    let platforms = Platform::BUILTIN_RELEASES.map(|release| Platform::builtin(release).unwrap());

    let (mut changed, mut new) = (Vec::new(), Vec::new());
    for case in [all_cases(), link_cases()].concat() {
        for (version, _) in case.runs(Platform::NEWEST) {
            let classes = assemble(case.text(version).as_bytes()).unwrap().into_iter().map(|class| class.bytes);
            let classes: Vec<_> = classes.collect();
            let now = results(&classes, &platforms);
            match recorded.insert(short(Sha256::new_with_prefix(classes.concat())), now.clone()) {
                Some(before) if before != now => changed.push(case.name.clone()),
                Some(_) => {}
                None => new.push(case.name.clone()),
            }
        }
    }
    assert!(changed.is_empty(), "raise RULES_VERSION, and record again: results changed for {changed:#?}");
    if setting("CLASSGATE_TEST_RECORD", 0) == 1 {
        fs::write(path, recorded.iter().map(|(key, value)| format!("{key} {value}\n")).collect::<String>()).unwrap();
    } else {
        assert!(new.is_empty(), "run this with CLASSGATE_TEST_RECORD=1 to record {} cases: {:?}", new.len(), new[0]);
    }
}

//! A class and a bundle of certificates, as a forger would send them: with the fingerprint and the checksum right.
//!
//! The bytes are the class's length in two bytes, the class, and the bundle up to its checksum.

use classgate_classfile::ClassFile;
use classgate_device::{checksum, fingerprint};
use classgate_verifier::{
    Engine, Finding, LoadRule, Options, Rule, Severity, Verdict, certificate_entries, certify, check, verify,
};

use crate::class;
use crate::support::{open, options, with_job};

/// In a bundle of one class.
const FINGERPRINT: std::ops::Range<usize> = 20..24;

pub fn run(data: &[u8]) -> bool {
    let parts =
        data.split_first_chunk().and_then(|(length, rest)| rest.split_at_checked(u16::from_be_bytes(*length).into()));
    let Some((class, bundle)) = parts else { return false };
    let mut bundle = bundle.to_vec();
    let own = ClassFile::parse_in(class, &mut Vec::new()).ok().and_then(|class| fingerprint(&class).ok());
    if let Some((place, own)) = bundle.get_mut(FINGERPRINT).zip(own) {
        place.copy_from_slice(&own.to_be_bytes());
    }
    bundle.extend(checksum(&bundle).to_be_bytes());

    let input = open("fuzz.class", class).expect("a class file is always judged");
    drop(with_job(&input, &options(), |job, control| certificate_entries(job, &bundle, control)));
    let checked = with_job(&input, &options(), |job, control| check(job, &bundle, control));
    if !checked.is_ok_and(|outcome| outcome.verdict == Verdict::Verified) {
        return false;
    }
    let inferred = with_job(&input, &Options { engine: Engine::Infer, ..options() }, verify).expect("it is in memory");
    for finding in inferred.classes().flat_map(|class| &class.findings) {
        assert!(finding.rule.severity() != Severity::Error || may_differ(finding), "the checker accepts {finding:#?}");
    }
    true
}

/// The two differences that `docs/certificates.md` lists.
fn may_differ(finding: &Finding) -> bool {
    let is_array = |name: &Option<String>| name.as_deref().is_some_and(|name| name.ends_with("[]"));
    (finding.rule == Rule::Load(LoadRule::BrokenDependency) && finding.method.is_some())
        || (is_array(&finding.found) && finding.expected.as_deref().is_some_and(is_interface))
}

fn is_interface(name: &str) -> bool {
    let class = crate::support::PLATFORM.find(name.trim_end_matches("[]").as_bytes()).ok().flatten();
    class.is_some_and(|class| class.access() & classgate_classfile::access::INTERFACE != 0)
}

pub fn seeds() -> Vec<Vec<u8>> {
    let certified = |class: Vec<u8>| {
        let bundle = with_job(&open("seed.class", &class)?, &options(), certify).ok()?.bundle?;
        Some([&u16::try_from(class.len()).ok()?.to_be_bytes()[..], &class, &bundle[..bundle.len() - 4]].concat())
    };
    class::seeds().into_iter().filter_map(certified).collect()
}

//! A bundle as a whole: what it covers, and what happens when it or its jar is changed.

use classgate_device::bundle::{HEADER_BYTES, Header, bucket_range, records};
use classgate_verifier::{BundleError, Coverage, Error, Verdict, check, class_table};

use super::{KLEIN_NIPKOW, SAMPLE, Setting, certificate_in, file, identify, rules};
use crate::preverify::classes_of;
use crate::support::{jar, jasmin};

fn class(text: &str) -> Vec<u8> {
    classes_of(&jasmin(text)).pop().unwrap()
}

fn many_classes() -> String {
    (0..200).map(|number| SAMPLE.replace("Sample", &format!("p{}/C{number}", number % 7))).collect()
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_labels() {
    let (mut setting, text) = (Setting::new(), many_classes());
    let issue = |setting: &Setting, label| {
        let input = file(label, text.as_bytes());
        let bundle = setting.bundle(&input);
        (setting.run(&input, |job, control| class_table(job, &bundle, control)).unwrap(), bundle)
    };
    let first = issue(&setting, "one.j");
    for threads in [2, 7] {
        setting.threads = threads;
        assert!(issue(&setting, "other.j") == first);
    }
}

#[test]
fn three_small_reads_reach_a_class() {
    let input = jasmin(&many_classes());
    let bundle = Setting::new().bundle(&input);
    for class in classes_of(&input) {
        let (name, fingerprint) = identify(&class).unwrap();
        let header = Header::parse(&bundle[..HEADER_BYTES]).unwrap();
        let range = bucket_range(bundle[Header::directory_range(header.bucket_of(&name))].try_into().unwrap());
        assert!(range.len() < bundle.len() / 8);
        let (_, certificate) = records(&bundle[range]).find(|&(key, _)| key == fingerprint).unwrap();
        assert_eq!(Some(certificate.to_vec()), certificate_in(&bundle, &class));
    }
}

#[test]
fn versions_duplicates_and_nested_archives_each_get_their_certificate() {
    let looping = |store| class(&format!(".class A\n.method static m(F)V\nL:\n{store}\ngoto L\n.end method"));
    let (plain, newer, nested, repeated) =
        (looping("nop"), looping("iconst_0\nistore_0"), looping("aconst_null\nastore_0"), looping("nop\nnop"));
    let archive = jar(&[
        ("META-INF/MANIFEST.MF", b"Manifest-Version: 1.0\nMulti-Release: true\n"),
        ("A.class", &repeated),
        ("A.class", &plain),
        ("META-INF/versions/11/A.class", &newer),
        ("lib/inner.jar", &jar(&[("A.class", &nested)])),
    ]);
    let (setting, input) = (Setting::new(), file("app.jar", &archive));
    let checked = setting.check(&input, &setting.bundle(&input));
    assert_eq!((checked.verdict, checked.count(Verdict::Verified)), (Verdict::Verified, 4));
}

#[test]
fn one_class_in_two_places_gets_a_certificate_for_each_hierarchy() {
    let user = class(
        ".class User\n.method static m(ILA;LB;)LTop;\naload_1\niload_0\nifeq Join\npop\naload_2\nJoin:\nareturn\n.end method",
    );
    let application = |middle: &str| {
        let below = |name: &str, above: &str| {
            (format!("{name}.class"), class(&format!(".class public {name}\n.super {above}")))
        };
        let classes = [below("Top", "java/lang/Object"), below(middle, "Top"), below("A", middle), below("B", middle)];
        let entries = classes.iter().map(|(name, bytes)| (format!("WEB-INF/classes/{name}"), bytes));
        let entries: Vec<_> = entries.chain([("WEB-INF/classes/User.class".to_owned(), &user)]).collect();
        jar(&entries.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice())).collect::<Vec<_>>())
    };
    let input = file("both.ear", &jar(&[("one.war", &application("One")), ("other.war", &application("Other"))]));
    let (setting, (name, fingerprint)) = (Setting::new(), identify(&user).unwrap());
    let bundle = setting.bundle(&input);
    assert_eq!(classgate_device::Bundle::parse(&bundle).unwrap().certificates(&name, fingerprint).count(), 2);
    assert_eq!(setting.check(&input, &bundle).verdict, Verdict::Verified);
}

#[test]
fn no_change_to_a_bundle_passes() {
    let (setting, input) = (Setting::new(), jasmin(KLEIN_NIPKOW));
    let bundle = setting.bundle(&input);
    let run = |bundle: &[u8]| setting.run(&input, |job, control| check(job, bundle, control));
    let flipped = (0..8 * bundle.len()).map(|bit| {
        let mut changed = bundle.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        changed
    });
    let cut = (0..bundle.len()).map(|length| bundle[..length].to_vec());
    for changed in flipped.chain(cut).chain([[&bundle[..], &[0]].concat()]) {
        match run(&changed) {
            Ok(outcome) => {
                assert_eq!(outcome.verdict, Verdict::Rejected);
                assert_eq!(outcome.inputs[0].findings[0].rule.id(), "certificate.malformed");
            }
            Err(error) => assert!(matches!(error, Error::Bundle(_)) && !changed.starts_with(&bundle[..6])),
        }
    }
    assert!(matches!(run(b"CGCB\0\x02\0\0\0\0\0\x01"), Err(Error::Bundle(BundleError::Version(2)))));
}

#[test]
fn a_changed_class_has_no_certificate() {
    let setting = Setting::new();
    let bundle = setting.bundle(&jasmin(SAMPLE));
    for (old, new) in [
        ("\"text\"", "\"test\""),
        ("42L", "43L"),
        ("0 -1", "0 -2"),
        ("total", "sum"),
        ("Error", "Exception"),
        ("public Sample", "Sample"),
    ] {
        assert_eq!(
            rules(&setting.check(&jasmin(&SAMPLE.replace(old, new)), &bundle)),
            ["certificate.missing"],
            "{new}"
        );
    }
}

#[test]
fn a_class_still_checks_without_its_frames_and_on_another_platform() {
    let framed = KLEIN_NIPKOW.replace("Store:", ".stack locals Object B stack Object A\nStore:");
    let mut classes = classes_of(&jasmin(&format!(".bytecode 52.0\n{framed}")));
    let pack = |classes: &[Vec<u8>]| file("app.jar", &jar(&[("A.class", &classes[0]), ("B.class", &classes[1])]));
    let bundle = Setting::new().bundle(&pack(&classes));
    assert_eq!(Setting::new().check(&pack(&classes), &bundle).inputs[0].findings, []);

    // Cut all attributes out of the code, and mend the two lengths.
    let mut storage = Vec::new();
    let parsed = classgate_classfile::ClassFile::parse_in(&classes[1], &mut storage).unwrap();
    let attribute = parsed.find_attribute(parsed.methods().next().unwrap().attributes, b"Code").unwrap();
    let (body, code) = (attribute.body, parsed.read_code(attribute).unwrap());
    assert!(parsed.find_attribute(code.attributes, b"StackMapTable").is_some());
    let kept = &body.rest()[..8 + code.bytes.len() + 2];
    let replacement = [&(kept.len() as u32 + 2).to_be_bytes(), kept, &[0, 0]].concat();
    let range = body.position() - 4..body.position() + body.rest().len();
    classes[1].splice(range, replacement);

    let checked = Setting::on(17).check(&pack(&classes), &bundle);
    let warnings: Vec<_> = checked.inputs[0].findings.iter().map(|finding| finding.rule.id()).collect();
    assert_eq!(checked.verdict, Verdict::Verified);
    assert_eq!(warnings, ["certificate.other-artifact", "certificate.other-platform"]);
}

#[test]
fn the_checker_believes_the_hierarchy_at_hand() {
    let (mut setting, input) =
        (Setting::new(), jasmin(".class C\n.method static m(LB;)LA;\naload_0\nareturn\n.end method"));
    setting.class_path = vec![jasmin(".class A\n.class B\n.super A")];
    let bundle = setting.bundle(&input);
    for (library, expected) in [(".class A\n.class B", "type.return"), (".class A", "missing.class")] {
        setting.class_path = vec![jasmin(library)];
        let checked = setting.check(&input, &bundle);
        let finding = &checked.inputs[0].classes[0].findings[0];
        assert_eq!(
            (finding.rule.id(), finding.method.as_deref(), finding.offset),
            (expected, Some("m(LB;)LA;"), Some(1))
        );
        assert_eq!(
            finding.missing.as_ref().map(|missing| missing.class.as_str()).or(finding.found.as_deref()),
            Some("B")
        );
    }
}

#[test]
fn a_rejected_or_undecided_input_gets_no_bundle() {
    let setting = Setting::new();
    for (other, verdict) in [(".super java/lang/String", Verdict::Rejected), (".super a/Absent", Verdict::Undecided)] {
        let input = jasmin(&format!(".class Good\n.class Other\n{other}"));
        let issued = setting.certify(&input, Coverage::All);
        assert_eq!((issued.outcome.verdict, issued.bundle), (verdict, None));
        assert_eq!(setting.certify(&input, Coverage::Class("Other".into())).bundle, None);
        for coverage in [Coverage::Verified, Coverage::Class("Good".into())] {
            let bundle = setting.certify(&input, coverage).bundle.unwrap();
            assert_eq!(rules(&setting.check(&input, &bundle)), ["certificate.missing"]);
        }
    }
}

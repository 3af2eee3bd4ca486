//! The test vectors of the format, which a second reader, written from the specification, must agree with.

use std::process::Command;

use classgate_classfile::descriptor::Element;
use classgate_device::Certificate;
use classgate_device::certificate::{Declaration, Entry, bits_of};

use super::{KLEIN_NIPKOW, SAMPLE, Setting, certificate_in, file, forge, identify, rules};
use crate::preverify::classes_of;
use crate::support::jasmin;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../device/vectors");

/// Wrong certificates for class B of the paper's example, with the rule that refuses each.
const REFUSED: &[(&[u8], &str, &str)] = &[
    (b"", "certificate.malformed", "it is empty"),
    (b"\x20", "frame.missing", "the loop has no entry"),
    (b"\x20\x00\x03\x01\x01\x05", "frame.type", "local 1 is still an int"),
    (b"\x20\x00\x04\x01\x05\x05\x02", "frame.type", "the stack still holds a B"),
    (b"\x20\x00\x09\x01\x09\x04\x02\x01\x05LA;", "frame.missing", "the frame is not kept up to the goto"),
    (b"\x20\x00\x09\x01\x09\x05\x00\x03\x05LA;", "type.local", "the wrong local is given up"),
    (b"\x20\x00\x05\x01\x09\x05\x02\x00", "merge.stack-type", "the value on the stack is given up"),
    (b"\x20\x00\x08\x01\x09\x05\x02\x01\x05[I", "frame.type", "a B is not an array"),
    (b"\x20\x00\x03\x01\x04\x06", "frame.size", "a slot lies above the stack"),
    (b"\x20\x00\x02\x04\x00", "frame.offset", "an entry lies within an instruction"),
    (b"\x20\x00\x0A\x01\x09\x05\x02\x01\x05LA;", "certificate.malformed", "it is cut short"),
    (b"\x20\x00\x09\x01\x09\x05\x02\x01\x05LA;\x00\x00", "certificate.malformed", "the class has no second method"),
];

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn declaration_text(declaration: Declaration<'_>) -> String {
    match declaration {
        Declaration::Top => "top".to_owned(),
        Declaration::Simple(code) => ["null", "uninitializedThis", "long2", "double2"][code as usize].to_owned(),
        Declaration::Uninitialized(offset) => format!("uninitialized({offset})"),
        Declaration::Spelled(descriptor) => {
            "[".repeat(descriptor.dimensions.into())
                + &match descriptor.element {
                    Element::Primitive(letter) => char::from(letter).to_string(),
                    Element::Class(name) => format!("L{};", String::from_utf8_lossy(name)),
                }
        }
        Declaration::Quoted(index, position) => format!("#{index}+{position}"),
        Declaration::Class(index) => format!("#{index}"),
    }
}

fn entry_line(method: u16, entry: Entry<'_>) -> String {
    let mut line = format!("entry method {method} offset {}", entry.offset);
    line.extend(entry.kept_until.map(|until| format!(" until {until}")));
    line.extend(entry.shape.map(|(height, flags)| format!(" height {height} flags {}", bits_of(flags))));
    line.extend(entry.patches.map(|(slot, declared)| format!(" {slot}={}", declaration_text(declared))));
    line
}

fn vectors() -> String {
    let (mut setting, mut lines) = (Setting::new(), Vec::new());
    for text in [SAMPLE, KLEIN_NIPKOW] {
        let input = jasmin(text);
        let bundle = setting.bundle(&input);
        assert_eq!(rules(&setting.check(&input, &bundle)), [""; 0]);
        lines.push(format!("bundle {}", hex(&bundle)));
        lines.push(format!("issued release 25 platform java-25 artifact {}", hex(&input.digest().unwrap())));
        for class in classes_of(&input) {
            let ((name, fingerprint), bytes) = (identify(&class).unwrap(), certificate_in(&bundle, &class).unwrap());
            let (name, certificate) = (String::from_utf8(name).unwrap(), Certificate::parse(&bytes).unwrap());
            lines.push(format!("class {}", hex(&class)));
            lines.push(format!("found {name} fingerprint {fingerprint:08x} scratch {}", certificate.scratch_words));
            for (method, entries) in certificate.methods() {
                lines.extend(entries.map(|entry| entry_line(method, entry)));
            }
        }
    }
    let class = classes_of(&jasmin(KLEIN_NIPKOW)).pop().unwrap();
    setting.class_path = vec![jasmin(KLEIN_NIPKOW)];
    for &(certificate, rule, why) in REFUSED {
        let checked = setting.check(&file("B.class", &class), &forge([(&class[..], certificate)]));
        assert_eq!(rules(&checked), [rule], "{why}");
        lines.push(format!("refused [{}] {rule}: {why}", hex(certificate)));
    }
    lines.join("\n") + "\n"
}

#[test]
fn the_vectors_are_what_is_issued() {
    let path = format!("{FOLDER}/vectors.txt");
    if std::env::var_os("CLASSGATE_WRITE_DOCS").is_some() {
        std::fs::write(&path, vectors()).unwrap();
    }
    let advice =
        "if the meaning of the bytes has changed, raise the format's version; CLASSGATE_WRITE_DOCS=1 writes them";
    assert!(std::fs::read_to_string(path).unwrap() == vectors(), "{advice}:\n{}", vectors());
}

#[test]
#[ignore = "needs Python"]
fn a_second_reader_agrees_with_the_vectors() {
    let python = std::env::var_os("CLASSGATE_TEST_PYTHON").expect("set CLASSGATE_TEST_PYTHON");
    let read = Command::new(python).args(["read_vectors.py", "vectors.txt"]).current_dir(FOLDER).output().unwrap();
    let expected: String = vectors().split_inclusive('\n').filter(|line| !line.starts_with("refused")).collect();
    assert_eq!(String::from_utf8_lossy(&read.stdout), expected, "{}", String::from_utf8_lossy(&read.stderr));
}

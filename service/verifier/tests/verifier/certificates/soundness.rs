//! Whatever is done to class or certificate, the checker never panics, and what it accepts, inference does not reject.
//!
//! `CLASSGATE_TEST_SEED` and `CLASSGATE_TEST_MUTANTS` make it a longer search, and `CLASSGATE_TEST_JAR` adds the classes
//! of a jar to those that it starts from.

use std::collections::BTreeMap;

use classgate_archive::{Input, OpenOptions};
use classgate_classfile::{ClassFile, Code, Opcode, tag};
use classgate_verifier::{Coverage, Engine, Finding, LoadRule, Rule, Severity, TypingRule, Verdict, verify};
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

use super::completeness::samples;
use super::{SAMPLE, Setting, certificate_in, file, forge, number, rules};
use crate::preverify::classes_of;
use crate::support::{jasmin, random, setting};

fn pick<'a, T>(random: &mut TestRng, choices: &'a [T]) -> Option<&'a T> {
    choices.get(random.random_range(..choices.len().max(1)))
}

fn codes<'a>(class: &ClassFile<'a>) -> Vec<(usize, Code<'a>)> {
    class.methods().enumerate().filter_map(|(position, method)| Some((position, class.code(&method).ok()??))).collect()
}

/// Changes one byte: mostly in an instruction, a handler or a method's limits, where the class stays well formed.
pub fn mutate_class(bytes: &mut [u8], random: &mut TestRng) {
    let (original, mut storage) = (bytes.to_vec(), Vec::new());
    let codes = ClassFile::parse_in(&original, &mut storage).map(|class| codes(&class)).unwrap_or_default();
    let code = pick(random, &codes).map(|(_, code)| code).filter(|_| random.random_ratio(3, 4));
    let instructions: Vec<_> = code.iter().flat_map(|code| code.instructions().flatten()).collect();
    match (code, pick(random, &instructions)) {
        (Some(code), Some(instruction)) if random.random() => {
            let is_alike =
                |other: &Opcode| other.operands().instruction_length() == Some(instruction.bytes.len() as u8);
            let alike: Vec<_> = Opcode::ALL.into_iter().filter(is_alike).collect();
            bytes[code.position + instruction.offset as usize] = pick(random, &alike).map_or(0, |&other| other as u8);
        }
        (Some(code), _) => {
            let end = code.position + code.bytes.len() + 2 + 8 * code.handlers().len();
            nudge(&mut bytes[code.position - 8..end], random);
        }
        (None, _) => nudge(bytes, random),
    }
}

fn nudge(bytes: &mut [u8], random: &mut TestRng) {
    if let Some(byte) = bytes.get_mut(random.random_range(..bytes.len().max(1))) {
        *byte = if random.random_ratio(1, 4) {
            random.random()
        } else {
            byte.wrapping_add_signed(random.random_range(-4..=4))
        };
    }
}

/// A well-formed certificate that marks most jump targets, and makes up their slots.
fn invent(class: &[u8], random: &mut TestRng) -> Vec<u8> {
    let (mut certificate, mut storage, mut next_method) = (Vec::new(), Vec::new(), 0);
    let Ok(class) = ClassFile::parse_in(class, &mut storage) else { return certificate };
    let spelled = ["I", "F", "J", "D", "[I", "Ljava/lang/Object;", "[Ljava/lang/Object;", "Ljava/lang/Throwable;"];
    let mut types: Vec<Vec<u8>> = spelled.iter().map(|text| [&[5], text.as_bytes()].concat()).collect();
    types.extend([vec![0], vec![1], vec![2], vec![3], vec![4, 0], vec![4, 3]]);
    let constants = (1..class.pool.count()).filter(|&index| class.pool.tag(index) == tag::CLASS);
    types.extend(constants.take(12).map(|index| number(6 + usize::from(index))));
    let daring = random.random_range(0..4);
    for (position, code) in codes(&class) {
        let mut offsets: Vec<_> = code.instructions().flatten().flat_map(|it| it.targets()).collect();
        offsets.extend(code.handlers().map(|handler| u32::from(handler.target)));
        offsets.extend(code.instructions().flatten().map(|it| it.offset).filter(|_| random.random_ratio(daring, 30)));
        offsets.retain(|&offset| offset < 0xFFFF && random.random_ratio(9, 10));
        offsets.sort_unstable();
        offsets.dedup();
        let (mut entries, mut next_offset) = (Vec::new(), 0);
        for offset in offsets {
            let slots = (0..=usize::from(code.max_locals).min(40)).filter(|_| random.random_ratio(daring, 10));
            let (slots, has_shape) = (slots.collect::<Vec<_>>(), random.random_ratio(daring, 20));
            let head = [(offset - next_offset) as usize, slots.len() << 2 | usize::from(has_shape) << 1 | 1];
            let shape = has_shape.then(|| random.random_range(0..8));
            entries.extend(head.into_iter().chain([0xFFFF - offset as usize]).chain(shape).flat_map(number));
            let mut next_slot = 0;
            for slot in slots {
                let declared = pick(random, &types).filter(|_| random.random());
                entries.extend(number((slot - next_slot) << 1 | usize::from(declared.is_some())));
                entries.extend(declared.into_iter().flatten());
                next_slot = slot + 1;
            }
            next_offset = offset + 1;
        }
        certificate.extend([number(position - next_method), number(entries.len()), entries].concat());
        next_method = position + 1;
    }
    certificate
}

/// A certificate without its need for scratch, which a changed class would soon pass.
pub fn body_of(certificate: &[u8]) -> Vec<u8> {
    certificate[certificate.iter().position(|&byte| byte < 0x80).unwrap() + 1..].to_vec()
}

pub fn with_scratch(body: &[u8]) -> Vec<u8> {
    [&number(8000), body].concat()
}

/// Why the checker need not have seen what inference found, as `docs/certificates.md` lists it.
fn excuse(finding: &Finding, library: &[Vec<u8>]) -> Option<&'static str> {
    let is_array = |text: &Option<String>| text.as_deref().is_some_and(|text| text.ends_with("[]"));
    match finding.rule {
        Rule::Load(LoadRule::BrokenDependency) if finding.method.is_some() => Some("a class that only a join needs"),
        Rule::Typing(TypingRule::StackType | TypingRule::ReturnType)
            if is_array(&finding.found)
                && finding.expected.as_deref().is_some_and(|name| is_interface(name, library)) =>
        {
            Some("an array that passes as an interface by way of Object")
        }
        _ => None,
    }
}

fn is_interface(name: &str, library: &[Vec<u8>]) -> bool {
    let (name, platform) = (name.trim_end_matches("[]"), Setting::new().platform);
    let is_flagged = |flags: u16| flags & classgate_classfile::access::INTERFACE != 0;
    let declares_it = |bytes: &Vec<u8>| {
        ClassFile::parse_in(bytes, &mut Vec::new())
            .is_ok_and(|class| class.is_interface() && class.name().is_ok_and(|own| own == name.as_bytes()))
    };
    let on_platform = platform.find(name.as_bytes()).unwrap();
    on_platform.map_or_else(|| library.iter().any(declares_it), |class| is_flagged(class.access()))
}

#[test]
fn what_the_checker_accepts_inference_does_not_reject() {
    let (mut random, mut own, mut counts) = (random(), Setting::new(), BTreeMap::new());
    let mut libraries: Vec<_> = samples(25, 60).into_iter().map(|(text, _)| (jasmin(&text), 1)).collect();
    libraries.push((jasmin(SAMPLE), 100));
    let jar = std::env::var_os("CLASSGATE_TEST_JAR");
    libraries.extend(jar.map(|path| (Input::open(path.as_ref(), &OpenOptions::default()).unwrap(), 2000)));
    let total_weight: u64 = libraries.iter().map(|&(_, weight)| weight).sum();
    let mutants_per_weight = setting("CLASSGATE_TEST_MUTANTS", 20_000).div_ceil(total_weight);

    own.options.engine = Engine::Infer;
    for (library, weight) in libraries {
        own.class_path.clear();
        let (bundle, all) = (own.certify(&library, Coverage::Verified).bundle, classes_of(&library));
        // In a sample, the classes before the last are only its surroundings.
        let classes = &all[if weight == 1 { all.len() - 1 } else { 0 }..];
        own.class_path = vec![library];
        for _ in 0..weight * mutants_per_weight {
            let mut class = pick(&mut random, classes).unwrap().clone();
            let issued = bundle.as_ref().and_then(|bundle| certificate_in(bundle, &class));
            // What is unsafe already needs no change but a certificate.
            for _ in 0..random.random_range(u32::from(issued.is_some())..3) {
                mutate_class(&mut class, &mut random);
            }
            let issued = issued.filter(|_| random.random_ratio(2, 3));
            let mut body = issued.map_or_else(|| invent(&class, &mut random), |issued| body_of(&issued));
            if random.random_ratio(1, 4) {
                nudge(&mut body, &mut random);
            }
            let (input, certificate) = (file("mutant.class", &class), with_scratch(&body));
            let checked = own.check(&input, &forge([(&class[..], &certificate[..])]));
            let mut fate = rules(&checked).first().map_or("accepted", |rule| rule.split('.').next().unwrap());
            if checked.verdict == Verdict::Verified {
                let inferred = own.run(&input, verify).unwrap();
                for finding in inferred.classes().flat_map(|class| &class.findings) {
                    fate = match finding.rule.severity() {
                        Severity::Warning => fate,
                        Severity::Undecided => "accepted, and undecided by inference",
                        Severity::Error => excuse(finding, &all).unwrap_or_else(|| {
                            panic!("{finding:?}\nclass {class:02x?}\ncertificate {certificate:02x?}")
                        }),
                    };
                }
            }
            *counts.entry(fate).or_insert(0) += 1;
        }
    }
    let total: u32 = counts.values().sum();
    println!("{total} cases: {counts:#?}");
    for fate in ["accepted", "format", "code", "type", "frame", "merge", "load", "certificate"] {
        assert!(counts.get(fate).is_some_and(|&count| count > total / 1000), "too few are {fate}");
    }
}

//! The checker on its own, as a device calls it.

use classgate_classfile::access;
use classgate_classfile::format::Target;
use classgate_device::{Cause, Certificate, Classes, Declared, Device, PLATFORM_LOADER, Refusal, check};
use classgate_typing::{LoadRule, MemberName, TypingRule};

use super::{KLEIN_NIPKOW, Setting};

/// Each class with its superclass.
struct Firmware(&'static [(&'static str, &'static str)]);

const SOUND: Firmware = Firmware(&[("java/lang/Object", ""), ("A", "java/lang/Object")]);

impl Classes for Firmware {
    fn class(&self, name: &[u8]) -> Option<Declared<'_>> {
        let (_, above) = self.0.iter().find(|(own, _)| own.as_bytes() == name)?;
        let superclass = Some(above.as_bytes()).filter(|above| !above.is_empty());
        Some(Declared {
            access: access::PUBLIC,
            superclass,
            loader: PLATFORM_LOADER,
            is_sealed: false,
            is_exported: true,
        })
    }

    fn interface(&self, _: &[u8], _: u16) -> Option<&[u8]> {
        None
    }

    fn member(&self, _: &[u8], _: MemberName<'_>) -> Option<u16> {
        None
    }

    fn permits(&self, _: &[u8], _: &[u8]) -> bool {
        false
    }
}

fn run(
    firmware: &Firmware,
    (class, certificate): &(Vec<u8>, Vec<u8>),
    words: usize,
    steps: u64,
) -> Result<(), Refusal> {
    let device = Device { classes: firmware, target: Target { release: 25, enable_preview: false }, loader: 1, steps };
    check(class, certificate, &device, &mut vec![0xDEAD_BEEF; words])
}

#[test]
fn the_scratch_that_is_asked_for_is_enough_and_less_is_a_clean_error() {
    let mut certified = Setting::new().certified(KLEIN_NIPKOW);
    let asked = Certificate::parse(&certified.1).unwrap().scratch_words;
    for words in 0..asked as usize + 40 {
        let expected = if words < asked as usize { Err(Cause::Scratch(asked)) } else { Ok(()) };
        assert_eq!(run(&SOUND, &certified, words, u64::MAX).map_err(|refusal| refusal.cause), expected);
    }
    for understated in 0..asked {
        certified.1[0] = understated as u8;
        let cause = run(&SOUND, &certified, understated as usize, u64::MAX).unwrap_err().cause;
        assert!(matches!(cause, Cause::Certificate(_)), "{cause:?}");
    }
}

#[test]
fn too_few_steps_are_a_clean_error() {
    let certified = Setting::new().certified(KLEIN_NIPKOW);
    let enough = (0..1000).position(|steps| match run(&SOUND, &certified, 100, steps) {
        Err(Refusal { cause: Cause::Typing(fault), .. }) if fault.rule == TypingRule::Steps => false,
        checked => checked.map(|()| true).unwrap(),
    });
    assert!(enough > Some(0));
}

#[test]
fn answers_that_go_round_in_a_circle_end_the_check() {
    let certified = Setting::new().certified(KLEIN_NIPKOW);
    let cause = |firmware| run(&firmware, &certified, 100, u64::MAX).unwrap_err().cause;
    assert_eq!(cause(Firmware(&[("A", "B")])), Cause::Load(LoadRule::Cycle, None));
    assert!(
        matches!(cause(Firmware(&[("A", "C"), ("C", "A")])), Cause::Typing(fault) if fault.rule == TypingRule::Steps)
    );
}

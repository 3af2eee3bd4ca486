//! How the parts of a job bear on its result: the order of inputs, the class path, the selector and the threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use classgate_archive::{Input, Platform};
use classgate_verifier::{Control, Engine, Error, Job, MethodType, Options, Outcome, Verdict, method_types, verify};

use crate::support::jasmin;

const USER: &str = ".class User\n.method static m(LPart;)Ljava/lang/Number;\naload_0\nareturn\n.end method";
const GOOD_PART: &str = ".class Part\n.super java/lang/Number";
const BAD_PART: &str = ".class Part";

type Entry<T> = fn(&Job<'_>, &Control<'_>) -> Result<T, Error>;

fn run<T>(
    entry: Entry<T>,
    inputs: &[&str],
    class_path: &[&str],
    options: &Options,
    threads: usize,
) -> Result<T, Error> {
    let open = |texts: &[&str]| texts.iter().map(|text| jasmin(text)).collect::<Vec<Input>>();
    let (inputs, class_path, platform) = (open(inputs), open(class_path), Platform::builtin(Platform::NEWEST).unwrap());
    let progress = AtomicUsize::new(0);
    let control = Control { threads, cancel: &AtomicBool::new(false), progress: &progress };
    let result = entry(&Job { inputs: &inputs, class_path: &class_path, platform: &platform, options }, &control);
    assert_eq!(progress.load(Ordering::Relaxed), inputs.iter().map(Input::class_count).sum::<usize>());
    result
}

fn verdicts(inputs: &[&str], class_path: &[&str], options: &Options) -> Vec<Verdict> {
    run(verify, inputs, class_path, options, 1).unwrap().inputs.iter().map(|input| input.verdict).collect()
}

fn selecting(method: &str) -> Options {
    Options { method: Some(method.parse().unwrap()), ..Options::default() }
}

#[test]
fn the_first_class_of_a_name_counts_and_inputs_come_before_the_class_path() {
    let first = |inputs: &[&str], class_path: &[&str]| verdicts(inputs, class_path, &Options::default())[0];
    assert_eq!(first(&[USER], &[]), Verdict::Undecided);
    assert_eq!(first(&[USER], &[GOOD_PART, BAD_PART]), Verdict::Verified);
    assert_eq!(first(&[USER], &[BAD_PART, GOOD_PART]), Verdict::Rejected);
    assert_eq!(first(&[USER, BAD_PART], &[GOOD_PART]), Verdict::Rejected);
    assert_eq!(first(&[USER, GOOD_PART, BAD_PART], &[]), Verdict::Verified);
}

#[test]
fn separate_inputs_see_only_themselves_and_the_class_path() {
    let options = Options { separately: true, ..Options::default() };
    let with_own_part = format!("{USER}\n{BAD_PART}");
    let inputs = [USER, &with_own_part, USER];
    assert_eq!(verdicts(&inputs, &[], &options), [Verdict::Undecided, Verdict::Rejected, Verdict::Undecided]);
    assert_eq!(verdicts(&inputs, &[GOOD_PART], &options), [Verdict::Verified, Verdict::Rejected, Verdict::Verified]);
}

#[test]
fn an_input_cannot_replace_a_class_of_the_platform() {
    let fake = ".class public java/lang/String\n.super java/lang/Number";
    let user = ".method static m(Ljava/lang/String;)Ljava/lang/Number;\naload_0\nareturn\n.end method";
    assert_eq!(verdicts(&[fake, user], &[], &Options::default())[1], Verdict::Rejected);
}

#[test]
fn inference_ignores_frames_that_the_default_engine_needs() {
    let frameless = ".bytecode 61.0\n.method static m(I)V\niload_0\nifeq End\nEnd:\nreturn\n.end method";
    assert_eq!(verdicts(&[frameless], &[], &Options::default()), [Verdict::Rejected]);
    assert_eq!(
        verdicts(&[frameless], &[], &Options { engine: Engine::Infer, ..Options::default() }),
        [Verdict::Verified]
    );
}

#[test]
fn a_selector_judges_only_its_methods() {
    let text = ".class a/B\n.method static m()V\nreturn\n.end method\n.method static m(I)V\npop\nreturn\n.end method\n\
        .class a/C\n.method static m()V\npop\nreturn\n.end method";
    assert_eq!(verdicts(&[text], &[], &selecting("a/B.m()V")), [Verdict::Verified]);
    for includes_a_bad_one in ["a/B.m(I)V", "a/B.m", "m()V"] {
        assert_eq!(verdicts(&[text], &[], &selecting(includes_a_bad_one)), [Verdict::Rejected]);
    }
    let error = run(verify, &[text], &[], &selecting("a/B.m(J)V"), 1).unwrap_err();
    assert_eq!(error.to_string(), "there is no method a/B.m(J)V; there are m()V, m(I)V");
}

#[test]
fn the_outcome_is_the_same_for_any_number_of_threads() {
    // A tangle of hierarchies with cycles, gaps and final classes, which each thread meets in another order.
    let class = |number: usize| {
        let superclass = match number % 11 {
            0 | 3 | 7 => "java/lang/Object".to_owned(),
            _ if number % 50 < 2 => format!("C{}", number ^ 1),
            _ => format!("C{}", (number * number + 1) % 640),
        };
        let (flags, from, to) =
            (if number.is_multiple_of(29) { "final" } else { "" }, number * 7 % 620, number * 13 % 620);
        format!(
            ".class {flags} C{number}\n.super {superclass}\n.method static m(LC{from};)LC{to};\naload_0\nareturn\n.end method\n"
        )
    };
    let text: String = (0..600).map(class).collect();
    let on = |threads| -> Outcome { run(verify, &[&text], &[], &Options::default(), threads).unwrap() };
    let alone = on(1);
    for rule in ["load.cycle", "load.broken-dependency", "load.final-superclass", "missing.class", "type.return"] {
        assert!(alone.classes().flat_map(|class| &class.findings).any(|finding| finding.rule.id() == rule), "{rule}");
    }
    for threads in [2, 3, 8, 8, 8] {
        assert_eq!(on(threads), alone);
    }
}

#[test]
fn a_cancelled_job_has_no_result() {
    let (inputs, platform) = ([jasmin(GOOD_PART)], Platform::builtin(Platform::NEWEST).unwrap());
    let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &Options::default() };
    let control = Control { threads: 1, cancel: &AtomicBool::new(true), progress: &AtomicUsize::new(0) };
    assert!(matches!(verify(&job, &control), Err(Error::Cancelled)));
}

/// Each instruction as `offset [stack] [locals] subroutine:touched...`.
fn rows(method: &MethodType) -> Vec<String> {
    let row = |instruction: &classgate_verifier::TypedInstruction| match &instruction.frame {
        None => format!("{} unreachable", instruction.offset),
        Some(frame) => {
            let records: String =
                frame.subroutines.iter().map(|record| format!(" {}:{:?}", record.entry, record.touched)).collect();
            format!("{} [{}] [{}]{records}", instruction.offset, frame.stack.join(" "), frame.locals.join(" "))
        }
    };
    method.instructions.iter().map(row).collect()
}

#[test]
fn method_types_show_subroutines_and_keep_each_callers_locals() {
    let text = ".method static m()V\niconst_0\nistore_0\njsr Sub\nfconst_0\nfstore_0\njsr Sub\nreturn\nnop\n\
        Sub:\nastore_1\nret 1\n.end method";
    let expected = [
        "0 [] [top top]",
        "1 [int] [top top]",
        "2 [] [int top]",
        "5 [] [int returnAddress(12)]",
        "6 [float] [int returnAddress(12)]",
        "7 [] [float returnAddress(12)]",
        "10 [] [float returnAddress(12)]",
        "11 unreachable",
        "12 [returnAddress(12)] [top top] 12:[]",
        "13 [] [top returnAddress(12)] 12:[1]",
    ];
    assert_eq!(rows(&run(method_types, &[text], &[], &Options::default(), 1).unwrap()[0]), expected);
}

#[test]
fn method_types_follow_the_declared_frames_and_stop_at_a_fault() {
    let text = ".bytecode 61.0\n.method static m(JLjava/lang/String;)V\nlload_0\ngoto Next\n\
        Next:\n.stack locals Long Object java/lang/Object stack Long\niconst_0\nistore_1\nineg\nreturn\n.end method";
    let method = &run(method_types, &[text], &[], &Options::default(), 1).unwrap()[0];
    let expected = [
        "0 [] [long top java/lang/String]",
        "1 [long] [long top java/lang/String]",
        "4 [long] [long top java/lang/Object]",
        "5 [long int] [long top java/lang/Object]",
        "6 [long] [top int java/lang/Object]",
        "7 unreachable",
    ];
    assert_eq!(
        (rows(method), method.verdict, method.findings.len()),
        (expected.map(String::from).to_vec(), Verdict::Rejected, 1)
    );
}

//! Exports, as far as they can be checked without the tools that read them.

pub mod smv;

use std::sync::atomic::{AtomicBool, AtomicUsize};

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_assembler::assemble;
use classgate_verifier::{Control, ExportError, ExportFormat, Job, Limits, Options, export};

use crate::support::{jar, jasmin};

/// Exports the method that `options` select.
pub fn exported(
    inputs: &[Input],
    platform: &Platform,
    options: &Options,
    format: ExportFormat,
) -> Result<String, ExportError> {
    let control = Control { threads: 1, cancel: &AtomicBool::new(false), progress: &AtomicUsize::new(0) };
    export(&Job { inputs, class_path: &[], platform, options }, format, &control).map(|export| export.text)
}

fn export_m(input: Input, limits: Limits, format: ExportFormat) -> Result<String, ExportError> {
    let options = Options { method: Some("m".parse().unwrap()), limits, ..Options::default() };
    exported(&[input], &Platform::builtin(Platform::NEWEST).unwrap(), &options, format)
}

fn text_of(source: &str, format: ExportFormat) -> String {
    export_m(jasmin(source), Limits::default(), format).unwrap()
}

#[test]
fn the_heading_names_the_classes_that_a_guard_had_to_take_on_trust() {
    let source = ".method static m(La/Absent;)Ljava/lang/Number;\naload_0\nareturn\n.end method";
    for format in [ExportFormat::Promela, ExportFormat::Smv] {
        let text = text_of(source, format);
        assert!(text.lines().skip_while(|line| !line.contains("ASSUMED")).nth(1).unwrap().ends_with(" a/Absent"));
        assert!(!text_of(&source.replace("a/Absent", "java/lang/Long"), format).contains("ASSUMED"));
    }
    assert_eq!(smv::invariant_holds(&text_of(source, ExportFormat::Smv)), Some(true));
}

#[test]
fn a_guard_admits_types_that_no_path_brings_to_it() {
    let source = ".method static m(Ljava/lang/Long;Ljava/lang/Byte;Ljava/lang/Thread;)Ljava/lang/Number;\n\
                  aload_0\nareturn\n.end method";
    assert!(text_of(source, ExportFormat::Smv).contains(":= {t_null, t_java_lang_Byte, t_java_lang_Long};"));
}

#[test]
fn the_text_does_not_depend_on_the_names_that_were_met_before() {
    let class = |text: &str| assemble(text.as_bytes()).unwrap().remove(0).bytes;
    let wanted = class(".class B\n.method static m(Ljava/lang/Long;Ljava/lang/Thread;)V\naload_1\nathrow\n.end method");
    let other = class(".class A\n.super java/lang/Thread");
    let [alone, second] = [jar(&[("B.class", &wanted)]), jar(&[("A.class", &other), ("B.class", &wanted)])]
        .map(|bytes| Input::from_bytes("app.jar", bytes, &OpenOptions::default()).unwrap())
        .map(|input| export_m(input, Limits::default(), ExportFormat::Promela).unwrap());
    assert_eq!(alone, second);
}

#[test]
fn each_ret_leads_back_to_the_callers_of_its_own_subroutine() {
    let source = ".bytecode 48\n.method static m()V\njsr One\njsr Two\njsr One\nreturn\n\
                  One:\nastore_0\nret 0\nTwo:\nastore_0\nret 0\n.end method";
    let graph = text_of(source, ExportFormat::Dot);
    let returns = graph.lines().filter(|line| line.contains("\"ret\"")).map(|line| line.split(" [").next().unwrap());
    assert_eq!(returns.map(str::trim).collect::<Vec<_>>(), ["at_11 -> at_3", "at_11 -> at_9", "at_14 -> at_6"]);
}

#[test]
fn past_a_limit_the_error_names_it() {
    let source = format!(".method static m()V\n{}return\n.end method", "iconst_0\npop\n".repeat(500));
    let few_steps = Limits { method_steps: 1_000, ..Limits::default() };
    let little_memory = Limits { method_memory: 5_000, ..Limits::default() };
    for (limits, name, format) in [
        (few_steps, "method-steps", ExportFormat::Promela),
        (little_memory, "method-memory", ExportFormat::Smv),
        (little_memory, "method-memory", ExportFormat::Dot),
    ] {
        let error = export_m(jasmin(&source), limits, format).unwrap_err();
        assert!(matches!(&error, ExportError::TooLarge { limit, .. } if limit.contains(name)), "{error}");
    }
}

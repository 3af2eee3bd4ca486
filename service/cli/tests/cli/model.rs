//! `--engine model`, and the explanations of rejections.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const SAFE_FINALLY: &str = include_str!("../../../../examples/SafeFinally.j");
const ONE_BAD_PATH: &str = include_str!("../../../../examples/OneBadPath.j");
const MANUAL: &str = include_str!("../../../../docs/model-checker.md");
const UNEVEN: &str = "iload_0; ifeq Meet; iconst_1; Meet:; return; nop";

/// A folder with `m.j`, whose instructions are separated by semicolons.
fn method(version: u16, descriptor: &str, body: &str) -> Folder {
    let (folder, body) = (Folder::new(), body.replace("; ", "\n"));
    folder.write("m.j", format!(".bytecode {version}.0\n.method static m{descriptor}\n{body}\n.end method\n"));
    folder
}

fn column(rows: &Value, name: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

fn explanation(folder: &Folder, file: &str) -> Value {
    folder.run(&format!("verify {file} --format jsonl")).exits(1).json()["findings"][0]["explanation"].clone()
}

#[test]
fn the_manual_shows_what_is_printed() {
    let folder = Folder::new();
    folder.write("examples/SafeFinally.j", SAFE_FINALLY).write("examples/OneBadPath.j", ONE_BAD_PATH);
    folder.write("examples/Uneven.j", include_str!("../../../../examples/Uneven.j"));
    for (arguments, status) in [
        ("verify examples/OneBadPath.j", 1),
        ("verify examples/SafeFinally.j --engine model", 0),
        ("types examples/Uneven.j --engine model", 0),
    ] {
        let run = folder.run(arguments).exits(status);
        let first_part = run.stdout.split("\n\n").next().unwrap();
        assert!(MANUAL.contains(arguments) && MANUAL.contains(first_part), "{}", run.stdout);
    }
}

#[test]
fn a_safe_class_that_a_jvm_refuses_says_so_in_every_format() {
    let folder = Folder::new();
    folder.write("Safe.j", SAFE_FINALLY);
    folder.run("verify Safe.j").exits(1).prints("no path fails: only the merge fails").prints("--engine model");
    let run = |more| folder.run(&format!("{more} --engine model")).exits(0);
    assert!(run("verify Safe.j Good.j").stdout.ends_with("; a JVM will still refuse 1 safe class\n"));
    run("types Safe.j").prints("verified (but a JVM will still refuse it)").prints("[returnAddress(34)]");

    let document = run("verify Safe.j Good.j --format json").json();
    assert_eq!(column(&document["classes"], "notLoadable"), json!([true, null]));
    assert_eq!(document["counts"]["notLoadable"], 1);
    assert_eq!(document["classes"], json!(run("verify Safe.j Good.j --format jsonl").json_lines()));
    assert_eq!(run("types Safe.j --format jsonl").json()["notLoadable"], true);
}

#[test]
fn a_class_with_an_unsafe_method_is_not_called_safe() {
    let folder = Folder::new();
    folder.write("Both.j", format!("{SAFE_FINALLY}.method static bad()I\nfconst_0\nireturn\n.end method\n"));
    let run = folder.run("verify Both.j --engine model").exits(1).prints("[model.not-loadable]");
    assert!(!run.prints("this pushes a float").stdout.contains("safe class"));
}

#[test]
fn json_has_the_path_with_its_frames_and_the_origin() {
    let folder = Folder::new();
    let explanation = explanation(folder.write("Path.j", ONE_BAD_PATH), "Path.j");
    let path = &explanation["path"];
    assert_eq!((&explanation["kind"], &path["found"]), (&json!("EXPLANATION_KIND_PATH"), &json!("java/lang/String")));
    assert_eq!(column(&path["steps"], "offset"), json!([0, 1, 9, 11, 12]));
    assert_eq!(path["steps"][4]["frame"]["locals"], json!(["int", "java/lang/String"]));
    assert_eq!((&path["origin"]["kind"], &path["origin"]["offset"]), (&json!("ORIGIN_KIND_INSTRUCTION"), &json!(9)));
}

#[test]
fn stale_frames_are_cured_by_their_remedy() {
    let folder = method(61, "(I)I", "iload_0; ifeq Use; Use:; .stack locals Float; iload_0; ireturn");
    folder.run("verify m.j").exits(1).prints("no path fails: the frames are stale").prints("`classgate preverify`");
    assert_eq!(explanation(&folder, "m.j")["kind"], "EXPLANATION_KIND_STALE_FRAMES");
    folder.run("verify m.j --engine model").exits(0).prints("the frames are stale").prints("reports frame.type");
    folder.run("preverify m.j -o fresh.jar").exits(0);
    folder.run("verify fresh.jar").exits(0);
}

#[test]
fn a_path_that_ends_elsewhere_says_so() {
    let folder = method(61, "()I", "fconst_0; goto Use; Use:; .stack same stack Integer; ineg; ireturn");
    let run = folder.run("verify m.j").exits(1).prints("error[frame.type]").prints("ends elsewhere, at offset 4");
    assert!(!run.prints("^^^^ this needs an int").stdout.contains("COMPUTE_FRAMES"));
}

#[test]
fn exceptions_and_subroutines_are_marked() {
    let body =
        "jsr S; A:; nop; B:; iconst_0; ireturn; H:; ireturn; S:; astore_0; ret 0; .catch all from A to B using H";
    let run = method(49, "()I", body).run("verify m.j").exits(1);
    let run = run.prints("`-> calls the subroutine at 7").prints("`-> returns to 3");
    run.prints("`-> an exception here is caught at 6").prints("this handler catches a java/lang/Throwable");
}

#[test]
fn the_middle_of_a_long_path_is_folded_but_for_what_matters() {
    let nops = "nop; ".repeat(50);
    let folder = method(49, "()I", &format!("{nops}fconst_0; {nops}fstore_0; goto On; On:; {nops}iload_0; ireturn"));
    let run = folder.run("verify m.j").exits(1).prints("154 steps from").prints("... 47 steps (--all shows them)");
    let run = run.prints("this pushes a float").prints("this stores it in local 0");
    assert!(run.stdout.lines().count() < 35, "{}", run.stdout);
    assert_eq!(folder.run("verify m.j --all").exits(1).stdout.matches(" nop ").count(), 150);
}

#[test]
fn a_huge_path_keeps_its_end_in_json() {
    let name = "a".repeat(30_000);
    let folder = method(49, &format!("(L{name};)I"), &format!("{}aload_0; ireturn", "nop; ".repeat(20_000)));
    let path = &explanation(&folder, "m.j")["path"];
    let steps = path["steps"].as_array().unwrap();
    assert_eq!(steps.len() as u64 + path["omittedSteps"].as_u64().unwrap(), 20_002);
    assert_eq!(steps.last().unwrap()["frame"]["stack"], json!([name]));
    assert!(path.to_string().len() < 1 << 20);
}

#[test]
fn states_without_a_join_are_told_from_dead_code() {
    let folder = method(49, "(I)V", UNEVEN);
    let run = folder.run("types m.j --engine model").exits(0).prints("stack heights differ at offset 5");
    assert_eq!(run.prints("no join").stdout.matches("unreachable").count(), 1);

    let method = folder.run("types m.j --engine model --format jsonl").exits(0).json();
    let (meeting, dead) = (&method["instructions"][3], &method["instructions"][4]);
    assert_eq!((&meeting["reach"], &dead["reach"]), (&json!("REACH_REACHED"), &json!("REACH_UNREACHABLE")));
    assert_eq!((meeting.get("frame"), column(&meeting["states"], "stack")), (None, json!([[], ["int"]])));
    assert_eq!(method["unevenOffsets"], json!([5]));
}

#[test]
fn code_after_a_fault_is_not_called_dead() {
    let folder = method(49, "()I", "fconst_0; ineg; ireturn");
    for engine in ["auto", "model"] {
        folder.run(&format!("types m.j --engine {engine}")).exits(1).prints("not reached");
        let method = folder.run(&format!("types m.j --engine {engine} --format jsonl")).exits(1).json();
        assert_eq!(method["instructions"][2]["reach"], "REACH_NOT_REACHED");
    }
}

#[test]
#[ignore = "needs ecj, and a JDK at CLASSGATE_TEST_JDK"]
fn valid_java_that_hotspot_rejects_passes_the_model_checker() {
    let (_, source) = SAFE_FINALLY.lines().nth(1).unwrap().split_at(1);
    let folder = Folder::new();
    folder.write(
        "SafeFinally.java",
        format!("class SafeFinally {{ {source} public static void main(String[] a) {{}} }}"),
    );
    let tool = |program: &Path, arguments: &str| {
        Run::from(Command::new(program).args(arguments.split(' ')).current_dir(folder.path("")).output().unwrap())
    };
    tool(Path::new("ecj"), "-1.4 -target 1.4 -nowarn SafeFinally.java").exits(0);
    let jdk = std::env::var("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK");
    tool(&Path::new(&jdk).join("bin/java"), "-cp . SafeFinally").exits(1).complains("VerifyError");

    folder.run("verify SafeFinally.class").exits(1).prints("no path fails: only the merge fails");
    folder.run("verify SafeFinally.class --engine model").exits(0).prints("a JVM will still refuse 1 safe class");

    let states = |file| {
        let method = folder.run(&format!("types {file} --method t --engine model --format jsonl")).exits(0).json();
        ["instruction", "states"].map(|name| column(&method["instructions"], name))
    };
    folder.write("SafeFinally.j", SAFE_FINALLY);
    assert_eq!(states("SafeFinally.class"), states("SafeFinally.j"), "the example is what ecj writes");
}

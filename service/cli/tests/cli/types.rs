use serde_json::{Value, json};

use crate::support::{BASE, DERIVED, Folder, GOOD, zip};

#[test]
fn klein_and_nipkows_example_has_the_papers_method_type() {
    let method =
        Folder::new().run("types KleinNipkow.j --method B.m(I)V --format jsonl").exits(0).json_lines().remove(0);
    let instructions = method["instructions"].as_array().unwrap().iter();
    let frames: Value = instructions.map(|row| json!([row["frame"]["stack"], row["frame"]["locals"]])).collect();
    // The paper's `integer` is `int`, and its `Err` is `top`.
    let paper =
        json!([[[], ["B", "int"]], [["A"], ["B", "top"]], [[], ["B", "A"]], [["B"], ["B", "A"]], [["A"], ["B", "A"]],]);
    assert_eq!(frames, paper);
}

#[test]
fn the_manual_shows_the_table_as_it_is_printed() {
    let run = Folder::new().run("types KleinNipkow.j").exits(0).prints("[B, top]");
    assert!(include_str!("../../../../docs/cli.md").contains(run.stdout.trim_end()), "{}", run.stdout);
}

#[test]
fn json_holds_the_methods_that_jsonl_lists() {
    let folder = Folder::new();
    folder.write("Two.j", format!("{GOOD}.method abstract other()V\n.end method\n"));
    let lines = folder.run("types Two.j --format jsonl").exits(0).json_lines();
    assert_eq!(lines.iter().map(|line| &line["method"]).collect::<Vec<_>>(), ["sum(I)I", "other()V"]);
    assert_eq!(folder.run("types Two.j --format json").exits(0).json()["methods"], json!(lines));
}

#[test]
fn subroutines_and_dead_code_are_shown() {
    let text = ".method static m()V\n jsr Finally\n return\n nop\nFinally:\n astore_0\n ret 0\n.end method\n";
    let run = Folder::new().write("m.j", text).run("types m.j").exits(0);
    run.prints("unreachable").prints("[returnAddress(5)]").prints("5 touched [0]");
}

#[test]
fn a_bad_method_shows_its_frames_and_its_finding() {
    let run = Folder::new().run("types Bad.j").exits(1);
    assert_eq!(run.prints("[java/lang/Object]  [java/lang/Object]").prints("error[type.stack]").stderr, "");
}

#[test]
fn findings_that_belong_to_no_method_still_decide_the_status() {
    let folder = Folder::new();
    folder.write("Derived.j", DERIVED).write("Base.j", BASE).write("empty.jar", zip([("notes.txt", vec![])]));
    folder.run("types Derived.j").exits(3).complains("lib/Base");
    folder.run("types empty.jar").exits(3).complains("input.no-classes");
    folder.run("types Base.j").exits(0).complains("VERIFIED: 1 class");
    folder.write("Junk.class", "junk").run("types Junk.class").exits(1).prints("Junk.class: rejected");
}

#[test]
fn too_many_types_is_an_error_that_names_the_limit() {
    Folder::new().run("types Good.j --max-listed-slots 3").fails_with("listed-slots");
}

//! `classgate prove`. What is proved and what is not is tested with the logic.

use std::fs;

use crate::support::{Folder, Run};

const CONTRACT: &str = include_str!("../../../../examples/contracts/Countdown.jml");

fn folder() -> Folder {
    let folder = Folder::new();
    folder
        .write("Countdown.j", include_str!("../../../../examples/contracts/Countdown.j"))
        .write("right.jml", CONTRACT);
    folder.write("wrong.jml", CONTRACT.replace("== 2 * n;", ">= 0;"));
    folder
}

fn prove(folder: &Folder, arguments: &str) -> Run {
    let mut command = folder.command(&format!("prove {arguments}"));
    command.env("PATH", std::env::var_os("PATH").unwrap()).output().unwrap().into()
}

#[test]
#[ignore = "needs z3"]
fn each_verdict_has_its_status_and_its_words() {
    let folder = folder();
    prove(&folder, "Countdown.j --contracts right.jml")
        .exits(0)
        .prints("proved Countdown.twice(I)I")
        .prints("VERIFIED: 1 method");
    let refuted = prove(&folder, "Countdown.j --contracts wrong.jml").exits(1).prints("error[proof.postcondition]");
    refuted.prints(r"= clause: ensures \result >= 0 (wrong.jml:3:9)").prints("= on entry: n = ");
    prove(&folder, "Good.j --contracts right.jml").exits(3).prints("undecided[proof.unplaced]");
    prove(&folder, "Countdown.j Bad.j --contracts right.jml")
        .exits(1)
        .prints("error[proof.class-rejected]: Bad is not verified");
}

#[test]
#[ignore = "needs z3"]
fn json_has_a_line_for_each_method_with_a_contract() {
    let folder = folder();
    let lines = prove(&folder, "Countdown.j Good.j --contracts wrong.jml --format jsonl").exits(1).json_lines();
    assert_eq!(lines.len(), 1);
    let fields = ["input", "entry", "class", "method", "verdict"].map(|name| lines[0][name].as_str().unwrap());
    assert_eq!(fields, ["Countdown.j", "", "Countdown", "twice(I)I", "VERDICT_REJECTED"]);
    let n: i32 = lines[0]["findings"][0]["counterexample"]["inputs"][0]["value"].as_str().unwrap().parse().unwrap();
    assert!(n >= 0 && n.wrapping_mul(2) < 0);

    assert_eq!(
        prove(&folder, "Countdown.j --contracts right.jml --format json").exits(0).json()["verdict"],
        "VERDICT_VERIFIED"
    );
    let lines = prove(&folder, "Good.j --contracts right.jml --format jsonl").exits(3).json_lines();
    assert_eq!([&lines[0]["class"], &lines[0]["verdict"]], ["", "VERDICT_UNDECIDED"]);
}

#[test]
#[ignore = "needs z3"]
fn sources_are_found_in_every_folder_below() {
    let folder = folder();
    folder
        .write("src/a/b/Countdown.jml", CONTRACT)
        .write("src/Plain.java", "not even Java")
        .write("src/notes.txt", "//@ no;");
    prove(&folder, "Countdown.j --source src --source src/a").exits(0);
}

#[test]
#[ignore = "needs z3"]
fn an_outline_is_written_and_checked_again() {
    let folder = folder();
    prove(&folder, "Countdown.j --contracts right.jml --outline outline.txt --smt conditions.smt2").exits(0);
    assert!(fs::read_to_string(folder.path("conditions.smt2")).unwrap().contains("(check-sat)"));
    prove(&folder, "Countdown.j --contracts right.jml --check-outline outline.txt").exits(0).prints("from the outline");
    prove(&folder, "Countdown.j --contracts wrong.jml --check-outline outline.txt").exits(1);
}

#[test]
#[ignore = "needs z3"]
fn wrong_usage_gives_no_verdict() {
    let folder = folder();
    folder.write("typo.jml", CONTRACT.replace("ensures", "ensure")).write("empty/readme.txt", "");
    prove(&folder, "Countdown.j").fails_with("--source <DIR>|--contracts <FILE>");
    prove(&folder, "Countdown.j --source absent").fails_with("cannot read absent");
    prove(&folder, "Countdown.j --source empty").fails_with("no .java or .jml file");
    prove(&folder, "Countdown.j --contracts typo.jml").fails_with("typo.jml:3:9: expected a clause");
    prove(&folder, "Countdown.j --contracts right.jml --method other").fails_with("Countdown.twice(I)I");
    prove(&folder, "Countdown.j --contracts right.jml --outline right.jml").fails_with("would replace its input");
}

#[test]
fn without_a_solver_it_says_how_to_install_one() {
    let folder = folder();
    let mut command = folder.command("prove Countdown.j --contracts right.jml");
    Run::from(command.env("PATH", folder.path("")).output().unwrap()).fails_with("apt install z3");
    let other = format!("Countdown.j --contracts right.jml --solver {}", env!("CARGO_BIN_EXE_classgate"));
    prove(&folder, &other).fails_with("is neither z3 nor cvc5");
}

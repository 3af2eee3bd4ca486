//! Policies, baselines and attestations.

use crate::support::{BAD, DERIVED, Folder, GOOD};

/// A class whose one method makes these calls, each on a line of its own.
pub fn caller(calls: &[&str]) -> String {
    let code: String = calls.iter().map(|call| format!("invokestatic {call}\n")).collect();
    format!(".class public app/Caller\n.super java/lang/Object\n.method static run()V\n{code}return\n.end method\n")
}

pub const NO_GC: &str = "[[forbid]]\nmember = 'java.lang.System.gc'\nreason = 'it stalls the host'\n";

#[test]
fn the_decision_stands_beside_the_verdict_and_sets_the_status() {
    let folder = Folder::new();
    folder.write("Caller.j", caller(&["java/lang/System/gc()V"])).write("p.toml", NO_GC);
    folder.run("verify Caller.j").exits(0);
    folder.run("verify Caller.j --policy p.toml").exits(1).prints("it stalls the host").prints("FAIL");
    let json = folder.run("verify Caller.j --policy p.toml --format json").json();
    assert_eq!((&json["verdict"], &json["decision"]["passed"]), (&"VERDICT_VERIFIED".into(), &false.into()));

    folder.write("p.toml", format!("{NO_GC}[[waiver]]\nrule = 'policy.*'\nclass = 'app.*'\nreason = 'agreed'"));
    folder.run("verify Caller.j --policy p.toml").exits(0).prints("PASS").prints("1 waived");
}

#[test]
fn a_policy_says_whether_undecided_passes_and_where_libraries_are() {
    let folder = Folder::new();
    folder.write("Derived.j", DERIVED).write("gate/lib/Base.j", crate::support::BASE);
    for (policy, status) in
        [("", 1), ("undecided = 'pass'", 0), ("optional-packages = 'lib'", 0), ("classpath = 'lib/Base.j'", 0)]
    {
        folder.write("gate/p.toml", policy).run("verify Derived.j --policy gate/p.toml").exits(status);
    }
}

#[test]
fn a_wrong_policy_is_wrong_usage() {
    let folder = Folder::new();
    folder.write("Good.j", GOOD).write("p.toml", "target = 17\nlnik = true");
    folder.run("verify Good.j --policy p.toml").fails_with("p.toml: line 2, column 1: unknown key \"lnik\"");
    folder.write("p.toml", "target = 17").run("verify Good.j --policy p.toml").exits(0).prints("java-17");
    folder.run("verify Good.j --policy p.toml --target 21").fails_with("sets the target 17, not 21");
}

#[test]
fn a_baseline_in_any_format_survives_recompiling_and_fails_what_is_new() {
    let (old, new, harmless) = ("java/lang/System/old()V", "java/lang/System/new()V", "java/lang/System/gc()V");
    let folder = Folder::new();
    for format in ["json", "jsonl", "sarif"] {
        let report =
            folder.write("v1.j", caller(&[old])).run(&format!("verify v1.j --link --format {format}")).exits(1);
        folder.write("base", report.stdout);
        folder.write("v2.j", caller(&[harmless, old])).run("verify v2.j --link --baseline base").exits(0);
        folder.write("v3.j", caller(&[old, new])).run("verify v3.j --link --baseline base").exits(1);
    }
    folder.write("Derived.j", DERIVED).run("verify Derived.j --baseline base").exits(3);
    folder.run("verify v1.j --baseline v1.j").fails_with("a baseline is what");
}

#[test]
fn an_attestation_holds_only_for_its_files_its_policy_and_its_key() {
    let folder = Folder::new();
    folder.write("Good.j", GOOD).write("Bad.j", BAD).write("p.toml", NO_GC).write("other.toml", "");
    folder.run("keygen -o key --key-set set").exits(0);
    folder.run("keygen -o key2 --key-set set2").exits(0);
    folder.run("verify Good.j --attest good").fails_with("--sign");
    folder.run("verify Good.j --attest Good.j --sign key").fails_with("would replace its input");
    folder.run("verify Good.j --policy p.toml --attest good --sign key").exits(0);
    folder.run("verify Bad.j --attest bad --sign key").exits(1);

    let check = |rest: &str| folder.run(&format!("verify-attestation {rest}"));
    check("good Good.j --keys set --policy p.toml").exits(0).prints("PASS: VERIFIED").prints("java-25");
    check("good Bad.j --keys set").exits(1).complains("not about Bad.j");
    check("good Good.j --keys set2").exits(1).complains("not signed by a key of the set");
    check("good Good.j --keys set --policy other.toml").exits(1).complains("not decided by this policy");
    check("bad Bad.j --keys set").exits(1).prints("FAIL: REJECTED");
    check("p.toml Good.j --keys set").fails_with("not a DSSE envelope");

    let envelope =
        |name| serde_json::from_slice::<serde_json::Value>(&std::fs::read(folder.path(name)).unwrap()).unwrap();
    let mut forged = envelope("bad");
    forged["payload"] = envelope("good")["payload"].take();
    folder.write("forged", forged.to_string());
    check("forged Good.j --keys set").exits(1).complains("changed after it was signed");
}

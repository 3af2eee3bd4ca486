use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{BAD, BASE, DERIVED, Folder, GOOD, Run, class, zip};

fn fields<const N: usize>(object: &Value, names: [&str; N]) -> Value {
    names.iter().map(|name| object[name].clone()).collect()
}

fn many_classes(count: usize) -> String {
    (0..count).map(|n| [GOOD, BAD][n % 2].replace(".class public ", &format!(".class p{n}/"))).collect()
}

#[test]
fn jsonl_has_a_line_for_each_class_under_its_input_as_typed() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[BAD, DERIVED]).write("x.class", class(GOOD));
    let lines = folder.run("verify --format jsonl ./app.jar x.class").exits(1).json_lines();
    let rows: Value = lines.iter().map(|line| fields(line, ["input", "entry", "class", "verdict"])).collect();
    let expected = json!([
        ["./app.jar", "Bad.class", "Bad", "VERDICT_REJECTED"],
        ["./app.jar", "app/Derived.class", "app/Derived", "VERDICT_UNDECIDED"],
        ["x.class", "", "Good", "VERDICT_VERIFIED"],
    ]);
    assert_eq!(rows, expected);
    assert_eq!(
        fields(&lines[0]["findings"][0], ["rule", "method", "offset", "expected", "found"]),
        json!(["type.stack", "length(Ljava/lang/Object;)I", 1, "java/lang/String", "java/lang/Object"])
    );
    assert_eq!((&lines[1]["findings"][0]["missingClass"], &lines[2]["findings"]), (&json!("lib/Base"), &json!([])));
}

#[test]
fn json_is_one_document_with_the_same_classes() {
    let folder = Folder::new();
    let document = folder.run("verify --format json Good.j Bad.j").exits(1).json();
    assert_eq!(document["verdict"], "VERDICT_REJECTED");
    assert_eq!(fields(&document["counts"], ["classes", "verified", "rejected"]), json!([2, 1, 1]));
    assert_eq!(document["classes"], json!(folder.run("verify --format jsonl Good.j Bad.j").json_lines()));
}

#[test]
fn findings_on_an_input_show_in_every_format() {
    let folder = Folder::new();
    let good = || ("Good.class", class(GOOD));
    let manifest = ("META-INF/MANIFEST.MF", b"Manifest-Version: 1.0\nMulti-Release: true\n\n".to_vec());
    folder.write("empty.jar", zip([("notes.txt", vec![])]));
    folder.write("nested.jar", zip([good(), ("lib/cut.jar", zip([good()])[..60].to_vec())]));
    folder.write("newer.jar", zip([manifest, good(), ("META-INF/versions/99/Good.class", class(GOOD))]));
    for (jar, status, rule, entry) in [
        ("empty.jar", 3, "input.no-classes", ""),
        ("nested.jar", 3, "input.unreadable", "lib/cut.jar"),
        ("newer.jar", 0, "input.not-checked", "META-INF/versions/99/Good.class"),
    ] {
        let run = |format| folder.run(&format!("verify {jar} --format {format}")).exits(status);
        run("text").prints(&format!("[{rule}]"));
        assert_eq!(run("json").json()["inputFindings"][0]["rule"], rule);
        let lines = run("jsonl").json_lines();
        assert_eq!(fields(&lines[0], ["input", "entry", "class"]), json!([jar, entry, ""]));
        assert_eq!(lines[0]["findings"][0]["rule"], rule);
        assert!(lines[1..].iter().all(|line| line["entry"] == "Good.class"));
    }
}

#[test]
fn each_entry_with_findings_has_a_line_with_its_own_verdict() {
    let folder = Folder::new();
    let manifest = ("META-INF/MANIFEST.MF", b"Manifest-Version: 1.0\nMulti-Release: true\n\n".to_vec());
    let (newer, cut) = ("META-INF/versions/99/Good.class", zip([("Good.class", class(GOOD))])[..60].to_vec());
    folder.write("app.jar", zip([manifest, ("Bad.class", class(BAD)), (newer, class(GOOD)), ("lib/cut.jar", cut)]));
    let lines = folder.run("verify app.jar --format jsonl").exits(1).json_lines();
    let rows: Value = lines.iter().map(|line| fields(line, ["entry", "verdict"])).collect();
    let expected =
        [[newer, "VERDICT_VERIFIED"], ["lib/cut.jar", "VERDICT_UNDECIDED"], ["Bad.class", "VERDICT_REJECTED"]];
    assert_eq!(rows, json!(expected));
}

#[test]
fn the_warning_on_duplicates_is_on_their_own_lines() {
    let (folder, good) = (Folder::new(), || ("Good.class", class(GOOD)));
    folder.write("thrice.jar", zip([good(), good(), ("lib/Base.class", class(BASE)), good()]));
    let lines = folder.run("verify thrice.jar --format jsonl").exits(0).json_lines();
    assert_eq!(lines.len(), 4);
    for line in lines {
        let rules: Vec<_> = line["findings"].as_array().unwrap().iter().map(|finding| &finding["rule"]).collect();
        assert_eq!(rules, if line["class"] == "Good" { vec!["input.duplicate"] } else { vec![] });
    }
    folder.run("verify thrice.jar").exits(0).prints("[input.duplicate]").prints("thrice.jar!/Good.class");
    folder.run("types thrice.jar").exits(0).complains("[input.duplicate]");

    let library = || ("lib/a.jar", zip([("notes.txt", vec![])]));
    folder.write("libraries.jar", zip([good(), library(), library()]));
    let first = folder.run("verify libraries.jar --format jsonl").exits(0).json_lines().remove(0);
    assert_eq!((&first["entry"], &first["findings"][0]["rule"]), (&json!("lib/a.jar"), &json!("input.duplicate")));
}

#[test]
fn control_characters_never_reach_the_output_and_json_keeps_their_meaning() {
    let (folder, name) = (Folder::new(), "a\u{1b}[2J\u{7f}\u{9b}\u{202e}");
    folder.write("app.jar", zip([(format!("{name}.class"), class(BAD))]));
    let runs = ["verify app.jar", "verify app.jar --format json", "verify app.jar --format jsonl", "types app.jar"];
    let missing = format!("verify {name}");
    for run in runs.map(|arguments| folder.run(arguments).exits(1)).into_iter().chain([folder.run(&missing).exits(2)]) {
        let output = run.stdout + &run.stderr;
        assert!(output.chars().all(|character| matches!(character, ' '..='~' | '\n')), "{output:?}");
        assert!(output.contains(r"a\u001b[2J\u007f\u009b\u202e"), "{output}");
    }
    assert_eq!(folder.run(runs[2]).json_lines()[0]["entry"], format!("{name}.class"));
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced() {
    let folder = Folder::new();
    let is_coloured = |variables: &[(&str, &str)]| {
        let output = folder.command("verify Bad.j").env("TERM", "xterm").envs(variables.iter().copied()).output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[&many_classes(400), BASE, DERIVED]);
    let output = |threads| folder.run(&format!("verify app.jar --format jsonl --threads {threads}")).exits(1).stdout;
    assert_eq!(output(1).lines().count(), 402);
    assert_eq!(output(1), output(7));
}

#[test]
fn a_closed_pipe_leaves_the_verdict_as_the_exit_status() {
    let folder = Folder::new();
    folder.write("Many.j", many_classes(600));
    let reports =
        ["text", "json", "jsonl", "sarif", "junit", "html"].map(|format| format!("verify Many.j --format {format}"));
    for arguments in reports.iter().map(String::as_str).chain(["types Many.j"]) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap());
        assert_eq!(run.exits(1).stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_cannot_be_written_is_no_success() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::from(Folder::new().command("verify Good.j").stdout(full).output().unwrap()).fails_with("cannot print");
}

#[test]
fn every_report_keeps_the_exit_status() {
    let folder = Folder::new();
    for (format, start) in [("sarif", "{\"$schema\""), ("junit", "<?xml"), ("html", "<!DOCTYPE html>")] {
        assert!(folder.run(&format!("verify Good.j --format {format}")).exits(0).stdout.starts_with(start));
        folder.run(&format!("verify Bad.j --format {format}")).exits(1).prints("but finds a java/lang/Object");
    }
}

#[test]
fn types_refuses_the_formats_of_findings() {
    for format in ["sarif", "junit", "html"] {
        Folder::new().run(&format!("types Good.j --format {format}")).fails_with("prints text, json or jsonl");
    }
}

#[test]
fn sarif_points_at_the_root_under_which_the_source_is() {
    let folder = Folder::new();
    let bad = |name: &str, source: &str| {
        format!(".source {source}\n{}", BAD.replace(".class public Bad", &format!(".class public {name}")))
    };
    folder.write_jar("app.jar", &[&bad("a/A", "A.java"), &bad("a/b/K", "K.kt"), &bad("a/Lost", "Lost.java")]);
    folder.write("src/main/java/a/A.java", "").write("core/b/K.kt", "").write("core/Lost.java", "");
    let uris = |arguments: &str| -> Vec<Value> {
        let log = folder.run(&format!("verify --format sarif {arguments}")).exits(1).json();
        let uri = |result: &Value| result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].clone();
        log["runs"][0]["results"].as_array().unwrap().iter().map(uri).collect()
    };
    assert_eq!(
        uris(&format!("app.jar --source-root {} --source-root ./src/main/java/", folder.path("core").display())),
        ["src/main/java/a/A.java", "core/b/K.kt", "core/a/Lost.java"]
    );
    assert_eq!(uris("app.jar"), ["src/main/java/a/A.java", "a/b/K.kt", "a/Lost.java"]);
    folder.write("Nameless.j", BAD.replace(".source Bad.j", ""));
    assert_eq!(uris("./Bad.j Nameless.j --separately --source-root core"), ["Bad.j", "Nameless.j"]);
}

use crate::support::{BAD, BASE, DERIVED, Folder, GOOD, class};

#[test]
fn the_exit_status_is_the_worst_verdict() {
    let folder = Folder::new();
    folder.write("Derived.j", DERIVED);
    let good = folder.run("verify Good.j").exits(0);
    assert_eq!((good.stdout.as_str(), good.stderr.as_str()), ("VERIFIED: 1 class; against java-25\n", ""));
    folder.run("verify Good.j Derived.j").exits(3).prints("UNDECIDED: 2 classes");
    folder.run("verify Good.j Bad.j Derived.j").exits(1).prints("REJECTED: 3 classes");
}

#[test]
fn the_readme_shows_the_rejection_as_it_is_printed() {
    let folder = Folder::new();
    let run = folder.write("examples/Bad.j", BAD).run("verify examples/Bad.j").exits(1).prints("error[type.stack]");
    assert!(include_str!("../../../../README.md").contains(&run.stdout), "{}", run.stdout);
}

#[test]
fn the_bad_example_verifies_once_mended_as_its_comment_says() {
    let mended = BAD.replace("    aload_0\n", "    aload_0\n    checkcast java/lang/String\n");
    Folder::new().write("Mended.j", mended).run("verify Mended.j").exits(0);
}

#[test]
fn class_files_jars_and_folders_are_inputs() {
    let folder = Folder::new();
    folder.write("any-name.class", class(GOOD)).write("out/Bad.class", class(BAD)).write_jar("app.jar", &[GOOD, BAD]);
    folder.run("verify any-name.class").exits(0);
    folder.run("verify out").exits(1).prints("Bad.length(Ljava/lang/Object;)I, offset 1");
    folder.run("verify app.jar").exits(1).prints("app.jar!/Bad.class").prints("(1 rejected, 1 verified)");
}

#[test]
fn a_file_named_class_is_judged_however_broken() {
    let folder = Folder::new();
    folder.write("Empty.class", "").write("Page.class", "<html>").write("Cut.class", &class(GOOD)[..40]);
    for file in ["Empty.class", "Page.class", "Cut.class"] {
        folder.run(&format!("verify {file}")).exits(1).prints("error[format.");
    }
}

#[test]
fn inputs_see_each_other_unless_judged_separately() {
    let folder = Folder::new();
    folder.write("Base.j", BASE).write("Derived.j", DERIVED);
    folder.run("verify Derived.j Base.j").exits(0);
    folder
        .run("verify Derived.j Base.j --separately")
        .exits(3)
        .prints("lib/Base, needed by app/Derived")
        .prints("--classpath");
}

#[test]
fn the_class_path_takes_lists_folders_and_wildcards_and_is_not_judged() {
    let folder = Folder::new();
    folder.write("Derived.j", DERIVED).write_jar("lib/base.jar", &[BASE, BAD]).write_jar("other.jar", &[GOOD]);
    folder.write("classes/lib/Base.class", class(BASE)).write("lib/notes.txt", "not a jar");
    for class_path in ["other.jar:lib/base.jar", "other.jar --classpath lib/base.jar", "classes:", "lib/*"] {
        folder.run(&format!("verify Derived.j --classpath {class_path}")).exits(0).prints("VERIFIED: 1 class;");
    }
    // As on a JVM, neither a folder nor a wildcard above it offers the jars in it.
    folder.run("verify Derived.j --classpath lib:*").exits(3);
}

#[test]
fn the_first_of_the_class_path_wins() {
    let folder = Folder::new();
    folder.write("Derived.j", DERIVED).write_jar("open.jar", &[BASE]);
    folder.write_jar("final.jar", &[&BASE.replace("public", "public final")]);
    folder.run("verify Derived.j --classpath open.jar:final.jar").exits(0);
    folder.run("verify Derived.j --classpath final.jar --classpath open.jar").exits(1).prints("load.final-superclass");
}

#[test]
fn one_method_can_be_picked() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[GOOD, BAD]);
    folder.run("verify app.jar --method Good.sum(I)I").exits(0).prints("only Good.sum(I)I");
    folder.run("verify app.jar --method Good.sum(int)").exits(0).prints("only Good.sum(int)");
    folder.run("verify app.jar --method Good.sum(long)").fails_with("sum(I)I");
    folder.run("verify app.jar --method length").exits(1);
    folder.run("verify app.jar --method Good.product").fails_with("sum(I)I");
}

#[test]
fn inference_accepts_a_new_class_without_frames() {
    let folder = Folder::new();
    folder.write("New.j", format!(".bytecode 52.0\n{GOOD}"));
    folder.run("verify New.j").exits(1).prints("frame.missing");
    folder.run("verify New.j --engine infer").exits(0).prints("by inference");
}

#[test]
fn the_target_decides_the_highest_version_and_previews_need_their_flag() {
    let folder = Folder::new();
    folder
        .write("Java17.j", format!(".bytecode 61.0\n{BASE}"))
        .write("Preview.j", format!(".bytecode 61.65535\n{BASE}"));
    folder.run("verify Java17.j --target 17").exits(0).prints("java-17");
    folder.run("verify Java17.j --target 1.8").exits(1).prints("format.version").prints("java-8");
    folder.run("verify Preview.j --target 17").exits(1).prints("--enable-preview");
    folder.run("verify Preview.j --target 17 --enable-preview").exits(0);
}

#[test]
fn a_platform_of_jars_replaces_the_built_in_one_and_takes_its_rules_from_the_target() {
    let folder = Folder::new();
    folder.write_jar("firmware.jar", &[".class public java/lang/Object\n.no_super\n", BASE]);
    folder
        .write("Derived.j", format!(".bytecode 53.0\n{DERIVED}"))
        .write("Task.j", ".class T\n.super java/lang/Thread\n");
    folder.run("verify Derived.j --platform firmware.jar --target 9").exits(0);
    folder.run("verify Derived.j --platform firmware.jar --target 8").exits(1).prints("format.version");
    folder.run("verify Task.j --platform firmware.jar").exits(3).prints("java/lang/Thread");
}

#[test]
#[ignore = "needs a JDK in CLASSGATE_TEST_JDK"]
fn a_jdk_is_a_platform() {
    let home = std::env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK");
    let folder = Folder::new();
    let run = |arguments| crate::support::Run::from(folder.command(arguments).arg(&home).output().unwrap());
    run("verify Bad.j --jdk").exits(1).prints("type.stack").prints("against jdk-");
    run("verify Good.j --target 8 --jdk").fails_with("drop either --jdk or --target");
}

#[test]
fn past_a_limit_the_verdict_is_undecided_and_names_it() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[GOOD, BASE, DERIVED]);
    for name in [
        "class-bytes",
        "unpacked-bytes",
        "entries",
        "directory-bytes",
        "method-steps",
        "method-memory",
        "hierarchy-depth",
    ] {
        folder.run(&format!("verify app.jar --max-{name} 1")).exits(3).prints(&format!("({name})"));
    }
    folder.run("verify app.jar --max-class-bytes 1K --max-unpacked-bytes 2MiB").exits(0);
}

#[test]
fn repeated_findings_are_cut_short_unless_all_are_asked_for() {
    let folder = Folder::new();
    folder.write("Many.j", (0..50).map(|n| BAD.replace("public Bad", &format!("Bad{n}"))).collect::<String>());
    let shown = |arguments| folder.run(arguments).exits(1).stdout.matches("but finds a java/lang/Object").count();
    assert_eq!((shown("verify Many.j"), shown("verify Many.j --all")), (3, 50));
}

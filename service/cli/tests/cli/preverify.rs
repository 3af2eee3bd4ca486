use std::fs;

use crate::support::{BASE, DERIVED, Folder, GOOD};

const FINALLY: &str = include_str!("../../../../examples/Finally.j");

#[test]
fn a_class_with_a_subroutine_can_be_certified_afterwards() {
    let folder = Folder::new();
    folder.write_jar("old.jar", &[FINALLY]).run("certify old.jar -o app.cert").exits(3).prints("preverify");
    folder
        .run("preverify old.jar -o app.jar")
        .exits(0)
        .prints("wrote app.jar: 1 class rewritten, subroutines inlined in 1 method\n");
    folder.run("certify app.jar -o app.cert").exits(0);
    folder.run("preverify app.jar -o again.jar").exits(0).prints("0 classes rewritten, 1 class needed no change");
    assert_eq!(folder.run("preverify old.jar -o app.jar --format json").exits(0).json()["verdict"], "VERDICT_VERIFIED");
}

#[test]
fn a_kvm_needs_what_cldc_writes() {
    let folder = Folder::new();
    folder.write("Finally.j", FINALLY).run("verify --cldc Finally.j").exits(1).prints("classgate preverify");
    folder.run("preverify Finally.j -o table.jar").exits(0);
    folder.run("verify --cldc table.jar").exits(1).prints("frame.missing");
    folder.run("preverify Finally.j -o midlet.jar --cldc").exits(0);
    folder.run("verify --cldc midlet.jar").exits(0).prints("by StackMap");
}

#[test]
fn an_undecided_class_is_kept_and_a_rejected_one_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[GOOD, DERIVED]).write_jar("lib.jar", &[BASE]);
    folder.run("preverify app.jar -o out.jar").exits(3).prints("lib/Base").prints("1 undecided class copied unchanged");
    folder.run("verify out.jar --classpath lib.jar").exits(0).prints("2 classes");
    folder.run("preverify app.jar -o out.jar --classpath lib.jar").exits(0);

    let before = fs::read(folder.path("out.jar")).unwrap();
    folder.run("preverify Bad.j -o out.jar").exits(1).complains("no jar was written");
    assert_eq!(fs::read(folder.path("out.jar")).unwrap(), before);
}

#[test]
fn wrong_usage_writes_nothing() {
    let folder = Folder::new();
    folder.run("preverify Good.j -o out.jar --class-version 8").fails_with("from 50 (Java 6) to 69 (Java 25)");
    folder.run("preverify Good.j -o out.jar --class-version 65 --target 17").fails_with("to 61 (Java 17)");
    folder.run("preverify Good.j -o out.jar --class-version 52 --cldc").fails_with("--cldc");
    folder.run("verify Good.j --cldc --engine infer").fails_with("--cldc");
    folder.run("preverify Good.j -o absent/out.jar").fails_with("absent/out.jar");
    folder.run("preverify Good.j -o ./Good.j").fails_with("replace its input");
    folder.run("preverify . -o Good.j").fails_with("replace its input");
    assert!(!folder.path("out.jar").exists());
}

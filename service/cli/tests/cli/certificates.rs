use std::fs;

use crate::support::{BAD, BASE, DERIVED, Folder, GOOD, KLEIN_NIPKOW, names_in};

#[test]
fn klein_and_nipkows_example_has_the_papers_one_entry_certificate() {
    let folder = Folder::new();
    let issued = folder.run("certify KleinNipkow.j -o kn.cert --show").exits(0).prints("1 entry");
    let checked = folder.run("check KleinNipkow.j --certificate kn.cert --show").exits(0);
    for run in [issued, checked] {
        let rows: Vec<_> = run.stdout.lines().filter(|line| line.contains('[')).collect();
        assert_eq!(rows.len(), 1, "{}", run.stdout);
        let cells: Vec<_> = rows[0].split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
        // At `Store 1`: Some ([Class A], [Class B, Err]).
        assert_eq!((cells[0], &cells[cells.len() - 3..]), ("1", &["astore_1", "[A]", "[B, top]"][..]));
    }
}

#[test]
fn a_jar_checks_against_its_certificate_in_every_format() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[GOOD, DERIVED]).write_jar("lib.jar", &[BASE]);
    let run = |command: &str, format| folder.run(&format!("{command} --classpath lib.jar --format {format}")).exits(0);
    for command in ["certify app.jar -o app.cert", "check app.jar --certificate app.cert"] {
        run(command, "text").prints("VERIFIED: 2 classes");
        assert_eq!(run(command, "json").json()["verdict"], "VERDICT_VERIFIED");
        assert_eq!(run(command, "jsonl").json_lines().len(), 2);
    }
    let size = fs::metadata(folder.path("app.cert")).unwrap().len();
    run("certify app.jar -o app.cert", "text").prints(&format!("app.cert: {size} bytes"));
    folder.run("check app.jar --certificate app.cert").exits(3).prints("lib/Base");
}

#[test]
fn changed_code_fails_its_check() {
    let folder = Folder::new();
    folder.run("certify Good.j -o good.cert").exits(0);
    folder.write("Good.j", GOOD.replace("iadd", "fadd")).run("check Good.j --certificate good.cert").exits(1);
    folder.run("check Bad.j --certificate good.cert").exits(1);
}

#[test]
fn what_is_no_certificate_ends_with_status_2() {
    let folder = Folder::new();
    folder.run("check Good.j --certificate absent.cert").fails_with("absent.cert");
    folder.run("check Good.j --certificate Bad.j").fails_with("certificate");
    folder.write("empty.cert", "").run("check Good.j --certificate empty.cert").fails_with("certificate");
}

#[test]
fn a_failure_writes_nothing_and_keeps_what_was_there() {
    let folder = Folder::new();
    let subroutine = ".method static m()V\n jsr Finally\n return\nFinally:\n astore_0\n ret 0\n.end method\n";
    folder.write("out/old.cert", "old").write("Derived.j", DERIVED).write("Subroutine.j", subroutine);
    for output in ["out/old.cert", "out/new.cert"] {
        for (input, status) in [("Bad.j", 1), ("Derived.j", 3), ("Subroutine.j", 3)] {
            folder.run(&format!("certify {input} -o {output}")).exits(status).complains("no certificate was written");
        }
        folder.run(&format!("certify absent.j -o {output}")).fails_with("absent.j");
    }
    folder.run("certify Good.j -o out").fails_with("cannot write out");
    folder.run("certify Good.j -o out/absent/new.cert").fails_with("cannot write out/absent/new.cert");
    assert_eq!(names_in(&folder.path("out")), ["old.cert"]);
    assert_eq!(fs::read(folder.path("out/old.cert")).unwrap(), b"old");
}

#[test]
fn the_input_is_never_overwritten() {
    let folder = Folder::new();
    folder.run("certify Good.j -o ./Good.j").fails_with("would replace its input");
    folder.run("certify Bad.j -o Bad.j").fails_with("would replace its input");
    assert_eq!([GOOD, BAD], ["Good.j", "Bad.j"].map(|name| fs::read_to_string(folder.path(name)).unwrap()));
}

#[test]
#[cfg(unix)]
fn the_output_is_an_ordinary_file_and_a_link_to_it_stays_a_link() {
    let folder = Folder::new();
    folder.write("out/real.cert", "old");
    std::os::unix::fs::symlink("out/real.cert", folder.path("link.cert")).unwrap();
    folder.run("certify Good.j -o link.cert").exits(0);
    folder.run("check Good.j --certificate out/real.cert").exits(0);
    assert!(folder.path("link.cert").is_symlink());
    assert_eq!(names_in(&folder.path("out")), ["real.cert"]);
    let permissions = |name| fs::metadata(folder.path(name)).unwrap().permissions();
    assert_eq!(permissions("out/real.cert"), permissions("Good.j"));
}

#[test]
fn a_part_of_a_jar_is_certified_only_when_asked_for() {
    let folder = Folder::new();
    folder.write_jar("app.jar", &[BASE, ".class app/Lost\n.super lib/Absent\n", DERIVED]);
    folder.run("certify app.jar -o all.cert").exits(3).complains("no certificate was written");
    folder.run("certify app.jar -o most.cert --partial").exits(3).complains("most.cert covers 2 of 3 classes");
    folder.run("certify app.jar -o one.cert --class app.Derived").exits(0).prints("VERIFIED: 1 class");
    folder.run("certify app.jar -o one.cert --class app/Other").fails_with("no class \"app/Other\"");
    for (bundle, accepted) in [("most.cert", [true, false, true]), ("one.cert", [false, false, true])] {
        let run = folder.run(&format!("check app.jar --certificate {bundle} --format jsonl")).exits(1);
        let verdicts: Vec<_> = run.json_lines().iter().map(|class| class["verdict"] == "VERDICT_VERIFIED").collect();
        assert_eq!(verdicts, accepted);
    }
}

#[test]
fn code_without_frames_is_certified_by_inference() {
    let folder = Folder::new();
    folder.write("Bare.j", format!(".bytecode 52.0\n{KLEIN_NIPKOW}"));
    folder.run("certify Bare.j -o bare.cert").exits(1).prints("frame.missing");
    folder.run("certify Bare.j -o bare.cert --engine infer").exits(0);
    folder.run("check Bare.j --certificate bare.cert --write-classes classes").exits(0);
    assert!(fs::read(folder.path("classes")).unwrap().windows(16).any(|text| text == b"java/lang/Object"));
    folder.run("check Bare.j --certificate bare.cert --write-classes bare.cert").fails_with("would replace");
}

#[test]
fn a_damaged_certificate_is_rejected() {
    let folder = Folder::new();
    folder.run("certify Good.j -o good.cert").exits(0);
    folder.write("cut.cert", &fs::read(folder.path("good.cert")).unwrap()[..30]);
    folder.run("check Good.j --certificate cut.cert --show").exits(1).prints("certificate.malformed");
}

#[test]
fn keys_are_made_used_and_rotated() {
    let folder = Folder::new();
    let old = folder.run("keygen -o old.jwk --key-set keys.json").exits(0).stdout;
    folder.write("before.json", fs::read(folder.path("keys.json")).unwrap());
    let new = folder.run("keygen -o new.jwk --key-set keys.json").exits(0).stdout;
    for (bundle, keys) in [("none", ""), ("old", "--sign old.jwk"), ("new", "--sign new.jwk")] {
        folder.run(&format!("certify Good.j -o {bundle}.cert {keys}")).exits(0);
    }
    folder.run("certify Good.j -o both.cert --sign new.jwk --sign old.jwk").exits(0);
    let check = |bundle, set| folder.run(&format!("check Good.j --certificate {bundle}.cert --keys {set}.json"));
    check("old", "keys").exits(0).prints(old.trim());
    check("new", "keys").exits(0).prints(new.trim());
    check("both", "before").exits(0).prints(old.trim());
    check("new", "before").exits(1).complains("not in the key set");
    check("none", "keys").exits(1).complains("not signed");
    folder.run("check Good.j --certificate new.cert").exits(0);
    folder.run("check Good.j --certificate new.cert --keys new.jwk").fails_with("not a key set");
    folder.run("certify Good.j -o x.cert --sign Good.j").fails_with("not JSON");
}

#[test]
fn a_private_key_is_never_replaced_or_published() {
    let folder = Folder::new();
    assert_eq!(folder.run("keygen -o key.jwk").exits(0).json()["keys"][0].get("d"), None);
    let key = fs::read(folder.path("key.jwk")).unwrap();
    folder.run("keygen -o key.jwk").fails_with("cannot write key.jwk");
    folder.run("certify Good.j -o key.jwk --sign key.jwk").fails_with("would replace");
    folder.run("keygen -o other.jwk --key-set key.jwk").fails_with("not a key set");
    folder.run("keygen -o other.jwk --key-set other.jwk").fails_with("another file");
    assert_eq!((fs::read(folder.path("key.jwk")).unwrap(), folder.path("other.jwk").exists()), (key, false));
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&fs::metadata(folder.path("key.jwk")).unwrap()) & 0o077, 0);
}

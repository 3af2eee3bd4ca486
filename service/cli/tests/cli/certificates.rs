use std::fs;

use crate::support::{BAD, BASE, DERIVED, Folder, GOOD, names_in};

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

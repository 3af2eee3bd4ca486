//! Other programs as judges of what we assemble.

use std::path::Path;
use std::process::Command;

use classgate_assembler::assemble;
use classgate_classfile::Handler;

use crate::{MODERN, OPCODES, SOOT, class_of, instructions, with_code};

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn jdk_tool(name: &str) -> Command {
    let home = std::env::var_os("CLASSGATE_TEST_JDK").expect("CLASSGATE_TEST_JDK names a JDK's home");
    Command::new(Path::new(&home).join("bin").join(name))
}

fn class_by_jasmin(text: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sample.j"), text).unwrap();
    run(Command::new("jasmin").arg("sample.j").current_dir(&folder));
    std::fs::read(folder.path().join(format!("{name}.class"))).unwrap()
}

#[test]
#[ignore = "needs Debian's jasmin-sable"]
fn every_opcode_assembles_as_jasmin_assembles_it() {
    // Jasmin shortens `jsr_w` where it can, which would move every offset after it.
    let text = OPCODES.replace("jsr_w", "jsr");
    let [ours, theirs] = [class_of(&text), class_by_jasmin(&text, "Opcodes")];
    assert_eq!(instructions(&ours), instructions(&theirs));
    let shape = |bytes: &[u8]| {
        with_code(bytes, |class, code| {
            let name = |index| class.pool.class_name(index).ok().map(<[u8]>::to_vec);
            let handlers: Vec<_> =
                code.handlers().map(|it| (Handler { catch_type: 0, ..it }, name(it.catch_type))).collect();
            (class.version, class.access, code.max_stack, code.max_locals, code.bytes.len(), handlers)
        })
    };
    assert_eq!(shape(&ours), shape(&theirs));
}

#[test]
#[ignore = "needs a JDK and Debian's jasmin-sable"]
fn soots_directives_make_the_attributes_that_jasmin_makes() {
    let described = |bytes: Vec<u8>| {
        let file = tempfile::Builder::new().suffix(".class").tempfile().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let text = run(jdk_tool("javap").args(["-v", "-p"]).arg(file.path()));
        // Pool indices and the order of attributes are each assembler's own choice.
        let without_indices = |line: &str| match line.split_once("//") {
            Some((_, meaning)) => meaning.to_owned(),
            None => line.split('#').next().unwrap().to_owned(),
        };
        let mut lines: Vec<_> = text.lines().skip_while(|&line| line != "{").map(without_indices).collect();
        lines.sort();
        lines
    };
    let ours = described(class_of(SOOT));
    assert!(ours.iter().any(|line| line.contains("e=LColour;.RED")), "{ours:#?}");
    assert_eq!(ours, described(class_by_jasmin(SOOT, "Soot")));
}

#[test]
#[ignore = "needs a JDK"]
fn a_jvm_runs_the_modern_sample() {
    let folder = tempfile::tempdir().unwrap();
    for class in assemble(MODERN.as_bytes()).unwrap() {
        let name = String::from_utf8(class.name).unwrap();
        std::fs::write(folder.path().join(format!("{name}.class")), class.bytes).unwrap();
    }
    assert_eq!(run(jdk_tool("java").arg("-cp").arg(folder.path()).arg("Point")), "Point[x=3] (int)void int 5 1.5\n");
}

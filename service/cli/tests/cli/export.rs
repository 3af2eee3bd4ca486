use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, class};

const READER: &str = include_str!("../../../../examples/Reader.j");
const MANUAL: &str = include_str!("../../../../docs/export.md");

/// Runs shell commands in the folder.
fn shell(folder: &Folder, commands: &str) -> Run {
    Run::from(Command::new("sh").args(["-c", commands]).current_dir(folder.path("")).output().unwrap()).exits(0)
}

/// What pan says of `m.pml`.
fn spin(folder: &Folder, flags: &str) -> Run {
    shell(folder, &format!("spin -a m.pml && cc -o pan pan.c && ./pan {flags}"))
}

/// A class whose names would end a comment, a string or a line, and would share an identifier.
fn hostile_class() -> Vec<u8> {
    let names = [b"a*/b\"\n#include\\".as_slice(), b"a-b??/x\r\x1b&--\\", b"a+b??/x\r\x1b&--\\"];
    let stand_ins = [0, 1, 2].map(|number| format!("{number:Q<length$}", length = names[number].len()));
    let calls: String = stand_ins.iter().map(|name| format!("invokestatic {name}/f()L{name};\npop\n")).collect();
    let mut bytes = class(&format!(".class A\n.method static m()V\n{calls}return\n.end method"));
    for (stand_in, name) in stand_ins.iter().zip(names) {
        while let Some(at) = bytes.windows(name.len()).position(|window| window == stand_in.as_bytes()) {
            bytes[at..at + name.len()].copy_from_slice(name);
        }
    }
    bytes
}

#[test]
fn an_unsafe_method_is_exported_like_any_other() {
    let folder = Folder::new();
    for (format, start) in [("promela", "/*\n * Bad.length("), ("smv", "-- Bad.length("), ("dot", "digraph")] {
        let printed = folder.run(&format!("export Bad.j --method length --to {format}")).exits(0).stdout;
        assert!(printed.starts_with(start), "{printed}");
        assert_eq!(folder.run(&format!("export Bad.j --method length --to {format} -o out")).exits(0).stdout, "");
        assert_eq!(fs::read_to_string(folder.path("out")).unwrap(), printed);
    }
}

#[test]
fn what_cannot_be_exported_is_an_error_that_says_why() {
    let folder = Folder::new();
    let overloads = ".class abstract A\n.method abstract m()V\n.end method\n.method static m(I)V\nreturn\n.end method";
    let mut undecodable = class(".class A\n.method static m()V\nsipush 4660\npop\nreturn\n.end method");
    let sipush = undecodable.windows(3).position(|bytes| bytes == [17, 0x12, 0x34]).unwrap();
    undecodable[sipush] = 250;
    folder.write("A.j", overloads).write("A.class", undecodable).write("Cut.class", [0xca, 0xfe]);
    for (arguments, complaint) in [
        ("A.j --method m --to dot", "2 methods match; name one with its class and descriptor: A.m()V, A.m(I)V"),
        ("A.j --method m()V --to smv", "abstract or native"),
        ("A.j --method other --to smv", "m(I)V"),
        ("A.class --method m --to promela", "cannot be decoded (code.instruction at offset 0"),
        ("Cut.class --method m --to dot", "cannot be decoded (format."),
        ("A.j --to dot", "--method"),
        ("A.j --method m(I)V --to svg", "promela, smv, dot"),
        ("A.j --method m(I)V --to dot -o A.j", "replace its input"),
    ] {
        folder.run(&format!("export {arguments}")).fails_with(complaint);
    }
}

#[test]
fn hostile_names_stay_in_their_place() {
    let folder = Folder::new();
    folder.write("A.class", hostile_class());
    for format in ["promela", "smv", "dot"] {
        let text = folder.run(&format!("export A.class --method m --to {format}")).exits(0).stdout;
        assert!(text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n')), "{text}");
        assert!(!text.contains("\n#include") && !text.contains("a*/") && !text.contains("??/"), "{text}");
        assert!(format == "dot" || text.contains("calls_a_b_x_f__2"), "{text}");
    }
}

#[test]
#[ignore = "needs spin, cc and dot"]
fn the_tools_accept_hostile_names() {
    let folder = Folder::new();
    folder.write("A.class", hostile_class()).run("export A.class --method m --to promela -o m.pml").exits(0);
    spin(&folder, "").prints("errors: 0");
    folder.run("export A.class --method m --to dot -o m.dot").exits(0);
    assert_eq!(shell(&folder, "dot -Tsvg m.dot").prints("#include").stderr, "");
}

#[test]
#[ignore = "needs spin and cc"]
fn a_constructor_makes_every_copy_of_its_object_usable() {
    let folder = Folder::new();
    for (call, result) in [("invokespecial java/lang/Error/<init>()V", "errors: 0"), ("pop", "errors: 1")] {
        let uses = "checkcast java/lang/Error\naload_0\nathrow";
        let source =
            format!(".method static m()V\nnew java/lang/Error\ndup\ndup\nastore_0\n{call}\n{uses}\n.end method");
        folder.write("A.j", source).run("export A.j --method m --to promela -o m.pml").exits(0);
        spin(&folder, "").prints(result);
    }
}

#[test]
#[ignore = "needs spin and cc"]
fn the_property_in_the_manual_tells_its_two_methods_apart() {
    let folder = Folder::new();
    let property = MANUAL.lines().find(|line| line.starts_with("ltl ")).unwrap();
    for (method, result) in [("drain", "errors: 0"), ("closeEarly", "errors: 1")] {
        let export = folder.write("Reader.j", READER).run(&format!("export Reader.j --method {method} --to promela"));
        spin(folder.write("m.pml", export.exits(0).stdout + property), "-a").prints(result);
    }
}

#[test]
#[ignore = "needs spin and cc"]
fn a_failure_beyond_the_default_depth_and_state_size_of_pan_is_found() {
    let folder = Folder::new();
    let nops = "nop\n".repeat(10);
    let source = format!(".method static m()V\n.limit stack 1500\nMore:\niconst_0\n{nops}goto More\n.end method");
    folder.write("A.j", source).run("export A.j --method m --to promela -o m.pml").exits(0);
    spin(&folder, "").prints("assertion violated (stack_height<=1499) (at depth 18000)");
}

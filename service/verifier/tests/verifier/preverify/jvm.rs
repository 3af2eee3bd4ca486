//! Judged from outside: by a JVM, javap, ecj and ProGuard. `CLASSGATE_TEST_SEED` picks other random programs.

use std::fs;
use std::path::Path;
use std::process::Command;

use classgate_archive::{Input, OpenOptions, Platform, Repack};
use classgate_verifier::{Frames, Options, Verdict};
use tempfile::TempDir;

use super::programs::{java, subroutines};
use super::{DEFAULT, open, rewrite, rewritten};
use crate::oracle::test_jdk;
use crate::support::{jasmin, judge, random};

/// What a program prints, which must succeed.
fn output(program: impl AsRef<Path>, arguments: &[&str], folder: &TempDir) -> String {
    let mut command = Command::new(program.as_ref());
    let output =
        command.args(arguments).current_dir(folder).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {out}{err}");
    out
}

fn jar_of(input: &Input) -> Vec<u8> {
    let mut jar = Vec::new();
    Repack::new(input).write(&mut jar).unwrap();
    jar
}

/// A jar of nested `finally` blocks, compiled to subroutines.
fn compiled(count: usize, depth: usize) -> Vec<u8> {
    let (folder, mut random) = (TempDir::new().unwrap(), random());
    for name in (0..count).map(|number| format!("Nest{number}")) {
        fs::write(folder.path().join(format!("{name}.java")), java(&mut random, &name, depth)).unwrap();
    }
    output("ecj", &["-1.4", "-target", "1.4", "-g", "-nowarn", "-d", "classes", "."], &folder);
    jar_of(&Input::open(&folder.path().join("classes"), &OpenOptions::default()).unwrap())
}

fn assert_same_results(original: &[u8], least_runs: usize) {
    let folder = TempDir::new().unwrap();
    let done = rewrite(open(original), DEFAULT);
    assert_eq!(done.outcome.verdict, Verdict::Verified, "{:?}", done.findings());
    fs::write(folder.path().join("before.jar"), original).unwrap();
    fs::write(folder.path().join("after.jar"), &done.jar).unwrap();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/verifier/preverify/SameResults.java");
    let counts = output(test_jdk().join("bin/java"), &[source, "before.jar", "after.jar"], &folder);
    println!("{:?}; runs that returned and that threw: {counts}", done.summary);
    assert!(counts.split_whitespace().all(|count| count.parse::<usize>().unwrap() >= least_runs), "{counts}");
}

#[test]
#[ignore = "needs a JDK"]
fn odd_subroutines_do_the_same_once_inlined() {
    assert_same_results(&jar_of(&jasmin(&subroutines(200))), 1000);
}

#[test]
#[ignore = "needs a JDK and ecj"]
fn finally_blocks_do_the_same_once_inlined() {
    assert_same_results(&compiled(200, 4), 1000);
}

#[test]
#[ignore = "needs a JDK"]
fn widened_branches_go_where_they_went() {
    let ask = |id| format!("aload_0\nbipush {id}\ninvokevirtual java/util/Random/nextInt(I)I\n");
    let with_ints = ["eq", "ne", "lt", "ge", "gt", "le"]
        .into_iter()
        .flat_map(|test| [format!("{}iconst_1\nisub\nif{test}", ask(1)), format!("{}iconst_1\nif_icmp{test}", ask(1))]);
    let reference = format!("{}ifne +7\naconst_null\ngoto +4\naload_0\n", ask(1));
    let with_references = ["ifnull", "ifnonnull", "aload_0\nif_acmpeq", "aload_0\nif_acmpne"];
    let class = |(number, branch)| {
        let code = format!("{branch} Far\njsr S\njsr S\nFar: {}ireturn\nS: astore_1\n{}pop", ask(2), ask(3));
        format!(
            ".class Wide{number}\n.method static run(Ljava/util/Random;)I\n{code}\n.bytes repeat 17000 0\nret 1\n.end method\n"
        )
    };
    let text: String =
        with_ints.chain(with_references.map(|test| reference.clone() + test)).enumerate().map(class).collect();
    assert!(rewritten(&text).instructions().iter().any(|instruction| instruction.starts_with("goto_w")));
    assert_same_results(&jar_of(&jasmin(&text)), 50);
}

#[test]
#[ignore = "needs a JDK"]
fn javap_reads_our_stack_map() {
    let code = "new java/lang/Object\ndup\niload_2\nifeq A\nA: invokespecial java/lang/Object/<init>()V\nreturn";
    let text = format!(".bytecode 47\n.class A\n.method static t(JI[[Ljava/lang/String;)V\n{code}\n.end method");
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a.jar"), rewrite(jasmin(&text), Frames::Cldc).jar).unwrap();
    let listing = output(test_jdk().join("bin/javap"), &["-v", "-p", "-cp", "a.jar", "A"], &folder);
    let words = listing.split_whitespace().collect::<Vec<_>>().join(" ");
    // From Java 22, javap leaves this attribute to be shown as bytes.
    let expected = if Platform::from_jdk(&test_jdk()).unwrap().release() < 22 {
        "StackMap: number_of_entries = 1 frame_type = 255 offset = 8 locals = [ long, int, class \"[[Ljava/lang/String;\" ] \
         stack = [ uninitialized 0, uninitialized 0 ]"
    } else {
        "StackMap: length = 0x13 (unknown attribute) 00 01 00 08 00 03 04 01 07"
    };
    assert!(words.contains(expected), "{listing}");
}

#[test]
#[ignore = "needs a JDK, ecj and ProGuard"]
fn we_accept_what_proguard_writes_for_cldc() {
    // ProGuard's own inliner gives up on some deeper nests.
    let (folder, jar) = (TempDir::new().unwrap(), compiled(60, 1));
    fs::write(folder.path().join("in.jar"), &jar).unwrap();
    // ProGuard cannot read a new JDK's classes, so the few that the programs mention are stood in for.
    let library = ".bytecode 48\n.class public java/lang/Object\n.no_super\n.class public java/lang/Throwable\n\
        .class public java/util/Random\n.class public java/lang/String\n.class public java/lang/StringBuffer\n\
        .class public java/lang/Error\n.super java/lang/Throwable\n\
        .class public java/lang/IllegalStateException\n.super java/lang/Throwable\n";
    fs::write(folder.path().join("library.jar"), jar_of(&jasmin(library))).unwrap();
    let arguments = "-injars in.jar -outjars out.jar -libraryjars library.jar -microedition \
                     -dontshrink -dontoptimize -dontobfuscate -dontwarn -dontnote";
    output("proguard", &arguments.split_whitespace().collect::<Vec<_>>(), &folder);

    let (platform, options) = (super::newest(), Options { cldc: true, ..Options::default() });
    assert_eq!(judge(&[open(&jar)], platform, &options).count(Verdict::Verified), 0);
    let outcome = judge(&[open(&fs::read(folder.path().join("out.jar")).unwrap())], platform, &options);
    assert_eq!(outcome.count(Verdict::Verified), 60, "{outcome:#?}");
}

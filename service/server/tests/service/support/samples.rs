//! Classes and jars, made from Jasmin text.

use std::io::Write;

use classgate_archive::{Input, OpenOptions, Platform};
use classgate_verifier::{Control, Job, Options, Verdict};
use sha2::{Digest, Sha256};

/// A class's name and bytes.
pub type Class = (String, Vec<u8>);

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// A class with one static method.
pub fn jasmin(name: &str, superclass: &str, method: &str, code: &str) -> String {
    format!(
        ".class public {name}\n.super {superclass}\n\
         .method public static {method}\n.limit stack 2\n.limit locals 1\n{code}\n.end method\n"
    )
}

fn class(name: &str, superclass: &str, method: &str, code: &str) -> Class {
    let mut classes = classgate_assembler::assemble(jasmin(name, superclass, method, code).as_bytes()).unwrap();
    (name.to_owned(), classes.remove(0).bytes)
}

pub fn good(name: &str) -> Class {
    extending(name, "java/lang/Object")
}

/// Verified if its superclass can be found.
pub fn extending(name: &str, superclass: &str) -> Class {
    class(name, superclass, "m(I)I", "iload_0\nireturn")
}

/// Rejected at offset 2, on line 7, where it returns a float as an int.
pub fn bad(name: &str) -> Class {
    class(name, "java/lang/Object", "m(I)I", ".line 7\nnop\nfconst_0\nireturn")
}

/// Passes a `lib/Sub` off as a `lib/Base`, which only the class path can settle.
pub fn user_of_library() -> Class {
    class("app/User", "java/lang/Object", "m(Llib/Sub;)Llib/Base;", "aload_0\nareturn")
}

pub fn library_that_fits() -> Vec<u8> {
    jar([good("lib/Base"), extending("lib/Sub", "lib/Base")])
}

pub fn library_that_does_not_fit() -> Vec<u8> {
    jar([good("lib/Base"), good("lib/Sub")])
}

/// Verified, and not certifiable as it is.
pub fn with_subroutine(name: &str) -> Class {
    class(name, "java/lang/Object", "m()V", "jsr Sub\nreturn\nSub:\nastore_0\nret 0")
}

/// A platform's library: `java/lang/Object` and these.
pub fn firmware(classes: impl IntoIterator<Item = Class>) -> Vec<u8> {
    let object = classgate_assembler::assemble(b".class public java/lang/Object\n.no_super\n").unwrap().remove(0);
    jar([("java/lang/Object".to_owned(), object.bytes)].into_iter().chain(classes))
}

/// The classes of an artifact that the device's checker accepts with this bundle.
pub fn accepted_classes(artifact: &[u8], bundle: &[u8]) -> Vec<String> {
    let options = OpenOptions { release: Platform::NEWEST, limits: Default::default() };
    let inputs = [Input::from_bytes("artifact", artifact.to_vec(), &options).unwrap()];
    let platform = Platform::builtin(Platform::NEWEST).unwrap();
    let job = Job { inputs: &inputs, class_path: &[], platform: &platform, options: &Options::default() };
    let control = Control { threads: 1, cancel: &Default::default(), progress: &Default::default() };
    let classes = classgate_verifier::check(&job, bundle, &control).unwrap().inputs.remove(0).classes;
    classes.into_iter().filter(|class| class.verdict == Verdict::Verified).map(|class| class.class).collect()
}

/// A good jar with a resource of that size.
pub fn padded_jar(padding: usize) -> Vec<u8> {
    zip([("a/Good.class".to_owned(), good("a/Good").1), ("padding".to_owned(), vec![7; padding])])
}

pub fn jar(classes: impl IntoIterator<Item = Class>) -> Vec<u8> {
    zip(classes.into_iter().map(|(name, bytes)| (format!("{name}.class"), bytes)))
}

pub fn zip(entries: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (path, bytes) in entries {
        let (mut entry, config) = archive.new_file(path.as_str()).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(&bytes).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

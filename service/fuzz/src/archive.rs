//! An upload of any kind: opened, judged and written out again.

use std::io::Write;

use classgate_archive::Repack;
use classgate_verifier::{Verdict, verify};

use crate::support::{open, options, with_job};

pub fn run(data: &[u8]) -> bool {
    let Some(input) = open("upload", data) else { return false };
    drop(Repack::new(&input).write(&mut Vec::new()));
    with_job(&input, &options(), verify).is_ok_and(|outcome| outcome.verdict == Verdict::Verified)
}

pub fn seeds() -> Vec<Vec<u8>> {
    let class = &classgate_assembler::assemble(b".class public A").expect("it is Jasmin").remove(0).bytes[..];
    let manifest: &[u8] = b"Manifest-Version: 1.0\r\nMulti-Release: true\r\nMain-Class: A\r\n B\r\n\r\nName: x\r\n";
    let jar = stored(&[("A.class", class)]);
    let war = stored(&[("WEB-INF/classes/A.class", class), ("WEB-INF/lib/a.jar", &jar)]);
    let mut seeds = vec![
        stored(&[("META-INF/MANIFEST.MF", manifest), ("A.class", class), ("META-INF/versions/11/A.class", class)]),
        stored(&[("BOOT-INF\\classes\\A.class", class), ("BOOT-INF/lib/a.jar", &jar), ("META-INF/A.SF", b"")]),
        stored(&[("AndroidManifest.xml", b""), ("classes.jar", &jar), ("classes.dex", b"dex\n")]),
        stored(&[("META-INF/application.xml", b""), ("a.war", &war)]),
        [&b"JM\x01\0"[..], &stored(&[("classes/A.class", class)])].concat(),
        [&b"#!/bin/sh\n"[..], &jar].concat(),
        as_zip64(&jar),
        war,
    ];
    let deflated = |jar: &Vec<u8>| {
        let (input, mut out) = (open("seed.jar", jar)?, Vec::new());
        let repack = Repack::new(&input);
        repack.replace(0, class).and_then(|()| repack.write(&mut out)).ok().map(|_| out)
    };
    seeds.extend(seeds.iter().filter_map(deflated).collect::<Vec<_>>());
    seeds
}

fn stored(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let write = || -> Result<Vec<u8>, rawzip::Error> {
        let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
        for &(name, content) in entries {
            let (mut entry, config) = archive.new_file(name).start()?;
            let mut writer = config.wrap(&mut entry);
            writer.write_all(content)?;
            let (_, descriptor) = writer.finish()?;
            entry.finish(descriptor)?;
        }
        archive.finish()
    };
    write().expect("it is in memory")
}

/// Puts a Zip64 record and its locator before the end record of an archive of one entry.
fn as_zip64(jar: &[u8]) -> Vec<u8> {
    let (body, end) = jar.split_at(jar.len() - 22);
    let wide = |field: &[u8]| [field, &[0; 4]].concat();
    let [length, one, start] = [44, 1, body.len() as u64].map(u64::to_le_bytes);
    let record =
        [&b"PK\x06\x06"[..], &length, &[45, 0, 45, 0], &[0; 8], &one, &one, &wide(&end[12..16]), &wide(&end[16..20])];
    [body, &record.concat(), b"PK\x06\x07\0\0\0\0", &start, b"\x01\0\0\0", &end[..8], &[0xFF; 12], &[0; 2]].concat()
}

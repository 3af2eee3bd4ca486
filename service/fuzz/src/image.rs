//! A JDK's `lib/modules`.

use std::fs;

use classgate_archive::Platform;
use libdeflater::{CompressionLvl, Compressor};

pub fn run(data: &[u8]) -> bool {
    let home = tempfile::tempdir().expect("there is a folder for temporary files");
    let lib = home.path().join("lib");
    fs::create_dir(&lib).and_then(|()| fs::write(lib.join("modules"), data)).expect("it can be written");
    let Ok(platform) = Platform::from_jdk(home.path()) else { return false };
    drop(platform.classes());
    matches!(platform.find(b"java/lang/Object"), Ok(Some(_)))
}

/// `module java.base { exports java.lang; }`
const MODULE_INFO: &[u8] = b"\xCA\xFE\xBA\xBE\0\0\0\x3D\0\x08\
    \x01\0\x0Bmodule-info\x07\0\x01\x01\0\x06Module\x01\0\x09java.base\x13\0\x04\x01\0\x09java/lang\x14\0\x06\
    \x80\0\0\x02\0\0\0\0\0\0\0\0\0\x01\0\x03\0\0\0\x16\0\x05\0\0\0\0\0\0\0\x01\0\x07\0\0\0\0\0\0\0\0\0\0";

/// Leaves the names room, so that none share a slot of the hash table.
const SLOTS: u32 = 13;

pub fn seeds() -> Vec<Vec<u8>> {
    let text = b".class public java/lang/Object\n.field x I\n.method protected native clone()V\n.end method";
    let object = classgate_assembler::assemble(text).expect("it is Jasmin").remove(0).bytes;
    [false, true].map(|is_compressed| image(&object, is_compressed)).into()
}

fn image(object: &[u8], is_compressed: bool) -> Vec<u8> {
    let packed = if is_compressed { compressed(object) } else { object.to_vec() };
    // The folder's one child is the first location, whose last part is the module's name.
    let resources: [(&str, [&str; 4], &[u8], usize); 4] = [
        ("/modules/java.base", ["modules", "", "java.base", ""], &[], 0),
        ("/modules", ["", "", "/modules", ""], &[0; 4], 4),
        ("/java.base/module-info.class", ["java.base", "", "module-info", "class"], MODULE_INFO, MODULE_INFO.len()),
        ("/java.base/java/lang/Object.class", ["java.base", "java/lang", "Object", "class"], &packed, object.len()),
    ];
    let (mut redirects, mut offsets) = ([0_u32; SLOTS as usize], [0_u32; SLOTS as usize]);
    let (mut locations, mut strings, mut contents) = (Vec::new(), b"zip\0".to_vec(), Vec::new());
    for (number, (name, parts, content, size)) in resources.into_iter().enumerate() {
        let hash = name.bytes().fold(0x0100_0193_u32, |hash, byte| hash.wrapping_mul(0x0100_0193) ^ u32::from(byte));
        redirects[((hash & 0x7FFF_FFFF) % SLOTS) as usize] = !(number as u32);
        offsets[number] = locations.len() as u32;
        let parts = parts.map(|part| (strings.len(), strings.extend(part.bytes().chain([0]))).0);
        let place = [contents.len(), if content.len() == size { 0 } else { content.len() }, size];
        for (kind, value) in (1_u8..).zip(parts.into_iter().chain(place)) {
            locations.extend([kind << 3 | 1, (value >> 8) as u8, value as u8]);
        }
        locations.push(0);
        contents.extend(content);
    }
    let header = [0xCAFE_DADA, 1 << 16, 0, 4, SLOTS, locations.len() as u32, strings.len() as u32];
    let words = header.into_iter().chain(redirects).chain(offsets).flat_map(u32::to_le_bytes);
    words.chain(locations).chain(strings).chain(contents).collect()
}

/// The header names the first string as the method.
fn compressed(bytes: &[u8]) -> Vec<u8> {
    let mut stream = vec![0; bytes.len() + 64];
    let length = Compressor::new(CompressionLvl::default()).zlib_compress(bytes, &mut stream).expect("there is room");
    [&0xCAFE_FAFA_u32.to_le_bytes()[..], &[0; 25], &stream[..length]].concat()
}

//! The floor under any verifier's time: inflate every class entry of the given jars, on all cores, and stop there.

use std::error::Error;
use std::fs::File;
use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, thread};

use libdeflater::Decompressor;
use rawzip::{CompressionMethod, FileReader, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder};

type Failure = Box<dyn Error + Send + Sync>;

struct Class {
    jar: usize,
    place: ZipArchiveEntryWayfinder,
    deflated: bool,
}

fn main() -> Result<(), Failure> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let (mut jars, mut classes) = (Vec::new(), Vec::new());
    for path in env::args_os().skip(1) {
        let jar = ZipArchive::from_file(File::open(path)?, &mut buffer)?;
        let mut entries = jar.entries(&mut buffer);
        while let Some(entry) = entries.next_entry()? {
            if entry.file_path().as_ref().ends_with(b".class") {
                let deflated = entry.compression_method() == CompressionMethod::DEFLATE;
                classes.push(Class { jar: jars.len(), place: entry.wayfinder(), deflated });
            }
        }
        jars.push(jar);
    }

    let (next, cores) = (AtomicUsize::new(0), thread::available_parallelism()?.get());
    let bytes = thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(|| inflate(&jars, &classes, &next))).collect();
        workers.into_iter().map(|worker| worker.join().expect("a worker panicked")).sum::<Result<usize, _>>()
    })?;
    println!("{} classes, {bytes} bytes", classes.len());
    Ok(())
}

/// Takes classes from the shared list until none is left, and returns how many bytes they held.
fn inflate(jars: &[ZipArchive<FileReader>], classes: &[Class], next: &AtomicUsize) -> Result<usize, Failure> {
    let (mut decompressor, mut packed, mut unpacked, mut total) = (Decompressor::new(), Vec::new(), Vec::new(), 0);
    while let Some(class) = classes.get(next.fetch_add(1, Ordering::Relaxed)) {
        let packed = room(&mut packed, class.place.compressed_size_hint());
        jars[class.jar].get_entry(class.place)?.reader().read_exact(packed)?;
        total += if class.deflated {
            decompressor.deflate_decompress(packed, room(&mut unpacked, class.place.uncompressed_size_hint()))?
        } else {
            packed.len()
        };
    }
    Ok(total)
}

/// The first `size` bytes of a buffer that only ever grows.
fn room(buffer: &mut Vec<u8>, size: u64) -> &mut [u8] {
    let size = size as usize;
    buffer.resize(size.max(buffer.len()), 0);
    &mut buffer[..size]
}

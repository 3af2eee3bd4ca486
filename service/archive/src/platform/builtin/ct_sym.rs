//! Reads the `lib/ct.sym` of a JDK: the public API of the earlier releases, as class files without code.
//!
//! It is a zip archive of entries such as `9AB/java.sql/java/sql/Date.sig`, whose first part lists the releases in base 36.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::Path;

use crate::limits::Allowance;
use crate::platform::module::Module;
use crate::platform::package_of;
use crate::region::Region;
use crate::zip::{Directory, Record};
use crate::{EntryReader, LimitKind, Limits, PlatformClass};

/// The classes of a release that are in none of the `known` modules, incubator modules aside.
pub(super) fn read(path: &Path, release: u16, known: &BTreeSet<&[u8]>) -> Result<Vec<PlatformClass>, Box<dyn Error>> {
    let digit = char::from_digit(release.into(), 36).ok_or("the release is too new")?.to_ascii_uppercase() as u8;
    let (limits, archive, mut reader) = (Limits::default(), Region::of_file(path)?, EntryReader::default());
    let mut allowance = Allowance::new(&limits, LimitKind::DirectoryBytes);
    let directory = Directory::read(&archive, &mut allowance, &mut reader.last_file)?;

    let (mut exports, mut files) = (BTreeMap::new(), Vec::new());
    for record in directory.records() {
        let Record { path, packing, .. } = record?;
        let [releases, module, rest] = path.splitn(3, |&byte| byte == b'/').collect::<Vec<_>>()[..] else { continue };
        let Some(name) = rest.strip_suffix(b".sig") else { continue };
        if releases.contains(&digit) && !known.contains(module) && !module.starts_with(b"jdk.incubator.") {
            let mut bytes = Vec::new();
            packing.read(&archive, limits.get(LimitKind::ClassBytes), allowance, &mut reader, &mut bytes)?;
            if name == b"module-info" {
                exports.insert(module, Module::parse(&bytes)?.exported_packages);
            } else {
                files.push((module, package_of(name).to_vec(), bytes));
            }
        }
    }
    let parse = |(module, package, bytes): (&[u8], Vec<u8>, Vec<u8>)| {
        let is_exported = exports.get(module).is_some_and(|exported| exported.contains(&package));
        Ok(PlatformClass::parse(&bytes, module, is_exported)?.with_members(|_| true, false))
    };
    files.into_iter().map(parse).collect()
}

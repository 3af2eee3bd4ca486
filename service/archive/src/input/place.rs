//! What the path of an entry says about it.

use std::borrow::Cow;

use classgate_classfile::utf8;
use memchr::{memchr_iter, memchr2, memrchr};

pub(super) const CLASS_SUFFIX: &[u8] = b".class";
pub(super) const BOOT_ROOT: &[u8] = b"BOOT-INF/";
pub(super) const WEB_ROOT: &[u8] = b"WEB-INF/";
pub(super) const CLASSES: &[u8] = b"classes/";
const META_INF: &[u8] = b"META-INF/";
const VERSIONS: &[u8] = b"META-INF/versions/";
/// Multi-release jars came with Java 9.
pub(super) const FIRST_MULTI_RELEASE: u16 = 9;
const OLDEST_VERSION: u32 = 8;
const FIRST_TO_HEED_OLDEST_VERSION: u16 = 15;

const ARCHIVE_EXTENSIONS: [&str; 8] = ["jar", "war", "ear", "aar", "zip", "jmod", "hpi", "jpi"];
/// Archives of application servers and IDEs, whose extensions other formats use too.
const AMBIGUOUS_EXTENSIONS: [&str; 9] = ["rar", "sar", "har", "par", "nar", "kar", "mar", "nbm", "esa"];

/// The entries that matter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Class,
    Archive,
    /// An archive if its content is one, and otherwise nothing to remark on.
    PossibleArchive,
    Jasmin,
}

impl Kind {
    /// A JVM that finds no `A.class` takes `A.class/`, so a final slash does not count.
    pub fn of(path: &[u8]) -> Option<Kind> {
        let path = without_slash(path);
        let is_one_of = |extensions: &[&str]| extensions.iter().any(|extension| has_extension(path, extension));
        if has_extension(path, "class") {
            Some(Kind::Class)
        } else if is_one_of(&ARCHIVE_EXTENSIONS) {
            Some(Kind::Archive)
        } else if is_one_of(&AMBIGUOUS_EXTENSIONS)
            || path.starts_with(b"BOOT-INF/lib/")
            || path.starts_with(b"WEB-INF/lib")
        {
            // Spring Boot loads whatever is in these folders, under any name.
            Some(Kind::PossibleArchive)
        } else {
            has_extension(path, "j").then_some(Kind::Jasmin)
        }
    }
}

pub(super) fn has_extension(path: &[u8], extension: &str) -> bool {
    let dot = path.len().checked_sub(extension.len() + 1);
    dot.is_some_and(|dot| path[dot] == b'.' && path[dot + 1..].eq_ignore_ascii_case(extension.as_bytes()))
}

pub(super) fn without_slash(path: &[u8]) -> &[u8] {
    path.strip_suffix(b"/").unwrap_or(path)
}

/// The path as class names are spelt: with forward slashes, in modified UTF-8. One that is not UTF-8 keeps its bytes.
pub(super) fn normalize(path: &[u8]) -> Cow<'_, [u8]> {
    if path.is_ascii() && memchr2(b'\\', 0, path).is_none() {
        return path.into();
    }
    let encoded = str::from_utf8(path).map_or_else(|_| path.to_vec(), utf8::encode);
    encoded.into_iter().map(|byte| if byte == b'\\' { b'/' } else { byte }).collect()
}

/// The folder of a place, with its slash.
pub(super) fn folder_of(place: &[u8]) -> &[u8] {
    &place[..memrchr(b'/', place).map_or(0, |slash| slash + 1)]
}

/// The start of a place up to its first `WEB-INF/` or `BOOT-INF/`.
pub(super) fn application_root(place: &[u8]) -> Option<&[u8]> {
    // Class names seldom have a dash, so this scan is quick.
    memchr_iter(b'-', place).find_map(|dash| {
        let root = place.get(..dash + b"-INF/".len())?;
        let above = root.strip_suffix(WEB_ROOT).or_else(|| root.strip_suffix(BOOT_ROOT))?;
        (above.is_empty() || above.ends_with(b"/")).then_some(root)
    })
}

/// For `META-INF/versions/11/a/B`, 11 and the length before `a/B`, if a JVM would ever look there.
pub(super) fn version_of(place: &[u8]) -> Option<(u32, usize)> {
    let rest = place.strip_prefix(VERSIONS)?;
    let (digits, name) = rest.split_at(rest.iter().position(|&byte| byte == b'/')?);
    if !matches!(digits, [b'1'..=b'9', ..]) || name[1..].starts_with(META_INF) {
        return None;
    }
    let version = str::from_utf8(digits).ok()?.parse().ok().filter(|&version| version >= OLDEST_VERSION)?;
    Some((version, VERSIONS.len() + digits.len() + 1))
}

/// Whether a version counts as one for this release. Java 11 passes over version 8, and Java 17 does not.
pub(super) fn is_version_heeded(version: u32, release: u16) -> bool {
    version > OLDEST_VERSION || release >= FIRST_TO_HEED_OLDEST_VERSION
}

/// Whether it is a signature file, which holds the digest of each entry beside it.
pub(super) fn is_signature(path: &[u8]) -> bool {
    folder_of(path).eq_ignore_ascii_case(META_INF) && has_extension(path, "sf")
}

pub(super) fn is_in_library_folder(place: &[u8]) -> bool {
    folder_of(place).split(|&byte| byte == b'/').any(|name| name == b"lib" || name == b"libs")
}

//! The main attributes of a jar's manifest, read as strictly as the JDK reads them.

use memchr::memchr2;

pub(super) const PATH: &[u8] = b"META-INF/MANIFEST.MF";
const LONGEST_LINE: usize = 512;
const LONGEST_NAME: usize = 70;

/// What a manifest says about where classes are found.
#[derive(Default)]
pub(super) struct Manifest {
    pub is_multi_release: bool,
    /// The nested jars that an OSGi bundle puts on its own class path, sorted.
    bundle_class_path: Vec<Vec<u8>>,
}

impl Manifest {
    /// A malformed manifest says nothing.
    pub fn parse(text: &[u8]) -> Manifest {
        let value_of = |name: &[u8]| main_attribute(text, name).unwrap_or_default();
        // The JDK parses only after finding these words unbroken, in any section.
        let words = b"multi-release: true";
        let is_multi_release = value_of(b"Multi-Release").eq_ignore_ascii_case(b"true")
            && text.windows(words.len()).any(|window| window.eq_ignore_ascii_case(words));
        let mut bundle_class_path: Vec<_> = value_of(b"Bundle-ClassPath")
            .split(|byte| b",;".contains(byte))
            .map(|path| path.trim_ascii().to_vec())
            .collect();
        bundle_class_path.sort_unstable();
        Manifest { is_multi_release, bundle_class_path }
    }

    pub fn embeds(&self, path: &[u8]) -> bool {
        self.bundle_class_path.binary_search_by(|listed| listed[..].cmp(path)).is_ok()
    }
}

/// The last value of an attribute, if the main section is well-formed. A line without a line end does not count.
fn main_attribute(mut text: &[u8], wanted: &[u8]) -> Option<Vec<u8>> {
    let mut found = None;
    let mut current: Option<(&[u8], Vec<u8>)> = None;
    loop {
        let window = &text[..text.len().min(LONGEST_LINE)];
        let Some(end) = memchr2(b'\r', b'\n', window) else {
            return found.filter(|_| window.len() < LONGEST_LINE);
        };
        let line = &window[..end];
        text = &text[end + if window[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
        match line {
            [] => return found,
            [b' ', more @ ..] => current.as_mut()?.1.extend_from_slice(more),
            _ => {
                let (name, rest) = line.split_at(line.iter().position(|&byte| byte == b':')?);
                current = Some((name, rest.strip_prefix(b": ")?.to_vec()));
            }
        }
        if !text.starts_with(b" ") {
            let (name, value) = current.take()?;
            let is_legal = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
            if !(1..=LONGEST_NAME).contains(&name.len()) || !name.iter().all(is_legal) {
                return None;
            }
            if name.eq_ignore_ascii_case(wanted) {
                found = Some(value);
            }
        }
    }
}

//! Where a finding is in the source tree. A class file only hints at that, and its hints are hostile.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::ReportOptions;
use crate::limits::SOURCE_PATH_BYTES;
use crate::located::{InClass, Located};

/// All but what needs no escape in a segment of a URI's path.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'$');
const SEPARATORS: [char; 2] = ['/', '\\'];

/// The path of a class's source file below a source root, such as `a/b/C.java`. It never leads out of the root.
///
/// A class that names no source file is taken to come from the Java file of its outermost class.
pub fn source_path(class: InClass<'_>) -> Option<String> {
    // A colon would start a drive on Windows.
    let is_name = |part: &&str| !part.trim_matches(['.', ' ']).is_empty() && !part.contains(':');
    let mut parts: Vec<_> = class.name.split(SEPARATORS).filter(is_name).collect();
    let simple = parts.pop()?;
    // Obfuscators write `SourceFile`, or nothing.
    let named = class.source_file.and_then(|file| file.rsplit(SEPARATORS).next()).filter(is_name);
    let outermost = simple.split('$').next().filter(|name| !name.is_empty()).unwrap_or(simple);
    let guessed = format!("{outermost}.java");
    parts.push(named.filter(|file| file.contains('.')).unwrap_or(&guessed));
    Some(parts.join("/")).filter(|path| path.len() <= SOURCE_PATH_BYTES)
}

/// The URI of a finding's source file, or of its input if it has none.
pub(super) fn uri(located: Located<'_>, options: &ReportOptions) -> String {
    // Jasmin text is its own source, unless it names another.
    let is_source = |class: &InClass<'_>| {
        let is_text = class.entry.is_empty() && located.input.ends_with(".j");
        is_text && class.source_file.is_none_or(|file| file.ends_with(".j"))
    };
    let Some(path) = located.class.filter(|class| !is_source(class)).and_then(source_path) else {
        return path_uri(located.input);
    };
    match (options.found_sources.get(&path), options.source_root.as_deref()) {
        (Some(found), _) => path_uri(found),
        (None, Some(root)) if !root.is_empty() => path_uri(&format!("{root}/{path}")),
        (None, _) => path_uri(&path),
    }
}

/// A relative path stays relative, which GitHub reads from the repository's top.
fn path_uri(path: &str) -> String {
    let (start, path) = match path.as_bytes() {
        [b'/' | b'\\', ..] => ("file:///".to_owned(), path),
        [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic() => {
            (format!("file:///{}/", &path[..2]), &path[2..])
        }
        _ => (String::new(), path),
    };
    let segments = path.split(SEPARATORS).filter(|segment| !matches!(*segment, "" | "."));
    let segments: Vec<_> = segments.map(|segment| utf8_percent_encode(segment, ESCAPED).to_string()).collect();
    Some(start + &segments.join("/")).filter(|uri| !uri.is_empty()).unwrap_or_else(|| ".".to_owned())
}

/// The start of a line, or of the file. GitHub asks for all four numbers, and class files have no columns.
pub(super) fn physical(uri: &str, line: Option<u32>) -> Value {
    let line = line.unwrap_or(1).max(1);
    json!({
        "artifactLocation": { "uri": uri },
        "region": { "startLine": line, "startColumn": 1, "endLine": line, "endColumn": 1 },
    })
}

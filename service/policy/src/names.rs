//! Packages, classes and members as people write them, turned into the JVM's spelling.
//!
//! A name that could match nothing is refused, as it would forbid nothing and nobody would notice. An error is the remedy.

use classgate_classfile::descriptor;
use classgate_verifier::Api;

const PRIMITIVES: [(&str, char); 8] = [
    ("boolean", 'Z'),
    ("byte", 'B'),
    ("char", 'C'),
    ("short", 'S'),
    ("int", 'I'),
    ("long", 'J'),
    ("float", 'F'),
    ("double", 'D'),
];

/// `a.b`, `a/b` or `a.b.*`.
pub(crate) fn package(text: &str) -> Result<String, String> {
    let starless = text.trim_end_matches('*');
    let name = if starless.ends_with(['.', '/']) { &starless[..starless.len() - 1] } else { text };
    plain(name).then(|| name.replace('.', "/")).ok_or_else(|| "write it like sun.misc".to_owned())
}

/// `a/B$C`, `a.B$C` or `a.B.C`. With dots, whatever follows a capitalized part is a nested class.
pub(crate) fn class(text: &str) -> Result<String, String> {
    if !plain(text) {
        return Err("write it like java.lang.Runtime; for all of a package use `package`".to_owned());
    }
    if text.contains('/') {
        return Ok(text.replace('.', "/"));
    }
    let (mut name, mut in_class) = (String::new(), false);
    for part in text.split('.') {
        name.extend((!name.is_empty()).then_some(if in_class { '$' } else { '/' }));
        name.push_str(part);
        in_class |= part.starts_with(char::is_uppercase);
    }
    Ok(name)
}

/// `a.B.m`, `a.B#m(int, a.C[])`, `a.B::new`, `a/B.m(I)V` or `a/B.f:I`.
pub(crate) fn member(text: &str) -> Result<Api, String> {
    let wrong = || "write it like java.lang.System.exit, with (int) or (I)V for one overload".to_owned();
    let text = text.replace("::", "#");
    let (path, signature) = text.split_at(text.find(['(', ':']).unwrap_or(text.len()));
    let (owner, name) = path.trim_end().rsplit_once(['#', '.', '/']).ok_or_else(wrong)?;
    let name = if name == "new" { "<init>" } else { name };
    if !plain(name) && name != "<init>" {
        return Err(wrong());
    }
    // `java.lang.Runtime` under `member` would be a member `Runtime` of a class `java.lang`.
    if !owner.contains('/') && !owner.contains(char::is_uppercase) && name.starts_with(char::is_uppercase) {
        return Err("it looks like a class; use `class`, or write the class with slashes".to_owned());
    }
    let signature = signature.strip_prefix(':').unwrap_or(signature);
    let in_slashes = signature.replace('.', "/");
    let is_method = |text: &str| descriptor::argument_slots(text.as_bytes()).is_some();
    let is_field = descriptor::FieldType::parse(in_slashes.as_bytes()).is_some();
    let descriptor = if signature.is_empty() {
        None
    } else if is_field || is_method(&in_slashes) || is_method(&format!("{in_slashes}V")) {
        Some(in_slashes)
    } else {
        let list = signature.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).ok_or_else(wrong)?;
        let types = list.split(',').map(str::trim).filter(|_| !list.trim().is_empty());
        Some(format!("({})", types.map(java_type).collect::<Result<String, _>>()?))
    };
    Ok(Api::Member { class: class(owner).map_err(|_| wrong())?, name: name.to_owned(), descriptor })
}

/// The descriptor of a parameter's type as Java source writes it.
fn java_type(text: &str) -> Result<String, String> {
    if let Some(element) = text.strip_suffix("[]").or_else(|| text.strip_suffix("...")) {
        return Ok(format!("[{}", java_type(element.trim_end())?));
    }
    if let Some((_, letter)) = PRIMITIVES.iter().find(|(name, _)| *name == text) {
        return Ok(letter.to_string());
    }
    let name = class(text).ok().filter(|name| name.contains('/'));
    let remedy = "give each parameter's type in full and without generics, like java.lang.String";
    name.map(|name| format!("L{name};")).ok_or_else(|| remedy.to_owned())
}

fn plain(name: &str) -> bool {
    let is_odd = |letter: char| letter.is_whitespace() || letter.is_control() || "*?;:,#()[]<>\\".contains(letter);
    !name.contains(is_odd) && name.split(['.', '/']).all(|part| !part.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_spelling_of_a_member_is_read() {
        for (typed, class, name, descriptor) in [
            ("java.lang.System.exit", "java/lang/System", "exit", None),
            ("java/lang/System.exit(I)V", "java/lang/System", "exit", Some("(I)V")),
            ("java.lang.System#exit(int)", "java/lang/System", "exit", Some("(I)")),
            ("java.lang.System.gc()", "java/lang/System", "gc", Some("()")),
            ("java.lang.Thread::new", "java/lang/Thread", "<init>", None),
            ("a.B.<init>(a.B.C[], long...)", "a/B", "<init>", Some("([La/B$C;[J)")),
            ("java.util.Map.Entry.getKey", "java/util/Map$Entry", "getKey", None),
            ("java.lang.Integer.MAX_VALUE", "java/lang/Integer", "MAX_VALUE", None),
            ("a/B.f:La/C;", "a/B", "f", Some("La/C;")),
        ] {
            let expected =
                Api::Member { class: class.into(), name: name.into(), descriptor: descriptor.map(Into::into) };
            assert_eq!(member(typed), Ok(expected), "{typed}");
        }
    }

    #[test]
    fn a_name_that_could_match_nothing_is_refused() {
        for typed in
            ["exit", "a.B.", "a.B.m(String)", "a.B.*", "a.B.m(int", "java.lang.Runtime", "a.B.f:int", "a.B.f:II"]
        {
            assert!(member(typed).is_err(), "{typed}");
        }
        assert!(["a.*", "a..B", "a B"].iter().all(|typed| class(typed).is_err()));
        assert!(["*", "a*", "a.*.b"].iter().all(|typed| package(typed).is_err()));
        assert_eq!(["a.b", "a/b/", "a.b.**"].map(|typed| package(typed).unwrap()), ["a/b"; 3]);
    }
}

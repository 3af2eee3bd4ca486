use classgate_archive::Platform;
use classgate_policy::{Library, Policy};
use classgate_verifier::{Api, Options};

const EXAMPLE: &str = include_str!("../../../../examples/policy.toml");

fn options(text: &str) -> Options {
    let mut options = Options::default();
    Policy::parse(text.as_bytes()).unwrap().configure(&mut options);
    options
}

#[test]
fn the_example_sets_the_options_and_has_no_typo() {
    let Options { link, restrictions, .. } = options(EXAMPLE);
    assert!(link && restrictions.native_methods && restrictions.deprecated_api);
    assert_eq!(restrictions.max_class_version, Some(61));
    assert_eq!(restrictions.forbidden[0].api, Api::Package("sun/misc".into()));
    let typos = Policy::parse(EXAMPLE.as_bytes()).unwrap().likely_typos(&Platform::builtin(17).unwrap());
    assert_eq!(typos, [""; 0]);
}

#[test]
fn a_pattern_does_not_turn_a_restriction_on_and_an_id_does() {
    assert!(!options("[severity]\n\"policy.*\" = \"fail\"").restrictions.native_methods);
    assert!(options("[severity]\npolicy.native = \"warn\"").restrictions.native_methods);
    assert!(!options("native-methods = \"ignore\"").restrictions.native_methods);
}

#[test]
fn how_a_file_was_saved_does_not_change_its_digest() {
    let windows = format!("\u{FEFF}{}", EXAMPLE.replace('\n', "\r\n"));
    let little: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = windows.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [windows.as_bytes(), &little, &big] {
        assert_eq!(Policy::parse(bytes).unwrap().digest, Policy::parse(EXAMPLE.as_bytes()).unwrap().digest);
    }
}

#[test]
fn the_class_path_has_paths_and_digests() {
    let policy = Policy::parse(format!("classpath = ['lib/a.jar', 'sha256:{}']", "AB".repeat(32)).as_bytes()).unwrap();
    assert_eq!(policy.class_path, [Library::Path("lib/a.jar".into()), Library::Stored("ab".repeat(32))]);
}

#[test]
fn each_mistake_is_told_with_its_line() {
    for (text, line, words) in [
        ("link = true\ntagret = 17", 2, "unknown key \"tagret\" in the policy; did you mean \"target\"?"),
        ("\r\n\r\nnative_methods = 'fail'", 3, "did you mean \"native-methods\"?"),
        ("[[forbid]]\nclass = 'a.B'\nwhy = 'x'", 3, "unknown key \"why\" in [[forbid]]"),
        ("[[forbid]]\nclass = 'a.B'\ntarget = 17", 3, "move it above"),
        ("[severity]\nlink = true", 2, "move this key above"),
        ("\n[[forbid]]\nreason = 'x'", 2, "needs a `package`"),
        ("[[forbid]]\nmember = ['a.B.m',\n 'a.B.m(String)']", 3, "in full"),
        ("[severity]\n'link.mising-class' = 'warn'", 2, "did you mean \"link.missing-class\"?"),
        ("[severity]\n'link.static' = 'off'", 2, "one of \"fail\", \"warn\", \"ignore\""),
        ("native-methods = 'warn'\n[severity]\n'policy.native' = 'fail'", 3, "set twice"),
        ("[[waiver]]\nrule = 'link.*'", 1, "needs a `reason`"),
        ("[[waiver]]\nrule = 'link.*'\nreason = ' '", 3, "is empty"),
        ("[[waiver]]\nclass = 'a.B'\nreason = 'x'", 1, "needs a `rule`"),
        ("max-class-version = 17", 1, "61 for Java 17"),
        ("classpath = ['sha256:12']", 1, "64 hexadecimal"),
        ("link = true\nundecided = pass", 2, "not TOML"),
    ] {
        let error = Policy::parse(text.as_bytes()).unwrap_err();
        assert!(error.line == line && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_name_that_the_platform_lacks_is_pointed_out() {
    let text = "[[forbid]]\nclass = ['java.lang.Runtim', 'my.Own']\n\
        member = ['java.lang.System.exit(long)', 'java.util.Stack.hashCode']";
    let typos = Policy::parse(text.as_bytes()).unwrap().likely_typos(&Platform::builtin(17).unwrap());
    assert!(typos.len() == 2 && typos[0].contains("java/lang/Runtim,") && typos[1].contains("exit(J)"), "{typos:?}");
}

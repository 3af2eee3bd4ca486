//! Platforms that need no JDK.

use classgate_archive::{Platform, PlatformClass, PlatformError};
use classgate_classfile::access::{FINAL, INTERFACE, PROTECTED, PUBLIC};

use crate::support::*;

fn get<'a>(platform: &'a Platform, name: &str) -> Option<&'a PlatformClass> {
    platform.find(name.as_bytes()).unwrap()
}

/// The built-in releases of which something is true.
fn releases_where(holds: impl Fn(&Platform) -> bool) -> Vec<u16> {
    Platform::BUILTIN_RELEASES.into_iter().filter(|&release| holds(&Platform::builtin(release).unwrap())).collect()
}

#[test]
fn each_release_has_its_own_classes() {
    let having = |name| releases_where(|platform| get(platform, name).is_some());
    assert_eq!(having("javax/xml/bind/JAXB"), [8]);
    assert_eq!(having("java/lang/Record"), [17, 21, 25]);
    assert_eq!(having("java/util/SequencedCollection"), [21, 25]);
    assert_eq!(having("com/sun/source/tree/Tree"), [11, 17, 21, 25]);
    for internal in ["sun/misc/Unsafe", "sun/nio/ch/DirectBuffer", "java/lang/AbstractStringBuilder"] {
        assert_eq!(having(internal), Platform::BUILTIN_RELEASES);
    }
    for absent in ["jdk/incubator/vector/Vector", "java/lang/Nothing", "java/lang/", "module-info", "a/B", ""] {
        assert_eq!(having(absent), [0; 0], "{absent}");
    }
}

#[test]
fn each_release_has_its_own_facts() {
    let class_is =
        |name, holds: fn(&PlatformClass) -> bool| releases_where(|platform| get(platform, name).is_some_and(holds));
    assert_eq!(class_is("sun/nio/ch/DirectBuffer", PlatformClass::is_exported), [8, 11]);
    assert_eq!(class_is("jdk/internal/misc/Unsafe", PlatformClass::is_exported), [0; 0]);
    assert_eq!(class_is("com/sun/source/tree/Tree", PlatformClass::is_exported), [11, 17, 21, 25]);
    assert_eq!(class_is("java/lang/constant/ClassDesc", PlatformClass::is_sealed), [17, 21, 25]);
    assert_eq!(class_is("java/util/Observable", PlatformClass::is_deprecated), [11, 17, 21, 25]);
    assert_eq!(class_is("java/sql/Date", |class| class.module() == Some(b"java.sql")), [11, 17, 21, 25]);
    assert_eq!(class_is("java/util/List", |class| class.members().any(|member| member.name == b"getFirst")), [21, 25]);
}

#[test]
fn describes_a_class() {
    let platform = Platform::builtin(17).unwrap();
    assert_eq!((platform.name(), platform.release()), ("java-17", 17));
    let object = get(&platform, "java/lang/Object").unwrap();
    assert!(std::ptr::eq(object, get(&platform, "java/lang/Object").unwrap()));
    assert_eq!((object.superclass(), object.has_all_members()), (None, true));
    let member = |name: &[u8]| object.members().find(|member| member.name == name).unwrap();
    assert_eq!((member(b"clone").access & PROTECTED, member(b"notify").access & FINAL), (PROTECTED, FINAL));
    let finalize = member(b"finalize");
    assert_eq!((finalize.descriptor, finalize.is_method, finalize.is_deprecated), (&b"()V"[..], true, true));
    let list = get(&platform, "java/util/List").unwrap();
    assert_eq!(list.access() & (PUBLIC | INTERFACE), PUBLIC | INTERFACE);
    assert_eq!(list.interfaces().collect::<Vec<_>>(), [b"java/util/Collection"]);
}

#[test]
fn no_supertype_dangles() {
    for release in Platform::BUILTIN_RELEASES {
        let platform = Platform::builtin(release).unwrap();
        let classes = platform.classes().unwrap();
        assert!(classes.len() > 19_000);
        for class in classes {
            for name in class.superclass().into_iter().chain(class.interfaces()) {
                assert!(platform.find(name).unwrap().is_some(), "{class:?} in {release}");
            }
        }
    }
}

#[test]
fn an_unknown_release_names_the_known_ones() {
    assert!(Platform::builtin(12).unwrap_err().to_string().contains("8, 11, 17, 21, 25"));
}

#[test]
fn any_jars_make_a_platform() {
    let of = |mark| {
        let first = jar("", [class_entry("", "a/B", mark), class_entry("Lib/", "a/C", "c")]);
        Platform::from_jars(vec![open(first), open(jar("", [class_entry("", "a/B", "hidden")]))], 8).unwrap()
    };
    let platform = of("one");
    let class = get(&platform, "a/B").unwrap();
    assert_eq!((class.members().next().unwrap().name, class.is_exported(), class.module()), (&b"one"[..], true, None));
    assert!(["a/C", "Lib/a/C", "java/lang/Object"].iter().all(|name| get(&platform, name).is_none()));
    assert_eq!(platform.fingerprint().unwrap(), of("one").fingerprint().unwrap());
    assert_ne!(platform.fingerprint().unwrap(), of("two").fingerprint().unwrap());
    assert_ne!(
        Platform::builtin(8).unwrap().fingerprint().unwrap(),
        Platform::builtin(11).unwrap().fingerprint().unwrap()
    );
}

#[test]
fn reads_the_layout_of_java_8() {
    let home = tempfile::tempdir().unwrap();
    write(home.path(), "release", "JAVA_VERSION=\"1.8.0_252\"\n");
    write(home.path(), "jre/lib/rt.jar", jar("", [class_entry("", "Boot", "boot")]));
    write(home.path(), "jre/lib/ext/more.jar", jar("", [class_entry("", "Ext", "ext")]));
    write(home.path(), "jre/lib/deploy.jar", jar("", [class_entry("", "Deploy", "deploy")]));
    for folder in [home.path(), &home.path().join("jre")] {
        let platform = Platform::from_jdk(folder).unwrap();
        assert_eq!(platform.release(), 8);
        assert_eq!(["Boot", "Ext", "Deploy"].map(|name| get(&platform, name).is_some()), [true, true, false]);
    }
}

#[test]
fn a_wrong_folder_or_image_is_an_error() {
    let home = tempfile::tempdir().unwrap();
    assert!(matches!(Platform::from_jdk(home.path()), Err(PlatformError::NotAJdk(_))));
    let header = |sizes: [u32; 3]| [[0xCAFE_DADA, 1 << 16, 0, 0].as_slice(), &sizes].concat();
    for words in [vec![], vec![7; 100], header([u32::MAX; 3]), [header([1, 4, 4]), vec![u32::MAX; 4]].concat()] {
        write(home.path(), "lib/modules", words.into_iter().flat_map(u32::to_le_bytes).collect::<Vec<_>>());
        assert!(matches!(Platform::from_jdk(home.path()), Err(PlatformError::Unreadable { .. })));
    }
}

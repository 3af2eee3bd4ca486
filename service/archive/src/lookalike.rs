//! Recognizes the files that people hand in by mistake.

use memchr::memmem;

/// What a file that is neither a class, an archive nor Jasmin text seems to be. It displays as advice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Lookalike {
    /// No bytes, or only white space.
    #[error("the file is empty; check the step that built or downloaded it")]
    Empty,
    /// The start of a zip archive without its end.
    #[error("this is a truncated zip archive: its central directory is missing; build or download it again")]
    TruncatedArchive,
    /// An HTML page.
    #[error("this is an HTML page, probably an error or login page saved by a download; check the URL and credentials")]
    Html,
    /// XML or JSON.
    #[error("this is XML or JSON text, perhaps a POM or a server's error reply; give the jar or class file itself")]
    StructuredText,
    /// A Git LFS pointer.
    #[error("this is a Git LFS pointer, not the file it stands for; run `git lfs pull`")]
    GitLfsPointer,
    /// A dex file.
    #[error("this is Android dex code, not JVM bytecode; give the jar, AAR or classes that it was built from")]
    Dex,
    /// An archive with dex files and no classes.
    #[error(
        "this is an Android APK or bundle of dex code, not JVM bytecode; give the jar, AAR or classes it was built from"
    )]
    Apk,
    /// Source code.
    #[error("this looks like Java source code; compile it with `javac` and give the class files")]
    JavaSource,
    /// A gzip stream.
    #[error("this is gzip-compressed; unpack it with `gunzip` or `tar xzf` and give what is inside")]
    Gzip,
    /// A tar, 7z, RAR, xz, bzip2 or Zstandard file.
    #[error("this is a tar or compressed file, not a zip archive; unpack it and give the folder")]
    OtherArchive,
    /// A jar or class in base64.
    #[error("this is a base64-encoded jar or class file; decode it with `base64 -d`")]
    Base64,
    /// A class or an archive that went through a conversion of characters or of line endings.
    #[error("the file was damaged by a text-mode transfer or by resource filtering; copy it again as binary")]
    TextMode,
    /// A Pack200 archive.
    #[error("this is a Pack200 archive; unpack it with `unpack200` and give the jar")]
    Pack200,
    /// A JDK's `lib/modules`.
    #[error("this is a JDK image; give its JDK as the platform, or unpack it with `jimage extract`")]
    JdkImage,
    /// A native program or library.
    #[error("this is a native program or library, not JVM bytecode; give a jar or class file")]
    Native,
    /// Anything else.
    #[error("this is not a class file, a zip archive (jar, WAR, EAR, AAR, jmod) or Jasmin text; give one of those")]
    Unknown,
}

const SIGNATURES: &[(&[u8], Lookalike)] = &[
    (b"PK\x03\x04", Lookalike::TruncatedArchive),
    (b"PK\x07\x08", Lookalike::TruncatedArchive),
    (b"JM\x01\x00", Lookalike::TruncatedArchive),
    (b"dex\n", Lookalike::Dex),
    (b"\x1f\x8b", Lookalike::Gzip),
    (b"7z\xbc\xaf", Lookalike::OtherArchive),
    (b"Rar!", Lookalike::OtherArchive),
    (b"\xfd7zXZ", Lookalike::OtherArchive),
    (b"BZh", Lookalike::OtherArchive),
    (b"\x28\xb5\x2f\xfd", Lookalike::OtherArchive),
    (b"\xca\xfe\xd0\x0d", Lookalike::Pack200),
    (b"\xda\xda\xfe\xca", Lookalike::JdkImage),
    (b"\x7fELF", Lookalike::Native),
    (b"MZ", Lookalike::Native),
    (b"\xcf\xfa\xed\xfe", Lookalike::Native),
    // 0xCAFEBABE read as Latin-1 and written as UTF-8, replaced as invalid UTF-8, replaced as non-ASCII, cut to 7 bits.
    (b"\xc3\x8a\xc3\xbe\xc2\xba\xc2\xbe", Lookalike::TextMode),
    (b"\xef\xbf\xbd\xef\xbf\xbd", Lookalike::TextMode),
    (b"????\0", Lookalike::TextMode),
    (b"\x4a\x7e\x3a\x3e", Lookalike::TextMode),
    // What PowerShell's `>` makes of a jar, and of a class read as Latin-1, as UTF-8 or in the console's code page.
    (b"\xff\xfeP\0K\0", Lookalike::TextMode),
    (b"\xff\xfe\xca\0\xfe\0", Lookalike::TextMode),
    (b"\xff\xfe\xfd\xff", Lookalike::TextMode),
    (b"\xff\xfe\x69\x25", Lookalike::TextMode),
    (b"version https://git-lfs", Lookalike::GitLfsPointer),
    (b"UEsDB", Lookalike::Base64),
    (b"yv66v", Lookalike::Base64),
];

const JAVA_LINE_STARTS: &[&str] =
    &["package", "import", "public", "class", "interface", "enum", "record", "void", "module"];
const JAVA_MODIFIERS: &[&str] = &["final", "abstract", "sealed", "strictfp", "open"];

impl Lookalike {
    /// Guesses from the first few kilobytes of a file that could not be used.
    pub fn of(head: &[u8]) -> Lookalike {
        if Lookalike::is_recoded_archive(head) {
            return Lookalike::TextMode;
        }
        if let Some(lookalike) = Lookalike::of_binary(head) {
            return lookalike;
        }
        if head.starts_with(b"#!") && memmem::find(head, b"PK\x03\x04").is_some() {
            return Lookalike::TruncatedArchive;
        }
        let text = String::from_utf8_lossy(head).to_ascii_lowercase();
        let text = text.trim_start_matches('\u{feff}').trim_start();
        let is_java = |line: &str| {
            let words =
                line.split_whitespace().skip_while(|word| JAVA_MODIFIERS.contains(word) || word.starts_with('@'));
            words.take(1).any(|word| JAVA_LINE_STARTS.contains(&word))
        };
        match text.as_bytes().first() {
            None => Lookalike::Empty,
            Some(b'<') if ["html", "<body", "<h1"].iter().any(|tag| text.contains(tag)) => Lookalike::Html,
            Some(b'<' | b'{' | b'[') => Lookalike::StructuredText,
            _ if text.contains([';', '{']) && text.lines().any(is_java) => Lookalike::JavaSource,
            _ => Lookalike::Unknown,
        }
    }

    /// What binary data was, if it looks as if each of its line feeds had been given a carriage return.
    pub fn without_carriage_returns(bytes: &[u8]) -> Option<Vec<u8>> {
        let lines = bytes.split_inclusive(|&byte| byte == b'\n');
        let restored = lines.map(|line| match line {
            [text @ .., b'\r', b'\n'] => Some([text, b"\n"]),
            [.., b'\n'] => None,
            last => Some([last, b""]),
        });
        let mut original = Vec::new();
        for parts in restored {
            parts?.into_iter().for_each(|part| original.extend(part));
        }
        Some(original).filter(|original| original.len() < bytes.len())
    }

    /// Compressed data is never valid UTF-8 for long, unless a filter has made it so.
    pub(crate) fn is_recoded_archive(head: &[u8]) -> bool {
        let is_utf8 = str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
        head.starts_with(b"PK\x03\x04") && is_utf8 && head.iter().filter(|byte| !byte.is_ascii()).count() >= 32
    }

    /// The kinds that a signature gives away.
    pub(crate) fn of_binary(head: &[u8]) -> Option<Lookalike> {
        let signed = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|(_, kind)| *kind);
        signed.or(matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")).then_some(Lookalike::OtherArchive))
    }
}

//! The platform of a question: a built-in one, or a library of stored jars that is opened when a worker needs it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use classgate_api::v1;
use classgate_archive::{Input, OpenErrorKind, OpenOptions, Platform, PlatformClass, PlatformError, ReadError};
use classgate_verifier::Control;

use super::work::{CANCELLED, bytes_held};
use crate::digest::Digest;
use crate::error::Error;
use crate::limits;
use crate::memory::Memory;
use crate::store::LocalFile;

/// The libraries that are open, by fingerprint.
pub(super) type OpenLibraries = Memory<Digest, Arc<Platform>>;

/// A name, and the content that it stood for when it was looked up.
pub(super) struct NamedPlatform {
    pub name: String,
    pub release: u16,
    /// None if it is built in.
    pub jars: Vec<Digest>,
    pub fingerprint: Digest,
    classes: Classes,
}

enum Classes {
    BuiltIn(Arc<Platform>),
    InJars(Arc<OpenLibraries>),
}

impl NamedPlatform {
    pub fn built_in(release: u16) -> Result<Self, PlatformError> {
        let platform = Platform::builtin(release)?;
        let (name, fingerprint) = (platform.name().to_owned(), Digest(platform.fingerprint()?));
        Ok(Self { name, release, jars: Vec::new(), fingerprint, classes: Classes::BuiltIn(Arc::new(platform)) })
    }

    pub fn of_jars(name: String, release: u16, jars: Vec<Digest>, open: &Arc<OpenLibraries>) -> Self {
        let fingerprint = Digest::of_parts(&[b"classgate platform", &release.to_be_bytes(), &Digest::joined(&jars)]);
        Self { name, release, jars, fingerprint, classes: Classes::InJars(Arc::clone(open)) }
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.classes, Classes::BuiltIn(_))
    }

    pub fn to_message(&self) -> v1::Platform {
        v1::Platform {
            name: self.name.clone(),
            release: self.release.into(),
            jars: self.jars.iter().map(Digest::to_string).collect(),
            fingerprint: self.fingerprint.to_string(),
        }
    }

    /// Its classes, given the `files` of its jars. This blocks.
    pub fn open(
        &self,
        files: &[LocalFile],
        options: &OpenOptions,
        control: &Control<'_>,
    ) -> Result<Arc<Platform>, Error> {
        let open = match &self.classes {
            Classes::BuiltIn(platform) => return Ok(Arc::clone(platform)),
            Classes::InJars(open) => open,
        };
        if let Some(platform) = open.get(&self.fingerprint) {
            return Ok(platform);
        }
        let (platform, bytes) = decode_all(files, options, control)?;
        let platform = Arc::new(platform);
        let for_files = files.len() as u64 * limits::BYTES_PER_OPEN_JAR;
        open.keep(self.fingerprint, Arc::clone(&platform), bytes.max(for_files));
        Ok(platform)
    }
}

/// A library, and about how much memory it takes. With every class decoded now, a damaged one is found at the upload
/// and not by some device, the library does not grow while it is kept, and its files are never read again.
fn decode_all(files: &[LocalFile], options: &OpenOptions, control: &Control<'_>) -> Result<(Platform, u64), Error> {
    let mut bytes = 0;
    let mut take = |more: u64| {
        bytes += more;
        if bytes > limits::LIBRARY_BYTES {
            let remedy = "leave out the jars that are no part of the firmware";
            return Err(Error::too_large("the platform in memory", limits::LIBRARY_BYTES, remedy));
        }
        if control.cancel.load(Ordering::Relaxed) { Err(CANCELLED) } else { Ok(bytes) }
    };
    let (mut jars, mut names) = (Vec::new(), Vec::new());
    for (index, file) in files.iter().enumerate() {
        let opened = Input::open_class_path(&[file], options, 1).map_err(|error| match error.kind {
            OpenErrorKind::Read(ReadError::Io(cause)) => Error::disk(cause),
            cause => Error::UnreadableInput(format!("the platform's jar {}: {cause}", index + 1)),
        })?;
        for jar in opened {
            take(bytes_held(&jar, file.size()))?;
            names.extend((0..jar.class_count()).filter_map(|class| jar.expected_name(class).map(<[u8]>::to_vec)));
            jars.push(jar);
        }
    }

    // A jar's label is our own path to it.
    let unreadable = |error: PlatformError| {
        let numbered = |text: String, (number, file): (usize, &LocalFile)| {
            text.replace(&file.display().to_string(), &format!("jar {number}"))
        };
        Error::UnreadableInput((1..).zip(files).fold(error.to_string(), numbered))
    };
    let platform = Platform::from_jars(jars, options.release).map_err(unreadable)?;
    for name in names {
        take(platform.find(&name).map_err(unreadable)?.map_or(0, bytes_of))?;
    }
    // Loose classes have no name by their place.
    platform.classes().map_err(unreadable)?;
    if platform.find(b"java/lang/Object").map_err(unreadable)?.is_none() {
        let remedy = "a platform is all of a JVM's library, and a jar that adds to one belongs on the class path";
        return Err(Error::UnreadableInput(format!("the jars have no java/lang/Object: {remedy}")));
    }
    take(0).map(|bytes| (platform, bytes))
}

fn bytes_of(class: &PlatformClass) -> u64 {
    let members = class.members().map(|member| member.name.len() + member.descriptor.len());
    let supertypes = class.interfaces().chain(class.superclass()).map(<[u8]>::len);
    members.chain(supertypes).map(|text| text as u64 + limits::BYTES_PER_MEMBER).sum()
}

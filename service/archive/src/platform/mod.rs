//! The classes that a JVM brings along, and finds before any on the class path.

mod builtin;
mod class;
mod image;
mod jars;
mod jdk;
mod jimage;
mod module;
mod slots;

use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

use classgate_classfile::descriptor::package_of;
use sha2::{Digest, Sha256};

use crate::{Input, PlatformError};
pub use builtin::build_builtin_index;
pub use class::{Member, PlatformClass};

/// Where a platform's classes come from.
trait Source: Send + Sync {
    fn find(&self, name: &[u8]) -> Result<Option<&PlatformClass>, PlatformError>;
    /// Every name that `find` knows, in any order, and perhaps some that it does not.
    fn candidate_names(&self) -> Result<Vec<Vec<u8>>, PlatformError>;
    fn digest(&self) -> Result<[u8; 32], PlatformError>;
    fn may_lack(&self, _name: &[u8]) -> bool {
        false
    }
}

/// A Java platform: built in, a JDK on disk, or any set of jars.
pub struct Platform {
    release: u16,
    name: String,
    source: Box<dyn Source>,
    fingerprint: OnceLock<[u8; 32]>,
}

impl Platform {
    /// The releases that need no JDK.
    pub const BUILTIN_RELEASES: [u16; 5] = [8, 11, 17, 21, 25];
    /// The newest of them.
    pub const NEWEST: u16 = Self::BUILTIN_RELEASES[Self::BUILTIN_RELEASES.len() - 1];

    /// One of [`Platform::BUILTIN_RELEASES`]. Nothing is unpacked before it is looked up.
    pub fn builtin(release: u16) -> Result<Platform, PlatformError> {
        Ok(Platform::new("java", release, Box::new(builtin::Builtin::open(release)?)))
    }

    /// The JDK or JRE in `home`, as an application on the class path sees it.
    pub fn from_jdk(home: &Path) -> Result<Platform, PlatformError> {
        let (release, source) = jdk::open(home)?;
        Ok(Platform::new("jdk", release, source))
    }

    /// The classes of any jars, such as Android's or a firmware's, for a JVM that follows the rules of `release`.
    pub fn from_jars(jars: Vec<Input>, release: u16) -> Result<Platform, PlatformError> {
        Ok(Platform::new("jars", release, Box::new(jars::Jars::new(jars, release)?)))
    }

    fn new(kind: &str, release: u16, source: Box<dyn Source>) -> Platform {
        Platform { release, name: format!("{kind}-{release}"), source, fingerprint: Default::default() }
    }

    /// The Java release, such as 17.
    pub fn release(&self) -> u16 {
        self.release
    }

    /// `java-25` if it is built in, else `jdk-25` or `jars-25`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// For cache keys: it changes when the content does. The first call reads all of the platform's files.
    pub fn fingerprint(&self) -> Result<[u8; 32], PlatformError> {
        let compute =
            || Ok(Sha256::new().chain_update(&self.name).chain_update(self.source.digest()?).finalize().into());
        slots::get_or_try_init(&self.fingerprint, compute).copied()
    }

    /// The class of this name, decoded on first use and then shared.
    pub fn find(&self, name: &[u8]) -> Result<Option<&PlatformClass>, PlatformError> {
        self.source.find(name)
    }

    /// Whether a full JDK of this release may have a class of this name, and let applications use it, though
    /// [`Platform::find`] does not know it.
    pub fn may_lack(&self, name: &[u8]) -> bool {
        self.source.may_lack(name)
    }

    /// Every class, sorted by name. This decodes the whole platform.
    pub fn classes(&self) -> Result<Vec<&PlatformClass>, PlatformError> {
        let mut names = self.source.candidate_names()?;
        names.sort_unstable();
        names.dedup();
        names.iter().filter_map(|name| self.find(name).transpose()).collect()
    }
}

impl fmt::Debug for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Platform").field(&self.name).finish()
    }
}

//! Class file versions.

/// A class file's version. Versions order as their numbers do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    /// 45 for Java 1.1, 52 for Java 8, 69 for Java 25.
    pub major: u16,
    /// From major 56 on either 0 or 65,535, for a preview.
    pub minor: u16,
}

impl Version {
    /// The lowest major version that a JVM loads.
    pub(crate) const OLDEST_MAJOR: u16 = 45;
    /// The minor version that marks a class as using preview features.
    pub(crate) const PREVIEW_MINOR: u16 = 0xFFFF;
    /// From this major version on, only an initializer may write a final field, and not any method of its class.
    pub const FIRST_GUARDING_FINAL_FIELDS: u16 = 53;

    /// The highest major version that this Java release loads.
    pub const fn major_of_release(release: u16) -> u16 {
        release.saturating_add(Self::OLDEST_MAJOR - 1)
    }

    /// The Java release that introduced this version.
    pub const fn release(self) -> u16 {
        self.major.saturating_sub(Self::OLDEST_MAJOR - 1)
    }
}

impl core::fmt::Display for Version {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(formatter, "{}.{}", self.major, self.minor)
    }
}

//! What a policy forbids in code that a JVM would run.

/// The uses to report. A finding for one is a warning to the verdict; a policy's ruling makes it fail.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Restrictions {
    /// The packages, classes and members that may not be used.
    pub forbidden: Vec<Forbidden>,
    /// Whether to report each method that is declared `native`.
    pub native_methods: bool,
    /// Whether to report uses of deprecated classes and members that are not the inputs' own.
    pub deprecated_api: bool,
    /// The highest major version that a class may have.
    pub max_class_version: Option<u16>,
}

impl Restrictions {
    /// Whether checking them takes resolving references.
    pub(crate) fn are_on_references(&self) -> bool {
        self.deprecated_api || !self.forbidden.is_empty()
    }
}

/// Something that may not be used, whether directly, through a subclass or by a method reference.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Forbidden {
    /// What it is.
    pub api: Api,
    /// What the author is told.
    pub reason: Option<String>,
}

/// A part of a library. Names are written with slashes, as in `java/lang/System`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    /// Every class in a package and in the packages below it.
    Package(String),
    /// A class, the classes nested in it, and their members.
    Class(String),
    /// A field or a method.
    Member {
        /// The class that declares or inherits it.
        class: String,
        /// Its name.
        name: String,
        /// Its descriptor, or a method's up to the `)`. Without one, every member of the name is meant.
        descriptor: Option<String>,
    },
}

//! How a job is to be judged.

use crate::{Limits, MethodSelector, Restrictions};

/// How methods are typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Engine {
    /// As HotSpot does: by `StackMapTable` from class version 50, by inference below it and as the fall-back at 50.
    #[default]
    Auto,
    /// By inference of the least type, whatever the version. `StackMapTable` is ignored, so a JVM may still refuse what this accepts.
    Infer,
    /// By exploring every path without merging. It accepts all safe code, and warns where a JVM will refuse it.
    Model,
}

/// Everything but the classes that a result depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// How methods are typed.
    pub engine: Engine,
    /// Whether [`Engine::Auto`] does as a KVM does instead: by CLDC's `StackMap` in every version, with no fall-back.
    pub cldc: bool,
    /// Whether each input is judged alone, without seeing the others.
    pub separately: bool,
    /// Judge only these methods, and the classes that have them.
    pub method: Option<MethodSelector>,
    /// Whether classes may use the target's preview features.
    pub enable_preview: bool,
    /// Whether every symbolic reference is resolved too, to find what would fail at run time.
    pub link: bool,
    /// The uses that a policy wants reported.
    pub restrictions: Restrictions,
    /// The limits on the work.
    pub limits: Limits,
}

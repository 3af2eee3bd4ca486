//! Builds the index of the built-in platforms from real JDKs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use classgate_classfile::access::{PROTECTED, PUBLIC};

use super::{ct_sym, format};
use crate::{Platform, PlatformClass, PlatformError};

/// What distributions add to OpenJDK.
const VENDOR_PACKAGES: [&[u8]; 2] = [b"com/azul/", b"org/openjsse/"];

type Classes = BTreeMap<Vec<u8>, PlatformClass>;

/// Builds the content of `data/platforms.bin` from one JDK or JRE for each of [`Platform::BUILTIN_RELEASES`]. The API
/// of a module that one of them lacks is taken from `ct_sym`, a JDK's `lib/ct.sym`. The same files give the same bytes.
pub fn build_builtin_index(jdks: &[Platform], ct_sym: &Path) -> Result<Vec<u8>, PlatformError> {
    let classes_of = |release: u16| {
        let jdk = jdks.iter().find(|jdk| jdk.release() == release);
        let jdk =
            jdk.ok_or_else(|| PlatformError::unreadable(format!("release {release}"), "no JDK was given for it"))?;
        let mut classes = gather(jdk, ct_sym)?;
        drop_unloadable(&mut classes);
        Ok(without_unreachable_members(&classes))
    };
    Ok(format::write(
        &Platform::BUILTIN_RELEASES.map(classes_of).into_iter().collect::<Result<Vec<_>, PlatformError>>()?,
    ))
}

fn gather(jdk: &Platform, ct_sym: &Path) -> Result<Classes, PlatformError> {
    let real = jdk.classes()?;
    let modules: BTreeSet<_> = real.iter().filter_map(|class| class.module()).collect();
    let mut classes = Vec::new();
    if !modules.is_empty() {
        classes = ct_sym::read(ct_sym, jdk.release(), &modules)
            .map_err(|error| PlatformError::unreadable(ct_sym.display(), error))?;
    }
    classes.extend(real.into_iter().cloned());
    classes.retain(|class| !VENDOR_PACKAGES.iter().any(|package| class.name().starts_with(package)));
    Ok(classes.into_iter().map(|class| (class.name().to_vec(), class)).collect())
}

fn supertypes(class: &PlatformClass) -> impl Iterator<Item = &[u8]> {
    class.superclass().into_iter().chain(class.interfaces())
}

/// A class that lacks a supertype is better missing, which leaves a question open, than half known.
fn drop_unloadable(classes: &mut Classes) {
    loop {
        let dangles = |class: &&PlatformClass| supertypes(class).any(|name| !classes.contains_key(name));
        let dangling: Vec<_> = classes.values().filter(dangles).map(|class| class.name().to_vec()).collect();
        if dangling.is_empty() {
            return;
        }
        dangling.iter().for_each(|name| drop(classes.remove(name)));
    }
}

/// A class that an application can extend keeps every member, since even a private one hides an inherited one. One
/// that it can name only with `--add-exports` keeps what it could then use.
fn without_unreachable_members(classes: &Classes) -> Vec<PlatformClass> {
    let is_public = |class: &PlatformClass| class.access() & PUBLIC != 0;
    let api = with_supertypes(classes, |class| is_public(class) && class.is_exported());
    let nameable = with_supertypes(classes, is_public);
    let trim = |class: &PlatformClass| {
        let kept = if nameable.contains(class.name()) { PUBLIC | PROTECTED } else { 0 };
        class.with_members(|member| api.contains(class.name()) || member.access & kept != 0, class.has_all_members())
    };
    classes.values().map(trim).collect()
}

fn with_supertypes(classes: &Classes, is_root: impl Fn(&PlatformClass) -> bool) -> BTreeSet<&[u8]> {
    let mut pending: Vec<_> = classes.values().filter(|class| is_root(class)).map(PlatformClass::name).collect();
    let mut reached = BTreeSet::new();
    while let Some(name) = pending.pop() {
        if reached.insert(name) {
            pending.extend(supertypes(&classes[name]));
        }
    }
    reached
}

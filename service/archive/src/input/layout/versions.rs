//! The versioned entries of a multi-release jar.

use std::cmp::Reverse;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::Layout;
use crate::input::catalog::{Binding, Class, Span};
use crate::input::place::FIRST_MULTI_RELEASE;

pub(super) struct Versioned {
    pub class: u32,
    /// Empty if the class is shadowed.
    pub name: Span,
    pub version: u16,
}

impl Layout<'_, '_> {
    /// Puts the versioned entries before the others, and lowers the view of each class that a later version hides.
    pub(super) fn add_versions(&mut self, mut versioned: Vec<Versioned>, first_class: usize) {
        if versioned.is_empty() {
            return;
        }
        let catalog = &mut self.scanner.catalog;
        let mut own_versions = vec![0; catalog.classes.len() - first_class];
        let unversioned = catalog.bindings.len();
        versioned.sort_by_key(|entry| Reverse(entry.version));
        for &Versioned { class, name, version } in &versioned {
            own_versions[class as usize - first_class] = version;
            catalog.bind(Binding { name, scope: self.own_scope, class, since: version.max(FIRST_MULTI_RELEASE) });
        }
        let added = catalog.bindings.len() - unversioned;
        catalog.bindings[self.own_bindings.start..].rotate_right(added);

        let mut versions = HashMap::<&[u8], Vec<u16>, RandomState>::default();
        for entry in versioned.iter().filter(|entry| entry.name.len() > 0) {
            versions.entry(catalog.text(entry.name)).or_default().push(entry.version);
        }
        let last_visible = |(class, own): (&Class, u16)| {
            let next =
                versions.get(catalog.text(class.name)).and_then(|all| all.iter().rfind(|&&version| version > own));
            next.map_or(class.release, |&next| next.max(FIRST_MULTI_RELEASE) - 1)
        };
        let releases: Vec<u16> = catalog.classes[first_class..].iter().zip(own_versions).map(last_visible).collect();
        drop(versions);
        for (class, release) in catalog.classes[first_class..].iter_mut().zip(releases) {
            class.release = release;
        }
    }
}

//! Decides, for each member of an archive or folder, which class loader would find it, and under what name.
//!
//! Every class is bound at its full path in the container's own scope, as on a plain class path. One that some loader
//! knows by another name is also bound under that name: a versioned entry or a jmod's class in the own scope, any
//! other in a scope apart, where its neighbours see it and it cannot stand in for a class of the class path.

mod nested;
mod versions;

use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::catalog::{Binding, Class, Span, is_module_descriptor};
use super::container::{Container, Member};
use super::place::{self, BOOT_ROOT, CLASS_SUFFIX, CLASSES, Kind, WEB_ROOT};
use super::scanner::{Role, Scanner, Site};
use crate::{NoteKind, ReadError};
use versions::Versioned;

/// Where a class stands in its container.
enum Area {
    /// At the path that its name gives.
    Ordinary,
    /// Under a jmod's `classes/`.
    Jmod,
    /// In a version of a multi-release jar.
    Versioned { version: u32, root_len: usize },
    /// Under a known root, such as `WEB-INF/classes/`, whose scope is named by the first `key_len` bytes.
    Rooted { key_len: usize, root_len: usize },
    /// Somewhere that does not fit its name, as in a folder above or below the real root.
    Displaced { name: Vec<u8> },
}

/// A class that belongs to a scope apart, which is made once the container's own bindings are known.
struct Alias {
    class: u32,
    /// Empty if the class is shadowed.
    name: Span,
    root: Span,
    is_displaced: bool,
}

/// The work of laying out one container.
struct Layout<'s, 'o> {
    scanner: &'s mut Scanner<'o>,
    container: Container,
    site: Site,
    own_scope: u32,
    own_bindings: Range<usize>,
    /// The scopes apart, by the path of their root. That of the empty path holds all displaced classes.
    scopes: HashMap<Vec<u8>, u32, RandomState>,
    has_own_classes: bool,
    /// The last folder in which a class was found to have the name that its place gives it.
    ordinary_folder: Option<Vec<u8>>,
}

impl Scanner<'_> {
    /// Adds a container's classes to the catalog, and then those of the archives in it.
    pub fn lay_out(&mut self, mut container: Container, site: Site) -> Result<(), ReadError> {
        // A nested application runs on its own, so even its launcher is hidden from its neighbours.
        let is_application = |member: &Member| {
            [WEB_ROOT, BOOT_ROOT].iter().any(|root| self.catalog.text(member.place).starts_with(root))
        };
        let is_apart = site.prefix.len() > 0 && container.members.iter().any(is_application);
        let own_scope = if is_apart { self.catalog.add_scope(site.scope) } else { site.scope };

        let mut classes = std::mem::take(&mut container.members);
        let others = classes.extract_if(.., |member| member.kind != Kind::Class).collect();
        let mut layout = Layout {
            own_bindings: self.catalog.bindings.len()..self.catalog.bindings.len(),
            scanner: self,
            container,
            site,
            own_scope,
            scopes: HashMap::default(),
            has_own_classes: false,
            ordinary_folder: None,
        };
        layout.add_classes(classes);
        layout.add_others(others)
    }
}

impl Layout<'_, '_> {
    fn add_classes(&mut self, members: Vec<Member>) {
        let first_class = self.scanner.catalog.classes.len();
        self.scanner.catalog.classes.reserve(members.len());
        self.scanner.catalog.bindings.reserve(members.len());
        let (mut aliases, mut versioned) = (Vec::new(), Vec::new());
        let (scope, release) = (self.own_scope, self.scanner.options.release);

        for member in members {
            let place = member.place.trim(0, CLASS_SUFFIX.len());
            let area = self.area_of(&member, place);
            let catalog = &mut self.scanner.catalog;
            let class = catalog.classes.len() as u32;
            let unless_shadowed = |name| if member.is_shadowed { Span::default() } else { name };
            let first = |len| place.trim(0, place.len() - len);
            let mut name = place;
            match area {
                Area::Ordinary => self.has_own_classes |= !is_module_descriptor(catalog.text(place)),
                Area::Jmod => {
                    name = place.trim(CLASSES.len(), 0);
                    self.has_own_classes = true;
                    catalog.bind(Binding { name: unless_shadowed(name), scope, class, since: 0 });
                }
                Area::Versioned { version, .. } if version > u32::from(release) => {
                    self.scanner.note(self.site.prefix, member.path, NoteKind::VersionAboveTarget { version });
                    continue;
                }
                Area::Versioned { version, root_len } => {
                    name = place.trim(root_len, 0);
                    versioned.push(Versioned { class, name: unless_shadowed(name), version: version as u16 });
                }
                Area::Rooted { key_len, root_len } => {
                    name = place.trim(root_len, 0);
                    aliases.push(Alias {
                        class,
                        name: unless_shadowed(name),
                        root: first(key_len),
                        is_displaced: false,
                    });
                }
                Area::Displaced { name } => {
                    let root = catalog.text(place).strip_suffix(&name[..]).filter(|root| root.ends_with(b"/"));
                    let root = first(root.map_or(0, <[u8]>::len));
                    aliases.push(Alias {
                        class,
                        name: unless_shadowed(catalog.add_text(&name)),
                        root,
                        is_displaced: true,
                    });
                }
            }
            if member.is_spelt_right {
                catalog.bind(Binding { name: unless_shadowed(place), scope, class, since: 0 });
            }
            let (data, prefix, path) = (member.data, self.site.prefix, member.path);
            catalog.classes.push(Class { data, prefix, path, name, scope, release });
        }

        self.add_versions(versioned, first_class);
        self.own_bindings.end = self.scanner.catalog.bindings.len();
        for alias in aliases {
            self.add_alias(&alias);
        }
    }

    fn area_of(&mut self, member: &Member, span: Span) -> Area {
        let place = self.scanner.catalog.text(span);
        if self.container.is_jmod && member.is_spelt_right && place.starts_with(CLASSES) {
            return Area::Jmod;
        }
        if let Some(root) = place::application_root(place).filter(|root| place[root.len()..].starts_with(CLASSES)) {
            return Area::Rooted { key_len: root.len(), root_len: root.len() + CLASSES.len() };
        }
        if let Some((version, root_len)) = place::version_of(place) {
            let is_multi_release = self.container.manifest.as_ref().is_some_and(|manifest| manifest.is_multi_release);
            let is_heeded = place::is_version_heeded(version, self.scanner.options.release);
            if !(is_multi_release && is_heeded && member.is_spelt_right) {
                return Area::Rooted { key_len: root_len, root_len };
            }
            // What is above the target goes unjudged. But any JVM loads a class that is named after its whole path.
            let is_above = version > u32::from(self.scanner.options.release);
            let declared = is_above.then(|| self.scanner.declared_name(&member.data)).flatten();
            let is_reachable = declared.is_some_and(|name| name == self.scanner.catalog.text(span));
            return if is_reachable { Area::Ordinary } else { Area::Versioned { version, root_len } };
        }

        // In a folder or a plain zip the root may be anywhere. One class that fits vouches for its folder.
        let may_be_displaced = self.container.manifest.is_none() && self.scanner.role == Role::Judged;
        if may_be_displaced && self.ordinary_folder.as_deref() != Some(place::folder_of(place)) {
            let declared = self.scanner.declared_name(&member.data);
            let place = self.scanner.catalog.text(span);
            match declared {
                Some(name) if name == place => self.ordinary_folder = Some(place::folder_of(place).to_vec()),
                Some(name) if self.scanner.directory_bytes.spend(name.len() as u64).is_ok() => {
                    return Area::Displaced { name };
                }
                _ => {}
            }
        }
        if member.is_spelt_right {
            Area::Ordinary
        } else {
            Area::Displaced { name: self.scanner.catalog.text(span).to_vec() }
        }
    }

    fn add_alias(&mut self, &Alias { class, name, root, is_displaced }: &Alias) {
        let mut scope = self.own_scope;
        // So that `test-classes/` sees `classes/`, after its own.
        if is_displaced {
            scope = self.scope_apart(Span::default(), scope);
            self.scanner.catalog.bind(Binding { name, scope, class, since: 0 });
        }
        if root.len() > 0 {
            scope = self.scope_apart(root, scope);
            self.scanner.catalog.bind(Binding { name, scope, class, since: 0 });
        }
        let class = &mut self.scanner.catalog.classes[class as usize];
        (class.scope, class.release) = (scope, self.scanner.options.release);
    }

    fn scope_apart(&mut self, root: Span, parent: u32) -> u32 {
        let catalog = &mut self.scanner.catalog;
        if let Some(&scope) = self.scopes.get(catalog.text(root)) {
            return scope;
        }
        let (root, scope) = (catalog.text(root).to_vec(), catalog.add_scope(parent));
        // Spring Boot asks its launcher's loader first, where a web application looks at itself first.
        if root.is_empty() || root == BOOT_ROOT {
            for index in self.own_bindings.clone() {
                catalog.bindings.push(Binding { scope, ..catalog.bindings[index] });
            }
        }
        self.scopes.insert(root, scope);
        scope
    }
}

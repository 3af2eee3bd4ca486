//! The archives inside a container, and the Jasmin text inside a folder.
//!
//! A nested archive joins the container's own scope if the container is only a wrapper (it has no classes of its own:
//! an AAR, an EAR, a plugin zip) or declares it a library. Those of an application join its scope. Any others are
//! resources to a JVM: they share a scope apart.

use std::sync::Arc;

use classgate_assembler::looks_like_jasmin;

use super::Layout;
use crate::input::catalog::{CLASS_PATH_SCOPE, Nest};
use crate::input::container::Member;
use crate::input::place::{self, Kind};
use crate::input::scanner::{Role, Site};
use crate::{Damage, LimitKind, NoteKind, OpenErrorKind, ReadError};

impl Layout<'_, '_> {
    pub(super) fn add_others(&mut self, mut members: Vec<Member>) -> Result<(), ReadError> {
        // An AAR's code comes before its stubs and tools, and an EAR's libraries before its modules.
        members.sort_by_cached_key(|member| {
            let place = self.scanner.catalog.text(member.place);
            (member.kind != Kind::Jasmin, place != b"classes.jar", !place::is_in_library_folder(place))
        });
        let mut embedded_scope = None;
        for member in members {
            let added = if member.kind == Kind::Jasmin {
                self.add_text(&member)
            } else {
                let scope = self.scope_of_archive(&member, &mut embedded_scope);
                self.add_archive(&member, scope).map_err(OpenErrorKind::Read)
            };
            let problem = match added {
                Ok(()) => continue,
                Err(OpenErrorKind::Read(error)) => match error {
                    ReadError::Damaged(Damage::NotAnArchive) if member.kind == Kind::PossibleArchive => continue,
                    ReadError::Damaged(damage) => NoteKind::Damaged(damage),
                    ReadError::Limit(limit) => NoteKind::Limit(limit),
                    ReadError::Io(error) if self.container.is_folder => NoteKind::Unreadable(error.to_string()),
                    // A full disk says nothing about the input, and must not end up in a stored verdict.
                    ReadError::Io(_) => return Err(error),
                },
                Err(other) => NoteKind::Unreadable(other.to_string()),
            };
            self.scanner.note(self.site.prefix, member.path, problem);
        }
        Ok(())
    }

    /// Other languages use `.j` too, so in a folder the content has to agree.
    fn add_text(&mut self, member: &Member) -> Result<(), OpenErrorKind> {
        let text = self.scanner.read(&member.data)?;
        if looks_like_jasmin(&text) { self.scanner.add_jasmin(&text, member.path, self.own_scope) } else { Ok(()) }
    }

    fn scope_of_archive(&mut self, member: &Member, embedded_scope: &mut Option<u32>) -> u32 {
        let place = self.scanner.catalog.text(member.place);
        let application = place::application_root(place).map(|root| member.place.trim(0, place.len() - root.len()));
        let is_library = match &self.container.manifest {
            Some(manifest) => manifest.embeds(place),
            None => !self.container.is_jmod && place::is_in_library_folder(place),
        };
        let scope = match application {
            Some(root) => self.scope_apart(root, self.own_scope),
            None if is_library || !self.has_own_classes => self.own_scope,
            None => *embedded_scope.get_or_insert_with(|| self.scanner.catalog.add_scope(self.own_scope)),
        };
        if member.is_shadowed { self.scanner.catalog.add_scope(scope) } else { scope }
    }

    fn add_archive(&mut self, member: &Member, scope: u32) -> Result<(), ReadError> {
        let scanner = &mut *self.scanner;
        if scanner.role == Role::Library && scope != CLASS_PATH_SCOPE {
            return Ok(());
        }
        let depth = self.site.depth + u64::from(!self.container.is_folder);
        if depth > scanner.options.limits.depth {
            return Err(scanner.options.limits.get(LimitKind::Depth).into());
        }
        scanner.nested_archives.spend(1)?;
        let prefix = [scanner.catalog.text(self.site.prefix), scanner.catalog.text(member.path), b"!/"].concat();
        let site = Site { prefix: scanner.catalog.add_text(&prefix), scope, depth };
        let largest = scanner.options.limits.get(LimitKind::NestedArchiveBytes);
        let archive =
            scanner.unpacked_bytes.spend_within(largest, |part| member.data.extract(part, &mut scanner.reader))?;
        let (archive, classes_before) = (Arc::new(archive), scanner.catalog.classes.len());
        let container = scanner.list_archive(Arc::clone(&archive), site)?;
        let laid_out = scanner.lay_out(container, site);
        if scanner.role == Role::Judged && scanner.catalog.classes.len() > classes_before {
            scanner.catalog.nests.push(Nest { archive, holder: member.data.clone(), path: member.path });
        }
        laid_out
    }
}

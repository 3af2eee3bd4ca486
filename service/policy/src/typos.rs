//! Forbidden names that the platform should have and does not. A misspelt one forbids nothing.

use std::collections::HashSet;

use classgate_archive::{Platform, PlatformClass};
use classgate_verifier::Api;

use crate::Policy;

impl Policy {
    /// A sentence for each. They are no errors: a name may be that of another release.
    pub fn likely_typos(&self, platform: &Platform) -> Vec<String> {
        let lacks = |api: &Api| {
            let (Api::Class(class) | Api::Member { class, .. }) = api else { return None };
            match (find(platform, class.as_bytes()), api) {
                (None, _) => class.starts_with("java/").then(|| format!("class {class}")),
                (Some(found), Api::Member { name, descriptor, .. }) => {
                    let descriptor = descriptor.as_deref().unwrap_or_default();
                    (!has_member(platform, found, name, descriptor)).then(|| format!("{class}.{name}{descriptor}"))
                }
                _ => None,
            }
        };
        let names = self.restrictions.forbidden.iter().filter_map(|forbidden| lacks(&forbidden.api));
        names.map(|name| format!("the policy forbids {name}, which {} does not have", platform.name())).collect()
    }
}

fn find<'a>(platform: &'a Platform, name: &[u8]) -> Option<&'a PlatformClass> {
    platform.find(name).ok().flatten()
}

fn has_member(platform: &Platform, class: &PlatformClass, name: &str, descriptor: &str) -> bool {
    let (mut pending, mut seen) = (vec![class], HashSet::new());
    while let Some(class) = pending.pop() {
        if class
            .members()
            .any(|member| member.name == name.as_bytes() && member.descriptor.starts_with(descriptor.as_bytes()))
        {
            return true;
        }
        let supertypes = class.interfaces().chain(class.superclass()).filter(|name| seen.insert(*name));
        pending.extend(supertypes.filter_map(|name| find(platform, name)));
    }
    false
}

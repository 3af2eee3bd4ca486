//! Finds the uses that a policy restricts.

use classgate_classfile::access::{ABSTRACT, NATIVE, PRIVATE, STATIC};
use classgate_classfile::{Version, utf8};
use classgate_typing::{MemberName, Name};

use super::Linking;
use super::findings::Subject;
use super::forbidden::{Ban, MemberBan};
use super::lookup::Found;
use super::references::Reference;
use crate::describe::method_text;
use crate::limits::LOOKUP_STEPS;
use crate::loading::NodeId;
use crate::methods::is_selected;
use crate::{Api, Finding, PolicyRule, Rule};

/// The bootstrap methods behind lambdas, `+` on strings, records and `switch`. Who forbids their package does not mean
/// to forbid those.
const LANGUAGE_BOOTSTRAPS: [&[u8]; 4] = [
    b"java/lang/invoke/LambdaMetafactory",
    b"java/lang/invoke/StringConcatFactory",
    b"java/lang/runtime/ObjectMethods",
    b"java/lang/runtime/SwitchBootstraps",
];

fn version_text(major: u16) -> String {
    match (Version { major, minor: 0 }).release() {
        release @ 5.. => format!("class version {major} (Java {release})"),
        _ => format!("class version {major}"),
    }
}

impl<'j> Linking<'_, 'j> {
    /// The restrictions that need no reference followed.
    pub(super) fn restrict_declarations(&mut self) {
        let (class, options) = (self.class, self.job.options);
        if let Some(highest) = options.restrictions.max_class_version.filter(|&highest| class.version.major > highest) {
            let expected = Some(format!("at most {}", version_text(highest)));
            let found = Some(version_text(class.version.major));
            self.raise(Finding { expected, found, ..Finding::new(Rule::Policy(PolicyRule::ClassVersion)) });
            self.place(None);
        }
        if !options.restrictions.native_methods {
            return;
        }
        let text = |index| class.pool.utf8(index).unwrap_or_default();
        for method in class.methods().filter(|method| class.method_access(method) & NATIVE != 0) {
            if is_selected(options, class, &method) && !self.is_spent() {
                let member = MemberName { name: text(method.name_index), descriptor: text(method.descriptor_index) };
                let subject = Subject::Member(class.name().unwrap_or_default(), member);
                let finding = self.finding(Rule::Policy(PolicyRule::Native), subject);
                self.raise(Finding { method: Some(method_text(class, &method)), ..finding });
                self.place(None);
            }
        }
    }

    pub(super) fn restrict_supertypes(&mut self) {
        if !self.job.options.restrictions.are_on_references() {
            return;
        }
        for supertype in self.lookup.loader.supertypes_of(self.lookup.this).to_vec() {
            if !self.is_spent() {
                self.restrict_class(supertype);
                self.place(None);
            }
        }
        if self.bans.has_any_on_members() && !self.class.is_interface() {
            self.restrict_inherited_implementations();
        }
    }

    /// A class can put an inherited method behind an interface of its own, through which no call names the method's class.
    fn restrict_inherited_implementations(&mut self) {
        let (bans, ancestry) = (self.bans, self.lookup.ancestry(self.lookup.this));
        let loader = &self.lookup.loader;
        let (mut interfaces, classes): (Vec<_>, Vec<_>) =
            ancestry.iter().partition(|&&class| loader.is_interface(class));
        interfaces.retain(|&interface| loader.is_judged(interface));
        for (height, &class) in classes.iter().enumerate().filter(|_| !interfaces.is_empty()) {
            let owner = self.text_of(class).to_vec();
            let names = bans.member_names_in(&owner);
            for &declarer in classes[height..].iter().filter(|_| !names.is_empty()) {
                for (member, _) in self.lookup.loader.named_members(declarer) {
                    self.lookup.steps += LOOKUP_STEPS;
                    let is_meant = |entry: &&MemberBan<'_>| entry.class == owner && entry.covers(member.descriptor);
                    let Some(entry) = bans.on_members(member.name).iter().find(is_meant) else { continue };
                    if !self.is_spent() && self.implements_with_inherited(member, &interfaces) {
                        self.forbid(Subject::Member(&owner, member), entry.ban);
                        self.place(None);
                    }
                }
            }
        }
    }

    fn implements_with_inherited(&mut self, member: MemberName<'_>, interfaces: &[NodeId]) -> bool {
        let key = self.lookup.loader.key(member);
        let is_virtual = |found: Found| found.symbol.is_method && !found.symbol.is(PRIVATE | STATIC);
        interfaces.iter().any(|&interface| self.lookup.member(interface, key).is_some_and(is_virtual))
            && !self
                .lookup
                .best_guess(self.lookup.this, key)
                .is_some_and(|found| is_virtual(found) && self.is_own(found))
    }

    pub(super) fn restrict_class(&mut self, name: Name) {
        if let Some(ban) = self.ban_on_class(name) {
            self.forbid(Subject::Class(name), ban);
        }
        self.restrict_deprecated_class(name);
    }

    fn restrict_deprecated_class(&mut self, name: Name) {
        if self.job.options.restrictions.deprecated_api
            && let Some(class) = self.lookup.declared(name)
            && self.lookup.loader.symbols(class).is_deprecated
            && !self.lookup.loader.is_judged(class)
        {
            self.raise(self.finding(Rule::Policy(PolicyRule::Deprecated), Subject::Class(name)));
        }
    }

    /// `found` is what the reference resolves to in the class called `owner`, if that is known.
    pub(super) fn restrict_member(&mut self, reference: &Reference<'_>, owner: Name, found: Option<Found>) {
        let (member, restrictions) = (reference.member, &self.job.options.restrictions);
        if !restrictions.forbidden.is_empty()
            && let Some((class, ban)) = self.ban_on_member(member, owner, found)
        {
            let is_language = reference.is_bootstrap && LANGUAGE_BOOTSTRAPS.contains(&reference.owner);
            if !(is_language && matches!(ban.api, Api::Package(_))) {
                self.forbid(Subject::Member(&class, member), ban);
            }
        }
        self.restrict_deprecated_class(owner);
        if let Some(Found { class, symbol }) = found.filter(|_| restrictions.deprecated_api)
            && symbol.is_deprecated
            && !self.lookup.loader.is_judged(class)
        {
            self.raise(
                self.finding(Rule::Policy(PolicyRule::Deprecated), Subject::Member(self.text_of(class), member)),
            );
        }
    }

    /// The entry that forbids a member, and the class as whose member it is forbidden.
    fn ban_on_member(
        &mut self,
        member: MemberName<'_>,
        owner: Name,
        found: Option<Found>,
    ) -> Option<(Vec<u8>, Ban<'j>)> {
        let bans = self.bans;
        let mut entries = bans.on_members(member.name).iter().filter(|entry| entry.covers(member.descriptor));
        if let Some(entry) = entries.find(|entry| self.reaches(&entry.class, member, owner, found)) {
            return Some((entry.class.clone(), entry.ban));
        }
        let declarer = found.map(|found| self.lookup.loader.name_of(found.class));
        let (class, ban) =
            declarer.into_iter().chain([owner]).find_map(|class| Some((class, self.ban_on_class(class)?)))?;
        Some((self.lookup.loader.names.text(class).to_vec(), ban))
    }

    /// Whether a reference through `owner` is one to the member of `class`: it is inherited, or overridden by a library.
    fn reaches(&mut self, class: &[u8], member: MemberName<'_>, owner: Name, found: Option<Found>) -> bool {
        if self.lookup.loader.names.text(owner) == class
            || found.is_some_and(|found| self.text_of(found.class) == class)
        {
            return true;
        }
        if member.name == b"<init>" || found.is_some_and(|found| self.is_own(found)) {
            return false;
        }
        // A field or a static method that is declared again is another one.
        let redeclarer = found.filter(|found| !found.symbol.is_method || found.symbol.is(PRIVATE | STATIC));
        self.lookup.declared(owner).is_some_and(|owner| self.descends_from(owner, class))
            && !redeclarer.is_some_and(|found| self.descends_from(found.class, class))
    }

    /// Whether a member is the inputs' own code, whose uses are checked in their turn.
    fn is_own(&self, found: Found) -> bool {
        self.lookup.loader.is_judged(found.class) && !found.symbol.is(ABSTRACT)
    }

    /// It goes by names, since the ancestor may be missing.
    fn descends_from(&mut self, class: NodeId, ancestor: &[u8]) -> bool {
        let (ancestry, loader) = (self.lookup.ancestry(class), &self.lookup.loader);
        ancestry.iter().flat_map(|&class| loader.supertypes_of(class)).any(|&name| loader.names.text(name) == ancestor)
    }

    fn ban_on_class(&mut self, name: Name) -> Option<Ban<'j>> {
        if !self.bans.has_any_on_classes() || name == self.lookup.loader.name_of(self.lookup.this) {
            return None;
        }
        if let Some(&known) = self.class_bans.get(&name) {
            return known;
        }
        let text = self.lookup.loader.names.text(name);
        let ban =
            self.bans.on_class(text).or_else(|| self.bans.on_package_of(text)).or_else(|| self.inherited_ban(name));
        self.class_bans.insert(name, ban);
        ban
    }

    /// A subtype of a forbidden class is forbidden too, unless it is an input's, which has a finding of its own.
    fn inherited_ban(&mut self, name: Name) -> Option<Ban<'j>> {
        let class = self.lookup.declared(name).filter(|&class| !self.lookup.loader.is_judged(class))?;
        let (ancestry, loader, bans) = (self.lookup.ancestry(class), &self.lookup.loader, self.bans);
        ancestry.into_iter().find_map(|class| {
            let supertypes = loader.supertypes_of(class);
            // A package counts only for a library's superclasses, or `java/io` would forbid all that is `Serializable`.
            let superclass = supertypes.last().filter(|_| loader.platform_class(class).is_none());
            let by_class = supertypes.iter().find_map(|&name| bans.on_class(loader.names.text(name)));
            by_class.or_else(|| bans.on_package_of(loader.names.text(*superclass?)))
        })
    }

    fn text_of(&self, class: NodeId) -> &[u8] {
        self.lookup.loader.names.text(self.lookup.loader.name_of(class))
    }

    #[cold]
    fn forbid(&mut self, subject: Subject<'_>, ban: Ban<'_>) {
        let class = match subject {
            Subject::Class(name) => self.lookup.loader.names.text(name),
            Subject::Member(class, _) => class,
        };
        // The entry is named where the subject does not show it.
        let expected = match &ban.api {
            Api::Package(package) => Some(format!("package {package}")),
            Api::Class(name) if *name != utf8::decode(class) => Some(format!("class {name}")),
            Api::Class(_) | Api::Member { .. } => None,
        };
        let finding = self.finding(Rule::Policy(PolicyRule::Forbidden), subject);
        self.raise(Finding { expected, found: ban.reason.clone(), ..finding });
    }
}

//! Loads a class with all its supertypes, and remembers how that went.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use classgate_typing::{Name, TypingRule};
use foldhash::HashMap;

use super::declaration::Declaration;
use super::node::{Node, Origin};
use super::reader::ClassReader;
use super::repository::Sight;
use super::symbols::Symbols;
use super::{Breach, Defect, Entry, Names, NodeId, Repository};
use crate::limits::{LINKING_NAME_TABLE_BYTES, MAX_NAME_TABLE_BYTES, NAME_TABLE_BYTES, SIGNATURE_TABLE_BYTES};
use crate::{Error, InputRule, LoadRule, Rule};

/// Why a class cannot be loaded: the fault lies with `culprit`, which is the class itself or one of its supertypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Failure {
    pub culprit: Name,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Missing,
    /// It breaks this rule, or is past this limit.
    Rule(Rule),
}

#[derive(Clone, Copy)]
enum Progress {
    NotTried,
    /// Waiting for its supertypes.
    Open,
    Loaded(NodeId),
    Failed(Failure),
}

/// One thread's view of the class hierarchy. What it remembers saves work and never changes an answer.
pub(crate) struct Loader<'j> {
    pub names: Names,
    pub reader: ClassReader<'j>,
    pub(super) repository: &'j Repository<'j>,
    pub(super) nodes: Vec<Node<'j>>,
    /// By name. They outlast the nodes, since every class uses the same few.
    pub(super) platform_symbols: RefCell<HashMap<&'j [u8], Rc<Symbols>>>,
    /// The classes that were found and still did not load.
    unloadable: HashMap<Name, NodeId>,
    sight: Option<Sight>,
    /// How many classes have been judged since it started afresh.
    classes_served: usize,
    /// By the number of the name.
    progress: Vec<Progress>,
    supertypes: Vec<Name>,
    /// The open classes, each with the position of the supertype that it waits for. A chain may be too long to recurse.
    open: Vec<(NodeId, u32)>,
}

impl<'j> Loader<'j> {
    pub fn new(repository: &'j Repository<'j>) -> Self {
        Self {
            names: Names::default(),
            reader: ClassReader::new(repository),
            repository,
            nodes: Vec::new(),
            platform_symbols: RefCell::default(),
            unloadable: HashMap::default(),
            sight: None,
            classes_served: 0,
            progress: Vec::new(),
            supertypes: Vec::new(),
            open: Vec::new(),
        }
    }

    /// The target's Java release.
    pub fn release(&self) -> u16 {
        self.repository.target.release
    }

    /// From now on sees what `entry` sees. Names and nodes from before may be void.
    pub fn look_from(&mut self, entry: Entry) {
        let sight = Some(self.repository.sight(entry));
        self.classes_served += 1;
        // A vast hierarchy must have served enough classes to be worth loading again.
        let has_paid_off = self.classes_served >= self.nodes.len() / 8;
        let usual = if self.repository.follows_references { LINKING_NAME_TABLE_BYTES } else { NAME_TABLE_BYTES };
        let room = if has_paid_off { usual } else { MAX_NAME_TABLE_BYTES };
        if self.sight != sight || self.names.size() > room {
            (self.sight, self.classes_served) = (sight, 0);
            self.names.reset();
            self.nodes.clear();
            self.unloadable.clear();
            self.progress.clear();
            self.supertypes.clear();
        } else if self.names.signatures_size() > SIGNATURE_TABLE_BYTES {
            self.names.forget_signatures();
        }
    }

    #[inline]
    fn progress(&self, name: Name) -> Progress {
        self.progress.get(name.number() as usize).copied().unwrap_or(Progress::NotTried)
    }

    fn record(&mut self, name: Name, progress: Progress) {
        let slot = name.number() as usize;
        if self.progress.len() <= slot {
            self.progress.resize(slot + 1, Progress::NotTried);
        }
        self.progress[slot] = progress;
    }

    pub(super) fn loaded(&self, name: Name) -> Option<NodeId> {
        if let Progress::Loaded(id) = self.progress(name) { Some(id) } else { None }
    }

    /// What is known of a class for which [`Loader::load`] has failed, if it exists and is well formed.
    pub fn unloadable(&self, name: Name) -> Option<NodeId> {
        self.unloadable.get(&name).copied()
    }

    /// Its interfaces and then its superclass.
    pub fn supertypes_of(&self, id: NodeId) -> &[Name] {
        let range = &self.node(id).supertypes;
        &self.supertypes[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn load(&mut self, name: Name) -> Result<NodeId, Failure> {
        loop {
            match self.progress(name) {
                Progress::Loaded(id) => return Ok(id),
                Progress::Failed(failure) => return Err(failure),
                Progress::NotTried | Progress::Open => self.load_new(name),
            }
        }
    }

    /// Each class fails as its first failing supertype does, so the outcome does not depend on what was loaded before.
    #[inline(never)]
    fn load_new(&mut self, name: Name) {
        self.begin(name);
        while let Some(&(id, position)) = self.open.last() {
            let supertype = self.supertypes_of(id).get(position as usize).copied();
            let outcome = match supertype.map(|supertype| (supertype, self.progress(supertype))) {
                None => self.finish(id),
                Some((_, Progress::Failed(failure))) => Progress::Failed(failure),
                // A JVM sees this before it looks for the next supertype, which may be missing.
                Some((_, Progress::Loaded(above)))
                    if position as usize + 1 < self.supertypes_of(id).len() && !self.node(above).is_interface() =>
                {
                    let cause = Cause::Rule(Rule::Load(LoadRule::InterfaceIsClass));
                    Progress::Failed(Failure { culprit: self.name_of(id), cause })
                }
                Some((supertype, waited_for)) => {
                    match waited_for {
                        Progress::NotTried => self.begin(supertype),
                        Progress::Open => self.fail_cycle(supertype),
                        _ => *self.open.last_mut().expect("seen above") = (id, position + 1),
                    }
                    continue;
                }
            };
            self.open.pop();
            self.close(id, outcome);
        }
    }

    fn close(&mut self, id: NodeId, outcome: Progress) {
        let name = self.name_of(id);
        self.record(name, outcome);
        if matches!(outcome, Progress::Failed(_)) {
            self.unloadable.insert(name, id);
        }
    }

    fn begin(&mut self, name: Name) {
        let progress = match self.find(name).and_then(|origin| self.add_node(name, origin).map_err(Cause::Rule)) {
            Ok(id) => {
                self.open.push((id, 0));
                Progress::Open
            }
            Err(cause) => Progress::Failed(Failure { culprit: name, cause }),
        };
        self.record(name, progress);
    }

    fn find(&mut self, name: Name) -> Result<Origin<'j>, Cause> {
        if let Some(class) = self.find_in_platform(name) {
            return Ok(Origin::Platform(class));
        }
        let entry = self.sight.and_then(|sight| self.repository.find(self.names.text(name), sight));
        let entry = entry.ok_or(Cause::Missing)?;
        match self.reader.dependency(entry) {
            Ok(declaration) if declaration.name() == self.names.text(name) => Ok(Origin::Entry(entry, declaration)),
            // Another class lies in its place, and a JVM looks no further.
            Ok(_) => Err(Cause::Missing),
            Err(Defect::Format(error)) => Err(Cause::Rule(Rule::Format(error.rule))),
            Err(Defect::Limit(_)) => Err(Cause::Rule(Rule::Input(InputRule::Limit))),
            Err(Defect::Damaged(_) | Defect::Aborted) => Err(Cause::Rule(Rule::Input(InputRule::Unreadable))),
        }
    }

    pub(super) fn find_in_platform(&self, name: Name) -> Option<&'j classgate_archive::PlatformClass> {
        let found = self.repository.job.platform.find(self.names.text(name));
        found.map_err(|error| self.repository.fail(Error::Platform(error))).ok().flatten()
    }

    fn add_node(&mut self, name: Name, origin: Origin<'j>) -> Result<NodeId, Rule> {
        let start = self.supertypes.len() as u32;
        let mut add = |text| self.names.intern(text).map(|supertype| self.supertypes.push(supertype));
        let (added, access) = match origin {
            Origin::Platform(class) => {
                (class.interfaces().chain(class.superclass()).try_for_each(&mut add), class.access())
            }
            Origin::Entry(_, declaration) => (declaration.supertypes().try_for_each(&mut add), declaration.access),
        };
        added.map_err(|_| Rule::Typing(TypingRule::Memory))?;
        self.nodes.push(Node {
            name,
            access,
            is_platform: matches!(origin, Origin::Platform(_)),
            superclass: None,
            height: 0,
            depth: 0,
            supertypes: start..self.supertypes.len() as u32,
            origin,
            platform_digests: OnceCell::new(),
            platform_symbols: OnceCell::new(),
        });
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }

    /// Fails the open classes from the latest back to `first`: each is its own supertype.
    fn fail_cycle(&mut self, first: Name) {
        while let Some((id, _)) = self.open.pop() {
            let culprit = self.name_of(id);
            self.close(id, Progress::Failed(Failure { culprit, cause: Cause::Rule(Rule::Load(LoadRule::Cycle)) }));
            if culprit == first {
                break;
            }
        }
    }

    fn finish(&mut self, id: NodeId) -> Progress {
        let mut first = None;
        self.link(id, &mut |breach| first = first.or(Some(breach.rule)));
        match first {
            Some(rule) => Progress::Failed(Failure { culprit: self.name_of(id), cause: Cause::Rule(Rule::Load(rule)) }),
            None => Progress::Loaded(id),
        }
    }

    /// Ties a node to those of its supertypes that have loaded, and checks it against them.
    fn link(&mut self, id: NodeId, report: &mut dyn FnMut(Breach)) {
        let supertypes = self.supertypes_of(id);
        let depth =
            supertypes.iter().filter_map(|&name| self.loaded(name)).map(|above| self.node(above).depth + 1).max();
        let superclass = supertypes.last().and_then(|&name| self.loaded(name));
        let height = superclass.map_or(0, |superclass| self.node(superclass).height + 1);
        let node = &mut self.nodes[id.0 as usize];
        (node.superclass, node.height, node.depth) = (superclass, height, depth.unwrap_or(0));
        if let Origin::Entry(..) = node.origin {
            superclass.inspect(|&superclass| self.prepare_as_superclass(superclass));
            self.check(id, report);
        }
    }

    /// Loads the class under test, which need not be the one that its name leads to, and goes on past every failure.
    pub fn define(&mut self, entry: Entry, declaration: &'j Declaration) -> Result<Definition, Rule> {
        let name = self.names.intern(declaration.name()).map_err(|fault| Rule::Typing(fault.rule))?;
        let node = self.add_node(name, Origin::Entry(entry, declaration))?;
        // No JVM loads a copy of a platform class from the class path. It is judged as a stand-in for the original.
        let is_shadowed = self.find_in_platform(name).is_some();
        self.nodes[node.0 as usize].is_platform = is_shadowed;
        let mut definition = Definition {
            node,
            name,
            superclass: self.supertypes_of(node).last().copied(),
            is_shadowed,
            superclass_failure: None,
            failures: Vec::new(),
            breaches: Vec::new(),
        };
        for position in 0..self.supertypes_of(node).len() {
            let supertype = self.supertypes_of(node)[position];
            definition.superclass_failure = self.load(supertype).err();
            definition.failures.extend(definition.superclass_failure.map(|failure| (supertype, failure)));
        }
        self.link(node, &mut |breach| definition.breaches.push(breach));
        Ok(definition)
    }
}

/// The class under test, loaded as far as it can be.
pub(crate) struct Definition {
    pub node: NodeId,
    pub name: Name,
    pub superclass: Option<Name>,
    /// Whether the platform has a class of its name.
    pub is_shadowed: bool,
    pub superclass_failure: Option<Failure>,
    /// The direct supertypes that did not load.
    pub failures: Vec<(Name, Failure)>,
    pub breaches: Vec<Breach>,
}

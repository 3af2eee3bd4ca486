//! The class path, answering the certificate checker as a device would.

use std::cell::{Cell, RefCell};

use classgate_device::{Classes, Declared, PLATFORM_LOADER};
use classgate_typing::{MemberName, Name};

use super::node::Origin;
use super::{Failure, Loader, NodeId};

/// The one loader of all that is not the platform's.
const APPLICATION_LOADER: u32 = PLATFORM_LOADER + 1;

pub(crate) struct Answers<'l, 'j> {
    loader: RefCell<&'l mut Loader<'j>>,
    /// The last class that was asked for and did not load, and why.
    pub failure: Cell<Option<(Name, Failure)>>,
    /// The classes that were asked for and loaded, if they are to be noted.
    pub asked: Option<RefCell<foldhash::HashSet<NodeId>>>,
}

impl<'l, 'j> Answers<'l, 'j> {
    pub fn new(loader: &'l mut Loader<'j>, is_noting: bool) -> Self {
        Self { loader: RefCell::new(loader), failure: Cell::new(None), asked: is_noting.then(RefCell::default) }
    }

    /// The loader that would define a class. A copy of one of the platform's stands in for it, as it does in `verify`.
    pub fn loader_of(&self, class: &[u8]) -> u32 {
        let mut loader = self.loader.borrow_mut();
        let is_shadowed = loader.names.intern(class).is_ok_and(|name| loader.find_in_platform(name).is_some());
        if is_shadowed { PLATFORM_LOADER } else { APPLICATION_LOADER }
    }

    fn load(&self, class: &[u8]) -> Option<NodeId> {
        let mut loader = self.loader.borrow_mut();
        let name = loader.names.intern(class).ok()?;
        let id = loader.load(name).inspect_err(|&failure| self.failure.set(Some((name, failure)))).ok()?;
        if let Some(asked) = &self.asked {
            asked.borrow_mut().insert(id);
        }
        Some(id)
    }

    fn origin(&self, class: &[u8]) -> Option<Origin<'j>> {
        self.load(class).map(|id| self.loader.borrow().node(id).origin)
    }

    /// The name of a class that has loaded.
    pub fn name_of(&self, id: NodeId) -> &'j [u8] {
        match self.loader.borrow().node(id).origin {
            Origin::Platform(class) => class.name(),
            Origin::Entry(_, declaration) => declaration.name(),
        }
    }

    /// The subclasses that a class lists as permitted. The platform's lists are not known.
    pub fn permitted(&self, class: &[u8]) -> Vec<&'j [u8]> {
        match self.origin(class) {
            Some(Origin::Entry(_, declaration)) => declaration.permitted().into_iter().flatten().collect(),
            _ => Vec::new(),
        }
    }

    /// The fields and methods of a class, with their flags.
    pub fn members(&self, class: &[u8]) -> Vec<(MemberName<'j>, u16)> {
        self.load(class).map(|id| self.loader.borrow_mut().named_members(id)).unwrap_or_default()
    }
}

impl Classes for Answers<'_, '_> {
    fn class(&self, name: &[u8]) -> Option<Declared<'_>> {
        let id = self.load(name)?;
        let loader = self.loader.borrow();
        let node = loader.node(id);
        let (access, superclass) = (node.access, node.superclass.map(|superclass| self.name_of(superclass)));
        let (loader, is_sealed, is_exported) = match node.origin {
            Origin::Platform(class) => (PLATFORM_LOADER, class.is_sealed(), class.is_exported()),
            Origin::Entry(_, declaration) => (APPLICATION_LOADER, declaration.permitted().is_some(), true),
        };
        Some(Declared { access, superclass, loader, is_sealed, is_exported })
    }

    fn interface(&self, class: &[u8], position: u16) -> Option<&[u8]> {
        let id = self.load(class)?;
        let loader = self.loader.borrow();
        let (_superclass, interfaces) = loader.supertypes_of(id).split_last()?;
        loader.loaded(*interfaces.get(usize::from(position))?).map(|interface| self.name_of(interface))
    }

    fn member(&self, class: &[u8], member: MemberName<'_>) -> Option<u16> {
        let id = self.load(class)?;
        self.loader.borrow_mut().member_flags(id, member)
    }

    /// Of the platform's classes this is asked only for another of them, which is taken on trust.
    fn permits(&self, class: &[u8], subclass: &[u8]) -> bool {
        matches!(self.origin(class), Some(Origin::Platform(_))) || self.permitted(class).contains(&subclass)
    }
}

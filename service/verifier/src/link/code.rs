//! Goes through a method's code to each constant that it uses, and to those that they use in turn.

use classgate_classfile::access::STATIC;
use classgate_classfile::{ClassFile, Constant, Member, Opcode};

use super::Linking;
use super::findings::Site;
use super::references::Verb;
use crate::limits::LOOKUP_STEPS;

/// What is done with a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// It is only resolved: a class, a method type or handle, a dynamic constant or a call site.
    Resolve,
    /// A method handle is called to make a call site or a dynamic constant.
    Bootstrap,
    New,
    /// A field is written by the kind of method that may write a final one.
    Initialize(Verb),
    Member(Verb),
}

impl Use {
    fn of(opcode: Opcode) -> Option<Self> {
        use Opcode::*;
        Some(match opcode {
            Ldc | LdcW | Ldc2W | Invokedynamic | Anewarray | Multianewarray | Checkcast | Instanceof => Self::Resolve,
            New => Self::New,
            Getfield => Self::Member(Verb::GetField),
            Getstatic => Self::Member(Verb::GetStatic),
            Putfield => Self::Member(Verb::PutField),
            Putstatic => Self::Member(Verb::PutStatic),
            Invokevirtual => Self::Member(Verb::InvokeVirtual),
            Invokestatic => Self::Member(Verb::InvokeStatic),
            Invokespecial => Self::Member(Verb::InvokeSpecial),
            Invokeinterface => Self::Member(Verb::InvokeInterface),
            _ => return None,
        })
    }

    fn bit(self) -> u16 {
        match self {
            Self::Resolve => 1,
            Self::Bootstrap | Self::New => 2,
            Self::Initialize(Verb::PutField) => 4,
            Self::Initialize(_) => 8,
            Self::Member(verb) => 16 << verb as u16,
        }
    }
}

/// Which uses of a constant need no second look, as sets of [`Use::bit`].
#[derive(Clone, Copy, Default)]
pub(super) struct Memo {
    /// Those that gave no finding.
    clean: u16,
    /// Those that have been looked at in one method.
    seen: u16,
    /// That method's file offset.
    seen_in: u32,
}

impl<'c> Linking<'c, '_> {
    pub(super) fn check_code(&mut self, method: &Member<'c>) {
        let Ok(Some(code)) = self.class.code(method) else { return };
        let name = self.class.pool.utf8(method.name_index).unwrap_or_default();
        let is_lax = self.class.version.major < classgate_classfile::Version::FIRST_GUARDING_FINAL_FIELDS;
        let is_static = method.access & STATIC != 0;
        let may_initialize = |verb| match verb {
            Verb::PutField => is_lax || name == b"<init>",
            Verb::PutStatic => is_lax || (is_static && name == b"<clinit>"),
            _ => false,
        };
        self.findings.begin_method();
        let site = |offset| Site { method, code: &code, offset };
        for instruction in code.instructions().map_while(Result::ok) {
            let how = match Use::of(instruction.opcode) {
                None => continue,
                Some(Use::Member(verb)) if may_initialize(verb) => Use::Initialize(verb),
                Some(how) => how,
            };
            if self.is_new(instruction.constant(), how, method) {
                self.follow(instruction.constant(), how, site(instruction.offset));
            }
        }
        for handler in code.handlers().filter(|handler| handler.catch_type != 0) {
            if self.is_new(handler.catch_type, Use::Resolve, method) {
                self.follow(handler.catch_type, Use::Resolve, site(handler.target.into()));
            }
        }
    }

    /// Whether this use may add a finding to this method. It then counts as seen.
    #[inline]
    fn is_new(&mut self, index: u16, how: Use, method: &Member<'_>) -> bool {
        let Some(memo) = self.memos.get_mut(usize::from(index)).filter(|memo| memo.clean & how.bit() == 0) else {
            return false;
        };
        if memo.seen_in != method.position as u32 {
            (memo.seen_in, memo.seen) = (method.position as u32, 0);
        }
        let is_new = memo.seen & how.bit() == 0;
        memo.seen |= how.bit();
        is_new
    }

    /// Dynamic constants nest, too deep to recurse, and may form a cycle.
    fn follow(&mut self, index: u16, how: Use, site: Site<'_, 'c>) {
        let (mut next, mut parts) = (Some((index, how)), Vec::new());
        while let Some((index, how)) = next.filter(|_| !self.is_spent()) {
            self.lookup.steps += LOOKUP_STEPS;
            let row = self.check_constant(index, how);
            if self.findings.is_any_raised() {
                self.place(Some(site));
            } else if row.is_none() {
                self.memos[usize::from(index)].clean |= how.bit();
            }
            row.inspect(|&row| self.push_bootstrap(row, &mut parts));
            next = std::iter::from_fn(|| parts.pop()).find(|&(index, how)| self.is_new(index, how, site.method));
        }
    }

    /// Gives the constant's row of `BootstrapMethods`, if it has one. A use that does not fit it is the engines' to report.
    fn check_constant(&mut self, index: u16, how: Use) -> Option<u16> {
        let pool = self.class.pool;
        match (how, pool.get(index).ok()?) {
            (Use::Member(verb) | Use::Initialize(verb), _) => self.check_member(index, verb, how != Use::Member(verb)),
            (Use::New, Constant::Class(name)) => self.check_new(pool.utf8(name).ok()?),
            (Use::Resolve, Constant::Class(name)) => self.check_class(pool.utf8(name).ok()?),
            (Use::Resolve, Constant::MethodType(descriptor)) => self.check_types(pool.utf8(descriptor).ok()?),
            (Use::Resolve | Use::Bootstrap, Constant::MethodHandle(kind, member)) => {
                self.check_handle(kind, member, how == Use::Bootstrap);
            }
            (Use::Resolve, Constant::Dynamic(row, name_and_type) | Constant::InvokeDynamic(row, name_and_type)) => {
                self.check_types(pool.utf8(pool.name_and_type(name_and_type).ok()?.1).ok()?);
                return Some(row);
            }
            _ => {}
        }
        None
    }

    /// Adds a bootstrap method and its arguments, so that they come off in that order.
    fn push_bootstrap(&mut self, row: u16, parts: &mut Vec<(u16, Use)>) {
        let class = self.class;
        let rows = self.bootstraps.get_or_insert_with(|| bootstrap_rows(class).unwrap_or_default());
        let Some((&method, arguments)) = rows.get(usize::from(row)).and_then(|row| row.split_first()) else { return };
        self.lookup.steps += LOOKUP_STEPS * arguments.len() as u64;
        parts.extend(arguments.iter().rev().map(|&argument| (argument, Use::Resolve)));
        parts.push((method, Use::Bootstrap));
    }
}

/// Each row is a method handle and then its arguments.
fn bootstrap_rows(class: &ClassFile<'_>) -> Option<Vec<Vec<u16>>> {
    let mut body = class.find_attribute(class.attributes(), b"BootstrapMethods")?.body;
    let count = body.u2().ok()?;
    let mut row = || Some([[body.u2().ok()?]].into_iter().chain(body.table().ok()?).flatten().collect());
    (0..count).map(|_| row()).collect()
}

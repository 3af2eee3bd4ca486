//! The classes that a proof is about, and those that it can see.

mod builtin;
mod class;
mod code;
mod hierarchy;
mod initializers;
mod types;

use std::cell::RefCell;
use std::rc::Rc;

pub use builtin::{Builtin, constant as builtin_constant};
pub use class::{Class, Field, Member, Method, Origin, text};
use classgate_archive::{ClassPath, EntryId, EntryReader, Input, Platform, ReadError, View};
use classgate_classfile::utf8;
use classgate_verifier::{Job, Outcome};
pub use code::{Action, Bootstrap, Code, Dispatch, Instruction, Reference, Relation};
use foldhash::{HashMap, HashSet};
pub use types::{Key, Type};

use crate::{Error, limits};

pub struct Program<'a> {
    platform: &'a Platform,
    class_path: ClassPath<'a>,
    classes: RefCell<HashMap<String, Option<Rc<Class>>>>,
    ancestries: RefCell<HashMap<String, Rc<hierarchy::Ancestry>>>,
    quiet_initializers: RefCell<HashMap<String, bool>>,
    /// The first failure of the machine to read a class. The class counts as missing until the job ends with this.
    failure: RefCell<Option<Error>>,
    /// The input's classes that a JVM would load, in order.
    pub inputs: Vec<Rc<Class>>,
    /// The input's classes that another of the same name hides.
    pub hidden: Vec<Rc<Class>>,
}

impl<'a> Program<'a> {
    /// `verified` is the verifier's outcome on the same job. `None` if the classes are past the limit.
    pub fn load(job: &Job<'a>, verified: &Outcome) -> Result<Option<Self>, Error> {
        let release = job.platform.release();
        let mut program = Self {
            platform: job.platform,
            class_path: ClassPath::new(job.class_path),
            classes: RefCell::default(),
            ancestries: RefCell::default(),
            quiet_initializers: RefCell::default(),
            failure: RefCell::default(),
            inputs: Vec::new(),
            hidden: Vec::new(),
        };
        let (index, mut total, mut names) = (ClassPath::new(job.inputs), 0, HashSet::default());
        for ((input, outcome), input_number) in job.inputs.iter().zip(&verified.inputs).zip(0..) {
            for (outcome, number) in outcome.classes.iter().zip(0..) {
                let Some(bytes) = program.read(input, number) else { continue };
                total += bytes.len() as u64;
                if total > limits::CLASS_BYTES {
                    return Ok(None);
                }
                let (label, entry) = (input.label().to_owned(), outcome.entry.clone());
                let origin = Origin::Input { label, entry, verdict: outcome.verdict };
                let Some(class) = Class::read(bytes, release, origin).map(Rc::new) else { continue };
                let found = index.find(&utf8::encode(&class.name), View::at(release));
                let is_first = found.is_none_or(|found| found == EntryId { input: input_number, index: number });
                if is_first && program.of_platform(&class.name).is_none() && names.insert(class.name.clone()) {
                    program.classes.get_mut().insert(class.name.clone(), Some(class.clone()));
                    program.inputs.push(class);
                } else {
                    program.hidden.push(class);
                }
            }
        }
        program.check().map(|()| Some(program))
    }

    /// Fails if the machine has failed to read a class.
    pub fn check(&self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn class(&self, name: &str) -> Option<Rc<Class>> {
        if let Some(known) = self.classes.borrow().get(name) {
            return known.clone();
        }
        let class = self.of_platform(name).or_else(|| self.of_class_path(name)).map(Rc::new);
        self.classes.borrow_mut().insert(name.to_owned(), class.clone());
        class
    }

    fn of_platform(&self, name: &str) -> Option<Class> {
        let found = self.platform.find(&utf8::encode(name));
        found.map_err(|error| self.fail(classgate_verifier::Error::Platform(error))).ok()?.map(Class::of_platform)
    }

    fn of_class_path(&self, name: &str) -> Option<Class> {
        let release = self.platform.release();
        let entry = self.class_path.find(&utf8::encode(name), View::at(release))?;
        let bytes = self.read(&self.class_path.inputs()[entry.input as usize], entry.index)?;
        Class::read(bytes, release, Origin::ClassPath).filter(|class| class.name == name)
    }

    fn read(&self, input: &Input, index: u32) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        match input.read(index as usize, &mut EntryReader::default(), &mut bytes) {
            Ok(()) => return Some(bytes),
            Err(ReadError::Io(source)) => {
                self.fail(classgate_verifier::Error::Read { input: input.label().to_owned(), source });
            }
            Err(_) => {}
        }
        None
    }

    fn fail(&self, error: classgate_verifier::Error) {
        self.failure.borrow_mut().get_or_insert(error.into());
    }
}

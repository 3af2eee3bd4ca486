//! Checks one class against its certificate.

use classgate_classfile::format::{Target, check_without_heap};
use classgate_classfile::{ClassFile, Code, Instruction, Member};
use classgate_typing::{ClassInfo, Dialect, Fault, Frame, FrameSource, MemberName, Rulebook, State, TypingRule, sweep};

use crate::certificate::Entries;
use crate::environment::{Progress, Surroundings};
use crate::limits::{CONSTANTS_PER_INDEX_WORD, OLDEST_TYPING_RELEASE};
use crate::{Cause, Certificate, CertificateRule, Classes, Declared, Frames, Names, Naming, Refusal};

/// The device that is to load a class.
#[derive(Clone, Copy)]
pub struct Device<'a> {
    /// Its answers about other classes.
    pub classes: &'a dyn Classes,
    /// The Java release whose class versions and rules it has.
    pub target: Target,
    /// The loader that is to define the class, numbered as in [`Declared::loader`].
    pub loader: u32,
    /// The most work for the format checks, for the supertypes, and for each method, apart from one pass over the code.
    pub steps: u64,
}

/// Sees the frame at each entry of a certificate.
pub trait Watcher {
    /// Sees the frame before the instruction at `offset` in the method at this position.
    fn entry(&mut self, method: u16, offset: u32, state: State<'_>);
}

impl Watcher for () {
    fn entry(&mut self, _: u16, _: u32, _: State<'_>) {}
}

/// The words of a certificate's scratch that go to the index of the constant pool of this class file.
pub fn pool_index_words(class: &[u8]) -> usize {
    ClassFile::pool_storage_len(class).div_ceil(CONSTANTS_PER_INDEX_WORD)
}

/// Checks that `class` is safe to load on `device`.
///
/// `scratch` needs [`Certificate::scratch_words`]; what it holds does not matter. Up to a word more for each constant
/// of the class makes the check faster.
pub fn check(class: &[u8], certificate: &[u8], device: &Device<'_>, scratch: &mut [u32]) -> Result<(), Refusal> {
    check_watched(class, certificate, device, scratch, &mut ())
}

/// [`check`], with the frames at the certificate's entries shown to `watcher`.
pub fn check_watched(
    class: &[u8],
    certificate: &[u8],
    device: &Device<'_>,
    scratch: &mut [u32],
    watcher: &mut impl Watcher,
) -> Result<(), Refusal> {
    let progress = Progress::default();
    check_class(class, certificate, device, scratch, watcher, &progress).map_err(|cause| Refusal {
        cause,
        method: progress.method.get(),
        offset: progress.offset.get(),
    })
}

fn check_class(
    bytes: &[u8],
    certificate_bytes: &[u8],
    device: &Device<'_>,
    scratch: &mut [u32],
    watcher: &mut impl Watcher,
    progress: &Progress,
) -> Result<(), Cause> {
    let certificate = Certificate::parse(certificate_bytes).ok_or(CertificateRule::Malformed)?;
    let spare = scratch.len().checked_sub(certificate.scratch_words as usize);
    let spare = spare.ok_or(Cause::Scratch(certificate.scratch_words))?;
    let index_words = ClassFile::pool_storage_len(bytes).min(pool_index_words(bytes) + spare);
    let (index, scratch) = scratch.split_at_mut_checked(index_words).ok_or(CertificateRule::Malformed)?;

    let class = ClassFile::parse(bytes, index)?.for_release(device.target.release);
    check_without_heap(&class, device.target, scratch, device.steps).ok_or_else(|| Fault::new(TypingRule::Steps))??;
    let own = Declared {
        access: class.access,
        superclass: class.superclass_name()?,
        loader: device.loader,
        is_sealed: false,
        is_exported: true,
    };
    let mut surroundings = Surroundings {
        class: &class,
        names: Names::new(&class, certificate_bytes).ok_or(CertificateRule::TooLarge)?,
        classes: device.classes,
        own_name: class.name()?,
        own,
        steps_left: device.steps,
        progress,
    };
    surroundings.check_supertypes()?;
    let info = ClassInfo::new(&class, device.target.release, &mut surroundings)?;

    let mut certified = certificate.methods();
    let mut next = certified.next();
    for (position, method) in class.methods().enumerate() {
        let position = position as u16;
        progress.go_to(Some(position));
        surroundings.steps_left = device.steps;
        let name = MemberName {
            name: class.pool.utf8(method.name_index)?,
            descriptor: class.pool.utf8(method.descriptor_index)?,
        };
        surroundings.check_override(name, class.method_access(&method))?;
        let Some(code) = class.code(&method)? else { continue };
        let entries = next.take_if(|(next, _)| *next == position).map(|(_, entries)| entries);
        if entries.is_some() {
            next = certified.next();
        }
        let see = |offset, state: State<'_>| watcher.entry(position, offset, state);
        match check_method(&mut surroundings, info, &method, &code, entries.unwrap_or_default(), scratch, see) {
            Err(Fault { rule: TypingRule::Memory, .. }) => return Err(CertificateRule::Malformed.into()),
            checked => checked?,
        };
    }
    progress.go_to(None);
    if next.is_some() { Err(CertificateRule::Malformed.into()) } else { Ok(()) }
}

/// The rules that a device applies to a method: those of inference up to version 50 and of the checker after it,
/// without the slips of Java 8.
pub fn rulebook<'a, E: Naming>(
    environment: &'a mut E,
    class: ClassInfo<'a>,
    method: &'a Member<'a>,
    code: &'a Code<'a>,
) -> Result<Rulebook<'a, E>, Fault> {
    let class = ClassInfo { release: class.release.max(OLDEST_TYPING_RELEASE), ..class };
    Rulebook::new(environment, class, method, code, Dialect::without_frames(class.file.version.major))
}

/// Checks one well-formed method against its entries, and gives the words of `scratch` that this took.
///
/// `see` gets the frame at each entry. The issuer runs this too, in its own environment.
pub fn check_method<E: Naming>(
    environment: &mut E,
    class: ClassInfo<'_>,
    method: &Member<'_>,
    code: &Code<'_>,
    entries: Entries<'_>,
    scratch: &mut [u32],
    see: impl FnMut(u32, State<'_>),
) -> Result<usize, Fault> {
    let mut rules = rulebook(environment, class, method, code)?;
    for handler in code.handlers() {
        rules.check_handler(&handler)?;
    }
    let (mut frame, frames) = Frames::new(code, entries, scratch)?;
    rules.enter(&mut frame)?;
    let mut source = Watched { frames, see };
    sweep(&mut rules, &mut source, &mut frame)?;
    match source.frames.next_entry() {
        Some(offset) => Err(Fault::new(TypingRule::FrameOffset).at(offset)),
        None => Ok(crate::method_words(code) + source.frames.peak_words()),
    }
}

struct Watched<'a, 's, F> {
    frames: Frames<'a, 's>,
    see: F,
}

impl<E: Naming, F: FnMut(u32, State<'_>)> FrameSource<E> for Watched<'_, '_, F> {
    const ALLOWS_DEAD_CODE: bool = true;

    #[inline]
    fn declares(&mut self, offset: u32) -> Result<bool, Fault> {
        FrameSource::<E>::declares(&mut self.frames, offset)
    }

    fn take(
        &mut self,
        rules: &mut Rulebook<'_, E>,
        offset: u32,
        frame: &mut Frame<'_>,
        is_reached: bool,
    ) -> Result<(), Fault> {
        let has_entry = self.frames.next_entry() == Some(offset);
        self.frames.take(rules, offset, frame, is_reached)?;
        if has_entry {
            (self.see)(offset, frame.state());
        }
        Ok(())
    }

    fn flow_to(&mut self, rules: &mut Rulebook<'_, E>, target: u32, state: State<'_>) -> Result<(), Fault> {
        self.frames.flow_to(rules, target, state)
    }

    #[inline]
    fn visit(&mut self, instruction: &Instruction<'_>, state: Option<State<'_>>) -> Result<(), Fault> {
        FrameSource::<E>::visit(&mut self.frames, instruction, state)
    }
}

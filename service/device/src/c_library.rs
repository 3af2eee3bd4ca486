//! The functions of `include/classgate.h`, which documents them and what their callers must keep to.

#![allow(unsafe_code, reason = "this is the boundary to C")]

use core::ffi::c_void;
use core::marker::PhantomData;

use classgate_classfile::format::Target;
use classgate_classfile::{ClassFile, FormatRule};
use classgate_typing::{LoadRule, MemberName, TypingRule};

use crate::bundle::{Header, records};
use crate::{Cause, Certificate, CertificateRule, Classes, Declared, Device, Refusal, check, fingerprint};

/// `classgate_bytes`. C promises that it is null or readable for its length, for as long as the header says.
#[repr(C)]
#[derive(Clone, Copy)]
struct Bytes<'a> {
    start: *const u8,
    length: usize,
    borrowed: PhantomData<&'a [u8]>,
}

impl<'a> Bytes<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        Self { start: bytes.as_ptr(), length: bytes.len(), borrowed: PhantomData }
    }

    fn get(self) -> &'a [u8] {
        // SAFETY: a value comes from a slice, or from C with the promise above.
        if self.start.is_null() { &[] } else { unsafe { core::slice::from_raw_parts(self.start, self.length) } }
    }
}

/// # Safety
///
/// `start` is null, or points at that many words, which nothing else uses meanwhile.
unsafe fn words<'a>(start: *mut u32, length: usize) -> &'a mut [u32] {
    if start.is_null() {
        return &mut [];
    }
    // SAFETY: the caller's promise. C need not have written the words, and Rust must not see them unwritten.
    unsafe {
        start.write_bytes(0, length);
        core::slice::from_raw_parts_mut(start, length)
    }
}

#[repr(C)]
struct CClass<'a> {
    superclass: Bytes<'a>,
    loader: u32,
    access: u16,
    is_sealed: bool,
    is_exported: bool,
}

#[repr(C)]
struct CDevice {
    context: *mut c_void,
    find_class: Option<extern "C" fn(*mut c_void, Bytes<'_>, &mut CClass<'_>) -> bool>,
    find_interface: Option<extern "C" fn(*mut c_void, Bytes<'_>, u16, &mut Bytes<'_>) -> bool>,
    find_member: Option<extern "C" fn(*mut c_void, Bytes<'_>, Bytes<'_>, Bytes<'_>, &mut u16) -> bool>,
    permits: Option<extern "C" fn(*mut c_void, Bytes<'_>, Bytes<'_>) -> bool>,
    steps: u64,
    loader: u32,
    release: u16,
    enable_preview: bool,
}

impl Classes for CDevice {
    fn class(&self, name: &[u8]) -> Option<Declared<'_>> {
        let mut found =
            CClass { superclass: Bytes::of(&[]), loader: 0, access: 0, is_sealed: false, is_exported: true };
        self.find_class?(self.context, Bytes::of(name), &mut found).then(|| Declared {
            access: found.access,
            superclass: Some(found.superclass.get()).filter(|superclass| !superclass.is_empty()),
            loader: found.loader,
            is_sealed: found.is_sealed,
            is_exported: found.is_exported,
        })
    }

    fn interface(&self, class: &[u8], position: u16) -> Option<&[u8]> {
        let mut found = Bytes::of(&[]);
        self.find_interface?(self.context, Bytes::of(class), position, &mut found).then(|| found.get())
    }

    fn member(&self, class: &[u8], member: MemberName<'_>) -> Option<u16> {
        let (name, descriptor, mut access) = (Bytes::of(member.name), Bytes::of(member.descriptor), 0);
        self.find_member?(self.context, Bytes::of(class), name, descriptor, &mut access).then_some(access)
    }

    fn permits(&self, class: &[u8], subclass: &[u8]) -> bool {
        self.permits.is_some_and(|permits| permits(self.context, Bytes::of(class), Bytes::of(subclass)))
    }
}

mod status {
    pub const ACCEPTED: u8 = 0;
    pub const BAD_FORM: u8 = 1;
    pub const BAD_SUPERTYPE: u8 = 2;
    pub const BAD_CODE: u8 = 3;
    pub const BAD_CERTIFICATE: u8 = 4;
    pub const TOO_LITTLE_SCRATCH: u8 = 5;
    pub const BAD_CALL: u8 = 6;
}

#[repr(C)]
struct CRefusal {
    method: i32,
    offset: i32,
    status: u8,
    rule: u8,
}

impl CRefusal {
    fn new(status: u8, rule: u8) -> Self {
        Self { method: -1, offset: -1, status, rule }
    }

    fn of(refusal: Refusal) -> Self {
        let cause = match refusal.cause {
            Cause::Format(error) => Self::new(status::BAD_FORM, error.rule as u8),
            Cause::Load(rule, _) => Self::new(status::BAD_SUPERTYPE, rule as u8),
            Cause::Typing(fault) => Self::new(status::BAD_CODE, fault.rule as u8),
            Cause::Certificate(rule) => Self::new(status::BAD_CERTIFICATE, rule as u8),
            Cause::Scratch(_) => Self::new(status::TOO_LITTLE_SCRATCH, 0),
        };
        Self { method: refusal.method.map_or(-1, i32::from), offset: refusal.offset.map_or(-1, i32::from), ..cause }
    }
}

/// A result that C may not want, and has not written yet.
type Out<'a, T> = Option<&'a mut core::mem::MaybeUninit<T>>;

fn give<T>(out: Out<'_, T>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn classgate_check(
    class: Bytes<'_>,
    certificate: Bytes<'_>,
    device: Option<&CDevice>,
    scratch: *mut u32,
    scratch_words: usize,
    refusal: Out<'_, CRefusal>,
) -> u8 {
    let result =
        device.filter(|device| device.find_member.is_some()).map_or(CRefusal::new(status::BAD_CALL, 0), |own| {
            let target = Target { release: own.release, enable_preview: own.enable_preview };
            let device = Device { classes: own, target, loader: own.loader, steps: own.steps };
            // SAFETY: the header asks this of the caller.
            let scratch = unsafe { words(scratch, scratch_words) };
            let checked = check(class.get(), certificate.get(), &device, scratch);
            checked.map_or_else(CRefusal::of, |()| CRefusal::new(status::ACCEPTED, 0))
        });
    let status = result.status;
    give(refusal, result);
    status
}

#[unsafe(no_mangle)]
extern "C" fn classgate_scratch_words(certificate: Bytes<'_>) -> u32 {
    Certificate::parse(certificate.get()).map_or(0, |certificate| certificate.scratch_words)
}

#[unsafe(no_mangle)]
extern "C" fn classgate_rule_id(refusal: Option<&CRefusal>) -> Bytes<'static> {
    let id = refusal.and_then(|refusal| {
        let rule = usize::from(refusal.rule);
        match refusal.status {
            status::BAD_FORM => FormatRule::ALL.get(rule).map(|rule| rule.id()),
            status::BAD_SUPERTYPE => LoadRule::ALL.get(rule).map(|rule| rule.id()),
            status::BAD_CODE => TypingRule::ALL.get(rule).map(|rule| rule.id()),
            status::BAD_CERTIFICATE => CertificateRule::ALL.get(rule).map(|rule| rule.id()),
            _ => None,
        }
    });
    Bytes::of(id.unwrap_or_default().as_bytes())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn classgate_identify<'a>(
    class: Bytes<'a>,
    release: u16,
    scratch: *mut u32,
    scratch_words: usize,
    name: Out<'_, Bytes<'a>>,
    hash: Out<'_, u32>,
) -> bool {
    // SAFETY: the header asks this of the caller. The name that outlives the call lies in the class.
    let scratch = unsafe { words(scratch, scratch_words) };
    let identified = ClassFile::parse(class.get(), scratch).and_then(|class| {
        give(name, Bytes::of(class.name()?));
        fingerprint(&class.for_release(release))
    });
    identified.map(|fingerprint| give(hash, fingerprint)).is_ok()
}

#[unsafe(no_mangle)]
extern "C" fn classgate_directory_offset(header: Bytes<'_>, name: Bytes<'_>) -> u32 {
    Header::parse(header.get()).map_or(0, |header| Header::directory_range(header.bucket_of(name.get())).start as u32)
}

#[unsafe(no_mangle)]
extern "C" fn classgate_next_certificate<'a>(
    bucket: Option<&mut Bytes<'a>>,
    fingerprint: u32,
    certificate: Out<'_, Bytes<'a>>,
) -> bool {
    let Some(bucket) = bucket else { return false };
    let whole = bucket.get();
    let Some((_, found)) = records(whole).find(|&(key, _)| key == fingerprint) else { return false };
    let passed = found.as_ptr_range().end.addr().wrapping_sub(whole.as_ptr().addr());
    *bucket = Bytes::of(whole.get(passed..).unwrap_or_default());
    give(certificate, Bytes::of(found));
    true
}

/// Nothing defines the symbol that this calls, so a program links only if the compiler has shown that no panic is left.
#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn classgate_must_not_panic() -> !;
    }
    classgate_must_not_panic()
}

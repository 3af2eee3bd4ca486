//! What a certificate holds.

use std::io::{self, Write};

use classgate_verifier::{CertificateSummary, MethodType};

use super::{Page, STRONG, TextOptions};
use crate::words::{Counted, Name};

/// Writes a table for each method that has entries: the instructions at which they stand, with their frames.
///
/// # Errors
/// Those of `out`.
pub fn write_certificate_entries(
    out: &mut impl Write,
    methods: &[MethodType],
    options: &TextOptions,
) -> io::Result<()> {
    let mut page = Page { out, options };
    methods.iter().filter(|method| !method.instructions.is_empty()).try_for_each(|method| {
        let title = page.paint(STRONG, format!("{}.{}", Name(&method.class), Name(&method.method)));
        writeln!(page.out, "{title}: {}", Counted(method.instructions.len(), "entry"))?;
        page.frames(method)
    })
}

/// Writes one line on a bundle of `size` bytes that is now in `file`.
///
/// # Errors
/// Those of `out`.
pub fn write_certificate_summary(
    out: &mut impl Write,
    file: &str,
    size: usize,
    summary: &CertificateSummary,
) -> io::Result<()> {
    let (size, scratch) = (Counted(size, "byte"), Counted(summary.scratch_bytes, "byte"));
    let (entries, methods) = (Counted(summary.entries, "entry"), Counted(summary.methods, "method"));
    writeln!(out, "wrote {}: {size}, {entries} for {methods}; checking it takes {scratch} of scratch", Name(file))
}

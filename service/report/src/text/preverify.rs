//! What a rewritten jar holds.

use std::io::{self, Write};

use classgate_verifier::{Outcome, PreverifySummary, Verdict};

use crate::words::{Counted, Name};

/// Writes one line on the jar that is now in `file`.
///
/// # Errors
/// Those of `out`.
pub fn write_preverify_summary(
    out: &mut impl Write,
    file: &str,
    summary: &PreverifySummary,
    outcome: &Outcome,
) -> io::Result<()> {
    let mut line = format!("wrote {}: {} rewritten", Name(file), Counted(summary.rewritten_classes, "class"));
    for (count, noun, before, after) in [
        (summary.inlined_methods, "method", "subroutines inlined in ", ""),
        (outcome.count(Verdict::Verified) - summary.rewritten_classes, "class", "", " needed no change"),
        (outcome.count(Verdict::Undecided), "undecided class", "", " copied unchanged"),
    ] {
        line.extend((count > 0).then(|| format!(", {before}{}{after}", Counted(count, noun))));
    }
    writeln!(out, "{line}")
}

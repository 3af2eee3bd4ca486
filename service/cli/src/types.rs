//! The command `types`.

use std::io;
use std::slice;

use classgate_report::{TextOptions, write_outcome};
use classgate_verifier::{self as verifier, InputRule, Options, Rule, Verdict};

use crate::args::{TypesArgs, TypingArgs};
use crate::error::Error;
use crate::print::{self, Printer};
use crate::setup::Setup;

pub fn types(args: TypesArgs) -> Result<Verdict, Error> {
    args.report.refuse_finding_formats()?;
    let setup = Setup::open(slice::from_ref(&args.input), &args.setup, options(&args.typing))?;
    let methods = setup.run(verifier::method_types)?;
    // Some findings belong to no method: those on the input itself, and on a class that has none.
    let outcome = setup.run(verifier::verify)?;
    let printer = Printer::new(&args.report, setup.context());
    print::to_stdout(|out| printer.method_types(out, &methods))?;

    let shown = methods.iter().map(|method| method.verdict).max();
    let mut on_classes = outcome.classes().flat_map(|class| &class.findings);
    let has_duplicates = on_classes.any(|finding| finding.rule == Rule::Input(InputRule::Duplicate));
    let has_own_findings = outcome.inputs.iter().any(|input| !input.findings.is_empty());
    if shown < Some(outcome.verdict) || has_own_findings || has_duplicates {
        drop(write_outcome(&mut io::stderr(), &outcome, &TextOptions { colour: false, ..printer.text }));
    }
    Ok(shown.map_or(outcome.verdict, |shown| shown.max(outcome.verdict)))
}

pub fn options(args: &TypingArgs) -> Options {
    Options { engine: args.engine, cldc: args.cldc, method: args.method.clone(), ..Options::default() }
}

//! Regenerates `data/platforms.bin`, the index of the built-in platforms.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use classgate_archive::{Platform, build_builtin_index};

const USAGE: &str = "usage: build_platforms OUTPUT CT_SYM JDK_HOME...   (one JDK or JRE for each built-in release)";

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [output, ct_sym, homes @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let jdks = homes.iter().map(|home| Platform::from_jdk(home)).collect::<Result<Vec<_>, _>>()?;
    Ok(std::fs::write(output, build_builtin_index(&jdks, ct_sym)?)?)
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

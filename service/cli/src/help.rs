//! The examples in `--help`, and completions for shells.

use std::io::Write;

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use crate::args::Cli;
use crate::error::Error;
use crate::print;

const EXIT_STATUS: &str = "Exit status: 0 verified, 1 rejected, 2 wrong usage or unreadable input, 3 undecided.";

/// The arguments of each command's examples. The first is also shown in the overview.
const EXAMPLES: &[(&str, &[&str])] = &[
    (
        "verify",
        &[
            "app.jar --classpath 'lib/*' --target 17",
            "plugin.jar --link --policy store.toml --format html > report.html",
            "app.jar --format sarif --source-root src/main/java > classgate.sarif",
        ],
    ),
    ("verify-attestation", &["app.intoto.json app.jar --keys keys.json"]),
    ("types", &["app.jar --method 'a/B.m(I)V'", "Main.class --engine model"]),
    ("certify", &["app.jar -o app.cert", "app.jar --platform firmware.jar -o app.cert --sign issuer.jwk"]),
    ("check", &["app.jar --certificate app.cert", "app.jar --certificate app.cert --keys keys.json"]),
    ("keygen", &["-o issuer.jwk --key-set keys.json"]),
    ("preverify", &["old.jar -o app.jar", "midlet.jar --cldc --platform cldc.jar -o app.jar"]),
    ("export", &["app.jar --method a.B.run --to dot > run.dot"]),
    ("prove", &["classes --source src", "app.jar --contracts app.jml"]),
    ("serve", &["--listen 127.0.0.1:8080 --data-dir data", "--config classgate.toml"]),
    ("token", &["create --tenant acme --scope verify --expires-in 90d", "list"]),
    ("tenant", &["set acme --rate-limit 100 --quota-bytes 10G"]),
    ("completions", &["bash >> ~/.bash_completion", "zsh > _classgate"]),
];

/// All commands, each with its examples.
pub fn command() -> Command {
    let (mut all, mut overview) = (Cli::command(), Vec::new());
    for (name, examples) in EXAMPLES {
        let lines: Vec<_> = examples.iter().map(|arguments| format!("  classgate {name} {arguments}\n")).collect();
        // A build without the server lacks some.
        if let Some(own) = all.find_subcommand_mut(name) {
            let note = own.get_after_help().map(|note| format!("\n{note}")).unwrap_or_default();
            *own = own.clone().after_help(format!("Examples:\n{}{note}", lines.concat()));
            overview.extend(lines.into_iter().next());
        }
    }
    all.after_help(format!("Examples:\n{}\n{EXIT_STATUS}", overview.concat()))
}

pub fn completions(shell: Shell) -> Result<(), Error> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "classgate", &mut script);
    print::to_stdout(|out| out.write_all(&script))
}

#[cfg(all(test, feature = "server"))]
mod tests {
    use super::*;

    #[test]
    fn every_command_has_examples_that_parse() {
        let names: Vec<_> = EXAMPLES.iter().map(|(name, _)| *name).collect();
        assert_eq!(Cli::command().get_subcommands().map(Command::get_name).collect::<Vec<_>>(), names);
        for (name, example) in EXAMPLES.iter().flat_map(|(name, all)| all.iter().map(move |it| (*name, it))) {
            let words =
                example.split(' ').take_while(|word| !word.starts_with('>')).map(|word| word.trim_matches('\''));
            command().try_get_matches_from(["classgate", name].into_iter().chain(words)).unwrap();
        }
    }
}

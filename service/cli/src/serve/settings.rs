//! The server's settings: a flag wins over its variable, which wins over the configuration file.
//!
//! The file's values become the flags' defaults, so that all three sources share one list of names and one parser.

use std::any::TypeId;
use std::env;
use std::error::Error as _;
use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;
use clap::{Arg, Args, Command, CommandFactory, FromArgMatches, Parser};
use classgate_server::Config;
use toml::de::{DeTable, DeValue};

use crate::error::Error;
use crate::{files, limits};

#[derive(Parser)]
#[command(mut_args = refine, after_help = "BYTES may end in K, M or G, and SECONDS in m, h or d.")]
pub struct ServeArgs {
    /// A TOML file whose keys are the names of these flags. A flag wins over a variable, and that over the file
    #[arg(long, env = "CLASSGATE_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    settings: Config,
}

impl ServeArgs {
    /// The settings, with those of the file laid in.
    pub fn into_config(self) -> Result<Config, Error> {
        let Some(path) = self.config else { return Ok(self.settings) };
        let lay_in = |command: Command, (flag, value): (Arg, String)| {
            command.mut_arg(flag.get_id(), |flag| flag.default_value(value))
        };
        // From `serve` on, the arguments have been parsed once already and can only parse again.
        let matches =
            read_file(&path)?.into_iter().fold(Self::command(), lay_in).get_matches_from(env::args_os().skip(1));
        Config::from_arg_matches(&matches).map_err(|error| Error::Usage(error.to_string()))
    }
}

/// What a configuration file gives for one flag.
pub fn value_in_file(path: &Path, long: &str) -> Result<Option<String>, Error> {
    Ok(read_file(path)?.into_iter().find(|(flag, _)| flag.get_long() == Some(long)).map(|(_, value)| value))
}

/// Lets sizes have units, as in the other commands, and takes an empty variable as not set.
fn refine(flag: Arg) -> Arg {
    let is_empty = flag.get_env().and_then(env::var_os).is_some_and(|value| value.is_empty());
    let flag = if is_empty { flag.env(None) } else { flag };
    match flag.get_value_names() {
        Some([name]) if name == "BYTES" && flag.get_value_parser().type_id() == TypeId::of::<usize>() => {
            flag.value_parser(limits::bytes.try_map(usize::try_from))
        }
        Some([name]) if name == "BYTES" => flag.value_parser(limits::bytes),
        Some([name]) if name == "SECONDS" => flag.value_parser(seconds),
        _ => flag,
    }
}

/// Each flag that the file sets, with a value that the flag accepts.
fn read_file(path: &Path) -> Result<Vec<(Arg, String)>, Error> {
    let text = classgate_assembler::decode_text(&files::read(path, limits::CONFIG_BYTES)?)
        .map_err(|error| Error::Usage(format!("{}, {error}", path.display())))?;
    // The line is never quoted: it may hold the database's password.
    let fault = |offset: usize, what: &str| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::Usage(format!("{}, line {line}: {what}", path.display()))
    };
    let table = DeTable::parse(&text).map_err(|error| {
        fault(error.span().map_or(0, |span| span.start), &format!("this is not TOML: {}", error.message()))
    })?;
    let mut entries: Vec<_> = table.get_ref().iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);

    let known = Config::augment_args(Command::new("serve")).mut_args(refine);
    let mut settings: Vec<(Arg, String)> = Vec::new();
    for (key, value) in entries {
        let fault = |what: String| fault(key.span().start, &what);
        let name = key.get_ref().replace('_', "-");
        let Some(flag) = known.get_arguments().find(|flag| flag.get_long() == Some(&name)) else {
            let names = known.get_arguments().filter_map(Arg::get_long).collect::<Vec<_>>().join(", ");
            return Err(fault(format!("unknown key `{key}`; the keys, all outside any [table], are {names}")));
        };
        if settings.iter().any(|(earlier, _)| earlier.get_id() == flag.get_id()) {
            return Err(fault(format!("`{name}` is set twice")));
        }
        let value =
            value_for(flag, value.get_ref()).map_err(|why| fault(format!("invalid value for `{key}`: {why}")))?;
        settings.extend((!value.is_empty() || flag.get_value_delimiter().is_none()).then(|| (flag.clone(), value)));
    }
    Ok(settings)
}

/// The value as it would be typed after the flag.
fn value_for(flag: &Arg, value: &DeValue<'_>) -> Result<String, String> {
    let typed = match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            i128::from_str_radix(number.as_str(), number.radix()).map_err(|error| error.to_string())?.to_string()
        }
        DeValue::Array(items) if flag.get_value_delimiter().is_some() => {
            return Ok(items
                .iter()
                .map(|item| value_for(flag, item.get_ref()))
                .collect::<Result<Vec<_>, _>>()?
                .join(","));
        }
        other => return Err(format!("give a string or a whole number, not this {}", other.type_str())),
    };
    let alone = Command::new("serve").no_binary_name(true).arg(flag.clone().env(None));
    match alone.try_get_matches_from([format!("--{}={typed}", flag.get_long().unwrap_or_default())]) {
        Ok(_) => Ok(typed),
        Err(error) => Err(error.source().map_or_else(|| "it is empty".to_owned(), ToString::to_string)),
    }
}

/// `90`, `90s`, `15m`, `12h` or `30d`.
pub fn seconds(text: &str) -> Result<u64, String> {
    let (number, unit) =
        text.trim().split_at(text.trim().find(|letter: char| !letter.is_ascii_digit()).unwrap_or(text.trim().len()));
    let units = [("", 1), ("s", 1), ("m", 60), ("h", 3600), ("d", 86_400)];
    let factor = units.iter().find(|(name, _)| *name == unit.trim()).map(|&(_, factor)| factor);
    let seconds = number.parse::<u64>().ok().zip(factor).and_then(|(number, factor)| number.checked_mul(factor));
    seconds.ok_or_else(|| "give a whole number of seconds, or one like 15m, 12h or 30d".to_owned())
}

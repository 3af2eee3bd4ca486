//! The command `keygen`, and the reading of keys.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use classgate_signing::{KeyError, KeySet, SigningKey};

use crate::error::Error;
use crate::{files, limits, print};

#[derive(Args)]
pub struct KeygenArgs {
    /// Where to write the private key. An existing file is never replaced
    #[arg(short, long, value_name = "KEY")]
    output: PathBuf,
    /// Add the public half to this JSON Web Key Set, which is created if need be. Without it, a new set is printed
    #[arg(long, value_name = "SET")]
    key_set: Option<PathBuf>,
}

pub fn keygen(args: &KeygenArgs) -> Result<(), Error> {
    let key = SigningKey::generate().map_err(|cause| Error::Key { path: args.output.clone(), cause })?;
    let set = match args.key_set.as_ref().filter(|path| path.exists()) {
        Some(path) => read(path, |text| KeySet::add_to_json(text, &key))?,
        None => KeySet::from_iter([&key]).to_json(),
    };
    // A temporary file is for its owner alone, and stays so.
    let write_key = || {
        let mut file = tempfile::NamedTempFile::new_in(files::folder_of(&args.output))?;
        file.write_all(key.to_jwk().as_bytes())?;
        file.as_file().sync_all()?;
        Ok(file.persist_noclobber(&args.output).map(drop)?)
    };
    write_key().map_err(Error::file("write", &args.output))?;
    let Some(path) = &args.key_set else { return print::to_stdout(|out| out.write_all(set.as_bytes())) };
    let published = if files::is_same(path, &args.output) {
        Err(Error::Usage("the key set is public and the key is not; give --key-set another file".into()))
    } else {
        files::write_atomically(path, set.as_bytes())
    };
    // A key that no set has is of no use, and would be in the way of the next try.
    published.inspect_err(|_| drop(std::fs::remove_file(&args.output)))?;
    print::to_stdout(|out| writeln!(out, "{}", key.id()))
}

pub fn read_key(path: &Path) -> Result<SigningKey, Error> {
    read(path, SigningKey::from_jwk)
}

pub fn read_key_set(path: &Path) -> Result<KeySet, Error> {
    read(path, KeySet::from_json)
}

fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T, KeyError>) -> Result<T, Error> {
    let bytes = files::read(path, limits::KEY_BYTES)?;
    parse(&classgate_assembler::decode_text_lossy(&bytes)).map_err(|cause| Error::Key { path: path.to_owned(), cause })
}

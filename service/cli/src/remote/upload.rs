//! An input as the one file that a server takes, and its upload.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use classgate_api::v1;
use classgate_archive::{Input, Repack};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use reqwest::Method;
use reqwest::blocking::Body;
use sha2::{Digest, Sha256};
use tempfile::{NamedTempFile, TempPath};

use super::client::Client;
use crate::error::Error;

const TEMPLATE: &str = "{bar:30} {bytes}/{total_bytes} uploaded";

pub struct Artifact {
    pub digest: String,
    typed: PathBuf,
    /// The jar that stands for a folder or a pipe.
    packed: Option<TempPath>,
}

impl Artifact {
    pub fn of(input: &Input) -> Result<Self, Error> {
        let typed = PathBuf::from(input.label());
        let packed = (!typed.is_file()).then(|| pack(input, &typed)).transpose()?;
        let digest = sha256(packed.as_deref().unwrap_or(&typed)).map_err(Error::file("read", &typed))?;
        Ok(Self { digest, typed, packed })
    }

    pub fn message(&self) -> v1::Artifact {
        v1::Artifact { source: Some(v1::artifact::Source::Sha256(self.digest.clone())) }
    }

    pub fn file_name(&self) -> String {
        self.typed.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Such a file is judged however broken it is, which a server cannot tell from its content.
    pub fn is_named_as_class(&self) -> bool {
        self.packed.is_none() && self.typed.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("class"))
    }

    /// Unless the server has it. Returns whether it was sent.
    pub fn upload(&self, client: &Client) -> Result<bool, Error> {
        let route = format!("v1/artifacts/{}", self.digest);
        if client.has(&route)? {
            return Ok(false);
        }
        let body = || {
            let file = File::open(self.packed.as_deref().unwrap_or(&self.typed))?;
            let size = file.metadata()?.len();
            let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
            let bar = ProgressBar::new(size).with_style(style).with_finish(ProgressFinish::AndClear);
            Ok(Body::sized(bar.wrap_read(file), size))
        };
        client
            .send(Method::PUT, &route, |request| Ok(request.body(body().map_err(Error::file("read", &self.typed))?)))
            .map(|_| true)
    }
}

fn pack(input: &Input, typed: &Path) -> Result<TempPath, Error> {
    // What cannot be read would be left out, and the rest would pass for the whole.
    input.digest().map_err(Error::content(typed))?;
    let mut out = BufWriter::new(NamedTempFile::new().map_err(Error::file("pack", typed))?);
    Repack::new(input).write(&mut out).map_err(Error::content(typed))?;
    out.flush().map_err(Error::file("pack", typed))?;
    Ok(out.into_parts().0.into_temp_path())
}

fn sha256(path: &Path) -> io::Result<String> {
    let (mut file, mut hash, mut piece) = (File::open(path)?, Sha256::new(), vec![0; 64 << 10]);
    loop {
        match file.read(&mut piece)? {
            0 => return Ok(hex::encode(hash.finalize())),
            size => hash.update(&piece[..size]),
        }
    }
}

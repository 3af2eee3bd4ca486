//! Finds the classes and the release in the home folder of a JDK or JRE.

use std::fs;
use std::path::{Path, PathBuf};

use super::Source;
use super::image::Image;
use super::jars::Jars;
use crate::{Input, OpenOptions, PlatformError};

/// The boot class path of Java 8, in its order. The jars of `lib/ext` follow.
const BOOT_JARS: [&str; 7] =
    ["resources.jar", "rt.jar", "sunrsasign.jar", "jsse.jar", "jce.jar", "charsets.jar", "jfr.jar"];
const LAST_RELEASE_WITHOUT_MODULES: u16 = 8;

pub(super) fn open(given: &Path) -> Result<(u16, Box<dyn Source>), PlatformError> {
    // On macOS the folder that users see is a bundle around the home.
    for home in [given.to_owned(), given.join("Contents/Home")] {
        let image = home.join("lib/modules");
        if image.is_file() {
            let image = Image::open(&image)?;
            return Ok((stated_release(&home).unwrap_or(image.release()), Box::new(image)));
        }
        if let Some(lib) = [home.join("jre/lib"), home.join("lib")].iter().find(|lib| lib.join("rt.jar").is_file()) {
            let release = stated_release(&home).unwrap_or(LAST_RELEASE_WITHOUT_MODULES);
            let jars =
                Input::open_class_path(&library_jars(lib), &OpenOptions { release, ..OpenOptions::default() }, 1)?;
            return Ok((release, Box::new(Jars::new(jars, release)?)));
        }
    }
    Err(PlatformError::NotAJdk(given.to_owned()))
}

/// From the `release` file: `JAVA_VERSION="17.0.2"` or `"1.8.0_252"`.
fn stated_release(home: &Path) -> Option<u16> {
    let text = fs::read_to_string(home.join("release")).ok()?;
    let version = text.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_start_matches('"');
    version.strip_prefix("1.").unwrap_or(version).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn library_jars(lib: &Path) -> Vec<PathBuf> {
    let extensions = fs::read_dir(lib.join("ext")).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut extensions: Vec<_> = extensions.filter(|path| path.extension().is_some_and(|ext| ext == "jar")).collect();
    extensions.sort();
    BOOT_JARS.iter().map(|name| lib.join(name)).chain(extensions).filter(|path| path.is_file()).collect()
}

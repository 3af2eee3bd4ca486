//! Reading and writing the files that flags name.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::Error;

/// The elements of lists like `A.jar:DIR:lib/*`. As on a JVM, a `*` stands for the jars directly in its folder.
pub fn path_lists(lists: &[OsString]) -> Result<Vec<PathBuf>, Error> {
    expanded(lists.iter().flat_map(std::env::split_paths).filter(|path| !path.as_os_str().is_empty()))
}

/// The paths, with the jars of its folder for each `*`.
pub fn expanded(elements: impl Iterator<Item = PathBuf>) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    for path in elements {
        if path.file_name().is_some_and(|name| name == "*") {
            paths.extend(jars_in(folder_of(&path)).map_err(Error::file("list", &path))?);
        } else {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// Sorted, so that the result does not depend on the file system's order.
fn jars_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jar" || extension == "JAR"));
    paths.sort();
    Ok(paths)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// All of a file that may have up to `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Ok(size) if size as u64 > limit => Err(io::Error::other(format!("it is past the limit of {limit} bytes"))),
        read => read.map(|_| bytes),
    }
    .map_err(Error::file("read", path))
}

/// Whether both paths lead to one existing file.
pub fn is_same(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// Gives the file all of `bytes`, or leaves it as it was.
pub fn write_atomically(path: &Path, mut bytes: &[u8]) -> Result<(), Error> {
    copy_atomically(path, &mut bytes)
}

/// As [`write_atomically`], for all that `content` holds.
pub fn copy_atomically(path: &Path, content: &mut dyn Read) -> Result<(), Error> {
    let written = match fs::metadata(path) {
        // A device or a pipe is written to, never replaced.
        Ok(metadata) if !metadata.is_file() => {
            File::create(path).and_then(|mut file| io::copy(content, &mut file)).map(drop)
        }
        // Nor is a link replaced, but the file behind it.
        Ok(_) => path.canonicalize().and_then(|file| replace(&file, content)),
        Err(_) => replace(path, content),
    };
    written.map_err(Error::file("write", path))
}

fn replace(path: &Path, content: &mut dyn Read) -> io::Result<()> {
    // Created like any file, so that it gets the usual permissions and not a temporary file's.
    let mut file =
        tempfile::Builder::new().prefix(".classgate-").make_in(folder_of(path), |path| File::create_new(path))?;
    io::copy(content, &mut file)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Refuses to write over a file that the command reads.
pub fn keep_inputs<'p>(
    what: &str,
    flag: &str,
    output: &Path,
    mut read: impl Iterator<Item = &'p PathBuf>,
) -> Result<(), Error> {
    if read.any(|input| is_same(input, output)) {
        return Err(Error::Usage(format!("{what} would replace its input; give {flag} another file")));
    }
    Ok(())
}

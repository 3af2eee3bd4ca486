//! Reading and writing the files that flags name.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::error::Error;

/// The elements of lists like `A.jar:DIR:lib/*`. As on a JVM, a `*` stands for the jars directly in its folder.
pub fn path_lists(lists: &[OsString]) -> Result<Vec<PathBuf>, Error> {
    let mut paths = Vec::new();
    for path in lists.iter().flat_map(std::env::split_paths).filter(|path| !path.as_os_str().is_empty()) {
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

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

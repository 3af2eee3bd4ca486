//! Finds the source files of classes in the working tree, so that a SARIF report points at files that exist.

use std::collections::{BTreeSet, HashMap};
use std::env;
use std::path::{Path, PathBuf};

use classgate_report::{Located, source_path};
use classgate_verifier::Outcome;

/// Where Maven, Gradle and plain projects keep their sources. These are searched when no root is given.
const USUAL_ROOTS: [&str; 5] = ["src/main/java", "src/main/kotlin", "src/main/scala", "src/main/groovy", "src"];

/// The values of `--source-root`.
pub struct SourceRoots(Vec<PathBuf>);

impl SourceRoots {
    /// A root inside the working folder becomes relative to it, so that reports from two machines agree.
    pub fn new(roots: &[PathBuf]) -> Self {
        let here = env::current_dir().ok();
        let relative = |root: &PathBuf| {
            let real = root.canonicalize().unwrap_or_else(|_| root.clone());
            let inside = here.as_ref().and_then(|here| real.strip_prefix(here).ok());
            inside.unwrap_or(root).to_owned()
        };
        Self(roots.iter().map(relative).collect())
    }

    /// The root of the files that are under none.
    pub fn fallback(&self) -> Option<String> {
        self.0.first().map(|root| root.to_string_lossy().into_owned())
    }

    /// Where the sources of the classes with findings are, by their paths below a root.
    pub fn find_all(&self, outcome: &Outcome) -> HashMap<String, String> {
        let usual = USUAL_ROOTS.map(PathBuf::from);
        let roots = if self.0.is_empty() { &usual[..] } else { &self.0 };
        let paths: BTreeSet<_> = Located::all(outcome).filter_map(|located| source_path(located.class?)).collect();
        paths.into_iter().filter_map(|path| find(roots, &path).map(|found| (path, found))).collect()
    }
}

fn find(roots: &[PathBuf], path: &str) -> Option<String> {
    // Kotlin and Scala projects often leave out the folders of the package that all their files share.
    let shorter = path.match_indices('/').filter(|_| !path.ends_with(".java")).map(|(slash, _)| &path[slash + 1..]);
    let mut files = [path].into_iter().chain(shorter).flat_map(|path| roots.iter().map(move |root| root.join(path)));
    files.find(|file| Path::is_file(file)).map(|file| file.to_string_lossy().into_owned())
}

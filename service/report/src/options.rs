//! How a report is written, whatever its format.

use std::collections::HashMap;

use crate::TextOptions;

/// The settings of every format. Each takes those that it has a use for.
#[derive(Clone, Debug, Default)]
pub struct ReportOptions {
    /// For text. JUnit and HTML take all of it but the colour, and SARIF the context.
    pub text: TextOptions,
    /// The folder of the source tree in which packages start, such as `src/main/java`.
    pub source_root: Option<String>,
    /// Where source files really are, by their paths below a root. These take no `source_root`.
    pub found_sources: HashMap<String, String>,
}

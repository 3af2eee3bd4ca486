//! How much a report shows, so that one cause, or one hostile class, cannot flood it.

/// Characters of one name. A name may have 65,535 bytes; the longest real descriptors have some hundreds.
pub(crate) const NAME_CHARACTERS: usize = 1_000;
/// Findings of one rule that are shown in full: a few screens. If it has no more than these, none is left out.
pub(crate) const FINDINGS_PER_RULE: usize = 20;
/// Findings of one group that are shown in full: enough to see that they repeat.
pub(crate) const FINDINGS_PER_CAUSE: usize = 3;
/// Groups of one rule that get a line in place of their findings.
pub(crate) const LISTED_CAUSES: usize = 20;
/// Lines in a list of places or inputs.
pub(crate) const LISTED_PLACES: usize = 10;
/// Packages with missing classes. The first few usually name the libraries to add.
pub(crate) const MISSING_PACKAGES: usize = 20;
/// Missing classes of one package, which nearly always share a library.
pub(crate) const MISSING_PER_PACKAGE: usize = 3;
/// The widest that a table's column is padded to, so that one long cell does not push all rows off the screen.
pub(crate) const COLUMN_WIDTH: usize = 44;
/// The steps at the start and at the end of a failing path that are always shown. The end has the operands.
pub(crate) const PATH_HEAD: usize = 2;
pub(crate) const PATH_TAIL: usize = 7;
/// The caught exceptions on a path that are shown. The last ones matter most.
pub(crate) const PATH_CATCHES: usize = 3;
/// Fewer steps than these are not worth the line that would count them.
pub(crate) const SHORTEST_FOLD: usize = 4;
/// The characters of a stack, and the locals, in one row of a path.
pub(crate) const PATH_STACK_WIDTH: usize = 36;
pub(crate) const PATH_LOCALS: usize = 6;
/// The model checker's states that are shown before one instruction.
pub(crate) const STATES_PER_INSTRUCTION: usize = 8;

/// The groups of one rule in HTML, and the places and inputs in its lists. A page folds, so it holds more than text.
pub(crate) const HTML_GROUPS_PER_RULE: usize = 100;
pub(crate) const HTML_PLACES: usize = 25;
pub(crate) const HTML_INPUTS: usize = 500;
/// The groups that start unfolded: the first screens.
pub(crate) const HTML_OPEN_GROUPS: usize = 3;

/// The groups of one rule that are test cases of their own. One more case stands for the others.
pub(crate) const JUNIT_GROUPS_PER_RULE: usize = 500;
/// The passing classes that are test cases of their own. GitLab reads files below 30 MB.
pub(crate) const JUNIT_CLASSES: usize = 20_000;
/// The text of all cases together, past which a case has only its message.
pub(crate) const JUNIT_TEXT_BYTES: usize = 8 << 20;

/// The results of one run. GitHub refuses a file with more.
pub(crate) const SARIF_RESULTS: usize = 25_000;
/// The steps of one code flow. GitHub shows 1,000, which nobody clicks through.
pub(crate) const SARIF_FLOW_STEPS: usize = 100;
/// All code flows together, so that the file stays below the 10 MB that GitHub takes after gzip.
pub(crate) const SARIF_FLOW_BYTES: usize = 24 << 20;
/// A source file's path below its root. No checkout has a longer one.
pub(crate) const SOURCE_PATH_BYTES: usize = 1_024;

//! How much a report shows, so that one cause, or one hostile class, cannot flood it.

/// Characters of one name. A name may have 65,535 bytes; the longest real descriptors have some hundreds.
pub(crate) const NAME_CHARACTERS: usize = 1_000;
/// Findings of one rule that are shown in full: a few screens. If it has no more than these, none is left out.
pub(crate) const FINDINGS_PER_RULE: usize = 20;
/// Findings with the same rule and details that are shown in full: enough to see that they repeat.
pub(crate) const FINDINGS_PER_CAUSE: usize = 3;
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

//! The missing classes, by package, each with the question that needed it.

use std::cmp::Reverse;
use std::io;

use super::{Page, STRONG};
use crate::group::Group;
use crate::limits::{MISSING_PACKAGES, MISSING_PER_PACKAGE};
use crate::message::question;
use crate::words::{Counted, Name};

impl Page<'_> {
    /// Each group is a package. Those that are needed most come first.
    pub(super) fn missing_classes(&mut self, groups: &[&Group<'_>]) -> io::Result<()> {
        let first = groups[0].first();
        let mut packages: Vec<_> = groups.iter().map(|group| (group.findings.len(), group.missing_classes())).collect();
        packages.sort_by_key(|(needs, classes)| (Reverse(*needs), classes[0].missing.package()));

        let classes = Counted(packages.iter().map(|(_, classes)| classes.len()).sum(), "class");
        self.heading(first, format_args!("cannot find {classes} in {}", Counted(packages.len(), "package")))?;
        for (_, classes) in packages.iter().take(self.options.most(MISSING_PACKAGES)) {
            let name =
                Some(classes[0].missing.package()).filter(|name| !name.is_empty()).unwrap_or("the unnamed package");
            writeln!(self.out, "  {}", self.paint(STRONG, Name(name)))?;
            self.list(4, classes, MISSING_PER_PACKAGE, |need| {
                format!("{}, {}\n      {}", Name(&need.missing.class), need.users(), question(&need.missing.question))
            })?;
        }
        self.left_out(2, packages.len(), MISSING_PACKAGES)?;
        self.ruling(1, first)?;
        self.help(1, first.rule)?;
        writeln!(self.out)
    }
}

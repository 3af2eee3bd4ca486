//! The missing classes, by package, each with the question that needed it.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io;

use classgate_verifier::{MissingPackage, Outcome, Rule, TypingRule};

use super::{Page, STRONG};
use crate::limits::{MISSING_PACKAGES, MISSING_PER_PACKAGE};
use crate::message::question;
use crate::words::{Counted, Name, Number};

impl Page<'_> {
    /// Those that are needed most come first.
    pub(super) fn missing_classes(&mut self, outcome: &Outcome) -> io::Result<()> {
        let mut packages = outcome.missing_packages();
        if packages.is_empty() {
            return Ok(());
        }
        let needs = |package: &MissingPackage<'_>| package.classes.iter().map(|(_, needs)| needs).sum::<usize>();
        packages.sort_by_cached_key(|package| Reverse(needs(package)));
        let mut first_in_need: HashMap<&str, &str> = HashMap::new();
        for class in outcome.classes() {
            for missing in class.findings.iter().filter_map(|finding| finding.missing.as_ref()) {
                first_in_need.entry(&missing.class).or_insert(&class.class);
            }
        }

        let rule = Rule::Typing(TypingRule::MissingClass);
        let classes = Counted(packages.iter().map(|package| package.classes.len()).sum(), "class");
        self.heading(rule, format_args!("cannot find {classes} in {}", Counted(packages.len(), "package")))?;
        for package in packages.iter_mut().take(self.most(MISSING_PACKAGES)) {
            let name = if package.package.is_empty() { "the unnamed package" } else { package.package };
            writeln!(self.out, "  {}", self.paint(STRONG, Name(name)))?;
            package.classes.sort_by_key(|&(_, needs)| Reverse(needs));
            self.list(4, &package.classes, MISSING_PER_PACKAGE, |&(missing, needs)| {
                let (class, first) = (Name(&missing.class), Name(first_in_need[missing.class.as_str()]));
                let others = if needs > 1 { format!(" and {} more", Number(needs - 1)) } else { String::new() };
                format!("{class}, needed by {first}{others}\n      {}", question(&missing.question))
            })?;
        }
        self.left_out(2, packages.len(), MISSING_PACKAGES)?;
        self.help(1, rule)?;
        writeln!(self.out)
    }
}

//! Reads the case files.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use classgate_classfile::Version;
use classgate_verifier::{Engine, Finding, FormatRule, Options, Rule, Verdict};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");
const LINK_FAMILY: &str = "link";

/// The rule that a class breaks, if any, and where.
#[derive(Clone, Copy, Default)]
pub struct Expected {
    pub rule: Option<Rule>,
    pub offset: Option<u32>,
}

impl Expected {
    fn parse(text: &str) -> Option<Self> {
        let (id, offset) = text.split_once(" at ").map_or((text, None), |(id, offset)| (id, Some(offset)));
        let rule = if id == "verified" { None } else { Some(Rule::from_id(id)?) };
        Some(Expected { rule, offset: offset.map(str::parse).transpose().ok()? })
    }

    pub fn verdict(self) -> Verdict {
        Verdict::of(&self.rule.map(Finding::new))
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.rule.map_or("verified", Rule::id))?;
        self.offset.map_or(Ok(()), |offset| write!(formatter, " at {offset}"))
    }
}

/// Another outcome, for some class versions on some JDKs.
#[derive(Clone)]
struct Exception {
    majors: RangeInclusive<u16>,
    releases: RangeInclusive<u16>,
    expected: Expected,
}

impl Exception {
    fn parse(text: &str) -> Option<Self> {
        let (conditions, outcome) = text.split_once(": ")?;
        let mut exception =
            Exception { majors: 0..=u16::MAX, releases: 0..=u16::MAX, expected: Expected::parse(outcome)? };
        let mut words = conditions.split(' ');
        while let Some(word) = words.next() {
            let range = words.next()?;
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            let range = first.parse().ok()?..=last.parse().ok()?;
            match word {
                "version" => exception.majors = range,
                "jdk" => exception.releases = range,
                _ => return None,
            }
        }
        Some(exception)
    }
}

#[derive(Clone, Default)]
pub struct Case {
    /// Its file, line and title.
    pub name: String,
    pub options: Options,
    pub skips_jvm: bool,
    /// A JVM may stop at a missing class, though no class of that name could mend the fault.
    pub is_despite_missing_class: bool,
    /// What a JVM throws, if not the usual error of the rule.
    pub throws: Option<String>,
    expected: Expected,
    exceptions: Vec<Exception>,
    versions: Vec<String>,
    body: String,
}

impl Case {
    pub fn text(&self, version: &str) -> String {
        format!(".bytecode {version}\n{}", self.body)
    }

    /// The versions in which it is judged on this Java release, each with its outcome.
    pub fn runs(&self, release: u16) -> impl Iterator<Item = (&str, Expected)> {
        self.versions.iter().filter_map(move |version| {
            let major = version.split('.').next().unwrap().parse().unwrap();
            let exception =
                self.exceptions.iter().rfind(|it| it.majors.contains(&major) && it.releases.contains(&release));
            let expected = exception.map_or(self.expected, |exception| exception.expected);
            let is_about_version = self.expected.rule == Some(Rule::Format(FormatRule::Version));
            (major <= Version::major_of_release(release) || is_about_version).then_some((version.as_str(), expected))
        })
    }

    fn read_setting(&mut self, setting: &str) -> Option<()> {
        let limits = &mut self.options.limits;
        match setting.split_once(' ').unwrap_or((setting, "")) {
            ("versions", versions) => self.versions = versions.split(' ').map(str::to_owned).collect(),
            ("if", exception) => self.exceptions.push(Exception::parse(exception)?),
            ("enable-preview", "") => self.options.enable_preview = true,
            ("despite-missing-class", "") => self.is_despite_missing_class = true,
            ("engine", "infer") => self.options.engine = Engine::Infer,
            ("cldc", "") => (self.options.cldc, self.skips_jvm) = (true, true),
            ("engine", "model") => self.options.engine = Engine::Model,
            ("link", "") => self.options.link = true,
            ("throws", error) => self.throws = Some(error.to_owned()),
            ("no-jvm", "") => self.skips_jvm = true,
            ("limit", limit) => match limit.split_once(' ')? {
                ("method-steps", value) => limits.method_steps = value.parse().ok()?,
                ("method-memory", value) => limits.method_memory = value.parse().ok()?,
                ("hierarchy-depth", value) => limits.hierarchy_depth = value.parse().ok()?,
                _ => return None,
            },
            _ => return None,
        }
        Some(())
    }
}

pub fn all_cases() -> Vec<Case> {
    let families = children(Path::new(ROOT)).into_iter().filter(|path| path.is_dir() && !path.ends_with(LINK_FAMILY));
    families.flat_map(|family| cases_of(&family)).collect()
}

/// The cases that are judged with `link`, and run on a JVM. They are not among [`all_cases`].
pub fn link_cases() -> Vec<Case> {
    cases_of(&Path::new(ROOT).join(LINK_FAMILY))
}

fn cases_of(family: &Path) -> Vec<Case> {
    let read = |file: PathBuf| {
        cases_in(&file.strip_prefix(ROOT).unwrap().to_string_lossy(), &std::fs::read_to_string(&file).unwrap())
    };
    children(family).into_iter().flat_map(read).collect()
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn cases_in(file: &str, text: &str) -> Vec<Case> {
    let mut opening = Case { versions: ["49", "50", "52"].map(str::to_owned).into(), ..Case::default() };
    let mut cases: Vec<Case> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let is_understood = if let Some(header) = line.strip_prefix(";;; ") {
            header.split_once(": ").and_then(|(outcome, title)| {
                let name = format!("{file}:{number} ({title})");
                cases.push(Case { name, expected: Expected::parse(outcome)?, ..opening.clone() });
                Some(())
            })
        } else {
            let case = cases.last_mut().unwrap_or(&mut opening);
            case.body.extend([line, "\n"]);
            line.strip_prefix(";;").map_or(Some(()), |setting| case.read_setting(setting.trim()))
        };
        assert!(is_understood.is_some(), "{file}:{number}: this header line is not understood");
    }
    assert!(!cases.is_empty(), "{file} has no case");
    cases
}

//! From a policy's file to a [`Policy`].

use classgate_archive::Platform;
use classgate_verifier::{Api, Forbidden, PolicyRule, Restrictions, Rule};
use sha2::{Digest, Sha256};
use toml::de::DeTable;
use wildmatch::WildMatch;

use crate::decide::{Level, Levels};
use crate::limits::{NAME_BYTES, PATTERN_WAIVERS, POLICY_BYTES, REASON_BYTES};
use crate::table::{Entry, Fault, Table, closest};
use crate::waiver::Waiver;
use crate::{Library, Policy, PolicyError, names};

pub(crate) const KEYS: &[&str] = &[
    "target",
    "classpath",
    "link",
    "max-class-version",
    "undecided",
    "native-methods",
    "deprecated-api",
    "optional-packages",
    "forbid",
    "severity",
    "waiver",
];
const LEVELS: &[(&str, Level)] = &[("fail", Level::Fail), ("warn", Level::Warn), ("ignore", Level::Ignore)];

impl Policy {
    /// Reads a TOML file in UTF-8 or UTF-16, with any line endings.
    pub fn parse(bytes: &[u8]) -> Result<Self, PolicyError> {
        if bytes.len() as u64 > POLICY_BYTES {
            return Err(Fault(0, format!("a policy may have at most {POLICY_BYTES} bytes")).located(""));
        }
        let text = classgate_assembler::decode_text(bytes).map_err(|error| PolicyError {
            line: error.line as usize,
            column: error.column as usize,
            message: error.message,
        })?;
        let policy = read(&text).map_err(|fault| fault.located(&text))?;
        Ok(Self { digest: hex::encode(Sha256::digest(&text)), text, ..policy })
    }
}

fn read(text: &str) -> Result<Policy, Fault> {
    let document = DeTable::parse(text)
        .map_err(|error| Fault::at(error.span().unwrap_or_default(), format!("not TOML: {}", error.message())))?;
    let table = Table::new(document.get_ref(), "the policy", KEYS)?;
    let levels = levels(&table)?;
    let is_asked_for = |rule| levels.exact(Rule::Policy(rule)).is_some_and(|level| level != Level::Ignore);
    let class_version = |entry: Entry<'_>| entry.number(45..256, "a major version, such as 61 for Java 17");
    let restrictions = Restrictions {
        forbidden: table.list("forbid", forbidden)?.concat(),
        native_methods: is_asked_for(PolicyRule::Native),
        deprecated_api: is_asked_for(PolicyRule::Deprecated),
        max_class_version: table.read("max-class-version", class_version)?,
    };
    let mut patterns = 0;
    let waivers = table.list("waiver", |entry| {
        let waiver = Waiver::read(entry)?;
        patterns += usize::from(waiver.fingerprint.is_none());
        let too_many = format!("at most {PATTERN_WAIVERS} waivers may be without a fingerprint; use a baseline");
        if patterns > PATTERN_WAIVERS { Err(entry.fault(too_many)) } else { Ok(waiver) }
    })?;
    let undecided = |entry: Entry<'_>| entry.choice(&[("fail", false), ("pass", true)]);
    Ok(Policy {
        target: table.read("target", |entry| entry.number(1..Platform::NEWEST + 1, "a Java release, such as 17"))?,
        class_path: table.list("classpath", library)?,
        link: table.read("link", Entry::flag)?.unwrap_or(false),
        passes_undecided: table.read("undecided", undecided)?.unwrap_or(false),
        optional_packages: table.list("optional-packages", |entry| name(entry, names::package))?,
        restrictions,
        levels,
        waivers,
        ..Policy::default()
    })
}

fn name<T>(entry: Entry<'_>, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<T, Fault> {
    let text = entry.text(NAME_BYTES)?;
    parse(text).map_err(|remedy| entry.fault(format!("{text:?} is no {}: {remedy}", noun(entry.key))))
}

fn noun(key: &str) -> &str {
    if key == "optional-packages" { "package" } else { key }
}

fn library(entry: Entry<'_>) -> Result<Library, Fault> {
    let text = entry.text(NAME_BYTES)?;
    let digest = text.strip_prefix("sha256:").unwrap_or(text);
    if digest.len() == 64 && digest.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        Ok(Library::Stored(digest.to_ascii_lowercase()))
    } else if digest.len() < text.len() {
        Err(entry.fault("a SHA-256 digest has 64 hexadecimal digits"))
    } else {
        Ok(Library::Path(text.to_owned()))
    }
}

fn forbidden(entry: Entry<'_>) -> Result<Vec<Forbidden>, Fault> {
    let table = entry.table(&["package", "class", "member", "reason"])?;
    let reason = table.read("reason", |entry| entry.text(REASON_BYTES))?;
    let apis = [
        table.list("package", |entry| name(entry, names::package).map(Api::Package))?,
        table.list("class", |entry| name(entry, names::class).map(Api::Class))?,
        table.list("member", |entry| name(entry, names::member))?,
    ]
    .concat();
    if apis.is_empty() {
        return Err(entry.fault("[[forbid]] needs a `package`, a `class` or a `member`"));
    }
    Ok(apis.into_iter().map(|api| Forbidden { api, reason: reason.map(str::to_owned) }).collect())
}

fn levels(table: &Table<'_>) -> Result<Levels, Fault> {
    let mut entries = Vec::new();
    for (key, rule) in [("native-methods", PolicyRule::Native), ("deprecated-api", PolicyRule::Deprecated)] {
        entries.extend(table.get(key).map(|entry| (rule.id().to_owned(), entry)));
    }
    if let Some(severity) = table.get("severity") {
        let rules = severity.value.get_ref().as_table().ok_or_else(|| severity.must_be("a table, under [severity]"))?;
        for (key, value) in rules {
            let key: &str = key.get_ref();
            // Without quotes, `link.static = "warn"` is a table `link` with a key `static`.
            match value.get_ref().as_table() {
                Some(inner) => {
                    entries.extend(inner.iter().map(|(last, value)| {
                        (format!("{key}.{}", last.get_ref()), Entry { key: last.get_ref(), value })
                    }))
                }
                None => entries.push((key.to_owned(), Entry { key, value })),
            }
        }
    }
    let mut levels = Levels::default();
    for (pattern, entry) in entries {
        if !levels.set(&pattern, &rules(&pattern, entry)?, entry.choice(LEVELS)?) {
            return Err(entry.fault(format!("the severity of {pattern} is set twice")));
        }
    }
    Ok(levels)
}

/// The rules that an id, or a pattern with `*`, stands for. One that stands for none is a slip.
pub(crate) fn rules(pattern: &str, entry: Entry<'_>) -> Result<Vec<Rule>, Fault> {
    let matcher = WildMatch::new(pattern);
    let rules: Vec<_> = Rule::all().filter(|rule| matcher.matches(rule.id())).collect();
    if !rules.is_empty() {
        return Ok(rules);
    }
    let hint = if KEYS.contains(&pattern) {
        "move this key above the first [table]".to_owned()
    } else {
        closest(pattern, Rule::all().map(Rule::id)).unwrap_or_else(|| "each finding gives its rule's id".to_owned())
    };
    Err(entry.fault(format!("there is no rule {pattern:?}; {hint}")))
}

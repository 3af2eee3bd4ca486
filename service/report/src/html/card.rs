//! One group on the page: its cause, what to do, a finding or a few in full, and the places of the others.

use classgate_verifier::Ruling;

use crate::TextOptions;
use crate::advice::flag_hint;
use crate::explanation::explanation;
use crate::group::Group;
use crate::level::{label, ruling_note};
use crate::limits::{FINDINGS_PER_CAUSE, HTML_PLACES};
use crate::listing::{Listing, Step};
use crate::located::Located;
use crate::message::question;
use crate::words::{Counted, Name, Number, capitalized, sentence};

pub(super) struct Card {
    pub id: String,
    pub label: &'static str,
    pub rule: &'static str,
    pub summary: String,
    pub detail: Option<String>,
    pub size: String,
    pub ruling: Option<String>,
    /// Pieces of text, and whether each is code.
    pub advice: Vec<(String, bool)>,
    pub examples: Vec<Example>,
    pub list: Option<List>,
    pub is_open: bool,
}

/// A finding in full.
pub(super) struct Example {
    pub place: String,
    pub file: Option<String>,
    /// Its own instruction unless the path ends there, and then the path.
    pub tables: Vec<Table>,
    pub notes: Vec<String>,
    pub fingerprint: Option<String>,
}

pub(super) struct Table {
    pub caption: Option<String>,
    pub omitted: Option<String>,
    pub has_frames: bool,
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub(super) struct Row {
    pub offset: u32,
    pub line: String,
    pub instruction: String,
    pub stack: String,
    pub locals: String,
    /// The class that colours it.
    pub tone: &'static str,
    pub labels: Vec<String>,
    pub folded: Option<String>,
}

/// Names, each with its remarks.
pub(super) struct List {
    pub title: String,
    pub items: Vec<(String, Vec<String>)>,
    pub others: Option<String>,
    pub is_open: bool,
}

impl Card {
    pub fn new(group: &Group<'_>, options: &TextOptions) -> Self {
        let (first, detail) = (group.first(), group.detail());
        // Only paths differ enough to be worth a second look.
        let in_full = if first.failing_path().is_some() { options.most(FINDINGS_PER_CAUSE) } else { 1 };
        let (shown, others) = group.findings.split_at(group.findings.len().min(in_full));
        let (shown, list) = match first.missing {
            Some(_) => (&[][..], Some(List::of_missing(group, options))),
            None => (shown, (!others.is_empty()).then(|| List::of_places(group, others, options))),
        };
        let hint = flag_hint(group.rule).filter(|_| options.name_flags);
        let advice = sentence(&group.advice()) + &hint.map(|hint| format!(" {}", sentence(hint))).unwrap_or_default();
        Self {
            id: group.id(),
            label: label(first),
            rule: group.rule.id(),
            summary: capitalized(group.summary()),
            size: group.size(),
            ruling: ruling_note(first).map(|note| capitalized(&note)),
            advice: pieces(&advice),
            examples: shown.iter().map(|&located| Example::new(located, detail.as_ref(), options)).collect(),
            detail,
            list,
            is_open: false,
        }
    }
}

/// Our own advice, with what is in backquotes and each flag as code.
fn pieces(advice: &str) -> Vec<(String, bool)> {
    let mut pieces = Vec::new();
    for (index, part) in advice.split('`').enumerate() {
        if index % 2 == 1 {
            pieces.push((part.to_owned(), true));
            continue;
        }
        let words = part.split_inclusive(' ').flat_map(|word| {
            let (stem, rest) = word.split_at(word.trim_end_matches([' ', ',', '.', ';', ')']).len());
            [(stem.to_owned(), stem.starts_with("--")), (rest.to_owned(), false)]
        });
        pieces.extend(words);
    }
    pieces
}

impl Example {
    fn new(located: Located<'_>, heading: Option<&String>, options: &TextOptions) -> Self {
        let finding = located.finding;
        let (mut tables, mut notes) = (Vec::new(), Vec::new());
        if !finding.failing_path().is_some_and(|path| path.confirms(finding)) {
            // The card's heading may have said it all.
            let details = located.details().filter(|details| Some(details) != heading);
            match finding.offset.zip(finding.instruction.as_deref()) {
                Some((offset, instruction)) => {
                    let row = Row {
                        offset,
                        line: finding.line.map(|line| line.to_string()).unwrap_or_default(),
                        instruction: Name(instruction).to_string(),
                        tone: "fails",
                        labels: details.into_iter().collect(),
                        ..Row::default()
                    };
                    tables.push(Table { caption: None, omitted: None, has_frames: false, rows: vec![row] });
                }
                None => notes.extend(details),
            }
            notes.extend(explanation(finding).map(|words| sentence(&words)));
        }
        if let Some(Listing { caption, omitted, steps, notes: more }) = Listing::of(finding, options.extent()) {
            tables.push(Table {
                caption: Some(capitalized(&caption)),
                omitted: (omitted > 0).then(|| format!("{} that were not kept", Counted(omitted, "step"))),
                has_frames: true,
                rows: steps.into_iter().map(Row::from).collect(),
            });
            notes.extend(more.iter().map(|note| sentence(note)));
        }
        // A waiver can name it.
        let fingerprint = (finding.ruling == Some(Ruling::Fails)).then(|| located.fingerprint());
        Self { place: located.place(), file: located.named_class().map(|_| located.file()), tables, notes, fingerprint }
    }
}

impl From<Step<'_>> for Row {
    fn from(Step { instruction, row, labels, failure, transfer, folded }: Step<'_>) -> Self {
        let [line, brief, stack, locals] = row;
        let (tone, text) = match failure {
            Some(_) => ("fails", Name(&instruction.text).to_string()),
            None => (if labels.is_empty() { "plain" } else { "matters" }, brief),
        };
        let labels = labels.into_iter().chain(failure).chain(transfer).map(|label| capitalized(&label)).collect();
        Self { offset: instruction.offset, line, instruction: text, stack, locals, tone, labels, folded }
    }
}

impl List {
    fn new<T>(title: String, all: &[T], options: &TextOptions, item: impl Fn(&T) -> (String, Vec<String>)) -> Self {
        let items: Vec<_> = all.iter().take(options.most(HTML_PLACES)).map(item).collect();
        let others = (items.len() < all.len()).then(|| format!("And {} more.", Number(all.len() - items.len())));
        Self { title, items, others, is_open: false }
    }

    fn of_places(group: &Group<'_>, others: &[Located<'_>], options: &TextOptions) -> Self {
        let usual = group.findings[0].details();
        let title = format!("The same cause in {}", Counted(others.len(), "more place"));
        Self::new(title, others, options, |located| {
            (located.place(), located.details().filter(|details| Some(details) != usual.as_ref()).into_iter().collect())
        })
    }

    fn of_missing(group: &Group<'_>, options: &TextOptions) -> Self {
        let classes = group.missing_classes();
        let title = Counted(classes.len(), "missing class").to_string();
        let list = Self::new(title, &classes, options, |need| {
            let remarks = [need.users(), question(&need.missing.question)].map(|remark| capitalized(&remark));
            (Name(&need.missing.class).to_string(), remarks.to_vec())
        });
        Self { is_open: true, ..list }
    }
}

//! Spreads a job's classes over threads, and puts their results back in order.

use std::sync::atomic::{AtomicUsize, Ordering};

use classgate_archive::{Input, Note, NoteKind};
use foldhash::HashSet;

use crate::describe::{limit_finding, unreadable_finding};
use crate::judge::{Judge, Task};
use crate::limits::BATCH_CLASSES;
use crate::loading::Repository;
use crate::{ClassOutcome, Control, Error, Finding, InputOutcome, InputRule, Job, Outcome, Rule, Verdict, selection};

/// Judges each class of the inputs.
pub fn verify(job: &Job<'_>, control: &Control<'_>) -> Result<Outcome, Error> {
    run(job, control, &()).map(|(outcome, _)| outcome)
}

/// Judges each class, and gives what `task` made of it, in the order of [`Outcome::classes`].
pub(crate) fn run<T: Task>(job: &Job<'_>, control: &Control<'_>, task: &T) -> Result<(Outcome, Vec<T::Output>), Error> {
    check_class_path(job.class_path)?;
    let repository = Repository::new(*job, T::CHECKS_USES);
    let skipped = selection::skip_other_classes(&repository);
    control.progress.fetch_add(skipped, Ordering::Relaxed);

    let next = AtomicUsize::new(0);
    let work = || work(&repository, control, task, &next);
    let threads = control.threads.min((repository.judged_count() - skipped).div_ceil(BATCH_CLASSES));
    let shares = std::thread::scope(|scope| {
        // A thread that cannot be started is no loss: the others take its share.
        let helpers: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let own = work();
        let joined =
            helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.chain([own]).collect::<Vec<_>>()
    });
    let mut in_order: Vec<_> = (0..repository.judged_count()).map(|_| None).collect();
    for (number, judged) in shares.into_iter().flatten() {
        in_order[number] = Some(judged);
    }

    if let Some(failure) = repository.into_failure() {
        return Err(failure);
    }
    if control.cancel.load(Ordering::Relaxed) {
        return Err(Error::Cancelled);
    }
    let (mut in_order, mut outputs) = (in_order.into_iter(), Vec::new());
    let mut input_outcome = |input: &Input| {
        let mut classes = Vec::with_capacity(input.class_count());
        for (class, output) in in_order.by_ref().take(input.class_count()).flatten() {
            classes.push(class);
            outputs.push(output);
        }
        summarize(input, classes)
    };
    let inputs: Vec<_> = job.inputs.iter().map(&mut input_outcome).collect();
    match &job.options.method {
        Some(selector) if outputs.is_empty() => Err(selection::no_such_method(job, selector)),
        _ => Ok((Outcome::new(inputs), outputs)),
    }
}

/// One thread's share: each class's number with its result.
fn work<T: Task>(
    repository: &Repository<'_>,
    control: &Control<'_>,
    task: &T,
    next: &AtomicUsize,
) -> Vec<(usize, (ClassOutcome, T::Output))> {
    let mut judge = Judge::new(repository, control.cancel);
    let (mut share, mut batch, mut done) = (Vec::new(), 0..0, 0);
    while !control.cancel.load(Ordering::Relaxed) && !repository.has_failed() {
        let (entry, bytes) = if let Some((entry, bytes)) = judge.loader.reader.take_kept() {
            (entry, Ok(bytes))
        } else if let Some(number) = batch.find(|&number| repository.claim(number)) {
            let entry = repository.entry(number);
            (entry, judge.loader.reader.read(entry))
        } else {
            control.progress.fetch_add(std::mem::take(&mut done), Ordering::Relaxed);
            let start = next.fetch_add(BATCH_CLASSES, Ordering::Relaxed);
            batch = start..repository.judged_count().min(start + BATCH_CLASSES);
            if batch.is_empty() {
                break;
            }
            continue;
        };
        let judged = task.perform(&mut judge, entry, bytes.as_deref().map_err(|defect| *defect));
        share.extend(judged.map(|judged| (repository.number(entry), judged)));
        done += 1;
        if let Ok(bytes) = bytes {
            judge.loader.reader.recycle(bytes);
        }
    }
    share
}

fn check_class_path(class_path: &[Input]) -> Result<(), Error> {
    for element in class_path {
        if let Some(note) = element.notes().iter().find(|note| note.entry.is_empty() && note.kind.leaves_undecided()) {
            return Err(Error::ClassPath { label: element.label().to_owned(), reason: note.kind.to_string() });
        }
    }
    Ok(())
}

/// An input is as bad as its worst class, and one with no classes is undecided.
pub(crate) fn summarize(input: &Input, mut classes: Vec<ClassOutcome>) -> InputOutcome {
    let placed = warn_of_duplicates(input.notes(), &mut classes);
    let is_placed = |note: &Note| note.kind == NoteKind::Duplicate && placed.contains(note.entry.as_str());
    let mut findings: Vec<_> = input.notes().iter().filter(|note| !is_placed(note)).map(note_finding).collect();
    if input.class_count() == 0 && Verdict::of(&findings) == Verdict::Verified {
        findings.push(Finding::new(Rule::Input(InputRule::NoClasses)));
    }
    let verdict = classes.iter().map(|class| class.verdict).fold(Verdict::of(&findings), Verdict::max);
    InputOutcome { label: input.label().to_owned(), verdict, findings, classes }
}

/// Puts the warning on each class whose path is there twice, and gives those paths.
fn warn_of_duplicates<'n>(notes: &'n [Note], classes: &mut [ClassOutcome]) -> HashSet<&'n str> {
    let duplicates = notes.iter().filter(|note| note.kind == NoteKind::Duplicate);
    let (paths, mut placed): (HashSet<_>, _) =
        (duplicates.map(|note| note.entry.as_str()).collect(), HashSet::default());
    for class in classes {
        if let Some(&path) = paths.get(class.entry.as_str()) {
            // An input may be summarized again, once its classes have more findings.
            let warning = Finding::new(Rule::Input(InputRule::Duplicate));
            if class.findings.first() != Some(&warning) {
                class.findings.insert(0, warning);
            }
            placed.insert(path);
        }
    }
    placed
}

fn note_finding(note: &Note) -> Finding {
    let finding = match &note.kind {
        NoteKind::Duplicate => Finding::new(Rule::Input(InputRule::Duplicate)),
        NoteKind::VersionAboveTarget { version } => {
            Finding { found: Some(format!("Java {version}")), ..Finding::new(Rule::Input(InputRule::NotChecked)) }
        }
        NoteKind::Damaged(damage) => unreadable_finding(damage.to_string()),
        NoteKind::Unreadable(reason) => unreadable_finding(reason.clone()),
        NoteKind::Limit(limit) => limit_finding(*limit),
    };
    if note.entry.is_empty() { finding } else { finding.about(&note.entry) }
}

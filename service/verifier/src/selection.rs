//! Narrows a job to the classes that can hold the methods asked for.

use classgate_archive::{EntryReader, Input};
use classgate_classfile::{ClassFile, Member, utf8};

use crate::describe::method_text;
use crate::limits::SUGGESTED_METHODS;
use crate::loading::Repository;
use crate::{Error, Job, MethodSelector};

fn is_in_place(selector: &MethodSelector, input: &Input, index: usize) -> bool {
    input.expected_name(index).is_some_and(|name| selector.admits_class(&utf8::decode(name)))
}

/// If the selector names a class that lies where it should, claims all the others unread, and gives their number.
pub(crate) fn skip_other_classes(repository: &Repository<'_>) -> usize {
    let Some(selector) = repository.job.options.method.as_ref().filter(|selector| selector.has_class()) else {
        return 0;
    };
    let is_wanted = |&number: &usize| {
        let entry = repository.entry(number);
        is_in_place(selector, repository.input(entry), entry.index as usize)
    };
    let (wanted, others): (Vec<_>, Vec<_>) = (0..repository.judged_count()).partition(is_wanted);
    if wanted.is_empty() { 0 } else { others.into_iter().filter(|&number| repository.claim(number)).count() }
}

/// The error for a selector that picks nothing, with the methods of its class that come closest.
pub(crate) fn no_such_method(job: &Job<'_>, selector: &MethodSelector) -> Error {
    let entries = job.inputs.iter().flat_map(|input| (0..input.class_count()).map(move |index| (input, index)));
    let may_be_meant =
        |&(input, index): &(&Input, usize)| input.expected_name(index).is_none() || is_in_place(selector, input, index);
    let methods = entries.filter(may_be_meant).find_map(|(input, index)| methods_of(selector, input, index));
    let candidates = methods.unwrap_or_default().iter().map(|method| method.escape_debug().to_string()).collect();
    Error::NoSuchMethod { selector: selector.to_string(), candidates }
}

fn methods_of(selector: &MethodSelector, input: &Input, index: usize) -> Option<Vec<String>> {
    let (mut bytes, mut storage) = (Vec::new(), Vec::new());
    input.read(index, &mut EntryReader::default(), &mut bytes).ok()?;
    let class = ClassFile::parse_in(&bytes, &mut storage).ok()?;
    let is_meant = selector.admits_class(&utf8::decode(class.name().ok()?));
    let name = utf8::encode(selector.name());
    let is_overload = |method: &Member<'_>| class.pool.utf8(method.name_index) == Ok(&name[..]);
    let has_overload = class.methods().any(|method| is_overload(&method));
    let closest = class.methods().filter(|method| !has_overload || is_overload(method)).take(SUGGESTED_METHODS);
    is_meant.then(|| closest.map(|method| method_text(&class, &method)).collect())
}

//! Values that are computed on first use, from any thread.

use std::sync::OnceLock;

const PAGE_SLOTS: usize = 64;

/// Two threads may both compute the value; one result is kept.
pub(super) fn get_or_try_init<T, E>(slot: &OnceLock<T>, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match slot.get() {
        Some(value) => Ok(value),
        None => compute().map(|value| slot.get_or_init(|| value)),
    }
}

type Page<T> = [OnceLock<Box<T>>; PAGE_SLOTS];

/// Numbered slots, allocated a page at a time, so that tens of thousands cost nothing to make.
pub(super) struct Slots<T>(Box<[OnceLock<Box<Page<T>>>]>);

impl<T> Slots<T> {
    pub fn new(count: usize) -> Self {
        Slots((0..count.div_ceil(PAGE_SLOTS)).map(|_| OnceLock::new()).collect())
    }

    pub fn get_or_try_init<E>(&self, number: usize, compute: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        let page = self.0[number / PAGE_SLOTS].get_or_init(|| Box::new([const { OnceLock::new() }; PAGE_SLOTS]));
        get_or_try_init(&page[number % PAGE_SLOTS], || compute().map(Box::new)).map(|value| &**value)
    }
}

//! What is kept in memory between requests, within a budget of bytes.

use std::convert::Infallible;
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use quick_cache::sync::Cache;
use quick_cache::{Equivalent, Weighter};

/// Forgets what is least used when it is full. A value that would fill it alone is not kept.
pub(crate) struct Memory<Key, Value> {
    cache: Cache<Key, Kept<Value>, StatedWeight>,
    lifetime: Duration,
}

#[derive(Clone)]
struct Kept<Value> {
    value: Value,
    bytes: u64,
    since: Instant,
    is_being_renewed: Arc<AtomicBool>,
}

impl<Value> Kept<Value> {
    fn new(value: Value, bytes: u64) -> Self {
        Self { value, bytes, since: Instant::now(), is_being_renewed: Arc::default() }
    }

    fn is_usable(&self, lifetime: Duration) -> bool {
        let age = self.since.elapsed();
        age < lifetime / 2 || (age < lifetime && self.is_being_renewed.swap(true, Ordering::Relaxed))
    }
}

#[derive(Clone)]
struct StatedWeight;

impl<Key, Value> Weighter<Key, Kept<Value>> for StatedWeight {
    fn weight(&self, _: &Key, kept: &Kept<Value>) -> u64 {
        kept.bytes + crate::limits::BYTES_PER_KEPT_VALUE
    }
}

impl<Key: Eq + Hash, Value: Clone> Memory<Key, Value> {
    pub fn new(budget: u64) -> Self {
        Self::expiring(budget, Duration::MAX)
    }

    /// One that also forgets what it was told longer ago than `lifetime`. After half of that, one caller is told
    /// that the value is missing and fetches it anew, so that a crowd never has to at once.
    pub fn expiring(budget: u64, lifetime: Duration) -> Self {
        // So low an estimate gives one shard. Several would split the budget, and none could hold a large value.
        const ESTIMATED_ITEMS: usize = 32;
        Self { cache: Cache::with_weighter(ESTIMATED_ITEMS, budget, StatedWeight), lifetime }
    }

    pub fn get(&self, key: &(impl Hash + Equivalent<Key> + ?Sized)) -> Option<Value> {
        self.cache.get(key).filter(|kept| kept.is_usable(self.lifetime)).map(|kept| kept.value)
    }

    /// `bytes` is what the key and the value hold beyond a few short fields.
    pub fn keep(&self, key: Key, value: Value, bytes: u64) {
        self.cache.insert(key, Kept::new(value, bytes));
    }

    /// For a small value that never expires. Those who ask at once get the same one.
    pub fn get_or_keep(&self, key: &Key, make: impl FnOnce() -> Value) -> Value
    where
        Key: Clone,
    {
        let Ok(kept) = self.cache.get_or_insert_with(key, || Ok::<_, Infallible>(Kept::new(make(), 0)));
        kept.value
    }

    pub fn forget(&self, key: &Key) {
        self.cache.remove(key);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_within_its_budget_and_has_room_for_a_large_value() {
        let memory = Memory::new(1_000_000);
        (0..100).for_each(|key| memory.keep(key, (), 99_000));
        assert!((5..=10).contains(&(0..100).filter_map(|key| memory.get(&key)).count()));
        memory.keep(100, (), 500_000);
        memory.keep(101, (), 1_000_000);
        assert_eq!((memory.get(&100), memory.get(&101)), (Some(()), None));
    }
}

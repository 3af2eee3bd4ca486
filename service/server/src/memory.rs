//! What is kept in memory between requests, within a budget of bytes.

use std::hash::Hash;

use quick_cache::sync::Cache;
use quick_cache::{Equivalent, Weighter};

/// Forgets what is least used when it is full. A value that would fill it alone is not kept.
pub(crate) struct Memory<Key, Value>(Cache<Key, (Value, u64), StatedWeight>);

#[derive(Clone)]
struct StatedWeight;

impl<Key, Value> Weighter<Key, (Value, u64)> for StatedWeight {
    fn weight(&self, _: &Key, (_, bytes): &(Value, u64)) -> u64 {
        *bytes
    }
}

impl<Key: Eq + Hash, Value: Clone> Memory<Key, Value> {
    pub fn new(budget: u64) -> Self {
        // So low an estimate gives one shard. Several would split the budget, and none could hold a large value.
        const ESTIMATED_ITEMS: usize = 32;
        Self(Cache::with_weighter(ESTIMATED_ITEMS, budget, StatedWeight))
    }

    pub fn get(&self, key: &(impl Hash + Equivalent<Key> + ?Sized)) -> Option<Value> {
        self.0.get(key).map(|(value, _)| value)
    }

    /// `bytes` is what the key and the value hold beyond a few short fields.
    pub fn keep(&self, key: Key, value: Value, bytes: u64) {
        self.0.insert(key, (value, bytes + crate::limits::BYTES_PER_KEPT_VALUE));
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

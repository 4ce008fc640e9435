//! Numbers the distinct values of a sequence: the step common to welding and splitting vertices.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Distinct keys, numbered in the order in which they first appear.
pub(crate) struct Numbering<K> {
    /// Each item's number.
    pub numbers: Vec<u32>,
    /// Each number's key.
    pub keys: Vec<K>,
}

impl<K: Hash + Eq> Numbering<K> {
    /// `expected` is a guess at the number of distinct keys.
    pub fn new(items: impl Iterator<Item = K>, expected: usize) -> Self {
        let hasher = DefaultHashBuilder::default();
        let mut table = HashTable::<u32>::with_capacity(expected);
        let mut keys: Vec<K> = Vec::with_capacity(expected);
        let number = |key: K| {
            let entry = table.entry(
                hasher.hash_one(&key),
                |&number| keys[number as usize] == key,
                |&number| hasher.hash_one(&keys[number as usize]),
            );
            let number = *entry.or_insert(keys.len() as u32).get();
            if number as usize == keys.len() {
                keys.push(key);
            }
            number
        };
        Self { numbers: items.map(number).collect(), keys }
    }
}

/// A position as a key; adding zero makes −0 and 0 one key.
pub(crate) fn double_key(position: [f64; 3]) -> [u64; 3] {
    position.map(|x| (x + 0.0).to_bits())
}

/// As [`double_key`], in single precision.
pub(crate) fn float_key(position: [f32; 3]) -> [u32; 3] {
    position.map(|x| (x + 0.0).to_bits())
}

//! An open-addressing hash map from 32-bit keys to small records.

use std::sync::LazyLock;

/// Random, so that no model file can be made to collide. Nothing that is looked up depends on it.
static SPREAD: LazyLock<u64> = LazyLock::new(|| ahash::RandomState::new().hash_one(0_u8) | 1);
const FIRST_BITS: u32 = 4;

/// Keys that differ only in their lowest bit are one key.
#[derive(Debug, Clone)]
pub(super) struct IntMap<T> {
    /// A free entry has the key 0 and the default record.
    entries: Vec<(u32, T)>,
    len: usize,
    spread: u64,
    shift: u32,
}

impl<T: Copy + Default> IntMap<T> {
    pub(super) fn new() -> Self {
        Self { entries: vec![Default::default(); 1 << FIRST_BITS], len: 0, spread: *SPREAD, shift: 64 - FIRST_BITS }
    }

    /// The entry that holds `key`, or else the free one that would.
    #[inline(always)]
    fn find(&self, key: u32) -> usize {
        let mut at = (u64::from(key).wrapping_mul(self.spread) >> self.shift) as usize;
        while self.entries[at].0 != key && self.entries[at].0 != 0 {
            at = (at + 1) & (self.entries.len() - 1);
        }
        at
    }

    /// The default record if there is none.
    #[inline(always)]
    pub(super) fn get(&self, key: u32) -> &T {
        &self.entries[self.find(key | 1)].1
    }

    #[inline]
    pub(super) fn entry(&mut self, key: u32) -> &mut T {
        if self.len >= self.entries.len() / self.room() {
            self.grow();
        }
        let at = self.find(key | 1);
        self.len += usize::from(self.entries[at].0 == 0);
        self.entries[at].0 = key | 1;
        &mut self.entries[at].1
    }

    /// How many entries there are for each key. A small table can afford more, so that few look-ups need a second.
    fn room(&self) -> usize {
        if self.entries.len() < 1 << 13 { 6 } else { 2 }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Default::default(); 2 * self.entries.len()];
        self.shift -= 1;
        for entry in std::mem::replace(&mut self.entries, larger).into_iter().filter(|entry| entry.0 != 0) {
            let at = self.find(entry.0);
            self.entries[at] = entry;
        }
    }
}

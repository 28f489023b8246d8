//! Numbers the distinct strings of a buffer in order of first appearance.

use super::column::Span;
use super::prefetch::prefetch;
use crate::base::fault::charge_for;
use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

/// Random, so that no input can be made to collide. Ids do not depend on it.
static SEEDS: LazyLock<[u64; 2]> = LazyLock::new(|| {
    // Unlike `ahash`'s, the standard library's seed opens no device in a static build.
    let state = RandomState::new();
    [state.hash_one(0_u8), state.hash_one(1_u8)]
});

/// For each length up to 16, the mask that keeps that many bytes.
const MASKS: [u128; 17] = {
    let mut masks = [u128::MAX; 17];
    let mut len = 0;
    while len < 16 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

/// The first 16 bytes of a span, padded with zeros: most strings compare by this alone.
#[inline(always)]
pub(crate) fn head(bytes: &[u8], span: Span) -> u128 {
    let (start, len) = (span.start as usize, (span.len as usize).min(16));
    match bytes[start..].first_chunk() {
        Some(&chunk) => u128::from_le_bytes(chunk) & MASKS[len],
        None => bytes[start..start + len].iter().rev().fold(0, |head, &byte| head << 8 | u128::from(byte)),
    }
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    head: [u64; 2],
    span: Span,
}

/// A string that is ready to be looked up.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Key {
    entry: Entry,
    hash: u32,
}

impl Key {
    pub(crate) fn span(&self) -> Span {
        self.entry.span
    }
}

/// A hash table of spans, which copies no strings.
#[derive(Debug)]
pub(crate) struct Interner<'a> {
    bytes: &'a [u8],
    seeds: [u64; 2],
    /// The high half of a hash beside its id plus one; zero is free.
    slots: Vec<u64>,
    entries: Vec<Entry>,
}

impl<'a> Interner<'a> {
    /// The memory that one string takes, with its share of the slots. It decides where a dictionary stops growing.
    pub(crate) const ENTRY_COST: usize = charge_for::<Entry>(24) as usize + 2 * 8;

    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, seeds: *SEEDS, slots: vec![0; 64], entries: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// Where the string with this id first appeared.
    pub(crate) fn span(&self, id: u32) -> Span {
        self.entries[id as usize].span
    }

    #[inline(always)]
    fn hash(&self, head: [u64; 2], span: Span) -> u32 {
        let mut second = head[1] ^ self.seeds[1] ^ u64::from(span.len) << 32;
        if span.len > 16 {
            second ^= twox_hash::XxHash3_64::oneshot(&span.of(self.bytes)[16..]).wrapping_mul(self.seeds[0] | 1);
        }
        let product = u128::from(head[0] ^ self.seeds[0]) * u128::from(second);
        ((product as u64 ^ (product >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }

    /// Hashes a string, and starts to load its slot.
    #[inline(always)]
    pub(crate) fn key(&self, span: Span) -> Key {
        let head = head(self.bytes, span);
        let head = [head as u64, (head >> 64) as u64];
        let hash = self.hash(head, span);
        prefetch(&self.slots, hash as usize & (self.slots.len() - 1));
        Key { entry: Entry { head, span }, hash }
    }

    /// Starts to load what a search for `key` will most likely compare it with.
    #[inline(always)]
    pub(crate) fn prefetch_entry(&self, key: &Key) {
        let slot = self.slots[key.hash as usize & (self.slots.len() - 1)];
        prefetch(&self.entries, (slot as u32).saturating_sub(1) as usize);
    }

    /// The string's id, or else the free slot that would give it one.
    #[inline(always)]
    pub(crate) fn find(&self, &Key { entry: Entry { head, span }, hash }: &Key) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(at);
            }
            if (slot >> 32) as u32 == hash {
                let id = slot as u32 - 1;
                let entry = &self.entries[id as usize];
                if entry.head == head
                    && entry.span.len == span.len
                    && (span.len <= 16 || entry.span.of(self.bytes) == span.of(self.bytes))
                {
                    return Ok(id);
                }
            }
            at = (at + 1) & mask;
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, span: Span) -> Option<u32> {
        self.find(&self.key(span)).ok()
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, span: Span) -> u32 {
        self.intern_key(&self.key(span))
    }

    #[inline(always)]
    pub(crate) fn intern_key(&mut self, key: &Key) -> u32 {
        self.find(key).unwrap_or_else(|at| {
            self.entries.push(key.entry);
            self.slots[at] = u64::from(key.hash) << 32 | self.entries.len() as u64;
            if self.entries.len() * 2 > self.slots.len() {
                self.grow();
            }
            self.entries.len() as u32 - 1
        })
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < 1 << 16 { 4 } else { 2 };
        let mut slots = vec![0; self.slots.len() * factor];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let mut at = (slot >> 32) as usize & mask;
            while slots[at] != 0 {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}

/// A direct-mapped cache in front of an `Interner`, in which a string of up to seven bytes is one word.
#[derive(Debug)]
pub(crate) struct ShortCache {
    slots: Vec<(u64, u32)>,
    shift: u32,
}

impl ShortCache {
    /// Tunable: it has at most two to the this many slots.
    const MAX_BITS: u32 = 11;

    /// A cache for about `count` look-ups.
    pub(crate) fn new(count: usize) -> Self {
        let bits = count.max(2).ilog2().min(Self::MAX_BITS);
        Self { slots: vec![(0, 0); 1 << bits], shift: 64 - bits }
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    /// What `look_up` gives for this string, which must be the same each time.
    #[inline(always)]
    pub(crate) fn id(&mut self, bytes: &[u8], span: Span, look_up: &mut dyn FnMut(Span) -> u32) -> u32 {
        let Some(&all) = bytes[span.start as usize..].first_chunk().filter(|_| span.len < 8) else {
            return look_up(span);
        };
        // With its length, the word is never zero.
        let word = u64::from_le_bytes(all) << 8 << (56 - 8 * span.len) | u64::from(span.len + 1);
        let slot = &mut self.slots[((word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize];
        if slot.0 != word {
            *slot = (word, look_up(span));
        }
        slot.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn agrees_with_a_plain_map() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..2000).map(|_| u8::from(rng.u8(..) < 30)).collect();
        let (mut interner, mut plain) = (Interner::new(&bytes), HashMap::new());
        for _ in 0..20_000 {
            let start = rng.usize(..=bytes.len());
            let span = Span::new(start, bytes.len().min(start + rng.usize(..40)));
            let next = plain.len() as u32;
            assert_eq!(interner.intern(span), *plain.entry(span.of(&bytes)).or_insert(next));
        }
    }
}

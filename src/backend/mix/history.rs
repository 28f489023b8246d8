//! The match model: the bytes coded so far, and pointers into them that predict the next byte.

use super::{fold, hash};
use crate::backend::table::Table;
use crate::base::fault::{Fault, ensure};
use crate::base::prefetch::prefetch;

/// The long match is found by the last 12 bytes, and the short one by the last 6. Each is dropped
/// after so many misses in 32 bytes, and looks no further while it has so long a run.
const MAX_MISSES: [u32; 2] = [12, 2];
const GOOD_RUN: [u32; 2] = [40, 5];
const MIN_RUN: u32 = 4;
const DEEP_RUN: u32 = 48;
/// Places fit in 32 bits.
const MAX_LEN: usize = 3 << 30;
const MAX_SKIPPED: usize = 80;
const MAX_VERIFIED: usize = 40;
/// The history starts with this many zeros, so that nothing that looks back runs out.
pub(crate) const LEAD_IN: usize = 48;

/// A match candidate: the position whose byte is predicted next.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct MatchPointer {
    /// 0 if there is none.
    pub(crate) at: u32,
    /// How many bytes in a row it has got right.
    pub(crate) run: u32,
    /// A set bit for each miss, the latest lowest.
    pub(crate) misses: u32,
}

impl MatchPointer {
    pub(crate) fn new(at: u32) -> Self {
        Self { at, run: 0, misses: 0 }
    }

    /// The run on a scale from 0 to 15.
    #[inline]
    pub(crate) fn grade(self) -> u32 {
        grade(self.run)
    }

    /// Its recent run and misses, as a six-bit context.
    #[inline]
    pub(crate) fn confidence(self) -> u32 {
        self.grade() | self.misses.count_ones().min(3) << 4
    }

    #[inline]
    pub(crate) fn follow(&mut self, right: bool) {
        self.at += u32::from(self.at != 0);
        self.run = if right { self.run + 1 } else { 0 };
        self.misses = self.misses << 1 | u32::from(!right);
    }
}

/// 0, 1, 2, 3, then two steps for each doubling, up to 15.
#[inline]
pub(crate) fn grade(count: u32) -> u32 {
    if count < 4 { count } else { (2 * count.ilog2() + (count >> (count.ilog2() - 1) & 1)).min(15) }
}

#[derive(Debug)]
pub(crate) struct History {
    bytes: Vec<u8>,
    /// Hashes of contexts, to the place that followed each last.
    places: Table,
    mask: usize,
    /// The same for `swap`, with the keys, since its places cannot be verified.
    keyed: Vec<(u32, u32)>,
    /// The entries for the contexts that ended a byte ago. The delay gives them time to arrive.
    pending: [usize; 2],
    pub(super) matches: [MatchPointer; 2],
}

impl History {
    fn entries(len: usize) -> usize {
        len.saturating_add(len / 2).clamp(1 << 12, 1 << 22).next_power_of_two()
    }

    pub(super) fn memory(len: usize) -> u64 {
        len as u64 + (LEAD_IN + 5 * Self::entries(len) + 64) as u64
    }

    pub(super) fn new(len: usize) -> Result<Self, Fault> {
        ensure(len <= MAX_LEN, "a mixed stream is too long")?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len + LEAD_IN).map_err(|_| Fault::OutOfMemory)?;
        bytes.resize(LEAD_IN, 0);
        let entries = Self::entries(len);
        Ok(Self {
            bytes,
            places: Table::new(entries)?,
            mask: entries - 1,
            keyed: vec![(0, 0); entries / 8],
            pending: [0; 2],
            matches: Default::default(),
        })
    }

    /// With the lead-in.
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    #[inline]
    pub(crate) fn end(&self) -> u32 {
        self.bytes.len() as u32
    }

    #[inline]
    pub(super) fn at(&self, pointer: MatchPointer) -> u8 {
        self.bytes.get(pointer.at as usize).copied().unwrap_or(0)
    }

    /// The eight bytes that end `skip` bytes back, the latest lowest.
    #[inline]
    pub(super) fn last(&self, skip: usize) -> u64 {
        self.bytes[..self.bytes.len() - skip].last_chunk().copied().map_or(0, u64::from_be_bytes)
    }

    /// Records the current position under the context `key`, and returns the position recorded there before.
    #[inline]
    pub(crate) fn swap(&mut self, key: u32) -> u32 {
        let (end, mask) = (self.end(), self.keyed.len() - 1);
        let (old_key, place) = std::mem::replace(&mut self.keyed[key as usize & mask], (key, end));
        if old_key == key { place } else { 0 }
    }

    /// How many of the bytes before `place` are the same as the last ones.
    #[inline]
    fn agreement(&self, place: usize) -> u32 {
        let mut run = 0;
        while run < MAX_VERIFIED {
            let difference = self.last(run) ^ self.last(self.bytes.len() - place + run);
            run += difference.trailing_zeros() as usize / 8;
            if difference != 0 {
                break;
            }
        }
        run as u32
    }

    /// Adds a value and a zero, and enters none of their places.
    pub(super) fn append(&mut self, value: &[u8]) {
        self.bytes.extend_from_slice(value);
        self.bytes.push(0);
        for pointer in self.matches.iter_mut().filter(|pointer| pointer.at != 0) {
            // The match goes on after the end of its own value, whatever that was.
            let ahead = &self.bytes[pointer.at as usize..];
            let end = ahead.iter().take(MAX_SKIPPED).position(|&byte| byte == 0);
            pointer.run = if ahead.starts_with(value) { pointer.run } else { pointer.run.min(8) };
            pointer.at = end.map_or(0, |end| pointer.at + end as u32 + 1);
        }
    }

    #[inline]
    pub(super) fn push(&mut self, byte: u8) {
        self.bytes.push(byte);
        for (pointer, patience) in self.matches.iter_mut().zip(MAX_MISSES) {
            pointer.follow(self.bytes[pointer.at as usize] == byte);
            if pointer.misses.count_ones() > patience {
                *pointer = MatchPointer::default();
            }
        }
        // Deep inside a repeat, the table knows the text already.
        if self.matches[0].run > DEEP_RUN {
            return;
        }
        let near = self.last(0);
        let long = hash(fold(near), self.last(8) as u32 & 0xff_ffff);
        // Only half of the long contexts are entered, which saves time and room.
        if let Some(found) = self.look_up(0, if long >> 31 == 0 { long } else { 0 })
            && found.run > self.matches[0].run
        {
            self.matches[0] = found;
        }
        if let Some(found) = self.look_up(1, fold(near << 24)) {
            self.matches[1] = found;
            if self.matches[0].at == 0 || (self.matches[0].misses as u8).count_ones() > 5 {
                self.matches[0] = found;
            }
        }
    }

    /// Enters this place under the key of a byte ago, and returns the place that was there if a
    /// match needs one and it is good.
    #[inline(always)]
    fn look_up(&mut self, kind: usize, key: u32) -> Option<MatchPointer> {
        let entry = std::mem::replace(&mut self.pending[kind], key as usize & self.mask);
        prefetch(self.places.words(), self.pending[kind]);
        let (end, pointer) = (self.end() as i32, self.matches[kind]);
        let at = std::mem::replace(&mut self.places.words()[entry], end) as u32;
        if entry == 0 || at == 0 || at == pointer.at || pointer.run >= GOOD_RUN[kind] {
            return None;
        }
        let run = self.agreement(at as usize);
        (run >= MIN_RUN).then_some(MatchPointer { at, run, misses: 0 })
    }
}

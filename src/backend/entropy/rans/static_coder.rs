//! A static entropy coder (range ANS) for streams in which a match finder would find nothing.
//!
//! A byte's table is chosen by the byte before it. The data is cut into four parts with a state
//! each, so that the processor can overlap their work.

use super::static_table::{self as table, PRECISION, Roots};
use crate::backend::{BAD_DATA, buffer};
use crate::base::estimate::{entropy, histogram, log2};
use crate::base::fault::Fault;
use crate::base::sort;
use crate::base::wire::Reader;

const LANES: usize = 4;
const SLOTS: usize = 1 << PRECISION;
/// A state stays at or above this, and moves in 16 bits when it falls below.
const FLOOR: u32 = 1 << 16;
/// The most bytes that may have a table of their own for the byte after them.
const MAX_CONTEXTS: usize = 31;
/// Shorter streams do not repay looking for contexts.
const MIN_CONTEXT_LEN: usize = 512;
/// What a context must save, in bits, for the time that building its table takes.
const MIN_CONTEXT_GAIN: f32 = 160.0;

pub(crate) const MEMORY: u64 = ((MAX_CONTEXTS + 1) * (SLOTS * 4 + 256)) as u64;

/// The statistics of one stream.
#[derive(Debug)]
pub(crate) struct StaticCoder {
    /// The bytes that have a table of their own; the first table serves all others.
    contexts: Vec<u8>,
    tables: Vec<Roots>,
    /// About the size of the coded stream.
    pub(crate) size: usize,
}

fn table_indexes(contexts: &[u8]) -> [u8; 256] {
    let mut indexes = [0; 256];
    for (index, &byte) in contexts.iter().enumerate() {
        indexes[usize::from(byte)] = index as u8 + 1;
    }
    indexes
}

/// Where each lane starts. The last also takes the bytes left over.
fn lane_starts(len: usize) -> [usize; LANES] {
    std::array::from_fn(|lane| lane * (len / LANES))
}

/// The bits that an ideal coder saves if a part of each count is coded apart. It takes each part with its whole.
fn gain(counts: impl Iterator<Item = (u32, u32)> + Clone) -> f32 {
    let weighted = |count: u32| count as f32 * log2(count.max(1) as f32);
    let mixing = |(part, whole): (u32, u32)| weighted(whole) - weighted(part) - weighted(whole - part);
    let totals = counts.clone().fold((0, 0), |all, (part, whole)| (all.0 + part, all.1 + whole));
    mixing(totals) - counts.filter(|&(part, _)| part > 0).map(mixing).sum::<f32>()
}

impl StaticCoder {
    pub(crate) fn new(bytes: &[u8], with_contexts: bool) -> Self {
        let cost = |counts: &[u32; 256]| entropy(counts) + table::bits(&table::roots(counts)) as f32;
        let mut shared = histogram(bytes);
        let (mut contexts, mut own, mut bits) = (Vec::new(), Vec::new(), 0.0);
        if with_contexts && bytes.len() >= MIN_CONTEXT_LEN {
            let mut frequent: Vec<u8> = (0..=255).filter(|&byte| shared[usize::from(byte)] >= 64).collect();
            sort::by_falling_key(&mut frequent, |&byte| shared[usize::from(byte)].into());
            frequent.truncate(MAX_CONTEXTS);
            let (indexes, starts) = (table_indexes(&frequent), lane_starts(bytes.len()));
            let mut followers = vec![[0_u32; 256]; frequent.len() + 1];
            for (lane, &start) in starts.iter().enumerate() {
                let mut before = 0;
                for &byte in &bytes[start..starts.get(lane + 1).copied().unwrap_or(bytes.len())] {
                    followers[usize::from(indexes[usize::from(before)])][usize::from(byte)] += 1;
                    before = byte;
                }
            }
            let (mut shared_cost, occurring) =
                (cost(&shared), (0..256).filter(|&byte| shared[byte] > 0).collect::<Vec<_>>());
            for (&byte, counts) in frequent.iter().zip(&followers[1..]) {
                // Most contexts gain too little even before their table is paid for.
                if gain(occurring.iter().map(|&symbol| (counts[symbol], shared[symbol]))) < MIN_CONTEXT_GAIN {
                    continue;
                }
                let rest = std::array::from_fn(|symbol| shared[symbol] - counts[symbol]);
                let (own_cost, rest_cost) = (cost(counts), cost(&rest));
                if own_cost + rest_cost + MIN_CONTEXT_GAIN < shared_cost {
                    (shared, shared_cost, bits) = (rest, rest_cost, bits + own_cost + 8.0);
                    contexts.push(byte);
                    own.push(table::roots(counts));
                }
            }
        }
        let size = ((bits + cost(&shared)) / 8.0) as usize + bytes.len() / 2048 + LANES * 3 + 2;
        own.insert(0, table::roots(&shared));
        Self { contexts, tables: own, size }
    }

    /// Codes the bytes that the model was made from.
    pub(crate) fn compress(&self, bytes: &[u8]) -> Vec<u8> {
        let mut out = vec![self.contexts.len() as u8];
        out.extend_from_slice(&self.contexts);
        table::write(&self.tables, &mut out);
        // Each symbol's first slot and number of slots.
        let spread = |roots: &Roots| {
            let mut end = 0;
            table::frequencies(roots).map(|slots| {
                end += slots;
                (end - slots, slots)
            })
        };
        let tables: Vec<[(u32, u32); 256]> = self.tables.iter().map(spread).collect();
        let (indexes, starts) = (table_indexes(&self.contexts), lane_starts(bytes.len()));
        // ANS decodes last in, first out, so everything here runs backwards.
        let (mut states, mut words, mut count) = ([FLOOR; LANES], vec![0_u16; bytes.len() + 1], 0);
        let mut put = |state: &mut u32, at: usize, is_first: bool| {
            let before = if is_first { 0 } else { bytes[at - 1] };
            let (first, slots) = tables[usize::from(indexes[usize::from(before)])][usize::from(bytes[at])];
            let is_full = *state >> (32 - PRECISION) >= slots;
            words[count] = *state as u16;
            count += usize::from(is_full);
            *state >>= 16 * u32::from(is_full);
            *state = ((*state / slots) << PRECISION) + *state % slots + first;
        };
        let steps = bytes.len() / LANES;
        for at in (steps * LANES..bytes.len()).rev() {
            put(&mut states[LANES - 1], at, at == 0);
        }
        for step in (0..steps).rev() {
            for lane in (0..LANES).rev() {
                put(&mut states[lane], starts[lane] + step, step == 0);
            }
        }
        out.extend(states.iter().flat_map(|state| state.to_le_bytes()));
        out.extend(words[..count].iter().rev().flat_map(|word| word.to_le_bytes()));
        out
    }
}

pub(crate) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let mut reader = Reader::new(packed);
    let contexts = reader.size(MAX_CONTEXTS)?;
    let indexes = table_indexes(reader.take(contexts)?);
    // Each slot holds its symbol, its place among that symbol's slots, and their number less one.
    let mut slots: Vec<u32> = Vec::with_capacity((contexts + 1) * SLOTS);
    for (index, roots) in table::read(contexts + 1, &mut reader)?.iter().enumerate() {
        for (symbol, count) in (0..).zip(table::frequencies(roots)) {
            slots.extend((0..count).map(|place| symbol | place << 8 | (count - 1) << 20));
        }
        slots.resize((index + 1) * SLOTS, 0);
    }
    let mut states = [reader.u32()?, reader.u32()?, reader.u32()?, reader.u32()?];
    let words = reader.rest().as_chunks::<2>().0;
    let mut out = buffer(len);
    out.resize(len, 0);
    let used = if contexts == 0 {
        run(&mut states, words, &mut out, |_, slot| slots[slot])
    } else {
        run(&mut states, words, &mut out, |before, slot| {
            slots[usize::from(indexes[usize::from(before)]) * SLOTS + slot]
        })
    };
    if states == [FLOOR; LANES] && used * 2 == reader.rest().len() { Ok(out) } else { Err(BAD_DATA) }
}

/// Fills `out` and returns how many words that took.
#[inline(always)]
fn run(states: &mut [u32; LANES], words: &[[u8; 2]], out: &mut [u8], look_up: impl Fn(u8, usize) -> u32) -> usize {
    let mut used = 0;
    let mut take = |(state, before): &mut (u32, u8)| -> u8 {
        let slot = look_up(*before, *state as usize % SLOTS);
        let next = ((slot >> 20) + 1) * (*state >> PRECISION) + (slot >> 8 & 0xfff);
        let word = words.get(used).map_or(0, |&word| u16::from_le_bytes(word));
        *state = std::hint::select_unpredictable(next < FLOOR, next << 16 | u32::from(word), next);
        used += usize::from(next < FLOOR);
        *before = slot as u8;
        *before
    };
    let mut lanes = states.map(|state| (state, 0));
    let steps = out.len() / LANES;
    let (a, rest) = out.split_at_mut(steps);
    let (b, rest) = rest.split_at_mut(steps);
    let (c, rest) = rest.split_at_mut(steps);
    let (d, left_over) = rest.split_at_mut(steps);
    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
        (*a, *b, *c, *d) = (take(&mut lanes[0]), take(&mut lanes[1]), take(&mut lanes[2]), take(&mut lanes[3]));
    }
    left_over.fill_with(|| take(&mut lanes[LANES - 1]));
    *states = lanes.map(|(state, _)| state);
    used
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_and_skew_comes_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..20).chain([999, 20_001]) {
            for alphabet in [0, 1, 40, 255] {
                let mut byte = 0_u8;
                let mut next = || {
                    byte = if rng.u8(..) < 200 { byte } else { rng.u8(..=alphabet) };
                    byte
                };
                let bytes: Vec<u8> = (0..len).map(|_| next()).collect();
                for with_contexts in [false, true] {
                    let model = StaticCoder::new(&bytes, with_contexts);
                    let packed = model.compress(&bytes);
                    assert!(packed.len().abs_diff(model.size) <= 16 + model.size / 20);
                    assert_eq!(decompress(&packed, len).unwrap(), bytes);
                }
            }
        }
    }
}

//! Finds the parts of a large base that a block resembles, by an index of content-defined anchors of a fixed size.
//!
//! All of it is tunable.

use super::tokens::{Delimiters, hash_token};
use crate::scan::encoding::Encoding;
use std::io::{self, Read};
use std::ops::Range;

/// The index has an entry for so many of the base's bytes, and at most so many.
const BYTES_PER_ENTRY: u64 = 8;
const MAX_ENTRIES: u64 = 1 << 22;
/// An entry holds a check, then where its anchor ends in units of `Anchors::unit`, then whether it came again.
const PLACE_BITS: u32 = 35;
const CHECK_SHIFT: u32 = PLACE_BITS + 1;
const READ_STEP: u64 = 1 << 20;
/// Two hits are of one stretch if their distances in the base and in the block differ by less than this, or by half.
const DRIFT: u64 = 1024;
/// Between two hits whose distances differ by less than this, the block holds nothing else.
const TIGHT: u64 = 32;
/// The bytes that are taken either side of a stretch: fewer where there are too many stretches for the room.
const MARGINS: Range<u64> = 48..384;
/// What room is left goes to gaps and margins of up to so many bytes.
const MAX_FILL: u64 = 64 << 10;
const GRANULE: usize = 32;

/// For each hash that has an entry to itself or the least check there, the first place in the base that has it.
#[derive(Debug)]
pub(crate) struct Anchors {
    entries: Vec<u64>,
    delimiters: Delimiters,
    len: u64,
    unit: u64,
}

/// An anchor that the base and the block share.
#[derive(Debug, Clone, Copy)]
struct Hit {
    base: u64,
    block: u32,
    is_unique: bool,
}

/// Shows `visit` the anchors of `bytes`: each token with the one before it, and a sample of the runs of eight tokens.
fn each_anchor(bytes: &[u8], delimiters: Delimiters, mut visit: impl FnMut(u64, usize)) {
    let mix = |sum: u64| (sum ^ sum >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let (mut before, mut run) = (0_u64, 0_u64);
    delimiters.each_token(bytes, |token| {
        let own = hash_token(bytes, token.clone());
        visit(mix(own ^ before.rotate_left(17)), token.end);
        (before, run) = (own, (run << 8).wrapping_add(own));
        if mix(run) >> 8 & 7 == 0 {
            visit(mix(!run), token.end);
        }
    });
}

impl Anchors {
    fn entries(len: u64) -> u64 {
        (len / BYTES_PER_ENTRY).clamp(1 << 10, MAX_ENTRIES).next_power_of_two()
    }

    /// What it takes for a base of `len` bytes.
    pub(crate) fn memory(len: u64) -> u64 {
        8 * Self::entries(len)
    }

    /// Indexes a base of `len` bytes.
    pub(crate) fn new(mut base: impl Read, len: u64) -> io::Result<Self> {
        let entries = vec![0; Self::entries(len) as usize];
        let mut anchors = Self { entries, delimiters: Delimiters::NONE, len, unit: (len >> PLACE_BITS) + 1 };
        let (mut bytes, mut offset, mut batch) = (Vec::new(), 0, Vec::new());
        while base.by_ref().take(READ_STEP).read_to_end(&mut bytes)? > 0 {
            if offset == 0 {
                let (usual, encoding) = (Delimiters::usual(&bytes), Encoding::detect(&bytes));
                anchors.delimiters = if encoding == Encoding::Bytes { usual } else { usual.without_zero() };
            }
            // Apart from the hashing, many reads of the table are under way at once.
            each_anchor(&bytes, anchors.delimiters, |key, end| batch.push((key, offset + end as u64)));
            batch.drain(..).for_each(|(key, place)| anchors.insert(key, place));
            offset += bytes.len() as u64;
            bytes.clear();
        }
        Ok(anchors)
    }

    /// A key's entry, and its check, which is not 0.
    #[inline]
    fn locate(&self, key: u64) -> (usize, u64) {
        ((key >> 14) as usize & (self.entries.len() - 1), key >> CHECK_SHIFT | 1)
    }

    /// The least check wins an entry, which samples all parts of the base alike.
    #[inline]
    fn insert(&mut self, key: u64, place: u64) {
        let ((slot, check), unit) = (self.locate(key), self.unit);
        let entry = &mut self.entries[slot];
        if *entry >> CHECK_SHIFT == check {
            *entry |= 1;
        } else if *entry == 0 || *entry >> CHECK_SHIFT > check {
            *entry = check << CHECK_SHIFT | (place / unit) << 1;
        }
    }

    /// The ranges of the base that suit `block` best: in order, apart, of even bounds, and of `room` bytes at most.
    pub(crate) fn window(&self, block: &[u8], room: u64) -> Vec<Range<u64>> {
        let (mut hits, mut is_hit) = (Vec::new(), vec![false; self.entries.len()]);
        each_anchor(block, self.delimiters, |key, end| {
            let (slot, check) = self.locate(key);
            let entry = self.entries[slot];
            if entry >> CHECK_SHIFT == check && !std::mem::replace(&mut is_hit[slot], true) {
                let base = (entry >> 1 & ((1 << PLACE_BITS) - 1)) * self.unit;
                hits.push(Hit { base, block: end as u32, is_unique: entry & 1 == 0 });
            }
        });
        hits.sort_unstable_by_key(|hit| (hit.base, hit.block));
        let (mut ranges, mut left) = (Vec::new(), room);
        let mut is_covered = vec![false; block.len() / GRANULE + 1];
        let mut chained = Vec::new();
        let stretches = stretches(&hits, &mut chained);
        let margin = (room / (3 * stretches.len() as u64 + 1)).clamp(MARGINS.start, MARGINS.end);
        for stretch in stretches {
            let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
            let covered = stretch.iter().filter(|hit| is_covered[hit.block as usize / GRANULE]).count();
            if 2 * covered > stretch.len() || left < 2 * margin {
                continue;
            }
            let start = first.base.saturating_sub(margin) & !1;
            let end = (last.base + margin).min(start + left) & !1;
            ranges.push(start..end.min(self.len));
            left -= end - start;
            for pair in stretch.windows(2).filter(|pair| drift(pair[0], pair[1]).is_some_and(|drift| drift < TIGHT)) {
                is_covered[pair[0].block as usize / GRANULE..=pair[1].block as usize / GRANULE].fill(true);
            }
        }
        ranges.sort_unstable_by_key(|range| range.start);
        self.widened(&ranges, room)
    }

    /// Joins ranges that overlap, after widening each by as much as `room` allows.
    fn widened(&self, ranges: &[Range<u64>], room: u64) -> Vec<Range<u64>> {
        let mut margin = MAX_FILL;
        loop {
            let mut joined: Vec<Range<u64>> = Vec::new();
            let mut wide: Vec<_> = ranges
                .iter()
                .map(|range| {
                    // A lone record needs no more, and a long stretch may go on beyond its last hit.
                    let own = margin.min(range.end - range.start) & !1;
                    range.start.saturating_sub(own)..(range.end + own).min(self.len)
                })
                .collect();
            wide.sort_unstable_by_key(|range| range.start);
            for range in wide {
                match joined.last_mut() {
                    Some(last) if last.end >= range.start => last.end = last.end.max(range.end),
                    _ => joined.push(range),
                }
            }
            if margin == 0 || joined.iter().map(|range| range.end - range.start).sum::<u64>() <= room {
                return joined;
            }
            margin /= 4;
        }
    }
}

/// By how much the distances between two hits differ, if they come in the same order in the base and in the block.
fn drift(first: Hit, second: Hit) -> Option<u64> {
    Some(u64::from(second.block.checked_sub(first.block)?).abs_diff(second.base - first.base))
}

/// Chains hits, which are in the base's order, into stretches that the block has too. The surest come first.
/// `chained` holds them.
fn stretches<'a>(hits: &[Hit], chained: &'a mut Vec<Hit>) -> Vec<&'a [Hit]> {
    /// So many chains stay open, so that stray hits do not break one.
    const OPEN: usize = 8;
    let (mut open, mut chain_of, mut chains): (Vec<(Hit, u32)>, _, u32) = (Vec::new(), Vec::new(), 0);
    for &hit in hits {
        let fit = |last: Hit| {
            let gap = hit.base - last.base;
            drift(last, hit).filter(|&drift| gap <= MAX_FILL && drift <= DRIFT.max(gap / 2))
        };
        let best = open.iter().enumerate().filter_map(|(place, &(last, _))| Some((fit(last)?, place))).min();
        let chain = best.map_or(chains, |(_, place)| open.remove(place).1);
        chains += u32::from(best.is_none());
        open.truncate(OPEN - 1);
        open.insert(0, (hit, chain));
        chain_of.push((chain, chain_of.len() as u32));
    }
    chain_of.sort_unstable();
    chained.extend(chain_of.iter().map(|&(_, place)| hits[place as usize]));
    let mut rest = &chained[..];
    let lens = chain_of.chunk_by(|one, other| one.0 == other.0).map(<[_]>::len);
    let mut stretches: Vec<&[Hit]> = lens.filter_map(|len| rest.split_off(..len)).collect();
    // A value that recurs in the base says nothing alone.
    let weight = |stretch: &[Hit]| stretch.iter().map(|hit| if hit.is_unique { 16 } else { 1 }).sum::<u64>();
    stretches.retain(|stretch| weight(stretch) >= 4);
    stretches.sort_by_cached_key(|stretch| std::cmp::Reverse(weight(stretch)));
    stretches
}

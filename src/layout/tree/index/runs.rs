//! One piece of a Burrows-Wheeler transform, as runs of equal bytes, with rank and select.
//!
//! A piece stays in runs when it is decoded, so repetitive text is as cheap to search as it is small.

use crate::base::fault::{Fault, ensure};
use crate::layout::tree::part::{self, Effort};
use std::cell::OnceCell;

/// Frozen: the rows in a piece.
pub(crate) const PIECE: usize = 16 << 10;
/// Frozen: the length of a run is one byte.
const MAX_RUN: usize = 256;
/// The bytes in a register.
const NEAR: usize = 16;

/// How often each byte occurs in a piece.
pub(crate) type Counts = [u16; 256];

/// A move-to-front list. The first few bytes are in a register, where a move has no branch.
struct Recent<'a> {
    near: u128,
    /// Borrowed, so that the compiler need not keep `near` in memory beside it.
    far: &'a mut [u8],
}

impl<'a> Recent<'a> {
    /// For each place, the bits of that byte and of those before it.
    const MOVED: [u128; NEAR] = {
        let (mut masks, mut place) = ([0; NEAR], 0);
        while place < NEAR {
            masks[place] = u128::MAX >> (120 - 8 * place);
            place += 1;
        }
        masks
    };

    /// Starts with the bytes that occur, in rising order.
    fn new(counts: &Counts, order: &'a mut [u8; 256]) -> Self {
        order.iter_mut().zip((0..=255).filter(|&byte| counts[usize::from(byte)] > 0)).for_each(|(to, byte)| *to = byte);
        Self { near: u128::from_le_bytes(std::array::from_fn(|at| order[at])), far: &mut order[NEAR..] }
    }

    fn place(&self, byte: u8) -> u8 {
        let near = self.near.to_le_bytes();
        memchr::memchr(byte, &near).or_else(|| Some(NEAR + memchr::memchr(byte, self.far)?)).unwrap_or(0) as u8
    }

    /// Moves the byte at `place` to the front, and returns it.
    #[inline(always)]
    fn take(&mut self, place: u8) -> u8 {
        let Some(place) = usize::from(place).checked_sub(NEAR) else {
            let (byte, moved) = ((self.near >> (8 * place)) as u8, Self::MOVED[usize::from(place)]);
            self.near = self.near & !moved | self.near << 8 & moved | u128::from(byte);
            return byte;
        };
        let byte = self.far[place];
        self.far.copy_within(..place, 1);
        self.far[0] = (self.near >> 120) as u8;
        self.near = self.near << 8 | u128::from(byte);
        byte
    }
}

/// A piece as a part, and its counts.
pub(crate) fn encode(rows: &[u8]) -> Result<(Vec<u8>, Counts), Fault> {
    let mut counts = [0; 256];
    rows.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let (mut order, mut places, mut lengths) = ([0; 256], Vec::new(), Vec::new());
    let mut recent = Recent::new(&counts, &mut order);
    for run in rows.chunk_by(u8::eq).flat_map(|run| run.chunks(MAX_RUN)) {
        let place = recent.place(run[0]);
        recent.take(place);
        places.push(place);
        lengths.push((run.len() - 1) as u8);
    }
    let mut body = Vec::new();
    part::put_stream(&mut body, &places, Effort::Quick)?;
    part::put_stream(&mut body, &lengths, Effort::Quick)?;
    Ok((part::seal(&body), counts))
}

/// Words enough for a bit for each row, and for one after the last.
const WORDS: usize = PIECE / 64 + 1;

/// Some rows with equal bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run {
    pub(crate) byte: u8,
    /// How often the byte occurs in the piece before these rows.
    pub(crate) rank: usize,
    pub(crate) len: usize,
}

/// For `select`: the rank and first row of every run, and then of a run of no rows, byte by byte.
#[derive(Debug)]
struct ByByte {
    firsts: Vec<u16>,
    runs: Vec<(u16, u16)>,
}

#[derive(Debug)]
pub(crate) struct Runs {
    bytes: Vec<u8>,
    /// For each run, what to add to one of its rows, modulo 2^16, to get that row's rank.
    to_rank: Vec<u16>,
    /// A bit for the first row of each run and for the end; and the bits set before each word.
    starts: [u64; WORDS],
    before: [u16; WORDS],
    by_byte: OnceCell<ByByte>,
}

impl Runs {
    /// Fails unless the piece agrees with `counts`, which keeps every walk inside its bucket.
    pub(crate) fn decode(part: &[u8], counts: &Counts) -> Result<Self, Fault> {
        const WRONG: &str = "a piece of text differs from its table";
        let mut body = part::open(part)?;
        let mut bytes = part::stream(&mut body, part::at_most(PIECE))?;
        let lengths = part::stream(&mut body, part::at_most(PIECE))?;
        let len = lengths.len() + lengths.iter().map(|&less_one| u32::from(less_one)).sum::<u32>() as usize;
        ensure(lengths.len() == bytes.len() && len <= PIECE, WRONG)?;
        let (mut starts, mut to_rank) = ([0_u64; WORDS], vec![0; bytes.len()]);
        let (mut order, mut seen, mut row, mut word) = ([0; 256], [0_u16; 256], 0, 0);
        let mut recent = Recent::new(counts, &mut order);
        for ((byte, &less_one), to_rank) in bytes.iter_mut().zip(&lengths).zip(&mut to_rank) {
            *byte = recent.take(*byte);
            *to_rank = seen[usize::from(*byte)].wrapping_sub(row);
            word |= 1 << (row % 64);
            starts[usize::from(row) % PIECE / 64] = word;
            seen[usize::from(*byte)] += u16::from(less_one) + 1;
            word &= u64::from(row % 64 + u16::from(less_one) < 63).wrapping_neg();
            row += u16::from(less_one) + 1;
        }
        ensure(seen == *counts, WRONG)?;
        starts[len / 64] |= 1 << (len % 64);
        let mut total = 0;
        let before = starts.map(|word| {
            total += word.count_ones() as u16;
            total - word.count_ones() as u16
        });
        Ok(Self { bytes, to_rank, starts, before, by_byte: OnceCell::new() })
    }

    /// About the most memory that it takes.
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>() + 7 * self.bytes.len() + 2048
    }

    /// The number of the run that holds `row`.
    #[inline]
    fn number(&self, row: usize) -> usize {
        usize::from(self.before[row / 64]) + (self.starts[row / 64] << (63 - row % 64)).count_ones() as usize - 1
    }

    #[inline]
    fn rank_in(&self, number: usize, row: usize) -> usize {
        self.to_rank[number].wrapping_add(row as u16).into()
    }

    /// The byte in `row`, and how often it occurs before.
    #[inline]
    pub(crate) fn get(&self, row: usize) -> (u8, usize) {
        let number = self.number(row);
        (self.bytes[number], self.rank_in(number, row))
    }

    /// The runs from `row` on. The first may be the rest of one.
    #[inline]
    pub(crate) fn from(&self, mut row: usize) -> impl Iterator<Item = Run> {
        let (mut word, mut bits) = (row / 64, self.starts[row / 64] & (!1 << (row % 64)));
        (self.number(row)..self.bytes.len()).map(move |number| {
            while bits == 0 {
                word += 1;
                bits = self.starts[word];
            }
            let end = word * 64 + bits.trailing_zeros() as usize;
            let run = Run { byte: self.bytes[number], rank: self.rank_in(number, row), len: end - row };
            (bits, row) = (bits & (bits - 1), end);
            run
        })
    }

    /// How often `byte` occurs before `row`, given how often it does in the piece.
    pub(crate) fn rank(&self, byte: u8, row: usize, total: usize) -> usize {
        self.from(row).find(|run| run.byte == byte).map_or(total, |run| run.rank)
    }

    /// The row of the `byte` that has `rank` before it, and the rows left in its run, that one included.
    pub(crate) fn select(&self, byte: u8, rank: usize) -> (usize, usize) {
        let ByByte { firsts, runs } = self.by_byte.get_or_init(|| self.sort_by_byte());
        let runs = &runs[firsts[usize::from(byte)].into()..firsts[usize::from(byte) + 1].into()];
        let after = runs.partition_point(|&(first, _)| usize::from(first) <= rank);
        let (first, row) = runs[after - 1];
        (usize::from(row) + rank - usize::from(first), usize::from(runs[after].0) - rank)
    }

    fn sort_by_byte(&self) -> ByByte {
        let mut firsts = vec![1_u16; 257];
        self.bytes.iter().for_each(|&byte| firsts[usize::from(byte)] += 1);
        firsts.iter_mut().fold(0, |first, count| first + std::mem::replace(count, first));
        let (mut next, mut runs, mut row) = (firsts.clone(), vec![(0, 0); self.bytes.len() + 256], 0);
        for run in self.from(0) {
            let next = &mut next[usize::from(run.byte)];
            runs[usize::from(*next)].1 = row;
            *next += 1;
            runs[usize::from(*next)].0 = (run.rank + run.len) as u16;
            row += run.len as u16;
        }
        ByByte { firsts, runs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rank_and_select_agree_with_counting() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (highest, longest) in [(0, 1), (3, 700), (20, 5), (255, 1)] {
            let run = |_| vec![rng.u8(..=highest); rng.usize(1..=longest)];
            let rows: Vec<u8> = (0..).flat_map(run).take(PIECE).collect();
            let (part, counts) = encode(&rows).unwrap();
            let (runs, mut seen) = (Runs::decode(&part, &counts).unwrap(), [0; 256]);
            for (row, &byte) in rows.iter().enumerate() {
                assert_eq!(runs.get(row), (byte, seen[usize::from(byte)]));
                assert_eq!(runs.rank(0, row, counts[0].into()), seen[0]);
                assert_eq!(runs.select(byte, seen[usize::from(byte)]).0, row);
                seen[usize::from(byte)] += 1;
            }
            let wrong = Fault::Corrupt("a piece of text differs from its table");
            assert_eq!(Runs::decode(&part, &[1; 256]).unwrap_err(), wrong);
        }
    }
}

//! One piece of a Burrows-Wheeler transform, as runs of equal bytes, with rank and select.
//!
//! A piece stays in runs when it is decoded, so repetitive text is as cheap to search as it is small.

use crate::fault::{Fault, ensure};
use crate::xbw::part::{self, Effort};
use std::cell::OnceCell;

/// The rows in a piece.
pub(super) const PIECE: usize = 16 << 10;
const MAX_RUN: usize = 256;

/// How often each byte occurs in a piece.
pub(super) type Counts = [u16; 256];

/// Bytes in order of their last use. The first few are in a register, where a move has no branch.
struct Recent {
    near: u128,
    far: [u8; 256 - Self::NEAR],
}

impl Recent {
    const NEAR: usize = 16;
    /// For each place, the bits of that byte and of those before it.
    const MOVED: [u128; Self::NEAR] = {
        let (mut masks, mut place) = ([0; Self::NEAR], 0);
        while place < Self::NEAR {
            masks[place] = u128::MAX >> (120 - 8 * place);
            place += 1;
        }
        masks
    };

    /// Starts with the bytes that occur, in rising order.
    fn new(counts: &Counts) -> Self {
        let mut order = [0; 256];
        order.iter_mut().zip((0..=255).filter(|&byte| counts[usize::from(byte)] > 0)).for_each(|(to, byte)| *to = byte);
        let near = u128::from_le_bytes(std::array::from_fn(|at| order[at]));
        Self { near, far: std::array::from_fn(|at| order[Self::NEAR + at]) }
    }

    fn place(&self, byte: u8) -> u8 {
        let near = self.near.to_le_bytes();
        memchr::memchr(byte, &near).or_else(|| Some(Self::NEAR + memchr::memchr(byte, &self.far)?)).unwrap_or(0) as u8
    }

    /// Moves the byte at `place` to the front, and returns it.
    #[inline]
    fn take(&mut self, place: u8) -> u8 {
        let Some(place) = usize::from(place).checked_sub(Self::NEAR) else {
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
pub(super) fn encode(rows: &[u8]) -> Result<(Vec<u8>, Counts), Fault> {
    let mut counts = [0; 256];
    rows.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let (mut recent, mut places, mut lengths) = (Recent::new(&counts), Vec::new(), Vec::new());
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

#[derive(Debug)]
pub(super) struct Runs {
    pub(super) bytes: Vec<u8>,
    /// Where each run starts, and then the length of the piece.
    pub(super) starts: Vec<u16>,
    /// How often each run's byte occurs before it.
    pub(super) ranks: Vec<u16>,
    /// For `select`: where each byte's runs start in a list of all runs, and that list.
    by_byte: OnceCell<(Vec<u16>, Vec<u16>)>,
}

impl Runs {
    /// Fails unless the piece agrees with `counts`, which keeps every walk inside its bucket.
    pub(super) fn decode(part: &[u8], counts: &Counts) -> Result<Self, Fault> {
        const WRONG: &str = "a piece of text differs from its table";
        let mut body = part::open(part)?;
        let mut bytes = part::stream(&mut body, part::at_most(PIECE))?;
        let lengths = part::stream(&mut body, part::at_most(PIECE))?;
        let len = lengths.len() + lengths.iter().map(|&less_one| usize::from(less_one)).sum::<usize>();
        ensure(lengths.len() == bytes.len() && len <= PIECE, WRONG)?;
        let (mut starts, mut ranks) = (vec![len as u16; bytes.len() + 1], vec![0; bytes.len()]);
        let (mut recent, mut seen, mut at) = (Recent::new(counts), [0; 256], 0);
        for (((byte, &less_one), start), rank) in bytes.iter_mut().zip(&lengths).zip(&mut starts).zip(&mut ranks) {
            *byte = recent.take(*byte);
            (*start, *rank) = (at, seen[usize::from(*byte)]);
            seen[usize::from(*byte)] += u16::from(less_one) + 1;
            at += u16::from(less_one) + 1;
        }
        ensure(seen == *counts, WRONG)?;
        Ok(Self { bytes, starts, ranks, by_byte: OnceCell::new() })
    }

    /// About the memory that it takes.
    pub(super) fn size(&self) -> usize {
        7 * self.bytes.len() + 1024
    }

    pub(super) fn len(&self, run: usize) -> usize {
        usize::from(self.starts[run + 1] - self.starts[run])
    }

    /// The run that holds `row`.
    #[inline]
    pub(super) fn at(&self, row: usize) -> usize {
        self.starts.partition_point(|&start| usize::from(start) <= row) - 1
    }

    /// How often `byte` occurs before `row`, which must be in the piece.
    pub(super) fn rank(&self, byte: u8, row: usize) -> usize {
        memchr::memrchr(byte, &self.bytes[..=self.at(row)])
            .map_or(0, |run| usize::from(self.ranks[run]) + self.len(run).min(row - usize::from(self.starts[run])))
    }

    /// The row of the `byte` that has `rank` before it, and the rows left in its run, that one included.
    pub(super) fn select(&self, byte: u8, rank: usize) -> (usize, usize) {
        let (firsts, runs) = self.by_byte.get_or_init(|| {
            let mut firsts = vec![0_u16; 258];
            self.bytes.iter().for_each(|&byte| firsts[usize::from(byte) + 2] += 1);
            (1..firsts.len()).for_each(|at| firsts[at] += firsts[at - 1]);
            let mut runs = vec![0; self.bytes.len()];
            for (run, &byte) in self.bytes.iter().enumerate() {
                runs[usize::from(firsts[usize::from(byte) + 1])] = run as u16;
                firsts[usize::from(byte) + 1] += 1;
            }
            (firsts, runs)
        });
        let runs = &runs[firsts[usize::from(byte)].into()..firsts[usize::from(byte) + 1].into()];
        let after = runs.partition_point(|&run| usize::from(self.ranks[usize::from(run)]) <= rank);
        let run = usize::from(runs[after - 1]);
        let inside = rank - usize::from(self.ranks[run]);
        (usize::from(self.starts[run]) + inside, self.len(run) - inside)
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
                assert_eq!(runs.bytes[runs.at(row)], byte);
                assert_eq!((runs.rank(byte, row), runs.rank(2, row)), (seen[usize::from(byte)], seen[2]));
                assert_eq!(runs.select(byte, seen[usize::from(byte)]).0, row);
                seen[usize::from(byte)] += 1;
            }
            let wrong = Fault::Corrupt("a piece of text differs from its table");
            assert_eq!(Runs::decode(&part, &[1; 256]).unwrap_err(), wrong);
        }
    }
}

//! A Huffman code that turns bytes into binary decisions: about five for a letter, in place of eight.

use super::range::{BitCoder, CERTAIN};
use crate::base::fault::{Fault, ensure};
use crate::base::sort;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const SYMBOLS: usize = 256;
/// Frozen: a length is stored in four bits.
const MAX_LEN: u8 = 15;
/// A branch with this bit set is a symbol; any other is an inner node.
const LEAF: u16 = 1 << 15;

/// A complete code of two symbols or more.
#[derive(Debug)]
pub(crate) struct PrefixCode {
    paths: [u32; SYMBOLS],
    /// The two branches of each inner node; the root is node 0.
    branches: [[u16; 2]; SYMBOLS],
}

impl PrefixCode {
    /// Paths are given out in order of length, then of symbol. The lengths must make a full tree.
    fn from_lengths(lens: &[u8; SYMBOLS]) -> Self {
        let mut code = Self { paths: [0; SYMBOLS], branches: [[0; 2]; SYMBOLS] };
        let mut order: Vec<usize> = (0..SYMBOLS).filter(|&symbol| lens[symbol] > 0).collect();
        sort::by_key(&mut order, |&symbol| lens[symbol].into());
        let (mut bits, mut nodes) = (0u32, 0);
        for symbol in order {
            let len = u32::from(lens[symbol]);
            code.paths[symbol] = bits | 1 << (31 - len);
            let turn = |depth: u32| (bits >> (31 - depth) & 1) as usize;
            let mut node = 0;
            for depth in 0..len - 1 {
                let branch = &mut code.branches[node][turn(depth)];
                if *branch == 0 {
                    nodes += 1;
                    *branch = nodes;
                }
                node = usize::from(*branch);
            }
            code.branches[node][turn(len - 1)] = LEAF | symbol as u16;
            bits = bits.wrapping_add(1 << (32 - len));
        }
        code
    }

    /// The turns that lead to `byte`, the first in the highest bit, and then a set bit; 0 if none do.
    #[inline(always)]
    pub(crate) fn marked_path(&self, byte: u8) -> u32 {
        self.paths[usize::from(byte)]
    }

    /// Walks from the root to a leaf. `decide` gets each inner node and the turn that `byte` takes
    /// there, and returns the turn to take.
    #[inline(always)]
    pub(crate) fn walk(&self, byte: u8, mut decide: impl FnMut(u8, bool) -> bool) -> u8 {
        let (mut bits, mut node) = (self.marked_path(byte), 0);
        while node < LEAF {
            let turn = decide(node as u8, bits >> 31 != 0);
            node = self.branches[usize::from(node as u8)][usize::from(turn)];
            bits <<= 1;
        }
        node as u8
    }

    /// Writes the code for these counts, or reads a code and ignores them.
    pub(crate) fn code(coder: &mut impl BitCoder, counts: &[u32; SYMBOLS]) -> Result<Self, Fault> {
        let lens = code_lengths(coder, limited_lengths(*counts));
        let filled: u32 = lens.iter().filter(|&&len| len > 0).map(|&len| 1 << (MAX_LEN - len)).sum();
        ensure(filled == 1 << MAX_LEN, "a prefix code is not complete")?;
        Ok(Self::from_lengths(&lens))
    }
}

/// Codes each length as four decisions, in the context of whether the last was zero.
fn code_lengths(coder: &mut impl BitCoder, lens: [u8; SYMBOLS]) -> [u8; SYMBOLS] {
    let mut counts = [[[1; 2]; 16]; 2];
    let mut last = 0;
    lens.map(|len| {
        let mut node = 1;
        for shift in (0..4).rev() {
            let seen = &mut counts[usize::from(last == 0)][node];
            let bit = usize::from(coder.code(len >> shift & 1 != 0, CERTAIN * seen[1] / (seen[0] + seen[1])));
            seen[bit] += 4;
            node = 2 * node + bit;
        }
        last = node as u8 & MAX_LEN;
        last
    })
}

/// A symbol that is never counted may get no path. Frozen, with `huffman_lengths`: a patch's decoder derives a
/// code from counts.
fn limited_lengths(mut counts: [u32; SYMBOLS]) -> [u8; SYMBOLS] {
    for spare in 0..2 {
        if counts.iter().filter(|&&count| count > 0).count() < 2 {
            counts[spare] = counts[spare].max(1);
        }
    }
    loop {
        let lens = huffman_lengths(&counts);
        if lens.iter().all(|&len| len <= MAX_LEN) {
            return lens;
        }
        counts = counts.map(|count| count.div_ceil(2));
    }
}

fn huffman_lengths(counts: &[u32; SYMBOLS]) -> [u8; SYMBOLS] {
    let used = (0..SYMBOLS).filter(|&symbol| counts[symbol] > 0);
    let mut heap: BinaryHeap<_> = used.map(|symbol| Reverse((u64::from(counts[symbol]), symbol))).collect();
    let mut parents = vec![None; SYMBOLS];
    while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
        let parent = parents.len();
        (parents[a.1], parents[b.1]) = (Some(parent), Some(parent));
        parents.push(None);
        heap.push(Reverse((a.0 + b.0, parent)));
    }
    std::array::from_fn(|symbol| std::iter::successors(parents[symbol], |&node| parents[node]).count() as u8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::entropy::range::{RangeDecoder, RangeEncoder};

    #[test]
    fn every_path_leads_to_its_symbol_after_a_round_trip() {
        let steep = std::array::from_fn(|symbol| if symbol < 31 { 1 << symbol } else { 0 });
        let lone = std::array::from_fn(|symbol| u32::from(symbol == 0));
        for counts in [[0; SYMBOLS], [7; SYMBOLS], steep, lone] {
            let mut encoder = RangeEncoder::new();
            PrefixCode::code(&mut encoder, &counts).unwrap();
            let code = PrefixCode::code(&mut RangeDecoder::new(&encoder.finish()), &[0; SYMBOLS]).unwrap();
            for symbol in (0..SYMBOLS).filter(|&symbol| counts[symbol] > 0) {
                assert_eq!(code.walk(symbol as u8, |_, turn| turn), symbol as u8);
            }
        }
    }

    #[test]
    fn an_incomplete_code_is_a_fault() {
        let read = PrefixCode::code(&mut RangeDecoder::new(&[]), &[0; SYMBOLS]);
        assert_eq!(read.unwrap_err(), Fault::Corrupt("a prefix code is not complete"));
    }
}

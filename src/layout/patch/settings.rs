//! The sizes of a patch's models, which its header records, and how the encoder chooses them.

use super::remainder::Novelty;
use crate::backend::Backend;
use crate::backend::mix::network::Size;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_size};
use crate::options::Recipe;
use std::ops::RangeInclusive;

// Frozen.
const TABLE_BITS: RangeInclusive<u8> = 12..=22;
const MAX_NUMBER: usize = 1 << 24;

/// Tunable: a shorter block gets the time of one this long.
const LEAST_LEN: usize = 1 << 20;

#[derive(Debug, Clone, Copy)]
pub(super) struct Settings {
    /// The network has two to this power slots, and the index of matches two to that.
    slot_bits: u8,
    pub(super) index_bits: u8,
    /// A guess skips the network once it is right two to this power times for each miss.
    certainty_bits: u8,
    /// One in so many of the window's places enters the index.
    pub(super) stride: usize,
    /// The bytes of priming that are allowed at first, and how many more for each token spelt.
    pub(super) credit: usize,
    pub(super) income: usize,
}

impl Settings {
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let [slots, index] = [self.slot_bits, self.index_bits].map(|bits| bits - TABLE_BITS.start());
        out.extend([slots << 4 | index, self.certainty_bits]);
        [self.stride - 1, self.credit, self.income].into_iter().for_each(|number| put_size(out, number));
    }

    pub(super) fn read(reader: &mut Reader) -> Result<Self, Fault> {
        let [sizes, certainty_bits] = reader.array()?;
        let [slot_bits, index_bits] = [sizes >> 4, sizes & 15].map(|bits| bits + TABLE_BITS.start());
        let fits = TABLE_BITS.contains(&slot_bits.max(index_bits)) && (1..=15).contains(&certainty_bits);
        ensure(fits, "a patch's models have sizes out of range")?;
        let mut number = || reader.size(MAX_NUMBER);
        Ok(Self { slot_bits, index_bits, certainty_bits, stride: number()? + 1, credit: number()?, income: number()? })
    }

    pub(super) fn network(&self) -> Size {
        Size { rows: 1, slots: 1 << self.slot_bits }
    }

    pub(super) fn certainty(&self) -> u32 {
        1 << self.certainty_bits
    }
}

/// What a level spends on new text, which takes most of a patch's time. All of it is tunable.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    /// More than this part of a block, and than so many bytes, goes to the remainder.
    spelt_part: usize,
    always_spelt: usize,
    /// The network is primed on this part of a block's length at most, and on so many bytes for each that is new.
    primed_part: usize,
    priming: usize,
    /// The index takes a place for so many of a block's bytes at most.
    indexed_part: usize,
    certainty_bits: u8,
}

impl Effort {
    pub(super) fn of(recipe: &Recipe) -> Self {
        let (spelt_part, always_spelt, primed_part, priming, indexed_part, certainty_bits) = match recipe.coders.backend
        {
            Backend::Store | Backend::Deflate | Backend::Zstd => (32, 64 << 10, 4096, 1, 64, 3),
            Backend::Lzma => (8, 256 << 10, 512, 2, 12, 5),
            Backend::Bwt | Backend::Ppmd => (3, 1 << 20, 16, 64, 2, 7),
            Backend::Mix => (1, 0, 2, 512, 1, 9),
        };
        Self { spelt_part, always_spelt, primed_part, priming, indexed_part, certainty_bits }
    }

    /// For a block of `len` bytes.
    pub(super) fn most_spelt(self, len: usize) -> usize {
        self.always_spelt.max(len / self.spelt_part)
    }

    /// For a block of `len` bytes, whose window has so many in its distinct tokens.
    pub(super) fn settings(self, novelty: Novelty, len: usize, distinct: usize) -> Settings {
        let len = len.max(LEAST_LEN);
        let primed =
            (len / self.primed_part).min(novelty.bytes.saturating_mul(self.priming)).min(distinct).min(MAX_NUMBER);
        // Much new text repays a fuller index.
        let places = (len / self.indexed_part).max(novelty.bytes.saturating_mul(8));
        let places = places.min(novelty.bytes.saturating_mul(128 * self.priming)).clamp(1 << 10, 1 << 21);
        let stride = distinct.div_ceil(places).clamp(1, MAX_NUMBER);
        let bits = |size: usize| (size.next_power_of_two().ilog2() as u8).clamp(*TABLE_BITS.start(), *TABLE_BITS.end());
        let mixed = (novelty.bytes + primed).min(MAX_NUMBER);
        Settings {
            slot_bits: bits(mixed * 8 + novelty.edits.min(1 << 16) * 4).max(14),
            index_bits: bits(2 * (distinct / stride + mixed)),
            certainty_bits: self.certainty_bits,
            stride,
            credit: primed / 2,
            income: primed / 2 / novelty.tokens.max(1),
        }
    }
}

//! Prediction residuals, where exact repeats are rare.
//!
//! A residual is split into a *magnitude* (its bit length and top bits), which is entropy-coded, and raw low bits.

use super::{Input, Output};
use crate::backend::Content;
use crate::base::fault::Fault;
use crate::base::wire::{unzigzag, zigzag};

// Frozen by the format.
/// A magnitude holds this many top bits of a residual.
const TOP_BITS: u32 = 3;
/// Non-zero magnitudes are stored modulo this, so that a *bias* can rotate them.
pub(super) const RING: u32 = 255;

/// A residual's magnitude, and how many of its bits are raw.
#[inline(always)]
pub(super) fn magnitude(residual: i64, bias: u8) -> (u8, u32) {
    let raw = (u64::BITS - zigzag(residual).leading_zeros()).saturating_sub(TOP_BITS);
    (turn((raw << (TOP_BITS - 1)) + (zigzag(residual) >> raw) as u32, bias.into()) as u8, raw)
}

#[inline(always)]
fn turn(magnitude: u32, steps: u32) -> u32 {
    let turned = magnitude + if magnitude == 0 { 0 } else { steps };
    if turned > RING { turned - RING } else { turned }
}

#[derive(Debug, Default)]
pub(super) struct ResidualWriter {
    magnitudes: Vec<u8>,
    bytes: Vec<u8>,
    /// Raw bits that do not fill a word yet, and their count.
    pending: u64,
    filled: u32,
}

impl ResidualWriter {
    #[inline(always)]
    pub(super) fn put(&mut self, residual: i64, bias: u8) {
        let (magnitude, raw) = magnitude(residual, bias);
        let bits = zigzag(residual) & !(u64::MAX << raw);
        self.magnitudes.push(magnitude);
        self.pending |= bits << self.filled;
        self.filled += raw;
        if self.filled >= u64::BITS {
            self.bytes.extend(self.pending.to_le_bytes());
            self.filled -= u64::BITS;
            self.pending = bits >> (raw - self.filled);
        }
    }

    pub(super) fn finish(mut self, out: &mut Output) {
        self.bytes.extend(&self.pending.to_le_bytes()[..self.filled.div_ceil(8) as usize]);
        out.stream(Content::Symbols, self.magnitudes);
        out.stream(Content::Noise, self.bytes);
    }
}

/// Reads what `ResidualWriter` wrote. Past its end, a stream gives zeros.
#[derive(Debug)]
pub(super) struct ResidualReader<'a> {
    magnitudes: &'a [u8],
    bytes: &'a [u8],
    /// In bits.
    at: usize,
}

impl<'a> ResidualReader<'a> {
    pub(super) fn read(input: &mut Input<'a>) -> Result<Self, Fault> {
        Ok(Self { magnitudes: input.stream()?.bytes(), bytes: input.stream()?.bytes(), at: 0 })
    }

    #[inline(always)]
    pub(super) fn next(&mut self, bias: u8) -> i64 {
        let magnitude = self.magnitudes.split_off_first().map_or(0, |&magnitude| magnitude.into());
        let magnitude = if bias == 0 { magnitude } else { turn(magnitude, RING - u32::from(bias)) };
        let raw = (magnitude >> (TOP_BITS - 1)).saturating_sub(1);
        let rest = self.bytes.get(self.at / 8..).unwrap_or_default();
        let word = rest.first_chunk().filter(|_| raw <= u64::BITS - 7);
        let bits = word.map_or_else(|| far_bits(rest, self.at % 8), |&word| u64::from_le_bytes(word) >> (self.at % 8));
        self.at += raw as usize;
        unzigzag(u64::from(magnitude - (raw << (TOP_BITS - 1))) << raw | bits & !(u64::MAX << raw))
    }
}

/// The bits after the first `skipped`, where one word does not hold them or the bytes end.
#[cold]
fn far_bits(bytes: &[u8], skipped: usize) -> u64 {
    (u128::from_le_bytes(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))) >> skipped) as u64
}

//! A binary range coder with 16-bit probabilities, for the adaptive back ends. Its numbers are frozen.

use crate::base::fault::{Fault, ensure};
use std::ops::Range;

/// Probabilities are in units of one part in this many, and never 0 or this.
pub(crate) const CERTAIN: u32 = 1 << 16;
/// Four bytes move whenever the range falls below this.
const MIN_RANGE: u64 = 1 << 32;

/// One direction of the coder, so that a predictor is written once for both.
pub(crate) trait BitCoder {
    /// Whether the bits given to `code` are the real ones.
    const KNOWS: bool = true;

    /// Writes `bit`, or reads a bit in its place, and returns it. `chance` is that of a set bit.
    fn code(&mut self, bit: bool, chance: u32) -> bool;

    /// Fails once more has been read than an encoder leaves out, so that a forged length ends early.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}

/// Codes nothing: for a model that is being trained, or whose bits another thread writes.
pub(crate) struct NullCoder;

impl BitCoder for NullCoder {
    #[inline(always)]
    fn code(&mut self, bit: bool, _: u32) -> bool {
        bit
    }
}

impl BitCoder for RangeEncoder {
    #[inline(always)]
    fn code(&mut self, bit: bool, chance: u32) -> bool {
        self.put(bit, chance);
        bit
    }
}

impl BitCoder for RangeDecoder<'_> {
    const KNOWS: bool = false;

    #[inline(always)]
    fn code(&mut self, _: bool, chance: u32) -> bool {
        self.get(chance)
    }

    #[inline]
    fn check(&self) -> Result<(), Fault> {
        ensure(self.at < self.input.len() + 8, "a range-coded stream ends early")
    }
}

#[derive(Debug)]
pub(crate) struct RangeEncoder {
    low: u64,
    range: u64,
    out: Vec<u8>,
}

impl RangeEncoder {
    pub(crate) fn new() -> Self {
        Self { low: 0, range: u64::MAX, out: Vec::new() }
    }

    /// Codes `bit`, whose chance of being set is `chance`.
    #[inline(always)]
    fn put(&mut self, bit: bool, chance: u32) {
        let bound = (self.range >> 16) * u64::from(chance);
        self.advance(std::hint::select_unpredictable(bit, 0, bound));
        self.narrow(std::hint::select_unpredictable(bit, bound, self.range - bound));
    }

    /// Codes a symbol that owns a part, which is not empty, of `total` points.
    #[inline(always)]
    pub(crate) fn put_part(&mut self, part: Range<u32>, total: u32) {
        let unit = self.range / u64::from(total);
        self.advance(unit * u64::from(part.start));
        self.narrow(unit * u64::from(part.end - part.start));
    }

    #[inline(always)]
    fn narrow(&mut self, range: u64) {
        self.range = range;
        if self.range < MIN_RANGE {
            self.out.extend(((self.low >> 32) as u32).to_be_bytes());
            self.low <<= 32;
            self.range <<= 32;
        }
    }

    #[inline(always)]
    fn advance(&mut self, by: u64) {
        let carries;
        (self.low, carries) = self.low.overflowing_add(by);
        if carries {
            for byte in self.out.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
    }

    /// How much has been written so far, in 256ths of a bit, plus a constant.
    pub(crate) fn position(&self) -> u64 {
        (self.out.len() as u64 + 8) * 8 * 256 - super::logistic::log2(self.range) as u64
    }

    /// Ends with the fewest bytes that, followed by zeros, fall in the range.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let spare = self.range.ilog2() / 8;
        self.advance(self.low.wrapping_neg() & ((1 << (8 * spare)) - 1));
        self.out.extend(&self.low.to_be_bytes()[..8 - spare as usize]);
        self.out
    }
}

#[derive(Debug)]
pub(crate) struct RangeDecoder<'a> {
    code: u64,
    range: u64,
    input: &'a [u8],
    at: usize,
}

impl<'a> RangeDecoder<'a> {
    pub(crate) fn new(input: &'a [u8]) -> Self {
        let mut decoder = Self { code: 0, range: u64::MAX, input, at: 0 };
        decoder.refill();
        decoder.refill();
        decoder
    }

    #[inline(always)]
    fn refill(&mut self) {
        let rest = self.input.get(self.at..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(&word) => word,
            None => std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)),
        };
        self.code = self.code << 32 | u64::from(u32::from_be_bytes(word));
        self.at += 4;
    }

    #[inline(always)]
    fn get(&mut self, chance: u32) -> bool {
        let bound = (self.range >> 16) * u64::from(chance);
        let bit = self.code < bound;
        self.code -= std::hint::select_unpredictable(bit, 0, bound);
        self.narrow(std::hint::select_unpredictable(bit, bound, self.range - bound));
        bit
    }

    /// A point that the next symbol owns, out of `total`. `take_part` must follow.
    #[inline(always)]
    pub(crate) fn point(&self, total: u32) -> u32 {
        (self.code / (self.range / u64::from(total))).min(u64::from(total) - 1) as u32
    }

    /// The counterpart of `put_part`, for the symbol that owns the point.
    #[inline(always)]
    pub(crate) fn take_part(&mut self, part: Range<u32>, total: u32) {
        let unit = self.range / u64::from(total);
        self.code -= unit * u64::from(part.start);
        self.narrow(unit * u64::from(part.end - part.start));
    }

    /// Reads one of a few symbols. `starts` holds the first point of each, from 0 on, and then their total.
    #[inline(always)]
    pub(crate) fn get_part<const N: usize>(&mut self, starts: &[u32; N]) -> usize {
        let unit = self.range / u64::from(starts[N - 1]);
        // Damaged input must not lead to a symbol without points.
        let code = self.code.min(unit * u64::from(starts[N - 1]) - 1);
        let symbol = starts[1..N - 1].iter().map(|&start| usize::from(unit * u64::from(start) <= code)).sum::<usize>();
        self.take_part(starts[symbol]..starts[symbol + 1], starts[N - 1]);
        symbol
    }

    #[inline(always)]
    fn narrow(&mut self, range: u64) {
        self.range = range;
        if self.range < MIN_RANGE {
            self.refill();
            self.range <<= 32;
        }
    }

    /// The counterpart of `RangeEncoder::position`.
    pub(crate) fn position(&self) -> u64 {
        self.at as u64 * 8 * 256 - super::logistic::log2(self.range) as u64
    }

    /// Checks that the input ends where the encoder would have ended it.
    pub(crate) fn finish(&self) -> Result<(), Fault> {
        self.check()?;
        let spare = (self.range.ilog2() / 8) as usize;
        ensure(self.at - spare == self.input.len(), "a range-coded stream has the wrong length")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_come_back_at_any_odds() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..600 {
            let odds = [1, CERTAIN - 1, rng.u32(1..CERTAIN)];
            let bits: Vec<_> = (0..len).map(|_| (rng.bool(), odds[rng.usize(..3)])).collect();
            let mut encoder = RangeEncoder::new();
            bits.iter().for_each(|&(bit, chance)| encoder.put(bit, chance));
            let packed = encoder.finish();
            let mut decoder = RangeDecoder::new(&packed);
            assert!(bits.iter().all(|&(bit, chance)| decoder.get(chance) == bit));
            assert_eq!(decoder.finish(), Ok(()));
        }
    }

    #[test]
    fn reading_past_the_end_is_a_fault() {
        let mut decoder = RangeDecoder::new(&[1, 2]);
        (0..64).for_each(|_| _ = decoder.get(CERTAIN / 2));
        assert_eq!(decoder.check(), Err(Fault::Corrupt("a range-coded stream ends early")));
    }
}

//! A long-range LZ77 pass before a statistical coder, which would pay a little for every byte of a long repeat.

use super::buffer;
use super::mix::fold;
use crate::backend::entropy::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};

// Frozen.
const MIN_LEN: usize = 32;
/// A distance that differs from the last by less than this is coded as the difference.
const NEAR: usize = 1 << 11;

// Tunable.
/// A shorter repeat is cheaper left in; half as much will do if it carries on from the last.
const GOOD_LEN: usize = 160;
/// One place in two to this power, chosen by its content, is entered in the table.
const ANCHOR_BITS: u32 = 3;
const MAX_TABLE: usize = 1 << 20;

#[derive(Debug, Clone, Copy, Default)]
struct Repeat {
    /// How many bytes lie between the last repeat and this one.
    gap: usize,
    len: usize,
    distance: usize,
}

/// Codes what is left of `bytes` with `inner`.
pub(super) fn compress(bytes: &[u8], inner: impl FnOnce(&[u8]) -> Result<Vec<u8>, Fault>) -> Result<Vec<u8>, Fault> {
    let (repeats, mut out) = (find(bytes), Vec::new());
    put_size(&mut out, repeats.len());
    if repeats.is_empty() {
        return Ok([out, inner(bytes)?].concat());
    }
    let (mut coder, mut model) = (RangeEncoder::new(), RepeatCoder::new());
    let (mut rest, mut at) = (Vec::new(), 0);
    for repeat in repeats {
        model.code(&mut coder, repeat);
        rest.extend_from_slice(&bytes[at..at + repeat.gap]);
        at += repeat.gap + repeat.len;
    }
    rest.extend_from_slice(&bytes[at..]);
    put_size(&mut out, rest.len());
    put_bytes(&mut out, &coder.finish());
    Ok([out, inner(&rest)?].concat())
}

/// Takes `len` bytes besides what it returns and what `inner` takes.
pub(super) fn decompress(
    packed: &[u8],
    len: usize,
    inner: impl FnOnce(&[u8], usize) -> Result<Vec<u8>, Fault>,
) -> Result<Vec<u8>, Fault> {
    let mut reader = Reader::new(packed);
    let count = reader.size(len / MIN_LEN)?;
    if count == 0 {
        return inner(reader.rest(), len);
    }
    let rest_len = reader.size(len)?;
    let (mut coder, mut model) = (RangeDecoder::new(reader.bytes()?), RepeatCoder::new());
    let rest = inner(reader.rest(), rest_len)?;
    let (mut rest, mut out) = (Reader::new(&rest), buffer(len));
    for _ in 0..count {
        coder.check()?;
        let repeat = model.code(&mut coder, Repeat::default());
        out.extend_from_slice(rest.take(repeat.gap)?);
        let fits = (1..=out.len()).contains(&repeat.distance) && repeat.len <= len - out.len() - rest.rest().len();
        ensure(fits, "a repeat lies outside its stream")?;
        let (from, end) = (out.len() - repeat.distance, out.len() + repeat.len);
        while out.len() < end {
            out.extend_from_within(from..out.len().min(from + end - out.len()));
        }
    }
    out.extend_from_slice(rest.rest());
    coder.finish().map(|()| out)
}

/// How many of `bytes` the repeats cover.
pub(super) fn coverage(bytes: &[u8]) -> usize {
    find(bytes).iter().map(|repeat| repeat.len).sum()
}

fn find(bytes: &[u8]) -> Vec<Repeat> {
    let mut table = vec![0_u32; (bytes.len() >> ANCHOR_BITS).clamp(1, MAX_TABLE).next_power_of_two() * 2];
    let (mut repeats, mut done, mut last_distance) = (Vec::new(), 0, 0);
    let word = |at: usize| bytes[at..].first_chunk().copied().map_or(0, u64::from_le_bytes);
    let mask = table.len() - 1;
    for at in 0..bytes.len().saturating_sub(MIN_LEN) {
        // A run of one byte is an anchor too, whatever its hash.
        if fold(word(at)) >> (32 - ANCHOR_BITS) != 0 && word(at) != word(at + 1) {
            continue;
        }
        let key = (1..MIN_LEN / 8)
            .fold(word(at), |key, next| key.rotate_left(23).wrapping_mul(0x1_0000_01b3) ^ word(at + 8 * next));
        let found = std::mem::replace(&mut table[fold(key) as usize & mask], at as u32) as usize;
        if at < done || found >= at || word(found) != word(at) {
            continue;
        }
        let same = |(a, b): &(&u8, &u8)| a == b;
        let back = bytes[done..at].iter().rev().zip(bytes[..found].iter().rev()).take_while(same).count();
        let len = back + bytes[at..].iter().zip(&bytes[found..]).take_while(same).count();
        let (gap, distance) = (at - back - done, at - found);
        let carries_on = distance.abs_diff(last_distance) < NEAR && gap < NEAR;
        if len >= if carries_on { GOOD_LEN / 2 } else { GOOD_LEN } {
            repeats.push(Repeat { gap, len, distance });
            (done, last_distance) = (done + gap + len, distance);
        }
    }
    repeats
}

/// Codes numbers as a width in unary and then the bits below the highest.
struct RepeatCoder {
    /// By kind of number and by width: the chance that it is wider, and that its next bit is set.
    chances: [[[u16; 2]; 32]; 5],
    distance: usize,
}

impl RepeatCoder {
    fn new() -> Self {
        Self { chances: [[[1 << 15; 2]; 32]; 5], distance: 0 }
    }

    fn code(&mut self, coder: &mut impl BitCoder, repeat: Repeat) -> Repeat {
        let gap = self.number(coder, 0, repeat.gap);
        let len = self.number(coder, 1, repeat.len.saturating_sub(MIN_LEN)).saturating_add(MIN_LEN);
        let change = repeat.distance.abs_diff(self.distance);
        let kind = if change >= NEAR { 0 } else { 1 + usize::from(repeat.distance < self.distance) };
        self.distance = match self.number(coder, 2, kind) {
            0 => self.number(coder, 3, repeat.distance),
            1 => self.distance.wrapping_add(self.number(coder, 4, change)),
            _ => self.distance.wrapping_sub(self.number(coder, 4, change)),
        };
        Repeat { gap, len, distance: self.distance }
    }

    fn number(&mut self, coder: &mut impl BitCoder, kind: usize, number: usize) -> usize {
        let (chances, number) = (&mut self.chances[kind], number + 1);
        let mut adaptive = |chance: &mut u16, bit: bool| {
            let bit = coder.code(bit, (*chance).into());
            *chance = if bit { *chance + (!*chance >> 4) } else { *chance - (*chance >> 4) };
            bit
        };
        let width = (0..31).take_while(|&width| adaptive(&mut chances[width][0], number >> width > 1)).count();
        let next = |high: usize, shift: usize| {
            let mut even = 1 << 15;
            let chance = if high == 1 { &mut chances[width][1] } else { &mut even };
            high << 1 | usize::from(adaptive(chance, number >> shift & 1 != 0))
        };
        (0..width).rev().fold(1, next) - 1
    }
}

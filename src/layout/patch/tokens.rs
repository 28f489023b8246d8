//! Cuts bytes into the tokens that a patch keeps or replaces: a value with what closes it, or the markup before one.
//!
//! A cut depends only on the bytes near it, so two versions are cut alike wherever they agree. The rule is frozen.

use crate::base::fault::{Fault, ensure};
use std::ops::Range;

/// The bytes that can end a token, by their bit in `Delimiters`.
const CANDIDATES: [u8; 6] = [b'>', b'\n', b'\r', 0, b'"', b'\''];
/// From this length on a token also ends at a content-defined point, and at the second length in any case.
const LONG: usize = 256;
const MAX_LEN: usize = 1024;
/// Not frozen: the bytes that are tested at once, and those that are cut before their tokens are shown.
const CHUNK: usize = 64;
const BATCH: usize = 16 << 10;

/// A choice among `CANDIDATES`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Delimiters(pub(super) u8);

impl Delimiters {
    pub(super) const ALL_BITS: u8 = (1 << CANDIDATES.len()) - 1;
    pub(super) const TAG_ENDS: Self = Self(1);
    pub(super) const NONE: Self = Self(0);

    /// Tag ends, line ends, zero bytes, and the quote that the attributes in `sample` have.
    pub(super) fn usual(sample: &[u8]) -> Self {
        let count = |quote: u8| memchr::memmem::find_iter(sample, &[b'=', quote]).count();
        Self(if count(b'\'') > count(b'"') { 0b10_1111 } else { 0b01_1111 })
    }

    /// For UTF-16 as it lies, in which every other byte is zero.
    pub(super) fn without_zero(self) -> Self {
        Self(self.0 & !0b1000)
    }

    fn bytes(self) -> impl Iterator<Item = u8> {
        CANDIDATES.into_iter().enumerate().filter(move |(bit, _)| self.0 >> bit & 1 != 0).map(|(_, byte)| byte)
    }

    pub(super) fn table(self) -> [bool; 256] {
        let mut table = [false; 256];
        self.bytes().for_each(|byte| table[usize::from(byte)] = true);
        table
    }

    /// Shows `visit` where the tokens of `bytes` end, some thousands at a time, until it says false. A token ends after
    /// a run of delimiters.
    pub(super) fn cut(self, bytes: &[u8], mut visit: impl FnMut(usize, &[usize]) -> bool) {
        let first = self.bytes().next();
        let mut set = [first.unwrap_or(0); CANDIDATES.len()];
        set.iter_mut().zip(self.bytes()).for_each(|(to, byte)| *to = byte);
        let (mut start, mut carry, mut ends, mut all) = (0, 0, vec![0; bytes.len().min(BATCH) / 2 + CHUNK], Vec::new());
        for (batch, offset) in bytes.chunks(BATCH).zip((0..).step_by(BATCH)) {
            let mut count = 0;
            for (chunk, offset) in batch.chunks(CHUNK).zip((offset..).step_by(CHUNK)).filter(|_| first.is_some()) {
                let marks = marks(chunk, set);
                let mut cuts = (marks << 1 | carry) & !marks & u64::MAX >> (CHUNK - chunk.len());
                carry = marks >> (CHUNK - 1);
                // Eight at a time, whether there are so many or not, which spares most branches.
                let mut at = count;
                count += cuts.count_ones() as usize;
                while at < count {
                    for end in &mut ends[at..at + 8] {
                        (*end, cuts) = (offset + cuts.trailing_zeros() as usize, cuts & cuts.wrapping_sub(1));
                    }
                    at += 8;
                }
            }
            if offset + batch.len() == bytes.len() {
                ends[count] = bytes.len();
                count += 1;
            }
            let from = start;
            all.clear();
            for &end in &ends[..count] {
                while end - start > LONG
                    && let Some(cut) = (start + LONG..end).find(|&cut| is_long_cut(&bytes[start..cut]))
                {
                    all.push(cut);
                    start = cut;
                }
                all.push(end);
                start = end;
            }
            if !visit(from, &all) {
                return;
            }
        }
    }

    /// Shows `visit` each token.
    #[inline]
    pub(super) fn each_token(self, bytes: &[u8], mut visit: impl FnMut(Range<usize>)) {
        self.cut(bytes, |mut start, ends| {
            ends.iter().for_each(|&end| visit(std::mem::replace(&mut start, end)..end));
            true
        });
    }
}

/// A bit for each byte of `chunk` that is in `set`, the first lowest. The loops are shaped for vector instructions.
#[inline(always)]
fn marks(chunk: &[u8], set: [u8; CANDIDATES.len()]) -> u64 {
    let is_in = |byte: u8| set.iter().fold(0, |any, &own| any | u8::from(own == byte));
    let mut flags = [0; CHUNK];
    match <&[u8; CHUNK]>::try_from(chunk) {
        Ok(whole) => flags.iter_mut().zip(whole).for_each(|(flag, &byte)| *flag = is_in(byte)),
        Err(_) => flags.iter_mut().zip(chunk).for_each(|(flag, &byte)| *flag = is_in(byte)),
    }
    let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |marks, eight| marks << 8 | gather(eight))
}

/// Whether a token that has come so far ends here for its length.
#[inline]
pub(super) fn is_long_cut(token: &[u8]) -> bool {
    let is_chosen = |last: &[u8; 4]| u32::from_le_bytes(*last).wrapping_add(1).wrapping_mul(0x9e37_79b1) >> 26 == 0;
    token.len() >= LONG && (token.len() >= MAX_LEN || token.last_chunk().is_some_and(is_chosen))
}

/// Hashes `bytes[token]` by blocks, the last filled with zeros. The bytes after it do not count, but make it quicker:
/// most tokens then take no branch on their length.
#[inline(always)]
pub(super) fn hash_token(bytes: &[u8], token: Range<usize>) -> u64 {
    const BLOCK: usize = 32;
    const KEYS: [u64; 4] = [0x9e37_79b9_7f4a_7c15, 0x2545_f491_4f6c_dd1d, 0xc2b2_ae3d_27d4_eb4f, 0x8cb9_2ba7_2f3d_8dd7];
    const MASKS: [[u8; BLOCK]; 2] = [[0xff; BLOCK], [0; BLOCK]];
    let step = |sum: u64, block: [u8; BLOCK]| {
        let [a, b, c, d] = std::array::from_fn(|at| u64::from_le_bytes(block.as_chunks().0[at]) ^ KEYS[at]);
        let [one, other] = [(a ^ sum, b), (c, d)].map(|(x, y)| u128::from(x) * u128::from(y));
        ((one ^ other) >> 64 ^ one ^ other) as u64
    };
    let (blocks, rest) = bytes[token.clone()].as_chunks::<BLOCK>();
    let sum = blocks.iter().fold((token.len() as u64) << 48, |sum, block| step(sum, *block));
    let mask = &MASKS.as_flattened()[BLOCK - rest.len()..][..BLOCK];
    let mut last = [0; BLOCK];
    match bytes[token.end - rest.len()..].first_chunk::<BLOCK>() {
        Some(block) => last.iter_mut().zip(block).zip(mask).for_each(|((to, byte), mask)| *to = byte & mask),
        None => last[..rest.len()].copy_from_slice(rest),
    }
    step(sum, last)
}

/// The window's tokens and then the block's, numbered from 0.
#[derive(Debug)]
pub(super) struct Text {
    pub(super) bytes: Vec<u8>,
    /// Where each token starts, and where the last ends.
    starts: Vec<u32>,
    pub(super) hashes: Vec<u32>,
}

impl Text {
    pub(super) const MEMORY_PER_TOKEN: u64 = 8;

    /// Bytes of which none is in a token yet.
    pub(super) fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, starts: vec![0], hashes: Vec::new() }
    }

    pub(super) fn count(&self) -> usize {
        self.hashes.len()
    }

    pub(super) fn reserve(&mut self, tokens: usize) -> Result<(), Fault> {
        let reserved = self.starts.try_reserve_exact(tokens).and_then(|()| self.hashes.try_reserve_exact(tokens));
        reserved.map_err(|_| Fault::OutOfMemory)
    }

    #[inline]
    pub(super) fn start(&self, token: usize) -> usize {
        self.starts[token] as usize
    }

    #[inline]
    pub(super) fn token(&self, token: usize) -> &[u8] {
        &self.bytes[self.start(token)..self.start(token + 1)]
    }

    #[inline]
    pub(super) fn are_equal(&self, one: usize, other: usize) -> bool {
        self.hashes[one] == self.hashes[other] && self.token(one) == self.token(other)
    }

    /// How many tokens from `later` on, and at most `most`, equal those from `earlier` on.
    pub(super) fn agreement(&self, earlier: usize, later: usize, most: usize) -> usize {
        let len = |token: usize| self.starts[token + 1] - self.starts[token];
        let pairs = self.hashes[earlier..].iter().zip(&self.hashes[later..]).take(most);
        let count = pairs.take_while(|(one, other)| one == other).count();
        let count = (0..count).take_while(|step| len(earlier + step) == len(later + step)).count();
        let bytes = |first: usize| &self.bytes[self.start(first)..self.start(first + count)];
        if bytes(earlier) == bytes(later) {
            return count;
        }
        (0..count).take_while(|step| self.are_equal(earlier + step, later + step)).count()
    }

    /// The hash of the token `back` places before number `token`, or 0 if there is none.
    #[inline]
    pub(super) fn hash_before(&self, token: usize, back: usize) -> u32 {
        token.checked_sub(back).map_or(0, |before| self.hashes[before])
    }

    /// Cuts the bytes from the last token's end up to `end`. Fails if that makes more than `most` tokens in all.
    pub(super) fn cut_up_to(&mut self, end: usize, delimiters: Delimiters, most: usize) -> Result<(), Fault> {
        let from = self.start(self.count());
        let (bytes, starts, hashes) = (&self.bytes[from..end], &mut self.starts, &mut self.hashes);
        delimiters.cut(bytes, |mut start, ends| {
            let fits = hashes.len() + ends.len() <= most;
            if fits {
                starts.extend(ends.iter().map(|end| (from + end) as u32));
                hashes
                    .extend(ends.iter().map(|&end| hash_token(bytes, std::mem::replace(&mut start, end)..end) as u32));
            }
            fits
        });
        ensure(self.start(self.count()) == end, "a patch has too many tokens")
    }

    /// Forgets the cuts.
    pub(super) fn uncut(&mut self) {
        self.starts.truncate(1);
        self.hashes.clear();
    }

    /// Makes one token of the bytes after the last.
    pub(super) fn close_token(&mut self) {
        let token = self.start(self.count())..self.bytes.len();
        self.starts.push(token.end as u32);
        self.hashes.push(hash_token(&self.bytes, token) as u32);
    }

    /// Appends a copy of some tokens.
    #[inline]
    pub(super) fn repeat(&mut self, tokens: Range<usize>) {
        let (bytes, count) = (self.start(tokens.start)..self.start(tokens.end), self.starts.len());
        let shift = (self.bytes.len() - bytes.start) as u32;
        self.starts.extend_from_within(tokens.start + 1..tokens.end + 1);
        self.starts[count..].iter_mut().for_each(|start| *start += shift);
        self.hashes.extend_from_within(tokens);
        self.bytes.extend_from_within(bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(delimiters: Delimiters, bytes: &[u8]) -> Vec<&[u8]> {
        let mut tokens = Vec::new();
        delimiters.each_token(bytes, |token| tokens.push(&bytes[token]));
        tokens
    }

    #[test]
    fn values_and_markup_take_turns() {
        let xml = b"<a id=\"7\">it's</a>\r\n <b c=\"\"/>";
        let tokens: [&[u8]; 5] = [b"<a id=\"", b"7\">", b"it's</a>\r\n", b" <b c=\"\"", b"/>"];
        assert_eq!(cut(Delimiters::usual(xml), xml), tokens);
    }

    #[test]
    fn the_quick_cut_follows_the_rule() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let (delimiters, rarity) = (Delimiters(rng.u8(..=Delimiters::ALL_BITS)), 1 << (round % 12));
            let byte = |_| if rng.u32(..rarity) == 0 { CANDIDATES[rng.usize(..6)] } else { rng.u8(b'a'..=b'c') };
            let (bytes, table): (Vec<u8>, _) = ((0..round * 67).map(byte).collect(), delimiters.table());
            let (mut expected, mut start) = (Vec::new(), 0);
            for end in 1..=bytes.len() {
                let is_after_run = |next: &u8| table[usize::from(bytes[end - 1])] && !table[usize::from(*next)];
                if bytes.get(end).is_none_or(is_after_run) || is_long_cut(&bytes[start..end]) {
                    expected.push(&bytes[std::mem::replace(&mut start, end)..end]);
                }
            }
            assert_eq!(cut(delimiters, &bytes), expected);
        }
    }
}

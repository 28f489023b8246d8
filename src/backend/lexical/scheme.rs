//! Codewords: the number of a dictionary's entry in one to three bytes. Frozen by the format.

use crate::base::fault::Fault;
use crate::base::wire::{Reader, put_size};

/// How first bytes are shared among codewords of one, two and three bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// The bytes from this one up are the second and third bytes of codewords.
    pub(crate) first_suffix: u8,
    /// How many first bytes stand alone, and how many take one suffix.
    pub(crate) ones: usize,
    pub(crate) twos: usize,
}

impl Scheme {
    /// With this least suffix, the high bit of a byte tells whether a codeword starts there.
    pub(crate) const MARKED: u8 = 128;

    /// Every byte is a codeword.
    pub(super) const BYTES: Self = Self { first_suffix: 0, ones: 256, twos: 0 };

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.push(self.first_suffix);
        [self.ones, self.twos].into_iter().for_each(|size| put_size(out, size));
    }

    pub(crate) fn read(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        Ok(Self { first_suffix: reader.byte()?, ones: reader.size(256)?, twos: reader.size(256)? })
    }

    /// A marked scheme in which `stream` is whole codewords, if there is one.
    pub(super) fn of_marked(stream: &[u8]) -> Option<Self> {
        // For each byte, a bit for each number of suffixes that has followed it.
        let (mut followers, mut run) = ([0_u8; 256], 0);
        for &byte in stream.iter().rev() {
            followers[usize::from(byte)] |= 1 << run.min(3);
            run = (run + 1) * usize::from(byte / Self::MARKED);
        }
        let firsts = &followers[..usize::from(Self::MARKED)];
        let end = |suffixes: u8| firsts.iter().rposition(|&seen| seen == 1 << suffixes).map_or(0, |last| last + 1);
        let (ones, twos) = (end(0), end(1).saturating_sub(end(0)));
        let expected = |first: usize| 1 << (usize::from(first >= ones) + usize::from(first >= ones + twos));
        let fits = run == 0 && firsts.iter().enumerate().all(|(first, &seen)| seen == 0 || seen == expected(first));
        fits.then_some(Self { first_suffix: Self::MARKED, ones, twos })
    }

    pub(crate) fn suffixes(self) -> usize {
        256 - usize::from(self.first_suffix)
    }

    /// How many entries can have codewords.
    pub(super) fn capacity(self) -> usize {
        let threes = 256_usize.checked_sub(self.ones + self.twos);
        threes.map_or(0, |threes| self.ones + (self.twos + threes * self.suffixes()) * self.suffixes())
    }

    /// An entry's codeword in the low bytes, and its length in the top one.
    pub(crate) fn codeword(self, id: usize) -> u32 {
        let (base, suffixes) = (usize::from(self.first_suffix), self.suffixes());
        let Some(id) = id.checked_sub(self.ones) else { return id as u32 | 1 << 24 };
        let bytes = match id.checked_sub(self.twos * suffixes) {
            None => [self.ones + id / suffixes, base + id % suffixes, 0, 2],
            Some(id) => [
                self.ones + self.twos + id / suffixes / suffixes,
                base + id / suffixes % suffixes,
                base + id % suffixes,
                3,
            ],
        };
        u32::from_le_bytes(bytes.map(|byte| byte as u8))
    }

    /// The id that the codeword at `stream[*at..]` names. It moves `at` past the codeword.
    #[inline(always)]
    pub(crate) fn entry(self, stream: &[u8], at: &mut usize) -> Option<usize> {
        let suffix =
            |place: usize| usize::from(stream.get(*at + place).map_or(0, |byte| byte.wrapping_sub(self.first_suffix)));
        let (first, second) = (usize::from(*stream.get(*at)?), suffix(1));
        if first >= self.ones + self.twos {
            let id = self.ones
                + (self.twos + (first - self.ones - self.twos) * self.suffixes() + second) * self.suffixes()
                + suffix(2);
            *at += 3;
            return Some(id);
        }
        let long = first.wrapping_sub(self.ones).wrapping_mul(self.suffixes()).wrapping_add(self.ones + second);
        *at += 1 + usize::from(first >= self.ones);
        Some(std::hint::select_unpredictable(first < self.ones, first, long))
    }
}

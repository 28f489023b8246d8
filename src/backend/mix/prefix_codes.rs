//! The prefix codes that turn bytes into decisions. Fewer decisions take less time, so prose has a
//! code of its own, and another after each byte that is common in it.

use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{BitCoder, CERTAIN};
use crate::base::fault::{Fault, charge_for};

const FIELDS: usize = 0;
const PROSE: usize = 1;

/// Tunable. A code costs some forty bytes, which fewer uses than this do not repay.
const MIN_USES: u32 = 16_000;

/// How often each byte comes in fields, and in prose after each byte.
#[derive(Debug)]
pub(crate) struct ByteCounts {
    fields: [u32; 256],
    prose: Vec<[u32; 256]>,
}

impl ByteCounts {
    pub(crate) fn new() -> Self {
        Self { fields: [0; 256], prose: vec![[0; 256]; 256] }
    }

    /// Counts a value and the zero after it. Its first `head` bytes are not prose.
    pub(crate) fn add(&mut self, value: &[u8], head: usize) {
        value.iter().chain(&[0]).take(head).for_each(|&byte| self.fields[usize::from(byte)] += 1);
        if let Some([first, rest @ ..]) = value.get(head - 1..) {
            let mut last = *first;
            for &byte in rest.iter().chain(&[0]) {
                self.prose[usize::from(last)][usize::from(byte)] += 1;
                last = byte;
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct PrefixCodes {
    codes: Vec<PrefixCode>,
    /// Which code follows each byte in prose.
    after: [u16; 256],
}

impl PrefixCodes {
    pub(crate) const MEMORY: u64 = 2 * 258 * charge_for::<PrefixCode>(2048) + 256 * 1024;

    /// Writes the codes for a census, or reads codes and ignores it.
    pub(crate) fn code(coder: &mut impl BitCoder, census: &ByteCounts) -> Result<Self, Fault> {
        let (mut after, mut own, mut shared) = ([PROSE as u16; 256], Vec::new(), [0; 256]);
        for (counts, after) in census.prose.iter().zip(&mut after) {
            if coder.code(counts.iter().sum::<u32>() >= MIN_USES, CERTAIN / 64) {
                own.push(counts);
                *after = (PROSE + own.len()) as u16;
            } else {
                shared.iter_mut().zip(counts).for_each(|(shared, count)| *shared += count);
            }
        }
        let codes = [&census.fields, &shared].into_iter().chain(own).map(|counts| PrefixCode::code(coder, counts));
        Ok(Self { codes: codes.collect::<Result<_, _>>()?, after })
    }

    /// The code for the byte after `last`, and its number.
    #[inline]
    pub(super) fn get(&self, prose: bool, last: u8) -> (&PrefixCode, u32) {
        let index = if prose { usize::from(self.after[usize::from(last)]) } else { FIELDS };
        (&self.codes[index], index as u32)
    }
}

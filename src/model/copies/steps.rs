//! The symbols that spell a phrase, and their contexts. The format has frozen all of this.

use super::index::ARRAYS;
use super::words::class;
use crate::model::static_model::Contexts;

/// The symbols below this are bytes.
pub(super) const END: usize = 256;
/// A copy from the history, with its distance in words.
pub(super) const NEAR: usize = 257;
/// A copy from the history, at the distance of the last.
pub(super) const AGAIN: usize = 258;
/// A copy from each array of the index.
pub(super) const FROM_SAMPLES: usize = 259;
pub(super) const STEPS: usize = FROM_SAMPLES + ARRAYS;
/// In place of a count of words: as far as the next zero byte.
pub(super) const TO_THE_END: usize = 0;

/// The groups of contexts: one for a step after each kind of step, then the distance, each copy's count, and kinds.
const DISTANCE_GROUP: usize = 3;
const KIND_GROUP: usize = DISTANCE_GROUP + STEPS - END;

/// What the last step was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum After {
    Byte = 0,
    Near = 1,
    SuffixArray = 2,
}

/// What is known before a step.
#[derive(Debug, Clone, Copy)]
pub(super) struct SymbolContext {
    pub(super) topic: u32,
    /// The last four bytes of the phrase, the latest lowest.
    pub(super) before: u32,
    pub(super) after: After,
}

/// Quicker than `hash`, and good enough for so few contexts.
#[inline(always)]
pub(super) fn spread(a: u32, b: u32) -> u32 {
    ((u64::from(a) << 32 | u64::from(b)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl SymbolContext {
    /// The context after a single byte.
    #[inline(always)]
    pub(super) fn then(self, byte: u8) -> Self {
        Self { before: self.before << 8 | u32::from(byte), after: After::Byte, ..self }
    }

    #[inline(always)]
    fn contexts(self, group: usize, byte: u32) -> Contexts {
        let (group, pair) = (group as u32, self.before & 0xffff);
        let last = byte | u32::from(class((self.before >> 8) as u8)) << 8;
        [group, group << 8 | byte, spread(group, pair), spread(self.topic ^ group, last)]
    }

    #[inline(always)]
    pub(super) fn step(self) -> Contexts {
        self.contexts(self.after as usize, self.before & 0xff)
    }

    /// For the number of words in a copy.
    #[inline(always)]
    pub(super) fn count(self, step: usize) -> Contexts {
        self.contexts(DISTANCE_GROUP + step - END, class(self.before as u8).into())
    }

    #[inline(always)]
    pub(super) fn distance(self) -> Contexts {
        self.count(END)
    }

    /// For the kind of markup that has just been spelt.
    pub(super) fn kind(self, markup: &[u8]) -> Contexts {
        self.contexts(KIND_GROUP + usize::from(markup.contains(&b'\n')), self.before & 0xff)
    }
}

/// A distance has a symbol for its highest bits, and so many more follow as they are.
const DISTANCE_BITS: u32 = 4;
/// The least distance that has no symbol.
pub(super) const MAX_DISTANCE: usize = 1 << 20;

/// A distance's symbol, and how many bits that leaves out.
#[inline(always)]
pub(super) fn split_distance(distance: u32) -> (usize, u32) {
    let extra = (distance >> DISTANCE_BITS | 1).ilog2();
    (((extra << DISTANCE_BITS) + (distance >> extra)) as usize, extra)
}

/// The least distance that has this symbol, and how many bits it leaves out.
#[inline(always)]
pub(super) fn join_distance(symbol: usize) -> (u32, u32) {
    let extra = (symbol as u32 >> DISTANCE_BITS).saturating_sub(1);
    ((symbol as u32 - (extra << DISTANCE_BITS)) << extra, extra)
}

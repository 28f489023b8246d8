//! The symbols that spell a phrase, and their contexts. The format has frozen all of this.

use super::index::SHELVES;
use super::words::class;
use crate::model::odds::Contexts;

/// The symbols below this are bytes.
pub(super) const END: usize = 256;
/// A copy from the history, with its distance in words.
pub(super) const NEAR: usize = 257;
/// A copy from the history, at the distance of the last.
pub(super) const AGAIN: usize = 258;
/// A copy from each shelf of the index.
pub(super) const SHELF: usize = 259;
pub(super) const STEPS: usize = SHELF + SHELVES;
/// In place of a count of words: as far as the next zero byte.
pub(super) const TO_THE_END: usize = 0;

/// What the last step was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum After {
    Byte = 0,
    Near = 1,
    Shelf = 2,
}

/// What is known before a step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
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

impl Spot {
    /// The spot after a single byte.
    #[inline(always)]
    pub(super) fn then(self, byte: u8) -> Self {
        Self { before: self.before << 8 | u32::from(byte), after: After::Byte, ..self }
    }

    #[inline(always)]
    pub(super) fn step(self) -> Contexts {
        let (after, before) = (self.after as u32, self.before);
        let [last, classes @ ..] = before.to_le_bytes().map(|byte| u32::from(class(byte)));
        let classes = classes[0] << 8 | classes[1] << 11 | classes[2] << 14;
        let narrowest = spread(self.topic ^ after, before & 0xff | classes);
        [spread(after, last), spread(after, before & 0xff), spread(after, before & 0xffff), narrowest]
    }

    /// For the number of words in a copy.
    #[inline(always)]
    pub(super) fn count(self, step: usize) -> Contexts {
        let (step, class) = (step as u32, u32::from(class(self.before as u8)));
        let topic = self.topic ^ step;
        [spread(step, 0), spread(step, class), spread(topic, class), spread(topic, self.before & 0xffff)]
    }

    #[inline(always)]
    pub(super) fn distance(self) -> Contexts {
        self.count(END)
    }

    /// For the kind of markup that has just been spelt.
    pub(super) fn kind(self, markup: &[u8]) -> Contexts {
        let salt = STEPS as u32 + u32::from(markup.contains(&b'\n'));
        [0, self.before & 0xff, self.before & 0xffff, self.topic ^ self.before & 0xffff].map(|clue| spread(salt, clue))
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

//! The word mixer's history: a match model over words, and each word's recent successors. Every number here is frozen
//! by the format.

use super::predictor::Lexicon;
use crate::backend::mix::hash;
use crate::backend::mix::history::{MatchPointer, grade};
use crate::backend::table::Table;
use crate::base::fault::{Fault, charge_for};
use crate::base::prefetch::prefetch;

/// The text starts with this many of word 0, so that nothing that looks back runs out.
pub(super) const LEAD_IN: usize = 24;
/// Earlier places are found by the last so many words.
const ORDERS: [usize; 2] = [2, 4];
/// The match is dropped after so many misses in sixteen words, or four in a row.
const MAX_MISSES: u32 = 8;
pub(super) const NO_WORD: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub(super) struct Word {
    /// The decisions that pick it from its class, then a set bit.
    pub(super) path: u32,
    /// The last two distinct words that followed it.
    successors: [u32; 2],
    pub(super) class: u8,
    /// A bit for each of its last uses, set if the first successor followed.
    record: u8,
}

impl Word {
    pub(super) fn is_alone(self) -> bool {
        self.path << 1 == 0
    }
}

/// A word that may come next, or `NO_WORD`, and what tells how likely that is.
#[derive(Debug, Clone, Copy)]
pub(super) struct Guess {
    pub(super) word: u32,
    pub(super) confidence: u32,
}

/// Truncated binary code for `len` words: how many get the short length, and that length. The others take one bit
/// more.
pub(super) fn short_paths(len: usize) -> (u32, u32) {
    let decisions = len.max(1).ilog2();
    ((2 << decisions) - len as u32, decisions)
}

#[derive(Debug)]
pub(super) struct WordHistory {
    pub(super) words: Vec<Word>,
    pub(super) text: Vec<u32>,
    /// Hashes of the last words, to the place that followed them last.
    places: Table,
    mask: usize,
    /// Follows the longest earlier passage that agrees with the last words.
    pub(super) passage: MatchPointer,
    /// By class: where its last two distinct words stand.
    latest: [[u32; 2]; 256],
    /// The last words that were not alone in their classes, and the classes of the last that were.
    pub(super) topics: [u32; 2],
    pub(super) marks: u32,
}

impl WordHistory {
    fn entries(count: usize) -> usize {
        count.saturating_mul(2).clamp(1 << 10, 1 << 21).next_power_of_two()
    }

    pub(super) fn memory(count: usize, words: usize) -> u64 {
        const WORD_COST: u64 = charge_for::<Word>(16);
        const OWN_COST: u64 = charge_for::<WordHistory>(2160);
        4 * (count as u64 + (LEAD_IN + Self::entries(count)) as u64) + words as u64 * WORD_COST + OWN_COST + 64
    }

    /// For a text of `count` words. `members` lists the words of each class.
    pub(super) fn new(lexicon: &Lexicon, members: &[Vec<u32>], count: usize) -> Result<Self, Fault> {
        let word = |&class: &u8| Word { path: 1 << 31, successors: [NO_WORD; 2], class, record: 0 };
        let mut words: Vec<Word> = lexicon.classes.iter().map(word).collect();
        for members in members {
            let (short, decisions) = short_paths(members.len());
            for (index, &word) in (0..).zip(members) {
                let (bits, len) = if index < short { (index, decisions) } else { (index + short, decisions + 1) };
                words[word as usize].path = (bits << 1 | 1) << (31 - len);
            }
        }
        let mut text = Vec::new();
        text.try_reserve_exact(count + LEAD_IN).map_err(|_| Fault::OutOfMemory)?;
        text.resize(LEAD_IN, 0);
        let (places, mask) = (Table::new(Self::entries(count))?, Self::entries(count) - 1);
        Ok(Self {
            words,
            text,
            places,
            mask,
            passage: MatchPointer::default(),
            latest: [[0; 2]; 256],
            topics: [0; 2],
            marks: 0,
        })
    }

    /// The last words, the latest first.
    #[inline(always)]
    pub(super) fn last<const COUNT: usize>(&self) -> [u32; COUNT] {
        std::array::from_fn(|back| self.text[self.text.len() - 1 - back])
    }

    #[inline(always)]
    fn keys([a, b, c, d]: [u32; 4]) -> [u32; ORDERS.len()] {
        [hash(a, b), hash(hash(a, b), hash(c, d))]
    }

    /// An encoder may name the next word, whose entries are then on their way when it has been coded.
    #[inline(always)]
    pub(super) fn prefetch_for(&mut self, word: u32) {
        let [a, b, c] = self.last();
        Self::keys([word, a, b, c]).into_iter().for_each(|key| prefetch(self.places.words(), key as usize & self.mask));
        prefetch(&self.words, word as usize);
    }

    /// Enters this place in the table. Returns the guesses of the match, of the last two words, and the last word's two.
    #[inline(always)]
    pub(super) fn guesses(&mut self) -> [Guess; 4] {
        let end = self.text.len();
        let [pair, longer] = Self::keys(self.last()).map(|key| {
            let at = std::mem::replace(&mut self.places.words()[key as usize & self.mask], end as i32) as u32 as usize;
            // Both keys may lead to one entry.
            let at = if at == end { 0 } else { at };
            let agrees = |&back: &usize| at > 0 && self.text[at - back] == self.text[end - back];
            MatchPointer { at: at as u32, run: (1..=LEAD_IN).take_while(agrees).count() as u32, misses: 0 }
        });
        for found in [longer, pair] {
            let is_needed = found.run > 2 || self.passage.at == 0 || self.passage.misses & 3 == 3;
            if found.run >= 2 && found.run > self.passage.run && is_needed {
                self.passage = found;
            }
        }
        let expected =
            |pointer: MatchPointer, holds: bool| if holds { self.text[pointer.at as usize] } else { NO_WORD };
        let (matched, paired) = (expected(self.passage, self.passage.at > 0), expected(pair, pair.run >= 2));
        let Word { successors: [first, second], record, .. } = self.words[self.text[end - 1] as usize];
        let record = u32::from(record & 15);
        [
            Guess { word: matched, confidence: self.passage.confidence() },
            Guess {
                word: paired,
                confidence: pair.run.min(7) | u32::from(paired == matched) << 3 | u32::from(paired == first) << 4,
            },
            Guess { word: first, confidence: record },
            Guess { word: second, confidence: record },
        ]
    }

    /// The last two words of a class.
    #[inline(always)]
    pub(super) fn latest(&self, class: u8) -> [Guess; 2] {
        self.latest[usize::from(class)].map(|at| Guess {
            word: if at > 0 { self.text[at as usize] } else { NO_WORD },
            confidence: grade((self.text.len() as u32 - at) / 4),
        })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, word: u32) {
        let (end, passage) = (self.text.len(), &mut self.passage);
        if passage.at > 0 {
            passage.follow(self.text[passage.at as usize] == word);
            passage.misses &= 0xffff;
            if passage.misses.count_ones() > MAX_MISSES || passage.misses & 15 == 15 {
                *passage = MatchPointer::default();
            }
        }
        let before = &mut self.words[self.text[end - 1] as usize];
        let [first, second] = before.successors;
        before.record = before.record << 1 | u8::from(first == word);
        before.successors = [word, if first == word { second } else { first }];
        let entry = self.words[word as usize];
        let [first, second] = self.latest[usize::from(entry.class)];
        self.latest[usize::from(entry.class)] =
            [end as u32, if self.text[first as usize] == word { second } else { first }];
        if entry.is_alone() {
            self.marks = self.marks << 8 | u32::from(entry.class);
        } else {
            self.topics = [word, self.topics[0]];
        }
        self.text.push(word);
    }
}

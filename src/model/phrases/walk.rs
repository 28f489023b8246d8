//! Goes through one document, phrase by phrase, and holds the little that it adds to the model.
//! The format has frozen all numbers here.

use super::ballot::{Ballot, IN_FIELD, standing};
use super::counts::{Counts, Entry, Field};
use super::phrase::{Kind, Phrase, Role};
use super::place::Place;
use super::samples::{NO_PHRASE, Samples};
use crate::model::append::{CHUNK, append};
use crate::scan::Span;
use std::ops::RangeInclusive;

/// A known value that is longer is not worth having in the history.
pub(crate) const MAX_RECALLED: u32 = 63;
/// How far ahead the guide looks for markup that it did not expect.
const GUIDE_REACH: usize = 16;
/// A phrase that the samples use no more often tells which of them the document is like.
const RARE: u32 = 32;
/// A document has a memo for so many of its bytes, within these bounds.
const BYTES_PER_MEMO: usize = 16;
const MEMOS: RangeInclusive<usize> = 1 << 6..=1 << 12;

/// What last won a field's ballot in this document.
#[derive(Debug, Clone, Copy, Default)]
struct Memo {
    field: u32,
    id: u32,
    /// How often in a row it has, and how often the winner has changed.
    run: u8,
    changes: u8,
}

/// A place in the samples that have gone as the document has of late.
#[derive(Debug, Default)]
struct Guide {
    at: usize,
    /// A set bit for each ballot that it lost, the latest lowest.
    misses: u8,
    /// From 0 to 3, how common the phrase is that led there.
    vagueness: u8,
}

#[derive(Debug)]
pub(super) struct Walk<'a> {
    samples: &'a Samples,
    counts: &'a Counts,
    pub(super) place: Place,
    /// The document's values and spelt markup, each followed by a zero byte.
    pub(super) history: Vec<u8>,
    /// The phrases that were spelt. Their ids follow those of the samples.
    spelt: Vec<Phrase>,
    memos: Vec<Memo>,
    guide: Guide,
}

impl<'a> Walk<'a> {
    /// For a document of `len` bytes.
    pub(super) fn new(samples: &'a Samples, counts: &'a Counts, len: usize) -> Self {
        let memos =
            vec![Memo::default(); (len / BYTES_PER_MEMO).clamp(*MEMOS.start(), *MEMOS.end()).next_power_of_two()];
        let (history, spelt) = (Vec::with_capacity(len + CHUNK), Vec::with_capacity(32));
        Self { samples, counts, place: Place::new(), history, spelt, memos, guide: Guide::default() }
    }

    #[inline(always)]
    pub(super) fn field(&self) -> &'a Field {
        self.counts.fields.get(self.place.field())
    }

    /// The list that `IN_FIELD` or `IN_FAMILY` stands for.
    #[inline]
    pub(super) fn list(&self, voter: usize) -> &'a [Entry] {
        let list = if voter == IN_FIELD { self.field().others } else { *self.counts.families.get(self.place.family()) };
        &self.counts.entries[list.range()]
    }

    /// A phrase, and the buffer that holds its text.
    #[inline(always)]
    pub(super) fn phrase(&self, id: u32) -> (Phrase, &[u8]) {
        match self.samples.phrases.get(id as usize) {
            Some(&phrase) => (phrase, &self.samples.text),
            None => (self.spelt[id as usize - self.samples.phrases.len()], &self.history),
        }
    }

    #[inline(always)]
    fn expected(&self) -> u32 {
        self.samples.sequence.get(self.guide.at).copied().unwrap_or(NO_PHRASE)
    }

    #[inline(always)]
    fn memo(&mut self) -> &mut Memo {
        let (field, mask) = (self.place.field(), self.memos.len() - 1);
        let memo = &mut self.memos[(field >> 1) as usize & mask];
        *memo = std::hint::select_unpredictable(memo.field == field, *memo, Memo { field, ..Memo::default() });
        memo
    }

    /// The candidates, once the field's settled phrase, if it has one, has been ruled out.
    #[inline(always)]
    pub(super) fn ballot(&mut self, field: &Field) -> Ballot {
        let (memo, Guide { misses, vagueness, .. }) = (*self.memo(), &self.guide);
        let mut ids = [field.ids[0], field.ids[1], memo.id, self.expected()];
        if field.settled != 0 {
            ids = ids.map(|id| if id == field.ids[0] { NO_PHRASE } else { id });
        }
        let [first, second, others, once] = field.standings;
        let guide = vagueness << 6 | misses & 63;
        let standings = [first, second, standing(memo.run, memo.changes), guide, others, once, once];
        Ballot { is_value: self.place.wants_value, ids, standings }
    }

    /// Notes which phrase the last ballot led to.
    #[inline(always)]
    pub(super) fn elect(&mut self, id: u32) {
        let memo = self.memo();
        let (is_same, had_one) = (memo.id == id, memo.id != NO_PHRASE);
        memo.run = (memo.run * u8::from(is_same)).saturating_add(1);
        memo.changes = memo.changes.saturating_add(u8::from(had_one & !is_same));
        memo.id = id;
        self.guide.misses = self.guide.misses << 1 | u8::from(self.expected() != id);
    }

    /// Gives an id to the phrase that has been spelt in the history from `start` on, with its zero.
    #[inline]
    pub(super) fn add(&mut self, start: usize, kind: Kind) -> u32 {
        self.spelt.push(Phrase::new(&self.history, Span::new(start, self.history.len() - 1), kind));
        (self.samples.phrases.len() + self.spelt.len() - 1) as u32
    }

    /// Moves past a phrase.
    #[inline(always)]
    pub(super) fn advance(&mut self, id: u32, phrase: &Phrase) {
        if phrase.role == Role::Value && (id as usize) < self.samples.phrases.len() && phrase.text.len <= MAX_RECALLED {
            append(&mut self.history, &self.samples.text, phrase.text.start as usize..phrase.text.range().end + 1);
        }
        self.place.advance(phrase);
        if self.expected() == id {
            self.guide.at += 1;
        } else {
            self.steer(id, phrase.role == Role::Value);
        }
    }

    /// Moves the guide past a phrase that it did not expect.
    #[inline(always)]
    fn steer(&mut self, id: u32, is_value: bool) {
        let guide = &mut self.guide;
        let Some(uses) = self.counts.uses.get(id as usize) else {
            guide.at += usize::from(is_value);
            return;
        };
        let skipped = match self.samples.sequence.get(guide.at..).and_then(<[u32]>::first_chunk::<GUIDE_REACH>) {
            _ if uses.count <= RARE => None,
            _ if is_value => Some(0),
            ahead => ahead.and_then(|ahead| ahead.iter().position(|&next| next == id)),
        };
        match skipped {
            Some(skipped) => guide.at += skipped + 1,
            None => (guide.at, guide.vagueness) = (uses.after as usize, ((uses.count | 1).ilog2() / 2).min(3) as u8),
        }
    }
}

//! Goes through one document, phrase by phrase, and holds the little that it adds to the model.
//! The format has frozen all numbers here.

use super::ballot::{Ballot, IN_FIELD};
use super::code::Phrasebook;
use super::counts::Entry;
use super::guide::Guide;
use super::phrase::{Kind, Phrase, Role};
use super::place::Place;
use super::samples::NO_PHRASE;
use crate::scan::Span;
use std::hint::select_unpredictable;

/// How many fields a document remembers at once.
const MEMOS: usize = 256;
/// The room that the history starts with, and the list of spelt phrases. Allocators keep such blocks at hand.
const FIRST_ROOM: usize = 1000;

/// What last won a field's ballot in this document.
#[derive(Debug, Clone, Copy, Default)]
struct Memo {
    id: u32,
    /// The high half of the field.
    check: u16,
    /// How often in a row it has won, and how often the winner has changed; both up to 15.
    run: u8,
    changes: u8,
}

#[derive(Debug)]
pub(super) struct Walk<'a> {
    book: &'a Phrasebook,
    pub(super) place: Place,
    pub(super) guide: Guide<'a>,
    /// The text of the phrases that were spelt, each followed by a zero byte.
    pub(super) history: Vec<u8>,
    /// Their ids follow those of the samples.
    spelt: Vec<Phrase>,
    memos: [Memo; MEMOS],
}

impl<'a> Walk<'a> {
    #[inline(always)]
    pub(super) fn new(book: &'a Phrasebook) -> Self {
        let (history, spelt) = (Vec::with_capacity(FIRST_ROOM), Vec::with_capacity(FIRST_ROOM / size_of::<Phrase>()));
        Self {
            book,
            place: Place::new(),
            guide: Guide::new(&book.trail),
            history,
            spelt,
            memos: [Memo::default(); MEMOS],
        }
    }

    /// The list that `IN_FIELD` or `IN_FAMILY` stands for.
    #[inline]
    pub(super) fn list(&self, voter: usize) -> &'a [Entry] {
        let (counts, place) = (&self.book.counts, &self.place);
        let list = if voter == IN_FIELD {
            &counts.fields.get(place.field()).others
        } else {
            counts.families.get(place.family())
        };
        &counts.entries[list.range()]
    }

    /// A phrase, and the buffer that holds its text.
    #[inline(always)]
    pub(super) fn phrase(&self, id: u32) -> (Phrase, &[u8]) {
        let samples = &self.book.samples;
        match samples.phrases.get(id as usize) {
            Some(&phrase) => (phrase, &samples.text),
            None => (self.spelt[id as usize - samples.phrases.len()], &self.history),
        }
    }

    #[inline(always)]
    fn memo(&self) -> (usize, Memo) {
        let field = self.place.field();
        let (at, check) = ((field >> 1) as usize % MEMOS, (field >> 16) as u16);
        (at, select_unpredictable(self.memos[at].check == check, self.memos[at], Memo { check, ..Memo::default() }))
    }

    /// The candidates. If the gate was asked, the guide's phrase is not among them.
    #[inline(always)]
    pub(super) fn ballot(&self, was_asked: bool) -> Ballot {
        let (field, (_, memo)) = (self.book.counts.fields.get(self.place.field()), self.memo());
        let mut ids = [field.ids[0], field.ids[1], memo.id, self.guide.expected()];
        if was_asked {
            ids = ids.map(|id| if id == self.guide.expected() { NO_PHRASE } else { id });
        }
        let [first, second, others, once] = field.standings;
        let standings = [first, second, memo.run << 4 | memo.changes, self.guide.standing(), others, once, once];
        Ballot { is_value: self.place.wants_value, ids, standings }
    }

    /// Gives an id to the phrase that has been spelt in the history from `start` on, with its zero.
    #[inline]
    pub(super) fn add(&mut self, start: usize, kind: Kind) -> u32 {
        self.spelt.push(Phrase::new(&self.history, Span::new(start, self.history.len() - 1), kind));
        (self.book.samples.phrases.len() + self.spelt.len() - 1) as u32
    }

    /// Moves past the phrase that the gate let through.
    #[inline(always)]
    pub(super) fn follow(&mut self, phrase: &Phrase) {
        self.place.advance(phrase);
        self.guide.follow();
    }

    /// Moves past the phrase that a ballot led to.
    #[inline(always)]
    pub(super) fn elect(&mut self, id: u32, phrase: &Phrase) {
        let (at, Memo { id: last, check, run, changes }) = self.memo();
        let run = select_unpredictable(last == id, run + u8::from(run < 15), 1);
        let changes = changes + u8::from((last != id) & (last != NO_PHRASE) & (changes < 15));
        self.memos[at] = Memo { id, check, run, changes };
        self.place.advance(phrase);
        if id == self.guide.expected() {
            self.guide.follow();
        } else {
            self.guide.steer(id, phrase.role == Role::Value);
        }
    }
}

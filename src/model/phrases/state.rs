//! The adaptive state while one document is coded: its position, its match and its new phrases. The format has frozen
//! all numbers here.

use super::code::PhraseModel;
use super::counts::ListEntry;
use super::match_model::MatchModel;
use super::phrase::{Phrase, PhraseKind, PhraseRole};
use super::place::Position;
use super::samples::NO_PHRASE;
use super::scores::{CandidateScores, IN_FIELD};
use crate::scan::Span;
use std::hint::select_unpredictable;

/// The slots of the direct-mapped cache of each field's last phrase.
const CACHE_SLOTS: usize = 256;
/// The room that the history starts with, and the list of spelt phrases. Allocators keep such blocks at hand.
const FIRST_ROOM: usize = 1000;

/// The last phrase that was coded in a field without a gate.
#[derive(Debug, Clone, Copy, Default)]
struct LastPhrase {
    id: u32,
    /// The high half of the field.
    check: u16,
    /// How often in a row it has won, and how often the winner has changed; both up to 15.
    run: u8,
    changes: u8,
}

#[derive(Debug)]
pub(super) struct DocumentState<'a> {
    phrase_model: &'a PhraseModel,
    pub(super) place: Position,
    pub(super) matcher: MatchModel<'a>,
    /// The text of the phrases that were spelt, each followed by a zero byte.
    pub(super) history: Vec<u8>,
    /// Their ids follow those of the samples.
    spelt: Vec<Phrase>,
    last_phrases: [LastPhrase; CACHE_SLOTS],
}

impl<'a> DocumentState<'a> {
    #[inline(always)]
    pub(super) fn new(phrase_model: &'a PhraseModel) -> Self {
        let (history, spelt) = (Vec::with_capacity(FIRST_ROOM), Vec::with_capacity(FIRST_ROOM / size_of::<Phrase>()));
        Self {
            phrase_model,
            place: Position::new(),
            matcher: MatchModel::new(&phrase_model.sequence),
            history,
            spelt,
            last_phrases: [LastPhrase::default(); CACHE_SLOTS],
        }
    }

    /// The list that `IN_FIELD` or `IN_FAMILY` stands for.
    #[inline]
    pub(super) fn list(&self, predictor: usize) -> &'a [ListEntry] {
        let (counts, place) = (&self.phrase_model.counts, &self.place);
        let list = if predictor == IN_FIELD {
            &counts.fields.get(place.field()).others
        } else {
            counts.families.get(place.family())
        };
        &counts.entries[list.range()]
    }

    /// A phrase, and the buffer that holds its text.
    #[inline(always)]
    pub(super) fn phrase(&self, id: u32) -> (Phrase, &[u8]) {
        let samples = &self.phrase_model.samples;
        match samples.phrases.get(id as usize) {
            Some(&phrase) => (phrase, &samples.text),
            None => (self.spelt[id as usize - samples.phrases.len()], &self.history),
        }
    }

    #[inline(always)]
    fn latest(&self) -> (usize, LastPhrase) {
        let field = self.place.field();
        let (at, check) = ((field >> 1) as usize % CACHE_SLOTS, (field >> 16) as u16);
        (
            at,
            select_unpredictable(
                self.last_phrases[at].check == check,
                self.last_phrases[at],
                LastPhrase { check, ..LastPhrase::default() },
            ),
        )
    }

    /// The candidates. If the gate was asked, the match model's phrase is not among them.
    #[inline(always)]
    pub(super) fn scores(&self, was_asked: bool) -> CandidateScores {
        let (field, (_, latest)) = (self.phrase_model.counts.fields.get(self.place.field()), self.latest());
        let mut ids = [field.ids[0], field.ids[1], latest.id, self.matcher.expected()];
        if was_asked {
            ids = ids.map(|id| if id == self.matcher.expected() { NO_PHRASE } else { id });
        }
        let [first, second, others, once] = field.count_states;
        let count_states =
            [first, second, latest.run << 4 | latest.changes, self.matcher.count_state(), others, once, once];
        CandidateScores { is_value: self.place.wants_value, ids, count_states }
    }

    /// Gives an id to the phrase that has been spelt in the history from `start` on, with its zero.
    #[inline]
    pub(super) fn add(&mut self, start: usize, kind: PhraseKind) -> u32 {
        self.spelt.push(Phrase::new(&self.history, Span::new(start, self.history.len() - 1), kind));
        (self.phrase_model.samples.phrases.len() + self.spelt.len() - 1) as u32
    }

    /// Updates the state with a phrase that the match model predicted at an open gate.
    #[inline(always)]
    pub(super) fn follow(&mut self, phrase: &Phrase) {
        self.place.advance(phrase);
        self.matcher.follow();
    }

    /// Updates the state with a phrase that was coded among the candidates.
    #[inline(always)]
    pub(super) fn update(&mut self, id: u32, phrase: &Phrase) {
        let (at, LastPhrase { id: last, check, run, changes }) = self.latest();
        let run = select_unpredictable(last == id, run + u8::from(run < 15), 1);
        let changes = changes + u8::from((last != id) & (last != NO_PHRASE) & (changes < 15));
        self.last_phrases[at] = LastPhrase { id, check, run, changes };
        self.place.advance(phrase);
        if id == self.matcher.expected() {
            self.matcher.follow();
        } else {
            self.matcher.recover(id, phrase.role == PhraseRole::Value);
        }
    }
}

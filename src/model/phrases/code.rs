//! Writes and reads a document's phrases. A phrase that no predictor offers is *spelt*: coded as a literal.

use super::counts::{Counts, ListEntry};
use super::match_model::{Gates, SampleSequence};
use super::phrase::{Document, PhraseKind};
use super::place::Position;
use super::samples::{NO_PHRASE, Samples};
use super::scores::{CANDIDATES, CandidateScores, IN_FAMILY, IN_FIELD, PREDICTORS, SPELT, Weights};
use super::state::DocumentState;
use crate::backend::entropy::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use crate::model::append::OutputBuffer;

/// A document has at most so many more phrases than bytes. Empty ones would otherwise have no end.
const SPARE_PHRASES: usize = 2;

/// Writes the phrases that have to be spelt.
pub(crate) trait LiteralEncoder {
    /// The phrase is what `history` holds from `start` on, but for a last zero byte.
    fn write(&mut self, coder: &mut RangeEncoder, place: &Position, history: &[u8], start: usize, kind: PhraseKind);
}

/// The counterpart of `LiteralEncoder`.
pub(crate) trait LiteralDecoder {
    /// Appends a phrase of at most `room` bytes, and a zero byte, to `history`.
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Position,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<PhraseKind, Fault>;
}

/// The trained parameters: the match model's gate probabilities and the predictors' weights.
#[derive(Debug, Clone)]
pub(crate) struct Parameters {
    pub(crate) gates: Gates,
    pub(crate) weights: Weights,
}

/// What training learns from.
pub(crate) enum Event<'a> {
    /// Whether the match model was right, be its gate open or not.
    Gate(usize, bool),
    /// With its winner.
    CandidateScores(&'a CandidateScores, usize),
}

/// The samples, with the statistics that predict a phrase from them.
#[derive(Debug)]
pub(crate) struct PhraseModel {
    pub(crate) samples: Samples,
    pub(super) counts: Counts,
    pub(super) sequence: SampleSequence,
    pub(crate) trained: Box<Parameters>,
}

impl PhraseModel {
    pub(crate) fn new(samples: Samples, trained: Box<Parameters>) -> Self {
        let (counts, sequence) = Counts::new(&samples);
        Self { samples, counts, sequence, trained }
    }

    /// Returns whether most phrases came from the samples.
    pub(crate) fn write(
        &self,
        coder: &mut RangeEncoder,
        document: &Document,
        speller: &mut impl LiteralEncoder,
        mut observe: impl FnMut(Event),
    ) -> bool {
        let (mut state, mut new) = (DocumentState::new(self), 0);
        for phrase in &document.phrases {
            let (text, kind) = (phrase.text.of(&document.text), phrase.kind());
            let is_it = |state: &DocumentState, id: u32| {
                let (other, buffer) = state.phrase(id);
                id != NO_PHRASE && other.kind() == kind && other.text.of(buffer) == text
            };
            let (is_expected, chance) =
                (is_it(&state, state.matcher.expected()), self.trained.gates[state.matcher.gate()]);
            observe(Event::Gate(state.matcher.gate(), is_expected));
            if chance != 0 && coder.code(is_expected, chance.into()) {
                state.follow(phrase);
                continue;
            }
            let scores = state.scores(chance != 0);
            let listed = || {
                let id = self.samples.find(text, kind)?;
                let find = |predictor| {
                    Some((predictor, state.list(predictor).binary_search_by_key(&id, |entry| entry.id).ok()?))
                };
                find(IN_FIELD).or_else(|| find(IN_FAMILY))
            };
            let named = scores.ids.iter().position(|&id| is_it(&state, id)).map(|predictor| (predictor, 0));
            let (predictor, index) = named.or_else(listed).unwrap_or((SPELT, 0));
            observe(Event::CandidateScores(&scores, predictor));
            let starts = scores.starts(&self.trained.weights);
            coder.put_part(starts[predictor]..starts[predictor + 1], starts[PREDICTORS]);
            let id = match predictor {
                ..CANDIDATES => scores.ids[predictor],
                SPELT => {
                    let start = state.history.len();
                    state.history.extend_from_slice(text);
                    state.history.push(0);
                    speller.write(coder, &state.place, &state.history, start, kind);
                    state.add(start, kind)
                }
                _ => {
                    let list = state.list(predictor);
                    coder.put_part(total(&list[..index])..list[index].end, total(list));
                    list[index].id
                }
            };
            new += usize::from(id as usize >= self.samples.phrases.len());
            state.update(id, phrase);
        }
        2 * new < document.phrases.len()
    }

    /// Reads a document of `len` bytes.
    pub(crate) fn read(
        &self,
        coder: &mut RangeDecoder,
        len: usize,
        speller: &mut impl LiteralDecoder,
    ) -> Result<Vec<u8>, Fault> {
        let (mut state, mut document) = (DocumentState::new(self), vec![0; len + OutputBuffer::SLACK]);
        let mut out = OutputBuffer { bytes: &mut document, at: 0 };
        for _ in 0..len + SPARE_PHRASES {
            if out.at >= len {
                break;
            }
            let chance = self.trained.gates[state.matcher.gate()];
            if chance != 0 && coder.code(false, chance.into()) {
                let phrase = &self.samples.phrases[state.matcher.expected() as usize];
                phrase.print(&self.samples.text, state.place.margin(), &mut out);
                state.follow(phrase);
                continue;
            }
            let scores = state.scores(chance != 0);
            let id = match coder.get_part(&scores.starts(&self.trained.weights)) {
                predictor @ ..CANDIDATES => scores.ids[predictor],
                SPELT => {
                    let start = state.history.len();
                    let kind = speller.read(coder, &state.place, &mut state.history, len - out.at)?;
                    state.add(start, kind)
                }
                predictor => read_entry(coder, state.list(predictor))?,
            };
            let (phrase, buffer) = state.phrase(id);
            phrase.print(buffer, state.place.margin(), &mut out);
            state.update(id, &phrase);
        }
        ensure(out.at == len, "a block's length differs from its header's")?;
        document.truncate(len);
        Ok(document)
    }
}

fn total(list: &[ListEntry]) -> u32 {
    list.last().map_or(0, |entry| entry.end)
}

#[inline(always)]
fn read_entry(coder: &mut RangeDecoder, list: &[ListEntry]) -> Result<u32, Fault> {
    ensure(!list.is_empty(), "a phrase is to come from an empty list")?;
    let point = coder.point(total(list));
    let index = list.partition_point(|entry| entry.end <= point);
    coder.take_part(total(&list[..index])..list[index].end, total(list));
    Ok(list[index].id)
}

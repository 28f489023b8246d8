//! Writes and reads a document's phrases. Those that nothing foresees are spelt.

use super::ballot::{Ballot, CANDIDATES, IN_FAMILY, IN_FIELD, SPELT, VOTERS, Weights};
use super::counts::{Counts, Entry};
use super::guide::{Gates, Trail};
use super::phrase::{Document, Kind};
use super::place::Place;
use super::samples::{NO_PHRASE, Samples};
use super::walk::Walk;
use crate::backend::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use crate::model::append::Page;

/// A document has at most so many more phrases than bytes. Empty ones would otherwise have no end.
const SPARE_PHRASES: usize = 2;

/// Writes the phrases that have to be spelt.
pub(crate) trait Spell {
    /// The phrase is what `history` holds from `start` on, but for a last zero byte.
    fn write(&mut self, coder: &mut RangeEncoder, place: &Place, history: &[u8], start: usize, kind: Kind);
}

/// The counterpart of `Spell`.
pub(crate) trait Unspell {
    /// Appends a phrase of at most `room` bytes, and a zero byte, to `history`.
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Place,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<Kind, Fault>;
}

/// What training has found out about the guide and the voters.
#[derive(Debug, Clone)]
pub(crate) struct Trust {
    pub(crate) gates: Gates,
    pub(crate) weights: Weights,
}

/// What training learns from.
pub(crate) enum Event<'a> {
    /// Whether the guide was right, be its gate open or not.
    Gate(usize, bool),
    /// With its winner.
    Ballot(&'a Ballot, usize),
}

/// The samples, with all that foresees a phrase from them.
#[derive(Debug)]
pub(crate) struct Phrasebook {
    pub(crate) samples: Samples,
    pub(super) counts: Counts,
    pub(super) trail: Trail,
    pub(crate) trust: Box<Trust>,
}

impl Phrasebook {
    pub(crate) fn new(samples: Samples, trust: Box<Trust>) -> Self {
        let (counts, trail) = Counts::new(&samples);
        Self { samples, counts, trail, trust }
    }

    /// Returns whether most phrases came from the samples.
    pub(crate) fn write(
        &self,
        coder: &mut RangeEncoder,
        document: &Document,
        speller: &mut impl Spell,
        mut observe: impl FnMut(Event),
    ) -> bool {
        let (mut walk, mut new) = (Walk::new(self), 0);
        for phrase in &document.phrases {
            let (text, kind) = (phrase.text.of(&document.text), phrase.kind());
            let is_it = |walk: &Walk, id: u32| {
                let (other, buffer) = walk.phrase(id);
                id != NO_PHRASE && other.kind() == kind && other.text.of(buffer) == text
            };
            let (is_expected, chance) = (is_it(&walk, walk.guide.expected()), self.trust.gates[walk.guide.gate()]);
            observe(Event::Gate(walk.guide.gate(), is_expected));
            if chance != 0 && coder.code(is_expected, chance.into()) {
                walk.follow(phrase);
                continue;
            }
            let ballot = walk.ballot(chance != 0);
            let listed = || {
                let id = self.samples.find(text, kind)?;
                let find = |voter| Some((voter, walk.list(voter).binary_search_by_key(&id, |entry| entry.id).ok()?));
                find(IN_FIELD).or_else(|| find(IN_FAMILY))
            };
            let named = ballot.ids.iter().position(|&id| is_it(&walk, id)).map(|voter| (voter, 0));
            let (voter, index) = named.or_else(listed).unwrap_or((SPELT, 0));
            observe(Event::Ballot(&ballot, voter));
            let starts = ballot.starts(&self.trust.weights);
            coder.put_part(starts[voter]..starts[voter + 1], starts[VOTERS]);
            let id = match voter {
                ..CANDIDATES => ballot.ids[voter],
                SPELT => {
                    let start = walk.history.len();
                    walk.history.extend_from_slice(text);
                    walk.history.push(0);
                    speller.write(coder, &walk.place, &walk.history, start, kind);
                    walk.add(start, kind)
                }
                _ => {
                    let list = walk.list(voter);
                    coder.put_part(total(&list[..index])..list[index].end, total(list));
                    list[index].id
                }
            };
            new += usize::from(id as usize >= self.samples.phrases.len());
            walk.elect(id, phrase);
        }
        2 * new < document.phrases.len()
    }

    /// Reads a document of `len` bytes.
    pub(crate) fn read(
        &self,
        coder: &mut RangeDecoder,
        len: usize,
        speller: &mut impl Unspell,
    ) -> Result<Vec<u8>, Fault> {
        let (mut walk, mut document) = (Walk::new(self), vec![0; len + Page::SLACK]);
        let mut page = Page { bytes: &mut document, at: 0 };
        for _ in 0..len + SPARE_PHRASES {
            if page.at >= len {
                break;
            }
            let chance = self.trust.gates[walk.guide.gate()];
            if chance != 0 && coder.code(false, chance.into()) {
                let phrase = &self.samples.phrases[walk.guide.expected() as usize];
                phrase.print(&self.samples.text, walk.place.margin(), &mut page);
                walk.follow(phrase);
                continue;
            }
            let ballot = walk.ballot(chance != 0);
            let id = match coder.get_part(&ballot.starts(&self.trust.weights)) {
                voter @ ..CANDIDATES => ballot.ids[voter],
                SPELT => {
                    let start = walk.history.len();
                    let kind = speller.read(coder, &walk.place, &mut walk.history, len - page.at)?;
                    walk.add(start, kind)
                }
                voter => read_entry(coder, walk.list(voter))?,
            };
            let (phrase, buffer) = walk.phrase(id);
            phrase.print(buffer, walk.place.margin(), &mut page);
            walk.elect(id, &phrase);
        }
        ensure(page.at == len, "a block's length differs from its header's")?;
        document.truncate(len);
        Ok(document)
    }
}

fn total(list: &[Entry]) -> u32 {
    list.last().map_or(0, |entry| entry.end)
}

#[inline(always)]
fn read_entry(coder: &mut RangeDecoder, list: &[Entry]) -> Result<u32, Fault> {
    ensure(!list.is_empty(), "a phrase is to come from an empty list")?;
    let point = coder.point(total(list));
    let index = list.partition_point(|entry| entry.end <= point);
    coder.take_part(total(&list[..index])..list[index].end, total(list));
    Ok(list[index].id)
}

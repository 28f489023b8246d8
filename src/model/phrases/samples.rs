//! The documents that a model was trained on, with each distinct phrase held once.

use super::phrase::{Document, Phrase, PhraseKind};
use super::place::Position;
use crate::backend::mix::hash;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, checksum, put_size};
use crate::model::int_map::IntMap;
use crate::scan::Span;

/// No phrase has this id: the first is a stand-in that no document holds.
pub(crate) const NO_PHRASE: u32 = 0;

#[derive(Debug)]
pub(crate) struct Samples {
    /// The phrases in order of first use, each followed by a zero byte.
    pub(crate) text: Vec<u8>,
    pub(crate) phrases: Vec<Phrase>,
    /// The ids of all documents' phrases. `NO_PHRASE` ends a document.
    pub(crate) sequence: Vec<u32>,
    /// By a hash of its bytes and kind, the first such phrase.
    ids: IntMap<u32>,
}

fn identity(text: &[u8], kind: PhraseKind) -> u32 {
    hash(checksum(text), kind.id().into())
}

impl Samples {
    fn empty() -> Self {
        let none = Phrase::new(&[], Span::default(), PhraseKind::VALUE);
        Self { text: vec![0], phrases: vec![none], sequence: Vec::new(), ids: IntMap::new() }
    }

    pub(crate) fn new<'a>(documents: impl IntoIterator<Item = &'a Document>) -> Self {
        let mut samples = Self::empty();
        for document in documents {
            for phrase in &document.phrases {
                let (text, kind) = (phrase.text.of(&document.text), phrase.kind());
                let id = samples.find(text, kind).unwrap_or_else(|| samples.add(text, kind));
                samples.sequence.push(id);
            }
            samples.sequence.push(NO_PHRASE);
        }
        samples
    }

    fn add(&mut self, text: &[u8], kind: PhraseKind) -> u32 {
        let (id, span) = (self.phrases.len() as u32, Span::new(self.text.len(), self.text.len() + text.len()));
        self.text.extend_from_slice(text);
        self.text.push(0);
        self.phrases.push(Phrase::new(&self.text, span, kind));
        let first = self.ids.entry(identity(text, kind));
        *first = if *first == NO_PHRASE { id } else { *first };
        id
    }

    pub(super) fn find(&self, text: &[u8], kind: PhraseKind) -> Option<u32> {
        let id = *self.ids.get(identity(text, kind));
        let phrase = &self.phrases[id as usize];
        (id != NO_PHRASE && phrase.kind() == kind && phrase.text.of(&self.text) == text).then_some(id)
    }

    /// Shows each phrase of each document to `visit`, with its place. At a document's end the id is `NO_PHRASE`.
    #[inline]
    pub(crate) fn replay(&self, mut visit: impl FnMut(&Position, u32)) {
        let mut place = Position::new();
        for &id in &self.sequence {
            visit(&place, id);
            match id {
                NO_PHRASE => place = Position::new(),
                _ => place.advance(&self.phrases[id as usize]),
            }
        }
    }

    /// Two sections of a model file: the text of the phrases, and the rest.
    pub(crate) fn write(&self) -> [Vec<u8>; 2] {
        let mut rest = Vec::new();
        put_size(&mut rest, self.phrases.len() - 1);
        for phrase in &self.phrases[1..] {
            let zeros = phrase.text.of(&self.text).iter().filter(|&&byte| byte == 0).count();
            put_size(&mut rest, zeros << 4 | usize::from(phrase.kind().id()));
        }
        let mut seen = 0;
        for &id in &self.sequence {
            put_size(&mut rest, if id > seen { 0 } else { id as usize + 1 });
            seen = seen.max(id);
        }
        [self.text[1..].to_vec(), rest]
    }

    pub(crate) fn read(mut text: &[u8], rest: &[u8]) -> Result<Self, Fault> {
        let (mut samples, mut reader) = (Self::empty(), Reader::new(rest));
        for _ in 0..reader.size(text.len())? {
            let head = reader.size(usize::MAX)?;
            let len = memchr::memchr_iter(0, text).nth(head >> 4).ok_or(Fault::Corrupt("a phrase has no end"))?;
            let unknown = Fault::Unsupported { what: "kind of phrase in a model", id: head as u8 & 15 };
            samples.add(&text[..len], PhraseKind::from_id(head & 15).or(Err(unknown))?);
            text = &text[len + 1..];
        }
        let mut seen = 0;
        while !reader.rest().is_empty() {
            let id = reader.size(seen + 1)?.checked_sub(1).unwrap_or(seen + 1);
            seen = seen.max(id);
            samples.sequence.push(id as u32);
        }
        let is_whole = text.is_empty() && seen + 1 == samples.phrases.len();
        ensure(is_whole && samples.sequence.last().is_none_or(|&id| id == NO_PHRASE), "the samples are not whole")?;
        Ok(samples)
    }
}

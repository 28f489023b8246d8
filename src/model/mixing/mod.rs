//! Codes a new phrase byte by byte, by context mixing over the samples and the document so far. It is smaller than
//! copies and far slower. The format has frozen all numbers in this folder.

mod contexts;
mod network;

use super::phrases::{LiteralDecoder, LiteralEncoder, NO_PHRASE, PhraseKind, Position, Samples};
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{BitCoder, CERTAIN, NullCoder, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use contexts::ByteContexts;
use network::{DocumentCounts, PendingUpdate, TrainedTables};

/// The chance that a zero byte ends its phrase, and is not part of it.
const ZERO_ENDS: u32 = CERTAIN - 16;
/// The ids of the kinds of markup are below two to this power.
const KIND_BITS: u32 = 3;
/// While the samples are learnt, each counts as a document of this length.
const SAMPLE_LEN: usize = 1 << 16;

/// The tables trained on the samples' phrases. Coding a document only reads them.
#[derive(Debug)]
pub(super) struct MixingTables(TrainedTables);

impl MixingTables {
    /// Spells each phrase of the samples where it is new, and learns from that.
    pub(super) fn new(samples: &Samples, code: &PrefixCode) -> Self {
        let (mut tables, mut pending) = (TrainedTables::new(samples.text.len()), PendingUpdate::default());
        let (mut text, mut document_counts) = (ByteContexts::new(), DocumentCounts::new(SAMPLE_LEN));
        let (mut history, mut seen) = (Vec::new(), NO_PHRASE);
        samples.replay(|place, id| {
            let phrase = &samples.phrases[id as usize];
            let bytes = &samples.text[phrase.text.start as usize..=phrase.text.range().end];
            if id == NO_PHRASE {
                history.clear();
                text.restart();
                tables.commit(&mut pending);
            } else if id > seen {
                seen = id;
                text.begin(&history, place.topic());
                for &byte in bytes {
                    document_counts.look(&text, code);
                    code.walk(byte, |_, bit| {
                        document_counts.decide(&tables, &mut NullCoder, bit, Some(&mut pending));
                        tables.learn(&mut pending, bit);
                        bit
                    });
                    history.push(byte);
                    text.push(&history);
                }
            }
        });
        Self(tables)
    }
}

/// Both directions, for one document.
#[derive(Debug)]
pub(super) struct MixingSpeller<'a> {
    tables: &'a TrainedTables,
    code: &'a PrefixCode,
    text: ByteContexts,
    document_counts: DocumentCounts,
}

impl<'a> MixingSpeller<'a> {
    /// For a document of `len` bytes.
    pub(super) fn new(MixingTables(tables): &'a MixingTables, code: &'a PrefixCode, len: usize) -> Self {
        Self { tables, code, text: ByteContexts::new(), document_counts: DocumentCounts::new(len) }
    }

    fn byte(&mut self, coder: &mut impl BitCoder, byte: u8) -> u8 {
        self.document_counts.look(&self.text, self.code);
        self.code.walk(byte, |_, bit| self.document_counts.decide(self.tables, coder, bit, None))
    }
}

/// Writes the kind of a phrase, or reads one in its place.
fn kind(coder: &mut impl BitCoder, place: &Position, kind: PhraseKind) -> Result<PhraseKind, Fault> {
    if place.wants_value {
        return Ok(PhraseKind::VALUE);
    }
    let bits = (0..KIND_BITS).rev().map(|at| coder.code(kind.id() >> at & 1 != 0, CERTAIN / 2));
    PhraseKind::from_id(bits.fold(0, |id, bit| id << 1 | usize::from(bit)))
}

impl LiteralEncoder for MixingSpeller<'_> {
    fn write(
        &mut self,
        coder: &mut RangeEncoder,
        place: &Position,
        history: &[u8],
        start: usize,
        its_kind: PhraseKind,
    ) {
        self.text.begin(&history[..start], place.topic());
        for at in start..history.len() {
            if self.byte(coder, history[at]) == 0 {
                coder.code(at + 1 == history.len(), ZERO_ENDS);
            }
            self.text.push(&history[..=at]);
        }
        _ = kind(coder, place, its_kind);
    }
}

impl LiteralDecoder for MixingSpeller<'_> {
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Position,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<PhraseKind, Fault> {
        self.text.begin(history, place.topic());
        for _ in 0..=room {
            let byte = self.byte(coder, 0);
            history.push(byte);
            self.text.push(history);
            if byte == 0 && coder.code(false, ZERO_ENDS) {
                return kind(coder, place, PhraseKind::VALUE);
            }
            coder.check()?;
        }
        ensure(false, "a phrase runs past the end of its block").map(|()| PhraseKind::VALUE)
    }
}

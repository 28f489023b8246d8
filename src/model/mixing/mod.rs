//! Spells a new phrase byte by byte, by mixing what the samples and the document so far suggest.
//! It is smaller than copies and far slower. The format has frozen all numbers in this folder.

mod contexts;
mod network;

use super::phrases::{Kind, NO_PHRASE, Place, Samples, Spell, Unspell};
use crate::backend::prefix::PrefixCode;
use crate::backend::range::{BitCoder, CERTAIN, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use contexts::Text;
use network::{Knowledge, Lesson, Overlay};

/// The chance that a zero byte ends its phrase, and is not part of it.
const ZERO_ENDS: u32 = CERTAIN - 16;
/// The ids of the kinds of markup are below two to this power.
const KIND_BITS: u32 = 3;
/// While the samples are learnt, each counts as a document of this length.
const SAMPLE_LEN: usize = 1 << 16;

/// What the samples' phrases have taught. Coding a document only reads it.
#[derive(Debug)]
pub(super) struct MixingTables(Knowledge);

/// Stands in for a coder while the samples are learnt.
struct Rehearsal;

impl BitCoder for Rehearsal {
    fn code(&mut self, bit: bool, _: u32) -> bool {
        bit
    }
}

impl MixingTables {
    /// Spells each phrase of the samples where it is new, and learns from that.
    pub(super) fn new(samples: &Samples, code: &PrefixCode) -> Self {
        let (mut knowledge, mut lesson) = (Knowledge::new(samples.text.len()), Lesson::default());
        let (mut text, mut overlay) = (Text::new(), Overlay::new(SAMPLE_LEN));
        let (mut history, mut seen) = (Vec::new(), NO_PHRASE);
        samples.replay(|place, id| {
            let phrase = &samples.phrases[id as usize];
            let bytes = &samples.text[phrase.text.start as usize..=phrase.text.range().end];
            if id == NO_PHRASE {
                history.clear();
                text.restart();
                knowledge.commit(&mut lesson);
            } else if id > seen {
                seen = id;
                text.begin(&history, place.topic());
                for &byte in bytes {
                    overlay.look(&text, code);
                    code.walk(byte, |_, bit| {
                        overlay.decide(&knowledge, &mut Rehearsal, bit, Some(&mut lesson));
                        knowledge.learn(&mut lesson, bit);
                        bit
                    });
                    history.push(byte);
                    text.push(&history);
                }
            }
        });
        Self(knowledge)
    }
}

/// Both directions, for one document.
#[derive(Debug)]
pub(super) struct MixingSpeller<'a> {
    knowledge: &'a Knowledge,
    code: &'a PrefixCode,
    text: Text,
    overlay: Overlay,
}

impl<'a> MixingSpeller<'a> {
    /// For a document of `len` bytes.
    pub(super) fn new(MixingTables(knowledge): &'a MixingTables, code: &'a PrefixCode, len: usize) -> Self {
        Self { knowledge, code, text: Text::new(), overlay: Overlay::new(len) }
    }

    fn byte(&mut self, coder: &mut impl BitCoder, byte: u8) -> u8 {
        self.overlay.look(&self.text, self.code);
        self.code.walk(byte, |_, bit| self.overlay.decide(self.knowledge, coder, bit, None))
    }
}

/// Writes the kind of a phrase, or reads one in its place.
fn kind(coder: &mut impl BitCoder, place: &Place, kind: Kind) -> Result<Kind, Fault> {
    if place.wants_value {
        return Ok(Kind::VALUE);
    }
    let bits = (0..KIND_BITS).rev().map(|at| coder.code(kind.id() >> at & 1 != 0, CERTAIN / 2));
    Kind::from_id(bits.fold(0, |id, bit| id << 1 | usize::from(bit)))
}

impl Spell for MixingSpeller<'_> {
    fn write(&mut self, coder: &mut RangeEncoder, place: &Place, history: &[u8], start: usize, its_kind: Kind) {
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

impl Unspell for MixingSpeller<'_> {
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Place,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<Kind, Fault> {
        self.text.begin(history, place.topic());
        for _ in 0..=room {
            let byte = self.byte(coder, 0);
            history.push(byte);
            self.text.push(history);
            if byte == 0 && coder.code(false, ZERO_ENDS) {
                return kind(coder, place, Kind::VALUE);
            }
            coder.check()?;
        }
        ensure(false, "a phrase runs past the end of its block").map(|()| Kind::VALUE)
    }
}

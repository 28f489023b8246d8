//! Reads a phrase as bytes and copies.

use super::index::{MAX_WORDS, SuffixIndex, array_key, last_bytes};
use super::steps::{AGAIN, After, END, FROM_SAMPLES, NEAR, STEPS, SymbolContext, TO_THE_END, join_distance};
use super::words::WordBoundaries;
use crate::backend::entropy::range::{BitCoder, RangeDecoder};
use crate::base::fault::{Fault, ensure};
use crate::base::prefetch::prefetch;
use crate::model::append::append;
use crate::model::phrases::{LiteralDecoder, PhraseKind, Position};
use crate::model::static_model::StaticModel;
use std::ops::Range;

const NO_SOURCE: Fault = Fault::Corrupt("a copy has no source");

#[derive(Debug)]
pub(crate) struct CopyReader<'a> {
    text: &'a [u8],
    index: &'a SuffixIndex,
    odds: &'a StaticModel,
    /// Of the history.
    words: WordBoundaries,
    distance: usize,
}

impl<'a> CopyReader<'a> {
    /// `text` is that of the samples.
    pub(crate) fn new(text: &'a [u8], index: &'a SuffixIndex, odds: &'a StaticModel) -> Self {
        Self { text, index, odds, words: WordBoundaries::new(), distance: 0 }
    }

    #[inline(always)]
    fn copy_near(&mut self, history: &mut Vec<u8>, count: usize) -> Result<(), Fault> {
        self.words.catch_up(history);
        let first = self.words.len().checked_sub(self.distance).filter(|_| self.distance > 0).ok_or(NO_SOURCE)?;
        let count = match count {
            TO_THE_END => {
                let starts = self.words.starts[first..][..self.distance.min(MAX_WORDS)].iter();
                starts.map(|&start| history[start as usize]).position(|byte| byte == 0).ok_or(NO_SOURCE)? + 1
            }
            _ => count.min(self.distance),
        };
        history.extend_from_within(self.words.range(first, count));
        Ok(())
    }

    #[inline(always)]
    fn sample_copy(
        &self,
        coder: &mut RangeDecoder,
        which: usize,
        context: SymbolContext,
        count: usize,
    ) -> Result<Range<usize>, Fault> {
        let array = &self.index.arrays[which];
        let all = *array.contexts.get(array_key(which, context.topic, context.before));
        if all.len == 0 {
            return Err(NO_SOURCE);
        }
        let at = (all.start + coder.point(all.len)) as usize;
        let reach = array.places[at].reach();
        prefetch(self.text, array.places[at].offset());
        let count = if count == TO_THE_END { reach } else { count.min(reach) };
        let places = array.widen(at..at + 1, count);
        coder.take_part(places.start as u32 - all.start..places.end as u32 - all.start, all.len);
        Ok(self.index.words.range(array.places[places.start].word as usize, count))
    }
}

impl LiteralDecoder for CopyReader<'_> {
    #[inline(always)]
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Position,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<PhraseKind, Fault> {
        let (start, mut context) =
            (history.len(), SymbolContext { topic: place.topic(), before: 0, after: After::Byte });
        loop {
            ensure(history.len() - start <= room, "a phrase runs past the end of its block")?;
            let step = self.odds.get(coder, context.step());
            match step {
                ..END => {
                    history.push(step as u8);
                    context = context.then(step as u8);
                    continue;
                }
                END => history.push(0),
                NEAR | AGAIN => {
                    if step == NEAR {
                        let (least, extra) = join_distance(self.odds.get(coder, context.distance()));
                        let low = coder.point(1 << extra);
                        coder.take_part(low..low + 1, 1 << extra);
                        self.distance = (least + low) as usize;
                    }
                    self.copy_near(history, self.odds.get(coder, context.count(step)))?;
                    context.after = After::Near;
                }
                FROM_SAMPLES..STEPS => {
                    let count = self.odds.get(coder, context.count(step));
                    append(history, self.text, self.sample_copy(coder, step - FROM_SAMPLES, context, count)?);
                    context.after = After::SuffixArray;
                }
                _ => return Err(Fault::Corrupt("a phrase holds an unknown symbol")),
            }
            if history.last() == Some(&0) {
                break;
            }
            context.before = last_bytes(history, start, history.len());
        }
        coder.check()?;
        if place.wants_value {
            return Ok(PhraseKind::VALUE);
        }
        context.before = last_bytes(history, start, history.len() - 1);
        PhraseKind::from_id(self.odds.get(coder, context.kind(&history[start..])))
    }
}

//! Reads a phrase as bytes and copies.

use super::index::{Concordance, MAX_WORDS, last_bytes, shelf_key};
use super::steps::{AGAIN, After, END, NEAR, SHELF, STEPS, Spot, TO_THE_END, join_distance};
use super::words::Words;
use crate::backend::range::{BitCoder, RangeDecoder};
use crate::base::fault::{Fault, ensure};
use crate::base::prefetch::prefetch;
use crate::model::append::append;
use crate::model::odds::Odds;
use crate::model::phrases::{Kind, Place, Unspell};
use std::ops::Range;

const NO_SOURCE: Fault = Fault::Corrupt("a copy has no source");

#[derive(Debug)]
pub(crate) struct CopyReader<'a> {
    text: &'a [u8],
    index: &'a Concordance,
    odds: &'a Odds,
    /// Of the history.
    words: Words,
    distance: usize,
}

impl<'a> CopyReader<'a> {
    /// `text` is that of the samples.
    pub(crate) fn new(text: &'a [u8], index: &'a Concordance, odds: &'a Odds) -> Self {
        Self { text, index, odds, words: Words::new(), distance: 0 }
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
    fn shelved(&self, coder: &mut RangeDecoder, which: usize, spot: Spot, count: usize) -> Result<Range<usize>, Fault> {
        let shelf = &self.index.shelves[which];
        let all = *shelf.contexts.get(shelf_key(which, spot.topic, spot.before));
        if all.len == 0 {
            return Err(NO_SOURCE);
        }
        let at = (all.start + coder.point(all.len)) as usize;
        let reach = shelf.places[at].reach();
        prefetch(self.text, shelf.places[at].offset());
        let count = if count == TO_THE_END { reach } else { count.min(reach) };
        let places = shelf.widen(at..at + 1, count);
        coder.take_part(places.start as u32 - all.start..places.end as u32 - all.start, all.len);
        Ok(self.index.words.range(shelf.places[places.start].word as usize, count))
    }
}

impl Unspell for CopyReader<'_> {
    #[inline(always)]
    fn read(
        &mut self,
        coder: &mut RangeDecoder,
        place: &Place,
        history: &mut Vec<u8>,
        room: usize,
    ) -> Result<Kind, Fault> {
        let (start, mut spot) = (history.len(), Spot { topic: place.topic(), before: 0, after: After::Byte });
        loop {
            ensure(history.len() - start <= room, "a phrase runs past the end of its block")?;
            let step = self.odds.get(coder, spot.step());
            match step {
                ..END => {
                    history.push(step as u8);
                    spot = spot.then(step as u8);
                    continue;
                }
                END => history.push(0),
                NEAR | AGAIN => {
                    if step == NEAR {
                        let (least, extra) = join_distance(self.odds.get(coder, spot.distance()));
                        let low = coder.point(1 << extra);
                        coder.take_part(low..low + 1, 1 << extra);
                        self.distance = (least + low) as usize;
                    }
                    self.copy_near(history, self.odds.get(coder, spot.count(step)))?;
                    spot.after = After::Near;
                }
                SHELF..STEPS => {
                    let count = self.odds.get(coder, spot.count(step));
                    append(history, self.text, self.shelved(coder, step - SHELF, spot, count)?);
                    spot.after = After::Shelf;
                }
                _ => return Err(Fault::Corrupt("a phrase holds an unknown symbol")),
            }
            if history.last() == Some(&0) {
                break;
            }
            spot.before = last_bytes(history, start, history.len());
        }
        coder.check()?;
        if place.wants_value {
            return Ok(Kind::VALUE);
        }
        spot.before = last_bytes(history, start, history.len() - 1);
        Kind::from_id(self.odds.get(coder, spot.kind(&history[start..])))
    }
}

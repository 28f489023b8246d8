//! Word-level suffix arrays of the samples. A run of words is coded as the range of suffixes that start with it, so a
//! frequent run costs less. The format has frozen all numbers here.

use super::steps::spread;
use super::words::{WordBoundaries, class};
use crate::base::sort;
use crate::model::int_map::IntMap;
use crate::model::phrases::Samples;
use crate::scan::Span;
use std::ops::Range;

/// The most words in a copy.
pub(super) const MAX_WORDS: usize = 63;
/// The places that a copy may come from: those in any phrase, or those in phrases of its topic.
pub(super) const ANY_TOPIC: usize = 0;
pub(super) const SAME_TOPIC: usize = 1;
pub(super) const ARRAYS: usize = 2;
/// A range ends at a multiple of this, so that finding its ends takes a bounded time.
const WINDOW: usize = 4096;

/// The place's context on each array, from the phrase's topic and the byte before it.
#[inline(always)]
pub(super) fn array_key(array: usize, topic: u32, before: u32) -> u32 {
    spread(if array == ANY_TOPIC { 0 } else { topic }, class(before as u8).into())
}

/// The last four bytes of the phrase that starts at `start`, up to `end`; the latest is lowest.
#[inline(always)]
pub(super) fn last_bytes(text: &[u8], start: usize, end: usize) -> u32 {
    match text[start..end].last_chunk() {
        Some(&bytes) => u32::from_be_bytes(bytes),
        None => text[start..end].iter().fold(0, |bytes, &byte| bytes << 8 | u32::from(byte)),
    }
}

/// A word of the samples that a copy may start at, with what a reader would otherwise wait to look up.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) word: u32,
    /// Its offset in the text, and in the low byte its reach.
    packed: u32,
}

impl Start {
    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.packed >> 8) as usize
    }

    /// How many words there are from it to the next zero byte, with both; at most `MAX_WORDS`.
    #[inline(always)]
    pub(super) fn reach(self) -> usize {
        usize::from(self.packed as u8)
    }
}

/// Suffixes, sorted by their context and then by their words.
#[derive(Debug)]
pub(super) struct SuffixArray {
    pub(super) contexts: IntMap<Span>,
    pub(super) places: Vec<Start>,
    /// The LCP array, in words; 0 at a context's first suffix and after the last.
    pub(super) shared: Vec<u8>,
    /// The keys of the first two words at each place, which spare a search most of its look-ups.
    pub(super) heads: Vec<u64>,
}

impl SuffixArray {
    /// Widens a range of places to all around it that start with the same `count` words.
    #[inline(always)]
    pub(super) fn widen(&self, Range { mut start, mut end }: Range<usize>, count: usize) -> Range<usize> {
        const ONES: u64 = u64::MAX / 255;
        let (first, last) = (start / WINDOW * WINDOW, end.next_multiple_of(WINDOW));
        // The high bit of each byte that is under `count`.
        let fewer = |bytes: &[u8; 8]| !(u64::from_le_bytes(*bytes) + ONES * (128 - count as u64)) & (ONES * 128);
        while let Some(bytes) = self.shared[..=start].last_chunk()
            && start > first
        {
            let same = fewer(bytes).leading_zeros() as usize / 8;
            start -= same;
            if same < 8 {
                break;
            }
        }
        while let Some(bytes) = self.shared[end..].first_chunk()
            && end < last
        {
            let same = fewer(bytes).trailing_zeros() as usize / 8;
            end += same;
            if same < 8 {
                break;
            }
        }
        start.max(first)..end.min(last)
    }
}

#[derive(Debug)]
pub(crate) struct SuffixIndex {
    pub(super) words: WordBoundaries,
    keys: Vec<u32>,
    pub(super) arrays: [SuffixArray; ARRAYS],
}

/// Each array starts with so many unused places, so that a scan can read eight at a time.
const PADDING: usize = 8;

impl SuffixIndex {
    pub(crate) fn new(samples: &Samples) -> Self {
        let (text, mut words) = (&samples.text, WordBoundaries::new());
        words.catch_up(text);
        let keys: Vec<u32> = (0..words.len()).map(|word| words.key(text, word)).collect();
        let mut reach = vec![1_u8; keys.len()];
        for word in (0..keys.len()).rev().filter(|&word| keys[word] != 0) {
            reach[word] = (reach[word + 1] + 1).min(MAX_WORDS as u8);
        }
        let run = |word: u32| &keys[word as usize..][..reach[word as usize].into()];
        let mut sorted: Vec<(u64, u32)> = (0..keys.len() as u32)
            .filter(|&word| keys[word as usize] != 0)
            .map(|word| (head(run(word)), word))
            .collect();
        sorted.sort_unstable();
        for tied in sorted.chunk_by_mut(|a, b| a.0 == b.0).filter(|tied| tied.len() > 1) {
            sort::by(tied, |a, b| run(a.1).cmp(run(b.1)));
        }

        let mut contexts = vec![[0; ARRAYS]; keys.len()];
        let (mut seen, mut word) = (0, 1);
        samples.replay(|place, id| {
            let phrase = samples.phrases[id as usize].text;
            while id > seen && word < keys.len() && words.starts[word] as usize <= phrase.range().end {
                let before = last_bytes(text, phrase.start as usize, words.starts[word] as usize);
                contexts[word] = std::array::from_fn(|array| array_key(array, place.topic(), before));
                word += 1;
            }
            seen = seen.max(id);
        });
        let arrays = std::array::from_fn(|which| {
            let (mut spans, len) = (IntMap::<Span>::new(), sorted.len() + 2 * PADDING);
            sorted.iter().for_each(|&(_, word)| spans.entry(contexts[word as usize][which]).len += 1);
            let (mut places, mut shared, mut heads, mut free) =
                (vec![Start::default(); len], vec![0; len], vec![0; len], PADDING as u32);
            for &(head, word) in &sorted {
                let span = spans.entry(contexts[word as usize][which]);
                if span.start == 0 {
                    (*span, free) = (Span { start: free, len: 0 }, free + span.len);
                }
                let at = span.range().end;
                if span.len > 0 && heads[at - 1] >> 32 == head >> 32 {
                    shared[at] =
                        if heads[at - 1] == head { common(run(places[at - 1].word), run(word)) as u8 } else { 1 };
                }
                let packed = words.starts[word as usize] << 8 | u32::from(reach[word as usize]);
                (places[at], heads[at]) = (Start { word, packed }, head);
                span.len += 1;
            }
            SuffixArray { contexts: spans, places, shared, heads }
        });
        Self { words, keys, arrays }
    }

    /// The keys of the words from this one on, as far as a copy can go.
    #[inline(always)]
    pub(super) fn run(&self, start: Start) -> &[u32] {
        &self.keys[start.word as usize..][..start.reach()]
    }
}

/// The first two keys of a run, as one number that sorts as they do.
#[inline(always)]
pub(super) fn head(run: &[u32]) -> u64 {
    u64::from(run[0]) << 32 | u64::from(run.get(1).copied().unwrap_or(0))
}

/// How many keys two runs have in common at their start.
#[inline(always)]
pub(super) fn common(a: &[u32], b: &[u32]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

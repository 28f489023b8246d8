//! The first pass: texts to numbered tokens, and how often each occurs. Every number here is tunable.

use super::WordSettings;
use super::repeats::RepeatFinder;
use crate::base::column::Values;
use crate::base::intern::{Interner, Key};
use crate::base::parallel;
use crate::codec::recurrence::repeated_percent;
use crate::scan::Span;
use crate::scan::words::{separator_end, starts_word, word_end};

/// In a list of tokens: the value ends.
pub(super) const END: u32 = u32::MAX;
/// In a list of tokens: one that came after the table was frozen.
pub(super) const LATE: u32 = u32::MAX - 1;
/// Few enough for every scheme to have a codeword for each, as a word and as a letter.
const MAX_TOKENS: usize = 400_000;
/// This many tokens are cut before any is looked up, so that their cache misses overlap.
const BATCH: usize = 96;
/// A thread of its own must have this much text to repay merging its table.
const MIN_SHARE: usize = 512 << 10;
/// Each has a table, which takes memory.
const MAX_SHARES: usize = 4;

/// Repeats are copied in a text of this size, with values this long on average, if so much of it is repeats.
const MIN_REPETITIVE: usize = 16 << 10;
const MIN_REPETITIVE_VALUE: usize = 512;
const REPETITIVE_PERCENT: usize = 70;

/// One text as tokens.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    pub(super) ids: Vec<u32>,
    pub(super) late: Vec<Span>,
}

impl Tokens {
    /// About how many tokens end a run of eight that came before.
    pub(super) fn repeated(&self) -> usize {
        const THINNING_BITS: u32 = 4;
        let mut seen = vec![0_u32; (self.ids.len() >> (THINNING_BITS - 1)).next_power_of_two()];
        let (mask, mut hash, mut found) = (seen.len() - 1, 0_u64, 0);
        for &id in &self.ids {
            // Each token's bits have left the hash eight tokens later.
            hash = (hash << 8).wrapping_add(u64::from(id).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let key = ((hash ^ hash >> 32).wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32) as u32;
            if key >> (32 - THINNING_BITS) == 1 {
                found += usize::from(std::mem::replace(&mut seen[key as usize & mask], key) == key);
            }
        }
        found << THINNING_BITS
    }
}

#[derive(Debug)]
pub(super) struct Vocabulary<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) tokens: Interner<'a>,
    pub(super) uses: Vec<u32>,
    /// The table is frozen at this many tokens.
    limit: usize,
    spaceless: bool,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(bytes: &'a [u8], settings: &WordSettings) -> Self {
        let limit = (settings.memory / (Interner::ENTRY_COST + 4)).min(MAX_TOKENS);
        Self { bytes, tokens: Interner::new(bytes), uses: Vec::new(), limit, spaceless: settings.spaceless }
    }

    /// Counts `uses` more of a token and returns its id, or `LATE`.
    #[inline(always)]
    pub(super) fn add(&mut self, token: &Key, uses: u32) -> u32 {
        let id = if self.uses.len() < self.limit {
            self.tokens.intern_key(token)
        } else {
            self.tokens.find(token).unwrap_or(LATE)
        };
        match self.uses.get_mut(id as usize) {
            Some(count) => *count += uses,
            None if id != LATE => self.uses.push(uses),
            None => {}
        }
        id
    }

    /// Ids go by first appearance, so the tables of several threads, merged in order, give the ids of one.
    pub(super) fn count(&mut self, values: Values<'_>, threads: usize) -> Tokens {
        if values.size() >= MIN_REPETITIVE.max(MIN_REPETITIVE_VALUE * values.len())
            && repeated_percent(values) >= REPETITIVE_PERCENT
        {
            return self.count_alone::<true>(values);
        }
        let threads = threads.min(MAX_SHARES).min(values.size() / MIN_SHARE);
        if threads < 2 {
            return self.count_alone::<false>(values);
        }
        let shares = values.spans.chunks(values.len().div_ceil(threads)).map(|spans| values.with(spans));
        let count = |&share: &Values<'_>| {
            let mut own = Self { tokens: Interner::new(self.bytes), uses: Vec::new(), ..*self };
            (own.count_alone::<false>(share), own)
        };
        let counted = parallel::map(threads, &shares.collect::<Vec<_>>(), |share| share.size(), count);
        let mut all = Tokens::default();
        all.ids.reserve_exact(counted.iter().map(|(tokens, _)| tokens.ids.len()).sum());
        for (tokens, own) in counted {
            let add = |(id, &uses): (u32, &u32)| self.add(&self.tokens.key(own.tokens.span(id)), uses);
            let merged: Vec<u32> = (0..).zip(&own.uses).map(add).collect();
            let mut late = tokens.late.into_iter();
            all.ids.extend(tokens.ids.into_iter().map(|id| {
                let (token, id) = match merged.get(id as usize) {
                    Some(&LATE) => (own.tokens.span(id), LATE),
                    Some(&id) => return id,
                    None => match (id == LATE).then(|| late.next()).flatten() {
                        Some(token) => (token, self.add(&self.tokens.key(token), 1)),
                        None => return END,
                    },
                };
                all.late.extend((id == LATE).then_some(token));
                id
            }));
        }
        all
    }

    /// With `COPIES`, a long repeat gets the tokens of its earlier occurrence without being cut again.
    fn count_alone<const COPIES: bool>(&mut self, values: Values<'_>) -> Tokens {
        let mut repeats = RepeatFinder::new(if COPIES { values.size() } else { 0 });
        let mut tokens = Tokens { ids: Vec::with_capacity(values.size() / 4 + values.len()), late: Vec::new() };
        let (bytes, spaceless) = (self.bytes, self.spaceless);
        // Each with its place in the list.
        let mut batch = Vec::with_capacity(BATCH);
        for span in values.fetched() {
            let (mut at, end) = (span.start as usize, span.range().end);
            let text = &bytes[..end];
            let mut is_word = starts_word(&text[at..]);
            while at < end {
                if COPIES && let Some((source, len)) = repeats.find(text, at) {
                    self.look_up(&mut batch, &mut tokens);
                    at += repeats.copy(source, len, at, &mut tokens.ids, &mut self.uses);
                    is_word = starts_word(&text[at..]);
                }
                if COPIES {
                    repeats.starts.push(at as u32);
                }
                let token = Span::new(at, if is_word { word_end(bytes, at, end) } else { separator_end(text, at) });
                batch.push((self.tokens.key(token), tokens.ids.len()));
                tokens.ids.push(LATE);
                if batch.len() == BATCH {
                    self.look_up(&mut batch, &mut tokens);
                }
                at = token.range().end;
                let is_implied = spaceless && text.get(at) == Some(&b' ') && starts_word(&text[at + 1..]);
                at += usize::from(is_implied);
                is_word = is_implied || !is_word;
            }
            tokens.ids.push(END);
            if COPIES {
                repeats.end_value(end);
            }
        }
        self.look_up(&mut batch, &mut tokens);
        tokens
    }

    #[inline(never)]
    fn look_up(&mut self, batch: &mut Vec<(Key, usize)>, tokens: &mut Tokens) {
        batch.iter().for_each(|(key, _)| self.tokens.prefetch_entry(key));
        for (key, place) in &*batch {
            tokens.ids[*place] = self.add(key, 1);
            if tokens.ids[*place] == LATE {
                tokens.late.push(key.span());
            }
        }
        batch.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_change_no_id_even_when_the_table_fills() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..2 * MIN_SHARE + 999).map(|_| b"abcdefgh ,"[rng.usize(..10)]).collect();
        let spans: Vec<Span> = (0..bytes.len() / 100).map(|line| Span::new(100 * line, 100 * line + 100)).collect();
        for memory in [1 << 20, 16 << 20] {
            let [alone, shared] = [1, 2].map(|threads| {
                let mut vocabulary = Vocabulary::new(&bytes, &WordSettings { memory, ..WordSettings::QUICK });
                let Tokens { ids, late } = vocabulary.count(Values { bytes: &bytes, spans: &spans }, threads);
                (ids, late.iter().map(|token| token.of(&bytes)).collect::<Vec<_>>(), vocabulary.uses)
            });
            assert_eq!(alone.1.is_empty(), memory > 1 << 20);
            assert!(alone == shared);
        }
    }

    #[test]
    fn repeated_text_comes_back() {
        let parts = ["word", " ", " ", "&amp;", "1996-03-13", "http://example.org", "é", "—", "-", "7", ".", "a@b.c"];
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let text: String = (0..300).map(|_| parts[rng.usize(..parts.len())]).collect();
            let piece = |rng: &mut fastrand::Rng| {
                text.chars().skip(rng.usize(..40)).take(rng.usize(300..900)).collect::<String>()
            };
            let xml: String = (0..90).map(|_| format!("<p>{}{}</p>", piece(&mut rng), piece(&mut rng))).collect();
            let options = crate::Options::new().level(0).dictionary_memory(if seed % 4 == 0 { 2000 } else { 1 << 20 });
            assert!(crate::decompress(&crate::compress(xml.as_bytes(), &options).unwrap()).unwrap() == xml.as_bytes());
        }
    }
}

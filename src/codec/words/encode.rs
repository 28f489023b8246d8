//! Builds the dictionary, and makes the second pass.

use super::count::{LATE, Tokens, Vocabulary};
use super::rank::rank;
use super::spell::{Speller, Symbol, SymbolSink};
use super::{TargetCoder, WordSettings};
use crate::backend::Content;
use crate::backend::lexical::Scheme;
use crate::base::column::Values;
use crate::codec::{Codec, Output};
use crate::scan::typed::{STREAMS, Type};

/// Tunable, all six. A word's entry pays from this many uses on. In a long text the lexical coder does as well
/// with every word that recurs, which leaves fewer letters to LZMA, the slower of the two.
const LZMA_FREQUENCY: u32 = 6;
const USUAL_FREQUENCY: u32 = 4;
const RECURRING: u32 = 2;
const LONG_TEXT: usize = 250_000;
/// The lexical coder beats LZMA on this many tokens, unless one in so many lies in a long repeat.
const MIN_LEXICAL: usize = 32_000;
const TOKENS_PER_REPEATED: usize = 10;

/// The least suffix of a codeword, and the uses that earn a word an entry.
fn suit(target_coder: TargetCoder, texts: &[Tokens]) -> (u8, u32) {
    let all: usize = texts.iter().map(|text| text.ids.len()).sum();
    let is_fresh = || texts.iter().map(Tokens::repeated).sum::<usize>() * TOKENS_PER_REPEATED < all;
    match target_coder {
        TargetCoder::Lexical if all >= MIN_LEXICAL && is_fresh() => {
            (Scheme::MARKED, if all < LONG_TEXT { LZMA_FREQUENCY } else { RECURRING })
        }
        TargetCoder::Lexical => (0, LZMA_FREQUENCY),
        TargetCoder::Matcher => (0, USUAL_FREQUENCY),
        TargetCoder::Statistical => (Scheme::MARKED, USUAL_FREQUENCY),
    }
}

/// Counts the symbols of a token that occurs `weight` times.
struct Counter {
    main: Vec<u32>,
    letters: Vec<u32>,
    weight: u32,
}

impl SymbolSink for Counter {
    fn main(&mut self, symbol: Symbol) {
        self.main[symbol.0 as usize] += self.weight;
    }

    fn letters(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        symbols.into_iter().for_each(|symbol| self.letters[symbol.0 as usize] += self.weight);
    }

    fn typed(&mut self, _: Type, _: u32) {}
}

#[derive(Debug)]
pub(super) struct Encoder<'a> {
    speller: Speller<'a>,
    texts: Vec<Tokens>,
    /// Each symbol's codeword in either stream.
    main: Vec<u32>,
    letters: Vec<u32>,
    /// The codewords of `LATE`, `END` and each token, so that the first two need no branch. Zero stands for none.
    by_token: Vec<u32>,
    dictionary: Output,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(block: &'a [u8], texts: &[Values<'_>], settings: &'a WordSettings, threads: usize) -> Self {
        let mut vocabulary = Vocabulary::new(block, settings);
        let tokens: Vec<Tokens> = texts.iter().map(|&text| vocabulary.count(text, threads)).collect();
        let whole_uses = vocabulary.uses.clone();
        let (first_suffix, min_frequency) = suit(settings.target_coder, &tokens);
        let speller = Speller::new(vocabulary, settings, settings.min_frequency.unwrap_or(min_frequency));
        let mut counter = Counter { main: vec![0; speller.symbols()], letters: vec![0; speller.symbols()], weight: 1 };
        // Whether a spelt word follows another is not known here, so the space is always at hand.
        counter.main(Symbol::SPACE);
        tokens.iter().flat_map(|text| &text.late).for_each(|&token| _ = speller.spell(token, false, &mut counter));
        counter.main[Symbol::END.0 as usize] = texts.iter().map(|text| text.len() as u32).sum();
        for (id, &uses) in (0..).zip(&whole_uses) {
            counter.weight = uses;
            match speller.frequent(id) {
                Some(symbol) => counter.main(symbol),
                None => _ = speller.spell(speller.vocabulary.tokens.span(id), false, &mut counter),
            }
        }
        let mut dictionary = Output::default();
        dictionary.header.push(settings.spaceless.into());
        let main = rank(&speller, &counter.main, first_suffix, &mut dictionary);
        let letters = rank(&speller, &counter.letters, 0, &mut dictionary);
        let codeword = |id: u32| speller.frequent(id).map_or(0, |symbol| main[symbol.0 as usize]);
        let by_token =
            [0, main[Symbol::END.0 as usize]].into_iter().chain((0..whole_uses.len() as u32).map(codeword)).collect();
        Self { speller, texts: tokens, main, letters, by_token, dictionary }
    }

    /// Codes the text that was given to `new` at `index`.
    pub(super) fn encode(&self, index: usize, values: Values<'_>, out: &mut Output) {
        let Tokens { ids, late } = &self.texts[index];
        let main = Vec::with_capacity(2 * ids.len());
        let mut writer = Writer { encoder: self, main, letters: Vec::new(), typed: Default::default() };
        let (mut ids, mut late, mut after_letter) = (&ids[..], late.iter(), false);
        while let Some((&id, rest)) = ids.split_first() {
            if self.by_token[id.wrapping_sub(LATE) as usize] != 0 {
                (ids, after_letter) = (&ids[self.put_known(ids, &mut writer.main)..], false);
                continue;
            }
            let token = if id == LATE { late.next().copied() } else { Some(self.speller.vocabulary.tokens.span(id)) };
            (ids, after_letter) =
                (rest, token.is_some_and(|token| self.speller.spell(token, after_letter, &mut writer)));
        }
        out.begin(Codec::Words, values.len());
        out.claim(values.size());
        out.stream(Content::Words, writer.main);
        out.stream(Content::Letters, writer.letters);
        writer.typed.into_iter().for_each(|stream| out.stream(Content::Symbols, stream));
    }

    /// Writes the codewords of some first tokens, up to one that has none. Returns how many.
    #[inline]
    fn put_known(&self, ids: &[u32], stream: &mut Vec<u8>) -> usize {
        const BATCH: usize = 32;
        let (mut bytes, mut len, mut count) = ([0; 4 * BATCH + 4], 0, 0);
        for id in ids.iter().take(BATCH) {
            let codeword @ 1.. = self.by_token[id.wrapping_sub(LATE) as usize] else { break };
            bytes[len % (4 * BATCH)..][..4].copy_from_slice(&codeword.to_le_bytes());
            (len, count) = (len + (codeword >> 24) as usize, count + 1);
        }
        let end = stream.len() + len;
        stream.extend_from_slice(&bytes[..3 * BATCH]);
        stream.truncate(end);
        count
    }

    pub(super) fn into_dictionary(self) -> Output {
        self.dictionary
    }
}

#[inline(always)]
fn put(stream: &mut Vec<u8>, codeword: u32) {
    let end = stream.len() + (codeword >> 24) as usize;
    stream.extend_from_slice(&codeword.to_le_bytes());
    stream.truncate(end);
}

struct Writer<'a> {
    encoder: &'a Encoder<'a>,
    main: Vec<u8>,
    letters: Vec<u8>,
    typed: [Vec<u8>; STREAMS],
}

impl SymbolSink for Writer<'_> {
    fn main(&mut self, symbol: Symbol) {
        put(&mut self.main, self.encoder.main[symbol.0 as usize]);
    }

    fn letters(&mut self, symbols: impl IntoIterator<Item = Symbol>) {
        symbols.into_iter().for_each(|symbol| put(&mut self.letters, self.encoder.letters[symbol.0 as usize]));
    }

    fn typed(&mut self, kind: Type, value: u32) {
        let (stream, width) = kind.place();
        self.typed[stream].extend_from_slice(&value.to_be_bytes()[4 - width..]);
    }
}

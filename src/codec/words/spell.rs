//! A token as symbols: itself if it is frequent, and else its parts.

use super::WordSettings;
use super::codebook::{Class, Flag, MAX_ENTRY};
use super::count::{LATE, Vocabulary};
use crate::scan::Span;
use crate::scan::typed::{self, Type};
use crate::scan::words::{char_len, part_len, starts_word};

/// Tunable. A known word stands for the start of a rare one if it is this long, and leaves no more than
/// that. A shorter prefix costs more in its codeword than it saves in letters.
const MIN_PREFIX: usize = 12;
const MAX_SUFFIX: usize = 8;
const FILTER_BITS: u32 = 14;

const BYTES: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// Something that may get a codeword: the glue, a flag, a byte or a token. The last two come in
/// pairs, of which the second is a letter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Symbol(pub(super) u32);

impl Symbol {
    /// An empty mark, which keeps a space from being implied.
    const GLUE: Self = Self(0);
    const FIRST_BYTE: u32 = (Flag::LAST_ID as u32 + 1).next_multiple_of(2);
    const FIRST_TOKEN: u32 = Self::FIRST_BYTE + 2 * 256;
    pub(super) const SPACE: Self = Self::byte(b' ', false);
    pub(super) const END: Self = Self::flag(Flag::End);

    const fn flag(flag: Flag) -> Self {
        Self(flag.id() as u32)
    }

    const fn byte(byte: u8, is_letter: bool) -> Self {
        Self(Self::FIRST_BYTE + 2 * byte as u32 + is_letter as u32)
    }

    pub(super) fn token(id: u32, is_letter: bool) -> Self {
        Self(Self::FIRST_TOKEN + 2 * id + u32::from(is_letter))
    }
}

/// Takes a token's symbols: first to count them, then to write them.
pub(super) trait SymbolSink {
    fn main(&mut self, symbol: Symbol);
    fn letters(&mut self, symbols: impl IntoIterator<Item = Symbol>);
    fn typed(&mut self, kind: Type, value: u32);
}

#[derive(Debug)]
pub(super) struct Speller<'a> {
    pub(super) vocabulary: Vocabulary<'a>,
    settings: &'a WordSettings,
    min_frequency: u32,
    /// A Bloom filter of how the frequent tokens start that are long enough for a prefix. It spares most look-ups.
    prefix_filter: Vec<bool>,
    /// The id of each letter of two bytes that has one, by its code point. It spares hashing Greek or Cyrillic letters.
    short_letters: Vec<Option<u32>>,
}

fn code_point(letter: &[u8]) -> Option<usize> {
    let &[high, low] = letter else { return None };
    Some(usize::from(high & 0x1f) << 6 | usize::from(low & 0x3f))
}

fn filter_slot(text: &[u8]) -> Option<usize> {
    let start = text.first_chunk::<MIN_PREFIX>()?;
    let [first, last] = [start.first_chunk()?, start.last_chunk()?].map(|&word| u64::from_le_bytes(word));
    Some(((first ^ last.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - FILTER_BITS)) as usize)
}

/// A token cut into characters or, if it is a separator, into its parts.
fn parts(bytes: &[u8], token: Span, is_word: bool) -> impl Iterator<Item = Span> {
    let (mut at, text) = (token.start as usize, &bytes[..token.range().end]);
    std::iter::from_fn(move || {
        let (start, rest) = (at, text.get(at..).filter(|rest| !rest.is_empty())?);
        at += if is_word { char_len(rest) } else { part_len(rest) };
        Some(Span::new(start, at))
    })
}

impl<'a> Speller<'a> {
    /// Counts the parts of the rare tokens too, which may make entries of those.
    pub(super) fn new(mut vocabulary: Vocabulary<'a>, settings: &'a WordSettings, min_frequency: u32) -> Self {
        let mut short_letters = vec![None; 1 << 11];
        for id in 0..vocabulary.uses.len() {
            let (token, uses) = (vocabulary.tokens.span(id as u32), vocabulary.uses[id]);
            let text = token.of(vocabulary.bytes);
            let is_word = starts_word(text);
            if (uses < min_frequency || text.len() > MAX_ENTRY) && !(is_word && text.is_ascii()) {
                for part in parts(vocabulary.bytes, token, is_word).filter(|part| (2..token.len).contains(&part.len)) {
                    let letter = code_point(part.of(vocabulary.bytes)).filter(|_| is_word);
                    if letter.is_none_or(|letter| short_letters[letter].is_none()) {
                        let id = vocabulary.add(&vocabulary.tokens.key(part), if is_word { 0 } else { uses });
                        letter.into_iter().for_each(|letter| short_letters[letter] = (id != LATE).then_some(id));
                    }
                }
            }
        }
        let mut prefix_filter = vec![false; 1 << FILTER_BITS];
        let frequent = (0..).zip(&vocabulary.uses).filter(|&(_, &uses)| uses >= min_frequency);
        let slots = frequent.filter_map(|(id, _)| filter_slot(vocabulary.tokens.span(id).of(vocabulary.bytes)));
        slots.for_each(|slot| prefix_filter[slot] = true);
        Self { vocabulary, settings, min_frequency, prefix_filter, short_letters }
    }

    pub(super) fn symbols(&self) -> usize {
        Symbol::token(self.vocabulary.uses.len() as u32, false).0 as usize
    }

    /// A symbol's entry in a codebook.
    pub(super) fn entry(&self, symbol: Symbol) -> (Class, &'a [u8]) {
        let text = match symbol.0 {
            0 => return (Class::Mark, b""),
            1..Symbol::FIRST_BYTE => return (Class::Flag, &BYTES[symbol.0 as usize..][..1]),
            Symbol::FIRST_BYTE..Symbol::FIRST_TOKEN => &BYTES[(symbol.0 - Symbol::FIRST_BYTE) as usize / 2..][..1],
            _ => self.vocabulary.tokens.span((symbol.0 - Symbol::FIRST_TOKEN) / 2).of(self.vocabulary.bytes),
        };
        let is_word = symbol.0 >= Symbol::FIRST_TOKEN && starts_word(text);
        let class = if symbol.0 % 2 == 1 {
            Class::Letter
        } else if is_word {
            Class::Word
        } else {
            Class::Mark
        };
        (class, text)
    }

    /// The symbol of a token that is an entry by itself.
    pub(super) fn frequent(&self, id: u32) -> Option<Symbol> {
        if id == LATE || self.vocabulary.uses[id as usize] < self.min_frequency {
            return None;
        }
        match *self.vocabulary.tokens.span(id).of(self.vocabulary.bytes) {
            [byte] if !starts_word(&[byte]) => Some(Symbol::byte(byte, false)),
            ref text => (text.len() <= MAX_ENTRY).then(|| Symbol::token(id, false)),
        }
    }

    fn known(&self, token: Span) -> Option<Symbol> {
        self.frequent(self.vocabulary.tokens.get(token)?)
    }

    /// Spells a token that is not `frequent`. `after_letter` says that the main stream ends in a
    /// letter; the result says so of the stream as this leaves it.
    pub(super) fn spell(&self, token: Span, after_letter: bool, sink: &mut impl SymbolSink) -> bool {
        let (bytes, settings) = (self.vocabulary.bytes, self.settings);
        let text = token.of(bytes);
        if !starts_word(text) {
            for part in parts(bytes, token, false) {
                match (part.len > 1).then(|| self.known(part)).flatten() {
                    Some(symbol) => sink.main(symbol),
                    None => part.of(bytes).iter().for_each(|&byte| sink.main(Symbol::byte(byte, false))),
                }
            }
            return false;
        }
        if settings.numbers
            && text[0].is_ascii_digit()
            && let Some(((kind, value), _)) = typed::read(text).filter(|&(_, len)| len == text.len())
        {
            sink.main(Symbol::flag(Flag::Typed(kind)));
            sink.typed(kind, value);
            return false;
        }
        let end = if filter_slot(text).is_some_and(|slot| self.prefix_filter[slot]) { text.len() } else { 0 };
        let lens = (MIN_PREFIX.max(text.len().saturating_sub(MAX_SUFFIX))..end).rev();
        let mut prefixes = lens.filter(|&len| text[len] & 0xc0 != 0x80).map(|len| len as u32);
        let prefix = prefixes.find_map(|len| Some((self.known(Span { len, ..token })?, len)));
        let skipped = prefix.map_or(0, |(symbol, len)| {
            sink.main(symbol);
            len
        });
        match (settings.letter_stream, prefix) {
            (true, Some(_)) => sink.main(Symbol::flag(Flag::Suffix)),
            (true, None) => sink.main(Symbol::flag(Flag::Spelt)),
            (false, Some(_)) if settings.spaceless => sink.main(Symbol::GLUE),
            (false, None) if settings.spaceless && after_letter => sink.main(Symbol::SPACE),
            (false, _) => {}
        }
        if settings.letter_stream && text.is_ascii() {
            sink.letters(text[skipped as usize..].iter().map(|&byte| Symbol::byte(byte, true)).chain([Symbol::END]));
            return false;
        }
        let mut put = |symbol: Symbol| if settings.letter_stream { sink.letters([symbol]) } else { sink.main(symbol) };
        for letter in parts(bytes, Span { start: token.start + skipped, len: token.len - skipped }, true) {
            let cached = code_point(letter.of(bytes)).and_then(|letter| self.short_letters[letter]);
            match cached.or_else(|| (letter.len > 1).then(|| self.vocabulary.tokens.get(letter))?) {
                Some(id) => put(Symbol::token(id, true)),
                None => letter.of(bytes).iter().for_each(|&byte| put(Symbol::byte(byte, true))),
            }
        }
        if settings.letter_stream {
            sink.letters([Symbol::END]);
        }
        !settings.letter_stream
    }
}

//! The first pass: texts to numbered tokens, and how often each occurs.

use super::WordSettings;
use crate::base::column::Values;
use crate::base::intern::Interner;
use crate::scan::Span;
use crate::scan::words::{separator_end, starts_word, word_end};

/// In a list of tokens: the value ends.
pub(super) const END: u32 = u32::MAX;
/// In a list of tokens: one that came after the table was frozen.
pub(super) const LATE: u32 = u32::MAX - 1;
/// Tunable. Few enough for every scheme to have a codeword for each, as a word and as a letter.
const MAX_TOKENS: usize = 400_000;

/// One text as tokens.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    pub(super) ids: Vec<u32>,
    pub(super) late: Vec<Span>,
}

#[derive(Debug)]
pub(super) struct Census<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) tokens: Interner<'a>,
    pub(super) uses: Vec<u32>,
    /// The table is frozen at this many tokens.
    limit: usize,
}

impl<'a> Census<'a> {
    pub(super) fn new(bytes: &'a [u8], settings: &WordSettings) -> Self {
        let limit = (settings.memory / (Interner::ENTRY_COST + size_of::<u32>())).min(MAX_TOKENS);
        Self { bytes, tokens: Interner::new(bytes), uses: Vec::new(), limit }
    }

    /// Counts `uses` more of a token and returns its id, or `LATE`.
    #[inline(always)]
    pub(super) fn add(&mut self, token: Span, uses: u32) -> u32 {
        let id = if self.uses.len() < self.limit {
            self.tokens.intern(token)
        } else {
            self.tokens.get(token).unwrap_or(LATE)
        };
        match self.uses.get_mut(id as usize) {
            Some(count) => *count += uses,
            None if id != LATE => self.uses.push(uses),
            None => {}
        }
        id
    }

    pub(super) fn count(&mut self, values: Values<'_>, spaceless: bool) -> Tokens {
        let mut tokens = Tokens { ids: Vec::with_capacity(values.size() / 4 + values.len()), late: Vec::new() };
        let bytes = self.bytes;
        for span in values.fetched() {
            let (mut at, end) = (span.start as usize, span.range().end);
            let text = &bytes[..end];
            let mut is_word = starts_word(&text[at..]);
            while at < end {
                let token = Span::new(at, if is_word { word_end(bytes, at, end) } else { separator_end(text, at) });
                let id = self.add(token, 1);
                tokens.ids.push(id);
                if id == LATE {
                    tokens.late.push(token);
                }
                at = token.range().end;
                let is_implied = spaceless && text.get(at) == Some(&b' ') && starts_word(&text[at + 1..]);
                at += usize::from(is_implied);
                is_word = is_implied || !is_word;
            }
            tokens.ids.push(END);
        }
        tokens
    }
}

//! The finite state automaton: bytes to markup tokens, and text to words and typed values.

pub(crate) mod encoding;
mod find;
mod markup;
mod nesting;
pub(crate) mod typed;
pub(crate) mod words;

pub(crate) use find::{find_either, is_blank};
pub(crate) use markup::{Attribute, Kind, Scanner, Token};
pub(crate) use nesting::{MAX_UNCLOSED, Names, Nesting};

/// A stretch of bytes in a buffer of under 4 GiB.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) len: u32,
}

impl Span {
    #[inline]
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, len: (end - start) as u32 }
    }

    #[inline]
    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    #[inline]
    pub(crate) fn of(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.range()]
    }
}

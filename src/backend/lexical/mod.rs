//! The lexical coder, for streams of codewords. It takes a word at a time, where a match finder takes bytes.
//!
//! A word is coded as its *class*, given the class before it, and its rank among the class's words, the
//! latest first. A run of words that came before is a *copy* of what followed an earlier use of the last word.
//! `mixed` codes the same classes more slowly and more tightly.

mod classes;
mod copies;
mod front;
mod header;
mod history;
pub(super) mod mixed;
mod pack;
mod predictor;
mod scheme;
#[cfg(test)]
mod tests;
mod unpack;

pub(super) use header::suits;
pub(super) use pack::compress;
pub(crate) use scheme::Scheme;
pub(super) use unpack::{decompress, memory};

/// Frozen, like the rest here. The most words that a stream of `len` bytes may number.
fn max_words(len: usize) -> usize {
    (len / 4 + 256).min(1 << 19)
}

/// The most uses of words that a decoder of `len` bytes may have to remember.
fn max_places(len: usize) -> usize {
    len.saturating_add(512).min(1 << 22)
}

/// A copy goes back no more than two to this power uses of a word.
const MAX_REACH: u8 = 12;
const MAX_COPY: usize = 1 << 16;
/// The coder's states start afresh after this many words and copies, so that an encoder need not keep more.
const SECTION: usize = 1 << 16;

//! Where one block ends and the next begins. The choice depends on the bytes alone.

use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner};
use memchr::{memchr2, memmem, memrchr};
use std::io::{self, Read};

/// Only the end of a block is tokenized: this fraction of it, but no less than `MIN_WINDOW`.
const WINDOW_FRACTION: usize = 128;
const MIN_WINDOW: usize = 64 << 10;
/// A block is not cut below this fraction of its size to keep a construct whole.
const LEAST_FRACTION: usize = 8;
const CONSTRUCTS: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

/// The length of the block to take from the front of `bytes`, which is as long as a block may be.
pub(crate) fn block_len(bytes: &[u8], encoding: Encoding) -> usize {
    let unit: fn([u8; 2]) -> u16 = match encoding {
        Encoding::Bytes => return cut(bytes),
        Encoding::Utf16Le => u16::from_le_bytes,
        Encoding::Utf16Be => u16::from_be_bytes,
    };
    // One byte per unit, in which a surrogate pair looks like a UTF-8 sequence.
    let narrow = |&pair: &[u8; 2]| match unit(pair) {
        ascii @ ..0x80 => ascii as u8,
        0xdc00..0xe000 => 0x80,
        _ => 0xc2,
    };
    2 * cut(&bytes.as_chunks().0.iter().map(narrow).collect::<Vec<u8>>())
}

fn cut(bytes: &[u8]) -> usize {
    let least = bytes.len() / LEAST_FRACTION;
    let window = (bytes.len() / WINDOW_FRACTION).max(MIN_WINDOW).min(bytes.len() / 2);
    let mut start = bytes.len() - window;
    // A tag inside a comment is no place to cut, so the window must not start inside one.
    let (mut after_constructs, mut end) = (0, bytes.len());
    for (open, close) in constructs(bytes) {
        match close {
            Some(close) => after_constructs = close,
            None if open >= least => end = open,
            None => {}
        }
        if open < start && close.is_some_and(|close| close > start) {
            start = open;
        }
    }
    let shallowest = bytes.get(start..end).and_then(shallowest_end).map(|len| start + len);
    let before_a_construct = || (end < bytes.len()).then_some(end);
    let before_a_tag = || {
        let from = after_constructs.max(least);
        memrchr(b'<', &bytes[from..]).map(|len| from + len).or((after_constructs > least).then_some(after_constructs))
    };
    shallowest.or_else(before_a_construct).or_else(before_a_tag).unwrap_or_else(|| before_last_character(bytes))
}

/// The start and end of each comment, CDATA section and instruction, up to one that has no end.
fn constructs(bytes: &[u8]) -> impl Iterator<Item = (usize, Option<usize>)> {
    let mut at = 1;
    std::iter::from_fn(move || {
        loop {
            // These are far rarer than `<`.
            let open = at + memchr2(b'!', b'?', bytes.get(at..)?)? - 1;
            at = open + 2;
            if let Some((opener, closer)) = CONSTRUCTS.iter().find(|(opener, _)| bytes[open..].starts_with(opener)) {
                let body = open + opener.len();
                let close = memmem::find(&bytes[body..], closer).map(|len| body + len + closer.len());
                at = close.unwrap_or(bytes.len()) + 1;
                return Some((open, close));
            }
        }
    })
}

/// Where the last of the shallowest elements ends.
fn shallowest_end(window: &[u8]) -> Option<usize> {
    let (mut depth, mut least, mut end) = (0, isize::MAX, None);
    for token in Scanner::new(window) {
        depth += isize::from(token.kind == Kind::StartTag) - isize::from(token.kind == Kind::EndTag);
        if matches!(token.kind, Kind::EndTag | Kind::EmptyTag) && depth <= least {
            (least, end) = (depth, Some(token.span.range().end));
        }
    }
    end
}

/// The last character may be incomplete, so it is left to the next block.
fn before_last_character(bytes: &[u8]) -> usize {
    let tail = bytes.iter().rev().take(4).position(|byte| !matches!(byte, 0x80..0xc0));
    bytes.len() - tail.map_or(0, |continuations| continuations + 1)
}

/// Gathers input and cuts it into blocks.
#[derive(Debug)]
pub(crate) struct Cutter {
    block_size: usize,
    /// Initialised throughout, so that any reader can fill it. The input is its first `filled` bytes.
    buffer: Vec<u8>,
    filled: usize,
    /// How many bytes are still to be cut into blocks, if that is known.
    pub(crate) expected: Option<u64>,
    encoding: Option<Encoding>,
}

impl Cutter {
    const FIRST_BUFFER: usize = 64 << 10;
    const GROWTH: usize = 8;

    pub(crate) fn new(block_size: usize) -> Self {
        Self { block_size, buffer: Vec::new(), filled: 0, expected: None, encoding: None }
    }

    /// Whether there is more than a block, so that `take_block` must come before the next `fill`.
    pub(crate) fn is_full(&self) -> bool {
        self.filled > self.block_size
    }

    /// The input that is in no block yet: at the end, the last block.
    pub(crate) fn rest(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    /// The encoding of the whole input, judged by its first block.
    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or_else(|| Encoding::detect(&self.buffer[..self.filled.min(self.block_size)]))
    }

    /// A buffer of at least `least` bytes. One byte more than the input shows where that ends.
    fn new_buffer(&self, least: usize) -> Vec<u8> {
        let expected =
            self.expected.map(|len| len.min(self.block_size as u64) as usize + 1).filter(|&len| len >= least);
        let grown = self.buffer.len().saturating_mul(Self::GROWTH).max(Self::FIRST_BUFFER);
        vec![0; expected.unwrap_or(grown).min(self.block_size + 1)]
    }

    /// Reads once from `input`. Returns the number of bytes, 0 at its end.
    pub(crate) fn fill(&mut self, input: &mut impl Read) -> io::Result<usize> {
        if self.filled == self.buffer.len() {
            let mut larger = self.new_buffer(self.filled + 1);
            larger[..self.filled].copy_from_slice(&self.buffer);
            self.buffer = larger;
        }
        loop {
            match input.read(&mut self.buffer[self.filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome.inspect(|len| self.filled += len),
            }
        }
    }

    /// The length of the next block of a full cutter.
    pub(crate) fn next_len(&mut self) -> usize {
        self.encoding = Some(self.encoding());
        block_len(&self.buffer[..self.block_size], self.encoding())
    }

    /// Drops the first `len` bytes and keeps the buffer.
    pub(crate) fn consume(&mut self, len: usize) {
        self.buffer.copy_within(len..self.filled, 0);
        self.count_out(len);
    }

    /// Gives away the first `len` bytes, buffer and all, and goes on in `spare` if there is one.
    pub(crate) fn take_block(&mut self, len: usize, spare: Option<Vec<u8>>) -> Vec<u8> {
        self.count_out(len);
        let mut next = spare.unwrap_or_else(|| self.new_buffer(self.filled));
        next.resize(next.capacity().min(self.block_size + 1).max(self.filled), 0);
        next[..self.filled].copy_from_slice(&self.buffer[len..][..self.filled]);
        self.buffer.truncate(len);
        std::mem::replace(&mut self.buffer, next)
    }

    fn count_out(&mut self, len: usize) {
        self.filled -= len;
        self.expected = self.expected.and_then(|expected| expected.checked_sub(len as u64));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the text is cut at its `|`, after 900 bytes of `filler`.
    fn assert_cut(filler: &str, text: &str) {
        let text = filler.repeat(900 / filler.len()) + text;
        let (wanted, bytes) = (text.find('|').unwrap(), text.replace('|', ""));
        assert_eq!(block_len(bytes.as_bytes(), Encoding::Bytes), wanted, "{text}");
        let wide: Vec<u8> = bytes.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(block_len(&wide, Encoding::Utf16Be), 2 * text[..wanted].encode_utf16().count(), "{text}");
    }

    #[test]
    fn a_block_ends_with_a_shallow_element() {
        assert_cut("<r><a>1</a></r>", "|<r><a>2</a><b/><a>3");
    }

    #[test]
    fn constructs_stay_whole() {
        let tags = "</x>".repeat(300);
        assert_cut("<r/>", &format!("|<![CDATA[{tags}"));
        assert_cut("<r/>", &format!("<!--{tags}-->|text"));
        assert_cut("<r/>", &format!("<?pi {tags}?><r/>|<r"));
    }

    #[test]
    fn without_elements_tags_and_characters_stay_whole() {
        assert_cut("text ", "|<a href='");
        assert_cut("text ", "|\u{1f600}");
    }
}

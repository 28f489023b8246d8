//! Gathers a stream's bytes into blocks, with as few copies and fresh pages as can be.

mod members;

use super::cut::block_len;
use crate::scan::encoding::Encoding;
use members::Place;
use std::io::{self, Read};

#[derive(Debug)]
pub(crate) struct Cutter {
    block_size: usize,
    /// Initialised throughout, so that any reader can fill it. The input is its first `filled` bytes.
    buffer: Vec<u8>,
    filled: usize,
    /// How many bytes are still to be cut into blocks, if that is known.
    pub(crate) expected: Option<u64>,
    /// That of the whole input, once its first block has been cut. In a tar file, that of the member being cut.
    encoding: Option<Encoding>,
    /// Where in a tar file the buffer starts, and where the block after `next_len` does.
    place: Place,
    next_place: Place,
}

impl Cutter {
    const FIRST_BUFFER: usize = 64 << 10;
    const GROWTH: usize = 8;

    pub(crate) fn new(block_size: usize) -> Self {
        let (place, next_place) = (Place::Start, Place::Start);
        Self { block_size, buffer: Vec::new(), filled: 0, expected: None, encoding: None, place, next_place }
    }

    /// Whether there is more than a block, so that `take_block` must come before the next `fill`.
    pub(crate) fn is_full(&self) -> bool {
        self.filled > self.block_size || matches!(self.place, Place::Inside { left, .. } if left < self.filled as u64)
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
        let bytes = &self.buffer[..self.filled.min(self.block_size)];
        let in_tar = self.place.cut(bytes);
        let encoding = if in_tar.is_some() { self.place.encoding() } else { self.encoding() };
        let (len, next_place) = in_tar.unwrap_or_else(|| (block_len(bytes, encoding), Place::Outside));
        (self.encoding, self.next_place) = (Some(encoding), next_place);
        len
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
        self.place = self.next_place;
        if !matches!(self.place, Place::Outside) {
            self.encoding = Some(self.place.encoding());
        }
        self.expected = self.expected.and_then(|expected| expected.checked_sub(len as u64));
    }
}

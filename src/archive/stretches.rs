//! A decoded block, given out a stretch at a time and checked against its header.

use super::block::{Block, RawBlock, WRONG_BYTES};
use crate::Error;
use crate::base::pages::ask_for_huge_pages;
use crate::layout::Unpacked;
use std::hash::Hasher;
use std::ops::Range;
use twox_hash::XxHash3_64;

/// Tunable: stretches end at multiples of this in the original bytes. That fits the processor's cache, and
/// lets the system keep a file that is written from them in large pages, at half the cost.
const STRETCH: usize = 256 << 10;

pub(super) struct Stretches {
    pub(super) block: Block,
    /// How many bytes have not been given out.
    pub(super) left: u64,
    /// Stretches that were made ahead, and how many of their bytes have been given out.
    ahead: Vec<u8>,
    given: usize,
    /// Makes the others when they are asked for, so that they never leave the processor's cache.
    rest: Option<Box<Maker>>,
}

struct Maker {
    unpacked: Unpacked,
    hasher: XxHash3_64,
    /// Which of the original bytes are still to be made.
    range: Range<u64>,
}

/// The length of the stretch at the start of `range`.
fn stretch_len(range: &Range<u64>) -> usize {
    (STRETCH as u64 - range.start % STRETCH as u64).min(range.end - range.start) as usize
}

impl Maker {
    /// The last stretch is withheld unless the checksum holds.
    fn next(&mut self, block: &Block) -> Result<&[u8], Error> {
        let (len, wrong) = (stretch_len(&self.range), || WRONG_BYTES.at(block.at));
        let stretch = Some(self.unpacked.next_chunk(len)).filter(|stretch| stretch.len() == len).ok_or_else(wrong)?;
        self.range.start += len as u64;
        self.hasher.write(stretch);
        if self.range.is_empty() && !block.has_checksum(self.hasher.finish() as u32) {
            return Err(wrong());
        }
        Ok(stretch)
    }
}

impl Stretches {
    pub(super) fn new(raw: RawBlock, threads: usize) -> Result<Self, Error> {
        let rest = Maker { unpacked: raw.unpack(threads)?, hasher: XxHash3_64::new(), range: raw.block.range() };
        Ok(Self { left: raw.block.len(), block: raw.block, ahead: Vec::new(), given: 0, rest: Some(Box::new(rest)) })
    }

    /// Makes stretches ahead, in `buffer`, until the block is done or `is_awaited`. At the fast levels that is half
    /// of the work. A worker takes it off a busy reader, but a reader that waits does it sooner, within the cache.
    pub(super) fn work_ahead(&mut self, buffer: Vec<u8>, is_awaited: impl Fn() -> bool) -> Result<(), Error> {
        self.ahead = buffer;
        self.ahead.clear();
        // Rounded up, so that a used buffer fits the next block too.
        let room = (self.left as usize).next_multiple_of(STRETCH.min((self.left as usize).next_power_of_two()));
        self.ahead.try_reserve_exact(room).map_err(|_| Error::OutOfMemory)?;
        ask_for_huge_pages(&mut self.ahead);
        while let Some(rest) = self.rest.as_mut().filter(|_| !is_awaited()) {
            self.ahead.extend_from_slice(rest.next(&self.block)?);
            self.rest.take_if(|rest| rest.range.is_empty());
        }
        Ok(())
    }

    /// The buffer that `work_ahead` had, for another block.
    pub(super) fn into_buffer(self) -> Option<Vec<u8>> {
        Some(self.ahead).filter(|buffer| buffer.capacity() > 0)
    }

    /// Must not be called once `left` is 0.
    pub(super) fn next(&mut self) -> Result<&[u8], Error> {
        let end = self.block.range().end;
        let len = stretch_len(&(end - self.left..end));
        self.left -= len as u64;
        match &mut self.rest {
            Some(rest) if self.given == self.ahead.len() => rest.next(&self.block),
            _ => {
                self.given += len;
                Ok(&self.ahead[self.given - len..self.given])
            }
        }
    }
}

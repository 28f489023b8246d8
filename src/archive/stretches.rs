//! A decoded block, given out a stretch at a time and checked against its header.

use super::block::{Block, RawBlock, WRONG_BYTES};
use crate::Error;
use crate::layout::Unpacked;
use std::hash::Hasher;
use twox_hash::XxHash3_64;

/// Tunable: stretches end at multiples of this in the original bytes. That fits the processor's cache, and
/// lets the system keep a file that is written from them in large pages, at half the cost.
const STRETCH: usize = 256 << 10;

pub(super) struct Stretches {
    pub(super) block: Block,
    /// How many bytes have not been given out.
    pub(super) left: u64,
    state: State,
}

enum State {
    /// Each stretch is made when it is asked for, and so never leaves the processor's cache.
    Lazy(Box<(Unpacked, XxHash3_64)>),
    /// All of the bytes, checked.
    Gathered(Vec<u8>),
}

impl Stretches {
    pub(super) fn new(raw: RawBlock, threads: usize) -> Result<Self, Error> {
        let state = State::Lazy(Box::new((raw.unpack(threads)?, XxHash3_64::new())));
        Ok(Self { left: raw.block.len(), block: raw.block, state })
    }

    /// Makes all of the stretches now, in `buffer`. At the fast levels that is half of the work, which
    /// a worker must not leave to the one thread that writes.
    pub(super) fn gather(mut self, mut buffer: Vec<u8>) -> Result<Self, Error> {
        buffer.clear();
        // Rounded up, so that a used buffer fits the next block too.
        let room = (self.left as usize).next_multiple_of(STRETCH.min((self.left as usize).next_power_of_two()));
        buffer.try_reserve_exact(room).map_err(|_| Error::OutOfMemory)?;
        while self.left > 0 {
            buffer.extend_from_slice(self.next()?);
        }
        Ok(Self { left: self.block.len(), state: State::Gathered(buffer), ..self })
    }

    /// The buffer that `gather` filled, for another block.
    pub(super) fn into_buffer(self) -> Option<Vec<u8>> {
        match self.state {
            State::Gathered(buffer) => Some(buffer),
            State::Lazy(_) => None,
        }
    }

    /// The last stretch is withheld unless the checksum holds. Must not be called once `left` is 0.
    pub(super) fn next(&mut self) -> Result<&[u8], Error> {
        let at = self.block.range().end - self.left;
        let len = (STRETCH as u64 - at % STRETCH as u64).min(self.left) as usize;
        let (unpacked, hasher) = match &mut self.state {
            State::Lazy(lazy) => &mut **lazy,
            State::Gathered(bytes) => {
                let rest = &bytes[bytes.len() - self.left as usize..];
                self.left -= len as u64;
                return Ok(&rest[..len]);
            }
        };
        let wrong = || WRONG_BYTES.at(self.block.at);
        let stretch = Some(unpacked.next_chunk(len)).filter(|stretch| stretch.len() == len).ok_or_else(wrong)?;
        self.left -= len as u64;
        hasher.write(stretch);
        if self.left == 0 && !self.block.has_checksum(hasher.finish() as u32) {
            return Err(wrong());
        }
        Ok(stretch)
    }
}

//! Unpacking: from a slice in one call, or from a stream.

use super::block::RawBlock;
use super::compact;
use super::limits::DecodeOptions;
use super::pool::{Pipeline, detached};
use super::reader::{BlockReader, would_block};
use super::stretches::Stretches;
use crate::Error;
use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, thread};

/// Unpacks an archive of one or more frames, with no limit on its size.
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>, Error> {
    decompress_with(archive, &DecodeOptions::new())
}

/// Unpacks an archive within the limits of `options`.
pub fn decompress_with(archive: &[u8], options: &DecodeOptions) -> Result<Vec<u8>, Error> {
    if let Some(outcome) = compact::unpack_lone(archive, options) {
        return outcome;
    }
    let mut decoder = Decoder::with_options(archive, options);
    let mut bytes = Vec::new();
    while let Some(left) = decoder.left_in_block()? {
        bytes.try_reserve(left as usize).map_err(|_| Error::OutOfMemory)?;
        bytes.extend_from_slice(decoder.next_chunk()?.unwrap_or_default());
    }
    Ok(bytes)
}

/// A reader that unpacks an archive of one or more frames.
///
/// All blocks before a damaged one are given out before the error is. With several threads it reads
/// that many blocks ahead.
///
/// If the input fails with [`WouldBlock`](io::ErrorKind::WouldBlock), so does the call, and the next one goes on where
/// that stopped. So bytes can be pushed into it as they arrive, through [`get_mut`](Self::get_mut).
///
/// ```
/// use std::io::Read;
///
/// let archive = xwrt::compress(b"<a>hello</a>", &xwrt::Options::new())?;
/// let mut text = String::new();
/// xwrt::Decoder::new(&archive[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "<a>hello</a>");
/// # Ok::<(), xwrt::Error>(())
/// ```
pub struct Decoder<R> {
    blocks: Pipeline<BlockReader<R>, RawBlock, Result<Stretches, Error>, Error>,
    handover: Arc<Handover>,
    current: Option<Stretches>,
    progress: u64,
    /// A copy of the last chunk, for callers who take less at a time, and how much they have taken.
    held: Vec<u8>,
    taken: usize,
    failed: bool,
}

/// What a decoder shares with its workers.
#[derive(Default)]
struct Handover {
    /// Where the block that the reader wants next starts in the original bytes.
    awaited: AtomicU64,
    spare: Mutex<Vec<u8>>,
}

impl Handover {
    fn swap_spare(&self, buffer: Vec<u8>) -> Vec<u8> {
        std::mem::replace(&mut self.spare.lock().unwrap_or_else(PoisonError::into_inner), buffer)
    }
}

impl<R: Read> Decoder<R> {
    /// A decoder on all cores, with no limits.
    pub fn new(input: R) -> Self {
        Self::with_options(input, &DecodeOptions::new())
    }

    /// A decoder within the limits of `options`.
    pub fn with_options(input: R, options: &DecodeOptions) -> Self {
        let blocks = Pipeline::new(BlockReader::new(input, options), options.capacity());
        Self { blocks, handover: Arc::default(), current: None, progress: 0, held: Vec::new(), taken: 0, failed: false }
    }

    /// The next stretch of the original bytes, or `None` at the end. This saves the copies that `read` makes.
    pub fn next_chunk(&mut self) -> Result<Option<&[u8]>, Error> {
        if self.taken < self.held.len() {
            let from = std::mem::replace(&mut self.taken, self.held.len());
            return Ok(Some(&self.held[from..]));
        }
        self.left_in_block()?;
        let Some(current) = &mut self.current else { return Ok(None) };
        let (place, left) = (current.block.archive_range(), current.left as f64 / current.block.len() as f64);
        self.progress = place.end - ((place.end - place.start) as f64 * left) as u64;
        current.next().map(Some).inspect_err(|_| self.failed = true)
    }

    /// The input. Bytes that are read from it directly are lost to the decoder.
    pub fn get_mut(&mut self) -> &mut R {
        self.blocks.items_mut().source.get_mut()
    }

    /// About how many of the archive's bytes have been decoded and given out so far.
    pub fn progress(&self) -> u64 {
        self.progress
    }

    /// Moves to the next block if this one is used up. `None` at the end of the archive.
    #[inline(never)]
    fn left_in_block(&mut self) -> Result<Option<u64>, Error> {
        if self.failed {
            return Err(Error::after_failure());
        }
        if self.current.as_ref().is_none_or(|current| current.left == 0) {
            let (caller, handover) = (thread::current().id(), Arc::clone(&self.handover));
            // The old block's memory goes before the new one's comes, but for a buffer to fill again.
            if let Some(old) = self.current.take() {
                handover.awaited.store(old.block.range().end, Ordering::Relaxed);
                old.into_buffer().into_iter().for_each(|buffer| drop(handover.swap_spare(buffer)));
            }
            let job = move |raw, threads| {
                let mut stretches = Stretches::new(raw, threads)?;
                let start = stretches.block.range().start;
                let is_awaited = || handover.awaited.load(Ordering::Relaxed) >= start;
                if thread::current().id() != caller && !is_awaited() {
                    stretches.work_ahead(handover.swap_spare(Vec::new()), is_awaited)?;
                }
                Ok(stretches)
            };
            let memory = |raw: &RawBlock| raw.block.memory();
            self.blocks.fill(memory, would_block)?;
            let next = self.blocks.next(memory, detached, job);
            self.current = next.map(Result::flatten).transpose().inspect_err(|_| self.failed = true)?;
        }
        Ok(self.current.as_ref().map(|current| current.left))
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.taken == self.held.len() {
            let mut held = std::mem::take(&mut self.held);
            held.clear();
            self.taken = 0;
            let Some(chunk) = self.next_chunk()? else { break };
            held.extend_from_slice(chunk);
            self.held = held;
        }
        Ok(&self.held[self.taken..])
    }

    fn consume(&mut self, len: usize) {
        self.taken = self.taken.saturating_add(len).min(self.held.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("progress", &self.progress).finish_non_exhaustive()
    }
}

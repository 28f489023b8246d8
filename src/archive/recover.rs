//! Gets the intact blocks out of a damaged archive.
//!
//! A first pass finds every header that passes its checksum; a second decodes the blocks among them.

use super::block::{Block, MAX_OFFSET, RawBlock};
use super::chunk::{BLOCK, Chunk, FRAME, Intake, MARKER, MAX_HEADER, TRAILER};
use super::frame::FrameHeader;
use super::index::totals;
use super::limits::DecodeOptions;
use super::reader::BlockReader;
use crate::Error;
use std::collections::HashMap;
use std::io::{self, Read, Seek, Write};

const SEARCH_STEP: usize = 1 << 20;
/// What one unreadable spot on a disk is taken to cost.
const SECTOR: usize = 4096;

/// What [`recover`] saved and what it could not.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The number of bytes written.
    pub recovered: u64,
    /// The stretches of the original bytes that are missing from the output, in order.
    pub lost: Vec<Loss>,
    /// Whether anything was wrong. Damage to a frame's header or trailer loses no bytes.
    pub damaged: bool,
}

/// A stretch of the original bytes that could not be recovered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// Its first byte.
    pub start: u64,
    /// The byte after its last, or `None` if a frame's end is missing. Later offsets count that as no bytes.
    pub end: Option<u64>,
}

/// Writes every intact block of the archive that fills `input` to `output`, in order.
///
/// ```
/// let xml = "<entry>ok</entry>".repeat(1000);
/// let mut archive = xwrt::compress(xml.as_bytes(), &xwrt::Options::new().block_size(4096))?;
/// archive[20] ^= 1;
///
/// let mut saved = Vec::new();
/// let recovery = xwrt::recover(std::io::Cursor::new(archive), &mut saved, &xwrt::DecodeOptions::new())?;
/// let lost = recovery.lost[0];
/// assert_eq!((lost.start, &saved[..]), (0, &xml.as_bytes()[lost.end.unwrap() as usize..]));
/// # Ok::<(), xwrt::Error>(())
/// ```
pub fn recover(
    mut input: impl Read + Seek,
    mut output: impl Write,
    options: &DecodeOptions,
) -> Result<Recovery, Error> {
    let framing = BlockReader::new(&mut input, options).skim(drop);
    let mut source = Intake::new(input);
    let headers = without_nested(find_headers(&mut source)?);
    let damaged = framing.is_err();
    match framing {
        Err(error) if headers.is_empty() || matches!(error, Error::Unsupported { .. }) => return Err(error),
        _ => {}
    }
    let mut account = Account { recovery: Recovery { damaged, ..Recovery::default() }, ..Account::default() };
    // Headers inside a failed block are tried too, since its length may be wrong. Forged ones could
    // overlap without end, so that stops once as many bytes have failed as the archive holds.
    let (mut allowance, mut resume, mut attempted) = (source.seek_end()?, 0, 0);
    for Found { at, .. } in headers {
        if at < resume {
            continue;
        }
        source.seek(at)?;
        let Ok(chunk) = source.header() else { continue };
        match chunk.kind {
            FRAME => account.start_frame(),
            TRAILER => account.end_frame(totals(&chunk).ok().map(|(total, _)| total)),
            BLOCK => {
                let Ok(block) = Block::new(&chunk, at..source.at, FrameHeader::default(), 0) else { continue };
                attempted += block.len();
                options.check_output(attempted)?;
                let is_intact = salvage(&mut source, &block, &mut output, options)?;
                allowance = allowance.saturating_sub(if is_intact { 0 } else { source.at - at });
                if is_intact || allowance == 0 {
                    resume = block.payload.end;
                }
                account.block(&block, is_intact);
            }
            _ => {}
        }
    }
    account.end_frame(None);
    output.flush()?;
    Ok(account.recovery)
}

/// Writes the block whose header was just read, if it is intact.
fn salvage(
    source: &mut Intake<impl Read>,
    block: &Block,
    output: &mut impl Write,
    options: &DecodeOptions,
) -> Result<bool, Error> {
    options.check_memory(block)?;
    let threads = options.capacity().threads_for(block.memory());
    let raw = source.bytes(block.payload_len()).map(|payload| RawBlock { block: block.clone(), payload });
    match raw.and_then(|raw| raw.decode(threads)) {
        Ok(bytes) => Ok(output.write_all(&bytes).map(|()| true)?),
        Err(error @ Error::OutOfMemory) => Err(error),
        Err(_) => Ok(false),
    }
}

/// Where a sound header lies, and where it says that its frame starts.
#[derive(Debug, Clone, Copy)]
struct Found {
    at: u64,
    frame: u64,
}

fn find_headers<R: Read + Seek>(source: &mut Intake<R>) -> io::Result<Vec<Found>> {
    let (end, mut found) = (source.seek_end()?, Vec::new());
    for start in (0..end).step_by(SEARCH_STEP) {
        let bytes = read_what_can_be(source, start, (end - start).min((SEARCH_STEP + MAX_HEADER) as u64))?;
        for offset in memchr::memmem::find_iter(&bytes, &MARKER).take_while(|&offset| offset < SEARCH_STEP) {
            if let Ok((chunk, _)) = Chunk::parse(&bytes[offset..]) {
                let at = start + offset as u64;
                found.push(Found { at, frame: at.wrapping_sub(chunk.position) });
            }
        }
    }
    Ok(found)
}

/// Reads `len` bytes, with zeros for the sectors that the device cannot read.
fn read_what_can_be<R: Read + Seek>(source: &mut Intake<R>, start: u64, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len as usize);
    while (bytes.len() as u64) < len {
        source.seek(start + bytes.len() as u64)?;
        if source.read_up_to(len - bytes.len() as u64, &mut bytes).is_ok() {
            break;
        }
        bytes.resize((bytes.len() + 1).next_multiple_of(SECTOR), 0);
    }
    Ok(bytes)
}

/// Drops the headers that lie between two of another frame's: they belong to an archive that was
/// itself packed, and stored as it was.
fn without_nested(mut headers: Vec<Found>) -> Vec<Found> {
    let last: HashMap<u64, u64> = headers.iter().map(|found| (found.frame, found.at)).collect();
    let mut outer: Option<u64> = None;
    headers.retain(|found| {
        let frame = outer.filter(|frame| found.at <= last[frame]).unwrap_or(found.frame);
        outer = Some(frame);
        frame == found.frame
    });
    headers
}

/// Works out from the offsets in headers which bytes are missing.
#[derive(Debug, Default)]
struct Account {
    recovery: Recovery,
    /// Where the current frame's original bytes start.
    base: u64,
    /// How many of them are accounted for; `None` between frames.
    done: Option<u64>,
}

impl Account {
    fn lose(&mut self, start: u64, end: Option<u64>) {
        let (start, end) = (self.base.saturating_add(start), end.map(|end| self.base.saturating_add(end)));
        if end == Some(start) {
            return;
        }
        self.recovery.damaged = true;
        match self.recovery.lost.last_mut() {
            Some(last) if last.end == Some(start) && end.is_some() => last.end = end,
            _ => self.recovery.lost.push(Loss { start, end }),
        }
    }

    fn start_frame(&mut self) {
        self.end_frame(None);
        self.done = Some(0);
    }

    fn block(&mut self, block: &Block, is_intact: bool) {
        let range = block.range();
        if self.done.is_none_or(|done| range.start < done) {
            self.start_frame();
        }
        self.lose(self.done.unwrap_or(0), Some(if is_intact { range.start } else { range.end }));
        self.recovery.recovered += if is_intact { block.len() } else { 0 };
        self.done = Some(range.end);
    }

    /// `total` is the frame's length, if its trailer was found.
    fn end_frame(&mut self, total: Option<u64>) {
        if total.zip(self.done).is_some_and(|(total, done)| total < done) {
            self.end_frame(None);
        }
        let Some(done) = self.done.take().or(total.map(|_| 0)) else { return };
        self.lose(done, total);
        self.base = self.base.saturating_add(total.unwrap_or(done)).min(MAX_OFFSET);
    }
}

//! Gets the intact blocks out of a damaged archive.
//!
//! A first pass finds every header that passes its checksum; a second decodes the blocks among them.

use super::block::{Block, MAX_OFFSET, RawBlock};
use super::chunk::{BLOCK, FRAME, Intake, MAGIC, TRAILER};
use super::compact::{Compact, Header, MODEL_MAGIC};
use super::frame::FrameHeader;
use super::index::totals;
use super::limits::DecodeOptions;
use super::reader::BlockReader;
use super::salvage::{Found, find_headers, read_what_can_be};
use crate::Error;
use crate::base::fault::Fault;
use std::io::{self, Read, Seek, Write};
use std::ops::Range;

/// So many zeros after a frame are taken for padding, whatever follows them.
const MAX_PADDING: u64 = 1 << 20;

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

/// Writes every intact block of the archive that fills `input` to `output`, in order. A block that needs a newer release is
/// not damaged: it is an [`Error::Unsupported`].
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
    let headers = find_headers(&mut source)?;
    let damaged = framing.is_err();
    match framing {
        Err(error @ Error::Unsupported { .. }) => return Err(error),
        Err(error) if headers.is_empty() && !matches!(error, Error::Corrupt { .. }) => return Err(error),
        _ => {}
    }
    let mut account = Account { recovery: Recovery { damaged, ..Recovery::default() }, ..Account::default() };
    // Headers inside a failed block are tried too, since its length may be wrong. Forged ones could
    // overlap without end, so that stops once as many bytes have failed as the archive holds.
    let end = source.seek_end()?;
    let (mut allowance, mut resume, mut attempted) = (end, 0, 0);
    // Where the last frame ended.
    let mut frame_end = 0;
    for &Found { at, is_compact, .. } in &headers {
        if at < resume {
            continue;
        }
        source.seek(at)?;
        let block = if is_compact {
            Header::read(&mut source).map(|header| Compact::block(header, at..source.at, 0, options))
        } else {
            let Ok(chunk) = source.header() else { continue };
            match chunk.kind {
                BLOCK => {
                    Block::new(&chunk, at..source.at, FrameHeader::default(), 0).map(|block| block.with_bases(options))
                }
                FRAME => {
                    if let Err(unknown @ Fault::Unsupported { .. }) = FrameHeader::from_chunk(&chunk) {
                        return Err(unknown.at(at));
                    }
                    account.pass_over(&mut source, frame_end..at, false)?;
                    account.start_frame();
                    continue;
                }
                TRAILER => {
                    account.end_frame(totals(&chunk).ok().map(|(total, _)| total));
                    frame_end = source.at.saturating_add(chunk.payload_len);
                    continue;
                }
                _ => continue,
            }
        };
        let block = match block {
            Err(unknown @ Error::Unsupported { .. }) => return Err(unknown),
            Err(_) => continue,
            Ok(block) => block,
        };
        // A compact header has a short checksum, and so may be chance unless something else bears it out.
        let ends_well =
            block.payload.end == end || headers.binary_search_by_key(&block.payload.end, |next| next.at).is_ok();
        let is_certain = !is_compact || at == frame_end || ends_well;
        attempted += block.len();
        options.check_output(attempted)?;
        let is_intact = match salvage(&mut source, &block, &mut output, options) {
            Err(Error::NeedsModel { .. } | Error::MemoryLimit { .. } | Error::Unsupported { .. }) if !is_certain => {
                false
            }
            outcome => outcome?,
        };
        allowance = allowance.saturating_sub(if is_intact { 0 } else { source.at - at });
        if is_intact || allowance == 0 || (is_compact && ends_well) {
            resume = block.payload.end;
        }
        if !is_compact {
            account.block(&block, is_intact);
        } else if is_intact || is_certain {
            account.pass_over(&mut source, frame_end..at, false)?;
            account.start_frame();
            account.block(&block, is_intact);
            account.end_frame(Some(block.len()));
            frame_end = block.payload.end;
        }
    }
    account.pass_over(&mut source, frame_end..end, true)?;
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
        Err(error @ (Error::OutOfMemory | Error::NeedsModel { .. } | Error::Unsupported { .. })) => Err(error),
        Err(error @ (Error::NeedsBase { .. } | Error::BadBase { .. } | Error::MemoryLimit { .. })) => Err(error),
        Err(_) => Ok(false),
    }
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

    /// Counts a stretch of the archive between two frames as a lost frame, unless it is padding, or junk at the end.
    fn pass_over(&mut self, source: &mut Intake<impl Read + Seek>, gap: Range<u64>, is_last: bool) -> io::Result<()> {
        if self.done.is_some() || gap.is_empty() || !self.recovery.damaged {
            return Ok(());
        }
        let bytes = read_what_can_be(source, gap.start, (gap.end - gap.start).min(MAX_PADDING))?;
        let start = &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..];
        let is_near_magic = start.first() == Some(&MAGIC[0])
            || [MAGIC[1], MODEL_MAGIC[1]].iter().any(|second| start.get(1) == Some(second));
        if is_near_magic || !(is_last || start.is_empty()) {
            self.lose(0, None);
        }
        Ok(())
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

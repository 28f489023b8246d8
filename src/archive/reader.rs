//! Walks an archive from its first byte, checks its framing and gives out its blocks undecoded.

use super::block::{Block, RawBlock};
use super::chunk::{BLOCK, Chunk, FIRST_SKIPPABLE, FRAME, Intake, MAGIC, START_LEN, TRAILER};
use super::compact::{self, Compact, Header, MODEL_MAGIC};
use super::foreign;
use super::frame::FrameHeader;
use super::index::{Index, WRONG_INDEX};
use super::limits::DecodeOptions;
use crate::Error;
use crate::base::fault::Fault;
use std::io::{self, Read, Seek};

/// More than the levels, forms and back ends can combine to.
const MAX_KINDS: usize = 512;
const OUT_OF_PLACE: Fault = Fault::Corrupt("a block is missing or out of place");

/// Whether a file that starts with these bytes is an archive. Four are enough.
///
/// ```
/// assert!(xwrt::is_archive(&xwrt::compress(b"<a/>", &xwrt::Options::new())?));
/// assert!(!xwrt::is_archive(b"<a/>"));
/// # Ok::<(), xwrt::Error>(())
/// ```
pub fn is_archive(start: &[u8]) -> bool {
    start.starts_with(&MAGIC) || compact::starts_frame(start).is_some()
}

/// Whether these bytes, which are all of a file, could be what a cut left of an archive's first four.
pub(crate) fn is_stump(bytes: &[u8]) -> bool {
    !bytes.is_empty() && (MAGIC.starts_with(bytes) || (bytes.len() < MAGIC.len() && bytes.starts_with(&MODEL_MAGIC)))
}

/// Whether the input has only run dry for now.
pub(super) fn would_block(error: &Error) -> bool {
    matches!(error, Error::Io(error) if error.kind() == io::ErrorKind::WouldBlock)
}

/// The frame being read.
#[derive(Debug)]
struct Frame {
    header: FrameHeader,
    start: u64,
    index: Index,
}

/// A payload that is still to be read, after its chunk's header.
#[derive(Debug)]
enum Due {
    Skipped { end: u64 },
    Index { expected: Vec<u8>, at: u64 },
}

/// An iterator over the blocks of all frames. It needs no seeking. It ends after its first error, unless that is only
/// that the input would block: then it goes on where it was.
#[derive(Debug)]
pub(crate) struct BlockReader<R> {
    pub(super) source: Intake<R>,
    options: DecodeOptions,
    frame: Option<Frame>,
    /// The original bytes in the frames that have ended.
    base: u64,
    /// The headers of the frames met so far, each once.
    pub(super) kinds: Vec<FrameHeader>,
    pub(super) frames: u64,
    due: Option<Due>,
    /// The block whose payload the iterator is reading.
    block: Option<Block>,
    ended: bool,
}

impl<R: Read> BlockReader<R> {
    /// A block over one of the limits in `options` is an error, before its payload is read.
    pub(crate) fn new(input: R, options: &DecodeOptions) -> Self {
        let (source, options) = (Intake::new(input), options.clone());
        Self {
            source,
            options,
            frame: None,
            base: 0,
            kinds: Vec::new(),
            frames: 0,
            due: None,
            block: None,
            ended: false,
        }
    }

    /// The next block's header. The caller must then read or pass over its payload.
    pub(crate) fn next_header(&mut self) -> Result<Option<Block>, Error> {
        loop {
            self.read_due()?;
            let Some(frame) = &mut self.frame else {
                let Some(start) = self.frame_start()? else { return Ok(None) };
                match self.start_frame(start)? {
                    None => continue,
                    only => return Ok(only),
                }
            };
            let at = self.source.at;
            let chunk = self.source.header()?;
            if chunk.position != at - frame.start {
                return Err(OUT_OF_PLACE.at(at));
            }
            match chunk.kind {
                BLOCK => {
                    let block =
                        Block::new(&chunk, at..self.source.at, frame.header, self.base)?.with_bases(&self.options);
                    if block.offset_in_frame != frame.index.total {
                        return Err(OUT_OF_PLACE.at(at));
                    }
                    frame.index.push(chunk.position, block.len());
                    return Ok(Some(block));
                }
                TRAILER => {
                    let index = std::mem::take(&mut frame.index);
                    self.end_frame(index, &chunk, at)?;
                }
                FRAME => return Err(OUT_OF_PLACE.at(at)),
                FIRST_SKIPPABLE.. => self.skip_payload(&chunk),
                id => return Err(Error::Unsupported { what: "chunk kind", id }),
            }
        }
    }

    fn skip_payload(&mut self, chunk: &Chunk) {
        self.due = Some(Due::Skipped { end: self.source.at.saturating_add(chunk.payload_len) });
    }

    fn read_due(&mut self) -> Result<(), Error> {
        match &self.due {
            Some(Due::Skipped { end }) => self.source.discard(end - self.source.at)?,
            Some(Due::Index { expected, at }) if self.source.bytes(expected.len() as u64)? != *expected => {
                return Err(WRONG_INDEX.at(*at));
            }
            _ => {}
        }
        self.due = None;
        Ok(())
    }

    /// The first bytes of the next frame, enough to tell its kind; `None` at the proper end of the archive.
    fn frame_start(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let is_first = self.frames == 0;
        if !is_first {
            self.source.skip_zeros()?;
        }
        let (offset, mut start) = (self.source.at, Vec::new());
        self.source.read_up_to(START_LEN as u64, &mut start)?;
        match (is_archive(&start) || is_stump(&start), is_first) {
            (false, false) if start.is_empty() => Ok(None),
            (false, false) => Err(Error::TrailingData { offset }),
            (false, true) if !start.is_empty() => Err(Error::NotAnArchive { looks_like: foreign::identify(&start) }),
            _ if start.len() < START_LEN => Err(Error::CutShort { offset: self.source.at }),
            _ => Ok(Some(start)),
        }
    }

    /// Reads on from a frame's first bytes to the end of its header. Returns the block of a compact frame.
    fn start_frame(&mut self, start: Vec<u8>) -> Result<Option<Block>, Error> {
        let (at, mut block) = (self.source.at - start.len() as u64, None);
        let header = if compact::starts_frame(&start).is_some() {
            let header = Header::read_rest(&mut self.source, start)?;
            let only = Compact::block(header, at..self.source.at, self.base, &self.options);
            if only.len() == 0 {
                compact::unpack(&header, &[], &[], at)?;
            }
            self.base = only.range().end;
            block = Some(only).filter(|block| block.len() > 0);
            FrameHeader::compact(header.level)
        } else {
            let chunk = self.source.rest_of_header(start)?;
            let header = FrameHeader::from_chunk(&chunk).map_err(|fault| fault.at(at))?;
            self.skip_payload(&chunk);
            self.frame = Some(Frame { header, start: at, index: Index::default() });
            header
        };
        if self.kinds.len() < MAX_KINDS && !self.kinds.contains(&header) {
            self.kinds.push(header);
        }
        self.frames += 1;
        Ok(block)
    }

    fn end_frame(&mut self, index: Index, trailer: &Chunk, at: u64) -> Result<(), Error> {
        self.base = self.base.saturating_add(index.total);
        self.frame = None;
        let (expected, payload) = index.into_trailer(trailer.position);
        self.due = Some(Due::Index { expected: payload, at });
        let is_right = trailer.fields == expected.fields && trailer.payload_len == expected.payload_len;
        if is_right { Ok(()) } else { Err(WRONG_INDEX.at(at)) }
    }

    fn next_block(&mut self) -> Result<Option<RawBlock>, Error> {
        if self.block.is_none() {
            self.block = self.next_header()?;
        }
        let Some(block) = &self.block else { return Ok(None) };
        self.options.check_memory(block)?;
        self.options.check_output(block.range().end)?;
        let payload = self.source.bytes(block.payload_len())?;
        Ok(self.block.take().map(|block| RawBlock { block, payload }))
    }
}

impl<R: Read + Seek> BlockReader<R> {
    /// Shows every block's header to `visit`, and seeks past its payload.
    pub(super) fn skim(&mut self, mut visit: impl FnMut(Block)) -> Result<(), Error> {
        let end = self.source.seek_end()?;
        self.source.seek(0)?;
        while let Some(block) = self.next_header()? {
            if block.payload.end > end {
                return Err(Error::CutShort { offset: end });
            }
            self.source.seek(block.payload.end)?;
            visit(block);
        }
        Ok(())
    }
}

impl<R: Read> Iterator for BlockReader<R> {
    type Item = Result<RawBlock, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let next = self.next_block().transpose();
        self.ended = next.as_ref().is_none_or(|next| next.as_ref().is_err_and(|error| !would_block(error)));
        next
    }
}

//! Random access to an archive in a file: its blocks, and a `Read + Seek` view of the original bytes.

use super::block::{Block, RawBlock};
use super::chunk::{BLOCK, Intake};
use super::compact::{Compact, Header};
use super::index::{self, Entry, WRONG_INDEX};
use super::limits::DecodeOptions;
use super::reader::BlockReader;
use super::source::position_after;
use crate::Error;
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

/// An archive opened for random access. Reading and seeking are in the original bytes, and decode
/// only the blocks that they touch.
///
/// To share a file out among workers, give each its own `Archive` and some of the block numbers.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let xml = format!("<log>{}</log>", "<entry>ok</entry>".repeat(1000));
/// let packed = xwrt::compress(xml.as_bytes(), &xwrt::Options::new().block_size(4096))?;
/// let mut archive = xwrt::Archive::open(Cursor::new(packed))?;
///
/// let mut end = String::new();
/// archive.seek(SeekFrom::End(-6))?;
/// archive.read_to_string(&mut end)?;
/// assert_eq!(end, "</log>");
///
/// let block = archive.block(2)?;
/// assert!(block.open_elements().eq([b"log"]));
/// assert!(archive.decode_block(&block)?.starts_with(b"<entry>"));
/// # Ok::<(), xwrt::Error>(())
/// ```
pub struct Archive<R> {
    source: Intake<R>,
    options: DecodeOptions,
    entries: Vec<Entry>,
    junk: Option<u64>,
    position: u64,
    /// The block decoded last, and where its bytes start.
    cached: Vec<u8>,
    cached_offset: u64,
}

impl<R: Read + Seek> Archive<R> {
    /// Reads the index of the archive that fills `input`. Blocks are checked only when they are read.
    pub fn open(input: R) -> Result<Self, Error> {
        Self::with_options(input, &DecodeOptions::new())
    }

    /// The same, within the limits of `options`. The output limit applies to the whole archive.
    pub fn with_options(input: R, options: &DecodeOptions) -> Result<Self, Error> {
        let (mut source, mut junk) = (Intake::new(input), None);
        let entries = match index::read_backwards(&mut source) {
            Ok(entries) => entries,
            // Compact frames, padding, junk or damage: a walk from the front gets past all but the last, and names that.
            Err(_) => {
                let (mut reader, mut entries) = (BlockReader::new(source.into_inner(), options), Vec::new());
                let walked = reader.skim(|block| {
                    let base = block.offset - block.offset_in_frame;
                    entries.push(Entry { at: block.at, range: block.range(), base, frame: block.frame });
                });
                match walked {
                    Err(Error::TrailingData { offset }) => junk = Some(offset),
                    other => other?,
                }
                source = reader.source;
                entries
            }
        };
        let options = options.clone();
        let archive = Self { source, options, entries, junk, position: 0, cached: Vec::new(), cached_offset: 0 };
        archive.options.check_output(archive.original_len())?;
        Ok(archive)
    }

    /// The length of the original bytes.
    pub fn original_len(&self) -> u64 {
        self.entries.last().map_or(0, |entry| entry.range.end)
    }

    /// Where junk starts in the file, if any follows the last frame.
    pub fn trailing_data(&self) -> Option<u64> {
        self.junk
    }

    /// The number of blocks in all frames.
    pub fn block_count(&self) -> usize {
        self.entries.len()
    }

    /// Reads the header of one block.
    ///
    /// # Panics
    /// If `number` is not below [`block_count`](Self::block_count).
    pub fn block(&mut self, number: usize) -> Result<Block, Error> {
        let Entry { at, range, base, frame } = self.entries[number].clone();
        self.source.seek(at)?;
        let block = if frame.is_compact {
            Compact::block(Header::read(&mut self.source)?, at..self.source.at, base, &self.options)
        } else {
            let chunk = Some(self.source.header()?).filter(|chunk| chunk.kind == BLOCK).ok_or(WRONG_INDEX.at(at))?;
            Block::new(&chunk, at..self.source.at, frame, base)?.with_bases(&self.options)
        };
        if block.range() == range { Ok(block) } else { Err(WRONG_INDEX.at(at)) }
    }

    /// Reads the headers of all blocks, but none of their contents.
    pub fn blocks(&mut self) -> Result<Vec<Block>, Error> {
        (0..self.block_count()).map(|number| self.block(number)).collect()
    }

    /// The original bytes of one of this archive's blocks.
    pub fn decode_block(&mut self, block: &Block) -> Result<Vec<u8>, Error> {
        self.raw_block(block)?.decode(self.options.capacity().threads_for(block.memory()))
    }

    /// Gives the reader back.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// Where a block's original bytes start, and the number of the first block of its frame.
    pub(crate) fn place_of(&self, number: usize) -> (u64, usize) {
        let Entry { range, base, .. } = &self.entries[number];
        (range.start, self.entries.partition_point(|entry| entry.range.start < *base))
    }

    pub(crate) fn raw_block(&mut self, block: &Block) -> Result<RawBlock, Error> {
        self.options.check_memory(block)?;
        Ok(RawBlock { payload: self.read_payload(block, 0..block.payload_len())?, block: block.clone() })
    }

    /// Part of a block's payload, counted from the payload's start.
    pub(crate) fn read_payload(&mut self, block: &Block, part: Range<u64>) -> Result<Vec<u8>, Error> {
        if part.start > part.end || part.end > block.payload_len() {
            return Err(Error::Corrupt { offset: block.at, cause: "a piece lies outside its block" });
        }
        self.source.seek(block.payload.start + part.start)?;
        self.source.bytes(part.end - part.start)
    }
}

impl<R: Read + Seek> BufRead for Archive<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position >= self.original_len() {
            return Ok(&[]);
        }
        if !(self.cached_offset..self.cached_offset + self.cached.len() as u64).contains(&self.position) {
            self.cached = Vec::new();
            let block = self.block(self.entries.partition_point(|entry| entry.range.end <= self.position))?;
            (self.cached, self.cached_offset) = (self.decode_block(&block)?, block.offset);
        }
        Ok(&self.cached[(self.position - self.cached_offset) as usize..])
    }

    fn consume(&mut self, len: usize) {
        self.position = self.position.saturating_add(len as u64);
    }
}

impl<R: Read + Seek> Read for Archive<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}

impl<R: Read + Seek> Seek for Archive<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = position_after(to, self.position, self.original_len())?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for Archive<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct("Archive");
        out.field("blocks", &self.entries.len()).field("position", &self.position).finish_non_exhaustive()
    }
}

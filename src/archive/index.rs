//! A frame's trailer: its totals and its block index, written forwards and read from the end.

use super::block::MAX_OFFSET;
use super::chunk::{Chunk, FRAME, Intake, TRAILER};
use super::frame::FrameHeader;
use crate::Error;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_varint};
use std::io::{Read, Seek};
use std::ops::Range;

/// A trailer ends with its own length, so that it can be found from behind.
const FOOTER_LEN: u64 = 4;
/// No block is smaller, which bounds the entries that a frame of a given size can have.
const MIN_BLOCK_CHUNK: u64 = 20;
pub(super) const WRONG_INDEX: Fault = Fault::Corrupt("the trailer does not match the blocks");

/// The index of the blocks seen so far. The reader builds one too, to check the trailer against.
#[derive(Debug, Default)]
pub(super) struct Index {
    entries: Vec<u8>,
    count: u64,
    last_position: u64,
    pub(super) total: u64,
}

impl Index {
    pub(super) fn push(&mut self, position: u64, len: u64) {
        put_varint(&mut self.entries, position - self.last_position);
        put_varint(&mut self.entries, len);
        self.last_position = position;
        self.count += 1;
        self.total += len;
    }

    /// The trailer's header and payload.
    pub(super) fn into_trailer(self, position: u64) -> (Chunk, Vec<u8>) {
        let (mut fields, mut payload) = (Vec::new(), self.entries);
        put_varint(&mut fields, self.total);
        put_varint(&mut fields, self.count);
        let chunk = Chunk { kind: TRAILER, position, payload_len: payload.len() as u64 + FOOTER_LEN, fields };
        let len = chunk.to_bytes().len() as u64 + chunk.payload_len;
        payload.extend(u32::try_from(len).unwrap_or(0).to_le_bytes());
        (chunk, payload)
    }
}

/// The number of original bytes and of blocks that a trailer declares.
pub(super) fn totals(trailer: &Chunk) -> Result<(u64, u64), Fault> {
    let mut reader = Reader::new(&trailer.fields);
    Ok((reader.varint()?, reader.varint()?))
}

/// Where to find one block.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    /// Where its header starts in the archive.
    pub(super) at: u64,
    /// Its original bytes, counted from the start of the archive's.
    pub(super) range: Range<u64>,
    /// Where its frame's original bytes start.
    pub(super) base: u64,
    pub(super) frame: FrameHeader,
}

/// Lists the blocks from the trailers alone, last frame first. Fails unless frames fill the file.
pub(super) fn read_backwards<R: Read + Seek>(source: &mut Intake<R>) -> Result<Vec<Entry>, Error> {
    let mut end = source.seek_end()?;
    let mut frames = Vec::new();
    while end > 0 || frames.is_empty() {
        let (start, entries) = read_frame(source, end)?;
        frames.push(entries);
        end = start;
    }
    let mut all: Vec<Entry> = Vec::new();
    for entries in frames.into_iter().rev() {
        let base = all.last().map_or(0, |entry| entry.range.end);
        ensure(base <= MAX_OFFSET, "a size or count is over its limit").map_err(|fault| fault.at(0))?;
        let shift = |entry: Entry| Entry { range: base + entry.range.start..base + entry.range.end, base, ..entry };
        all.extend(entries.into_iter().map(shift));
    }
    Ok(all)
}

/// The start and the blocks of the frame that ends at `end`.
fn read_frame<R: Read + Seek>(source: &mut Intake<R>, end: u64) -> Result<(u64, Vec<Entry>), Error> {
    let wrong = || WRONG_INDEX.at(end);
    source.seek(end.checked_sub(FOOTER_LEN).ok_or_else(wrong)?)?;
    let len = Reader::new(&source.bytes(FOOTER_LEN)?).u32().map_err(|_| wrong())?;
    let at = end.checked_sub(len.into()).ok_or_else(wrong)?;
    source.seek(at)?;
    let trailer = source.header()?;
    if trailer.kind != TRAILER || end.checked_sub(source.at) != Some(trailer.payload_len) {
        return Err(wrong());
    }
    let index = source.bytes(trailer.payload_len)?;
    let start = at.checked_sub(trailer.position).ok_or_else(wrong)?;
    source.seek(start)?;
    let header = Some(source.header()?).filter(|header| header.kind == FRAME).ok_or_else(wrong)?;
    let entries = FrameHeader::from_chunk(&header).and_then(|frame| parse_entries(&trailer, &index, start, frame));
    Ok((start, entries.map_err(|fault| fault.at(at))?))
}

fn parse_entries(trailer: &Chunk, index: &[u8], start: u64, frame: FrameHeader) -> Result<Vec<Entry>, Fault> {
    let (total, count) = totals(trailer)?;
    if total > MAX_OFFSET || count > trailer.position / MIN_BLOCK_CHUNK {
        return Err(WRONG_INDEX);
    }
    let mut reader = Reader::new(index);
    let (mut entries, mut position, mut offset) = (Vec::new(), 0, 0);
    for _ in 0..count {
        let (step, len) = (reader.varint()?, reader.varint()?);
        if step >= trailer.position - position || !(1..=total - offset).contains(&len) {
            return Err(WRONG_INDEX);
        }
        position += step;
        entries.push(Entry { at: start + position, range: offset..offset + len, base: 0, frame });
        offset += len;
    }
    if offset == total { Ok(entries) } else { Err(WRONG_INDEX) }
}

//! A block's header, and the check of its decoded bytes against it.

use super::chunk::{BLOCK, Chunk};
use super::compact::Compact;
use super::frame::FrameHeader;
use super::limits::DecodeOptions;
use super::open::Ancestors;
use super::patch;
use crate::Error;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_size, put_varint};
use crate::layout::summary::BlockSummary;
use crate::layout::{self, Description, Layout, Unpacked};
use crate::options::MAX_BLOCK_SIZE;
use crate::scan::encoding::Encoding;
use std::ops::Range;

/// Bounds offsets, so that no sum of them overflows.
pub(super) const MAX_OFFSET: u64 = i64::MAX as u64;
const MAX_PAYLOAD: u64 = 1 << 33;
pub(super) const MAX_MEMORY: u64 = 1 << 40;
pub(super) const OVER_ITS_LIMIT: &str = "a size or count is over its limit";
pub(super) const WRONG_BYTES: Fault = Fault::Corrupt("a block's bytes fail their checksum");

/// What a block's header records, apart from its place.
#[derive(Debug, Clone)]
pub(crate) struct BlockHeader {
    pub(crate) description: Description,
    /// Of the original bytes.
    pub(crate) checksum: u32,
    pub(crate) open: Ancestors,
    pub(crate) summary: BlockSummary,
}

impl BlockHeader {
    /// The header of a block whose bytes start at `offset` in its frame's original bytes.
    pub(super) fn to_chunk(&self, position: u64, offset: u64, payload_len: u64) -> Chunk {
        let description = &self.description;
        let mut fields = Vec::new();
        put_varint(&mut fields, offset);
        put_size(&mut fields, description.len);
        fields.extend([description.layout as u8, description.encoding as u8]);
        put_varint(&mut fields, description.memory);
        fields.extend(self.checksum.to_le_bytes());
        self.open.write(&mut fields);
        self.summary.write(&mut fields);
        Chunk { kind: BLOCK, position, payload_len, fields }
    }

    /// The inverse of `to_chunk`: the header and the offset.
    pub(super) fn from_chunk(chunk: &Chunk) -> Result<(Self, u64), Fault> {
        let mut reader = Reader::new(&chunk.fields);
        let (offset, len) = (reader.varint()?, reader.size(MAX_BLOCK_SIZE)?);
        let (layout, encoding) = (Layout::from_id(reader.byte()?)?, Encoding::from_id(reader.byte()?)?);
        let memory = reader.varint()?;
        ensure(len > 0, "a block is empty")?;
        let in_range = offset <= MAX_OFFSET && memory <= MAX_MEMORY && chunk.payload_len <= MAX_PAYLOAD;
        ensure(in_range, OVER_ITS_LIMIT)?;
        let description = Description { layout, encoding, len, memory };
        let (checksum, open) = (reader.u32()?, Ancestors::read(&mut reader)?);
        Ok((Self { description, checksum, open, summary: BlockSummary::read(&mut reader) }, offset))
    }
}

/// One block of an archive: a stretch of the original bytes that decodes alone.
#[derive(Debug, Clone)]
pub struct Block {
    pub(crate) header: BlockHeader,
    pub(crate) frame: FrameHeader,
    /// Where its bytes start in the original bytes of the whole archive.
    pub(crate) offset: u64,
    /// The same within its frame: 0 for the first block of a frame.
    pub(crate) offset_in_frame: u64,
    /// Where its header starts in the archive: the place to give `Fault::at`.
    pub(crate) at: u64,
    /// Where its payload lies in the archive.
    pub(crate) payload: Range<u64>,
    pub(super) compact: Option<Box<Compact>>,
    /// For a patch, the reader's options, which hold the bases and the limits for unpacking those.
    pub(super) bases: Option<Box<DecodeOptions>>,
}

impl Block {
    /// Reads the header that lies at `place`, in a frame whose original bytes start at `base`.
    pub(super) fn new(chunk: &Chunk, place: Range<u64>, frame: FrameHeader, base: u64) -> Result<Self, Error> {
        let (header, offset_in_frame) = BlockHeader::from_chunk(chunk).map_err(|fault| fault.at(place.start))?;
        let payload = place.end..place.end + chunk.payload_len;
        Ok(Self {
            header,
            frame,
            offset: base.saturating_add(offset_in_frame),
            offset_in_frame,
            at: place.start,
            payload,
            compact: None,
            bases: None,
        })
    }

    /// Hands a patch the bases that the reader was given.
    pub(super) fn with_bases(self, options: &DecodeOptions) -> Self {
        Self { bases: self.is_patch().then(|| Box::new(options.clone())), ..self }
    }

    pub(crate) fn is_patch(&self) -> bool {
        self.header.description.layout == Layout::Patch
    }

    /// Which of the original bytes it holds.
    pub fn range(&self) -> Range<u64> {
        self.offset..self.offset.saturating_add(self.len())
    }

    /// Which of the archive's bytes it takes, with its header.
    pub fn archive_range(&self) -> Range<u64> {
        self.at..self.payload.end
    }

    /// The names of the elements open at its start, outermost first; in UTF-8 if the document is
    /// UTF-16. A header holds about 2 KiB of names, so there can be fewer than [`depth`](Self::depth).
    pub fn open_elements(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.header.open.names.iter()
    }

    /// How many elements are open at its start.
    pub fn depth(&self) -> u64 {
        self.header.open.unnamed.saturating_add(self.header.open.names.depth() as u64)
    }

    /// The most memory that decoding it on one thread takes, with its input and its output.
    pub fn memory(&self) -> u64 {
        self.header.description.memory + self.payload_len() + self.len()
    }

    pub(crate) fn len(&self) -> u64 {
        self.header.description.len as u64
    }

    /// Whether bytes with this checksum are its own. A compact frame checks its bytes as it unpacks them.
    pub(super) fn has_checksum(&self, sum: u32) -> bool {
        self.compact.is_some() || agree(self.header.checksum, sum)
    }

    pub(crate) fn payload_len(&self) -> u64 {
        self.payload.end - self.payload.start
    }
}

/// A block with its payload, not yet decoded.
#[derive(Debug)]
pub(crate) struct RawBlock {
    pub(crate) block: Block,
    pub(crate) payload: Vec<u8>,
}

impl RawBlock {
    pub(super) fn unpack(&self, threads: usize) -> Result<Unpacked, Error> {
        if let Some(options) = &self.block.bases {
            let unpacked = patch::unpack(self, options, threads)?;
            let Some(compact) = &self.block.compact else { return Ok(unpacked) };
            let bytes = compact.checked(unpacked.into_bytes(), &self.payload, self.block.at)?;
            return Ok(Unpacked::Whole { bytes, given: 0 });
        }
        if let Some(compact) = &self.block.compact {
            return Ok(Unpacked::Whole { bytes: compact.unpack(&self.payload, self.block.at)?, given: 0 });
        }
        layout::unpack(&self.block.header.description, &self.payload, threads).map_err(|fault| fault.at(self.block.at))
    }

    /// All of the original bytes, checked.
    pub(crate) fn decode(&self, threads: usize) -> Result<Vec<u8>, Error> {
        let bytes = self.unpack(threads)?.into_bytes();
        let is_right = bytes.len() as u64 == self.block.len() && self.block.has_checksum(checksum(&bytes));
        if is_right { Ok(bytes) } else { Err(WRONG_BYTES.at(self.block.at)) }
    }
}

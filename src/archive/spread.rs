//! Packs one input on many machines: each packs some of its blocks, and one joins them into a frame.

use super::block::BlockHeader;
use super::chunk::Intake;
use super::cut::block_len;
use super::frame::{FrameHeader, FrameWriter, NewBlock};
use super::limits::check_memory;
use super::open::Ancestors;
use super::patch::Packer;
use super::pool::Capacity;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_size};
use crate::layout::Packed;
use crate::options::MAX_BLOCK_SIZE;
use crate::scan::encoding::Encoding;
use crate::scan::{Nesting, OpenElements};
use crate::{Error, Options};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

/// Tunable: a block's end is chosen within this fraction of a block before its place on the grid.
const WINDOW_FRACTION: usize = 8;

/// One input of known length, whose blocks can be packed apart and in any order.
///
/// Blocks end near multiples of the block size, at places that the bytes just before them decide. So
/// the archive does not depend on how the work is shared out. It is one ordinary frame.
///
/// ```
/// use std::io::Cursor;
///
/// let xml = format!("<log>{}</log>", "<entry>ok</entry>".repeat(1000));
/// let spread = xwrt::Spread::new(xml.len() as u64, &xwrt::Options::new().block_size(4096))?;
/// let (mut first, mut second, mut archive) = (Vec::new(), Vec::new(), Vec::new());
/// spread.pack(Cursor::new(&xml), 2..spread.block_count(), &mut second)?;
/// spread.pack(Cursor::new(&xml), 0..2, &mut first)?;
/// spread.join(&[first, second].concat()[..], &mut archive)?;
/// assert_eq!(xwrt::decompress(&archive)?, xml.as_bytes());
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Spread {
    len: u64,
    packer: Packer,
    threads: usize,
    /// The distance between two places on the grid. It and the window are even, for UTF-16.
    stride: u64,
    window: u64,
}

impl Spread {
    /// For an input of `len` bytes. Every machine must give the same length and options.
    pub fn new(len: u64, options: &Options) -> Result<Self, Error> {
        let packer = Packer::new(options)?;
        let (block_size, memory) = (packer.recipe.block_size, packer.memory(packer.recipe.block_size));
        check_memory(memory, options.memory_limit)?;
        let threads = Capacity::new(options.threads, options.memory_limit).threads_for(memory);
        let window = (block_size / WINDOW_FRACTION) & !1;
        let stride = block_size.min(MAX_BLOCK_SIZE - window) & !1;
        Ok(Self { len, packer, threads, stride: stride as u64, window: window as u64 })
    }

    /// How many blocks the archive will have.
    pub fn block_count(&self) -> u64 {
        self.len.div_ceil(self.stride)
    }

    /// Packs the blocks with these numbers. The output is no archive: only [`join`](Self::join), of
    /// the same version of this library, reads it.
    pub fn pack(&self, mut input: impl Read + Seek, blocks: Range<u64>, mut output: impl Write) -> Result<(), Error> {
        let encoding = Encoding::detect(&read_range(&mut input, 0..self.window.min(self.len))?);
        let mut start = self.start_of(blocks.start, &mut input, encoding)?;
        for number in blocks.start..blocks.end.min(self.block_count()) {
            let end = self.start_of(number + 1, &mut input, encoding)?;
            let block = self.packer.pack(&read_range(&mut input, start..end)?, encoding, self.threads)?;
            write_loose(block, start, &mut output)?;
            start = end;
        }
        Ok(output.flush()?)
    }

    /// Makes the archive from the outputs of [`pack`](Self::pack), one after the other. It decodes
    /// nothing. A block that is missing, out of order or damaged is an error.
    pub fn join(&self, packed: impl Read, mut output: impl Write) -> Result<(), Error> {
        let (mut packed, mut frame) = (Intake::new(packed), FrameWriter::new(FrameHeader::of(&self.packer.recipe)));
        while frame.len() < self.len {
            let (at, chunk) = (packed.at, packed.header()?);
            let body = packed.bytes(chunk.payload_len)?;
            let block = BlockHeader::from_chunk(&chunk).and_then(|(header, offset)| {
                ensure(offset == frame.len(), "a packed block is missing or out of order")?;
                read_loose(header, &body)
            });
            frame.put_new_block(&mut output, block.map_err(|fault| fault.at(at))?)?;
        }
        if frame.len() > self.len || packed.read_up_to(1, &mut Vec::new())? > 0 {
            return Err(Fault::Corrupt("the packed blocks hold more than the input").at(packed.at));
        }
        frame.finish(&mut output)?;
        Ok(output.flush()?)
    }

    fn start_of(&self, number: u64, input: &mut (impl Read + Seek), encoding: Encoding) -> Result<u64, Error> {
        let place = number.saturating_mul(self.stride);
        if number == 0 || place >= self.len {
            return Ok(place.min(self.len));
        }
        let from = place - self.window;
        Ok(from + block_len(&read_range(input, from..place)?, encoding) as u64)
    }
}

fn read_range(input: &mut (impl Read + Seek), range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; (range.end - range.start) as usize];
    input.seek(SeekFrom::Start(range.start))?;
    input.read_exact(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("the input is shorter than it was when packing began"),
        _ => error,
    })?;
    Ok(bytes)
}

/// A block that is in no frame: its header, then the elements that it closes and opens, its payload
/// and a checksum of those. The elements open at its start are not known yet.
fn write_loose(block: NewBlock, offset: u64, output: &mut impl Write) -> io::Result<()> {
    let Packed { description, payload, nesting, summary } = block.packed;
    let mut body = Vec::new();
    for names in [nesting.closed, nesting.opened] {
        put_size(&mut body, names.depth());
        names.iter().for_each(|name| put_bytes(&mut body, name));
    }
    body.extend(payload);
    body.extend(checksum(&body).to_le_bytes());
    let header = BlockHeader { description, checksum: block.checksum, open: Ancestors::default(), summary };
    output.write_all(&header.to_chunk(0, offset, body.len() as u64).to_bytes())?;
    output.write_all(&body)
}

fn read_loose(header: BlockHeader, body: &[u8]) -> Result<NewBlock, Fault> {
    let checked = body.split_last_chunk().filter(|(body, sum)| agree(u32::from_le_bytes(**sum), checksum(body)));
    let mut reader = Reader::new(checked.ok_or(Fault::Corrupt("a packed block fails its checksum"))?.0);
    let mut names = || (0..reader.size(body.len())?).map(|_| reader.bytes()).collect::<Result<OpenElements, Fault>>();
    let nesting = Nesting { closed: names()?, opened: names()? };
    let BlockHeader { description, checksum, summary, .. } = header;
    Ok(NewBlock { packed: Packed { description, payload: reader.rest().to_vec(), nesting, summary }, checksum })
}

//! A frame's header, and the writer that lays out a frame's chunks.

use super::block::BlockHeader;
use super::chunk::{Chunk, FRAME};
use super::index::Index;
use super::open::Ancestors;
use crate::base::fault::Fault;
use crate::base::wire::{Reader, checksum};
use crate::layout::{self, Packed};
use crate::options::Recipe;
use crate::scan::encoding::Encoding;
use crate::{Backend, Error, Form, Options};
use std::io::{self, Write};

const VERSION: u8 = 1;
/// An id is a place in one of these lists.
const FORMS: [Form; 3] = [Form::Containers, Form::Xbw, Form::Index];
const BACKENDS: [Backend; 7] =
    [Backend::Store, Backend::Deflate, Backend::Zstd, Backend::Lzma, Backend::Bwt, Backend::Ppmd, Backend::Mix];

/// How a frame was packed. Decoding does not depend on it; listings and edits do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct FrameHeader {
    pub(crate) level: u8,
    form: u8,
    backend: u8,
    pub(super) is_compact: bool,
}

impl FrameHeader {
    pub(super) fn of(recipe: &Recipe) -> Self {
        fn id<T: PartialEq>(list: &[T], item: T) -> u8 {
            list.iter().position(|known| *known == item).map_or(u8::MAX, |id| id as u8)
        }
        let (form, backend) = (id(&FORMS, recipe.form), id(&BACKENDS, recipe.coders.backend));
        Self { level: recipe.level, form, backend, is_compact: false }
    }

    /// A compact frame records only its level.
    pub(super) fn compact(level: u8) -> Self {
        Self { level, is_compact: true, ..Self::default() }
    }

    pub(super) fn from_chunk(chunk: &Chunk) -> Result<Self, Fault> {
        let mut reader = Reader::new(&chunk.fields);
        match reader.byte()? {
            VERSION => reader.array().map(|[level, form, backend]| Self { level, form, backend, is_compact: false }),
            id => Err(Fault::Unsupported { what: "format version", id }),
        }
    }

    pub(crate) fn form(self) -> Option<Form> {
        FORMS.get(usize::from(self.form)).copied()
    }

    /// The recipe that packs more blocks like this frame's.
    pub(crate) fn recipe(self) -> Result<Recipe, Error> {
        let unknown = |what, id| Error::Unsupported { what, id };
        let form = self.form().ok_or(unknown("form", self.form))?;
        let backend = *BACKENDS.get(usize::from(self.backend)).ok_or(unknown("back end", self.backend))?;
        let options = Options::new().level(self.level.into()).form(form);
        let options = if self.is_compact { options } else { options.backend(backend) };
        options.recipe().map_err(|_| unknown("level", self.level))
    }
}

/// A block that is packed but has no place in a frame yet.
#[derive(Debug)]
pub(super) struct NewBlock {
    pub(super) packed: Packed,
    pub(super) checksum: u32,
}

impl NewBlock {
    pub(super) fn pack(bytes: &[u8], encoding: Encoding, recipe: &Recipe, threads: usize) -> Result<Self, Fault> {
        let as_tar = layout::tar::pack(bytes, recipe, threads).transpose();
        let packed = as_tar.unwrap_or_else(|| layout::pack(bytes, encoding, recipe, threads))?;
        Ok(Self { checksum: checksum(bytes), packed })
    }

    pub(super) fn unpacks_to(&self, bytes: &[u8], threads: usize) -> bool {
        layout::unpack(&self.packed.description, &self.packed.payload, threads)
            .is_ok_and(|new| new.into_bytes() == bytes)
    }
}

/// Writes one frame. The header waits for the first block, so an early failure leaves no output.
#[derive(Debug)]
pub(super) struct FrameWriter {
    header: FrameHeader,
    position: u64,
    index: Index,
    /// The elements open after the last new block.
    pub(super) open: Ancestors,
}

impl FrameWriter {
    pub(super) fn new(header: FrameHeader) -> Self {
        Self { header, position: 0, index: Index::default(), open: Ancestors::default() }
    }

    /// The original bytes in the blocks written so far.
    pub(super) fn len(&self) -> u64 {
        self.index.total
    }

    fn put(&mut self, out: &mut impl Write, chunk: &Chunk, payload: &[u8]) -> io::Result<()> {
        let header = chunk.to_bytes();
        out.write_all(&header)?;
        out.write_all(payload)?;
        self.position += (header.len() + payload.len()) as u64;
        Ok(())
    }

    fn start(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.position > 0 {
            return Ok(());
        }
        let FrameHeader { level, form, backend, .. } = self.header;
        self.put(
            out,
            &Chunk { kind: FRAME, position: 0, payload_len: 0, fields: vec![VERSION, level, form, backend] },
            &[],
        )
    }

    pub(super) fn put_block(&mut self, out: &mut impl Write, header: &BlockHeader, payload: &[u8]) -> io::Result<()> {
        self.start(out)?;
        let chunk = header.to_chunk(self.position, self.index.total, payload.len() as u64);
        self.index.push(self.position, header.description.len as u64);
        self.put(out, &chunk, payload)
    }

    pub(super) fn put_new_block(&mut self, out: &mut impl Write, block: NewBlock) -> io::Result<()> {
        let NewBlock { packed, checksum } = block;
        let header = BlockHeader {
            description: packed.description,
            checksum,
            open: self.open.abridged(),
            summary: packed.summary,
        };
        self.open.advance(packed.nesting);
        self.put_block(out, &header, &packed.payload)
    }

    pub(super) fn finish(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.start(out)?;
        let (chunk, payload) = std::mem::take(&mut self.index).into_trailer(self.position);
        self.put(out, &chunk, &payload)
    }
}

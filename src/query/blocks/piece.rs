//! A block of an archive, or a stretch of a plain document.

use super::Shaped;
use crate::archive::stored::StoredBlock;
use crate::query::Error;
use crate::scan::OpenElements;
use crate::scan::encoding::Encoding;
use crate::{Block, split};
use std::sync::Arc;

/// A plain piece, its containers and its batch take about this many times its length.
const PLAIN_MEMORY_FACTOR: u64 = 4;

#[derive(Debug, Default)]
pub(crate) struct Piece {
    stored: Option<Arc<StoredBlock>>,
    /// The document's bytes: from the start if there is no block, else once they have been needed.
    bytes: Option<Arc<Vec<u8>>>,
    pub(crate) shaped: Option<Shaped>,
    pub(crate) len: usize,
    pub(crate) encoding: Encoding,
    pub(crate) starts_frame: bool,
    /// The elements open at its end, if a header names them all. None are at the end of the archive.
    pub(crate) next_open: Option<OpenElements>,
    pub(crate) is_skipped: bool,
    pub(super) decoded_bytes: u64,
}

impl Piece {
    pub(crate) fn plain(bytes: Vec<u8>, encoding: Encoding, starts_frame: bool) -> Self {
        let (len, decoded_bytes) = (bytes.len(), bytes.len() as u64);
        Self { bytes: Some(Arc::new(bytes)), len, encoding, starts_frame, decoded_bytes, ..Self::default() }
    }

    /// `next` is the header of the block that follows.
    pub(crate) fn stored(stored: StoredBlock, next: Option<&Block>) -> Self {
        let (description, starts_frame) = (stored.block().header.description, stored.block().offset_in_frame == 0);
        let next = next.filter(|next| next.header.open.unnamed == 0 && next.offset_in_frame > 0);
        let (stored, next_open) = (Some(Arc::new(stored)), next.map(|next| next.header.open.names.clone()));
        Self {
            stored,
            len: description.len,
            encoding: description.encoding,
            starts_frame,
            next_open,
            ..Self::default()
        }
    }

    /// The elements open at a block's start, by its header. The list can be short or, after markup that a block's edge
    /// has cut, wrong.
    pub(crate) fn open(&self) -> Option<&OpenElements> {
        self.stored.as_ref().map(|stored| &stored.block().header.open.names)
    }

    pub(crate) fn is_block(&self) -> bool {
        self.stored.is_some()
    }

    pub(crate) fn memory(&self) -> u64 {
        self.stored.as_ref().map_or(self.len as u64 * PLAIN_MEMORY_FACTOR, |stored| stored.block().memory())
    }

    /// Its original bytes. It lets go of its shapes and containers.
    pub(crate) fn bytes(&mut self, threads: usize) -> Result<Arc<Vec<u8>>, Error> {
        self.release();
        if let (None, Some(stored)) = (&self.bytes, &self.stored) {
            (self.bytes, self.decoded_bytes) = (Some(Arc::new(stored.decode(threads)?)), self.len as u64);
        }
        Ok(self.bytes.clone().unwrap_or_default())
    }

    /// Fills in `shaped`, unless the shapes may not be the document's markup. If it `may_split`, it takes apart the
    /// bytes of a piece that is not stored as containers.
    pub(crate) fn read_shapes(&mut self, may_split: bool, threads: usize) -> Result<(), Error> {
        let ends_inside_a_unit = self.encoding != Encoding::Bytes && self.len % 2 == 1;
        if self.shaped.is_some() || ends_inside_a_unit {
            return Ok(());
        }
        if let Some(stored) = &self.stored
            && let Some(opened) = stored.open()?
        {
            self.shaped = Shaped::of_block(opened, stored, threads);
        } else if may_split {
            let bytes = self.bytes(threads)?;
            let text = if self.encoding == Encoding::Bytes { bytes } else { Arc::new(self.encoding.to_utf8(&bytes)) };
            self.shaped = Shaped::of_split(split::split(&text, true), &text);
        }
        Ok(())
    }

    /// Lets go of its shapes and containers.
    pub(crate) fn release(&mut self) {
        if let Some(shaped) = self.shaped.take().filter(|_| self.bytes.is_none()) {
            self.decoded_bytes = shaped.containers.decoded_bytes();
        }
    }

    /// The buffer of a plain piece, for another.
    pub(super) fn into_buffer(self) -> Option<Vec<u8>> {
        self.bytes.filter(|_| self.stored.is_none()).and_then(Arc::into_inner)
    }
}

//! Writes an archive anew, with some blocks replaced and the others copied as they are.

use super::block::{Block, RawBlock};
use super::cut::block_len;
use super::frame::{FrameWriter, NewBlock};
use crate::{DecodeOptions, Error, Options};
use std::io::{self, Write};

/// The new contents of a block: packed by any thread, then handed to the `Rewriter` in order.
#[derive(Debug)]
pub(crate) struct Replacement {
    old: Block,
    new: Vec<NewBlock>,
    /// In their place, what becomes of a compact frame.
    frame: Option<Vec<u8>>,
}

fn unverified() -> Error {
    io::Error::other("a block that was packed anew failed verification").into()
}

impl Replacement {
    /// Packs `bytes`, in the old block's encoding, as its frame was packed. No bytes drop the block.
    pub(crate) fn pack(old: &Block, mut bytes: &[u8], threads: usize, verifies: bool) -> Result<Self, Error> {
        if let Some(compact) = &old.compact {
            let (frame, options) = (
                compact.repack(bytes, threads)?,
                compact.models.iter().fold(DecodeOptions::new(), DecodeOptions::model),
            );
            if verifies
                && !bytes.is_empty()
                && !crate::decompress_with(&frame, &options).is_ok_and(|back| back == bytes)
            {
                return Err(unverified());
            }
            return Ok(Self { old: old.clone(), new: Vec::new(), frame: Some(frame) });
        }
        let (recipe, encoding) = (old.frame.recipe()?, old.header.description.encoding);
        // A full block that grows a little is not worth a second, tiny one.
        let usual = recipe.block_size.max(old.header.description.len);
        let most = (usual + usual / 8).min(crate::options::MAX_BLOCK_SIZE);
        let mut new = Vec::new();
        while !bytes.is_empty() {
            let len = if bytes.len() <= most { bytes.len() } else { block_len(&bytes[..usual], encoding) };
            let block = NewBlock::pack(&bytes[..len], encoding, &recipe, threads).map_err(|fault| fault.at(old.at))?;
            if verifies && !block.unpacks_to(&bytes[..len], threads) {
                return Err(unverified());
            }
            new.push(block);
            bytes = &bytes[len..];
        }
        Ok(Self { old: old.clone(), new, frame: None })
    }
}

/// Takes every block of an archive in order, and keeps the frames apart as they were.
///
/// A copied block keeps its list of open elements, so a run of replaced blocks must leave the same
/// elements open as it did before.
#[derive(Debug)]
pub(crate) struct Rewriter<W> {
    output: W,
    frame: Option<FrameWriter>,
    /// Whether the frame's writer knows the open elements, as it does after a replaced block.
    is_tracking: bool,
    /// Whether a whole frame has been written at once.
    has_frame: bool,
}

impl<W: Write> Rewriter<W> {
    pub(crate) fn new(output: W) -> Self {
        Self { output, frame: None, is_tracking: false, has_frame: false }
    }

    fn frame_for(&mut self, block: &Block) -> Result<(&mut FrameWriter, &mut W), Error> {
        if let Some(mut ended) = self.frame.take_if(|_| block.offset_in_frame == 0) {
            ended.finish(&mut self.output)?;
        }
        Ok((self.frame.get_or_insert_with(|| FrameWriter::new(block.frame)), &mut self.output))
    }

    fn put_frame(&mut self, frame: &[u8]) -> Result<(), Error> {
        if let Some(mut ended) = self.frame.take() {
            ended.finish(&mut self.output)?;
        }
        (self.is_tracking, self.has_frame) = (false, self.has_frame || !frame.is_empty());
        Ok(self.output.write_all(frame)?)
    }

    pub(crate) fn copy(&mut self, raw: &RawBlock) -> Result<(), Error> {
        if let Some(compact) = &raw.block.compact {
            return self.put_frame(&compact.frame(&raw.payload));
        }
        self.is_tracking = false;
        let (frame, output) = self.frame_for(&raw.block)?;
        Ok(frame.put_block(output, &raw.block.header, &raw.payload)?)
    }

    pub(crate) fn replace(&mut self, Replacement { old, new, frame }: Replacement) -> Result<(), Error> {
        if let Some(frame) = frame {
            return self.put_frame(&frame);
        }
        let was_tracking = std::mem::replace(&mut self.is_tracking, true);
        let (frame, output) = self.frame_for(&old)?;
        if !was_tracking {
            frame.open = old.header.open;
        }
        Ok(new.into_iter().try_for_each(|block| frame.put_new_block(output, block))?)
    }

    pub(crate) fn finish(mut self) -> Result<W, Error> {
        let is_empty = self.frame.is_none() && !self.has_frame;
        self.put_frame(&if is_empty { crate::compress(&[], &Options::new())? } else { Vec::new() })?;
        self.output.flush()?;
        Ok(self.output)
    }
}

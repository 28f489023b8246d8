//! Applies changes of bytes to a plain document, or to the blocks of an archive that they touch.

use crate::DecodeOptions;
use crate::archive::block::RawBlock;
use crate::archive::pool::for_each_ordered;
use crate::archive::reader::BlockReader;
use crate::archive::rewrite::{Replacement, Rewriter};
use crate::query::Error;
use crate::query::input::for_each_chunk;
use std::io::{Read, Write};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// New bytes for a range of the document. A list of them is in order, and they do not overlap.
#[derive(Debug)]
pub(super) struct Splice {
    pub(super) range: Range<u64>,
    pub(super) bytes: Arc<[u8]>,
}

impl Splice {
    /// The byte whose block gets the new bytes. A mere insertion stays with what it follows.
    fn anchor(&self) -> u64 {
        self.range.start.saturating_sub(self.range.is_empty().into())
    }
}

fn touching<'a>(splices: &'a [Splice], range: &Range<u64>) -> &'a [Splice] {
    let splices = &splices[splices.partition_point(|splice| splice.range.end <= range.start)..];
    &splices[..splices.partition_point(|splice| splice.anchor() < range.end)]
}

/// The new bytes for the part of the document that starts at `offset`.
fn apply(splices: &[Splice], old: &[u8], offset: u64) -> Vec<u8> {
    let range = offset..offset + old.len() as u64;
    let (mut new, mut copied) = (Vec::with_capacity(old.len()), 0);
    let index = |place: u64, least: usize| (place.saturating_sub(offset).min(old.len() as u64) as usize).max(least);
    for splice in touching(splices, &range) {
        new.extend_from_slice(&old[copied..index(splice.range.start, copied)]);
        if range.contains(&splice.anchor()) {
            new.extend_from_slice(&splice.bytes);
        }
        copied = index(splice.range.end, copied);
    }
    new.extend_from_slice(&old[copied..]);
    new
}

pub(super) fn splice_plain(splices: &[Splice], input: impl Read, output: &mut dyn Write) -> Result<(), Error> {
    let mut offset = 0;
    for_each_chunk(input, |chunk| {
        output.write_all(&apply(splices, chunk, offset)).map_err(Error::Output)?;
        offset += chunk.len() as u64;
        Ok(())
    })?;
    output.flush().map_err(Error::Output)
}

enum Outcome {
    Kept(RawBlock),
    Replaced(Replacement),
}

/// Returns how many blocks it packed anew.
pub(super) fn splice_archive(
    splices: &[Splice],
    input: impl Read,
    output: &mut dyn Write,
    options: &DecodeOptions,
) -> Result<u64, Error> {
    let is_touched = |raw: &RawBlock| !touching(splices, &raw.block.range()).is_empty();
    let memory = |raw: &RawBlock| match raw.block.frame.recipe() {
        Ok(recipe) if is_touched(raw) => raw.block.memory() + recipe.pack_memory(),
        _ => raw.block.payload_len(),
    };
    let rework = |raw: RawBlock, threads| -> Result<Outcome, crate::Error> {
        if !is_touched(&raw) {
            return Ok(Outcome::Kept(raw));
        }
        let new = apply(splices, &raw.decode(threads)?, raw.block.offset);
        Replacement::pack(&raw.block, &new, threads).map(Outcome::Replaced)
    };
    let unwritable = |error: crate::Error| Error::Output(error.into());
    let (mut rewriter, mut replaced) = (Rewriter::new(output), 0);
    let blocks = BlockReader::new(input, options).map(|raw| raw.map_err(Error::Input));
    for_each_ordered(options.capacity(), blocks, memory, rework, |outcome| {
        let written = match outcome? {
            Outcome::Kept(raw) => rewriter.copy(&raw),
            Outcome::Replaced(replacement) => {
                replaced += 1;
                rewriter.replace(replacement)
            }
        };
        written.map(ControlFlow::Continue).map_err(unwritable)
    })?;
    rewriter.finish().map(|_| replaced).map_err(unwritable)
}

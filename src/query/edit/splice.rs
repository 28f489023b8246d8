//! Applies changes of bytes to a plain document, or to the blocks of an archive that they touch.

use super::junctions::{Junction, REACH, Spliced};
use crate::DecodeOptions;
use crate::archive::block::RawBlock;
use crate::archive::pool::for_each_ordered;
use crate::archive::reader::BlockReader;
use crate::archive::rewrite::{Replacement, Rewriter};
use crate::query::Error;
use crate::query::blocks::chunks;
use crate::scan::encoding::Encoding;
use std::io::{Read, Write};
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

/// New bytes for a range of the document. A list of them is in order, and they do not overlap.
#[derive(Debug)]
pub(super) struct Splice {
    pub(super) range: Range<u64>,
    pub(super) bytes: Arc<[u8]>,
    pub(super) encoding: Encoding,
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
fn apply(splices: &[Splice], old: &[u8], offset: u64) -> Spliced {
    let range = offset..offset + old.len() as u64;
    let (mut new, mut junctions, mut copied) = (Vec::with_capacity(old.len()), Vec::new(), 0);
    let index = |place: u64, least: usize| (place.saturating_sub(offset).min(old.len() as u64) as usize).max(least);
    for splice in touching(splices, &range) {
        // Only a junction after a bracket or a carriage return, or with too little before it to tell, needs a look.
        let mut junction = |new: &[u8]| {
            if new.last_chunk::<2>().is_none_or(|last| last.contains(&b']') || last.contains(&b'\r')) {
                junctions.push(Junction { at: new.len(), offset: splice.range.start, encoding: splice.encoding });
            }
        };
        new.extend_from_slice(&old[copied..index(splice.range.start, copied)]);
        junction(&new);
        if range.contains(&splice.anchor()) && !splice.bytes.is_empty() {
            new.extend_from_slice(&splice.bytes);
            junction(&new);
        }
        copied = index(splice.range.end, copied);
    }
    new.extend_from_slice(&old[copied..]);
    // Where all was deleted, one junction stands for many.
    junctions.dedup_by_key(|junction| junction.at);
    Spliced { bytes: new, junctions }
}

pub(super) fn splice_plain(splices: &[Splice], input: impl Read, output: &mut dyn Write) -> Result<(), Error> {
    let (mut offset, mut behind) = (0, Spliced::default());
    chunks(input, |chunk| {
        let new = apply(splices, chunk, offset);
        behind.follow(&new.ends()?)?;
        output.write_all(&new.bytes).map_err(Error::Output)?;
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
    verifies: bool,
) -> Result<u64, Error> {
    let is_within = |raw: &RawBlock, reach: u64| {
        let Range { start, end } = raw.block.range();
        !touching(splices, &(start.saturating_sub(reach)..end.saturating_add(reach))).is_empty()
    };
    let memory = |raw: &RawBlock| match raw.block.frame.recipe() {
        Ok(mut recipe) if is_within(raw, 0) => {
            recipe.block_size = raw.block.header.description.len;
            // The old bytes are gone before packing starts.
            recipe.pack_memory().max(raw.block.memory() + raw.block.len())
        }
        _ if is_within(raw, REACH as u64) => raw.block.memory() + raw.block.len(),
        _ => raw.block.payload_len(),
    };
    let rework = |raw: RawBlock, threads| -> Result<(Outcome, Option<Spliced>), Error> {
        if !is_within(&raw, REACH as u64) {
            return Ok((Outcome::Kept(raw), None));
        }
        if let Some(limit) = options.memory_limit.filter(|&limit| memory(&raw) > limit) {
            return Err(Error::MemoryLimit { needed: memory(&raw), limit });
        }
        let new = apply(splices, &raw.decode(threads)?, raw.block.offset);
        let ends = Some(new.ends()?);
        if !is_within(&raw, 0) {
            return Ok((Outcome::Kept(raw), ends));
        }
        Ok((Outcome::Replaced(Replacement::pack(&raw.block, &new.bytes, threads, verifies)?), ends))
    };
    let unwritable = |error: crate::Error| Error::Output(error.into());
    let (mut rewriter, mut replaced, mut behind) = (Rewriter::new(output), 0, Spliced::default());
    let blocks = BlockReader::new(input, options).map(|raw| match raw? {
        // Later patches would lose their base, and this one would be a mix of patched and whole blocks.
        raw if raw.block.is_patch() => {
            Err(Error::Edit("it is a patch; unpack it, edit that, and pack it again".into()))
        }
        raw => Ok(raw),
    });
    for_each_ordered(options.capacity(), blocks, memory, rework, |outcome| {
        let (outcome, ends) = outcome?;
        match ends {
            Some(ends) => behind.follow(&ends)?,
            None => behind = Spliced::default(),
        }
        let written = match outcome {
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

//! Divides an archive into runs of blocks that can be read apart, and reads one.

use super::boundary::BoundaryState;
use super::row_path::RowPath;
use super::run::{Progress, Scan};
use super::tokens::{Tokens, Until};
use super::{Cause, Halt};
use crate::archive::stored::StoredBlock;
use crate::query::blocks::{self, Piece};
use crate::query::{Input, Summary};
use crate::scan::encoding::Encoding;
use crate::xml::Reading;
use crate::{Archive, Block};
use std::io::{Read, Seek};
use std::ops::Range;

/// A document's start is read in steps of this length, until its root has begun.
const PROLOG_STEP: usize = 4 << 10;

/// Some blocks in a row, with the declarations that are taken to hold at their start and at their end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BlockRun {
    pub(crate) blocks: Range<usize>,
    pub(crate) declarations: [Vec<u8>; 2],
}

/// Runs of at least `len` original bytes each, but for the last.
pub(crate) fn divide<R: Read + Seek>(
    archive: &mut Archive<R>,
    len: u64,
    path: &RowPath,
    reading: &Reading,
) -> Result<Vec<BlockRun>, Halt> {
    let mut runs = vec![BlockRun { blocks: 0..0, declarations: Default::default() }];
    let (mut start, mut prolog) = (0, (usize::MAX, Vec::new()));
    for number in 0..archive.block_count() {
        let (offset, frame) = archive.place_of(number);
        if number > 0 && offset - start >= len && archive.block(number)?.header.open.unnamed == 0 {
            if frame != number && frame != prolog.0 {
                prolog = (frame, read_declarations(archive, frame, path, reading)?);
            }
            let declarations = if frame == number { Vec::new() } else { prolog.1.clone() };
            runs.last_mut().expect("there is a first run").declarations[1].clone_from(&declarations);
            runs.push(BlockRun { blocks: number..number, declarations: [declarations, Vec::new()] });
            start = offset;
        }
        runs.last_mut().expect("there is a first run").blocks.end += 1;
    }
    Ok(runs)
}

/// Those of the document that starts with this block.
fn read_declarations<R: Read + Seek>(
    archive: &mut Archive<R>,
    first: usize,
    path: &RowPath,
    reading: &Reading,
) -> Result<Vec<u8>, Halt> {
    let encoding = archive.block(first)?.header.description.encoding;
    let mut tokens = Tokens::new(path, BoundaryState::new(reading, encoding), None);
    'blocks: for number in first..archive.block_count() {
        let block = archive.block(number)?;
        for step in archive.decode_block(&block)?.chunks(PROLOG_STEP) {
            tokens.feed(step, Until::Edge)?;
            if tokens.boundary.has_root {
                break 'blocks;
            }
        }
    }
    Ok(tokens.boundary.declarations)
}

/// The boundary that a block's header and the declarations make.
fn boundary_at(block: &Block, declarations: &[u8], path: &RowPath, reading: &Reading) -> Result<BoundaryState, Halt> {
    let encoding = block.header.description.encoding;
    let bytes = if encoding == Encoding::Bytes { Ok(declarations.to_vec()) } else { encoding.to_utf16(declarations) };
    let mut tokens = Tokens::new(path, BoundaryState::new(reading, encoding), None);
    tokens.feed(&bytes.map_err(|_| Cause::BadBytes)?, Until::Edge)?;
    Ok(BoundaryState {
        open: block.header.open.names.clone(),
        awaits_root: false,
        has_root: block.offset_in_frame > 0,
        ..tokens.boundary
    })
}

impl Scan<'_> {
    /// Reads the rows that start in a run of an archive's blocks. It declines unless it ends in the state that the next run
    /// starts from; so if all runs succeed, all have been right.
    pub(crate) fn run(self, input: &mut Input<'_>, run: &BlockRun) -> Result<Summary, Halt> {
        let (BlockRun { blocks, declarations: [first, last] }, path) = (run, self.path);
        let (options, reading, source) = (input.options.clone(), input.reading.clone(), input.source().cloned());
        let mut progress = Progress::new(self, input);
        let mut archive =
            input.archive()?.filter(|archive| blocks.end <= archive.block_count()).ok_or(Cause::SchemaMismatch)?;
        if blocks.is_empty() {
            return Ok(Summary::default());
        }
        let count = archive.block_count();
        let next = (blocks.end < count).then(|| archive.block(blocks.end)).transpose()?;
        let mut header = Some(archive.block(blocks.start)?);
        let start = boundary_at(header.as_ref().expect("it has just been read"), first, path, &reading)?;
        let mut pieces = (blocks.start + 1..=count).map(|next| {
            let after = (next < count).then(|| archive.block(next)).transpose()?;
            let block = std::mem::replace(&mut header, after).expect("each block but the last has one after it");
            let stored = match &source {
                Some(source) => StoredBlock::new(block, source, &options)?,
                None => archive.raw_block(&block)?.into(),
            };
            Ok(Piece::stored(stored, header.as_ref()))
        });
        let own = pieces.by_ref().take(blocks.len());
        let (summary, end) = progress
            .pieces(start, |(attach, work, consume)| blocks::for_each(own, &options, attach, work, consume, drop))?;
        match (end, next) {
            (None, _) => {}
            (Some(end), None) => progress.end(end)?,
            (Some(mut end), Some(next)) => {
                let expected = boundary_at(&next, last, path, &reading)?;
                if next.offset_in_frame == 0 {
                    end.start_frame(expected.resolver.encoding());
                }
                let facts = |one: BoundaryState| (one.is_clean(), one.resolver.encoding(), one.open, one.declarations);
                if facts(end) != facts(expected) {
                    return Err(Halt::Declined);
                }
                let owned = progress.unfinished.as_ref().map_or(0, |tokens| tokens.recording.rows.len());
                while progress.unfinished.is_some() {
                    // With no bytes, the reader looks at markup that it has put off.
                    let mut piece =
                        pieces.next().unwrap_or_else(|| Ok(Piece::plain(Vec::new(), Encoding::Bytes, false)))?;
                    if !progress.go_on(&mut piece, owned, 1)? && !piece.is_block() {
                        return Err(Cause::CutShort.into());
                    }
                }
            }
        }
        Ok(Summary { count: progress.count, ..summary })
    }
}

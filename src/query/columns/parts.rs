//! Divides an archive into runs of blocks that can be read apart, and reads one.

use super::Cause;
use super::piece::Piece;
use super::row_path::RowPath;
use super::run::{Progress, Scan, open_at};
use super::setting::Setting;
use super::tokens::{Tokens, Until};
use crate::query::Summary;
use crate::query::chars::Reading;
use crate::scan::encoding::Encoding;
use crate::{Archive, Block, DecodeOptions};
use std::cell::RefCell;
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
) -> Result<Vec<BlockRun>, Cause> {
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
) -> Result<Vec<u8>, Cause> {
    let encoding = archive.block(first)?.header.description.encoding;
    let mut tokens = Tokens::new(path, Setting::new(reading, encoding), None);
    'blocks: for number in first..archive.block_count() {
        let block = archive.block(number)?;
        for step in archive.decode_block(&block)?.chunks(PROLOG_STEP) {
            tokens.feed(step, Until::Edge)?;
            if tokens.setting.open.depth() > 0 || !tokens.recording.rows.is_empty() {
                break 'blocks;
            }
        }
    }
    Ok(tokens.setting.declarations)
}

/// The setting that a block's header and the declarations make.
fn setting_at(block: &Block, declarations: &[u8], path: &RowPath, reading: &Reading) -> Result<Setting, Cause> {
    let encoding = block.header.description.encoding;
    let bytes = if encoding == Encoding::Bytes { Ok(declarations.to_vec()) } else { encoding.to_utf16(declarations) };
    let mut tokens = Tokens::new(path, Setting::new(reading, encoding), None);
    tokens.feed(&bytes.map_err(|_| Cause::BadBytes)?, Until::Edge)?;
    Ok(Setting { open: block.header.open.names.clone(), awaits_root: false, ..tokens.setting })
}

impl<T: Send> Scan<'_, T> {
    /// Reads the rows that start in a run. It fails, as `Cause::Indivisible`, unless it ends in the
    /// setting that the next run starts from; so if all runs succeed, all have been right.
    pub(crate) fn run<R: Read + Seek>(
        self,
        archive: &mut Archive<R>,
        BlockRun { blocks, declarations: [first, last] }: &BlockRun,
        options: &DecodeOptions,
        reading: &Reading,
    ) -> Result<Summary, Cause> {
        let (path, count, spare) = (self.path, archive.block_count(), RefCell::default());
        if blocks.end > count {
            return Err(Cause::SchemaMismatch);
        }
        if blocks.is_empty() {
            return Ok(Summary::default());
        }
        let start = setting_at(&archive.block(blocks.start)?, first, path, reading)?;
        let next = (blocks.end < count).then(|| archive.block(blocks.end)).transpose()?;
        let mut piece = |number: usize| {
            let block = archive.block(number)?;
            let raw = archive.raw_block(&block)?;
            let next = (number + 1 < count).then(|| archive.block(number + 1)).transpose()?;
            Ok(Piece::block(raw, next.as_ref().and_then(open_at)))
        };
        let mut progress = Progress::new(self, options, &spare);
        let mut end = progress.pieces(blocks.clone().map(&mut piece), start)?;
        let Some(next) = next else { return progress.end(end).map(|()| progress.summary) };

        let expected = setting_at(&next, last, path, reading)?;
        if next.offset_in_frame == 0 {
            end.start_frame(expected.resolver.encoding());
        }
        let facts =
            |one: &Setting| (one.is_clean(), one.open.clone(), one.declarations.clone(), one.resolver.encoding());
        if facts(&end) != facts(&expected) {
            return Err(Cause::Indivisible);
        }
        let (owned, mut later) =
            (progress.unfinished.as_ref().map_or(0, |tokens| tokens.recording.rows.len()), blocks.end..count);
        while progress.unfinished.is_some() {
            // With no bytes, the reader looks at markup that it has put off.
            let mut piece =
                later.next().map_or_else(|| Ok(Piece::plain(Vec::new(), Encoding::Bytes, false)), &mut piece)?;
            if !progress.go_on(&mut piece, owned)? && piece.block.is_none() {
                return Err(Cause::CutShort);
            }
        }
        Ok(progress.summary)
    }
}

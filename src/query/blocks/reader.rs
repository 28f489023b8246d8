//! Cuts an input into pieces, shares them among threads, and gives them back in order.

use super::Piece;
use crate::DecodeOptions;
use crate::archive::cut::block_len;
use crate::archive::pool::{Capacity, for_each_ordered};
use crate::archive::reader::BlockReader;
use crate::archive::stored::StoredBlock;
use crate::query::input::Contents;
use crate::query::{Error, Input, Summary, Warning};
use crate::scan::OpenElements;
use crate::scan::encoding::Encoding;
use std::cell::{Cell, RefCell};
use std::io::Read;
use std::ops::ControlFlow;

/// Plain bytes are walked in pieces of this length, which stay in the processor's cache.
const CHUNK: usize = 256 << 10;
/// They are split in pieces of this length: enough to repay learning their shapes.
const SPLIT_LEN: usize = 2 << 20;
/// Under a memory limit, a plain piece is at most this share of it, but no less than `MIN_LEN`.
const LIMIT_SHARE: u64 = 64;
const MIN_LEN: u64 = 16 << 10;

/// Where a plain document is cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cut {
    /// For one thread that follows its tokens.
    Anywhere,
    /// After a shallow element, as an archive's blocks are, for any thread to split.
    AfterElement,
}

impl Cut {
    pub(crate) fn len(self, options: &DecodeOptions) -> usize {
        let most = options.memory_limit.map_or(u64::MAX, |limit| MIN_LEN.max(limit / LIMIT_SHARE) & !1);
        most.min(if self == Self::Anywhere { CHUNK } else { SPLIT_LEN } as u64) as usize
    }
}

/// Reads the input until `consume` breaks. On the caller's thread, `attach` gives each piece what `work` will need on any.
pub(crate) fn read<T: Send, R: Send, E: From<Error> + Send>(
    input: &mut Input<'_>,
    cut: Cut,
    attach: impl FnMut(&Piece) -> T,
    work: impl Fn(&mut Piece, T, usize) -> Result<R, E> + Sync,
    consume: impl FnMut(&mut Piece, R, usize) -> Result<ControlFlow<()>, E>,
) -> Result<Summary, E> {
    let (mut options, junk, spare) = (input.options.clone(), Cell::new(None), RefCell::default());
    let source = input.source().cloned();
    let source = if source.is_some() && crate::is_archive(&input.start()?) { source } else { None };
    let pieces: Box<dyn Iterator<Item = Result<Piece, Error>>> = match source {
        Some(source) => Box::new(blocks(StoredBlock::all(source, options.clone()), &junk)),
        None => match input.contents()? {
            Contents::Archive(reader) => {
                Box::new(blocks(BlockReader::new(reader, &options).map(|raw| raw.map(StoredBlock::from)), &junk))
            }
            Contents::Plain(reader) => {
                options.threads = if cut == Cut::Anywhere { 1 } else { options.threads };
                Box::new(stretches(reader, cut, cut.len(&options), &spare))
            }
        },
    };
    let recycle = |piece: Piece| spare.borrow_mut().extend(piece.into_buffer());
    let mut summary = for_each(pieces, &options, attach, work, consume, recycle)?;
    summary.trailing_data = junk.get();
    summary.warnings.extend(input.junk.get().map(|&offset| Warning::TrailingData { offset }));
    match summary.warnings.first() {
        Some(warning) if input.reading.is_strict => Err(Error::Strict(warning.clone()).into()),
        _ => Ok(summary),
    }
}

/// The same for any pieces. Each goes to `recycle` in the end.
pub(crate) fn for_each<T: Send, R: Send, E: From<Error> + Send>(
    pieces: impl Iterator<Item = Result<Piece, Error>>,
    options: &DecodeOptions,
    mut attach: impl FnMut(&Piece) -> T,
    work: impl Fn(&mut Piece, T, usize) -> Result<R, E> + Sync,
    mut consume: impl FnMut(&mut Piece, R, usize) -> Result<ControlFlow<()>, E>,
    recycle: impl Fn(Piece),
) -> Result<Summary, E> {
    // The other half of the limit is for what the consumer holds.
    let capacity = Capacity::new(options.threads, options.memory_limit.map(|limit| limit / 2));
    let mut summary = Summary::default();
    let jobs = pieces.map(|piece| Ok(piece.map(|piece| (attach(&piece), piece))?));
    let work = |(attached, mut piece): (T, Piece), threads| (work(&mut piece, attached, threads), piece);
    let finish = |(result, mut piece): (Result<R, E>, Piece)| {
        let threads = capacity.threads_for(piece.memory());
        let flow = consume(&mut piece, result?, threads)?;
        piece.release();
        summary.original_bytes += piece.len as u64;
        summary.decoded_bytes += piece.decoded_bytes;
        summary.blocks += u64::from(piece.is_block());
        summary.skipped_blocks += u64::from(piece.is_block() && piece.is_skipped);
        recycle(piece);
        Ok::<_, E>(flow)
    };
    for_each_ordered(capacity, jobs, |job| job.1.memory(), work, finish).map(|()| summary)
}

/// Junk after the last frame ends them, and is noted.
fn blocks(
    stored: impl Iterator<Item = Result<StoredBlock, crate::Error>>,
    junk: &Cell<Option<u64>>,
) -> impl Iterator<Item = Result<Piece, Error>> {
    let mut stored = stored.peekable();
    std::iter::from_fn(move || match stored.next()? {
        Ok(block) => Some(Ok(match stored.peek() {
            Some(next) => Piece::stored(block, next.as_ref().ok().map(StoredBlock::block)),
            None => {
                let mut last = Piece::stored(block, None);
                last.next_open = Some(OpenElements::default());
                last
            }
        })),
        Err(crate::Error::TrailingData { offset }) => junk.replace(Some(offset)).and(None),
        Err(error) => Some(Err(error.into())),
    })
}

/// Their lengths do not depend on how reads arrive.
fn stretches(
    mut reader: impl Read,
    cut: Cut,
    len: usize,
    spare: &RefCell<Vec<Vec<u8>>>,
) -> impl Iterator<Item = Result<Piece, Error>> {
    let (mut rest, mut known, mut has_ended) = (Vec::new(), None, false);
    std::iter::from_fn(move || {
        let mut bytes = spare.borrow_mut().pop().unwrap_or_else(|| Vec::with_capacity(len));
        bytes.clear();
        bytes.append(&mut rest);
        let missing = if has_ended { 0 } else { len - bytes.len() };
        if let Err(error) = reader.by_ref().take(missing as u64).read_to_end(&mut bytes) {
            return Some(Err(Error::Input(error.into())));
        }
        has_ended = bytes.len() < len;
        let (is_first, encoding) = (known.is_none(), *known.get_or_insert_with(|| Encoding::detect(&bytes)));
        if cut == Cut::AfterElement && !has_ended {
            rest = bytes.split_off(block_len(&bytes, encoding));
        }
        (!bytes.is_empty()).then(|| Ok(Piece::plain(bytes, encoding, is_first)))
    })
}

/// Hands plain bytes to `take` in pieces.
pub(crate) fn chunks(reader: impl Read, mut take: impl FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error> {
    let spare = RefCell::default();
    stretches(reader, Cut::Anywhere, CHUNK, &spare).try_for_each(|piece| {
        let bytes = piece?.into_buffer().unwrap_or_default();
        take(&bytes).map(|()| spare.borrow_mut().push(bytes))
    })
}

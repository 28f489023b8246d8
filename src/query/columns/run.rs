//! Shares an input's pieces among threads, ends the rows that cross their edges, and gives the
//! results out in order.

use super::Cause;
use super::piece::{Piece, Relay, Task};
use super::projection::Projection;
use super::row_path::RowPath;
use super::setting::Setting;
use super::shred::{Selection, Shred};
use super::tokens::{Tokens, Until};
use crate::DecodeOptions;
use crate::archive::block::{Block, RawBlock};
use crate::archive::cutter::Cutter;
use crate::archive::pool::for_each_ordered;
use crate::archive::reader::BlockReader;
use crate::query::input::Contents;
use crate::query::{Error, Input, Summary};
use crate::scan::OpenElements;
use crate::scan::encoding::Encoding;
use std::cell::RefCell;
use std::io::Read;
use std::ops::ControlFlow;
use std::sync::mpsc;

/// A plain document is split in pieces of this length: enough to repay learning their shapes, and
/// little enough to stay in the processor's cache.
const PLAIN_PIECE: usize = 2 << 20;
/// An input without rows that is shorter than this may have no element at all, of which only the walker warns.
const MAY_BE_EMPTY: u64 = 1 << 10;

/// A reading of rows. `convert` runs on any thread, and `sink` gets its results in the rows' order.
pub(crate) struct Scan<'a, T> {
    pub(crate) path: &'a RowPath,
    /// `None` if the rows are only counted. That is given up, as `Cause::Indivisible`, if the first
    /// piece cannot be read by its shapes.
    pub(crate) projection: Option<&'a Projection>,
    pub(crate) convert: &'a (dyn Fn(Shred) -> Result<T, Cause> + Sync),
    pub(crate) sink: &'a mut dyn FnMut(T) -> Result<(), Cause>,
}

/// A scan under way.
pub(super) struct Progress<'a, T> {
    scan: Scan<'a, T>,
    task: Task<'a>,
    options: DecodeOptions,
    /// The reader of a row that has crossed an edge.
    pub(super) unfinished: Option<Tokens<'a>>,
    pub(super) summary: Summary,
    /// The buffers of plain pieces that are done with.
    spare: &'a RefCell<Vec<Vec<u8>>>,
}

/// The elements open at a block's start, if its header names them all and it goes on with a frame.
pub(super) fn open_at(block: &Block) -> Option<OpenElements> {
    let open = &block.header.open;
    (open.unnamed == 0 && block.offset_in_frame > 0).then(|| open.names.clone())
}

impl<'a, T: Send> Scan<'a, T> {
    /// Reads all of the input. `Cause::Indivisible` says that it takes the walker to do so.
    pub(crate) fn whole(self, input: &mut Input<'_>) -> Result<Summary, Cause> {
        let (options, setting, spare) =
            (input.options.clone(), Setting::new(&input.reading, Encoding::Bytes), RefCell::default());
        let mut progress = Progress::new(self, &options, &spare);
        let mut trailing_data = None;
        let setting = match input.contents()? {
            Contents::Archive(reader) => progress.pieces(blocks(reader, &options, &mut trailing_data), setting),
            Contents::Plain(reader) => progress.pieces(stretches(reader, &spare), setting),
        }?;
        progress.end(setting)?;
        if progress.summary.count == 0 && progress.summary.original_bytes < MAY_BE_EMPTY {
            return Err(Cause::Indivisible);
        }
        Ok(Summary { trailing_data, ..progress.summary })
    }
}

impl<'a, T: Send> Progress<'a, T> {
    pub(super) fn new<'s: 'a>(scan: Scan<'s, T>, options: &DecodeOptions, spare: &'a RefCell<Vec<Vec<u8>>>) -> Self {
        let Scan { path, projection, convert, sink } = scan;
        let task = Task {
            path,
            selection: Selection { filter: path.filter.as_ref(), projection },
            memory_limit: options.memory_limit,
        };
        let scan = Scan { path, projection, convert, sink };
        Self { scan, task, options: options.clone(), unfinished: None, summary: Summary::default(), spare }
    }

    /// Returns the setting after the last piece.
    pub(super) fn pieces(
        &mut self,
        pieces: impl Iterator<Item = Result<Piece, Cause>>,
        start: Setting,
    ) -> Result<Setting, Cause> {
        let (first, mut last) = mpsc::channel();
        first.send(start).expect("the receiver is here");
        let jobs = pieces.map(|piece| {
            let (after, next) = mpsc::channel();
            Ok((piece?, Relay { before: std::mem::replace(&mut last, next), after: Some(after) }))
        });
        let (task, convert, capacity) = (self.task, self.scan.convert, self.options.capacity());
        let work = |(mut piece, relay): (Piece, Relay), threads| {
            let mut rows = piece.read(task, relay, threads)?;
            let shreds = std::mem::take(&mut rows.shreds).into_iter().filter(|shred| shred.rows > 0);
            let results = shreds.map(|shred| Ok((shred.rows, convert(shred)?))).collect::<Result<Vec<_>, Cause>>()?;
            Ok::<_, Cause>((piece, rows, results))
        };
        for_each_ordered(
            capacity,
            jobs,
            |job| job.0.memory(),
            work,
            |worked| {
                let (mut piece, rows, results) = worked?;
                if task.selection.projection.is_none() && self.summary.original_bytes == 0 && !rows.is_by_shapes {
                    return Err(Cause::Indivisible);
                }
                let owned = self.unfinished.as_ref().map_or(0, |tokens| tokens.recording.rows.len());
                // While a row goes on, the rows inside it wait with it.
                if self.go_on(&mut piece, owned)? {
                    results.into_iter().try_for_each(|(rows, result)| self.give(rows, result))?;
                    self.unfinished = rows.unfinished;
                }
                self.summary.original_bytes += piece.len();
                self.summary.decoded_bytes += piece.decoded_bytes;
                self.summary.blocks += u64::from(piece.block.is_some());
                self.summary.skipped_blocks += u64::from(rows.is_skipped && piece.block.is_some());
                self.spare.borrow_mut().extend(piece.into_buffer());
                Ok(ControlFlow::Continue(()))
            },
        )?;
        last.recv().map_err(|_| Cause::Indivisible)
    }

    /// Reads on in the unfinished row, and returns whether none is left. Of the rows recorded with
    /// it, the first `owned` are then given out.
    pub(super) fn go_on(&mut self, piece: &mut Piece, owned: usize) -> Result<bool, Cause> {
        let Some(mut tokens) = self.unfinished.take() else { return Ok(true) };
        tokens.feed(&piece.bytes(self.options.capacity().threads_for(piece.memory()))?, Until::RowEnds)?;
        if tokens.is_in_row() {
            tokens.check_row()?;
            self.unfinished = Some(tokens);
            return Ok(false);
        }
        tokens.recording.rows.truncate(owned);
        self.drain(&mut tokens).map(|()| true)
    }

    /// Reads what is left at the end of the input.
    pub(super) fn end(&mut self, setting: Setting) -> Result<(), Cause> {
        let mut tokens =
            self.unfinished.take().unwrap_or_else(|| Tokens::new(self.task.path, setting, self.task.memory_limit));
        tokens.feed(&[], Until::End)?;
        self.drain(&mut tokens)
    }

    fn drain(&mut self, tokens: &mut Tokens<'_>) -> Result<(), Cause> {
        let mut shreds = self.task.drain(tokens)?.into_iter().filter(|shred| shred.rows > 0);
        shreds.try_for_each(|shred| self.give(shred.rows, (self.scan.convert)(shred)?))
    }

    fn give(&mut self, rows: usize, result: T) -> Result<(), Cause> {
        self.summary.count += rows as u64;
        (self.scan.sink)(result)
    }
}

fn blocks(
    reader: impl Read,
    options: &DecodeOptions,
    junk: &mut Option<u64>,
) -> impl Iterator<Item = Result<Piece, Cause>> {
    let mut blocks = BlockReader::new(reader, options).peekable();
    std::iter::from_fn(move || match blocks.next()? {
        Ok(raw) => {
            let next = blocks.peek().and_then(|next: &Result<RawBlock, _>| open_at(&next.as_ref().ok()?.block));
            Some(Ok(Piece::block(raw, next)))
        }
        Err(crate::Error::TrailingData { offset }) => {
            *junk = Some(offset);
            None
        }
        Err(error) => Some(Err(error.into())),
    })
}

fn stretches(mut reader: impl Read, spare: &RefCell<Vec<Vec<u8>>>) -> impl Iterator<Item = Result<Piece, Cause>> {
    let (mut cutter, mut is_first) = (Cutter::new(PLAIN_PIECE), true);
    let mut next = move || {
        while !cutter.is_full() && cutter.fill(&mut reader).map_err(|error| Error::Input(error.into()))? > 0 {}
        let len = if cutter.is_full() { cutter.next_len() } else { cutter.rest().len() };
        let (encoding, is_first) = (cutter.encoding(), std::mem::take(&mut is_first));
        Ok((len > 0).then(|| Piece::plain(cutter.take_block(len, spare.borrow_mut().pop()), encoding, is_first)))
    };
    std::iter::from_fn(move || next().transpose())
}

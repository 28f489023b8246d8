//! Has threads read an input's pieces, ends the rows that cross their edges, and gives the results out in order.

use super::boundary::BoundaryState;
use super::piece::{Edge, Handoff, Rows, Task};
use super::projection::Projection;
use super::row_path::RowPath;
use super::shred::{Selection, Shred};
use super::tokens::{Tokens, Until};
use super::{Cause, Halt};
use crate::query::blocks::{self, Cut, Piece};
use crate::query::{Input, Summary};
use crate::scan::encoding::Encoding;
use std::any::Any;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// What a caller makes of some rows. Its type is erased so that the scan is compiled only once.
pub(crate) type Converted = Box<dyn Any + Send>;

/// A reading of rows. `convert` runs on any thread, and `sink` gets its results in order, with their numbers of rows.
pub(crate) struct Scan<'a> {
    pub(crate) path: &'a RowPath,
    /// `None` if the rows are only counted. That is declined if the first piece cannot be read by its shapes.
    pub(crate) projection: Option<&'a Projection>,
    pub(crate) convert: &'a (dyn Fn(Shred) -> Result<Converted, Cause> + Sync),
    pub(crate) sink: &'a mut dyn FnMut(usize, Converted) -> Result<(), Cause>,
}

/// A scan under way.
pub(super) struct Progress<'a> {
    scan: Scan<'a>,
    task: Task<'a>,
    /// The reader of a row that has crossed an edge.
    pub(super) unfinished: Option<Tokens<'a>>,
    is_first: bool,
    pub(super) count: u64,
    /// It ends once it has given out so many rows.
    limit: u64,
}

/// The rows of a piece, and the number and the result of each shred of them.
type Worked<'a> = (Rows<'a>, Vec<(usize, Converted)>);
type Pieces<'r, 'a> = (
    &'r mut dyn FnMut(&Piece) -> Handoff,
    &'r (dyn Fn(&mut Piece, Handoff, usize) -> Result<Worked<'a>, Halt> + Sync),
    &'r mut dyn FnMut(&mut Piece, Worked<'a>, usize) -> Result<ControlFlow<()>, Halt>,
);

impl Scan<'_> {
    /// Reads all of the input, or until it has given out as many rows as the input's limit or more.
    pub(crate) fn whole(self, input: &mut Input<'_>) -> Result<Summary, Halt> {
        let (mut progress, start) = (Progress::new(self, input), BoundaryState::new(&input.reading, Encoding::Bytes));
        let (summary, end) = progress
            .pieces(start, |(attach, work, consume)| blocks::read(input, Cut::AfterElement, attach, work, consume))?;
        if let Some(end) = end {
            progress.end(end)?;
        }
        Ok(Summary { count: progress.count, ..summary })
    }
}

impl<'a> Progress<'a> {
    pub(super) fn new<'s: 'a>(scan: Scan<'s>, input: &Input<'_>) -> Self {
        let Scan { path, projection, convert, sink } = scan;
        let selection = Selection { filter: path.filter.as_ref(), projection };
        let task = Task { path, selection, memory_limit: input.options.memory_limit };
        let scan = Scan { path, projection, convert, sink };
        Self { scan, task, unfinished: None, is_first: true, count: 0, limit: input.limit }
    }

    /// Hands `read` the three steps of the block reader. Also returns the state after the last piece, unless the limit
    /// has been reached.
    pub(super) fn pieces(
        &mut self,
        start: BoundaryState,
        read: impl FnOnce(Pieces<'_, 'a>) -> Result<Summary, Halt>,
    ) -> Result<(Summary, Option<BoundaryState>), Halt> {
        let (task, convert, edge) = (self.task, self.scan.convert, RefCell::new(Edge::new(Some(start).into())));
        let mut attach = |_: &Piece| Handoff { before: edge.take(), after: edge.borrow().clone() };
        let work = |piece: &mut Piece, handoff: Handoff, threads| {
            let mut rows = task.read(piece, &handoff, threads)?;
            let shreds = std::mem::take(&mut rows.shreds).into_iter().filter(|shred| shred.rows > 0);
            let results = shreds.map(|shred| Ok((shred.rows, convert(shred)?))).collect::<Result<_, Cause>>()?;
            Ok((rows, results))
        };
        let mut consume = |piece: &mut Piece, (rows, results): Worked<'a>, threads| {
            if std::mem::take(&mut self.is_first) && task.selection.projection.is_none() && !rows.is_by_shapes {
                return Err(Halt::Declined);
            }
            let owned = self.unfinished.as_ref().map_or(0, |tokens| tokens.recording.rows.len());
            // While a row goes on, the rows inside it wait with it.
            if self.go_on(piece, owned, threads)? {
                results.into_iter().try_for_each(|(rows, result)| self.give(rows, result))?;
                self.unfinished = rows.unfinished;
            }
            Ok(if self.count < self.limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        };
        let summary = read((&mut attach, &work, &mut consume))?;
        let end = edge.into_inner().get().cloned().flatten();
        Ok((summary, if self.count < self.limit { Some(end.ok_or(Halt::Declined)?) } else { None }))
    }

    /// Reads on in the unfinished row, and returns whether none is left. Of the rows recorded with
    /// it, the first `owned` are then given out.
    pub(super) fn go_on(&mut self, piece: &mut Piece, owned: usize, threads: usize) -> Result<bool, Halt> {
        let Some(mut tokens) = self.unfinished.take() else { return Ok(true) };
        tokens.feed(&piece.bytes(threads)?, Until::RowEnds)?;
        if tokens.is_in_row() {
            tokens.check_row()?;
            self.unfinished = Some(tokens);
            return Ok(false);
        }
        tokens.recording.rows.truncate(owned);
        self.drain(&mut tokens).map(|()| true)
    }

    /// Reads what is left at the end of the input.
    pub(super) fn end(&mut self, boundary: BoundaryState) -> Result<(), Halt> {
        let mut tokens =
            self.unfinished.take().unwrap_or_else(|| Tokens::new(self.task.path, boundary, self.task.memory_limit));
        tokens.feed(&[], Until::End)?;
        // Only the walk warns of a document without an element.
        if tokens.boundary.has_root { self.drain(&mut tokens) } else { Err(Halt::Declined) }
    }

    fn drain(&mut self, tokens: &mut Tokens<'_>) -> Result<(), Halt> {
        let mut shreds = self.task.drain(tokens)?.into_iter().filter(|shred| shred.rows > 0);
        Ok(shreds.try_for_each(|shred| self.give(shred.rows, (self.scan.convert)(shred)?))?)
    }

    fn give(&mut self, rows: usize, result: Converted) -> Result<(), Cause> {
        self.count += rows as u64;
        (self.scan.sink)(rows, result)
    }
}

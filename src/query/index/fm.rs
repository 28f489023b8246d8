//! Searches one bucket and reads its values, decoding only the pieces on the way.
//!
//! Values are known by their place among all values of the block.

use super::tree::Tree;
use crate::Error;
use crate::layout::tree::buckets::{END, unescape};
use crate::layout::tree::index::bwt::Table;
use crate::layout::tree::index::head::Bucket;
use crate::layout::tree::index::runs::{PIECE, Runs};
use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

type Rows = Range<usize>;

pub(crate) struct Fm<'t, 'a> {
    tree: &'t Tree<'a>,
    bucket: &'t Bucket,
    table: &'t Table,
    /// The pieces used so far, which spares a walk the shared cache.
    pieces: Vec<OnceCell<Rc<Runs>>>,
}

/// The parts of `rows` that lie outside `hits`. A walk that comes to another hit leaves the rest
/// of the way to that one, so no value is found twice and no row is visited twice.
fn outside(rows: Rows, hits: &Rows) -> impl Iterator<Item = Rows> + use<> {
    [rows.start..rows.end.min(hits.start), rows.start.max(hits.end)..rows.end].into_iter().filter(|r| !r.is_empty())
}

impl<'t, 'a> Fm<'t, 'a> {
    pub(crate) fn new(tree: &'t Tree<'a>, bucket: &'t Bucket, table: &'t Table) -> Self {
        Self { tree, bucket, table, pieces: vec![OnceCell::new(); table.pieces] }
    }

    pub(crate) fn values(&self) -> Range<usize> {
        self.bucket.first_value..self.bucket.first_value + self.bucket.sizes.values
    }

    /// The bytes in the bucket.
    pub(crate) fn len(&self) -> usize {
        self.bucket.sizes.rows
    }

    #[inline]
    fn piece(&self, piece: usize) -> Result<&Runs, Error> {
        self.pieces[piece].get().map_or_else(|| self.load(piece), |runs| Ok(runs))
    }

    #[cold]
    fn load(&self, piece: usize) -> Result<&Runs, Error> {
        let (tree, offset) = (self.tree, self.bucket.offset);
        let runs = tree.store.runs.get((tree.number, offset, piece), || {
            let extent = self.table.extent(piece);
            let part = tree.store.fetch(tree.number, offset + extent.start..offset + extent.end)?;
            let runs = Runs::decode(&part, &self.table.counts(piece)).map_err(|fault| tree.error(fault))?;
            tree.store.note_decoded(PIECE.min(self.len() - piece * PIECE));
            Ok((runs.size(), runs))
        })?;
        Ok(self.pieces[piece].get_or_init(|| runs))
    }

    /// The row that the first `byte` at or after `row` leads back to.
    fn back(&self, byte: u8, row: usize) -> Result<usize, Error> {
        if row == self.len() {
            return Ok(self.table.first(byte, self.table.pieces));
        }
        let (piece, inside) = (row / PIECE, row % PIECE);
        let first = self.table.first(byte, piece);
        let total = self.table.first(byte, piece + 1) - first;
        Ok(first + if inside == 0 || total == 0 { 0 } else { self.piece(piece)?.rank(byte, inside, total) })
    }

    /// The byte in a row, and the row that it leads back to.
    #[inline(always)]
    fn step(&self, row: usize) -> Result<(u8, usize), Error> {
        let (byte, rank) = self.piece(row / PIECE)?.get(row % PIECE);
        Ok((byte, self.table.first(byte, row / PIECE) + rank))
    }

    /// Visits the runs in `rows`: each one's byte, its rows, and the row that its first leads back to.
    #[inline]
    fn for_each_run(&self, mut rows: Rows, mut visit: impl FnMut(u8, Rows, usize)) -> Result<(), Error> {
        while !rows.is_empty() {
            let piece = rows.start / PIECE;
            for run in self.piece(piece)?.from(rows.start % PIECE) {
                let end = rows.end.min(rows.start + run.len);
                visit(run.byte, rows.start..end, self.table.first(run.byte, piece) + run.rank);
                rows.start = end;
                if rows.is_empty() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn extend(&self, mut rows: Rows, pattern: &[u8]) -> Result<Rows, Error> {
        for &byte in pattern.iter().rev() {
            if rows.is_empty() || !self.table.holds(byte) {
                return Ok(0..0);
            }
            rows = self.back(byte, rows.start)?..self.back(byte, rows.end)?;
        }
        Ok(rows)
    }

    /// The rows at which `pattern` starts. It must not be empty or take part in an escape.
    pub(crate) fn find(&self, pattern: &[u8]) -> Result<Rows, Error> {
        self.extend(0..self.len(), pattern)
    }

    /// The rows at which those of `values` that equal `pattern` start.
    pub(crate) fn find_whole(&self, pattern: &[u8], values: &Range<usize>) -> Result<Vec<Rows>, Error> {
        let ends = values.start - self.bucket.first_value..values.end - self.bucket.first_value;
        let mut whole = Vec::new();
        self.for_each_run(self.extend(ends, pattern)?, |byte, rows, _| whole.extend((byte == END).then_some(rows)))?;
        Ok(whole)
    }

    /// How many values hold one of the `hits`. Hits with the same bytes before them walk back as one
    /// range, which makes this several times faster than `locate`.
    pub(crate) fn count(&self, hits: Rows) -> Result<usize, Error> {
        let (mut walks, mut singles, mut count) = (vec![hits.clone()], Vec::new(), 0);
        let (mut steps, mut seen) = ([(0, 0); 256], Vec::new());
        while let Some(rows) = walks.pop() {
            self.for_each_run(rows, |byte, rows, first| {
                let (start, len) = &mut steps[usize::from(byte)];
                if *len == 0 {
                    *start = first;
                    seen.push(byte);
                }
                *len += rows.len();
            })?;
            for byte in seen.drain(..) {
                let (start, len) = std::mem::take(&mut steps[usize::from(byte)]);
                if byte == END {
                    count += len;
                } else if len == 1 {
                    singles.extend((!hits.contains(&start)).then_some(start));
                } else {
                    outside(start..start + len, &hits).for_each(|rows| walks.push(rows));
                }
            }
        }
        // All single rows take a step in turn and without a branch, so that the processor overlaps them.
        while !singles.is_empty() {
            let mut kept = 0;
            for at in 0..singles.len() {
                let (byte, row) = self.step(singles[at])?;
                singles[kept] = row;
                kept += usize::from((byte != END) & (row.wrapping_sub(hits.start) >= hits.len()));
                count += usize::from(byte == END);
            }
            singles.truncate(kept);
        }
        Ok(count)
    }

    /// Appends each value that holds one of the `hits`, once.
    pub(crate) fn locate(&self, hits: Rows, found: &mut Vec<usize>) -> Result<(), Error> {
        let mut walks = vec![hits.clone()];
        while let Some(mut rows) = walks.pop() {
            while rows.start < self.bucket.sizes.values.min(rows.end) {
                found.push(self.bucket.first_value + rows.start);
                rows.start += 1;
            }
            if !rows.is_empty() {
                let (byte, piece, rank) = self.table.source(rows.start);
                let (row, len) = self.piece(piece)?.select(byte, rank);
                let (row, len) = (piece * PIECE + row, len.min(rows.len()));
                walks.extend((len < rows.len()).then_some(rows.start + len..rows.end));
                outside(row..row + len, &hits).for_each(|rows| walks.push(rows));
            }
        }
        Ok(())
    }

    pub(crate) fn put_value(&self, value: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        let (start, mut row) = (out.len(), value - self.bucket.first_value);
        while let (byte, next) = self.step(row)?
            && byte != END
        {
            out.push(byte);
            row = next;
        }
        out[start..].reverse();
        let len = unescape(&mut out[start..]).map_err(|fault| self.tree.error(fault))?;
        out.truncate(start + len);
        Ok(())
    }
}

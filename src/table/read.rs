//! Reads the values of a table whose schema is known, unless they were kept while that was found.

use super::arrange::Arrangement;
use super::inputs::Scanned;
use super::method::{Method, Sink};
use super::schema::column::{Columns, Storage};
use super::slices::Slices;
use super::survey::Surveyed;
use super::{Cause, Error, Note, Table, Written};
use crate::archive::pool::for_each_ordered;
use crate::query::columns::Shred;
use std::iter;
use std::ops::ControlFlow;

/// A reading that is about to begin.
#[derive(Debug)]
pub(super) struct Reading {
    /// With the expressions of the columns that are read.
    pub(super) table: Table,
    method: Method,
    pub(super) arrangement: Arrangement,
    pub(super) kept: Option<Vec<Shred>>,
    /// What is known before the values are read.
    notes: Vec<Note>,
    scanned: Scanned,
}

impl Surveyed {
    pub(super) fn into_reading(self, storage: Storage) -> Result<Reading, Cause> {
        let Self { table, has_paths, schema, notes, scanned, kept } = self;
        let mut columns = schema.columns()?;
        let was_whole = Method::for_schema(&table, &schema.requested)?.projection.grows;
        let (table, picked) = (table.with_only(&columns), table.columns.len());
        let mut method = Method::for_columns(&table, &schema, &mut columns)?;
        let arrangement = Arrangement::new(&schema, has_paths, columns, storage, &table.options);
        method.projection.grows = arrangement.minds_newcomers() || (was_whole && table.skips_broken);
        method.projection.only_notices = schema.is_given() && !table.skips_broken;
        let kept =
            kept.filter(|all| table.columns.len() == picked && all.iter().all(|one| arrangement.is_served_by(one)));
        Ok(Reading { table, method, arrangement, kept, notes, scanned })
    }
}

impl Reading {
    /// Hands `sink` what `convert`, on any thread, makes of each stretch of rows.
    pub(super) fn slices<T: Send + 'static>(
        &mut self,
        convert: &(dyn Fn(Slices) -> Result<T, Cause> + Sync),
        sink: Sink<'_, T>,
    ) -> Result<Written, Error> {
        let (arrangement, mut total) = (&self.arrangement, 0);
        let convert = |shred: Shred| Ok((shred.rows as u64, convert(arrangement.slices(shred)?)?));
        let mut give = |(rows, converted): (u64, T)| {
            total += rows;
            sink(converted)
        };
        let outcome = match self.kept.take() {
            None => self.table.shreds(&self.method, &convert, &mut give).map(|scanned| self.scanned = scanned),
            Some(shreds) => {
                let (capacity, shreds) = (self.table.options.capacity(), shreds.into_iter().map(Ok));
                let give = |converted: Result<_, Cause>| give(converted?).map(ControlFlow::Continue);
                for_each_ordered(capacity, shreds, |_| 1, |shred, _| convert(shred), give).map_err(Error::from)
            }
        };
        outcome.map_err(|error| self.table.locate(error, &arrangement.columns))?;
        self.notes.extend(arrangement.take_notes());
        Ok(self.written(total))
    }

    /// All that has been noticed so far.
    pub(super) fn written(&mut self, rows: u64) -> Written {
        let Scanned { summaries, mut notes } = std::mem::take(&mut self.scanned);
        notes.append(&mut self.notes);
        Written { rows, guarded_cells: 0, summaries, notes }
    }

    /// Hands `sink` the pieces that `next`, on any thread, takes from the front of each stretch of rows.
    pub(super) fn pieces<T: Send + 'static>(
        &mut self,
        next: &(dyn Fn(&mut Slices) -> Result<T, Cause> + Sync),
        sink: Sink<'_, T>,
    ) -> Result<Written, Error> {
        let take = |slices: &mut Slices| (!slices.rows.is_empty()).then(|| next(slices));
        let convert = |mut slices: Slices| {
            let eager = slices.room.eager;
            let first = iter::from_fn(|| take(&mut slices)).take(eager).collect::<Result<Vec<T>, _>>()?;
            Ok((first, Some(slices).filter(|rest| !rest.rows.is_empty())))
        };
        self.slices(&convert, &mut |(first, mut rest)| {
            first.into_iter().try_for_each(&mut *sink)?;
            iter::from_fn(|| take(rest.as_mut()?)).try_for_each(|piece| sink(piece?))
        })
    }

    /// Adds what engines would stumble over to the notes.
    pub(super) fn note(&mut self, find: fn(&Columns) -> Vec<Note>) {
        self.notes.extend(find(&self.arrangement.columns));
    }
}

//! Reads the values of a table whose schema is known, unless they were kept while that was found.

use super::arrange::Arrangement;
use super::method::{Method, Sink};
use super::schema::column::{Columns, Storage};
use super::slices::Slices;
use super::survey::Surveyed;
use super::{Cause, Error, Note, Table, Written, shreds};
use crate::archive::pool::for_each_ordered;
use crate::query::Summary;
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
    /// What is known of the outcome before the values are read.
    pub(super) known: Written,
}

/// Rows that have been converted, or that wait for their turn because a limit may cut them off.
enum Pending<T> {
    Converted(T),
    Waiting(Shred),
}

impl Table {
    /// Hands `sink` what `convert`, on any thread, makes of the rows up to the limit. Returns a summary for each
    /// input that it reads.
    pub(super) fn shreds<T: Send>(
        &self,
        method: &Method,
        convert: &(dyn Fn(Shred) -> Result<T, Cause> + Sync),
        sink: Sink<'_, T>,
    ) -> Result<Vec<Summary>, Error> {
        let prepare = |mut shred: Shred| {
            if self.trims {
                shreds::trim(&mut shred);
            }
            if self.limit.is_some() { Ok(Pending::Waiting(shred)) } else { convert(shred).map(Pending::Converted) }
        };
        let mut left = self.limit.unwrap_or(u64::MAX);
        if left == 0 {
            return Ok(Vec::new());
        }
        let mut is_full = false;
        let outcome = self.scan(method, &prepare, &mut |pending| match pending {
            Pending::Converted(converted) => sink(converted),
            Pending::Waiting(mut shred) => {
                shreds::truncate(&mut shred, usize::try_from(left).unwrap_or(usize::MAX), method.projection.grows)?;
                left -= shred.rows as u64;
                sink(convert(shred)?)?;
                is_full = left == 0;
                if is_full { Err(Cause::NotSaved) } else { Ok(()) }
            }
        });
        if is_full { Ok(Vec::new()) } else { outcome }
    }
}

impl Surveyed {
    pub(super) fn into_reading(self, storage: Storage) -> Result<Reading, Cause> {
        let Self { table, schema, notes, summaries, kept } = self;
        let mut columns = schema.columns()?;
        let (table, picked) = (table.with_only(&columns), table.columns.len());
        let mut method = Method::for_columns(&table, &schema, &mut columns)?;
        let arrangement = Arrangement::new(&schema, columns, storage, &table.options);
        method.projection.grows |= arrangement.minds_newcomers();
        let kept =
            kept.filter(|all| table.columns.len() == picked && all.iter().all(|one| arrangement.is_served_by(one)));
        Ok(Reading { table, method, arrangement, kept, known: Written { summaries, notes, ..Written::default() } })
    }
}

impl Reading {
    /// Hands `sink` what `convert`, on any thread, makes of each stretch of rows.
    pub(super) fn slices<T: Send>(
        &mut self,
        convert: &(dyn Fn(Slices) -> Result<T, Cause> + Sync),
        sink: Sink<'_, T>,
    ) -> Result<Written, Error> {
        let (arrangement, mut written) = (&self.arrangement, std::mem::take(&mut self.known));
        let convert = |shred: Shred| Ok((shred.rows as u64, convert(arrangement.slices(shred)?)?));
        let mut give = |(rows, converted): (u64, T)| {
            written.rows += rows;
            sink(converted)
        };
        let outcome = match self.kept.take() {
            None => self.table.shreds(&self.method, &convert, &mut give).map(|all| written.summaries = all),
            Some(shreds) => {
                let (capacity, shreds) = (self.table.options.capacity(), shreds.into_iter().map(Ok));
                let give = |converted: Result<_, Cause>| give(converted?).map(ControlFlow::Continue);
                for_each_ordered(capacity, shreds, |_| 1, |shred, _| convert(shred), give).map_err(Error::from)
            }
        };
        outcome.map_err(|error| self.table.locate(error, &arrangement.columns))?;
        written.notes.extend(arrangement.take_notes());
        Ok(written)
    }

    /// Hands `sink` the pieces that `next`, on any thread, takes from the front of each stretch of rows.
    pub(super) fn pieces<T: Send>(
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
        self.known.notes.extend(find(&self.arrangement.columns));
    }
}

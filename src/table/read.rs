//! Reads a table's inputs: once for the schema, and once more for the values unless those were kept.

use super::arrange::{Arrangement, Slices};
use super::dump::Dump;
use super::schema::Type;
use super::{Cause, Error, Schema, Table, walker};
use crate::archive::pool::for_each_ordered;
use crate::layout::summary::Scalar;
use crate::query::Summary;
use crate::query::columns::{BlockRun, Detail, Projection, RowPath, Scan, Shred};
use arrow_array::RecordBatch;
use std::ops::ControlFlow;

/// The values of so many original bytes are kept while the schema is found, if the memory limit
/// is this many times as high.
const MAX_KEPT: u64 = 64 << 20;
const KEPT_MEMORY_FACTOR: u64 = 4;
/// The thread that has read a block makes so many of its batches. In a wide table that is mostly
/// null, all of them together could be a thousand times the block's size.
const EAGER_BATCHES: usize = 8;

/// How a table's rows are read.
#[derive(Debug, Clone)]
pub(super) struct Method {
    /// `None` if only the walker can find the rows or work out the columns.
    pub(super) path: Option<RowPath>,
    pub(super) projection: Projection,
    /// Each column that was asked for, with its field.
    pub(super) picked: Vec<(String, usize)>,
}

impl Method {
    pub(super) fn new(table: &Table) -> Result<Self, Cause> {
        let mut path = table.rows.forward().and_then(RowPath::new).filter(|_| !table.reading.is_strict);
        let (mut projection, mut picked) = (Projection::default(), Vec::new());
        projection.grows = table.columns.is_empty();
        for (number, (name, expression)) in table.columns.iter().enumerate() {
            let steps = expression.forward();
            let field = match steps.as_ref().and_then(|steps| projection.plain_column(steps)) {
                Some(field) => field,
                None => {
                    let field = projection.computed_column(number)?;
                    path = steps.and_then(|steps| projection.follow(field, &steps)).and(path);
                    field
                }
            };
            picked.push((name.clone(), field));
        }
        Ok(Self { path, projection, picked })
    }
}

/// A table whose schema is known.
#[derive(Debug)]
pub(super) struct Surveyed {
    pub(super) table: Table,
    pub(super) schema: Schema,
    /// The values, if they have been kept, and what reading them has shown.
    kept: Option<(Vec<Shred>, Vec<Summary>)>,
}

type Convert<'a, T> = &'a (dyn Fn(Shred) -> Result<T, Cause> + Sync);
type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Cause>;

impl Table {
    /// Finds the columns and their types, from all of the rows. Block summaries spare most of the decoding.
    pub fn schema(&self) -> Result<Schema, Error> {
        self.survey(false).map(|surveyed| surveyed.schema)
    }

    pub(super) fn survey(&self, wants_values: bool) -> Result<Surveyed, Error> {
        if let Some(schema) = self.schema.get() {
            return Ok(Surveyed { table: self.clone(), schema: schema.clone(), kept: None });
        }
        let (mut method, mut shreds) = (Method::new(self)?, Vec::new());
        let keeps = wants_values && self.is_small();
        let blank = Schema::new(method.projection.outline.clone(), method.picked.clone());
        let least = if self.is_all_text { Detail::Places } else { Detail::Kinds };
        method.projection.detail = if keeps { Detail::Values } else { least };
        let mut schema = blank.clone();
        let convert = |shred: Shred| Ok((blank.of(&shred, self.is_all_text), keeps.then_some(shred)));
        let summaries = self.scan(&method, &convert, &mut |(found, shred)| {
            shreds.extend(shred);
            schema.widen(&found)
        })?;
        let schema = self.schema.get_or_init(|| schema).clone();
        Ok(Surveyed { table: self.clone(), schema, kept: keeps.then_some((shreds, summaries)) })
    }

    fn is_small(&self) -> bool {
        let room = self.options.memory_limit.map_or(MAX_KEPT, |limit| MAX_KEPT.min(limit / KEPT_MEMORY_FACTOR));
        let take = |room: u64, dump: &Dump| room.checked_sub(dump.original_len()?);
        self.part.is_none() && self.dumps.iter().try_fold(room, take).is_some()
    }

    /// Returns a summary for each input that it reads.
    fn scan<T: Send>(
        &self,
        method: &Method,
        convert: Convert<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<Vec<Summary>, Error> {
        let (dumps, run) = match &self.part {
            Some(part) => (self.dumps.get(part.input..=part.input).ok_or(Cause::SchemaMismatch)?, part.run.as_ref()),
            None => (&self.dumps[..], None),
        };
        let scan = |dump: &Dump| {
            self.scan_one(dump, run, method, convert, sink).map_err(|cause| Error::within(&dump.name, cause))
        };
        dumps.iter().map(scan).collect()
    }

    fn scan_one<T: Send>(
        &self,
        dump: &Dump,
        run: Option<&BlockRun>,
        method: &Method,
        convert: Convert<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<Summary, Cause> {
        let (projection, mut given) = (Some(&method.projection), 0);
        if let Some(run) = run {
            let scan = Scan { path: method.path.as_ref().ok_or(Cause::Indivisible)?, projection, convert, sink };
            let mut archive = dump.archive(&self.options)?.ok_or(Cause::SchemaMismatch)?;
            return scan.run(&mut archive, run, &self.options, &self.reading);
        }
        if let Some(path) = &method.path {
            let counting = |shred: Shred| Ok((shred.rows, convert(shred)?));
            let mut give = |(rows, result)| {
                given += rows;
                sink(result)
            };
            match (Scan { path, projection, convert: &counting, sink: &mut give }).whole(&mut self.input(dump)?) {
                Err(Cause::Indivisible) => {}
                outcome => return outcome,
            }
        }
        walker::read(self, method, &mut self.input(dump)?, given, &mut |shred| sink(convert(shred)?))
    }
}

impl Surveyed {
    /// How to read the values that the schema has room for.
    fn method(&self) -> Result<Method, Cause> {
        let (Self { table, schema, .. }, mut method) = (self, Method::new(&self.table)?);
        let columns = schema.columns();
        if method.picked != schema.picked {
            return Err(Cause::SchemaMismatch);
        }
        if method.projection.grows {
            method.projection.outline = schema.outline.clone();
            columns.iter().for_each(|column| method.projection.make_column(column.field));
        }
        // The walker, which any whole input may fall back on, knows no bounds.
        let is_run = table.part.as_ref().is_some_and(|part| part.run.is_some());
        for (name, bounds) in table.bounds.iter().filter(|_| is_run) {
            let bounds = bounds.each_ref().map(|bound| Some(Scalar::read(bound.as_ref()?.as_bytes())));
            let column = columns.iter().find(|column| column.name == *name && column.of != Type::Text);
            let names = column.map(|column| schema.names_to(column.field));
            if let Some((names, path)) =
                names.filter(|names| !names.concat().starts_with('#')).zip(method.path.as_mut())
            {
                path.narrow(&names, bounds)?;
            }
        }
        Ok(method)
    }

    /// Hands `sink` what `encode`, on any thread, makes of each batch.
    pub(super) fn batches<T: Send>(
        mut self,
        arrangement: &Arrangement,
        encode: &(dyn Fn(RecordBatch) -> T + Sync),
        sink: Sink<'_, T>,
    ) -> Result<Vec<Summary>, Error> {
        let convert = |shred: Shred| {
            let mut slices = arrangement.slices(shred)?;
            let eager: Vec<T> = slices.by_ref().take(EAGER_BATCHES).map(encode).collect();
            Ok((eager, Some(slices).filter(|rest| !rest.is_done())))
        };
        let mut give = |(eager, rest): (Vec<T>, Option<Slices<'_>>)| {
            eager.into_iter().chain(rest.into_iter().flatten().map(encode)).try_for_each(&mut *sink)
        };
        let Some((shreds, summaries)) =
            self.kept.take().filter(|(all, _)| all.iter().all(|one| arrangement.is_served_by(one)))
        else {
            return self.table.scan(&self.method()?, &convert, &mut give);
        };
        let (capacity, shreds) = (self.table.options.capacity(), shreds.into_iter().map(Ok));
        let give = |converted: Result<_, Cause>| give(converted?).map(ControlFlow::Continue);
        for_each_ordered(capacity, shreds, |_| 1, |shred, _| convert(shred), give)?;
        Ok(summaries)
    }
}

//! Reads a table's inputs: once for the schema, and once more for the values unless those were kept.

use super::arrange::{Arrangement, Slices};
use super::method::{Method, Sink};
use super::{Cause, Error, Schema, Table};
use crate::archive::pool::for_each_ordered;
use crate::query::Summary;
use crate::query::columns::{Detail, Shred};
use arrow_array::RecordBatch;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

/// So many bytes of values are kept while the schema is found, if the memory limit is this many times as high.
const MAX_KEPT: u64 = 64 << 20;
const KEPT_MEMORY_FACTOR: u64 = 4;
/// Of an input that is longer than that, only a look-up is likely to fit. Values that do not are decoded in vain.
const LOOK_UP_ROWS: usize = 1000;
/// The thread that has read a block makes so many of its batches. In a wide table that is mostly
/// null, all of them together could be a thousand times the block's size.
const EAGER_BATCHES: usize = 8;

/// A table whose schema is known.
#[derive(Debug)]
pub(super) struct Surveyed {
    pub(super) table: Table,
    pub(super) schema: Schema,
    /// What the search for it has shown, if there was one.
    pub(super) summaries: Vec<Summary>,
    /// The values, if they have been kept.
    kept: Option<Vec<Shred>>,
}

impl Table {
    /// Finds the columns and their types, from all of the rows. Block summaries spare most of the decoding.
    pub fn schema(&self) -> Result<Schema, Error> {
        self.survey(false).map(|surveyed| surveyed.schema)
    }

    pub(super) fn survey(&self, wants_values: bool) -> Result<Surveyed, Error> {
        if let Some(schema) = self.schema.get() {
            return Ok(Surveyed { table: self.clone(), schema: schema.clone(), summaries: Vec::new(), kept: None });
        }
        let mut method = Method::new(self)?;
        let mut room = self.options.memory_limit.map_or(MAX_KEPT, |limit| MAX_KEPT.min(limit / KEPT_MEMORY_FACTOR));
        method.projection.detail = if self.is_all_text { Detail::Places } else { Detail::Kinds };
        let (spare_rows, mut kept) = (&method.projection.spare_rows, wants_values.then(Vec::new));
        if wants_values {
            spare_rows.store(if self.is_longer_than(room) { LOOK_UP_ROWS } else { usize::MAX }, Relaxed);
        }
        let blank = Schema::new(method.projection.outline.clone(), method.picked.clone());
        let mut schema = blank.clone();
        let convert = |shred: Shred| Ok((blank.of(&shred, self.is_all_text), shred));
        let summaries = self.scan(&method, &convert, &mut |(found, shred)| {
            match (&mut kept, room.checked_sub(shred.size() as u64)) {
                (Some(kept), Some(left)) if shred.detail == Detail::Values => {
                    kept.push(shred);
                    room = left;
                }
                _ => {
                    kept = None;
                    spare_rows.store(0, Relaxed);
                }
            }
            schema.widen(&found)
        })?;
        let schema = self.schema.get_or_init(|| schema).clone();
        Ok(Surveyed { table: self.clone(), schema, summaries, kept })
    }

    /// Whether its documents are known to be. One in gzip or the like counts as short, since a second reading of it
    /// would cost more than its first values do.
    fn is_longer_than(&self, len: u64) -> bool {
        self.dumps
            .iter()
            .try_fold(len, |left, dump| {
                left.checked_sub(dump.open().ok().and_then(|mut input| input.original_len()).unwrap_or(0))
            })
            .is_none()
    }
}

impl Surveyed {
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
        let Some(shreds) = self.kept.take().filter(|all| all.iter().all(|one| arrangement.is_served_by(one))) else {
            return self.table.scan(&Method::for_schema(&self.table, &self.schema)?, &convert, &mut give);
        };
        let (capacity, shreds) = (self.table.options.capacity(), shreds.into_iter().map(Ok));
        let give = |converted: Result<_, Cause>| give(converted?).map(ControlFlow::Continue);
        for_each_ordered(capacity, shreds, |_| 1, |shred, _| convert(shred), give)?;
        Ok(self.summaries)
    }
}

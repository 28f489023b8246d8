//! A table as Arrow batches.

use super::error::unwritable;
use super::read::Reading;
use super::schema::column::Storage;
use super::slices::Slices;
use super::{Error, Note, Table, Written, notes};
use crate::query::Summary;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::{io, iter, panic, vec};

/// A table's rows, in order. Unless they were all read with the schema, a thread reads a little ahead, and stops
/// when this is dropped. An error is the last item.
#[derive(Debug)]
pub struct Batches {
    schema: SchemaRef,
    supply: Supply,
    written: Written,
}

#[derive(Debug)]
enum Supply {
    Kept(Box<iter::Flatten<vec::IntoIter<Slices>>>),
    Thread(Receiver<RecordBatch>, JoinHandle<Result<Written, Error>>),
    Failed(Error),
    Ended,
}

impl Table {
    fn typed_reading(&self) -> Result<Reading, Error> {
        let storage = if self.has_dictionaries { Storage::Dictionaries } else { Storage::Typed };
        let mut reading = self.survey(true)?.into_reading(storage)?;
        reading.note(notes::similar_names);
        Ok(reading)
    }

    /// Finds the schema, unless it is known, and starts to read the rows.
    pub fn batches(&self) -> Result<Batches, Error> {
        let (mut reading, mut written) = (self.typed_reading()?, Written::default());
        let schema = reading.arrangement.arrow.clone();
        let supply = if reading.kept.is_some() {
            let mut all = Vec::new();
            let mut keep = |slices| {
                all.push(slices);
                Ok(())
            };
            let outcome = reading.slices(&Ok, &mut keep).map(|outcome| written = outcome);
            outcome.map_or_else(Supply::Failed, |()| Supply::Kept(all.into_iter().flatten().into()))
        } else {
            let (sender, batches) = mpsc::sync_channel(1);
            let mut send = move |batch| sender.send(batch).map_err(|_| unwritable(io::ErrorKind::BrokenPipe.into()));
            let reader = thread::Builder::new().spawn(move || reading.pieces(&Slices::next_batch, &mut send));
            Supply::Thread(batches, reader.map_err(unwritable)?)
        };
        Ok(Batches { schema, supply, written })
    }

    /// Hands each batch to `take` on this thread; with one thread in the [options](Self::options), no other is
    /// started. An error from `take` ends the reading as a [`query::Error::Output`](crate::query::Error::Output).
    pub fn for_each_batch(&self, mut take: impl FnMut(RecordBatch) -> io::Result<()>) -> Result<Written, Error> {
        self.typed_reading()?.pieces(&Slices::next_batch, &mut |batch| take(batch).map_err(unwritable))
    }

    /// The number of rows. It is known with an inferred schema, and else counted without any value.
    pub fn row_count(&self) -> Result<u64, Error> {
        let schema = self.schema()?;
        if !schema.is_given() && self.part.is_none() && self.limit.is_none() {
            return Ok(schema.rows());
        }
        Ok(self.clone().select_columns::<&str>([])?.for_each_batch(|_| Ok(()))?.rows)
    }
}

impl Batches {
    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// After the last batch, what the reading of each input has shown, with any warnings.
    pub fn summaries(&self) -> &[Summary] {
        &self.written.summaries
    }

    /// After the last batch, what the table's user should know.
    pub fn notes(&self) -> &[Note] {
        &self.written.notes
    }
}

impl Iterator for Batches {
    type Item = Result<RecordBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = match &mut self.supply {
            Supply::Kept(batches) => batches.next(),
            Supply::Thread(batches, _) => batches.recv().ok().map(Ok),
            Supply::Failed(_) | Supply::Ended => None,
        };
        if let Some(Ok(batch)) = next {
            return Some(Ok(batch));
        }
        match std::mem::replace(&mut self.supply, Supply::Ended) {
            Supply::Thread(_, reader) => {
                let outcome = reader.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
                outcome.map(|written| self.written = written).err().map(Err)
            }
            Supply::Failed(error) => Some(Err(error)),
            Supply::Kept(_) | Supply::Ended => next.map(|failed| failed.map_err(Error::from)),
        }
    }
}

//! A table as an iterator of Arrow batches.

use super::arrange::Arrangement;
use super::error::unwritable;
use super::{Error, Table};
use crate::query::Summary;
use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, JoinHandle};
use std::{io, panic};

/// A table's rows, in order. A thread reads a little ahead, and stops when this is dropped. An error
/// is the last item.
#[derive(Debug)]
pub struct Batches {
    schema: SchemaRef,
    batches: Receiver<RecordBatch>,
    reader: Option<JoinHandle<Result<Vec<Summary>, Error>>>,
    summaries: Vec<Summary>,
}

impl Table {
    /// Finds the schema, unless it is known, and starts to read the rows.
    pub fn batches(&self) -> Result<Batches, Error> {
        let surveyed = self.survey(true)?;
        let (arrangement, (sender, batches)) = (Arrangement::new(&surveyed.schema, false), mpsc::sync_channel(1));
        let schema = arrangement.arrow.clone();
        let mut send = move |batch| sender.send(batch).map_err(|_| unwritable(io::ErrorKind::BrokenPipe.into()));
        let reader = thread::Builder::new().spawn(move || surveyed.batches(&arrangement, &|batch| batch, &mut send));
        Ok(Batches { schema, batches, reader: Some(reader.map_err(unwritable)?), summaries: Vec::new() })
    }
}

impl Batches {
    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// After the last batch, what the reading of each input has shown, with any warnings.
    pub fn summaries(&self) -> &[Summary] {
        &self.summaries
    }
}

impl Iterator for Batches {
    type Item = Result<RecordBatch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Ok(batch) = self.batches.recv() {
            return Some(Ok(batch));
        }
        let outcome = self.reader.take()?.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        outcome.map(|summaries| self.summaries = summaries).err().map(Err)
    }
}

//! Writes Parquet, with a row group's columns shared among threads.

use super::Cause;
use super::error::unwritable;
use crate::DecodeOptions;
use crate::base::parallel;
use arrow_array::{Array, RecordBatch};
use arrow_schema::SchemaRef;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};

/// A row group ends with the batch that brings it to so many rows, or its writers to so much memory.
const GROUP_ROWS: usize = 256 << 10;
const GROUP_MEMORY: usize = 32 << 20;

pub(super) struct ParquetFile<W: Write + Send> {
    file: SerializedFileWriter<W>,
    factory: ArrowRowGroupWriterFactory,
    threads: usize,
    /// The open row group: a writer for each column, since each has one leaf.
    writers: Vec<ArrowColumnWriter>,
    rows: usize,
}

fn from_parquet(error: ParquetError) -> Cause {
    unwritable(match error {
        ParquetError::External(error) => error.downcast().map_or_else(io::Error::other, |error| *error),
        error => io::Error::other(error),
    })
}

impl<W: Write + Send> ParquetFile<W> {
    pub(super) fn new(output: W, schema: &SchemaRef, options: &DecodeOptions) -> Result<Self, Cause> {
        let properties = WriterProperties::builder().set_compression(Compression::ZSTD(Default::default())).build();
        let writer = ArrowWriter::try_new(output, schema.clone(), Some(properties));
        let (file, factory) = writer.and_then(ArrowWriter::into_serialized_writer).map_err(from_parquet)?;
        Ok(Self { file, factory, threads: options.capacity().threads, writers: Vec::new(), rows: 0 })
    }

    pub(super) fn write(&mut self, batch: RecordBatch) -> Result<(), Cause> {
        if self.rows == 0 {
            self.writers =
                self.factory.create_column_writers(self.file.flushed_row_groups().len()).map_err(from_parquet)?;
        }
        let columns = batch.schema_ref().fields().iter().zip(batch.columns());
        let jobs: Vec<_> = columns.zip(self.writers.iter_mut().map(Mutex::new)).collect();
        let outcomes = parallel::map(
            self.threads,
            &jobs,
            |((_, array), _)| array.get_buffer_memory_size(),
            |((field, array), writer)| {
                let mut writer = writer.lock().unwrap_or_else(PoisonError::into_inner);
                compute_leaves(field, array)?.iter().try_for_each(|leaf| writer.write(leaf))
            },
        );
        outcomes.into_iter().collect::<Result<(), _>>().map_err(from_parquet)?;
        self.rows += batch.num_rows();
        let memory: usize = self.writers.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum();
        if self.rows >= GROUP_ROWS || memory >= GROUP_MEMORY { self.end_group().map_err(from_parquet) } else { Ok(()) }
    }

    fn end_group(&mut self) -> Result<(), ParquetError> {
        if std::mem::take(&mut self.rows) > 0 {
            let mut group = self.file.next_row_group()?;
            self.writers.drain(..).try_for_each(|writer| writer.close()?.append_to_row_group(&mut group))?;
            group.close()?;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(), Cause> {
        self.end_group().and_then(|()| self.file.close()).map(drop).map_err(from_parquet)
    }
}

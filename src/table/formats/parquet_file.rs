//! Writes Parquet, with a row group's columns shared among threads.
//!
//! A column's writer takes up to megabytes, so those of a wide table cannot all be open. A row group is therefore
//! gathered first, in the form in which missing values take no room, and then written one leaf after another.

use crate::base::parallel;
use crate::table::Cause;
use crate::table::error::unwritable;
use crate::table::slices::Slices;
use crate::{DecodeOptions, query};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowWriterOptions, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use std::io::{self, Write};
use std::sync::Arc;

/// A row group ends at so many rows, or with the block that brings it to so much memory or this share of the limit.
const GROUP_ROWS: u32 = 256 << 10;
const GROUP_MEMORY: u64 = 48 << 20;
const GROUP_SHARE: u64 = 4;
/// About what a thread takes to write a leaf: a page, a dictionary and the compressor. With the share of the limit
/// that all threads may take.
const WRITER_MEMORY: u64 = 6 << 20;
const WRITER_SHARE: u64 = 4;
/// So many are encoded before they are written, since even an empty one takes kilobytes until then.
const LEAVES_AT_ONCE: usize = 128;
/// About what the footer holds for each leaf of each row group until the end, and the share of the limit for that.
const CHUNK_METADATA: u64 = 1280;
const FOOTER_SHARE: u64 = 2;

pub(super) struct ParquetFile<W: Write + Send> {
    file: SerializedFileWriter<W>,
    arrow: SchemaRef,
    leaves: Vec<Leaf>,
    threads: usize,
    limit: Option<u64>,
    /// The open row group, with its number of rows and its memory.
    group: Vec<Slices>,
    rows: u32,
    memory: u64,
}

/// A column of values: its index in the table, and then in each struct on the way.
type Leaf = Vec<usize>;

fn from_parquet(error: ParquetError) -> Cause {
    unwritable(match error {
        ParquetError::External(error) => error.downcast().map_or_else(io::Error::other, |error| *error),
        error => io::Error::other(error),
    })
}

fn properties() -> WriterProperties {
    WriterProperties::builder().set_compression(Compression::ZSTD(Default::default())).build()
}

fn find_leaves(of: &DataType, path: Leaf, leaves: &mut Vec<Leaf>) {
    match of {
        DataType::List(item) => find_leaves(item.data_type(), path, leaves),
        DataType::Struct(fields) => {
            let fields = fields.iter().enumerate();
            fields.for_each(|(index, field)| find_leaves(field.data_type(), [&path[..], &[index]].concat(), leaves));
        }
        _ => leaves.push(path),
    }
}

/// The same field with only one in each struct, by their indexes.
fn only(field: &Field, indexes: &[usize]) -> Field {
    let of = match (field.data_type(), indexes) {
        (DataType::List(item), [_, ..]) => DataType::List(only(item, indexes).into()),
        (DataType::Struct(fields), [index, rest @ ..]) => DataType::Struct(vec![only(&fields[*index], rest)].into()),
        (of, _) => of.clone(),
    };
    Field::new(field.name(), of, true)
}

impl<W: Write + Send> ParquetFile<W> {
    pub(super) fn new(output: W, arrow: SchemaRef, options: &DecodeOptions) -> Result<Self, Cause> {
        let writer = ArrowWriter::try_new(output, arrow.clone(), Some(properties()));
        let (file, _) = writer.and_then(ArrowWriter::into_serialized_writer).map_err(from_parquet)?;
        let mut leaves = Vec::new();
        find_leaves(&DataType::Struct(arrow.fields().clone()), Vec::new(), &mut leaves);
        let (threads, limit) = (options.capacity().threads_for(WRITER_MEMORY * WRITER_SHARE), options.memory_limit);
        Ok(Self { file, arrow, leaves, threads, limit, group: Vec::new(), rows: 0, memory: 0 })
    }

    pub(super) fn write(&mut self, mut slices: Slices) -> Result<(), Cause> {
        let most = self.limit.map_or(GROUP_MEMORY, |limit| GROUP_MEMORY.min(limit / GROUP_SHARE));
        while !slices.rows.is_empty() {
            let mut first = slices.clone();
            first.rows.end = first.rows.end.min(first.rows.start + (GROUP_ROWS - self.rows));
            slices.rows.start = first.rows.end;
            self.rows += first.rows.len() as u32;
            self.memory += first.memory() as u64;
            self.group.push(first);
            if self.rows == GROUP_ROWS || self.memory >= most {
                self.end_group()?;
            }
        }
        Ok(())
    }

    fn end_group(&mut self) -> Result<(), Cause> {
        let (group, memory) = (std::mem::take(&mut self.group), std::mem::take(&mut self.memory));
        if std::mem::take(&mut self.rows) == 0 {
            return Ok(());
        }
        let chunks = (self.file.flushed_row_groups().len() + 1) * self.leaves.len();
        let needed = chunks as u64 * CHUNK_METADATA * FOOTER_SHARE;
        if let Some(limit) = self.limit.filter(|&limit| needed > limit) {
            return Err(query::Error::MemoryLimit { needed, limit }.into());
        }
        let (arrow, weight) = (&self.arrow, memory as usize / self.leaves.len().max(1));
        let mut writer = self.file.next_row_group().map_err(from_parquet)?;
        for leaves in self.leaves.chunks(LEAVES_AT_ONCE) {
            let chunks = parallel::map(self.threads, leaves, |_| weight, |leaf| encode(&group, leaf, arrow));
            chunks.into_iter().try_for_each(|chunk| chunk?.append_to_row_group(&mut writer).map_err(from_parquet))?;
        }
        writer.close().map(drop).map_err(from_parquet)
    }

    pub(super) fn finish(mut self) -> Result<(), Cause> {
        self.end_group()?;
        self.file.close().map(drop).map_err(from_parquet)
    }
}

/// One leaf of a row group. The library makes writers only for all columns of a schema, so it is shown one with this
/// leaf alone, which has the same path and levels there.
fn encode(group: &[Slices], leaf: &Leaf, arrow: &SchemaRef) -> Result<ArrowColumnChunk, Cause> {
    let (column, indexes) = (leaf[0], &leaf[1..]);
    let field = Arc::new(only(arrow.field(column), indexes));
    let options = ArrowWriterOptions::new().with_properties(properties()).with_skip_arrow_metadata(true);
    let writers = ArrowWriter::try_new_with_options(io::sink(), Schema::new([field.clone()]).into(), options)
        .and_then(ArrowWriter::into_serialized_writer)
        .and_then(|(_, factory)| factory.create_column_writers(0));
    let mut writer = writers.map_err(from_parquet)?.pop().expect("the schema has one leaf");
    for slices in group {
        let (filled, mut rows) = ([slices.columns[column].only(indexes)], slices.rows.clone());
        while !rows.is_empty() {
            let first = slices.room.first_batch(&filled, rows.clone())?;
            rows.start = first.end;
            let leaves = compute_leaves(&field, &filled[0].array(field.data_type(), first)).map_err(from_parquet)?;
            leaves.iter().try_for_each(|leaf| writer.write(leaf)).map_err(from_parquet)?;
        }
    }
    writer.close().map_err(from_parquet)
}

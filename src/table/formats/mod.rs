//! Writes a table in one of the file formats.

mod compression;
mod delimited;
mod json;
mod lines;
mod parquet_file;

pub use compression::Compression;
pub(super) use compression::StartCompressor;

use super::error::unwritable;
use super::read::Reading;
use super::schema::column::Storage;
use super::slices::Slices;
use super::{Cause, Error, Note, Table, notes};
use crate::query::Summary;
use arrow_array::RecordBatchWriter;
use arrow_ipc::writer::{FileWriter, StreamWriter};
use arrow_schema::ArrowError;
use delimited::Delimited;
use parquet_file::ParquetFile;
use std::io::{self, BufWriter, Write};

const BUFFER: usize = 64 << 10;

/// A file format for tables. CSV, TSV and JSON Lines have each value as the document spells it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Commas between cells, a header, and quotes as in RFC 4180. A list or a struct is JSON.
    Csv,
    /// The same with tabs.
    Tsv,
    /// A JSON object on each line.
    JsonLines,
    /// Arrow's IPC stream.
    Arrow,
    /// Parquet, compressed with Zstandard.
    Parquet,
    /// No rows, but the [schema](Table::schema) as it displays.
    Schema,
    /// Arrow's IPC file format, which Polars and pandas expect.
    Feather,
}

impl Format {
    /// Whether it is no text.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Arrow | Self::Feather | Self::Parquet)
    }
}

/// What [`Table::write`] has done.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The number of rows.
    pub rows: u64,
    /// How many cells of CSV or TSV got a `'` in front, lest a spreadsheet run them.
    pub guarded_cells: u64,
    /// What the reading of each input has shown, with any warnings.
    pub summaries: Vec<Summary>,
    /// What the table's user should know.
    pub notes: Vec<Note>,
}

fn from_arrow(error: ArrowError) -> Cause {
    unwritable(if let ArrowError::IoError(_, error) = error { error } else { io::Error::other(error) })
}

impl Table {
    /// Writes all the rows, batch by batch. If there are none, it writes nothing, unless the schema is
    /// [given](Self::schema_from). [`Format::Schema`] checks all rows against such a schema.
    pub fn write(&self, format: Format, mut output: impl Write + Send) -> Result<Written, Error> {
        self.write_to(format, &mut output)
    }

    fn write_to(&self, format: Format, output: &mut (dyn Write + Send)) -> Result<Written, Error> {
        let surveyed = self.survey(format != Format::Schema)?;
        let (rows, is_given) = (surveyed.schema.rows(), surveyed.schema.is_given());
        let schema = (format == Format::Schema).then(|| surveyed.schema.to_string());
        let is_done = format == Format::Schema && !is_given;
        let mut reading = surveyed.into_reading(if format.is_binary() { Storage::Typed } else { Storage::Spelt })?;
        if rows == 0 && !is_given {
            return if is_done {
                Ok(reading.written(0))
            } else {
                reading.slices(&Ok, &mut |_| Err(Cause::SchemaMismatch))
            };
        }
        if format.is_binary() {
            reading.note(notes::similar_names);
        }
        let mut compressor = self.compression.unwrap_or(compression::uncompressed)(output).map_err(unwritable)?;
        let mut output = BufWriter::with_capacity(BUFFER, &mut compressor);
        let outcome = match schema {
            Some(text) => {
                let checked = if is_done { Ok(reading.written(rows)) } else { reading.slices(&|_| Ok(()), &mut Ok) };
                checked
                    .and_then(|written| Ok(output.write_all(text.as_bytes()).map(|()| written).map_err(unwritable)?))
            }
            None => self.write_rows(format, &mut reading, &mut output),
        };
        // What is still in the buffer is dropped after an error, so a short table that fails leaves no output.
        let rest = output.into_parts().1.unwrap_or_default();
        let written = outcome?;
        compressor.write_all(&rest).and_then(|()| compressor.end()).map_err(unwritable)?;
        Ok(written)
    }

    fn write_rows(
        &self,
        format: Format,
        reading: &mut Reading,
        output: &mut (impl Write + Send),
    ) -> Result<Written, Error> {
        let (arrow, is_verbatim) = (reading.arrangement.arrow.clone(), self.is_verbatim);
        match format {
            Format::Csv => lines::write(reading, Some(Delimited { delimiter: b',', is_verbatim }), output),
            Format::Tsv => lines::write(reading, Some(Delimited { delimiter: b'\t', is_verbatim }), output),
            Format::JsonLines => lines::write(reading, None, output),
            Format::Arrow => write_arrow(reading, StreamWriter::try_new(output, &arrow)),
            Format::Feather => write_arrow(reading, FileWriter::try_new(output, &arrow)),
            Format::Parquet => {
                reading.note(notes::nanoseconds);
                let mut file = ParquetFile::new(output, arrow, &self.options)?;
                let written = reading.slices(&Ok, &mut |slices| file.write(slices))?;
                Ok(file.finish().map(|()| written)?)
            }
            Format::Schema => unreachable!("a schema has no rows"),
        }
    }
}

fn write_arrow(reading: &mut Reading, writer: Result<impl RecordBatchWriter, ArrowError>) -> Result<Written, Error> {
    let mut writer = writer.map_err(from_arrow)?;
    let written = reading.pieces(&Slices::next_batch, &mut |batch| writer.write(&batch).map_err(from_arrow))?;
    Ok(writer.close().map(|()| written).map_err(from_arrow)?)
}

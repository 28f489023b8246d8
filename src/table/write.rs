//! Writes a table in one of the file formats.

use super::arrange::Arrangement;
use super::delimited::Delimited;
use super::error::unwritable;
use super::parquet_file::ParquetFile;
use super::read::Surveyed;
use super::{Cause, Error, Table, json};
use crate::query::Summary;
use arrow_ipc::writer::StreamWriter;
use arrow_schema::ArrowError;
use std::io::{self, BufWriter, Write};

/// A file format for tables. CSV, TSV and JSON Lines have each value as the document spells it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Commas between cells, a header, and quotes as in RFC 4180. A list is a JSON array.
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
}

fn from_arrow(error: ArrowError) -> Cause {
    unwritable(if let ArrowError::IoError(_, error) = error { error } else { io::Error::other(error) })
}

impl Table {
    /// Writes all the rows, batch by batch. If there are none, it writes nothing.
    pub fn write(&self, format: Format, output: impl Write + Send) -> Result<Written, Error> {
        let (surveyed, mut output, mut guarded_cells) =
            (self.survey(format != Format::Schema)?, BufWriter::new(output), 0);
        let arrangement = Arrangement::new(&surveyed.schema, !matches!(format, Format::Arrow | Format::Parquet));
        let summaries = match format {
            Format::Schema => {
                let Surveyed { schema, summaries, .. } = surveyed;
                if schema.rows() > 0 {
                    write!(output, "{schema}").and_then(|()| output.flush()).map_err(unwritable)?;
                }
                return Ok(Written { rows: schema.rows(), guarded_cells, summaries });
            }
            _ if surveyed.schema.rows() == 0 => {
                surveyed.batches(&arrangement, &drop, &mut |()| Err(Cause::SchemaMismatch))?
            }
            Format::Csv | Format::Tsv => {
                let delimiter = if format == Format::Csv { b',' } else { b'\t' };
                let delimited = Delimited { columns: &arrangement.columns, delimiter, is_verbatim: self.is_verbatim };
                let mut write = |(bytes, guarded): (Vec<u8>, u64)| {
                    guarded_cells += guarded;
                    output.write_all(&bytes).map_err(unwritable)
                };
                write(delimited.header(self.columns.is_empty()))?;
                surveyed.batches(&arrangement, &|batch| delimited.rows(&batch), &mut write)?
            }
            Format::JsonLines => {
                let mut write = |bytes: Vec<u8>| output.write_all(&bytes).map_err(unwritable);
                surveyed.batches(&arrangement, &|batch| json::rows(&arrangement.columns, &batch), &mut write)?
            }
            Format::Arrow => {
                let mut writer = StreamWriter::try_new(&mut output, &arrangement.arrow).map_err(from_arrow)?;
                let summaries = surveyed
                    .batches(&arrangement, &|batch| batch, &mut |batch| writer.write(&batch).map_err(from_arrow))?;
                writer.finish().map(|()| summaries).map_err(from_arrow)?
            }
            Format::Parquet => {
                let mut file = ParquetFile::new(&mut output, &arrangement.arrow, &self.options)?;
                let summaries = surveyed.batches(&arrangement, &|batch| batch, &mut |batch| file.write(batch))?;
                file.finish().map(|()| summaries)?
            }
        };
        output.flush().map_err(unwritable)?;
        Ok(Written { rows: summaries.iter().map(|summary| summary.count).sum(), guarded_cells, summaries })
    }
}

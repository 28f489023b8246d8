//! The records of archives and plain documents as a table: Arrow batches, CSV, JSON Lines or Parquet.
//!
//! ```
//! use xwrt::table::{Format, Table};
//!
//! let xml = r#"<shop><item id="7"><price>12.5</price></item><item id="8"/></shop>"#;
//! let archive = xwrt::compress(xml.as_bytes(), &xwrt::Options::new())?;
//! let table = Table::new("//item")?.bytes("shop", archive);
//! assert_eq!(table.schema()?.to_string(), "@id\tinteger\nprice\tfloat\n");
//!
//! for batch in table.batches()? {
//!     assert_eq!(batch?.num_rows(), 2);
//! }
//!
//! let mut csv = Vec::new();
//! table.write(Format::Csv, &mut csv)?;
//! assert_eq!(csv, b"id,price\n7,12.5\n8,\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The columns and their types come from all of the input, so it is read twice unless the table is small or its
//! schema is [given](Table::schema_from). To share the work among machines, see [`Part`].
//!
//! Arrow's types are those of the re-exported [`arrow_array`] and [`arrow_schema`], version 60.

mod arrange;
mod arrays;
mod batches;
mod convert;
mod error;
mod formats;
mod inputs;
mod locate;
mod members;
mod method;
mod named_source;
mod notes;
mod part;
mod pushdown;
mod read;
mod regroup;
mod schema;
mod settings;
mod shreds;
mod slices;
mod survey;
mod time_format;
mod types;
mod walker;

pub use crate::query::columns::Cause;
pub use batches::Batches;
pub use error::Error;
pub use formats::{Compression, Format, Written};
pub use notes::Note;
pub use part::Part;
pub use schema::Schema;
pub use settings::Table;
pub use {arrow_array, arrow_schema};

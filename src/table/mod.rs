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
//! The columns and their types come from all of the input, so it is read twice unless the table is small. To
//! share the work among machines, see [`Part`].
//!
//! Arrow's types are those of the re-exported [`arrow_array`] and [`arrow_schema`]. Arrow has a new major version every few
//! months, so name its types through these: a later minor release of xwrt may move to a newer one.

mod arrange;
mod arrays;
mod batches;
mod delimited;
mod dump;
mod error;
mod json;
mod method;
mod parquet_file;
mod part;
mod pushdown;
mod read;
mod schema;
mod settings;
mod types;
mod walker;
mod write;

pub use crate::query::columns::Cause;
pub use batches::Batches;
pub use error::Error;
pub use part::Part;
pub use schema::Schema;
pub use settings::Table;
pub use write::{Format, Written};
pub use {arrow_array, arrow_schema};

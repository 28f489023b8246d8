//! Tables, through the library and the command.

#![cfg(feature = "tables")]

#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod parts;
#[cfg(feature = "cli")]
mod readers;
mod routes;
mod rules;
mod summaries;

use xwrt::Options;
use xwrt::table::arrow_array::RecordBatch;
use xwrt::table::{Format, Table};

fn pack(bytes: &[u8], block_size: usize) -> Vec<u8> {
    xwrt::compress(bytes, &Options::new().level(1).block_size(block_size).threads(1)).unwrap()
}

/// Each column is named after its expression.
fn table(rows: &str, columns: &[&str], input: impl AsRef<[u8]>) -> Table {
    let table = Table::new(rows).unwrap().bytes("input", input.as_ref().to_vec());
    columns.iter().fold(table, |table, column| table.column(*column, column).unwrap())
}

fn written(table: &Table, format: Format) -> String {
    let mut out = Vec::new();
    table.write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The typed batches as one.
fn joined(table: &Table) -> RecordBatch {
    let batches = table.batches().unwrap();
    arrow_select::concat::concat_batches(&batches.schema(), &batches.map(Result::unwrap).collect::<Vec<_>>()).unwrap()
}

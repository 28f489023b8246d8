//! Tables, through the library and the command.

#![cfg(feature = "tables")]

mod collections;
#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod engines;
mod given;
#[cfg(feature = "cli")]
mod loads;
mod nested;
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

/// What `look` sees in the table of `//r` over these rows, which is the same from the text and from archives, by columns
/// and by the walker.
fn on_every_route<T: PartialEq + std::fmt::Debug>(rows: &str, columns: &[&str], look: impl Fn(Table) -> T) -> T {
    let xml = format!("<d>{rows}</d>").into_bytes();
    let seen = look(table("//r", columns, &xml));
    for (rows, input) in [("//r", pack(&xml, 1 << 20)), ("//r", pack(&xml, 1024)), ("//r[true()]", xml)] {
        assert_eq!(look(table(rows, columns, input)), seen, "{rows}");
    }
    seen
}

/// Its JSON Lines, with single quotes.
fn lines(table: &Table) -> String {
    written(table, Format::JsonLines).replace('"', "'")
}

/// The typed batches as one.
fn joined(table: &Table) -> RecordBatch {
    let batches = table.batches().unwrap();
    arrow_select::concat::concat_batches(&batches.schema(), &batches.map(Result::unwrap).collect::<Vec<_>>()).unwrap()
}

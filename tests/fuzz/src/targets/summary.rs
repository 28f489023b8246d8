//! Any bytes are safe to read a column at a time, with whatever their summaries claim.

use super::{input, limits};
use xwrt::query::Query;
use xwrt::table::{Format, Table};

pub fn run(archive: &[u8]) {
    let _ = Query::new("/*/*[@id = 7]").unwrap().count(input(archive));
    let table = Table::new("/*/*").unwrap().options(limits()).bytes("archive", archive.to_vec());
    let _ = table.write(Format::Csv, std::io::sink());
}

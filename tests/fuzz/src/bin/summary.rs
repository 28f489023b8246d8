//! Any bytes are safe to read a column at a time, with whatever their summaries claim.
#![no_main]

use xwrt::query::Query;
use xwrt::table::{Format, Table};
use xwrt_fuzz::{input, limits};

libfuzzer_sys::fuzz_target!(|archive: &[u8]| {
    let _ = Query::new("/*/*[@id = 7]").unwrap().count(input(archive));
    let table = Table::new("/*/*").unwrap().options(limits()).bytes("archive", archive.to_vec());
    let _ = table.write(Format::Csv, std::io::sink());
});

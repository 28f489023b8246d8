//! Any bytes are safe as a schema file, and one that is taken prints as a text that means the same.
//!
//! After a zero byte may come the rows to convert.

use super::limits;
use std::io::sink;
use xwrt::table::{Format, Part, Schema, Table};

const ROWS: &[u8] = b"<r id='07'><a>1.5</a><a>True</a><b k='01/03/2024'>x<c>2024-03-01 08:00:00 -0700</c></b></r><r/>";
const FORMATS: [Format; 3] = [Format::JsonLines, Format::Csv, Format::Arrow];

pub fn run(data: &[u8]) {
    drop((Schema::from_bytes(data).map(|schema| schema.to_string()), Part::from_bytes(data)));
    let mut parts = data.splitn(2, |&byte| byte == 0);
    let (text, rows) = (String::from_utf8_lossy(parts.next().unwrap_or_default()), parts.next().unwrap_or(ROWS));
    let table = Table::new("/t/r").unwrap().options(limits()).bytes("rows", [b"<t>", rows, b"</t>"].concat());
    let Ok(given) = table.clone().schema_from(&text) else { return };
    if let Ok(schema) = given.schema() {
        assert_eq!(table.schema_from(&schema.to_string()).unwrap().schema().unwrap().arrow(), schema.arrow());
        assert_eq!(Schema::from_bytes(&schema.to_bytes()).unwrap().arrow(), schema.arrow());
    }
    drop(given.trim(data.len() % 2 == 1).write(FORMATS[data.len() % FORMATS.len()], sink()));
}

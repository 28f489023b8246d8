//! A document and its archives, in one block or several, give the same table or none.
//!
//! One byte chooses the options, and the rest is a record.

use super::{document, limits};
use xwrt::Options;
use xwrt::table::{Format, Table};

const PATHS: [&str; 4] = ["/t/r", "//r[@id > 5]", "//r[a = 'koke' or not(b)]", "//r/*"];

/// The bits of `choice` pick the rows and the options.
fn rows(bytes: &[u8], choice: u8, is_strict: bool) -> Option<String> {
    let table = Table::new(PATHS[usize::from(choice) % PATHS.len()]).unwrap().options(limits()).strict(is_strict);
    let table = table.nested(choice & 4 != 0).trim(choice & 8 != 0).bytes("input", bytes.to_vec());
    let table = if choice & 16 != 0 { table.limit(20) } else { table };
    let table = if choice & 32 != 0 { table.path_column(".//a").ok()?.column("n", "count(*)").ok()? } else { table };
    let mut lines = Vec::new();
    table.write(Format::JsonLines, &mut lines).ok().map(|_| String::from_utf8(lines).unwrap())
}

pub fn run(data: &[u8]) {
    let Some((&choice, record)) = data.split_first() else { return };
    let rows = |bytes: &[u8], is_strict| rows(bytes, choice, is_strict);
    let plain = [b"<t>", &document(&[b"<r", record, b"</r>"].concat(), 3000)[..], b"</t>"].concat();
    let (expected, strict) = (rows(&plain, false), rows(&plain, true));
    assert!(strict.is_none() || strict == expected);
    for options in [Options::new(), Options::new().block_size(2 << 10)] {
        let archive = xwrt::compress(&plain, &options.level(0).threads(1)).unwrap();
        assert_eq!(rows(&archive, true), strict);
        // The faults of a broken document may lie in what only one of the readers looks at.
        let found = rows(&archive, false);
        if strict.is_some() || (found.is_some() && expected.is_some()) {
            assert_eq!(found, expected);
        }
    }
}

//! A document and its archives, in one block or several, give the same table or none.
#![no_main]

use xwrt::Options;
use xwrt::table::{Format, Table};
use xwrt_fuzz::{document, limits};

fn rows(bytes: Vec<u8>) -> Option<String> {
    let (table, mut lines) = (Table::new("/t/r").unwrap().options(limits()).bytes("input", bytes), Vec::new());
    table.write(Format::JsonLines, &mut lines).ok().map(|_| String::from_utf8(lines).unwrap())
}

libfuzzer_sys::fuzz_target!(|record: &[u8]| {
    let plain = [b"<t>", &document(&[b"<r", record, b"</r>"].concat(), 6000)[..], b"</t>"].concat();
    let expected = rows(plain.clone());
    for options in [Options::new(), Options::new().block_size(2 << 10)] {
        assert_eq!(rows(xwrt::compress(&plain, &options.level(0).threads(1)).unwrap()), expected);
    }
});

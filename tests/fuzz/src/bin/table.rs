//! A document and its archives, in one block or several, give the same table or none.
#![no_main]

use xwrt::Options;
use xwrt::table::{Format, Table};
use xwrt_fuzz::{document, limits};

fn rows(bytes: &[u8], is_strict: bool) -> Option<String> {
    let table = Table::new("/t/r").unwrap().options(limits()).strict(is_strict).bytes("input", bytes.to_vec());
    let mut lines = Vec::new();
    table.write(Format::JsonLines, &mut lines).ok().map(|_| String::from_utf8(lines).unwrap())
}

libfuzzer_sys::fuzz_target!(|record: &[u8]| {
    let plain = [b"<t>", &document(&[b"<r", record, b"</r>"].concat(), 6000)[..], b"</t>"].concat();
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
});

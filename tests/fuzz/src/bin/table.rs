//! A document and its archives, in one block or several, give the same table or none.
#![no_main]

use xwrt::Options;
use xwrt::table::{Format, Table};
use xwrt_fuzz::{document, limits};

/// The table, and whether it came with a warning.
fn rows(bytes: Vec<u8>) -> Option<(String, bool)> {
    let (table, mut lines) = (Table::new("/t/r").unwrap().options(limits()).bytes("input", bytes), Vec::new());
    let written = table.write(Format::JsonLines, &mut lines).ok()?;
    Some((String::from_utf8(lines).unwrap(), written.summaries.iter().any(|summary| !summary.warnings.is_empty())))
}

libfuzzer_sys::fuzz_target!(|record: &[u8]| {
    let plain = [b"<t>", &document(&[b"<r", record, b"</r>"].concat(), 6000)[..], b"</t>"].concat();
    let expected = rows(plain.clone());
    for options in [Options::new(), Options::new().block_size(2 << 10)] {
        match (&rows(xwrt::compress(&plain, &options.level(0).threads(1)).unwrap()), &expected) {
            (Some((packed, _)), Some((plain, _))) => assert_eq!(packed, plain),
            // Of several faults in a document, one reader may first meet one that it only warns of.
            (Some((_, has_warning)), None) | (None, Some((_, has_warning))) => assert!(has_warning),
            (None, None) => {}
        }
    }
});

//! Any bytes are safe to read as LZCS text, and come back from their own LZCS text.

use super::{MEMORY_LIMIT, OUTPUT_LIMIT};
use std::io::{Cursor, sink};
use xwrt::lzcs::{self, Options};

fn expand(text: &[u8], options: &Options) -> Result<Vec<u8>, lzcs::Error> {
    let mut bytes = Vec::new();
    assert_eq!(lzcs::expand(text, &mut bytes, options)?, bytes.len() as u64);
    Ok(bytes)
}

pub fn run(data: &[u8]) {
    let limited = Options::new().memory_limit(MEMORY_LIMIT).output_limit(OUTPUT_LIMIT);
    for offset in (0..=data.len()).filter(|&at| at == 0 || data[at - 1] == b'>').take(8) {
        let _ = lzcs::expand_node(Cursor::new(data), offset as u64, sink(), &limited);
    }

    let options = Options::new().min_length(data.len() % 8);
    let mut text = Vec::new();
    lzcs::compress(data, &mut text, &options).unwrap();
    assert!(expand(&text, &options).unwrap() == data);
    // Only what starts like a compressed file may be refused.
    let appended = lzcs::append(&text[..], &b""[..], sink(), &options);
    assert!(matches!(appended, Ok(_) | Err(lzcs::Error::NotText { .. })));

    // Text that expands may also be continued.
    if let Ok(expanded) = expand(data, &limited) {
        assert!(expanded.len() as u64 <= OUTPUT_LIMIT);
        let mut joined = data.to_vec();
        if lzcs::append(data, data, &mut joined, &options).is_ok() {
            assert!(expand(&joined, &options).unwrap() == [&expanded, data].concat());
        }
    }
}

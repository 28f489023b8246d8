//! What the fuzz targets share.

#[path = "../../common/mod.rs"]
pub mod common;

use fastrand::Rng;
use xwrt::DecodeOptions;
use xwrt::query::{Input, Query};

/// Far below the fuzzer's own caps, so that breaking these limits shows as a crash.
pub const MEMORY_LIMIT: u64 = 128 << 20;
/// Small enough that the slowest coder makes this much in a second or so.
pub const OUTPUT_LIMIT: u64 = 128 << 10;

pub fn limits() -> DecodeOptions {
    DecodeOptions::new().threads(1).memory_limit(MEMORY_LIMIT).output_limit(OUTPUT_LIMIT)
}

pub fn input(bytes: &[u8]) -> Input<'_> {
    Input::seekable(std::io::Cursor::new(bytes)).options(limits())
}

/// A query's count, matches and texts, each of which may fail.
pub type Answers = (Option<u64>, Option<Vec<Vec<u8>>>, Option<Vec<String>>);

pub fn answers(query: &Query, document: &[u8]) -> Answers {
    fn keep<T>(list: &mut Vec<T>, item: T) -> std::io::Result<()> {
        list.push(item);
        Ok(())
    }
    let (mut matches, mut texts) = (Vec::new(), Vec::new());
    (
        query.count(input(document)).ok().map(|summary| summary.count),
        query.matches(input(document), |one| keep(&mut matches, one.bytes().to_vec())).ok().map(|_| matches),
        query.texts(input(document), |text| keep(&mut texts, text.to_owned())).ok().map(|_| texts),
    )
}

/// A tiny block would be stored plain, so a record is repeated, with these bytes filled in afresh each time:
/// `#` a counter, `%` a number, `~` a word, `^` a date, and `|` the start of a stretch that is sometimes left out.
pub fn document(record: &[u8], len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(1), record.to_vec());
    for counter in 0..len / record.len().max(1) {
        let mut is_skipping = false;
        for byte in record {
            match byte {
                b'|' => is_skipping = !is_skipping && rng.bool(),
                _ if is_skipping => {}
                b'#' => bytes.extend(counter.to_string().bytes()),
                b'%' => bytes.extend((rng.u32(..) >> rng.u8(..32)).to_string().bytes()),
                b'~' => bytes.extend([b'a' + rng.u8(..9), b'o', b'k' + rng.u8(..9), b'e']),
                b'^' => bytes.extend(format!("20{:02}-02-{:02}", rng.u8(..30), rng.u8(1..30)).bytes()),
                _ => bytes.push(*byte),
            }
        }
    }
    bytes
}

//! What the fuzz targets share.

#[path = "../../common/mod.rs"]
pub mod common;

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
pub fn answers(query: &Query, document: &[u8]) -> (Option<u64>, Option<Vec<Vec<u8>>>, Option<Vec<String>>) {
    let (mut matches, mut texts) = (Vec::new(), Vec::new());
    (
        query.count(input(document)).ok().map(|summary| summary.count),
        query.matches(input(document), |one| Ok(matches.push(one.bytes().to_vec()))).ok().map(|_| matches),
        query.texts(input(document), |text| Ok(texts.push(text.to_owned()))).ok().map(|_| texts),
    )
}

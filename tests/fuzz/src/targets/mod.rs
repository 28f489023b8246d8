//! The fuzz targets, as plain functions, so that an ordinary test can replay their seeds.

#[path = "../../../common/mod.rs"]
pub mod common;
mod template;

pub mod archive;
pub mod collection;
pub mod compact;
pub mod dtd;
pub mod edit;
pub mod index;
pub mod lzcs;
pub mod model;
pub mod patch;
pub mod query;
pub mod roundtrip;
pub mod schema;
pub mod summary;
pub mod table;

use template::document;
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

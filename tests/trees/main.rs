//! The two tree forms, through the public API.

#[path = "../common/mod.rs"]
mod common;
mod cursor;
mod documents;
mod forged;
mod lzcs;
mod routes;
mod xbw;

use xwrt::{Form, Options};

/// An index in blocks of this size.
fn index(document: impl AsRef<[u8]>, block_size: usize) -> Vec<u8> {
    xwrt::compress(document.as_ref(), &Options::new().form(Form::Index).block_size(block_size).threads(1)).unwrap()
}

const ONE_BLOCK: usize = 1 << 30;
const SMALL_BLOCKS: usize = 1 << 10;

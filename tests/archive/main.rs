//! The archive format and the streaming API, through the library.

#[path = "../common/mod.rs"]
mod common;
mod damage;
mod forged;
mod random_access;
mod recovery;
mod spread;
mod streams;

use xwrt::{DecodeOptions, Error, Options};

const BLOCK: usize = 4096;

/// Settings that make many blocks of a small input, cheaply.
fn small_blocks() -> Options {
    Options::new().level(1).block_size(BLOCK).threads(1)
}

fn pack(bytes: &[u8]) -> Vec<u8> {
    xwrt::compress(bytes, &small_blocks()).unwrap()
}

fn unpack(archive: &[u8]) -> Result<Vec<u8>, Error> {
    xwrt::decompress_with(archive, &DecodeOptions::new().threads(1))
}

fn open(archive: &[u8]) -> Result<xwrt::Archive<std::io::Cursor<&[u8]>>, Error> {
    xwrt::Archive::with_options(std::io::Cursor::new(archive), &DecodeOptions::new().threads(1))
}

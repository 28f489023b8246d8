//! Any bytes are safe to give to every reader of archives. Checksums always agree.

use super::{OUTPUT_LIMIT, input, limits};
use std::io::{Cursor, sink};
use xwrt::query::{Query, Search};
use xwrt::{Archive, Error, Listing};

fn last_block(archive: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    let mut archive = Archive::with_options(Cursor::new(archive), &limits())?;
    archive.blocks()?.last().map(|block| archive.decode_block(block)).transpose()
}

pub fn run(archive: &[u8]) {
    if let Ok(bytes) = xwrt::decompress_with(archive, &limits()) {
        assert!(bytes.len() as u64 <= OUTPUT_LIMIT);
    }
    // One more reader for each input, since all of them would decode the same blocks again.
    match archive.iter().fold(0, |sum, byte| sum ^ byte) % 5 {
        0 => drop(last_block(archive)),
        1 => drop(Listing::read_in_detail(archive, &limits())),
        2 => drop(xwrt::recover(Cursor::new(archive), sink(), &limits())),
        3 => drop(Search::new(["river", "12"]).unwrap().hits(input(archive), |_| Ok(()))),
        _ => drop(Query::new("//*[@id > 2 or contains(., 'st')]").unwrap().matches(input(archive), |_| Ok(()))),
    }
}

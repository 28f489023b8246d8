//! Raw Deflate.

use super::{BAD_DATA, Uncoded};
use crate::base::fault::Fault;
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

/// Frozen: headers declare it.
pub(super) const MEMORY: u64 = 64 << 10;

pub(super) fn compress(source: &Uncoded<'_>) -> Result<Vec<u8>, Fault> {
    let mut coder = Compress::new(Compression::new(source.settings.matching.deflate), false);
    let mut out = Vec::new();
    loop {
        out.reserve(source.bytes.len() / 2 + 64);
        let rest = &source.bytes[coder.total_in() as usize..];
        if coder.compress_vec(rest, &mut out, FlushCompress::Finish).map_err(|_| Fault::OutOfMemory)?
            == Status::StreamEnd
        {
            return Ok(out);
        }
    }
}

pub(super) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let mut out = super::buffer(len);
    match Decompress::new(false).decompress_vec(packed, &mut out, FlushDecompress::Finish) {
        Ok(Status::StreamEnd) => Ok(out),
        _ => Err(BAD_DATA),
    }
}

//! Appends short stretches to a vector by copies of one fixed size, which need no call and no branch on the length.

use std::ops::Range;

/// Most phrases and copies are no longer.
pub(super) const CHUNK: usize = 64;

/// Appends the first `len` bytes of `chunk`.
#[inline(always)]
pub(super) fn append_chunk(out: &mut Vec<u8>, chunk: &[u8; CHUNK], len: usize) {
    let end = out.len() + len;
    out.extend_from_slice(chunk);
    out.truncate(end);
}

#[inline(always)]
pub(super) fn append(out: &mut Vec<u8>, buffer: &[u8], range: Range<usize>) {
    let len = range.end - range.start;
    match buffer[range.start..].first_chunk() {
        Some(chunk) if len <= CHUNK => append_chunk(out, chunk, len),
        _ => out.extend_from_slice(&buffer[range]),
    }
}

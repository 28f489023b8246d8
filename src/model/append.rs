//! Wild copies: short runs are appended by a copy of one fixed size, which needs no call and no branch on the length.

use std::ops::Range;

/// Most phrases and copies are no longer.
const CHUNK: usize = 64;

#[inline(always)]
pub(super) fn append(out: &mut Vec<u8>, buffer: &[u8], range: Range<usize>) {
    let (len, start) = (range.end - range.start, out.len());
    match buffer[range.start..].first_chunk::<CHUNK>() {
        Some(chunk) if len <= CHUNK => {
            out.extend_from_slice(chunk);
            out.truncate(start + len);
        }
        _ => out.extend_from_slice(&buffer[range]),
    }
}

/// What comes before a margin is seldom longer, and nor is a margin.
const BEFORE: usize = 8;
const HALF: usize = CHUNK / 2;

/// A document of a known length, being written.
#[derive(Debug)]
pub(super) struct OutputBuffer<'a> {
    /// The document's bytes, and `SLACK` more.
    pub(super) bytes: &'a mut [u8],
    /// How far it has got. Damage may carry it past the end, and then nothing more may be put.
    pub(super) at: usize,
}

impl OutputBuffer<'_> {
    pub(super) const SLACK: usize = BEFORE + HALF + CHUNK;

    /// Writes `text` of `buffer`.
    #[inline(always)]
    pub(super) fn put(&mut self, buffer: &[u8], text: Range<usize>) {
        let (at, len) = (self.at, text.end - text.start);
        self.at += len;
        match (self.bytes.get_mut(at..at + CHUNK), buffer.get(text.start..text.start + CHUNK)) {
            (Some(room), Some(source)) if len <= CHUNK => room.copy_from_slice(source),
            _ => put_slowly(self.bytes.get_mut(at..self.at), &buffer[text], 0, 0),
        }
    }

    /// The same, with so many `blanks` after its first `line` bytes.
    #[inline(always)]
    pub(super) fn put_indented(&mut self, buffer: &[u8], text: Range<usize>, line: usize, blank: u8, blanks: usize) {
        let (at, len) = (self.at, text.end - text.start);
        self.at += len + blanks;
        match (self.bytes.get_mut(at..at + Self::SLACK), buffer.get(text.start..text.start + BEFORE + CHUNK)) {
            (Some(room), Some(source)) if len <= CHUNK && line <= BEFORE && blanks <= HALF => {
                room[..BEFORE].copy_from_slice(&source[..BEFORE]);
                room[line..][..HALF].fill(blank);
                room[line + blanks..][..CHUNK].copy_from_slice(&source[line..][..CHUNK]);
            }
            _ => put_slowly(self.bytes.get_mut(at..self.at), &buffer[text], line, blank),
        }
    }
}

#[inline(never)]
fn put_slowly(room: Option<&mut [u8]>, text: &[u8], line: usize, blank: u8) {
    let Some(room) = room else { return };
    let rest = room.len() - (text.len() - line);
    room[..line].copy_from_slice(&text[..line]);
    room[line..rest].fill(blank);
    room[rest..].copy_from_slice(&text[line..]);
}

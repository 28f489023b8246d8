//! Finds every header that passes its checksum in a damaged archive.

use super::chunk::{Chunk, Intake, MARKER, MAX_HEADER};
use super::compact::{Header, starts_frame};
use std::collections::HashMap;
use std::io::{self, Read, Seek};

const SEARCH_STEP: usize = 1 << 20;
/// What one unreadable spot on a disk is taken to cost.
const SECTOR: usize = 4096;

/// Where a sound header lies, and where it says that its frame starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found {
    pub(super) at: u64,
    frame: u64,
    pub(super) is_compact: bool,
}

/// In order.
pub(super) fn find_headers<R: Read + Seek>(source: &mut Intake<R>) -> io::Result<Vec<Found>> {
    let (end, mut found) = (source.seek_end()?, Vec::new());
    for start in (0..end).step_by(SEARCH_STEP) {
        let bytes = read_what_can_be(source, start, (end - start).min((SEARCH_STEP + MAX_HEADER) as u64))?;
        for offset in memchr::memchr_iter(MARKER[0], &bytes).take_while(|&offset| offset < SEARCH_STEP) {
            let (at, rest) = (start + offset as u64, &bytes[offset..]);
            let is_compact = starts_frame(rest).is_some();
            let position = if is_compact {
                Header::parse(rest).map(|_| 0)
            } else {
                Chunk::parse(rest).map(|(chunk, _)| chunk.position)
            };
            found.extend(position.map(|position| Found { at, frame: at.wrapping_sub(position), is_compact }));
        }
    }
    Ok(without_nested(found))
}

/// Reads `len` bytes, with zeros for the sectors that the device cannot read.
pub(super) fn read_what_can_be<R: Read + Seek>(source: &mut Intake<R>, start: u64, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(len as usize);
    while (bytes.len() as u64) < len {
        source.seek(start + bytes.len() as u64)?;
        if source.read_up_to(len - bytes.len() as u64, &mut bytes).is_ok() {
            break;
        }
        bytes.resize((bytes.len() + 1).next_multiple_of(SECTOR), 0);
    }
    Ok(bytes)
}

/// Drops the headers that lie between two of another frame's: they belong to an archive that was
/// itself packed, and stored as it was.
fn without_nested(mut headers: Vec<Found>) -> Vec<Found> {
    let last: HashMap<u64, u64> = headers.iter().map(|found| (found.frame, found.at)).collect();
    let mut outer: Option<u64> = None;
    headers.retain(|found| {
        let frame = outer.filter(|frame| found.at <= last[frame]).unwrap_or(found.frame);
        outer = Some(frame);
        frame == found.frame
    });
    headers
}

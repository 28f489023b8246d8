//! Reads parts of a tar block, and decodes only the sections that they lie in.

use super::list::{List, Piece};
use super::unpack::{STEP, sections};
use crate::base::fault::{Fault, ensure};
use crate::layout::{self, Unpacked};

/// A block's payload, and the sections of it that have been read from.
///
/// The block's checksum is of all its bytes, so it goes unchecked. The groups have their own.
#[derive(Debug)]
pub(crate) struct Seeker {
    payload: Vec<u8>,
    threads: usize,
    open: Vec<Option<OpenSection>>,
}

#[derive(Debug)]
struct OpenSection {
    rest: Unpacked,
    /// The bytes that were made last, and where in the section they end.
    chunk: Vec<u8>,
    end: usize,
}

impl Seeker {
    pub(crate) fn new(list: &List, payload: Vec<u8>, threads: usize) -> Self {
        Self { payload, threads, open: list.sections.iter().map(|_| None).collect() }
    }

    /// Reads some of a member's bytes, from `at` in the block on. Going forwards is quick, and going back is not.
    pub(crate) fn read_at(&mut self, list: &List, at: usize, buffer: &mut [u8]) -> Result<usize, Fault> {
        let mut wanted = None;
        list.pieces(at..at.saturating_add(buffer.len()), |piece| {
            if let Piece::InSection(section, range) = piece {
                wanted = Some((section, range));
            }
            false
        });
        let Some((section, range)) = wanted else { return Ok(0) };
        let open = match self.open[section].take().filter(|open| open.end - open.chunk.len() <= range.start) {
            Some(open) => open,
            None => {
                let (description, payload) = sections(list, &self.payload)?[section];
                OpenSection { rest: layout::unpack(&description, payload, self.threads)?, chunk: Vec::new(), end: 0 }
            }
        };
        let open = self.open[section].insert(open);
        while open.end <= range.start {
            let chunk = open.rest.next_chunk(STEP);
            ensure(!chunk.is_empty(), layout::WRONG_LENGTH)?;
            open.end += chunk.len();
            open.chunk.clear();
            if open.end > range.start {
                open.chunk.extend_from_slice(chunk);
            }
        }
        let bytes = &open.chunk[open.chunk.len() - (open.end - range.start)..];
        let len = bytes.len().min(range.len());
        buffer[..len].copy_from_slice(&bytes[..len]);
        Ok(len)
    }
}

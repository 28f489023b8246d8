//! Finds a `]]>` that an edit would make out of bytes that were apart.

use crate::query::Error;
use crate::scan::encoding::Encoding;

/// How far from a seam the rest of a `]]>` can lie, in UTF-16.
pub(super) const REACH: usize = 6;

/// A place in the new bytes where two stretches meet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Seam {
    pub(super) at: usize,
    /// Where the change is in the old document.
    pub(super) offset: u64,
    pub(super) encoding: Encoding,
}

/// Some of the new document, with the seams in it.
#[derive(Debug, Default)]
pub(super) struct Sewn {
    pub(super) bytes: Vec<u8>,
    pub(super) seams: Vec<Seam>,
}

impl Sewn {
    fn check(&self) -> Result<(), Error> {
        let joins = |seam: &&Seam| {
            let closer: &[u8] = match seam.encoding {
                Encoding::Bytes => b"]]>",
                Encoding::Utf16Le => b"]\0]\0>\0",
                Encoding::Utf16Be => b"\0]\0]\0>",
            };
            let starts = [1, 2].map(|before| seam.at.checked_sub(before * closer.len() / 3));
            starts.into_iter().flatten().any(|start| self.bytes[start..].starts_with(closer))
        };
        self.seams.iter().find(joins).map_or(Ok(()), |Seam { offset, .. }| {
            Err(Error::Edit(format!("the change at byte {offset} would put `]]>` in text, which XML forbids")))
        })
    }

    fn append(&mut self, other: &Self, from: usize, to: usize) {
        let seams = other.seams.iter().filter(|seam| (from..=to).contains(&seam.at));
        let start = self.bytes.len();
        self.seams.extend(seams.map(|&seam| Seam { at: start + seam.at - from, ..seam }));
        self.bytes.extend_from_slice(&other.bytes[from..to]);
    }

    /// Checks it, and returns as much as its neighbours can be checked with: its two ends.
    pub(super) fn ends(&self) -> Result<Self, Error> {
        self.check()?;
        let (mut ends, len) = (Self::default(), self.bytes.len());
        ends.append(self, 0, len.min(REACH));
        if len > 2 * REACH {
            ends.bytes.extend_from_slice(b"  ");
        }
        ends.append(self, len.saturating_sub(REACH).max(len.min(REACH)), len);
        Ok(ends)
    }

    /// Goes on from these ends to those of the next stretch.
    pub(super) fn follow(&mut self, next: &Self) -> Result<(), Error> {
        self.append(next, 0, next.bytes.len());
        self.check()?;
        let whole = std::mem::take(self);
        self.append(&whole, whole.bytes.len().saturating_sub(REACH), whole.bytes.len());
        Ok(())
    }
}

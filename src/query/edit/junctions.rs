//! Finds a `]]>`, or one line end out of two, that an edit would make of bytes that were apart.

use crate::query::Error;
use crate::scan::encoding::Encoding;

/// How far from a junction the rest of a `]]>` can lie, in UTF-16.
pub(super) const REACH: usize = 6;

/// A place in the new bytes where two stretches meet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Junction {
    pub(super) at: usize,
    /// Where the change is in the old document.
    pub(super) offset: u64,
    pub(super) encoding: Encoding,
}

/// Some of the new document, with the junctions in it.
#[derive(Debug, Default)]
pub(super) struct Spliced {
    pub(super) bytes: Vec<u8>,
    pub(super) junctions: Vec<Junction>,
}

impl Spliced {
    fn check(&self) -> Result<(), Error> {
        for junction in &self.junctions {
            let (unit, low) = match junction.encoding {
                Encoding::Bytes => (1, 0),
                Encoding::Utf16Le => (2, 0),
                Encoding::Utf16Be => (2, 1),
            };
            // Whether these ASCII characters stand here, so many of them before the junction.
            let joins = |text: &[u8], before: usize| {
                let byte = |at: usize| if at % unit == low { text[at / unit] } else { 0 };
                let found = junction
                    .at
                    .checked_sub(before * unit)
                    .and_then(|start| self.bytes[start..].get(..text.len() * unit));
                found.is_some_and(|found| found.iter().enumerate().all(|(at, &own)| own == byte(at)))
            };
            let harm = match () {
                () if joins(b"]]>", 1) || joins(b"]]>", 2) => "put `]]>` in text, which XML forbids",
                () if joins(b"\r\n", 1) => "join a carriage return and a line feed, so that two line ends become one",
                () => continue,
            };
            return Err(Error::Edit(format!("the change at byte {} would {harm}", junction.offset)));
        }
        Ok(())
    }

    fn append(&mut self, other: &Self, from: usize, to: usize) {
        let junctions = other.junctions.iter().filter(|junction| (from..=to).contains(&junction.at));
        let start = self.bytes.len();
        self.junctions.extend(junctions.map(|&junction| Junction { at: start + junction.at - from, ..junction }));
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

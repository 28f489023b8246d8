//! A sparse member of a tar file: the pieces that are stored, and the holes between them.

use std::ops::Range;

/// The most pieces that a map may have.
pub(super) const MAX_PIECES: usize = 1 << 17;

pub(super) struct Sparse {
    /// The pieces not yet read, last first.
    pieces: Vec<Range<u64>>,
    position: u64,
    size: u64,
}

impl Sparse {
    /// `map` has offsets and lengths in turn. `None` unless they ascend, lie within `size` and add up to `stored`.
    pub(super) fn new(map: &[u64], size: u64, stored: u64) -> Option<Self> {
        let (mut pieces, mut end, mut total) = (Vec::new(), 0, 0);
        for &[offset, len] in map.as_chunks().0.iter().filter(|[_, len]| *len > 0) {
            end = offset.checked_add(len).filter(|&next| offset >= end && next <= size)?;
            total += len;
            pieces.push(offset..end);
        }
        pieces.reverse();
        (total == stored).then_some(Self { pieces, position: 0, size })
    }

    /// How many bytes are left in the current piece or hole, and whether it is a hole.
    pub(super) fn run(&self) -> (u64, bool) {
        match self.pieces.last() {
            Some(piece) if piece.start <= self.position => (piece.end - self.position, false),
            next => (next.map_or(self.size, |piece| piece.start) - self.position, true),
        }
    }

    pub(super) fn advance(&mut self, len: u64) {
        self.position += len;
        self.pieces.pop_if(|piece| piece.end == self.position);
    }
}

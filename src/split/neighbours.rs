//! Which values come just before a container's values in the document.

use super::Skeleton;
use crate::scan::Span;

// Tunable.
/// How many holes back the search for neighbours looks.
const REACH: usize = 32;
/// A container's neighbours are taken at this value of it, past a document's odd beginning.
const TYPICAL_VALUE: usize = 40;

/// The index given to a value that no value of the other container precedes.
pub(crate) const NONE_BEFORE: u32 = u32::MAX;

impl Skeleton {
    /// For each container, the other containers that come before one of its values, nearest first.
    pub(crate) fn neighbours(&self, containers: &[Vec<Span>]) -> Vec<Vec<u32>> {
        let mut neighbours = vec![Vec::new(); containers.len()];
        let mut wait: Vec<usize> = containers.iter().map(|spans| TYPICAL_VALUE.min(spans.len() / 2)).collect();
        let (mut recent, mut seen, mut missing) = ([0; REACH], 0_usize, containers.len());
        for hole in self.structure.iter().flat_map(|&shape| &self.shapes[usize::from(shape)].holes) {
            let container = hole.container as usize;
            if wait[container] == 0 {
                for other in (seen.saturating_sub(REACH)..seen).rev().map(|index| recent[index % REACH]) {
                    if other != hole.container && !neighbours[container].contains(&other) {
                        neighbours[container].push(other);
                    }
                }
                missing -= 1;
                if missing == 0 {
                    break;
                }
            }
            wait[container] = wait[container].wrapping_sub(1);
            recent[seen % REACH] = hole.container;
            seen += 1;
        }
        neighbours
    }

    /// What `align` gives for each container that has a partner, worked out from the structure.
    pub(crate) fn alignments(&self, partners: &[Option<u32>]) -> Vec<Vec<u32>> {
        let mut alignments = vec![Vec::new(); partners.len()];
        if partners.iter().any(Option::is_some) {
            let mut latest = vec![NONE_BEFORE; partners.len()];
            for hole in self.structure.iter().flat_map(|&shape| &self.shapes[usize::from(shape)].holes) {
                let container = hole.container as usize;
                if let Some(partner) = partners[container] {
                    alignments[container].push(latest[partner as usize]);
                }
                latest[container] = latest[container].wrapping_add(1);
            }
        }
        alignments
    }
}

/// For each of `spans`, the index of the last of `others` before it, or `NONE_BEFORE`.
pub(crate) fn align<'a>(spans: &'a [Span], others: &'a [Span]) -> impl ExactSizeIterator<Item = u32> + 'a {
    let mut before = 0;
    spans.iter().map(move |span| {
        // Gallop, so that a short container does not pay for the length of a long one.
        let mut step = 1;
        while others.get(before + step).is_some_and(|other| other.start < span.start) {
            step *= 2;
        }
        let ahead = &others[before..others.len().min(before + step)];
        before += ahead.partition_point(|other| other.start < span.start);
        (before as u32).wrapping_sub(1)
    })
}

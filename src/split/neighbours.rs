//! Which values come just before a container's values in the document.

use super::{Shape, Skeleton};
use crate::scan::Span;

// Tunable.
/// How many holes back the search for neighbours looks.
const REACH: usize = 32;
/// A container's neighbours are taken at this value of it, past a document's odd beginning.
const TYPICAL_VALUE: usize = 40;

/// The index given to a value that no value of the other container precedes.
pub(crate) const NONE_BEFORE: u32 = u32::MAX;

impl Skeleton {
    /// For each container, up to `most` other containers that come before one of its values, nearest first.
    pub(crate) fn neighbours(&self, containers: &[Vec<Span>], most: usize) -> Vec<Vec<u32>> {
        self.neighbours_among(containers, most, false)
    }

    /// The same, of those that have a lower number.
    pub(crate) fn lower_neighbours(&self, containers: &[Vec<Span>], most: usize) -> Vec<Vec<u32>> {
        self.neighbours_among(containers, most, true)
    }

    fn neighbours_among(&self, containers: &[Vec<Span>], most: usize, are_lower: bool) -> Vec<Vec<u32>> {
        let mut neighbours = vec![Vec::new(); containers.len()];
        let mut wait: Vec<_> = containers.iter().map(|spans| Some(TYPICAL_VALUE.min(spans.len() / 2))).collect();
        let holes = |&shape: &u16| self.shapes[usize::from(shape)].holes.iter().map(|hole| hole.container);
        // A shape is done once all of its containers have their neighbours, which is soon.
        let (mut is_done, mut missing, mut at) = (vec![false; self.shapes.len()], containers.len(), 0);
        while missing > 0
            && let Some(skipped) = self.structure[at..].iter().position(|&shape| !is_done[usize::from(shape)])
        {
            let (before, shape) = (&self.structure[..at + skipped], &self.structure[at + skipped]);
            for (index, container) in holes(shape).enumerate() {
                let (wait, found) = (&mut wait[container as usize], &mut neighbours[container as usize]);
                if *wait == Some(0) {
                    let earlier = before.iter().rev().flat_map(|shape| holes(shape).rev());
                    for other in holes(shape).take(index).rev().chain(earlier).take(REACH) {
                        if found.len() == most {
                            break;
                        }
                        if (other < container || !are_lower && other > container) && !found.contains(&other) {
                            found.push(other);
                        }
                    }
                    missing -= 1;
                }
                *wait = wait.and_then(|wait| wait.checked_sub(1));
            }
            is_done[usize::from(*shape)] = holes(shape).all(|container| wait[container as usize].is_none());
            at += skipped + 1;
        }
        neighbours
    }

    /// What `align` gives for each container that has a partner, worked out from the structure.
    pub(crate) fn alignments(&self, partners: &[Option<u32>]) -> Vec<Vec<u32>> {
        let mut alignments = vec![Vec::new(); partners.len()];
        if partners.iter().any(Option::is_some) {
            let mut matters: Vec<bool> = partners.iter().map(Option::is_some).collect();
            partners.iter().flatten().for_each(|&partner| matters[partner as usize] = true);
            let holes = |shape: &Shape| -> Box<[u32]> {
                shape.holes.iter().map(|hole| hole.container).filter(|&id| matters[id as usize]).collect()
            };
            let shapes: Vec<_> = self.shapes.iter().map(holes).collect();
            let mut latest = vec![NONE_BEFORE; partners.len()];
            for &shape in &self.structure {
                for container in shapes[usize::from(shape)].iter().map(|&id| id as usize) {
                    if let Some(partner) = partners[container] {
                        alignments[container].push(latest[partner as usize]);
                    }
                    latest[container] = latest[container].wrapping_add(1);
                }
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

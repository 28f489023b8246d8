//! The list, after the shapes, of each part's codec header and of where its streams lie.

use super::payload::MISFIT;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};
use crate::scan::Span;

// Frozen by the format.
/// The parts that come before the containers.
pub(super) const STRUCTURE: usize = 0;
pub(super) const DICTIONARY: usize = 1;
pub(super) const FIRST_CONTAINER: usize = 2;
/// What a decoder holds for each part and for each of its streams.
const PART_COST: usize = 320;
const STREAM_COST: usize = 32;
/// In place of a group's number: the first use of the next group.
const NEXT_GROUP: usize = 0;

/// Where a stream lies. An empty one is in no group, and says zero.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    pub(super) group: u32,
    pub(super) span: Span,
}

/// The structure, the dictionary or a container.
#[derive(Debug, Default)]
pub(super) struct Part {
    /// An earlier container that this one's codec reads.
    pub(super) partner: Option<u32>,
    pub(super) uses_dictionary: bool,
    pub(super) header: Vec<u8>,
    pub(super) streams: Vec<Place>,
}

fn memory(header: usize, streams: usize) -> u64 {
    (PART_COST + header + STREAM_COST * streams) as u64
}

/// Writes the parts, whose groups are numbered from one in order of first use, and returns what
/// `read` takes from the budget.
pub(super) fn write(parts: &[Part], out: &mut Vec<u8>) -> u64 {
    let mut groups = 0;
    for (index, part) in parts.iter().enumerate() {
        let distance = part.partner.map_or(0, |partner| index - FIRST_CONTAINER - partner as usize);
        put_size(out, 2 * distance + usize::from(part.uses_dictionary));
        put_bytes(out, &part.header);
        put_size(out, part.streams.len());
        for place in &part.streams {
            put_size(out, place.span.len as usize);
            if place.span.len > 0 {
                put_size(out, if place.group > groups { NEXT_GROUP } else { place.group as usize });
                groups = groups.max(place.group);
            }
        }
    }
    parts.iter().map(|part| memory(part.header.len(), part.streams.len())).sum()
}

/// Reads the parts of so many containers. It adds to `filled`, which has the directory's own length, that of each
/// other group.
pub(super) fn read(
    reader: &mut Reader<'_>,
    containers: usize,
    filled: &mut Vec<usize>,
    budget: &Budget,
) -> Result<Vec<Part>, Fault> {
    let mut parts = Vec::new();
    for index in 0..FIRST_CONTAINER + containers {
        let container = index.saturating_sub(FIRST_CONTAINER);
        let (links, header) = (reader.size(2 * container + 1)?, reader.bytes()?);
        let count = reader.size(reader.rest().len())?;
        budget.take(memory(header.len(), count))?;
        let mut streams = vec![Place::default(); count];
        for place in &mut streams {
            let len = reader.size(u32::MAX as usize)?;
            if len == 0 {
                continue;
            }
            let mut group = reader.size(filled.len() - 1)?;
            if group == NEXT_GROUP {
                group = filled.len();
                filled.push(0);
            }
            let start = filled[group];
            ensure(len <= u32::MAX as usize - start, MISFIT)?;
            filled[group] += len;
            *place = Place { group: group as u32, span: Span::new(start, start + len) };
        }
        let partner = (links > 1).then(|| (container - links / 2) as u32);
        parts.push(Part { partner, uses_dictionary: links % 2 == 1, header: header.to_vec(), streams });
    }
    ensure(reader.rest().is_empty(), MISFIT)?;
    Ok(parts)
}

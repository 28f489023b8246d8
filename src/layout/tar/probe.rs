//! Whether a block of the containers layout may start with a tar header, as those of release 1.1 did. Its directory tells.

use crate::base::fault::{Budget, Fault};
use crate::base::wire::Reader;
use crate::layout::{Description, group};
use crate::split::Skeleton;

/// The codec header and the streams of a byte-order mark take less than this, and those of a tar header more.
const LEAST_HEADER: usize = 24;
/// The structure and the dictionary come before the containers.
const FIRST_CONTAINER: usize = 2;

/// How many of a payload's first bytes are its first group. Twenty are enough to tell.
pub(crate) fn directory_len(start: &[u8]) -> Result<u64, Fault> {
    let mut reader = Reader::new(start);
    let (_coder, _len, packed) = (reader.byte()?, reader.varint()?, reader.varint()?);
    Ok(packed.saturating_add((start.len() - reader.rest().len() + size_of::<u32>()) as u64))
}

pub(crate) fn may_start_with_header(description: &Description, directory: &[u8]) -> Result<bool, Fault> {
    let budget = Budget::new(description.memory);
    let bytes = group::read_all(directory, &budget)?[0].decode()?;
    let mut reader = Reader::new(&bytes);
    let skeleton = Skeleton::read_shapes(&mut reader, &budget)?;
    // To the splitter a header is text, so it fills a hole at the very start of the first shape: the first container's.
    if skeleton.shapes.first().and_then(|shape| shape.holes.first()).is_none_or(|hole| hole.at > 0) {
        return Ok(false);
    }
    let mut size = 0;
    for _ in 0..=FIRST_CONTAINER {
        let (_links, header) = (reader.varint()?, reader.bytes()?);
        size = header.len();
        for _ in 0..reader.varint()? {
            let len = reader.size(u32::MAX as usize)?;
            size = size.saturating_add(len);
            if len > 0 {
                let _group = reader.varint()?;
            }
        }
    }
    Ok(size >= LEAST_HEADER)
}

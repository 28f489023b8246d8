//! Where the blocks of a tar file end: between members, so that each block starts with a header and lists its own.

use super::block_len;
use crate::layout::tar::{BLOCK, Walk, starts_as_tar};
use crate::scan::encoding::Encoding;

/// Where in a tar file the next block starts.
#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    /// The input has not been looked at.
    Start,
    Header,
    /// In a member that is longer than a block, with `left` bytes to the next header.
    Inside {
        left: u64,
        encoding: Encoding,
    },
    /// The input is no tar file, or a bad header has ended it.
    Outside,
}

impl Place {
    pub(super) fn encoding(self) -> Encoding {
        if let Self::Inside { encoding, .. } = self { encoding } else { Encoding::Bytes }
    }

    /// The length of the block to take from the front of `bytes`, and the place after it. `None` outside a tar file.
    /// `bytes` is as long as a block may be, or reaches past the end of the member.
    pub(super) fn cut(self, bytes: &[u8]) -> Option<(usize, Self)> {
        match self {
            Self::Outside => None,
            Self::Start if !starts_as_tar(bytes) => None,
            Self::Start | Self::Header => between_members(bytes),
            Self::Inside { left, .. } if left <= bytes.len() as u64 => Some((left as usize, Self::Header)),
            Self::Inside { left, encoding } => {
                let len = block_len(bytes, encoding);
                Some((len, Self::Inside { left: left - len as u64, encoding }))
            }
        }
    }
}

fn between_members(bytes: &[u8]) -> Option<(usize, Place)> {
    let (mut walk, mut boundary, mut last) = (Walk::new(bytes), 0, None);
    for entry in walk.by_ref() {
        if !entry.is_extension && entry.end() <= bytes.len() as u64 {
            boundary = entry.end() as usize;
        }
        last = Some(entry);
    }
    if boundary > 0 {
        return Some((boundary, Place::Header));
    }
    // The first member is longer than a block, so it is cut as a document would be.
    let last = last.filter(|_| !walk.is_lost())?;
    if last.end() <= bytes.len() as u64 {
        return Some((last.end() as usize, Place::Header));
    }
    let body = &bytes[last.start..];
    let encoding = Encoding::by_first_bytes(body).unwrap_or_default();
    let len = last.start + if body.len() < BLOCK { 0 } else { block_len(body, encoding) };
    Some((len, Place::Inside { left: last.end() - len as u64, encoding }))
}

//! The two layouts that sort a block's tree: XBW and its index.

pub(crate) mod alphabet;
pub(crate) mod buckets;
pub(crate) mod index;
pub(crate) mod part;
mod paths;
pub(crate) mod transform;
mod zip;

use super::{Description, Layout, Packed, Share, Unpacked};
use crate::base::fault::{Budget, Fault};
use crate::options::Form;
use crate::scan::Nesting;

/// Tunable: text longer than this that does not shrink is no XML. Shorter text may just be too short.
const MAX_GROWING_LEN: usize = 16 << 10;

fn storage(layout: Layout) -> Storage {
    if layout == Layout::Index { Storage::Index } else { Storage::Zip }
}

/// `None` unless the form is a tree form that suits the text.
pub(super) fn pack(text: &[u8], block: Description, form: Form, threads: usize) -> Result<Option<Packed>, Fault> {
    let layout = match form {
        Form::Containers => return Ok(None),
        Form::Xbw => Layout::Xbw,
        Form::Index => Layout::Index,
    };
    let packed = storage(layout).pack(text, threads)?;
    Ok(packed.filter(|(payload, ..)| block.len <= MAX_GROWING_LEN || payload.len() < block.len).map(
        |(payload, memory, nesting)| {
            let description = Description { layout, memory: memory + block.transcoding_memory(), ..block };
            Packed { description, payload, nesting }
        },
    ))
}

pub(super) fn unpack(block: &Description, payload: &[u8], threads: usize) -> Result<Unpacked, Fault> {
    block.original(storage(block.layout).unpack(payload, block.max_text_len(), &block.text_budget()?, threads)?)
}

pub(super) fn shares(block: &Description, payload: &[u8]) -> Result<Vec<Share>, Fault> {
    storage(block.layout).shares(payload, block.max_text_len(), &block.text_budget()?)
}

/// The two ways to store a sorted tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Storage {
    Zip,
    Index,
}

impl Storage {
    /// A block's payload, the memory that decoding it takes, and its nesting. `None` if it has too many paths to sort.
    fn pack(self, text: &[u8], threads: usize) -> Result<Option<(Vec<u8>, u64, Nesting)>, Fault> {
        let Some(sorted) = transform::forward(text)? else { return Ok(None) };
        let (payload, memory) = match self {
            Self::Zip => zip::pack(text, &sorted, threads)?,
            Self::Index => index::pack(text, &sorted, threads)?,
        };
        let memory = memory + sorted.alphabet.memory + sorted.census.memory() + text.len() as u64;
        Ok(Some((payload, memory, sorted.nesting)))
    }

    /// The block's text, which may be up to `max_len` bytes long.
    fn unpack(self, payload: &[u8], max_len: usize, budget: &Budget, threads: usize) -> Result<Vec<u8>, Fault> {
        match self {
            Self::Zip => zip::unpack(payload, max_len, budget, threads),
            Self::Index => index::unpack(payload, max_len, budget, threads),
        }
    }

    /// Accounts for a payload's bytes without decoding its text.
    fn shares(self, payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Share>, Fault> {
        match self {
            Self::Zip => zip::shares(payload, max_len, budget),
            Self::Index => index::shares(payload, max_len, budget),
        }
    }
}

fn share(name: &str, backend: &'static str, original: usize, packed: usize) -> Share {
    Share { name: name.into(), codec: "xbw", backend, original: original as u64, packed: packed as u64 }
}

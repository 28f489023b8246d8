//! The two layouts that sort a block's tree: XBW and its index.

pub(crate) mod alphabet;
pub(crate) mod buckets;
pub(crate) mod index;
pub(crate) mod part;
mod paths;
pub(crate) mod transform;
mod zip;

use super::{Description, Layout, Packed, Unpacked, Usage};
use crate::base::fault::Fault;
use crate::options::Form;

/// Tunable: text longer than this that does not shrink is no XML. Shorter text may just be too short.
const MAX_GROWING_LEN: usize = 16 << 10;

/// `None` unless the form is a tree form that suits the text, and that has few enough paths to sort.
pub(super) fn pack(text: &[u8], block: Description, form: Form, threads: usize) -> Result<Option<Packed>, Fault> {
    let layout = match form {
        Form::Containers => return Ok(None),
        Form::Xbw => Layout::Xbw,
        Form::Index => Layout::Index,
    };
    let Some(sorted) = transform::forward(text)? else { return Ok(None) };
    let store = if layout == Layout::Index { index::pack } else { zip::pack };
    let (payload, memory) = store(text, &sorted, threads)?;
    let memory = memory + sorted.alphabet.memory + sorted.census.memory() + text.len() as u64;
    let description = Description { layout, memory: memory + block.transcoding_memory(), ..block };
    let suits = block.len <= MAX_GROWING_LEN || payload.len() < block.len;
    Ok(suits.then_some(Packed { description, payload, nesting: sorted.nesting, summary: Default::default() }))
}

pub(super) fn unpack(block: &Description, payload: &[u8], threads: usize) -> Result<Unpacked, Fault> {
    let unpack = if block.layout == Layout::Index { index::unpack } else { zip::unpack };
    block.original(unpack(payload, block.max_text_len(), &block.text_budget()?, threads)?)
}

/// Accounts for a payload's bytes without decoding its text.
pub(super) fn shares(block: &Description, payload: &[u8]) -> Result<Vec<Usage>, Fault> {
    let shares = if block.layout == Layout::Index { index::shares } else { zip::shares };
    shares(payload, block.max_text_len(), &block.text_budget()?)
}

fn share(name: &str, backend: &'static str, original: usize, packed: usize) -> Usage {
    Usage { name: name.into(), codec: "xbw", backend, original: original as u64, packed: packed as u64 }
}

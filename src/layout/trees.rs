//! The two layouts that sort a block's tree: XBW and its index.

use super::{Description, Layout, Packed, Share, Unpacked};
use crate::fault::Fault;
use crate::options::Form;
use crate::xbw::Storage;

/// Text longer than this that does not shrink is no XML. Shorter text may just be too short.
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

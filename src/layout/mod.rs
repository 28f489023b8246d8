//! One block's bytes to its payload and back, in the layout that suits it.

mod containers;
mod group;
pub(crate) mod patch;
mod plain;
pub(crate) mod small;
mod statistical;
pub(crate) mod summary;
pub(crate) mod tar;
pub(crate) mod tree;

pub(crate) use containers::{Opened, Payload};

use crate::backend::{model_memory, ppmd};
use crate::base::fault::{Budget, Fault, ensure};
use crate::options::{Form, Recipe};
use crate::scan::Nesting;
use crate::scan::encoding::Encoding;
use crate::split::Weaver;
use group::Written;
use std::borrow::Cow;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The bytes as they are, through the back end.
    Plain = 0,
    /// Shapes, a structure stream and containers.
    Containers = 1,
    /// Nodes sorted by their upward path, through PPMd.
    Xbw = 2,
    /// The same order as a self-index.
    Index = 3,
    /// Shapes and values in document order, through one context-mixing model.
    Statistical = 4,
    /// Edits to a part of a base.
    Patch = 5,
    /// A list of tar headers, and the members' bytes in the layouts above.
    Tar = 6,
}

impl Layout {
    pub(crate) fn from_id(id: u8) -> Result<Self, Fault> {
        match id {
            0 => Ok(Self::Plain),
            1 => Ok(Self::Containers),
            2 => Ok(Self::Xbw),
            3 => Ok(Self::Index),
            4 => Ok(Self::Statistical),
            5 => Ok(Self::Patch),
            6 => Ok(Self::Tar),
            _ => Err(Fault::Unsupported { what: "layout", id }),
        }
    }
}

/// What a block's header must record for its payload to be decoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Description {
    pub(crate) layout: Layout,
    pub(crate) encoding: Encoding,
    /// The length of the original bytes.
    pub(crate) len: usize,
    /// The most memory that decoding takes on one thread, apart from the payload and the output.
    /// Each further thread may take as much again.
    pub(crate) memory: u64,
}

const WRONG_LENGTH: &str = "a block's length differs from its header's";

impl Description {
    /// The most bytes of text that the layouts other than the plain one can hold: UTF-16 is held
    /// as UTF-8, in up to three bytes for two.
    pub(crate) fn max_text_len(&self) -> usize {
        if self.encoding == Encoding::Bytes { self.len } else { self.len.div_ceil(2) * 3 }
    }

    /// What turning that text back into UTF-16 takes.
    pub(crate) fn transcoding_memory(&self) -> u64 {
        if self.encoding == Encoding::Bytes { 0 } else { 3 * self.max_text_len() as u64 }
    }

    /// The budget of a layout that holds the block's text.
    fn text_budget(&self) -> Result<Budget, Fault> {
        let budget = Budget::new(self.memory);
        budget.take(self.transcoding_memory())?;
        Ok(budget)
    }

    /// The original bytes, from the block's text.
    pub(crate) fn restore(&self, text: Vec<u8>) -> Result<Vec<u8>, Fault> {
        let (mut bytes, padded) = match self.encoding {
            Encoding::Bytes => (text, self.len),
            encoding => (encoding.to_utf16(&text)?, self.len.next_multiple_of(2)),
        };
        ensure(bytes.len() == padded, WRONG_LENGTH)?;
        bytes.truncate(self.len);
        Ok(bytes)
    }

    fn original(&self, text: Vec<u8>) -> Result<Unpacked, Fault> {
        Ok(Unpacked::Whole { bytes: self.restore(text)?, given: 0 })
    }
}

#[derive(Debug)]
pub(crate) struct Packed {
    pub(crate) description: Description,
    /// Every part of it carries a checksum, which is checked before that part is decoded.
    pub(crate) payload: Vec<u8>,
    /// Names are UTF-8 in a UTF-16 block.
    pub(crate) nesting: Nesting,
    pub(crate) summary: summary::BlockSummary,
}

impl Recipe {
    /// About the most memory that one thread needs to pack a full block, the block included.
    pub(crate) fn pack_memory(&self) -> u64 {
        let len = self.block_size;
        // The bytes for each of the block's, and the largest statistical coder: coders take turns.
        let (per_byte, coder) = match self.form {
            Form::Containers => (10, model_memory(&self.coders, len).max(statistical::pack_memory(self))),
            Form::Xbw | Form::Index => (9, ppmd::memory(len)),
        };
        len as u64 * per_byte + coder + (32 << 20)
    }
}

/// Packs one block, which must not be empty. The result does not depend on `threads`.
pub(crate) fn pack(block: &[u8], encoding: Encoding, recipe: &Recipe, threads: usize) -> Result<Packed, Fault> {
    let text = if encoding == Encoding::Bytes { Cow::Borrowed(block) } else { Cow::Owned(encoding.to_utf8(block)) };
    let mut description = Description { layout: Layout::Containers, encoding, len: block.len(), memory: 0 };
    if let Some(packed) = tree::pack(&text, description, recipe.form, threads)? {
        return Ok(packed);
    }
    let Some(mixed) = statistical::pack(&text, recipe)? else {
        return pack_by_groups(block, &text, description, recipe, threads);
    };
    let rival = mixed.is_doubtful.then(|| pack_by_groups(block, &text, description, recipe, threads)).transpose()?;
    (description.layout, description.memory) = (Layout::Statistical, mixed.memory + description.transcoding_memory());
    let mixed = Packed { description, payload: mixed.payload, nesting: mixed.nesting, summary: Default::default() };
    Ok(rival.filter(|rival| rival.payload.len() <= mixed.payload.len()).unwrap_or(mixed))
}

/// Packs a block as containers, or plain if that is smaller.
fn pack_by_groups(
    block: &[u8],
    text: &[u8],
    mut description: Description,
    recipe: &Recipe,
    threads: usize,
) -> Result<Packed, Fault> {
    let as_plain = |plain: Written, nesting: Nesting| {
        let description = Description { layout: Layout::Plain, memory: plain.memory(), ..description };
        Packed { description, payload: plain.bytes, nesting, summary: Default::default() }
    };
    if plain::is_binary(text) {
        return Ok(as_plain(plain::pack(block, recipe)?, Nesting::of(text)));
    }
    let containers = containers::pack(text, recipe, threads)?;
    if plain::may_win(block, &containers, recipe)? {
        let plain = plain::pack(block, recipe)?;
        if plain.bytes.len() <= containers.payload.len() {
            return Ok(as_plain(plain, containers.nesting));
        }
    }
    description.memory = containers.memory + description.transcoding_memory();
    Ok(Packed { description, payload: containers.payload, nesting: containers.nesting, summary: containers.summary })
}

/// A decoded block, which gives out exactly `Description::len` bytes.
#[derive(Debug)]
pub(crate) enum Unpacked {
    /// The block is the bytes after the first `given`.
    Whole {
        bytes: Vec<u8>,
        given: usize,
    },
    Weaving {
        weaver: Box<Weaver>,
        len: usize,
    },
    Tar(Box<tar::Joiner>),
}

impl Unpacked {
    /// The next `len` of the original bytes, or all that are left. A stretch that stays in the
    /// processor's cache makes this faster than `into_bytes`.
    pub(crate) fn next_chunk(&mut self, len: usize) -> &[u8] {
        match self {
            Self::Whole { bytes, given } => {
                let start = std::mem::replace(given, bytes.len().min(*given + len));
                &bytes[start..*given]
            }
            Self::Weaving { weaver, .. } => weaver.next_chunk(len),
            Self::Tar(joiner) => joiner.next_chunk(len),
        }
    }

    /// All of the original bytes, in place of calls to `next_chunk`.
    pub(crate) fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Whole { mut bytes, given } => {
                bytes.drain(..given);
                bytes
            }
            Self::Weaving { weaver, len } => weaver.into_bytes(len),
            Self::Tar(joiner) => joiner.into_bytes(),
        }
    }
}

pub(crate) fn unpack(description: &Description, payload: &[u8], threads: usize) -> Result<Unpacked, Fault> {
    match description.layout {
        Layout::Plain => {
            let bytes = plain::open(payload, description.len, &Budget::new(description.memory))?.decode()?;
            Ok(Unpacked::Whole { bytes, given: 0 })
        }
        // A patch needs its base, which the archive's reader has.
        Layout::Patch => Err(Fault::Corrupt("a patch lies inside another block")),
        Layout::Tar => tar::unpack(description, payload, threads),
        Layout::Xbw | Layout::Index => tree::unpack(description, payload, threads),
        Layout::Statistical => {
            description.original(statistical::unpack(payload, description.max_text_len(), &description.text_budget()?)?)
        }
        Layout::Containers => {
            let (weaver, len) = Opened::open(description, Box::new(payload), &[])?.into_weaver(threads)?;
            if description.encoding != Encoding::Bytes {
                return description.original(weaver.into_bytes(len));
            }
            ensure(len == description.len, WRONG_LENGTH)?;
            Ok(Unpacked::Weaving { weaver: Box::new(weaver), len })
        }
    }
}

/// The bytes of one container, or of a shared part such as the dictionary, over all blocks.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// `title`, `node/@id`, or a shared part in brackets. It comes from the document: escape it for display.
    pub name: Vec<u8>,
    /// The codec's name.
    pub codec: &'static str,
    /// The back end's name.
    pub backend: &'static str,
    /// Its size in the document.
    pub original: u64,
    /// Its size in the archive; an estimate where several containers were compressed together.
    pub packed: u64,
}

/// Accounts for a block's bytes.
pub(crate) fn shares(description: &Description, payload: &[u8]) -> Result<Vec<Usage>, Fault> {
    match description.layout {
        Layout::Plain => {
            let group = plain::open(payload, description.len, &Budget::new(description.memory))?;
            let (original, packed) = (description.len as u64, payload.len() as u64);
            Ok(vec![Usage { name: b"(plain)".to_vec(), codec: "none", backend: group.coder.name(), original, packed }])
        }
        Layout::Containers => Opened::open(description, Box::new(payload), &[])?.shares(),
        Layout::Patch => patch::shares(description, payload),
        Layout::Tar => tar::shares(description, payload),
        Layout::Xbw | Layout::Index => tree::shares(description, payload),
        Layout::Statistical => statistical::shares(payload, description.max_text_len(), &description.text_budget()?),
    }
}

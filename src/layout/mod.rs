//! One block's bytes to its payload and back, in the layout that suits it.

use crate::fault::{Budget, Fault, ensure};
use crate::options::Recipe;
use crate::scan::Nesting;
use crate::scan::encoding::Encoding;
use crate::wire::{Reader, checksum};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// The bytes as they are, through the back end.
    Plain = 0,
}

impl Layout {
    pub(crate) fn from_id(id: u8) -> Result<Self, Fault> {
        match id {
            0 => Ok(Self::Plain),
            _ => Err(Fault::Unsupported { what: "layout", id }),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        "plain"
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

#[derive(Debug)]
pub(crate) struct Packed {
    pub(crate) description: Description,
    /// Every part of it carries a checksum, which is checked before that part is decoded.
    pub(crate) payload: Vec<u8>,
    /// Names are UTF-8 in a UTF-16 block.
    pub(crate) nesting: Nesting,
}

/// Packs one block, which must not be empty. The result does not depend on `threads`.
pub(crate) fn pack(block: &[u8], encoding: Encoding, _recipe: &Recipe, _threads: usize) -> Result<Packed, Fault> {
    let description = Description { layout: Layout::Plain, encoding, len: block.len(), memory: block.len() as u64 };
    let payload = [&checksum(block).to_le_bytes(), block].concat();
    Ok(Packed { description, payload, nesting: Nesting::of(block) })
}

/// A decoded block, which gives out exactly `Description::len` bytes.
#[derive(Debug)]
pub(crate) struct Unpacked(Vec<u8>, bool);

impl Unpacked {
    /// The next stretch of the original bytes. Stretches are small enough to stay in the
    /// processor's cache, so this is faster than `into_bytes`.
    pub(crate) fn next_chunk(&mut self) -> Option<&[u8]> {
        (!std::mem::replace(&mut self.1, true)).then_some(&self.0)
    }

    /// All of the original bytes, in place of calls to `next_chunk`.
    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

pub(crate) fn unpack(description: &Description, payload: &[u8], _threads: usize) -> Result<Unpacked, Fault> {
    Budget::new(description.memory).take(description.len as u64)?;
    let mut reader = Reader::new(payload);
    let sum = reader.u32()?;
    ensure(sum == checksum(reader.rest()) && reader.rest().len() == description.len, "a group fails its checksum")?;
    Ok(Unpacked(reader.rest().to_vec(), false))
}

/// Where some of a block's bytes go: a container, or a shared part such as the dictionary.
#[derive(Debug, Clone)]
pub(crate) struct Share {
    /// `title`, `node/@id`, or a shared part in brackets.
    pub(crate) name: Vec<u8>,
    pub(crate) codec: &'static str,
    pub(crate) original: u64,
    /// A group's size is shared among its streams by their lengths.
    pub(crate) packed: u64,
}

/// Accounts for a block's bytes without decoding its containers.
pub(crate) fn shares(description: &Description, payload: &[u8]) -> Result<Vec<Share>, Fault> {
    let (original, packed) = (description.len as u64, payload.len() as u64);
    Ok(vec![Share { name: b"(plain)".to_vec(), codec: "none", original, packed }])
}

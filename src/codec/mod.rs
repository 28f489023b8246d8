//! A container's values to streams and back.
//!
//! A codec writes a few header bytes and some streams, and may hand part of its work, such as the
//! values that do not fit it, to further codecs. The decoder walks the same tree in the same order.

mod binary;
mod choose;
mod codes;
mod echo;
mod enumeration;
mod input;
mod list;
mod output;
mod pattern;
mod scalar;
mod series;
mod text;
mod trial;
mod words;

pub(crate) use choose::{Neighbour, Settings, encode};
pub(crate) use enumeration::Profile;
pub(crate) use input::{Input, Slice};
pub(crate) use output::{Output, Stream};
pub(crate) use words::{Dictionary, WordSettings, finish_texts};

use crate::base::fault::Fault;
use crate::base::wire::Reader;

/// What decoding may take for each value of each codec, besides the value's bytes.
const VALUE_COST: u64 = 28;
/// How deep codecs may nest.
const MAX_DEPTH: u8 = 8;

/// A codec, by its id in the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Codec {
    Text = 0,
    Sized = 1,
    Words = 2,
    Enumeration = 3,
    Decimal = 4,
    Date = 5,
    Timestamp = 6,
    Pattern = 7,
    List = 8,
    Binary = 9,
    Echo = 10,
}

impl Codec {
    const NAMED: [(Self, &'static str); 11] = [
        (Self::Text, "text"),
        (Self::Sized, "sized"),
        (Self::Words, "words"),
        (Self::Enumeration, "enumeration"),
        (Self::Decimal, "decimal"),
        (Self::Date, "date"),
        (Self::Timestamp, "timestamp"),
        (Self::Pattern, "pattern"),
        (Self::List, "list"),
        (Self::Binary, "binary"),
        (Self::Echo, "echo"),
    ];

    /// Reads the id that begins a codec's header.
    pub(crate) fn read(header: &mut Reader<'_>) -> Result<Self, Fault> {
        let id = header.byte()?;
        Self::NAMED.get(usize::from(id)).map(|named| named.0).ok_or(Fault::Unsupported { what: "codec", id })
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }
}

/// The bytes that a container's values can hold, if its header alone tells.
pub(crate) fn alphabet(header: &[u8]) -> Option<[bool; 256]> {
    let mut header = Reader::new(header);
    loop {
        match Codec::read(&mut header).ok()? {
            // The header of its entries comes after its prediction.
            Codec::Enumeration => header.byte().ok()?,
            Codec::Decimal | Codec::Date | Codec::Timestamp => return scalar::alphabet(&mut header),
            _ => return None,
        };
    }
}

#[cfg(test)]
mod tests;

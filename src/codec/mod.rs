//! A container's values to streams and back.
//!
//! A codec writes a few header bytes and some streams, and may hand part of its work, such as the
//! values that do not fit it, to further codecs. The decoder walks the same tree in the same order.

mod array;
mod binary;
mod choose;
mod codes;
mod decoded;
mod echo;
mod enumeration;
mod float;
mod input;
mod list;
mod output;
mod path;
mod pattern;
mod point;
mod recurrence;
mod reference;
mod residuals;
mod scalar;
mod series;
mod text;
mod trial;
mod words;

pub(crate) use choose::{Neighbour, Settings, encode};
pub(crate) use decoded::{Decoded, Partner, Typed};
pub(crate) use enumeration::Profile;
pub(crate) use input::{Input, Slice};
pub(crate) use output::{Output, Stream};
pub(crate) use reference::link;
pub(crate) use scalar::{Extent, NumberForm, Numbers, Quantity, UNIX_EPOCH_DAYS, read_days};
pub(crate) use words::{Dictionary, WordSettings, finish_texts};

use crate::base::fault::Fault;
use crate::base::wire::Reader;
use scalar::{Date, Decimal, MailDate, Timestamp};

// Frozen by the format.
/// What decoding may take for each value of each codec, besides the value's bytes.
const VALUE_COST: u64 = 28;
/// How deep codecs may nest.
const MAX_DEPTH: u8 = 8;

/// A partner value for each of a column's values, or the fault of a codec that needs them.
type MaybePartner<'a> = Result<&'a Partner<'a>, Fault>;

/// Makes `Codec` from rows of: variant, id, name, decoder, and what tells its alphabet from its header.
macro_rules! codecs {
    ($($codec:ident = $id:literal, $name:literal, $decode:expr, $alphabet:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Codec { $($codec = $id),* }

        impl Codec {
            /// Reads the id that begins a codec's header.
            pub(crate) fn read(header: &mut Reader<'_>) -> Result<Self, Fault> {
                match header.byte()? { $($id => Ok(Self::$codec),)* id => Err(Fault::Unsupported { what: "codec", id }) }
            }

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$codec => $name),* }
            }

            fn decode(self, input: &mut Input<'_>, count: usize, partner: MaybePartner<'_>) -> Result<Decoded, Fault> {
                match self { $(Self::$codec => $decode(input, count, partner).map(Decoded::from)),* }
            }
        }

        /// The bytes that a container's values can hold, if its header alone tells.
        pub(crate) fn alphabet(header: &[u8]) -> Option<[bool; 256]> {
            let header = &mut Reader::new(header);
            match Codec::read(header).ok()? { $(Codec::$codec => $alphabet(header)),* }
        }
    };
}

codecs! {
    Text = 0, "text", text::decode_terminated, any_bytes;
    Sized = 1, "sized", text::decode_sized, any_bytes;
    Words = 2, "words", |input, count, _| words::decode(input, count), any_bytes;
    Enumeration = 3, "enumeration", enumeration::decode, enumeration::alphabet;
    Decimal = 4, "decimal", scalar::decode::<Decimal>, scalar::alphabet::<Decimal>;
    Date = 5, "date", scalar::decode::<Date>, scalar::alphabet::<Date>;
    Timestamp = 6, "timestamp", scalar::decode::<Timestamp>, scalar::alphabet::<Timestamp>;
    Pattern = 7, "pattern", pattern::decode, any_bytes;
    List = 8, "list", list::decode, any_bytes;
    Binary = 9, "binary", binary::decode, any_bytes;
    Echo = 10, "echo", echo::decode, any_bytes;
    Float = 11, "float", float::decode, any_bytes;
    Point = 12, "point", point::decode, any_bytes;
    Reference = 13, "reference", reference::decode, any_bytes;
    MailDate = 14, "mail date", scalar::decode::<MailDate>, scalar::alphabet::<MailDate>;
    Path = 15, "path", path::decode, any_bytes;
}

fn any_bytes(_: &mut Reader<'_>) -> Option<[bool; 256]> {
    None
}

#[cfg(test)]
mod tests;

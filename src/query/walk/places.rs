//! Where nodes lie in the document.
//!
//! A true offset depends on the length of every value before it, which a query seldom decodes. So
//! a walk gives out *local* places, which count a hole as one byte, and those that are still held at
//! the end of a block are then made into offsets.

use crate::scan::encoding::Encoding;
use crate::xml::Charset;

/// Marks a place as local.
pub(super) const LOCAL: u64 = 1 << 63;

/// How a node is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Syntax {
    /// The inner part lies between the tags.
    Element,
    /// The inner part is the closing `/>`.
    EmptyTag,
    /// The node starts with the white space before its name. The inner part is the value.
    Attribute {
        quote: Option<u8>,
        has_value: bool,
    },
    /// An attribute that the DTD supplies. It starts with its element, and its other places are where it would be written.
    Default,
    /// The inner part is the whole.
    #[default]
    Text,
    /// The inner part of these two lies between the delimiters.
    Comment,
    Instruction,
}

impl Syntax {
    #[inline]
    pub(crate) fn is_attribute(self) -> bool {
        matches!(self, Self::Attribute { .. } | Self::Default)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Extent {
    /// The node's start, the start and end of its inner part, and its end.
    pub(crate) places: [u64; 4],
    pub(crate) syntax: Syntax,
    pub(crate) encoding: Encoding,
    pub(crate) charset: Charset,
    /// If no element is around it: the number of its document.
    pub(crate) outermost_in: Option<u32>,
    /// Its document declares the entities that an edit brings.
    pub(crate) suits_edit: bool,
}

pub(super) fn is_local(place: u64) -> bool {
    place & LOCAL != 0
}

/// How many of the document's bytes this text stands for.
pub(super) fn width(text: &[u8], encoding: Encoding) -> usize {
    let utf16_len = |byte: &u8| match byte {
        0x80..0xc0 => 0,
        0xf0.. => 4,
        _ => 2,
    };
    if encoding == Encoding::Bytes { text.len() } else { text.iter().map(utf16_len).sum() }
}

/// Makes local places into offsets. `pieces` gives the text from `offset` on, each stretch of
/// literal bytes with the value of the hole after it.
pub(super) fn locate<'a>(
    mut places: Vec<&mut u64>,
    mut offset: u64,
    encoding: Encoding,
    pieces: impl Iterator<Item = (&'a [u8], Option<&'a [u8]>)>,
) {
    places.sort_unstable_by_key(|place| std::cmp::Reverse(**place));
    let mut local = LOCAL;
    for (mut literal, value) in pieces {
        while let Some(place) = places.pop_if(|place| **place - local <= literal.len() as u64) {
            let (before, after) = literal.split_at((*place - local) as usize);
            (local, literal) = (*place, after);
            offset += width(before, encoding) as u64;
            *place = offset;
        }
        if places.is_empty() {
            return;
        }
        local += literal.len() as u64 + u64::from(value.is_some());
        offset += (width(literal, encoding) + width(value.unwrap_or_default(), encoding)) as u64;
    }
    places.into_iter().for_each(|place| *place = offset);
}

//! What the scalar codec needs from a way of writing numbers.

use super::Quantity;
use crate::base::digits::{self, POWERS};
use crate::codec::Codec;

/// The spelling of a number, apart from its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct Style {
    /// The least digits before the point; for a timestamp, its variant.
    pub(crate) width: u8,
    /// The least digits after the point.
    pub(crate) keep: u8,
}

/// A number that was read from the start of some bytes.
#[derive(Debug, Clone, Copy)]
pub(in crate::codec) struct ParsedNumber {
    /// In units of ten to the minus scale.
    pub(in crate::codec) number: i64,
    pub(in crate::codec) len: usize,
    /// Every style between these two prints it back as it was.
    pub(super) least: Style,
    pub(super) most: Style,
}

impl ParsedNumber {
    #[inline(always)]
    pub(in crate::codec) fn fits(&self, style: Style) -> bool {
        (self.least.width..=self.most.width).contains(&style.width)
            & (self.least.keep..=self.most.keep).contains(&style.keep)
    }
}

pub(in crate::codec) trait Notation {
    const CODEC: Codec;
    /// Without one, the values are only ever handed out as text.
    const QUANTITY: Option<Quantity>;
    /// The most digits after the point.
    const MAX_SCALE: u8;
    /// The greatest width, where a width names a variant and counts no digits.
    const LAST_VARIANT: Option<u8>;
    /// Every byte that `print` can write.
    const ALPHABET: &[u8];

    /// Where in a value its number probably starts.
    fn locate(value: &[u8]) -> Option<usize> {
        value.iter().position(u8::is_ascii_digit)
    }

    /// Reads the longest number at the start of `bytes`, up to `scale` digits after the point.
    fn read(bytes: &[u8], scale: u8) -> Option<ParsedNumber>;

    /// Whether `read` can give this number.
    fn holds(number: i64, scale: u8) -> bool;

    /// Whether `read` gives back each number that it holds, when printed in this style.
    fn is_exact(style: Style, has_suffix: bool) -> bool;

    /// Prints at the start of `out`, of which 64 bytes may be used, and returns the length.
    fn print(number: i64, scale: u8, style: Style, out: &mut [u8]) -> usize;
}

/// A point and the digits after it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fraction {
    /// In units of ten to the minus scale.
    pub(super) value: u64,
    pub(super) len: usize,
    /// The least and the most digits that a style may keep.
    pub(super) keep: (u8, u8),
}

impl Fraction {
    #[inline(always)]
    pub(super) fn read(bytes: &[u8], scale: u8) -> Self {
        let [b'.', rest @ ..] = bytes else { return Self::default() };
        let (value, len) = digits::read(rest, scale.into());
        Self { value: value * POWERS[usize::from(scale) - len], ..Self::of_len(bytes, len) }
    }

    /// The spelling of the point and `len` digits that `bytes` begin with. The value is left zero.
    #[inline(always)]
    pub(super) fn of_len(bytes: &[u8], len: usize) -> Self {
        let least = len * usize::from(bytes[len] == b'0');
        Self { value: 0, len: len + usize::from(len > 0), keep: (least as u8, len as u8) }
    }

    /// Prints `value` at `out[at..]` without the trailing zeros past `keep`, and returns the end.
    #[inline(always)]
    pub(super) fn print(out: &mut [u8], at: usize, value: u64, scale: u8, keep: u8) -> usize {
        out[at] = b'.';
        let mut end = digits::print(out, at + 1, value, scale.into());
        while end > at + 1 + usize::from(keep) && out[end - 1] == b'0' {
            end -= 1;
        }
        if end == at + 1 { at } else { end }
    }
}

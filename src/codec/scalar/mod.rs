//! Values that are one number, date or timestamp, perhaps between a prefix and a suffix.
//!
//! A *form* is everything about a value but its number. Each value selects a form from a table, or
//! is *odd* and goes to another codec whole.

mod datetime;
mod decimal;
mod decode;
mod encode;
mod mail;
mod notation;

pub(super) use datetime::{Date, Timestamp};
pub(crate) use datetime::{UNIX_EPOCH_DAYS, read_days};
pub(super) use decimal::{Decimal, MAX_WIDTH};
pub(crate) use decode::Numbers;
pub(super) use decode::decode;
pub(crate) use encode::Extent;
pub(super) use encode::{Fit, useful_scale};
pub(super) use mail::MailDate;

use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};
pub(super) use notation::{Notation, Style};

// Frozen by the format.
const MAX_FORMS: usize = 1024;
const MAX_AFFIX: usize = 255;
/// The selector of an odd value. The first form's is zero, and the others' follow this one.
const ODD: usize = 1;
/// Bits of the header's flags.
const IS_OFFSET: u8 = 1;
const HAS_ODD: u8 = 2;

/// What a number counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    Decimal,
    /// Days since 0000-03-01.
    Date,
    /// Seconds since the start of that day.
    Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct NumberForm<Text> {
    pub(crate) prefix: Text,
    pub(crate) suffix: Text,
    pub(crate) style: Style,
}

impl NumberForm<&[u8]> {
    fn owned(&self) -> NumberForm<Vec<u8>> {
        NumberForm { prefix: self.prefix.to_vec(), suffix: self.suffix.to_vec(), style: self.style }
    }
}

#[derive(Debug)]
struct FormTable<'a> {
    flags: u8,
    scale: u8,
    forms: Vec<NumberForm<&'a [u8]>>,
}

impl<'a> FormTable<'a> {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend([self.flags, self.scale]);
        put_size(out, self.forms.len() - 1);
        for form in &self.forms {
            out.extend([form.style.width, form.style.keep]);
            put_bytes(out, form.prefix);
            put_bytes(out, form.suffix);
        }
    }

    fn read<N: Notation>(reader: &mut Reader<'a>) -> Result<Self, Fault> {
        let [flags, scale] = reader.array()?;
        if flags > IS_OFFSET | HAS_ODD {
            return Err(Fault::Unsupported { what: "number flags", id: flags });
        }
        ensure(scale <= N::MAX_SCALE, "a number's scale is over its limit")?;
        let mut forms = Vec::new();
        for _ in 0..=reader.size(MAX_FORMS - 1)? {
            let [width, keep] = reader.array()?;
            if N::LAST_VARIANT.is_some_and(|last| width > last) {
                return Err(Fault::Unsupported { what: "date variant", id: width });
            }
            let form = NumberForm { style: Style { width, keep }, prefix: reader.bytes()?, suffix: reader.bytes()? };
            let is_sound = width <= MAX_WIDTH && form.prefix.len().max(form.suffix.len()) <= MAX_AFFIX;
            ensure(is_sound, "a number's form is over its limits")?;
            forms.push(form);
        }
        Ok(Self { flags, scale, forms })
    }
}

/// The number in a partner's value, read as the first form would have it; zero if there is none.
#[inline(always)]
fn partner_number<N: Notation>(value: &[u8], prefix: &[u8], scale: u8) -> i64 {
    let rest = if prefix.is_empty() { value } else { value.strip_prefix(prefix).unwrap_or(value) };
    N::read(rest, scale).map_or(0, |reading| reading.number)
}

/// The bytes that the values can hold, unless some are odd.
pub(super) fn alphabet<N: Notation>(header: &mut Reader<'_>) -> Option<[bool; 256]> {
    let header = FormTable::read::<N>(header).ok().filter(|header| header.flags & HAS_ODD == 0)?;
    let mut alphabet = [false; 256];
    let affixes = header.forms.iter().flat_map(|form| [form.prefix, form.suffix]);
    affixes.chain([N::ALPHABET]).flatten().for_each(|&byte| alphabet[usize::from(byte)] = true);
    Some(alphabet)
}

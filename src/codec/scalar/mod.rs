//! Values that are one number, date or timestamp, perhaps between a prefix and a suffix.
//!
//! A *form* is everything about a value but its number. Each value selects a form from a table, or
//! is *odd* and goes to another codec whole.

mod datetime;
mod decimal;
mod encode;
mod notation;

pub(super) use datetime::{Date, Timestamp};
pub(super) use decimal::Decimal;
pub(super) use encode::Fit;

use super::codes::Codes;
use super::input::Printer;
use super::series::Series;
use super::{Input, Partner};
use crate::base::column::Column;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};
use notation::{Notation, Style};

// Frozen by the format.
const MAX_FORMS: usize = 1024;
const MAX_AFFIX: usize = 255;
/// The selector of an odd value. The first form's is zero, and the others' follow this one.
const ODD: usize = 1;
/// Bits of the header's flags.
const IS_OFFSET: u8 = 1;
const HAS_ODD: u8 = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
struct NumberForm<'a> {
    prefix: &'a [u8],
    suffix: &'a [u8],
    style: Style,
}

#[derive(Debug)]
struct FormTable<'a> {
    flags: u8,
    scale: u8,
    forms: Vec<NumberForm<'a>>,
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

    fn read(reader: &mut Reader<'a>) -> Result<Self, Fault> {
        let [flags, scale] = reader.array()?;
        ensure(flags <= IS_OFFSET | HAS_ODD, "a number codec has flags that do not exist")?;
        let mut forms = Vec::new();
        for _ in 0..=reader.size(MAX_FORMS - 1)? {
            let [width, keep] = reader.array()?;
            let form = NumberForm { style: Style { width, keep }, prefix: reader.bytes()?, suffix: reader.bytes()? };
            let is_sound = width <= decimal::MAX_WIDTH && form.prefix.len().max(form.suffix.len()) <= MAX_AFFIX;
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
    let header = FormTable::read(header).ok().filter(|header| header.flags & HAS_ODD == 0)?;
    let mut alphabet = [false; 256];
    let affixes = header.forms.iter().flat_map(|form| [form.prefix, form.suffix]);
    affixes.chain([N::ALPHABET]).flatten().for_each(|&byte| alphabet[usize::from(byte)] = true);
    Some(alphabet)
}

pub(super) fn decode<N: Notation>(input: &mut Input<'_>, count: usize, partner: Partner<'_>) -> Result<Column, Fault> {
    let FormTable { flags, scale, forms } = FormTable::read(&mut input.header)?;
    ensure(scale <= N::MAX_SCALE, "a number's scale is over its limit")?;
    let partner = (flags & IS_OFFSET != 0).then_some(partner).transpose()?;
    let mut printer = Printer::new(input.claim()?, count);
    let mut selectors = Codes::read(input)?;
    let odd_count = selectors.tally(count, forms.len() + 1)?[ODD];
    ensure((odd_count > 0) == (flags & HAS_ODD != 0), "a number codec's flags disagree with its values")?;
    let mut numbers = Series::read(input)?;
    let odd = input.column_if_any(odd_count)?;
    let mut odd = odd.values();
    if let ([NumberForm { prefix: [], suffix: [], style }], 0) = (&forms[..], odd_count) {
        // The common case, in loops with nothing else to decide.
        let print = |number: i64, out: &mut [u8]| N::print(number, scale, *style, out);
        let Some(partner) = partner else { return printer.print_all((0..count).map(|_| numbers.next()), print) };
        let offset = |value: &[u8]| numbers.next().wrapping_add(partner_number::<N>(value, b"", scale));
        return printer.print_all(partner.iter().map(offset), print);
    }
    for index in 0..count {
        match selectors.next() as usize {
            ODD => printer.put_next(&mut odd)?,
            selector => {
                let form = &forms[selector.saturating_sub(1)];
                let origin =
                    partner.map_or(0, |partner| partner_number::<N>(partner.get(index), forms[0].prefix, scale));
                let number = numbers.next().wrapping_add(origin);
                printer.put(form.prefix)?;
                let len = N::print(number, scale, form.style, &mut printer.bytes[printer.at..]);
                printer.advance(len)?;
                printer.put(form.suffix)?;
            }
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

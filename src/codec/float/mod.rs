//! Numbers whose digits and exponents vary from value to value: `0.08066093`, `-4.57781e-4`, `12`.
//!
//! A value is a *form* and its *digits*, as one integer. An earlier value, brought to the same unit,
//! predicts the digits.

mod encode;

pub(super) use encode::{FloatFit, anchor, residual_bits};

use super::codes::Codes;
use super::input::Printer;
use super::residuals::ResidualReader;
use super::{Input, MaybePartner};
use crate::base::column::Column;
use crate::base::digits::{self, POWERS};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_varint, unzigzag, zigzag};

// Frozen by the format.
const MAX_FORMS: usize = 1024;
const MAX_WIDTH: u8 = 19;
const MAX_FRACTION: u8 = 32;
const MAX_GRID: u8 = 63;
const MAX_LAG: usize = 8;
/// A value has at most this many digits that count.
const MAX_DIGITS: usize = 18;
/// The selector of an odd value; any other is a form's index, plus one.
const ODD: u64 = 0;

/// Everything about a value but its sign and digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct FloatForm<'a> {
    prefix: &'a [u8],
    /// It holds the exponent, if there is one.
    suffix: &'a [u8],
    /// The least digits before the point, and the digits after it.
    width: u8,
    fraction: u8,
    /// The last digit stands for ten to the minus this.
    places: i16,
    /// Unless it is zero, the value is a rounded multiple of two to the minus this, and that
    /// multiple is what is stored. So a binary float takes its 24 bits, however long it is printed.
    grid: u8,
}

/// A value as a prediction for others: its digits and their places.
pub(super) type Anchor = (i64, i16);

fn within_limit(number: i128) -> Option<i64> {
    (number.unsigned_abs() < POWERS[MAX_DIGITS].into()).then_some(number as i64)
}

impl<'a> FloatForm<'a> {
    fn write(&self, bias: u8, out: &mut Vec<u8>) {
        out.extend([self.width, self.fraction, self.grid, bias]);
        put_varint(out, zigzag(self.places.into()));
        put_bytes(out, self.prefix);
        put_bytes(out, self.suffix);
    }

    fn read(header: &mut Reader<'a>) -> Result<(Self, u8), Fault> {
        let [width, fraction, grid, bias] = header.array()?;
        let places = unzigzag(header.size(u16::MAX.into())? as u64) as i16;
        let has_sound_grid = grid == 0 || grid <= MAX_GRID && (0..POWERS.len() as i16).contains(&places);
        ensure(width <= MAX_WIDTH && fraction <= MAX_FRACTION && has_sound_grid, "a float's form is over its limits")?;
        Ok((Self { prefix: header.bytes()?, suffix: header.bytes()?, width, fraction, places, grid }, bias))
    }

    /// The number that an earlier value predicts for this form.
    #[inline(always)]
    fn origin(&self, (digits, places): Anchor) -> i64 {
        let shift = i32::from(self.places) - i32::from(places);
        let digits = match POWERS[..=MAX_DIGITS].get(shift.unsigned_abs() as usize) {
            Some(&power) if shift < 0 => digits / power as i64,
            Some(&power) => within_limit(i128::from(digits) * i128::from(power)).unwrap_or(0),
            None => 0,
        };
        if self.grid == 0 {
            return digits;
        }
        within_limit((i128::from(digits) << self.grid) / i128::from(POWERS[self.places as usize])).unwrap_or(0)
    }

    /// The digits that a stored number stands for. A half rounds to even, as `printf` has it.
    #[inline(always)]
    fn digits(&self, number: i64) -> Option<i64> {
        let number = within_limit(number.into())?;
        if self.grid == 0 {
            return Some(number);
        }
        let exact = i128::from(number) * i128::from(POWERS[self.places as usize]);
        within_limit((exact + (1 << (self.grid - 1)) - 1 + (exact >> self.grid & 1)) >> self.grid)
    }

    #[inline(always)]
    fn print(&self, digits: i64, printer: &mut Printer) -> Result<(), Fault> {
        printer.put(self.prefix)?;
        let (out, size) = (&mut printer.bytes[printer.at..], digits.unsigned_abs());
        let (whole, rest) = POWERS.get(usize::from(self.fraction)).map_or((0, size), |unit| (size / unit, size % unit));
        out[0] = b'-';
        let mut end = digits::print(out, usize::from(digits < 0), whole, self.width.into());
        if self.fraction > 0 {
            out[end] = b'.';
            end = digits::print(out, end + 1, rest, self.fraction.into());
        }
        printer.advance(end)?;
        printer.put(self.suffix)
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let lag = match input.header.byte()? {
        lag if usize::from(lag) <= MAX_LAG => usize::from(lag),
        id => return Err(Fault::Unsupported { what: "float prediction", id }),
    };
    let forms = (0..input.header.size(MAX_FORMS)?).map(|_| FloatForm::read(&mut input.header));
    let forms = forms.collect::<Result<Vec<_>, _>>()?;
    let mut selectors = Codes::read(input)?;
    let mut residuals = ResidualReader::read(input)?;
    let odd = input.column_if_any(selectors.histogram(count, forms.len() + 1)?[ODD as usize])?;
    let (mut odd, mut latest, mut seen) = (odd.values(), [Anchor::default(); MAX_LAG], 0_usize);
    for _ in 0..count {
        match selectors.next() {
            ODD => printer.put_next(&mut odd)?,
            selector => {
                let (form, bias) = &forms[selector as usize - 1];
                let origin = if lag == 0 { 0 } else { form.origin(latest[seen.wrapping_sub(lag) % MAX_LAG]) };
                let digits = form.digits(origin.wrapping_add(residuals.next(*bias)));
                let digits = digits.ok_or(Fault::Corrupt("a float has too many digits"))?;
                latest[seen % MAX_LAG] = (digits, form.places);
                seen += 1;
                form.print(digits, &mut printer)?;
            }
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

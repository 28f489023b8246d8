//! ISO 8601 dates, as days, and timestamps, as seconds, both since 0000-03-01. A zone is a suffix.

use super::Quantity;
use super::notation::{Fraction, Notation, ParsedNumber, Style};
use crate::base::digits::{POWERS, exact};
use crate::codec::Codec;

// Frozen by the format.
const DATE_LEN: usize = 10;
const DAYS_IN_400_YEARS: u32 = 146_097;
/// The days up to the year 10000. A greater number, which no encoder writes, prints as the last.
const DAYS: u64 = 25 * DAYS_IN_400_YEARS as u64 - 60;
/// The number of 1970-01-01.
pub(crate) const UNIX_EPOCH_DAYS: i64 = 719_468;
pub(super) const SECONDS_IN_DAY: u64 = 86_400;
/// Bits of a timestamp's variant.
const SPACE_FOR_T: u8 = 1;
const NO_SECONDS: u8 = 2;

/// Days from the civil date. Years start in March, so that the leap day comes last and month lengths follow a linear
/// formula.
#[inline(always)]
pub(crate) fn read_days(bytes: &[u8]) -> Option<u32> {
    let &[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1] = bytes.first_chunk()? else { return None };
    let (year, month, day) = (exact(&[y0, y1, y2, y3])?, exact(&[m0, m1])?, exact(&[d0, d1])?);
    let is_leap = || year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days_in_month = *[31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].get(month.checked_sub(1)? as usize)?;
    if day == 0 || day > days_in_month || (month == 2) & (day == 29) && !is_leap() {
        return None;
    }
    let (year, month) = (year.checked_sub(u32::from(month < 3))?, (month + 9) % 12);
    Some(year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1)
}

#[inline(always)]
fn pair(value: u32) -> [u8; 2] {
    [b'0' + (value / 10) as u8, b'0' + (value % 10) as u8]
}

#[inline(always)]
fn print_days(days: u64, out: &mut [u8]) {
    let quarters = days.min(DAYS - 1) as u32 * 4 + 3;
    let (century, quarters) = (quarters / DAYS_IN_400_YEARS, (quarters % DAYS_IN_400_YEARS) | 3);
    let (year, day_of_year) = (century * 100 + quarters / 1461, quarters % 1461 / 4);
    let month = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * month + 2) / 5 + 1;
    let (year, month) = (year + u32::from(month >= 10), (month + 2) % 12 + 1);
    let ([y0, y1], [y2, y3], [m0, m1], [d0, d1]) = (pair(year / 100), pair(year % 100), pair(month), pair(day));
    out[..DATE_LEN].copy_from_slice(&[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1]);
}

/// `1996-03-13`
#[derive(Debug)]
pub(in crate::codec) struct Date;

impl Notation for Date {
    const CODEC: Codec = Codec::Date;
    const QUANTITY: Option<Quantity> = Some(Quantity::Date);
    const MAX_SCALE: u8 = 0;
    const LAST_VARIANT: Option<u8> = Some(0);
    const ALPHABET: &[u8] = b"0123456789-";

    #[inline(always)]
    fn read(bytes: &[u8], _: u8) -> Option<ParsedNumber> {
        let style = Style::default();
        Some(ParsedNumber { number: read_days(bytes)?.into(), len: DATE_LEN, least: style, most: style })
    }

    #[inline(always)]
    fn holds(number: i64, _: u8) -> bool {
        (number as u64) < DAYS
    }

    fn is_exact(_: Style, _: bool) -> bool {
        true
    }

    #[inline(always)]
    fn print(number: i64, _: u8, _: Style, out: &mut [u8]) -> usize {
        print_days(number as u64, out);
        DATE_LEN
    }
}

/// `2024-05-19T05:36:13.25`, also with a space for the `T` or without seconds.
#[derive(Debug)]
pub(in crate::codec) struct Timestamp;

impl Notation for Timestamp {
    const CODEC: Codec = Codec::Timestamp;
    const QUANTITY: Option<Quantity> = Some(Quantity::Timestamp);
    /// Ten thousand years of such units fit in 63 bits.
    const MAX_SCALE: u8 = 7;
    const LAST_VARIANT: Option<u8> = Some(SPACE_FOR_T | NO_SECONDS);
    const ALPHABET: &[u8] = b"0123456789-.:T ";

    #[inline(always)]
    fn read(bytes: &[u8], scale: u8) -> Option<ParsedNumber> {
        let days = read_days(bytes)?;
        let &[mark @ (b'T' | b' '), h0, h1, b':', m0, m1, ref rest @ ..] = &bytes[DATE_LEN..] else { return None };
        let (hour, minute) = (exact(&[h0, h1]).filter(|&hour| hour < 24)?, exact(&[m0, m1]).filter(|&m| m < 60)?);
        let second = match *rest {
            [b':', s0, s1, ..] => exact(&[s0, s1]).filter(|&second| second < 60),
            _ => None,
        };
        let fraction = second.map_or(Fraction::default(), |_| Fraction::read(&rest[3..], scale));
        let seconds = u64::from(days) * SECONDS_IN_DAY + u64::from(hour * 3600 + minute * 60 + second.unwrap_or(0));
        let width = if mark == b' ' { SPACE_FOR_T } else { 0 } | if second.is_none() { NO_SECONDS } else { 0 };
        Some(ParsedNumber {
            number: (seconds * POWERS[usize::from(scale)] + fraction.value) as i64,
            len: bytes.len() - rest.len() + second.map_or(0, |_| 3 + fraction.len),
            least: Style { width, keep: fraction.keep.0 },
            most: Style { width, keep: fraction.keep.1 },
        })
    }

    #[inline(always)]
    fn holds(number: i64, scale: u8) -> bool {
        (number as u64) < DAYS * SECONDS_IN_DAY * POWERS[usize::from(scale)]
    }

    fn is_exact(style: Style, _: bool) -> bool {
        style.width & NO_SECONDS == 0
    }

    #[inline(always)]
    fn print(number: i64, scale: u8, style: Style, out: &mut [u8]) -> usize {
        let unit = POWERS[usize::from(scale)];
        let (seconds, fraction) = (number as u64 / unit, number as u64 % unit);
        print_days(seconds / SECONDS_IN_DAY, out);
        let time = (seconds % SECONDS_IN_DAY) as u32;
        let ([h0, h1], [m0, m1], [s0, s1]) = (pair(time / 3600), pair(time / 60 % 60), pair(time % 60));
        let mark = if style.width & SPACE_FOR_T == 0 { b'T' } else { b' ' };
        out[DATE_LEN..DATE_LEN + 9].copy_from_slice(&[mark, h0, h1, b':', m0, m1, b':', s0, s1]);
        match style.width & NO_SECONDS {
            0 => Fraction::print(out, DATE_LEN + 9, fraction, scale, style.keep),
            _ => DATE_LEN + 6,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_reads_back_as_itself() {
        let mut text = [0; DATE_LEN];
        for days in (0..DAYS).step_by(7).chain(DAYS - 1500..DAYS) {
            print_days(days, &mut text);
            assert_eq!(read_days(&text), Some(days as u32));
        }
        assert_eq!(&text, b"9999-12-31");
        assert_eq!(read_days(b"1970-01-01"), Some(UNIX_EPOCH_DAYS as u32));
    }
}

//! Finds the number or date in a short value, and writes another in its place.

use std::ops::Range;

/// A longer value holds no numeral.
pub(super) const MAX_LEN: usize = 64;
pub(super) const MAX_DIGITS: usize = 17;
const DATE: &[u8] = b"0000-00-00";
const TIME: &[u8] = b"00:00:00";
const DAY: i64 = 86_400;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum NumeralFormat {
    /// At least `width` digits, then `scale` more after a point. If `trimmed`, the zeros at the end
    /// of those are left out.
    Decimal { width: usize, scale: usize, trimmed: bool },
    /// Counts days.
    Date,
    /// Counts seconds. One byte of any kind parts the date from the time.
    Moment { separator: u8 },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Numeral {
    pub(super) number: i64,
    format: NumeralFormat,
    place: Range<usize>,
}

impl Numeral {
    /// The date that starts at the first digit, or else the last number. With a `scale` other than
    /// 0, a number has that many decimals, of which the zeros at the end are not written.
    pub(super) fn find(text: &[u8], scale: u8) -> Option<Self> {
        let first = text.iter().position(u8::is_ascii_digit).filter(|_| text.len() <= MAX_LEN)?;
        Self::date(text, first).or_else(|| Self::decimal(text, scale.into()))
    }

    /// How many digits follow the point.
    pub(super) fn scale(&self) -> usize {
        if let NumeralFormat::Decimal { scale, .. } = self.format { scale } else { 0 }
    }

    fn date(text: &[u8], start: usize) -> Option<Self> {
        let fits = |at: usize, pattern: &[u8]| {
            let same = |(byte, wanted): (&u8, &u8)| byte == wanted || (*wanted == b'0' && byte.is_ascii_digit());
            text.get(at..at + pattern.len()).filter(|found| found.iter().zip(pattern).all(same))
        };
        let date = fits(start, DATE)?;
        let days = days_from_civil(digits(&date[..4]), digits(&date[5..7]), digits(&date[8..]));
        let end = start + DATE.len();
        Some(match fits(end + 1, TIME) {
            Some(time) => Self {
                number: days * DAY + digits(&time[..2]) * 3600 + digits(&time[3..5]) * 60 + digits(&time[6..]),
                format: NumeralFormat::Moment { separator: text[end] },
                place: start..end + 1 + TIME.len(),
            },
            None => Self { number: days, format: NumeralFormat::Date, place: start..end },
        })
    }

    fn decimal(text: &[u8], fixed_scale: usize) -> Option<Self> {
        let run_start = |end: usize| end - text[..end].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        let end = text.iter().rposition(u8::is_ascii_digit)? + 1;
        let last = run_start(end);
        let (mut start, whole, fraction) = match text[..last] {
            [.., b'0'..=b'9', b'.'] => (run_start(last - 1), &text[run_start(last - 1)..last - 1], &text[last..end]),
            _ => (last, &text[last..end], &text[..0]),
        };
        let scale = fraction.len().max(fixed_scale);
        if whole.len() + scale > MAX_DIGITS {
            return None;
        }
        let mut number = (digits(whole) * power(fraction.len()) + digits(fraction)) * power(scale - fraction.len());
        if text[..start] == *b"-" {
            (start, number) = (0, -number);
        }
        let width = if whole[0] == b'0' { whole.len() } else { 1 };
        Some(Self {
            number,
            format: NumeralFormat::Decimal { width, scale, trimmed: fixed_scale > 0 },
            place: start..end,
        })
    }

    /// Puts `text`, in which this numeral was found, in `out`, with `number` in the numeral's place.
    pub(super) fn replace(&self, text: &[u8], number: i64, out: &mut Vec<u8>) {
        out.clear();
        out.extend_from_slice(&text[..self.place.start]);
        match self.format {
            NumeralFormat::Decimal { width, mut scale, trimmed } => {
                out.extend((number < 0).then_some(b'-'));
                let unit = power(scale) as u64;
                put_digits(out, number.unsigned_abs() / unit, width);
                let mut fraction = number.unsigned_abs() % unit;
                while trimmed && scale > 0 && fraction.is_multiple_of(10) {
                    (fraction, scale) = (fraction / 10, scale - 1);
                }
                if scale > 0 {
                    out.push(b'.');
                    put_digits(out, fraction, scale);
                }
            }
            NumeralFormat::Date => put_date(out, number),
            NumeralFormat::Moment { separator } => {
                put_date(out, number.div_euclid(DAY));
                let time = number.rem_euclid(DAY) as u64;
                for (mark, part) in [(separator, time / 3600), (b':', time / 60 % 60), (b':', time % 60)] {
                    out.push(mark);
                    put_digits(out, part, 2);
                }
            }
        }
        out.extend_from_slice(&text[self.place.end..]);
    }
}

fn power(exponent: usize) -> i64 {
    10_i64.pow(exponent as u32)
}

fn digits(text: &[u8]) -> i64 {
    text.iter().fold(0, |number, digit| 10 * number + i64::from(digit - b'0'))
}

fn put_digits(out: &mut Vec<u8>, mut number: u64, width: usize) {
    let start = out.len();
    out.resize(start + width.max(number.max(1).ilog10() as usize + 1), b'0');
    for digit in out[start..].iter_mut().rev() {
        *digit += (number % 10) as u8;
        number /= 10;
    }
}

fn days_from_civil(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    days_before(year) + (153 * month + 2) / 5 + day - 1
}

/// Years start in March here, so that a leap day comes last.
fn days_before(year: i64) -> i64 {
    365 * year + year / 4 - year / 100 + year / 400
}

fn put_date(out: &mut Vec<u8>, days: i64) {
    let days = days.clamp(0, 4_000_000);
    let mut year = days * 400 / 146_097 + 1;
    while days_before(year) > days {
        year -= 1;
    }
    let day = days - days_before(year);
    let month = (5 * day + 2) / 153;
    put_digits(out, (year + month / 10) as u64, 4);
    for part in [(month + 2) % 12 + 1, day - (153 * month + 2) / 5 + 1] {
        out.push(b'-');
        put_digits(out, part as u64, 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(text: &str, scale: u8, step: i64) -> Option<String> {
        let (numeral, mut out) = (Numeral::find(text.as_bytes(), scale)?, Vec::new());
        numeral.replace(text.as_bytes(), numeral.number + step, &mut out);
        String::from_utf8(out).ok()
    }

    #[test]
    fn a_step_keeps_the_form() {
        for (text, scale, step, expected) in [
            ("item99", 0, 1, "item100"),
            ("a-007b", 0, 3, "a-010b"),
            ("-0.02", 0, 5, "0.03"),
            ("1.5", 3, 25, "1.525"),
            ("1.75", 3, 250, "2"),
            ("2024-02-28", 0, 2, "2024-03-01"),
            ("on 1999-12-31T23:59:59Z", 0, 1, "on 2000-01-01T00:00:00Z"),
        ] {
            assert_eq!(add(text, scale, step).as_deref(), Some(expected));
        }
        assert_eq!([add("none", 0, 0), add("123456789012345678", 0, 0)], [None, None]);
    }
}

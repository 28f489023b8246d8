//! Numbers, dates and times inside running text, as small binary numbers, and back. The format froze all of it.

use crate::base::digits::{self, exact};

/// A kind of typed value, by its id in the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Integer1 = 0,
    Integer2 = 1,
    Integer3 = 2,
    Integer4 = 3,
    /// From 1800 to 2055. Any other year is an integer.
    Year = 4,
    /// `1996-03-13`
    Date = 5,
    /// `01-NOV-1997`
    NamedDate = 6,
    /// `11:30pm`
    Time = 7,
    /// `120-148`
    Range = 8,
    /// `1.5`
    Tenths = 9,
    /// `1.50`
    Hundredths = 10,
}

/// How many streams the types share.
pub(crate) const STREAMS: usize = 6;
/// The room that `Type::print` needs.
pub(crate) const MAX_PRINTED: usize = 32;

const FIRST_YEAR: u32 = 1800;
const MONTHS: [&[u8; 3]; 12] =
    [b"JAN", b"FEB", b"MAR", b"APR", b"MAY", b"JUN", b"JUL", b"AUG", b"SEP", b"OCT", b"NOV", b"DEC"];

impl Type {
    pub(crate) const ALL: [Self; 11] = {
        use Type::*;
        [Integer1, Integer2, Integer3, Integer4, Year, Date, NamedDate, Time, Range, Tenths, Hundredths]
    };

    /// The stream that holds such values, and how many bytes each takes there.
    pub(crate) fn place(self) -> (usize, usize) {
        match self {
            Self::Integer1 | Self::Integer2 | Self::Integer3 | Self::Integer4 => (0, self as usize + 1),
            Self::Year => (1, 1),
            Self::Date | Self::NamedDate => (2, 3),
            Self::Time => (3, 2),
            Self::Range => (4, 3),
            Self::Tenths | Self::Hundredths => (5, 3),
        }
    }

    /// Prints a value at the start of `out` and returns its length.
    pub(crate) fn print(self, value: u32, out: &mut [u8]) -> usize {
        let (year, month, day) = (value / (12 * 31), value / 31 % 12, value % 31 + 1);
        let (high, low) = (value >> 8, value & 0xff);
        let month_name = [&b"-"[..], MONTHS[month as usize], b"-"];
        let mut print = |fields: &[(u32, usize, &[&[u8]])]| {
            fields.iter().fold(0, |at, &(number, width, texts)| {
                let at = digits::print(out, at, number.into(), width);
                texts.iter().fold(at, |at, text| {
                    out[at..at + text.len()].copy_from_slice(text);
                    at + text.len()
                })
            })
        };
        match self {
            Self::Integer1 | Self::Integer2 | Self::Integer3 | Self::Integer4 => print(&[(value, 1, &[])]),
            Self::Year => print(&[(FIRST_YEAR + value, 1, &[])]),
            Self::Date => print(&[(year, 4, &[b"-"]), (month + 1, 2, &[b"-"]), (day, 2, &[])]),
            Self::NamedDate => print(&[(day, 2, &month_name), (year, 4, &[])]),
            Self::Time => print(&[(high / 2, 1, &[b":"]), (low, 2, &[if high % 2 == 0 { b"am" } else { b"pm" }])]),
            Self::Range => print(&[(high, 1, &[b"-"]), (high + low, 1, &[])]),
            Self::Tenths => print(&[(high, 1, &[b"."]), (low, 1, &[])]),
            Self::Hundredths => print(&[(high, 1, &[b"."]), (low, 2, &[])]),
        }
    }
}

/// The longest typed value that `text` starts with, and its length.
pub(crate) fn read(text: &[u8]) -> Option<((Type, u32), usize)> {
    let (first, len) = digits::read(text, 10);
    let first = u32::try_from(first).ok().filter(|_| len > 0)?;
    let integer = match first {
        FIRST_YEAR..=2055 => (Type::Year, first - FIRST_YEAR),
        _ => (Type::ALL[first.max(1).ilog2() as usize / 8], first),
    };
    // Round-trip check: leading zeros, odd widths and overflows all fail here.
    [compound(first, &text[len..]), Some(integer)].into_iter().flatten().find_map(|(kind, value)| {
        let mut printed = [0; MAX_PRINTED];
        let len = kind.print(value, &mut printed);
        (u64::from(value) >> (8 * kind.place().1) == 0 && text.starts_with(&printed[..len]))
            .then_some(((kind, value), len))
    })
}

/// A guess at the value that begins with the number `first`.
fn compound(first: u32, rest: &[u8]) -> Option<(Type, u32)> {
    let first = Some(first).filter(|&first| first <= u16::MAX.into())?;
    let date = |year: u32, month: u32, day: u32| Some((year * 12 + month.checked_sub(1)?) * 31 + day.checked_sub(1)?);
    let (second, len) = digits::read(rest.get(1..)?, 5);
    let second = second as u32;
    match (rest[0], &rest[1 + len..]) {
        (b'-', &[b'-', d0, d1, ..]) if len == 2 => Some((Type::Date, date(first, second, exact(&[d0, d1])?)?)),
        (b'-', &[m0, m1, m2, b'-', y0, y1, y2, y3, ..]) if len == 0 => {
            let month = MONTHS.iter().position(|&name| *name == [m0, m1, m2])?;
            Some((Type::NamedDate, date(exact(&[y0, y1, y2, y3])?, month as u32 + 1, first)?))
        }
        (b'-', _) => Some((Type::Range, first << 8 | second.checked_sub(first).filter(|&gap| gap < 256)?)),
        (b':', &[half @ (b'a' | b'p'), b'm', ..]) => {
            Some((Type::Time, (first * 2 + u32::from(half == b'p')) << 8 | second))
        }
        (b'.', _) if len == 1 => Some((Type::Tenths, first << 8 | second)),
        (b'.', _) if len == 2 => Some((Type::Hundredths, first << 8 | second)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Type::*;
    use super::*;

    #[test]
    fn each_type_is_found_and_near_misses_fall_back() {
        let cases = [
            ("0", Some((Integer1, 1))),
            ("256", Some((Integer2, 3))),
            ("4294967295", Some((Integer4, 10))),
            ("4294967296", None),
            ("007", None),
            ("1976", Some((Year, 4))),
            ("0000-01-01", Some((Date, 10))),
            ("2023-02-30", Some((Date, 10))),
            ("2023-13-01", Some((Year, 4))),
            ("01-NOV-1997", Some((NamedDate, 11))),
            ("01-Nov-1997", None),
            ("12:00am", Some((Time, 7))),
            ("12:0am", Some((Integer1, 2))),
            ("120-148", Some((Range, 7))),
            ("148-120", Some((Integer1, 3))),
            ("1.5", Some((Tenths, 3))),
            ("1.50", Some((Hundredths, 4))),
            ("1.500", Some((Integer1, 1))),
        ];
        for (text, expected) in cases {
            assert_eq!(read(text.as_bytes()).map(|((kind, _), len)| (kind, len)), expected, "{text}");
        }
    }
}

//! Which types can hold a value without loss. Summaries store the answer, so the rules are frozen.

use crate::base::digits::{self, POWERS};
use crate::codec::{NumberForm, Quantity, UNIX_EPOCH_DAYS, read_days};
use std::ops::{BitAnd, BitOr, RangeInclusive};

/// Every integer up to this size is a float too.
const MAX_EXACT: u64 = 1 << 53;
/// Every decimal of so many digits comes back from the nearest float.
const FLOAT_DIGITS: usize = 15;
const DATE_LEN: usize = 10;
const SECONDS_IN_DAY: i64 = 86_400;
/// 0001-01-01 to 9999-12-31, in days since 1970: the years that other tools can print.
const DAYS: RangeInclusive<i64> = -719_162..=2_932_896;
/// The seconds since 1970 whose nanoseconds fit in 64 bits.
const NANO_SECONDS: RangeInclusive<i64> = -9_223_372_035..=9_223_372_035;
pub(crate) const MICRO_DIGITS: u8 = 6;
pub(crate) const NANO_DIGITS: u8 = 9;

/// A set of types. That of several values is the intersection of theirs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kinds(pub(crate) u8);

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Kinds {
    pub(crate) const TEXT: Self = Self(0);
    pub(crate) const INTEGER: Self = Self(1);
    pub(crate) const FLOAT: Self = Self(2);
    pub(crate) const BOOLEAN: Self = Self(4);
    pub(crate) const DATE: Self = Self(8);
    pub(crate) const LOCAL_MICROS: Self = Self(16);
    pub(crate) const LOCAL_NANOS: Self = Self(32);
    pub(crate) const UTC_MICROS: Self = Self(64);
    pub(crate) const UTC_NANOS: Self = Self(128);
    /// Of no values, or only empty ones.
    pub(crate) const ANY: Self = Self(u8::MAX);

    pub(crate) fn has(self, other: Self) -> bool {
        self & other == other
    }

    fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::TEXT }
    }

    /// Stops at the first value that leaves nothing but text.
    pub(crate) fn of_texts<'a>(mut texts: impl Iterator<Item = &'a [u8]>) -> Self {
        let narrow = |all: Self, text| Some(all & Scalar::read(text).kinds()).filter(|&all| all != Self::TEXT);
        texts.try_fold(Self::ANY, narrow).unwrap_or(Self::TEXT)
    }

    fn of_integer(size: u64) -> Self {
        Self::INTEGER | Self::FLOAT.only_if(size <= MAX_EXACT)
    }

    fn of_time(seconds: i64, fits_micros: bool, has_zone: bool) -> Self {
        let (micros, nanos) =
            if has_zone { (Self::UTC_MICROS, Self::UTC_NANOS) } else { (Self::LOCAL_MICROS, Self::LOCAL_NANOS) };
        let both = micros.only_if(fits_micros) | nanos.only_if(NANO_SECONDS.contains(&seconds));
        both.only_if(DAYS.contains(&seconds.div_euclid(SECONDS_IN_DAY)))
    }

    /// What `of_texts` would say of a codec's numbers, if their range and their forms tell.
    /// `has_point` says whether any is written with a fraction.
    pub(crate) fn of_numbers(
        (quantity, scale): (Quantity, u8),
        forms: &[NumberForm<Vec<u8>>],
        [least, greatest]: [i64; 2],
        has_point: impl FnOnce() -> bool,
    ) -> Option<Self> {
        let end_with = |suffix: &[u8]| forms.iter().all(|form| form.prefix.is_empty() && form.suffix == suffix);
        let unit = *POWERS.get(usize::from(scale))?;
        let kinds = match quantity {
            Quantity::Decimal if end_with(b"") => {
                let sizes = [least.unsigned_abs(), greatest.unsigned_abs()];
                let smallest = if (least < 0) == (greatest < 0) { sizes[0].min(sizes[1]) / unit } else { 0 };
                let is_unpadded = |form: &NumberForm<Vec<u8>>| match usize::from(form.style.width) {
                    1 => true,
                    width => smallest >= POWERS[width.saturating_sub(1)],
                };
                let largest = sizes[0].max(sizes[1]);
                match (forms.iter().all(is_unpadded), scale > 0 && has_point()) {
                    (false, _) => return None,
                    (true, false) => Self::of_integer(largest / unit),
                    (true, true) => Self::FLOAT.only_if(largest < POWERS[FLOAT_DIGITS]),
                }
            }
            Quantity::Date if end_with(b"") => Self::DATE.only_if(DAYS.contains(&(least - UNIX_EPOCH_DAYS))),
            Quantity::Timestamp if scale <= MICRO_DIGITS && (end_with(b"") || end_with(b"Z")) => {
                let of = |number| Self::of_time(unix_seconds(number / unit as i64), true, end_with(b"Z"));
                of(least) & of(greatest)
            }
            Quantity::Decimal | Quantity::Date | Quantity::Timestamp => return None,
        };
        Some(kinds).filter(|&kinds| kinds != Self::TEXT)
    }
}

/// From the timestamp codec's seconds to those since 1970.
pub(crate) fn unix_seconds(seconds: i64) -> i64 {
    seconds - UNIX_EPOCH_DAYS * SECONDS_IN_DAY
}

/// What a text stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scalar {
    Empty,
    Integer(i64),
    Float(f64),
    Boolean(bool),
    /// Days since 1970.
    Date(i64),
    /// Since 1970; in UTC if it has a zone.
    Time {
        seconds: i64,
        nanos: u32,
        has_zone: bool,
    },
    Text,
}

impl Scalar {
    #[inline]
    pub(crate) fn read(text: &[u8]) -> Self {
        match text {
            [] => Some(Self::Empty),
            [_, _, _, b'0'..=b'9', b'-', ..] => read_time(text),
            [b'0'..=b'9' | b'-' | b'.', ..] => read_number(text),
            b"true" => Some(Self::Boolean(true)),
            b"false" => Some(Self::Boolean(false)),
            _ => None,
        }
        .unwrap_or(Self::Text)
    }

    #[inline]
    pub(crate) fn kinds(self) -> Kinds {
        match self {
            Self::Empty => Kinds::ANY,
            Self::Integer(number) => Kinds::of_integer(number.unsigned_abs()),
            Self::Float(_) => Kinds::FLOAT,
            Self::Boolean(_) => Kinds::BOOLEAN,
            Self::Date(days) => Kinds::DATE.only_if(DAYS.contains(&days)),
            Self::Time { seconds, nanos, has_zone } => Kinds::of_time(seconds, nanos % 1000 == 0, has_zone),
            Self::Text => Kinds::TEXT,
        }
    }
}

#[inline]
fn read_number(text: &[u8]) -> Option<Scalar> {
    let (is_negative, rest) = text.strip_prefix(b"-").map_or((false, text), |rest| (true, rest));
    let (whole, width) = digits::read(rest, POWERS.len() - 1);
    if width > 1 && rest[0] == b'0' {
        return None;
    }
    let signed = |size: f64| Scalar::Float(if is_negative { -size } else { size });
    match &rest[width..] {
        [] if width == 0 => None,
        [] if is_negative && whole == 0 => Some(signed(0.0)),
        [] if is_negative => 0_i64.checked_sub_unsigned(whole).map(Scalar::Integer),
        [] => i64::try_from(whole).ok().map(Scalar::Integer),
        [b'.', fraction @ ..] if width + fraction.len() <= FLOAT_DIGITS && fraction.iter().all(u8::is_ascii_digit) => {
            let (part, len) = digits::read(fraction, FLOAT_DIGITS);
            (len > 0).then(|| signed((whole * POWERS[len] + part) as f64 / POWERS[len] as f64))
        }
        _ => read_long_float(str::from_utf8(rest).ok()?).map(signed),
    }
}

/// An unsigned float with many digits or an exponent, if the nearest `f64` gives its digits back.
fn read_long_float(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, ""));
    // `0E12` and `12E3` are more often names than numbers.
    let is_float = mantissa.contains('.') || exponent.starts_with(['+', '-']);
    let is_plain = mantissa.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') && !mantissa.ends_with('.');
    let value: f64 = text.parse().ok().filter(|_| is_float && is_plain)?;
    let significant =
        |text: &str| text.split('e').take(1).collect::<String>().replace('.', "").trim_matches('0').to_owned();
    let digits = significant(mantissa);
    let comes_back = || {
        digits.len() <= FLOAT_DIGITS
            || significant(&format!("{value:e}")) == digits
            || digits.len() <= FLOAT_DIGITS + 2 && significant(&format!("{value:.0$e}", digits.len() - 1)) == digits
    };
    (digits.is_empty() || value.is_normal() && comes_back()).then_some(value)
}

fn read_time(text: &[u8]) -> Option<Scalar> {
    let days = i64::from(read_days(text)?) - UNIX_EPOCH_DAYS;
    let below = |limit: u32, pair: [u8; 2]| digits::exact(&pair).filter(|&value| value < limit).map(i64::from);
    let clock = |hours, minutes| Some(below(24, hours)? * 3600 + below(60, minutes)? * 60);
    let (mut seconds, mut rest) = match text[DATE_LEN..] {
        [] => return Some(Scalar::Date(days)),
        [b'T' | b' ', h0, h1, b':', m0, m1, ref rest @ ..] => {
            (days * SECONDS_IN_DAY + clock([h0, h1], [m0, m1])?, rest)
        }
        _ => return None,
    };
    let mut nanos = 0;
    if let [b':', s0, s1, ref after @ ..] = *rest {
        (seconds, rest) = (seconds + below(60, [s0, s1])?, after);
        if let [b'.', b'0'..=b'9', ..] = rest {
            let (part, len) = digits::read(&rest[1..], NANO_DIGITS.into());
            (nanos, rest) = ((part * POWERS[usize::from(NANO_DIGITS) - len]) as u32, &rest[1 + len..]);
        }
    }
    let offset = match *rest {
        [] | [b'Z'] => 0,
        [sign @ (b'+' | b'-'), h0, h1, b':', m0, m1] | [sign @ (b'+' | b'-'), h0, h1, m0, m1] => {
            clock([h0, h1], [m0, m1])? * if sign == b'+' { 1 } else { -1 }
        }
        _ => return None,
    };
    Some(Scalar::Time { seconds: seconds - offset, nanos, has_zone: !rest.is_empty() })
}

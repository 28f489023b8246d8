//! Converts texts to a type that was given, which takes more spellings than inference does.

use super::time_format::{Moment, TimeFormat};
use super::types::Type;
use crate::layout::summary::Scalar;
use chrono::{DateTime, NaiveTime, Timelike};
use std::io::Write;

const SECONDS_IN_DAY: i64 = 86_400;
const NANOS_IN_MICRO: u32 = 1000;
const NANOS_IN_SECOND: u32 = 1_000_000_000;

/// Where a column's type comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Inferred,
    /// From a whole schema, in which `timestamp` may have been printed for nanoseconds.
    Schema,
    /// Given for this column alone.
    Column,
}

/// The type of a column's single values, and how they are read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ValueType {
    pub(crate) of: Type,
    pub(crate) origin: Origin,
    pub(crate) format: Option<TimeFormat>,
}

/// What conversion has done to times that their user may not expect.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Adjusted {
    pub(crate) is_cut: bool,
    /// A time with a zone is in a column without one, or the reverse.
    pub(crate) is_rezoned: bool,
}

impl ValueType {
    pub(crate) fn inferred(of: Type) -> Self {
        Self { of, origin: Origin::Inferred, format: None }
    }

    /// The value, if inference too would take the text for this type.
    #[inline]
    pub(crate) fn read_plain(&self, text: &[u8]) -> Option<Scalar> {
        let scalar = Scalar::read(text);
        (self.format.is_none() && scalar.kinds().has(self.of.kind())).then_some(scalar)
    }

    /// The value of any other text; `None` if it does not fit.
    #[cold]
    pub(crate) fn convert(&self, text: &[u8], adjusted: &mut Adjusted) -> Option<Scalar> {
        let text = str::from_utf8(text).ok().filter(|_| self.origin != Origin::Inferred)?.trim();
        let moment = || self.format.as_ref().map_or_else(|| Moment::loose(text), |format| format.read(text));
        let scalar = match self.of {
            _ if text.is_empty() => Scalar::Empty,
            Type::Integer => Scalar::Integer(integer(text)?),
            Type::Float => Scalar::Float(float(text)?),
            Type::Boolean => Scalar::Boolean(boolean(text)?),
            Type::Date => {
                // A format that names a time asks for it to be dropped.
                let moment = moment().filter(|one| self.format.is_some() || one.local.time() == NaiveTime::MIN)?;
                Scalar::Date(moment.local.and_utc().timestamp().div_euclid(SECONDS_IN_DAY))
            }
            Type::Timestamp { is_utc, has_nanos } => {
                let Moment { local, offset } = moment()?;
                // A leap second is a fraction of more than one.
                let (leap, nanos) = (local.nanosecond() / NANOS_IN_SECOND, local.nanosecond() % NANOS_IN_SECOND);
                let seconds = local.and_utc().timestamp() + i64::from(leap) - i64::from(offset.unwrap_or(0));
                let finer = if has_nanos { 0 } else { nanos % NANOS_IN_MICRO };
                adjusted.is_cut |= finer > 0;
                adjusted.is_rezoned |= offset.is_some() != is_utc;
                Scalar::Time { seconds, nanos: nanos - finer, has_zone: is_utc }
            }
            Type::Text => Scalar::Text,
        };
        scalar.kinds().has(self.of.kind()).then_some(scalar)
    }

    /// Appends the value as CSV and JSON have it: as it is spelt if that is plain, and else in the usual way.
    pub(crate) fn spell(&self, text: &[u8], adjusted: &mut Adjusted, out: &mut Vec<u8>) -> Option<()> {
        // Text has room for the nanoseconds that a printed schema does not tell of.
        let widened = match self.of {
            Type::Timestamp { is_utc, .. } if self.origin == Origin::Schema && self.format.is_none() => {
                Scalar::read(text).kinds().has(Type::Timestamp { is_utc, has_nanos: true }.kind())
            }
            _ => false,
        };
        if widened || self.read_plain(text).is_some() {
            out.extend(text);
            return Some(());
        }
        match self.convert(text, adjusted)? {
            Scalar::Empty | Scalar::Text => Ok(()),
            Scalar::Integer(number) => write!(out, "{number}"),
            Scalar::Float(number) if number.is_infinite() => {
                write!(out, "{}Infinity", if number < 0.0 { "-" } else { "" })
            }
            Scalar::Float(number) => write!(out, "{number:?}"),
            Scalar::Boolean(truth) => write!(out, "{truth}"),
            Scalar::Date(days) => write!(out, "{}", DateTime::from_timestamp(days * SECONDS_IN_DAY, 0)?.date_naive()),
            Scalar::Time { seconds, nanos, has_zone } => {
                let time = DateTime::from_timestamp(seconds, nanos)?.format("%Y-%m-%dT%H:%M:%S%.f");
                write!(out, "{time}{}", if has_zone { "Z" } else { "" })
            }
        }
        .ok()
    }
}

/// A number that is exactly whole, such as `+07`, `7.00` or `1.5e3`.
fn integer(text: &str) -> Option<i64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    float(text).filter(|number| number.is_finite())?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let significant = digits.trim_end_matches('0');
    if !significant.ends_with(|last: char| last.is_ascii_digit()) {
        return Some(0);
    }
    let zeros = exponent.parse::<i64>().ok()?.checked_add(significant.len().abs_diff(digits.len()) as i64)?;
    let power = u32::try_from(zeros.checked_sub(fraction.len() as i64)?).ok()?;
    significant.parse::<i64>().ok()?.checked_mul(10_i64.checked_pow(power)?)
}

/// With XML Schema's `INF` and `NaN`. Digits that are too large for a float are not infinity.
fn float(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite() || !text.bytes().any(|byte| byte.is_ascii_digit()))
}

fn boolean(text: &str) -> Option<bool> {
    let is_among = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    is_among(["true", "yes", "1"]).then_some(true).or(is_among(["false", "no", "0"]).then_some(false))
}

//! A field's values as an Arrow array. Numbers that a codec holds never become text on the way.

use super::Cause;
use super::types::Type;
use crate::base::digits::POWERS;
use crate::codec::{Numbers, UNIX_EPOCH_DAYS};
use crate::layout::summary::{MICRO_DIGITS, NANO_DIGITS, Scalar, unix_seconds};
use crate::query::columns::{Entries, Values, map_picked, numbers_in};
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{ArrayRef, BooleanArray, Date32Array, Float64Array, Int64Array, PrimitiveArray, StringArray};
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer, ScalarBuffer};
use std::sync::Arc;

/// One entry for each node.
pub(super) fn array(values: Values, of: Type) -> Result<ArrayRef, Cause> {
    let picks = values.picks.as_deref();
    let (words, nulls) = match &values.entries {
        _ if of == Type::Text => return text_array(values),
        Entries::Numbers(container, kinds) => {
            let numbers = numbers_in(container).filter(|_| kinds.has(of.kind()));
            match numbers {
                Some(numbers) => (from_numbers(numbers, picks, of), None),
                None => return Err(Cause::SchemaMismatch),
            }
        }
        Entries::Texts(texts) => {
            let mut fits = true;
            let word = |scalar: Scalar| {
                fits &= scalar.kinds().has(of.kind());
                from_scalar(scalar, of)
            };
            let words: Vec<i64> = texts.iter().map(Scalar::read).map(word).collect();
            if !fits {
                return Err(Cause::SchemaMismatch);
            }
            let are_valid = || texts.iter().map(|text| !text.is_empty());
            let validity = are_valid().any(|is_valid| !is_valid).then(|| are_valid().collect::<Vec<_>>());
            let nulls = validity.map(|validity| NullBuffer::from(map_picked(&validity, picks, |is_valid| is_valid)));
            (if picks.is_some() { map_picked(&words, picks, |word| word) } else { words }, nulls)
        }
    };
    Ok(match of {
        Type::Integer => Arc::new(Int64Array::new(words.into(), nulls)),
        Type::Float => Arc::new(Float64Array::new(ScalarBuffer::from(Buffer::from_vec(words)), nulls)),
        Type::Boolean => Arc::new(BooleanArray::new(words.iter().map(|&word| word != 0).collect(), nulls)),
        Type::Date => Arc::new(Date32Array::new(words.iter().map(|&days| days as i32).collect(), nulls)),
        Type::Timestamp { has_nanos: false, .. } => {
            Arc::new(PrimitiveArray::<TimestampMicrosecondType>::new(words.into(), nulls).with_data_type(of.arrow()))
        }
        Type::Timestamp { has_nanos: true, .. } => {
            Arc::new(PrimitiveArray::<TimestampNanosecondType>::new(words.into(), nulls).with_data_type(of.arrow()))
        }
        Type::Text => unreachable!("text has an array of its own"),
    })
}

pub(super) fn text_array(values: Values) -> Result<ArrayRef, Cause> {
    let texts = values.into_texts()?;
    let array = StringArray::try_new(OffsetBuffer::new(texts.offsets.into()), texts.bytes.into(), None);
    Ok(Arc::new(array.map_err(|_| Cause::BadBytes)?))
}

/// Each value in 64 bits; a float as its bit pattern. They must be of this type.
fn from_numbers(Numbers { numbers, scale, .. }: &Numbers, picks: Option<&[u32]>, of: Type) -> Vec<i64> {
    let unit = POWERS[usize::from(*scale)] as i64;
    match of {
        Type::Integer if unit == 1 => map_picked(numbers, picks, |number| number),
        Type::Integer => map_picked(numbers, picks, |number| number / unit),
        Type::Float => {
            // One that is too large to be a float as it is stored has no fraction.
            let exact = |number: i64| {
                if number >> f64::MANTISSA_DIGITS == number >> 63 {
                    number as f64 / unit as f64
                } else {
                    (number / unit) as f64
                }
            };
            map_picked(numbers, picks, |number| exact(number).to_bits() as i64)
        }
        Type::Date => map_picked(numbers, picks, |days| days - UNIX_EPOCH_DAYS),
        Type::Timestamp { has_nanos, .. } => {
            let factor = POWERS[usize::from(if has_nanos { NANO_DIGITS } else { MICRO_DIGITS } - scale)] as i64;
            map_picked(numbers, picks, |number| (number + unix_seconds(0) * unit) * factor)
        }
        Type::Boolean | Type::Text => unreachable!("no number is of this type"),
    }
}

/// The same for one value. The result is of no use if it is not of this type.
#[inline]
fn from_scalar(scalar: Scalar, of: Type) -> i64 {
    match scalar {
        Scalar::Integer(number) if of == Type::Float => (number as f64).to_bits() as i64,
        Scalar::Integer(number) | Scalar::Date(number) => number,
        Scalar::Float(number) => number.to_bits() as i64,
        Scalar::Boolean(truth) => truth.into(),
        Scalar::Time { seconds, nanos, .. } => {
            let digits = if matches!(of, Type::Timestamp { has_nanos: true, .. }) { NANO_DIGITS } else { MICRO_DIGITS };
            let fraction = u64::from(nanos) / POWERS[usize::from(NANO_DIGITS - digits)];
            seconds.wrapping_mul(POWERS[usize::from(digits)] as i64).wrapping_add(fraction as i64)
        }
        Scalar::Empty | Scalar::Text => 0,
    }
}

//! A field's values as an Arrow array. Numbers that a codec holds never become text on the way.

use super::Cause;
use super::convert::{Adjusted, Origin, ValueType};
use super::types::Type;
use crate::base::digits::POWERS;
use crate::codec::{Numbers, UNIX_EPOCH_DAYS};
use crate::layout::summary::{MICRO_DIGITS, NANO_DIGITS, Scalar, unix_seconds};
use crate::query::columns::{Entries, Texts, Values, map_picked, numbers_in};
use arrow_array::types::{TimestampMicrosecondType, TimestampNanosecondType};
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, DictionaryArray, Float64Array, Int64Array, PrimitiveArray, StringArray,
    UInt32Array,
};
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer, ScalarBuffer};
use std::sync::Arc;

/// Why values make no array.
#[derive(Debug)]
pub(super) enum Refusal {
    /// This one is not of the type.
    Misfit(Vec<u8>),
    Other(Cause),
}

impl From<Cause> for Refusal {
    fn from(cause: Cause) -> Self {
        Self::Other(cause)
    }
}

/// One entry for each node.
pub(super) fn typed_array(values: Values, to: &ValueType, adjusted: &mut Adjusted) -> Result<ArrayRef, Refusal> {
    let (of, nulls) = (to.of, nils(&values));
    let (words, nulls) = match &values.entries {
        _ if of == Type::Text => return Ok(text_array(values.into_texts()?, nulls)?),
        Entries::Numbers(container, kinds) => {
            match numbers_in(container).filter(|_| kinds.has(of.kind()) && to.format.is_none()) {
                Some(numbers) => (from_numbers(numbers, values.picks.as_deref(), of), None),
                None => from_texts(&values.into_texts()?, None, to, adjusted)?,
            }
        }
        Entries::Texts(texts) => from_texts(texts, values.picks.as_deref(), to, adjusted)?,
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

/// The same with each value as the text formats have it.
pub(super) fn spelt_array(values: Values, to: &ValueType, adjusted: &mut Adjusted) -> Result<ArrayRef, Refusal> {
    let is_plain = to.of == Type::Text || (to.format.is_none() && values.kinds().has(to.of.kind()));
    let (nulls, texts) = (nils(&values), values.into_texts()?);
    if is_plain {
        return Ok(text_array(texts, nulls)?);
    }
    let mut spelt = Texts::with_capacity(texts.offsets.len());
    for text in texts.iter() {
        to.spell(text, adjusted, &mut spelt.bytes).ok_or_else(|| misfit(text, to))?;
        spelt.end_value()?;
    }
    Ok(text_array(spelt, nulls)?)
}

/// The distinct values of an enumeration are not copied out for each node.
pub(super) fn dictionary_array(values: Values) -> Result<ArrayRef, Cause> {
    let nulls = nils(&values);
    let (keys, texts) = match values {
        Values { entries: Entries::Texts(texts), picks: Some(picks), .. } => (picks, texts),
        values => values.into_texts().map(|texts| ((0..texts.offsets.len() as u32 - 1).collect(), texts))?,
    };
    Ok(Arc::new(DictionaryArray::new(UInt32Array::new(keys.into(), nulls), text_array(texts, None)?)))
}

/// The nodes with `xsi:nil` as nulls. Their text is empty, which is null in a typed column anyway.
fn nils(values: &Values) -> Option<NullBuffer> {
    let (Entries::Texts(texts), [_, ..]) = (&values.entries, &values.nils[..]) else { return None };
    let mut validity = vec![true; values.picks.as_ref().map_or(texts.iter().len(), Vec::len)];
    values.nils.iter().for_each(|&node| validity[node as usize] = false);
    Some(validity.into())
}

fn text_array(mut texts: Texts, nulls: Option<NullBuffer>) -> Result<ArrayRef, Cause> {
    // Without a buffer, empty texts point at unmapped memory, where the Parquet writer's `memcmp` is slow.
    texts.bytes.reserve(usize::from(texts.bytes.is_empty()));
    let array = StringArray::try_new(OffsetBuffer::new(texts.offsets.into()), texts.bytes.into(), nulls);
    Ok(Arc::new(array.map_err(|_| Cause::BadBytes)?))
}

fn misfit(text: &[u8], to: &ValueType) -> Refusal {
    if to.origin == Origin::Inferred { Cause::SchemaMismatch.into() } else { Refusal::Misfit(text.to_vec()) }
}

/// Each value that is picked in 64 bits, and which are not null.
fn from_texts(
    texts: &Texts,
    picks: Option<&[u32]>,
    to: &ValueType,
    adjusted: &mut Adjusted,
) -> Result<(Vec<i64>, Option<NullBuffer>), Refusal> {
    let (mut words, mut validity) = (Vec::with_capacity(texts.offsets.len()), None::<Vec<bool>>);
    for text in texts.iter() {
        let scalar = to.read_plain(text).or_else(|| to.convert(text, adjusted)).ok_or_else(|| misfit(text, to))?;
        if scalar == Scalar::Empty {
            validity.get_or_insert_with(|| vec![true; texts.iter().len()])[words.len()] = false;
        }
        words.push(from_scalar(scalar, to.of));
    }
    let nulls = validity.map(|validity| NullBuffer::from(map_picked(&validity, picks, |is_valid| is_valid)));
    Ok((if picks.is_some() { map_picked(&words, picks, |word| word) } else { words }, nulls))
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

/// The same for one value.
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

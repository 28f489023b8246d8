//! Cuts the sorted values into *buckets*, each coded alone, and spells them as one string.
//!
//! A zero byte ends each value. Suffix sorting allows no other zero and no empty value, so those
//! are escaped.

use super::transform::Sorted;
use crate::base::fault::{Fault, ensure};
use crate::scan::Span;
use std::ops::Range;

/// Frozen, like the escapes: it follows each value.
pub(crate) const END: u8 = 0;
/// Alone, an empty value. Otherwise `ESCAPED + b` follows, for the byte `b`.
const ESCAPE: u8 = 1;
const ESCAPED: u8 = 2;
/// No byte from this one on takes part in an escape.
pub(crate) const FIRST_PLAIN: u8 = ESCAPED + 2;

/// Tunable: a container with fewer bytes or fewer values than this has too little to learn from, or no
/// statistics of its own, and shares a bucket with its neighbours.
const OWN_BUCKET_BYTES: usize = 16 << 10;
const OWN_BUCKET_VALUES: usize = 128;

/// The values of each bucket. A bucket is closed once it holds `most` bytes.
pub(crate) fn plan(sorted: &Sorted, most: usize) -> Vec<Range<usize>> {
    let firsts = sorted.alphabet.containers.iter().map(|&container| sorted.census.first_value[container as usize]);
    let bounds: Vec<usize> = firsts.chain([sorted.values.len()]).collect();
    let (mut cuts, mut held) = (vec![0], 0);
    for pair in bounds.windows(2) {
        let values = &sorted.values[pair[0]..pair[1]];
        let is_alone = values.len() >= OWN_BUCKET_VALUES && size(values) >= OWN_BUCKET_BYTES;
        // Even shares leave no stub at the end.
        let share = if is_alone { size(values).div_ceil(size(values).div_ceil(most)) } else { most };
        for (value, span) in (pair[0]..).zip(values) {
            if held >= share || (is_alone && value == pair[0]) {
                cuts.push(value);
                held = 0;
            }
            held += span.len as usize + 1;
        }
        if is_alone {
            held = most;
        }
    }
    cuts.push(sorted.values.len());
    cuts.windows(2).map(|pair| pair[0]..pair[1]).filter(|bucket| !bucket.is_empty()).collect()
}

/// About the length of what `join` gives.
pub(crate) fn size(values: &[Span]) -> usize {
    values.iter().map(|span| span.len as usize + 1).sum()
}

pub(crate) fn join(text: &[u8], values: &[Span]) -> Vec<u8> {
    let mut out = Vec::with_capacity(size(values));
    for value in values.iter().map(|span| span.of(text)) {
        if value.is_empty() {
            out.push(ESCAPE);
        }
        let mut from = 0;
        for at in memchr::memchr2_iter(END, ESCAPE, value) {
            out.extend_from_slice(&value[from..at]);
            out.extend([ESCAPE, ESCAPED + value[at]]);
            from = at + 1;
        }
        out.extend_from_slice(&value[from..]);
        out.push(END);
    }
    out
}

/// Undoes the escapes of one value in place, and returns its length.
pub(crate) fn unescape(value: &mut [u8]) -> Result<usize, Fault> {
    let Some(mut len) = memchr::memchr(ESCAPE, value) else { return Ok(value.len()) };
    let mut at = if value.len() == 1 { 1 } else { len };
    while at < value.len() {
        (value[len], at) = match value[at..] {
            [ESCAPE, byte @ ESCAPED..FIRST_PLAIN, ..] => (byte - ESCAPED, at + 2),
            [ESCAPE, ..] => return Err(Fault::Corrupt("a value holds a bad escape")),
            _ => (value[at], at + 1),
        };
        len += 1;
    }
    Ok(len)
}

/// The counterpart of `join`, for all buckets at once: their bytes, and `count` spans of those.
pub(crate) fn separate(buckets: Vec<Vec<u8>>, count: usize) -> Result<(Vec<u8>, Vec<Span>), Fault> {
    ensure(buckets.iter().all(|bucket| bucket.last() == Some(&END)), "a bucket ends inside a value")?;
    let mut bytes = buckets.concat();
    drop(buckets);
    ensure(u32::try_from(bytes.len()).is_ok(), "the values are too long")?;
    let (mut spans, mut start) = (Vec::with_capacity(count), 0);
    while let Some(len) = memchr::memchr(END, &bytes[start..]) {
        ensure(spans.len() < count, "the number of values differs from the number of holes")?;
        spans.push(Span::new(start, start + unescape(&mut bytes[start..start + len])?));
        start += len + 1;
    }
    Ok((bytes, spans))
}

//! Delta coding for the mixer: a number is coded as a *step* from another, binarised in an Elias-gamma style.

use crate::backend::entropy::range::BitCoder;
use crate::backend::mix::history::grade;
use crate::backend::mix::network::{Network, Query};
use crate::backend::mix::text::{PRECEDENTS, ValueContext};
use crate::backend::mix::{fold, hash};
use crate::base::wire::{unzigzag, zigzag};

/// A step is shorter than two to this power.
pub(super) const MAX_REACH: u8 = 40;

/// `SPELLED`, or a step in zigzag form plus one.
pub(super) type StepCode = u64;
/// The value is no step: its bytes follow.
pub(super) const SPELLED: StepCode = 0;

pub(super) fn token(step: i64) -> StepCode {
    zigzag(step) + 1
}

pub(super) fn step(token: StepCode) -> i64 {
    unzigzag(token.saturating_sub(1))
}

/// The recent steps that serve as contexts for the next.
#[derive(Debug)]
pub(super) struct RecentSteps {
    /// The last ones in this container and in any, the latest first.
    pub(super) own: [StepCode; 4],
    pub(super) all: [StepCode; 3],
    pub(super) partners: [StepCode; 3],
    /// The steps that would lead to the values of `ValueContext::precedents`.
    pub(super) expected: [Option<StepCode>; PRECEDENTS],
    /// The number that the step starts from.
    pub(super) from: i64,
    pub(super) pivot: u32,
}

/// A token's decisions, the first in the highest bit, and then a set bit: whether it is a step,
/// whether that is other than 0, its sign, its width, and its bits below the highest. The width is
/// told as whether it is under `pivot`, unless that is 0, and in unary how far from there.
fn decisions(token: StepCode, pivot: u32) -> u128 {
    let size = step(token).unsigned_abs();
    let Some(width) = size.checked_ilog2() else { return if token == SPELLED { 0b01 << 126 } else { 0b101 << 125 } };
    let distance = if width < pivot { pivot - 1 - width } else { width - pivot };
    let parts = [
        (0b110 | u64::from(step(token) < 0), 3),
        ((width < pivot).into(), pivot.min(1)),
        ((2 << distance) - 2, distance + 1),
        ((size - (1 << width)) << 1 | 1, width + 1),
    ];
    let (bits, len) =
        parts.into_iter().fold((0, 0), |(bits, len), (part, more)| (bits << more | u128::from(part), len + more));
    bits << (128 - len)
}

/// Writes `token`, or reads one in its place.
pub(super) fn code<C: BitCoder>(network: &mut Network, coder: &mut C, token: StepCode, pivot: u32) -> StepCode {
    let mut ahead = decisions(token, pivot);
    network.start();
    let mut next = || {
        let bit = network.decide(coder, (ahead >> 96) as u32);
        ahead <<= 1;
        bit
    };
    if !next() {
        return SPELLED;
    }
    if !next() {
        return self::token(0);
    }
    let negative = next();
    let is_narrow = pivot > 0 && next();
    let distance = (0..MAX_REACH).take_while(|_| next()).count() as u32;
    let width = if is_narrow { pivot.saturating_sub(distance + 1) } else { (pivot + distance).min(MAX_REACH.into()) };
    let size = (0..width).fold(1, |size, _| size << 1 | i64::from(next()));
    self::token(if negative { -size } else { size })
}

/// A step's sign and rough size.
fn rough(step: i64) -> u32 {
    let size = step.unsigned_abs();
    (if size < 256 { grade(size as u32) } else { 8 + size.ilog2() }) << 1 | u32::from(step < 0)
}

pub(super) fn describe(query: &mut Query, setting: &ValueContext, past: &RecentSteps) {
    let [d1, d2, d3, d4] = past.own.map(fold);
    let [a, b, c] = past.all.map(fold);
    let [s1, s2, s3, s4] = past.own.map(step);
    let [r1, r2, r3] = [s1, s2, s3].map(rough);
    let [p1, p2, _] = past.partners.map(fold);
    let [ra, rb, _] = past.all.map(|token| rough(step(token)));
    let hints = setting.hints;
    let contexts = [
        0,
        d1,
        hash(d1, d2),
        hash(a, r1),
        hints[0],
        hints[2],
        hash(rough(s1 + s2 + s3 + s4), r1),
        hints[1],
        // The second row.
        hash(hash(d1, d2), d3),
        hash(a, b),
        hash(r1, hash(r2, r3)),
        hash(p1, p2),
        hints[4],
        hints[3],
        hash(past.from.rem_euclid(100) as u32, r1),
        rough(s1 + s2),
        // The third.
        hash(hash(d1, a), hash(b, c)),
        d2,
        hash(ra, rb),
        hints[5],
        hints[6],
        hash(hash(d1, d2), hash(d3, d4)),
        hash(p1, d1),
        fold((s1 + s2 + s3) as u64),
    ];
    query.contexts = contexts.map(|context| hash(setting.field, context));
    let [above, first, second, third] = past.expected;
    let [_, first_record, second_record, third_record] = setting.records;
    let guesses = [
        (first, first_record),
        (Some(past.own[0]), u8::from(d1 == d2) | u8::from(d1 == d3) << 1),
        (third, third_record),
        (second, second_record),
        (above, setting.records[0]),
    ];
    (query.guesses, query.confidences) = Default::default();
    for (lane, (token, record)) in guesses.into_iter().enumerate() {
        query.guesses[lane] = token.map_or(0, |token| (decisions(token, past.pivot) >> 96) as u32);
        query.confidences[lane] = hash(setting.field, u32::from(record & 7) | (lane as u32 + 8) << 8);
    }
    query.selectors = [setting.field as usize, r1 as usize];
}

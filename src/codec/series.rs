//! Frame-of-reference and delta coding of signed numbers, in units of their common divisor.

use super::codes::{Codes, Cost, DIRECT, Sink};
use super::{Input, Output};
use crate::base::estimate::windows;
use crate::base::fault::Fault;
use crate::base::wire::{put_varint, unzigzag, zigzag};
use std::ops::Range;

// Frozen by the format.
const MAX_LAG: u8 = 8;

// Tunable.
/// Delta coding hides repeats from the back end, so each later origin must cost less than this share of the best so
/// far.
const LATER_ORIGIN_SHARE: f32 = 0.98;
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 128;
/// The sample of a short series shrinks to this fraction of it.
const SAMPLED_PART: usize = 2;
const MIN_SAMPLE_WIDTH: usize = 48;

/// What a number's distance is measured from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The base, which no number is below.
    Minimum,
    /// The base, in either direction.
    Centre,
    /// The last number plus its own distance from the one before.
    Trend,
    /// The number this many places back.
    Lag(u8),
}

impl Origin {
    fn id(self) -> u8 {
        match self {
            Self::Minimum => 0,
            Self::Centre => 1,
            Self::Trend => 2,
            Self::Lag(lag) => 2 + lag,
        }
    }

    fn from_id(id: u8) -> Result<Self, Fault> {
        match id {
            0 => Ok(Self::Minimum),
            1 => Ok(Self::Centre),
            2 => Ok(Self::Trend),
            _ if id - 2 <= MAX_LAG => Ok(Self::Lag(id - 2)),
            _ => Err(Fault::Unsupported { what: "series origin", id }),
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct DeltaPlan {
    origin: Origin,
    base: i64,
    /// Every distance is a multiple of it.
    step: i64,
}

impl DeltaPlan {
    /// Gives `sink` the codes of some stretches of the numbers, in a loop that has the choice compiled out.
    fn codes<S: Sink>(self, numbers: &[i64], stretches: impl Iterator<Item = Range<usize>>, sink: S) -> S::Result {
        let Self { origin, base, step } = self;
        let back = |index: usize, places: usize| numbers.get(index.wrapping_sub(places)).copied().unwrap_or(base);
        let from = |index: usize, origin: i64| {
            let distance = numbers[index].wrapping_sub(origin);
            if step > 1 { distance / step } else { distance }
        };
        match origin {
            Origin::Minimum => sink.take_stretches(stretches, |index| from(index, base) as u64),
            Origin::Centre => sink.take_stretches(stretches, |index| zigzag(from(index, base))),
            Origin::Lag(lag) => sink.take_stretches(stretches, |index| zigzag(from(index, back(index, lag.into())))),
            Origin::Trend => sink.take_stretches(stretches, |index| {
                zigzag(from(index, back(index, 1).wrapping_mul(2).wrapping_sub(back(index, 2))))
            }),
        }
    }
}

/// The greatest common divisor of the numbers' differences, where no distance can overflow.
fn common_step(numbers: &[i64], least: i64, greatest: i64) -> i64 {
    if greatest.checked_sub(least).is_none_or(|range| range > i64::MAX / 4) {
        return 1;
    }
    let mut step = 0;
    for &number in numbers {
        let mut rest = number - least;
        while rest != 0 {
            (step, rest) = if step != 0 && rest % step == 0 { (step, 0) } else { (rest, step % rest) };
        }
        if step == 1 {
            break;
        }
    }
    step.max(1)
}

/// The least and the greatest number.
pub(super) fn range(numbers: &[i64]) -> (i64, i64) {
    let first = numbers.first().copied().unwrap_or(0);
    numbers.iter().fold((first, first), |(low, high), &n| (low.min(n), high.max(n)))
}

/// The cheapest plan for a sample of the numbers, and its bits per number.
fn plan(numbers: &[i64], (least, greatest): (i64, i64), lags: u8) -> (DeltaPlan, f32) {
    let first = numbers.first().copied().unwrap_or(0);
    let step = common_step(numbers, least, greatest);
    let sample = windows(
        numbers.len(),
        SAMPLE_WINDOWS,
        (numbers.len() / (SAMPLE_WINDOWS * SAMPLED_PART)).clamp(MIN_SAMPLE_WIDTH, SAMPLE_WIDTH),
    );
    let count: usize = sample.clone().map(|window| window.len()).sum();
    let mut best = (DeltaPlan { origin: Origin::Minimum, base: least, step }, f32::MAX);
    let mut wins = |origin: Origin, base: i64| {
        let plan = DeltaPlan { origin, base, step };
        let bits = plan.codes(numbers, sample.clone(), Cost) / count.max(1) as f32;
        let wins = bits < best.1 * LATER_ORIGIN_SHARE;
        best = if wins { (plan, bits) } else { best };
        wins
    };
    wins(Origin::Minimum, least);
    // Codes that are their own heads cost the same from any base.
    if greatest.abs_diff(least) / step as u64 >= DIRECT.into() {
        let mut sorted: Vec<i64> = sample.clone().flat_map(|window| &numbers[window]).copied().collect();
        wins(Origin::Centre, *sorted.select_nth_unstable(count / 2).1);
    }
    // Numbers that are not near each other follow no trend.
    if (1..=lags).filter(|&lag| wins(Origin::Lag(lag), first)).count() > 0 {
        wins(Origin::Trend, first);
    }
    best
}

/// A rough measure of what the numbers cost, which is much quicker than `cost`.
pub(super) fn spread(numbers: &[i64]) -> u32 {
    numbers.windows(2).map(|pair| u64::BITS - pair[0].abs_diff(pair[1]).leading_zeros()).sum()
}

/// About the bits that each of these numbers will take.
pub(super) fn cost(numbers: &[i64], lags: u8) -> f32 {
    plan(numbers, range(numbers), lags).1
}

/// Writes the numbers, which have this `range`, trying lags of up to `lags`.
pub(super) fn write(numbers: &[i64], range: (i64, i64), lags: u8, out: &mut Output) {
    let plan = plan(numbers, range, lags).0;
    out.header.push(plan.origin.id());
    put_varint(&mut out.header, zigzag(plan.base));
    put_varint(&mut out.header, plan.step as u64);
    plan.codes(numbers, std::iter::once(0..numbers.len()), out);
}

/// Reads the `count` numbers that `write` wrote.
pub(super) fn read(input: &mut Input<'_>, count: usize) -> Result<Vec<i64>, Fault> {
    let origin = Origin::from_id(input.header.byte()?)?;
    let (base, step) = (unzigzag(input.header.varint()?), input.header.varint()? as i64);
    let codes = Codes::read(input)?;
    let distance = |code: u64| unzigzag(code).wrapping_mul(step);
    let (mut last, mut before) = (base, base);
    Ok(match origin {
        Origin::Minimum => codes.map(count, |code| base.wrapping_add((code as i64).wrapping_mul(step))),
        Origin::Centre => codes.map(count, |code| base.wrapping_add(distance(code))),
        Origin::Lag(1) => codes.map(count, |code| {
            last = last.wrapping_add(distance(code));
            last
        }),
        Origin::Trend => codes.map(count, |code| {
            (before, last) = (last, last.wrapping_mul(2).wrapping_sub(before).wrapping_add(distance(code)));
            last
        }),
        Origin::Lag(lag) => {
            let mut numbers = codes.map(count, distance);
            for index in 0..count {
                let origin = index.checked_sub(lag.into()).map_or(base, |back| numbers[back]);
                numbers[index] = numbers[index].wrapping_add(origin);
            }
            numbers
        }
    })
}

//! A series of signed numbers, as distances from a base or from the numbers before them.

use super::codes::{self, Codes};
use super::{Input, Output};
use crate::base::estimate::windows;
use crate::base::fault::Fault;
use crate::base::wire::{put_varint, unzigzag, zigzag};

// Frozen by the format.
const MAX_LAG: u8 = 8;

// Tunable.
/// The earlier origins keep repeats whole, so a later one must cost less than this share of them.
const LATER_ORIGIN_SHARE: f32 = 0.98;
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 128;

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

    /// The prediction for a number, given those so many places before it.
    #[inline(always)]
    fn predict(self, back: impl Fn(usize) -> i64, base: i64) -> i64 {
        match self {
            Self::Minimum | Self::Centre => base,
            Self::Trend => back(1).wrapping_mul(2).wrapping_sub(back(2)),
            Self::Lag(lag) => back(lag.into()),
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Ruler {
    origin: Origin,
    base: i64,
    /// Every distance is a multiple of it.
    step: i64,
}

impl Ruler {
    #[inline(always)]
    fn code(self, numbers: &[i64], index: usize) -> u64 {
        let back = |places: usize| numbers.get(index.wrapping_sub(places)).copied().unwrap_or(self.base);
        let mut distance = numbers[index].wrapping_sub(self.origin.predict(back, self.base));
        if self.step > 1 {
            distance /= self.step;
        }
        if self.origin == Origin::Minimum { distance as u64 } else { zigzag(distance) }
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
fn plan(numbers: &[i64], (least, greatest): (i64, i64), lags: u8) -> (Ruler, f32) {
    let first = numbers.first().copied().unwrap_or(0);
    let step = common_step(numbers, least, greatest);
    let sample = windows(numbers.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH).flatten();
    let mut sorted: Vec<i64> = sample.clone().map(|index| numbers[index]).collect();
    let count = sorted.len();
    let centre = if count == 0 { 0 } else { *sorted.select_nth_unstable(count / 2).1 };
    let fixed = [(Origin::Minimum, least), (Origin::Centre, centre)];
    let moving = (1..=lags).map(Origin::Lag).chain([Origin::Trend]).map(|origin| (origin, first));
    let mut best = (Ruler { origin: Origin::Minimum, base: least, step }, f32::MAX);
    for (origin, base) in fixed.into_iter().chain(moving) {
        let plan = Ruler { origin, base, step };
        let bits = codes::cost(sample.clone().map(|index| plan.code(numbers, index))) / count.max(1) as f32;
        if bits < best.1 * LATER_ORIGIN_SHARE {
            best = (plan, bits);
        }
    }
    best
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
    // The common origins get loops of their own, with the choice compiled out.
    let codes = |plan: Ruler| (0..numbers.len()).map(move |index| plan.code(numbers, index));
    match plan.origin {
        Origin::Minimum => codes::write(codes(Ruler { origin: Origin::Minimum, ..plan }), out),
        _ => codes::write(codes(plan), out),
    }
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

//! The smallest mixer: four counters and a bias, under one set of weights. Every number here is frozen by the format.

use crate::backend::entropy::logistic::{squash, stretch};
use crate::backend::entropy::range::{BitCoder, CERTAIN};

pub(crate) const COUNTERS: usize = 4;
/// Weights are in units of two to the minus this.
const WEIGHT_BITS: u32 = 16;

pub(crate) type Weights = [i32; COUNTERS + 1];

/// Codes one decision, then updates the weights, and each counter by its error over two to the power of its shift.
#[inline(always)]
pub(crate) fn decide(
    coder: &mut impl BitCoder,
    bit: bool,
    counters: [&mut u16; COUNTERS],
    shifts: [i32; COUNTERS],
    weights: &mut Weights,
) -> bool {
    let inputs: Weights = std::array::from_fn(|at| counters.get(at).map_or(256, |counter| stretch(**counter)));
    let sum: i64 = inputs.iter().zip(&*weights).map(|(&input, &weight)| i64::from(input) * i64::from(weight)).sum();
    let chance = squash((sum >> WEIGHT_BITS) as i32);
    let bit = coder.code(bit, chance);
    let target = i32::from(bit) * (CERTAIN as i32 - 1);
    let error = target - chance as i32;
    for (weight, input) in weights.iter_mut().zip(inputs) {
        *weight = weight.wrapping_add((input * error + (1 << 15)) >> 16);
    }
    for (counter, shift) in counters.into_iter().zip(shifts) {
        *counter = (i32::from(*counter) + ((target - i32::from(*counter)) >> shift)) as u16;
    }
    bit
}

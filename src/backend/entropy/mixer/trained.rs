//! A mixer that is trained once, on a model's samples, and then only read. Every number here is frozen by the format.

use super::learning_rate;
use crate::backend::entropy::logistic::squash;
use std::array::from_fn;

/// The weights are not updated for a smaller error, which saves time.
const MIN_ERROR: i32 = 64;
/// The two terms of `learning_rate`.
const RATES: [i32; 2] = [10, 300];

/// A decision's weights are the sum of several sets.
#[derive(Debug)]
pub(crate) struct TrainedMixer<const INPUTS: usize> {
    /// A weight of one is 2^16.
    weights: Vec<[i32; INPUTS]>,
    update_counts: Vec<u32>,
}

impl<const INPUTS: usize> TrainedMixer<INPUTS> {
    /// The first set starts as `first`, and the others as zeros.
    pub(crate) fn new(sets: usize, first: [i32; INPUTS]) -> Self {
        let mut weights = vec![[0; INPUTS]; sets];
        weights[0] = first;
        Self { weights, update_counts: vec![0; sets] }
    }

    /// The chance of a set bit.
    #[inline(always)]
    pub(crate) fn predict<const SETS: usize>(&self, sets: [usize; SETS], inputs: &[i16; INPUTS]) -> u32 {
        let rows = sets.map(|set| &self.weights[set]);
        let weights: [i16; INPUTS] =
            from_fn(|at| (rows.iter().fold(0_i32, |sum, row| sum.wrapping_add(row[at])) >> 4) as i16);
        let products = weights.iter().zip(inputs).map(|(&weight, &input)| i32::from(weight) * i32::from(input));
        squash(products.fold(0, i32::wrapping_add) >> 12)
    }

    /// One step of gradient descent. `error` is the outcome less the predicted chance.
    #[inline]
    pub(crate) fn update(&mut self, sets: &[usize], inputs: &[i16; INPUTS], error: i32) {
        for &set in sets.iter().filter(|_| error.abs() > MIN_ERROR) {
            self.update_counts[set] += 1;
            let rate = learning_rate(RATES, self.update_counts[set] >> 6);
            let step = i32::from(((error * rate) >> 10) as i16);
            for (weight, input) in self.weights[set].iter_mut().zip(inputs) {
                *weight = weight.wrapping_add((i32::from(*input) * step + (1 << 13)) >> 14);
            }
        }
    }
}

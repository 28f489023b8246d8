//! The logistic mixer of the context-mixing network, in vector lanes. The weights are the sum of several sets, each
//! selected by its own context, so that a new set starts from what the others have learnt.

use super::learning_rate;
use crate::backend::entropy::lanes::{LANES, Lanes};
use crate::backend::entropy::logistic::squash;
use crate::backend::entropy::range::{BitCoder, CERTAIN};
use crate::backend::table::Table;
use crate::base::fault::Fault;

/// How many sets each selector chooses among.
const SETS: [usize; 5] = [512, 128, 1024, 256, 64];
const ALL_SETS: usize = SETS[0] + SETS[1] + SETS[2] + SETS[3] + SETS[4];
/// A weight of one.
const ONE: i32 = 1 << 28;
/// The weights are not updated for a smaller error, which saves time.
const MIN_ERROR: i32 = 600;
/// The two terms of `learning_rate`.
const RATES: [i32; 2] = [16, 400];

#[derive(Debug)]
pub(crate) struct VectorMixer {
    weights: Table,
    /// How often each set has been trained.
    update_counts: Vec<u32>,
}

impl VectorMixer {
    pub(crate) fn memory(inputs: usize) -> usize {
        4 * ALL_SETS * (inputs * LANES + 1) + 64
    }

    /// A mixer of so many rows of inputs.
    pub(crate) fn new(inputs: usize) -> Result<Self, Fault> {
        let width = inputs * LANES;
        let mut weights = Table::new(ALL_SETS * width)?;
        weights.words()[(ALL_SETS - SETS[4]) * width..].fill(ONE / 4 * 5 / (width as i32 - 8));
        Ok(Self { weights, update_counts: vec![0; ALL_SETS] })
    }

    /// Codes a decision, and returns it and whether it was worth learning from.
    #[inline(always)]
    pub(crate) fn code<L: Lanes, const INPUTS: usize>(
        &mut self,
        coder: &mut impl BitCoder,
        bit: bool,
        mut inputs: [L; INPUTS],
        mut sets: [usize; SETS.len()],
    ) -> (bool, bool) {
        let mut first = 0;
        for (set, count) in sets.iter_mut().zip(SETS) {
            *set = first + *set % count;
            first += count;
        }
        let weights = &mut self.weights.words().as_chunks_mut::<LANES>().0.as_chunks_mut::<INPUTS>().0[..ALL_SETS];
        let mut sum = L::splat(0);
        for (at, input) in inputs.iter_mut().enumerate() {
            *input = input.shl::<16>();
            let mut weight = L::splat(0);
            for set in sets {
                weight = weight.add(L::load(&weights[set][at]));
            }
            sum = sum.add(input.mul_high_halves(weight));
        }
        let chance = squash(sum.sum() >> 12);
        let bit = coder.code(bit, chance);
        let error = i32::from(bit) * CERTAIN as i32 - chance as i32;
        if error.abs() <= MIN_ERROR {
            return (bit, false);
        }
        for set in sets {
            let update_count = &mut self.update_counts[set];
            *update_count = update_count.saturating_add(1);
            let rate = learning_rate(RATES, *update_count >> 4) * 8 / INPUTS as i32;
            let step = L::splat((error * rate + 4096) >> 13 << 16);
            for (weight, input) in weights[set].iter_mut().zip(inputs) {
                *weight = L::load(weight).add(input.mul_high_halves(step)).row();
            }
        }
        (bit, true)
    }
}

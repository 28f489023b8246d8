//! Logistic mixers: a weighted sum of log-odds, trained by gradient descent on the coding cost.

pub(crate) mod counters;
mod trained;
mod vector;

pub(crate) use trained::TrainedMixer;
pub(crate) use vector::VectorMixer;

/// A decaying learning rate: the first term, plus a share of the second that halves as `updates` quadruples.
#[inline(always)]
fn learning_rate([floor, initial]: [i32; 2], updates: u32) -> i32 {
    floor + (initial >> ((updates | 1).ilog2() / 2))
}

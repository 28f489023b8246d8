//! Trains the gate probabilities: a gate is used where the match model has mostly been right.

use crate::backend::entropy::range::CERTAIN;
use crate::model::phrases::match_model::{GATES, Gates};

/// A gate is quicker than scoring the candidates and knows less. It opens if the match model is right at least this often.
const MIN_CHANCE: f32 = 0.55;
/// The gates of one confidence lie together.
const PER_CONFIDENCE: usize = GATES / 16;
/// The weight of the prior, which is the hit rate of all gates of the same confidence.
const PRIOR: f32 = 3.0;

/// How often the match model was wrong and right at each gate.
pub(super) type Record = [[u32; 2]; GATES];

pub(super) fn fit(record: &Record) -> Gates {
    std::array::from_fn(|gate| {
        let alike = &record[gate / PER_CONFIDENCE * PER_CONFIDENCE..][..PER_CONFIDENCE];
        let [wrong, right] = [0, 1].map(|outcome| alike.iter().map(|seen| seen[outcome]).sum::<u32>() as f32 + 0.5);
        let [own_wrong, own_right] = record[gate].map(|count| count as f32);
        let chance = (own_right + PRIOR * right / (wrong + right)) / (own_wrong + own_right + PRIOR);
        if chance < MIN_CHANCE { 0 } else { (chance * CERTAIN as f32) as u16 }
    })
}

//! Opens the gates at which the guide has mostly been right.

use crate::backend::range::CERTAIN;
use crate::model::phrases::guide::{GATES, Gates};

/// A gate is quicker than a ballot and knows less. It opens if the guide is right at least this often.
const MIN_CHANCE: f32 = 0.55;
/// The gates of one sureness lie together.
const PER_SURENESS: usize = GATES / 16;
/// What all gates of a sureness have seen counts for so many phrases at each.
const PRIOR: f32 = 3.0;

/// How often the guide was wrong and right at each gate.
pub(super) type Record = [[u32; 2]; GATES];

pub(super) fn fit(record: &Record) -> Gates {
    std::array::from_fn(|gate| {
        let alike = &record[gate / PER_SURENESS * PER_SURENESS..][..PER_SURENESS];
        let [wrong, right] = [0, 1].map(|outcome| alike.iter().map(|seen| seen[outcome]).sum::<u32>() as f32 + 0.5);
        let [own_wrong, own_right] = record[gate].map(|count| count as f32);
        let chance = (own_right + PRIOR * right / (wrong + right)) / (own_wrong + own_right + PRIOR);
        if chance < MIN_CHANCE { 0 } else { (chance * CERTAIN as f32) as u16 }
    })
}

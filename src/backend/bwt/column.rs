//! Codes sorted text. For each byte it asks whether the run goes on, and if not, spells the byte by
//! a prefix code. Four counters vote on each decision. Every number here is frozen by the format.

use crate::backend::logistic::{squash, stretch};
use crate::backend::prefix::PrefixCode;
use crate::backend::range::{BitCoder, CERTAIN};
use crate::base::fault::Fault;

const VOTES: usize = 4;
const MAX_RUN: usize = 31;
/// Each counter moves by its error over two to the power of its shift.
const RUN_SHIFTS: [i32; VOTES] = [5, 4, 6, 3];
const NODE_SHIFTS: [i32; VOTES] = [2, 5, 3, 5];
/// Weights are in units of two to the minus this.
const WEIGHT_BITS: u32 = 16;
pub(super) const MEMORY: u64 = 1 << 20;

type Weights = [i32; VOTES + 1];

/// Writes `bytes`, or fills them.
pub(super) fn code<C: BitCoder>(coder: &mut C, bytes: &mut [u8]) -> Result<(), Fault> {
    let mut counts = [0; 256];
    if C::KNOWS {
        bytes.chunk_by(|a, b| a == b).for_each(|run| counts[usize::from(run[0])] += 1);
    }
    let code = PrefixCode::code(coder, &counts)?;
    let table = |rows: usize| vec![[1_u16 << 15; 256]; rows];
    let [mut by_run, mut by_pair, mut by_last, mut by_before, mut by_runs] =
        [MAX_RUN + 1, 256, 256, 256, 16].map(table);
    let [mut quick, mut slow, mut staying] = [[1_u16 << 15; 256]; 3];
    let first_weights: Weights = [18_000, 18_000, 18_000, 18_000, 0];
    let (mut run_weights, mut node_weights) = ([first_weights; MAX_RUN + 1], [first_weights; 256]);
    // `runs` has a set bit for each of the last bytes that repeated the one before it.
    let (mut last, mut before, mut run, mut runs) = (0, 0, 0, 0_usize);
    for byte in bytes {
        let counters = [
            &mut by_run[run][last],
            &mut by_pair[last][before],
            &mut by_runs[runs >> 8 & 15][runs & 255],
            &mut staying[last],
        ];
        let stays = decide(coder, usize::from(*byte) == last, counters, RUN_SHIFTS, &mut run_weights[run]);
        if stays {
            run = MAX_RUN.min(run + 1);
        } else {
            coder.check()?;
            let (by_last, by_before) = (&mut by_last[last], &mut by_before[before]);
            let next = code.walk(*byte, |node, bit| {
                let node = usize::from(node);
                let counters = [&mut quick[node], &mut slow[node], &mut by_last[node], &mut by_before[node]];
                decide(coder, bit, counters, NODE_SHIFTS, &mut node_weights[node])
            });
            (before, last, run) = (last, next.into(), 0);
        }
        runs = runs << 1 | usize::from(stays);
        *byte = last as u8;
    }
    Ok(())
}

#[inline(always)]
fn decide(
    coder: &mut impl BitCoder,
    bit: bool,
    counters: [&mut u16; VOTES],
    shifts: [i32; VOTES],
    weights: &mut Weights,
) -> bool {
    let votes: Weights = std::array::from_fn(|at| counters.get(at).map_or(256, |counter| stretch(**counter)));
    let sum: i64 = votes.iter().zip(&*weights).map(|(&vote, &weight)| i64::from(vote) * i64::from(weight)).sum();
    let chance = squash((sum >> WEIGHT_BITS) as i32);
    let bit = coder.code(bit, chance);
    let target = i32::from(bit) * (CERTAIN as i32 - 1);
    let error = target - chance as i32;
    for (weight, vote) in weights.iter_mut().zip(votes) {
        *weight = weight.wrapping_add((vote * error + (1 << 15)) >> 16);
    }
    for (counter, shift) in counters.into_iter().zip(shifts) {
        *counter = (i32::from(*counter) + ((target - i32::from(*counter)) >> shift)) as u16;
    }
    bit
}

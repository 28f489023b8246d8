//! Codes the output of the Burrows-Wheeler transform. Each byte is a run flag and, if the run ends, a prefix code.
//! Four counters are mixed for each decision. Every number here is frozen by the format.

use crate::backend::entropy::mixer::counters::{COUNTERS, Weights, decide};
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::BitCoder;
use crate::base::fault::Fault;

const MAX_RUN: usize = 31;
/// Each counter moves by its error over two to the power of its shift.
const RUN_SHIFTS: [i32; COUNTERS] = [5, 4, 6, 3];
const NODE_SHIFTS: [i32; COUNTERS] = [2, 5, 3, 5];
pub(super) const MEMORY: u64 = 1 << 20;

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

//! Reads all the values of a bucket.
//!
//! Each step of the LF mapping is a cache miss. So the walks are cut into *legs* at evenly spaced rows, many legs run
//! interleaved, and they are joined afterwards: one long value is as quick as many short ones.

use crate::base::fault::charge_for;
use crate::layout::tree::buckets::END;

/// A row's byte and the row that it leads back to, side by side for the cache's sake.
pub(crate) type Link = (u8, [u8; 4]);

/// Tunable: legs walked at once, so that their cache misses overlap.
const LANES: usize = 16;
/// Tunable: a leg starts at the end of each value, and at every row that is this far on from those.
const STRIDE: usize = 1 << 10;
const NO_LEG: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, Default)]
struct Leg {
    /// Where its bytes are, last byte first.
    lane: u32,
    start: u32,
    end: u32,
    /// The leg that holds the bytes before these.
    next: u32,
}

#[derive(Debug, Default)]
struct Lane {
    /// The leg that it is on, and the row.
    place: Option<(usize, usize)>,
    bytes: Vec<u8>,
}

fn leg_count(rows: usize, values: usize) -> usize {
    values + (rows - values).div_ceil(STRIDE)
}

/// What the links and `all` take, besides the result.
pub(crate) fn memory(rows: usize, values: usize) -> u64 {
    const ROW_COST: u64 = charge_for::<Link>(5) + 2;
    const LEG_COST: u64 = charge_for::<Leg>(16);
    ROW_COST * rows as u64 + LEG_COST * leg_count(rows, values) as u64
}

/// The values, each followed by `END`. No two rows lead to the same row and none to a value's end,
/// so every leg stops, and the legs of a value form no loop.
pub(crate) fn all(links: &[Link], values: usize) -> Vec<u8> {
    let mut legs = vec![Leg::default(); leg_count(links.len(), values)];
    let mut waiting = (0..values).chain((values..links.len()).step_by(STRIDE)).enumerate();
    let (mut lanes, mut left) = (<[Lane; LANES]>::default(), legs.len());
    while left > 0 {
        for (number, lane) in (0..).zip(&mut lanes) {
            if lane.place.is_none() {
                lane.place = waiting.next().inspect(|&(leg, _)| legs[leg].start = lane.bytes.len() as u32);
            }
            let Some((leg, row)) = lane.place else { continue };
            let (byte, row) = (links[row].0, u32::from_le_bytes(links[row].1) as usize);
            let next = if byte == END {
                NO_LEG
            } else {
                lane.bytes.push(byte);
                if !(row - values).is_multiple_of(STRIDE) {
                    lane.place = Some((leg, row));
                    continue;
                }
                (values + (row - values) / STRIDE) as u32
            };
            legs[leg] = Leg { lane: number, end: lane.bytes.len() as u32, next, ..legs[leg] };
            (lane.place, left) = (None, left - 1);
        }
    }
    let mut text = Vec::with_capacity(links.len());
    for mut next in 0..values {
        let start = text.len();
        while let Some(leg) = legs.get(next) {
            text.extend_from_slice(&lanes[leg.lane as usize].bytes[leg.start as usize..leg.end as usize]);
            next = leg.next as usize;
        }
        text[start..].reverse();
        text.push(END);
    }
    text
}

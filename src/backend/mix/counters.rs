//! The two kinds of adaptive probability, eight at a time.
//!
//! A *slot* is the direct counter of one decision in one context. From the top, it holds a 16-bit probability, an
//! 8-bit check, a 4-bit age and the last four outcomes. A *cell* is an indirect counter: it maps a slot's state, or a
//! guess's, to the probability observed for it. It holds a 28-bit probability and a 4-bit age.

use crate::backend::entropy::lanes::Lanes;

const HALF: i32 = i32::MIN;
pub(super) const CHECK: i32 = 0xff00;
const SLOT_AGE: i32 = 0xf0;
/// By age: the share of its error by which a slot moves, in 256ths, and a cell, in 1024ths.
const SLOT_RATES: [u8; 16] = [170, 102, 73, 57, 46, 39, 32, 25, 19, 14, 10, 7, 5, 3, 2, 1];
const CELL_RATES: [u8; 16] = [200, 160, 128, 100, 80, 60, 44, 32, 22, 15, 10, 7, 5, 3, 2, 1];
/// By age: the chance that the age is incremented, in 128ths. With this probabilistic counting, four bits reach
/// several hundred.
const SLOT_AGEING: [u8; 16] = [128, 128, 128, 128, 128, 96, 64, 48, 32, 20, 12, 8, 4, 2, 1, 0];
const CELL_AGEING: [u8; 16] = [128, 96, 64, 48, 36, 24, 16, 12, 8, 5, 3, 2, 1, 1, 1, 0];
/// The replacement policy. By age: the chance that another context evicts the slot, in 256ths.
const EVICTION: [u8; 16] = [255, 255, 160, 110, 80, 64, 48, 36, 28, 20, 16, 12, 8, 6, 4, 2];
/// By age: the confidence that scales a slot's log-odds, in 64ths.
const CONFIDENCE: [u8; 16] = [0, 24, 32, 38, 42, 46, 49, 52, 55, 58, 60, 62, 63, 64, 64, 64];

/// How many cells serve one context: one for each age, last four outcomes and quarter of probability.
pub(super) const STATES: usize = 1024;

/// The log-odds of the probability in the top 16 bits.
#[inline(always)]
pub(super) fn stretch<L: Lanes>(words: L) -> L {
    let chance = words.shr::<16>().or(L::splat(1));
    curved_log2(chance).sub(curved_log2(L::splat(1 << 16).sub(chance)))
}

/// A parabola takes out most of the error of the straight lines.
#[inline(always)]
fn curved_log2<L: Lanes>(value: L) -> L {
    const BULGE: [u8; 16] = [3, 8, 13, 16, 19, 21, 22, 22, 22, 21, 19, 17, 14, 10, 6, 2];
    let straight = value.log2();
    straight.add(straight.shr::<4>().and(L::splat(15)).look_up(&BULGE))
}

/// The distance of the probability from one half, on about the scale of log-odds.
#[inline(always)]
pub(super) fn lean<L: Lanes>(words: L) -> L {
    words.xor(L::splat(HALF)).sar::<22>()
}

/// The slots as found if they pass their checks, or else new ones.
#[inline(always)]
pub(super) fn claim<L: Lanes>(found: L, checks: L) -> L {
    found.and(L::splat(CHECK)).equals(checks).pick(found, checks.or(L::splat(HALF)))
}

#[inline(always)]
pub(super) fn age<L: Lanes>(slots: L) -> L {
    slots.and(L::splat(SLOT_AGE)).shr::<4>()
}

#[inline(always)]
pub(super) fn trusted_odds<L: Lanes>(slots: L) -> L {
    stretch(slots).mul(age(slots).look_up(&CONFIDENCE)).sar::<6>()
}

#[inline(always)]
pub(super) fn state<L: Lanes>(slots: L) -> L {
    slots.and(L::splat(0xff)).or(slots.shr::<30>().shl::<8>())
}

/// The initial probability of the cell for a slot's state.
pub(super) fn first_cell(state: usize) -> i32 {
    let (quarter, age) = (state as u32 >> 8, state as u32 >> 4 & 15);
    let known = age.min(4);
    let ones = (state as u32 & ((1 << known) - 1)).count_ones();
    let chance = if age == 0 { 1 << 15 } else { ((8 * ones + 2 * quarter + 1) << 16) / (8 * known + 8) };
    (chance << 16) as i32
}

/// A cell with a probability of one half.
pub(super) const EVEN_CELL: i32 = HALF;

/// `outcome` is a mask, and `noise` a random byte in every lane. Slots that were `found` under
/// another check give way only by chance, the older the less often.
#[inline(always)]
pub(super) fn update_slots<L: Lanes>(slots: L, found: L, outcome: L, noise: L) -> L {
    let (age, chance) = (age(slots), slots.shr::<16>());
    let step = outcome.shr::<16>().sub(chance).mul(age.look_up(&SLOT_RATES)).add(noise).sar::<8>();
    let older = age.look_up(&SLOT_AGEING).exceeds(noise.shr::<1>()).and(L::splat(0x10));
    let last = slots.shl::<1>().sub(outcome).and(L::splat(15));
    let updated = slots.and(L::splat(!15)).add(step.shl::<16>()).add(older).or(last);
    let stays = noise.exceeds(self::age(found).look_up(&EVICTION));
    slots.equals(found).pick(updated, stays.pick(found, updated))
}

#[inline(always)]
pub(super) fn update_cells<L: Lanes>(cells: L, outcome: L, noise: L) -> L {
    let age = cells.and(L::splat(15));
    let step = outcome.shr::<14>().sub(cells.shr::<14>()).mul(age.look_up(&CELL_RATES)).shl::<4>();
    cells.add(step).sub(age.look_up(&CELL_AGEING).exceeds(noise.shr::<1>()))
}

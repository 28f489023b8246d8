//! Probabilities to log-odds and back, in integers. Every number here is frozen by the format.
//!
//! Log-odds are in 256ths of a bit. A probability is in 65,536ths.

/// Log-odds are clamped to this size: odds of 65,536 to 1.
pub(crate) const MAX_ODDS: i32 = 16 * 256 - 1;

/// Two to the power of 1/256, with 32 bits of fraction.
const STEP: u128 = 4_306_612_134;

static SQUASH: [u16; 2 * MAX_ODDS as usize + 2] = {
    let mut table = [0; 2 * MAX_ODDS as usize + 2];
    let (mut odds, mut at) = (1u128 << 32, 0);
    while at <= MAX_ODDS as usize {
        let against = ((1 << 48) / (odds + (1 << 32))) as u16;
        let against = if against == 0 { 1 } else { against };
        table[MAX_ODDS as usize - at] = against;
        table[MAX_ODDS as usize + at] = against.wrapping_neg();
        odds = (odds * STEP) >> 32;
        at += 1;
    }
    table
};

/// For each 4,096th of probability, the least log-odds that reach its middle.
static STRETCH: [i16; 4096] = {
    let (mut table, mut at, mut odds) = ([0; 4096], 0, 0);
    while at < table.len() {
        while (SQUASH[odds] as usize) < 16 * at + 8 {
            odds += 1;
        }
        table[at] = odds as i16 - MAX_ODDS as i16;
        at += 1;
    }
    table
};

/// The log-odds of a probability.
#[inline(always)]
pub(crate) fn stretch(chance: u16) -> i32 {
    STRETCH[usize::from(chance >> 4)].into()
}

/// The probability that has these log-odds, from 1 to 65,535.
#[inline(always)]
pub(crate) fn squash(odds: i32) -> u32 {
    SQUASH[(odds.clamp(-MAX_ODDS, MAX_ODDS) + MAX_ODDS) as usize].into()
}

/// The base-2 logarithm in 256ths, by straight lines between the powers of two. `value` is not 0.
#[inline(always)]
pub(crate) const fn log2(value: u64) -> i32 {
    let zeros = value.leading_zeros();
    (((62 - zeros as i32) << 8) as i64 + (value << zeros >> 55) as i64) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_points_are_exact() {
        assert_eq!([1, 2, 3, 1 << 40].map(log2), [0, 256, 384, 40 * 256]);
        assert_eq!([i32::MIN, -256, 0, 256, i32::MAX].map(squash), [1, 21845, 32768, 43691, 65535]);
    }
}

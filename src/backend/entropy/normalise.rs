//! Normalisers: weights to frequencies with a fixed total, in which no symbol that can occur gets zero.
//! The format has frozen their rounding.

/// Gives each symbol with a weight its share of what the symbols before it have left, so the total is exact.
pub(crate) fn by_remainder(weights: [u64; 256], mut total: u64) -> [u32; 256] {
    let mut weight_left: u64 = weights.iter().sum();
    let mut symbols_left = weights.iter().filter(|&&weight| weight > 0).count() as u64;
    weights.map(|weight| {
        if weight == 0 {
            return 0;
        }
        symbols_left -= 1;
        let frequency = ((weight * total + weight_left / 2) / weight_left).clamp(1, total - symbols_left);
        total -= frequency;
        weight_left -= weight;
        frequency as u32
    })
}

/// Scales every weight by one fixed-point factor with `FRACTION` bits, and adds one. The caller hands out what
/// rounding leaves of the total.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scale<const FRACTION: u32>(u64);

impl<const FRACTION: u32> Scale<FRACTION> {
    #[inline]
    pub(crate) fn new(total: u32, symbols: usize, weight_sum: u64) -> Self {
        Self((u64::from(total - symbols as u32) << FRACTION) / weight_sum)
    }

    #[inline(always)]
    pub(crate) fn frequency(self, weight: u64) -> u32 {
        1 + ((weight * self.0) >> FRACTION) as u32
    }
}

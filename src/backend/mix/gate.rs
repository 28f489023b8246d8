//! A bypass of the network: where a guess is nearly always right, one counted binary decision codes the symbol.

use crate::backend::entropy::range::{BitCoder, CERTAIN};

const MAX_HITS: u16 = 60_000;
const MAX_MISSES: u16 = 32;

/// How often a guess has been right and wrong in one situation.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gate {
    hits: u16,
    misses: u16,
}

impl Gate {
    /// If the guess has been right about `certainty` times for each miss, codes whether it is
    /// `right` now, and returns that.
    #[inline]
    pub(crate) fn ask(self, coder: &mut impl BitCoder, certainty: u32, right: bool) -> Option<bool> {
        let (hits, half_misses) = (u32::from(self.hits), 2 * u32::from(self.misses) + 1);
        (2 * hits > half_misses * certainty)
            .then(|| coder.code(right, CERTAIN - (half_misses * (CERTAIN / 2) / hits).max(1)))
    }

    #[inline]
    pub(crate) fn count(&mut self, right: bool) {
        self.hits += u16::from(right);
        self.misses += u16::from(!right);
        if self.hits > MAX_HITS || self.misses > MAX_MISSES {
            (self.hits, self.misses) = (self.hits / 2, self.misses / 2);
        }
    }
}

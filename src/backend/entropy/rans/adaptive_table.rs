//! A quasi-static frequency table: the counts adapt, but are normalised only now and then, so that a symbol costs one
//! look-up. Every number here is frozen by the format.

use crate::backend::entropy::normalise::Scale;

/// The shares add up to two to this power.
pub(crate) const SHARE_BITS: u32 = 15;
const SYMBOLS: usize = 256;
/// What one use adds to a count. Counts fade once their total is greater, so that each fits in 16 bits.
const USE: u16 = 32;
const MAX_TOTAL: u32 = 40_000;
const MAX_PERIOD: u16 = 256;
/// The search for a slot's owner starts from that of one slot in two to this power.
const STRIDE_BITS: u32 = SHARE_BITS - 8;
/// How many owners are written at once.
const STAMP: usize = 16;

#[derive(Debug, Clone)]
pub(crate) struct AdaptiveTable {
    len: u16,
    /// How many symbols come between two normalisations, and before the next.
    period: u16,
    left: u16,
    owners: [u8; SYMBOLS + STAMP],
    /// Each symbol's first slot.
    starts: [u16; SYMBOLS + 1],
    counts: [u16; SYMBOLS],
}

impl AdaptiveTable {
    /// A table of 1 to 256 symbols.
    pub(crate) fn new(len: usize) -> Self {
        let (owners, starts, counts) = ([0; SYMBOLS + STAMP], [0; SYMBOLS + 1], [USE / 2; SYMBOLS]);
        let mut table = Self { len: len as u16, period: 0, left: 0, owners, starts, counts };
        table.normalise();
        table
    }

    /// The symbol that a slot belongs to.
    #[inline(always)]
    pub(crate) fn owner(&self, slot: u16) -> u8 {
        let mut symbol = self.owners[usize::from((slot >> STRIDE_BITS) as u8)];
        symbol += u8::from(self.starts[usize::from(symbol) + 1] <= slot);
        while self.starts[usize::from(symbol) + 1] <= slot {
            symbol += 1;
        }
        symbol
    }

    /// Returns a symbol's first slot and its share, and then counts it.
    #[inline(always)]
    pub(crate) fn take(&mut self, symbol: u8) -> (u16, u16) {
        let symbol = usize::from(symbol);
        let (start, end) = (self.starts[symbol], self.starts[symbol + 1]);
        self.counts[symbol] += USE;
        self.left -= 1;
        if self.left == 0 {
            self.normalise();
        }
        (start, end - start)
    }

    #[cold]
    fn normalise(&mut self) {
        let len = usize::from(self.len);
        let counts = &mut self.counts[..len];
        let total: u32 = counts.iter().map(|&count| u32::from(count)).sum();
        let scale = Scale::<16>::new(1 << SHARE_BITS, len, total.into());
        let (mut next, mut stride) = (0, 0);
        for (symbol, (start, &count)) in self.starts.iter_mut().zip(&*counts).enumerate() {
            *start = next as u16;
            next += scale.frequency(count.into());
            let end = (next + (1 << STRIDE_BITS) - 1) as usize >> STRIDE_BITS;
            // Later symbols write over what passes the end.
            loop {
                self.owners[stride..][..STAMP].fill(symbol as u8);
                stride += STAMP;
                if stride >= end {
                    break;
                }
            }
            stride = end;
        }
        self.starts[len] = 1 << SHARE_BITS;
        self.owners[stride..].fill((len - 1) as u8);
        if total > MAX_TOTAL {
            counts.iter_mut().for_each(|count| *count -= *count / 4);
        }
        self.period = (self.period + self.period / 8 + 4).min(MAX_PERIOD);
        self.left = self.period;
    }
}

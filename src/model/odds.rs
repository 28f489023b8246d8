//! Trained odds of symbols, by context. They never change while a document is coded.
//! The format has frozen all numbers here.

use crate::backend::logistic::log2;
use crate::backend::range::{CERTAIN, RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_size};
use std::ops::Range;

const ROW: usize = 16;
/// The bytes, and one row more.
pub(super) const SYMBOLS: usize = 17 * ROW;
/// How many contexts a symbol has.
pub(super) const DEPTH: usize = 4;
/// How many contexts of one depth can have a table.
const PLACES: usize = 1 << 12;
pub(super) const MAX_TABLES: usize = 4096;
/// No count in a model file is higher, so that no sum overflows.
const MAX_COUNT: usize = 1 << 23;

/// Hashes of a symbol's contexts, each narrower than the one before.
pub(crate) type Contexts = [u32; DEPTH];

/// The symbols that were seen in one context, as a model file holds them.
#[derive(Debug, Clone)]
pub(super) struct Tally {
    pub(super) depth: usize,
    pub(super) context: u32,
    /// The table that it leans on, and for how many symbols that counts.
    pub(super) parent: usize,
    pub(super) prior: u32,
    /// In order of symbol.
    pub(super) counts: Vec<(u16, u32)>,
}

/// The odds in one context. Every symbol has at least one of `CERTAIN` points.
#[derive(Debug, Clone)]
#[repr(C, align(64))]
pub(crate) struct Table {
    /// The first point of each row but the first.
    rows: [u16; ROW],
    /// The first point of each symbol, and a 0 for `CERTAIN`.
    starts: [u16; SYMBOLS + 1],
}

impl Table {
    /// Shares out the points by these weights, which are not all 0.
    fn new(weights: &[u64; SYMBOLS]) -> Self {
        let scale = (u64::from(CERTAIN - SYMBOLS as u32) << 46) / weights.iter().sum::<u64>();
        let (mut starts, mut sum) = ([0; SYMBOLS + 1], 0);
        for (symbol, weight) in weights.iter().enumerate() {
            starts[symbol] = ((sum * scale >> 46) + symbol as u64) as u16;
            sum += weight;
        }
        Self { rows: std::array::from_fn(|row| starts[(row + 1) * ROW]), starts }
    }

    #[inline(always)]
    pub(super) fn size(&self, symbol: usize) -> u32 {
        self.starts[symbol + 1].wrapping_sub(self.starts[symbol]).into()
    }

    #[inline(always)]
    fn part(&self, symbol: usize) -> Range<u32> {
        self.starts[symbol].into()..u32::from(self.starts[symbol]) + self.size(symbol)
    }

    /// In 256ths of a bit.
    #[inline(always)]
    pub(super) fn cost(&self, symbol: usize) -> u32 {
        (log2(CERTAIN.into()) - log2(self.size(symbol).into())) as u32
    }

    #[inline]
    pub(super) fn put(&self, coder: &mut RangeEncoder, symbol: usize) {
        coder.put_part(self.part(symbol), CERTAIN);
    }

    #[inline(always)]
    pub(super) fn get(&self, coder: &mut RangeDecoder) -> usize {
        let point = coder.point(CERTAIN) as u16;
        let reached = |starts: &[u16]| usize::from(starts.iter().map(|&start| u16::from(start <= point)).sum::<u16>());
        let row = reached(&self.rows) * ROW;
        let symbol = row + reached(&self.starts[row..][..ROW]) - 1;
        coder.take_part(self.part(symbol), CERTAIN);
        symbol
    }
}

#[derive(Debug)]
pub(crate) struct Odds {
    /// The first gives all symbols the same odds.
    pub(super) tables: Vec<Table>,
    /// By the low bits of a context: its high half, and its table.
    places: Box<[[u32; PLACES]; DEPTH]>,
}

impl Odds {
    pub(super) fn even() -> Self {
        Self { tables: vec![Table::new(&[1; SYMBOLS])], places: Box::new([[0; PLACES]; DEPTH]) }
    }

    /// Adds a table, which takes the place of any that had its place.
    pub(super) fn add(&mut self, tally: &Tally) {
        let parent = &self.tables[tally.parent];
        let mut weights = std::array::from_fn(|symbol| u64::from(parent.size(symbol)) * u64::from(tally.prior));
        for &(symbol, count) in &tally.counts {
            weights[usize::from(symbol)] += u64::from(count) << 16;
        }
        self.places[tally.depth][tally.context as usize % PLACES] = tally.context & !0xffff | self.tables.len() as u32;
        self.tables.push(Table::new(&weights));
    }

    pub(super) fn is_taken(&self, depth: usize, context: u32) -> bool {
        self.places[depth][context as usize % PLACES] != 0
    }

    /// The number of the table for the narrowest context that has one.
    #[inline(always)]
    pub(super) fn find(&self, contexts: Contexts) -> usize {
        let mut table = 0;
        for (places, context) in self.places.iter().zip(contexts) {
            let found = places[context as usize % PLACES] ^ context & !0xffff;
            table = std::hint::select_unpredictable(found.wrapping_sub(1) < 0xffff, found, table);
        }
        table as usize
    }

    #[inline(always)]
    pub(super) fn table(&self, contexts: Contexts) -> &Table {
        &self.tables[self.find(contexts)]
    }

    pub(super) fn write(tallies: &[Tally], out: &mut Vec<u8>) {
        put_size(out, tallies.len());
        for tally in tallies {
            out.push(tally.depth as u8);
            out.extend(tally.context.to_le_bytes());
            [tally.parent, tally.prior as usize - 1, tally.counts.len()].into_iter().for_each(|n| put_size(out, n));
            let mut next = 0;
            for &(symbol, count) in &tally.counts {
                put_size(out, (symbol - next).into());
                put_size(out, count as usize);
                next = symbol + 1;
            }
        }
    }

    pub(super) fn read(reader: &mut Reader) -> Result<Self, Fault> {
        let mut odds = Self::even();
        for known in 0..reader.size(MAX_TABLES - 1)? {
            let (depth, context, parent) = (reader.size(DEPTH - 1)?, reader.u32()?, reader.size(known)?);
            let prior = reader.size(MAX_COUNT)? as u32 + 1;
            let (mut tally, mut next) = (Tally { depth, context, parent, prior, counts: Vec::new() }, 0);
            for _ in 0..reader.size(SYMBOLS)? {
                next += reader.size(SYMBOLS)? + 1;
                ensure(next <= SYMBOLS, "a table of odds has too many symbols")?;
                tally.counts.push((next as u16 - 1, reader.size(MAX_COUNT)? as u32));
            }
            odds.add(&tally);
        }
        Ok(odds)
    }
}

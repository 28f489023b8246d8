//! A static context model: trained frequency tables that never change while a document is coded. The format has frozen
//! all numbers here.

use crate::backend::entropy::logistic::log2;
use crate::backend::entropy::normalise::Scale;
use crate::backend::entropy::range::{RangeDecoder, RangeEncoder};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_size};
use std::array::from_fn;
use std::ops::Range;

/// The bytes, and room for sixteen other symbols.
pub(super) const SYMBOLS: usize = 272;
/// The total of a table's frequencies. The bit to spare lets a reader compare four starts at a time.
pub(super) const POINTS: u32 = 1 << 15;
/// So many of a table's symbols, the likeliest, own its first points.
const LIKELIEST: usize = 15;
/// The others are searched for by rows of so many.
const ROW: usize = 16;
/// How many contexts a symbol has: a group, a byte within that, and hashes.
pub(super) const DEPTH: usize = 4;
const DIRECT: usize = 2;
const GROUPS: usize = 16;
/// How many hashes of one depth can have a table.
const PLACES: usize = 1 << 12;
pub(super) const MAX_TABLES: usize = 4096;
/// No count in a model file is higher, so that no sum overflows.
const MAX_COUNT: usize = 1 << 23;

/// A symbol's contexts, each narrower than the one before.
pub(crate) type Contexts = [u32; DEPTH];

/// The symbols that were seen in one context, as a model file holds them.
#[derive(Debug, Clone)]
pub(super) struct ContextCounts {
    pub(super) depth: usize,
    pub(super) context: u32,
    /// The table that serves as its prior, and that prior's weight in symbols.
    pub(super) parent: usize,
    pub(super) prior: u32,
    /// In order of symbol.
    pub(super) counts: Vec<(u16, u32)>,
}

/// The part of a table that most symbols are read by, from its first cache line.
#[derive(Debug, Clone)]
#[repr(C, align(64))]
struct Likeliest {
    /// The first point of each, and then that of the other symbols.
    starts: [[u8; 2]; LIKELIEST + 1],
    symbols: [u16; LIKELIEST + 1],
    /// In a second line, for the other symbols: the entry of `FrequencyTable::ends` after each row of them but the last.
    rows: [u16; SYMBOLS / ROW - 1],
}

/// The odds in one context. Every symbol has at least one of `POINTS` points.
#[derive(Debug, Clone)]
pub(crate) struct FrequencyTable {
    sizes: [u16; SYMBOLS],
    starts: [u16; SYMBOLS],
    /// Where the likeliest symbols' points end, and then each symbol's, if the likeliest count as having none.
    ends: [u16; SYMBOLS + 1],
}

impl FrequencyTable {
    /// Normalises these weights, which are not all 0.
    fn new(weights: &[u64; SYMBOLS]) -> (Self, Likeliest) {
        let scale = Scale::<46>::new(POINTS, SYMBOLS, weights.iter().sum());
        let mut sizes = weights.map(|weight| scale.frequency(weight) as u16);
        let mut ranked: [u32; SYMBOLS] = from_fn(|symbol| u32::from(!sizes[symbol]) << 16 | symbol as u32);
        ranked.select_nth_unstable(LIKELIEST).0.sort_unstable();
        let symbols: [u16; LIKELIEST + 1] = from_fn(|rank| ranked[rank] as u16);
        // What rounding leaves over goes to the likeliest.
        sizes[usize::from(symbols[0])] += (POINTS - sizes.iter().map(|&size| u32::from(size)).sum::<u32>()) as u16;
        let (mut starts, mut next) = ([None; SYMBOLS], 0_u16);
        let mut place = |symbol: usize| {
            starts[symbol].get_or_insert_with(|| {
                let start = next;
                next += sizes[symbol];
                start
            });
            next
        };
        let mut firsts = [0; LIKELIEST + 1];
        (0..LIKELIEST).for_each(|rank| firsts[rank + 1] = place(symbols[rank].into()));
        let ends: [u16; SYMBOLS + 1] = from_fn(|at| at.checked_sub(1).map_or(firsts[LIKELIEST], &mut place));
        let rows = from_fn(|row| ends[(row + 1) * ROW]);
        (
            Self { sizes, starts: starts.map(Option::unwrap_or_default), ends },
            Likeliest { starts: firsts.map(u16::to_le_bytes), symbols, rows },
        )
    }

    #[inline(always)]
    pub(super) fn size(&self, symbol: usize) -> u32 {
        self.sizes[symbol].into()
    }

    #[inline(always)]
    fn part(&self, symbol: usize) -> Range<u32> {
        self.starts[symbol].into()..u32::from(self.starts[symbol]) + self.size(symbol)
    }

    /// In 256ths of a bit.
    #[inline(always)]
    pub(super) fn cost(&self, symbol: usize) -> u32 {
        (log2(POINTS.into()) - log2(self.size(symbol).into())) as u32
    }

    #[inline]
    pub(super) fn put(&self, coder: &mut RangeEncoder, symbol: usize) {
        coder.put_part(self.part(symbol), POINTS);
    }
}

#[derive(Debug)]
pub(crate) struct StaticModel {
    /// The first gives all symbols the same odds.
    pub(super) tables: Vec<FrequencyTable>,
    likeliest: Vec<Likeliest>,
    /// By group and byte, the table for either.
    direct: Box<[u16; GROUPS << 8]>,
    /// By the low bits of a hash: its high half, and its table.
    places: Box<[[u32; PLACES]; DEPTH - DIRECT]>,
}

impl StaticModel {
    pub(super) fn even() -> Self {
        let (table, likeliest) = FrequencyTable::new(&[1; SYMBOLS]);
        let (direct, places) = (Box::new([0; _]), Box::new([[0; PLACES]; _]));
        Self { tables: vec![table], likeliest: vec![likeliest], direct, places }
    }

    /// Adds a table, which takes the place of any that had its place.
    pub(super) fn add(&mut self, counted: &ContextCounts) {
        let parent = &self.tables[counted.parent];
        let mut weights = std::array::from_fn(|symbol| u64::from(parent.size(symbol)) * u64::from(counted.prior));
        for &(symbol, count) in &counted.counts {
            weights[usize::from(symbol)] += u64::from(count) * u64::from(POINTS);
        }
        let (context, number) = (counted.context as usize, self.tables.len() as u16);
        match counted.depth {
            0 => self.direct[(context % GROUPS) << 8..][..1 << 8].fill(number),
            1 => self.direct[context % (GROUPS << 8)] = number,
            depth => self.places[depth - DIRECT][context % PLACES] = counted.context & !0xffff | u32::from(number),
        }
        let (table, likeliest) = FrequencyTable::new(&weights);
        self.tables.push(table);
        self.likeliest.push(likeliest);
    }

    pub(super) fn is_taken(&self, depth: usize, context: u32) -> bool {
        depth >= DIRECT && self.places[depth - DIRECT][context as usize % PLACES] != 0
    }

    /// The number of the table for the narrowest context that has one.
    #[inline(always)]
    pub(super) fn find(&self, contexts: Contexts) -> usize {
        let mut table = self.direct[contexts[1] as usize % (GROUPS << 8)].into();
        for (places, &context) in self.places.iter().zip(&contexts[DIRECT..]) {
            let found = places[context as usize % PLACES] ^ context & !0xffff;
            table = std::hint::select_unpredictable(found.wrapping_sub(1) < 0xffff, found, table);
        }
        table as usize
    }

    #[inline(always)]
    pub(super) fn table(&self, contexts: Contexts) -> &FrequencyTable {
        &self.tables[self.find(contexts)]
    }

    /// The counterpart of `FrequencyTable::put`.
    #[inline(always)]
    pub(super) fn get(&self, coder: &mut RangeDecoder, contexts: Contexts) -> usize {
        const LANES: u64 = u64::MAX / 0xffff;
        let (table, point) = (self.find(contexts), coder.point(POINTS) as u16);
        let Likeliest { starts, symbols, rows } = &self.likeliest[table];
        // In each 16 bits, the high one stays set if that start has been reached.
        let fours = starts.as_flattened().as_chunks().0.iter().map(|&four| u64::from_le_bytes(four));
        let reached = fours.map(|four| (LANES * u64::from(point | 1 << 15) - four) >> 15 & LANES).sum::<u64>();
        let rank = (reached.wrapping_mul(LANES) >> 48).wrapping_sub(1) as usize;
        if rank < LIKELIEST {
            let [start, end] = [rank, rank + 1].map(|rank| u16::from_le_bytes(starts[rank]).into());
            coder.take_part(start..end, POINTS);
            return symbols[rank].into();
        }
        let (ends, reached) =
            (&self.tables[table].ends, |ends: &[u16]| ends.iter().filter(|&&end| end <= point).count());
        let row = ROW * reached(rows);
        let symbol = row + reached(&ends[row + 1..][..ROW]);
        coder.take_part(ends[symbol].into()..ends[symbol + 1].into(), POINTS);
        symbol
    }

    pub(super) fn write(context_counts: &[ContextCounts], out: &mut Vec<u8>) {
        put_size(out, context_counts.len());
        for counted in context_counts {
            out.push(counted.depth as u8);
            out.extend(counted.context.to_le_bytes());
            [counted.parent, counted.prior as usize - 1, counted.counts.len()]
                .into_iter()
                .for_each(|n| put_size(out, n));
            let mut next = 0;
            for &(symbol, count) in &counted.counts {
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
            let (mut counted, mut next) = (ContextCounts { depth, context, parent, prior, counts: Vec::new() }, 0);
            for _ in 0..reader.size(SYMBOLS)? {
                next += reader.size(SYMBOLS)? + 1;
                ensure(next <= SYMBOLS, "a table of odds has too many symbols")?;
                counted.counts.push((next as u16 - 1, reader.size(MAX_COUNT)? as u32));
            }
            odds.add(&counted);
        }
        Ok(odds)
    }
}

//! The context-mixing network: predicts binary decisions from hashed contexts and from match models (*guesses*), and
//! mixes the predictions.
//!
//! A caller describes a symbol's situation in a `Query`, calls `start`, and then codes the symbol's
//! decisions one by one.

use super::counters::{self, CHECK, EVEN_CELL, STATES};
use crate::backend::entropy::lanes::{self, LANES, Lanes, Plain, Row};
use crate::backend::entropy::mixer::VectorMixer;
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::BitCoder;
use crate::backend::table::Table;
use crate::base::fault::Fault;
use crate::base::prefetch::prefetch;

pub(crate) const MAX_ROWS: usize = 3;
pub(crate) const CONTEXTS: usize = MAX_ROWS * LANES;
/// The last lane of the guesses' row is the mixer's bias.
pub(crate) const GUESSES: usize = LANES - 1;
/// The slots of this many decisions in a row share a cache line.
const DECISIONS_PER_LINE: u32 = 4;
const INPUTS_PER_ROW: usize = 2;
const GUESS_INPUTS: usize = 2;
const GUESS_CELLS: usize = 1 << 15;
const BANKS: usize = 4;
/// The first contexts of a query take few values. A small table of their own keeps them in the cache.
const NEAR_CONTEXTS: usize = 3;
const NEAR_SLOTS: usize = 1 << 18;
const LANE_NUMBERS: Row = [0, 1, 2, 3, 4, 5, 6, 7];
const BIAS: Row = [0, 0, 0, 0, 0, 0, 0, 256];
/// Odd multipliers for hashing.
const SPREAD: [i32; 3] = [0x2c9277b5, 0x5f356495, 0x6c8e9cf5];

/// What is being coded. Each kind has cells and weights of its own.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Bank {
    #[default]
    Field,
    Prose,
    Number,
    Structure,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Query {
    pub(crate) bank: Bank,
    /// Hashes. A network of `n` rows reads the first `8 * n`.
    pub(crate) contexts: [u32; CONTEXTS],
    /// The decisions that each guess expects, the first in the highest bit; none if 0. A set bit
    /// follows the last.
    pub(crate) guesses: [u32; LANES],
    /// For each guess, a hash of the context that selects its confidence cell.
    pub(crate) confidences: [u32; LANES],
    /// Which way of turning symbols into decisions is in use.
    pub(crate) tree: u32,
    /// Two choices of weights.
    pub(crate) selectors: [usize; 2],
}

/// The size of a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Size {
    /// From 1 to `MAX_ROWS`.
    pub(crate) rows: usize,
    /// A power of two.
    pub(crate) slots: usize,
}

const fn inputs(rows: usize) -> usize {
    rows * INPUTS_PER_ROW + GUESS_INPUTS
}

impl Size {
    fn near_slots(self) -> usize {
        (self.slots * 2).min(NEAR_SLOTS * self.rows.next_power_of_two())
    }

    pub(crate) fn memory(self) -> u64 {
        let bank = 4 * self.rows * LANES * STATES + VectorMixer::memory(inputs(self.rows));
        (4 * (self.slots + self.near_slots() + GUESS_CELLS) + BANKS * bank + 1024) as u64
    }
}

#[derive(Debug)]
pub(crate) struct Network {
    pub(crate) query: Query,
    size: Size,
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    vector: bool,
    slots: Table,
    /// The cells and the mixer of each bank.
    banks: Vec<(Vec<i32>, VectorMixer)>,
    guess_cells: Vec<i32>,
    /// Where the cells of the guesses belong, and the cells. They are put back at the next symbol.
    confidences: (Row, Row),
    /// For each context: the mask of its part of the table, and where that starts.
    regions: [[Row; 2]; MAX_ROWS],
    /// For each context: a slot in its current line, and the check of its slots.
    lines: [Row; MAX_ROWS],
    checks: [Row; MAX_ROWS],
    /// A set bit, then the symbol's decisions so far; the oldest drop out.
    path: u32,
    depth: u32,
    noise: u32,
}

impl Network {
    pub(crate) fn new(size: Size) -> Result<Self, Fault> {
        let mut regions = [[[size.slots as i32 - 1; LANES], [0; LANES]]; MAX_ROWS];
        regions[0][0][..NEAR_CONTEXTS].fill(size.near_slots() as i32 - 1);
        regions[0][1][..NEAR_CONTEXTS].fill(size.slots as i32);
        let cells: [i32; STATES] = std::array::from_fn(counters::first_cell);
        let bank = |_| Ok((cells.repeat(size.rows * LANES), VectorMixer::new(inputs(size.rows))?));
        Ok(Self {
            query: Query::default(),
            size,
            vector: lanes::has_vectors(),
            slots: Table::new(size.slots + size.near_slots())?,
            banks: (0..BANKS).map(bank).collect::<Result<_, Fault>>()?,
            guess_cells: vec![EVEN_CELL; GUESS_CELLS],
            confidences: ([0; LANES], [EVEN_CELL; LANES]),
            regions,
            lines: Default::default(),
            checks: Default::default(),
            path: 1,
            depth: 0,
            noise: 0,
        })
    }

    pub(crate) fn rows(&self) -> usize {
        self.size.rows
    }

    /// Begins a symbol, once `query` describes it.
    #[inline]
    pub(crate) fn start(&mut self) {
        (self.path, self.depth) = (1, 0);
    }

    /// Codes a byte as one symbol, by its path in `code`.
    #[inline]
    pub(crate) fn code_byte<C: BitCoder>(&mut self, coder: &mut C, code: &PrefixCode, byte: u8) -> u8 {
        self.start();
        let ahead = code.marked_path(byte);
        code.walk(byte, |_, _| self.decide(coder, ahead << self.depth))
    }

    /// Codes the low `len` bits of `bits` as one symbol.
    #[inline]
    pub(crate) fn code_bits<C: BitCoder>(&mut self, coder: &mut C, bits: u32, len: u32) -> u32 {
        self.start();
        let ahead = (bits << 1 | 1) << (31 - len);
        (0..len).fold(0, |bits, depth| bits << 1 | u32::from(self.decide(coder, ahead << depth)))
    }

    /// Codes the symbol's next decision. `ahead` holds it in its highest bit, then those after it;
    /// a decoder may pass anything.
    #[inline]
    pub(crate) fn decide<C: BitCoder>(&mut self, coder: &mut C, ahead: u32) -> bool {
        #[cfg(target_arch = "x86_64")]
        if self.vector {
            // SAFETY: `vector` is set only if the processor has AVX2.
            #[allow(unsafe_code)]
            return unsafe { self.decide_avx2(coder, ahead) };
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        if self.vector {
            return self.decide_apart::<lanes::Neon, C>(coder, ahead);
        }
        // A module is built with vectors or without, so it carries only one twin.
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        if cfg!(not(test)) {
            return self.decide_apart::<lanes::Simd128, C>(coder, ahead);
        }
        self.decide_apart::<Plain, C>(coder, ahead)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn decide_avx2<C: BitCoder>(&mut self, coder: &mut C, ahead: u32) -> bool {
        self.decide_with::<lanes::Avx2, C>(coder, ahead)
    }

    #[inline(never)]
    fn decide_apart<L: Lanes, C: BitCoder>(&mut self, coder: &mut C, ahead: u32) -> bool {
        self.decide_with::<L, C>(coder, ahead)
    }

    #[inline(always)]
    fn decide_with<L: Lanes, C: BitCoder>(&mut self, coder: &mut C, ahead: u32) -> bool {
        if self.depth.is_multiple_of(DECISIONS_PER_LINE) {
            for row in 0..self.size.rows {
                let (lines, checks) = self.locate::<L>(row, self.path);
                (self.lines[row], self.checks[row]) = (lines.row(), checks.row());
            }
            // An encoder knows which lines come after these.
            if C::KNOWS && ahead << DECISIONS_PER_LINE << 1 != 0 {
                for row in 0..self.size.rows {
                    self.locate::<L>(row, self.path << DECISIONS_PER_LINE | ahead >> (32 - DECISIONS_PER_LINE));
                }
            }
        }
        if self.depth == 0 {
            L::load(&self.confidences.0).scatter(&mut self.guess_cells, L::load(&self.confidences.1));
            let places = L::load(&self.query.confidences.map(u32::cast_signed)).and(L::splat(GUESS_CELLS as i32 - 1));
            self.confidences = (places.row(), places.gather(&self.guess_cells).row());
        }
        let bit = ahead >> 31 != 0;
        let bit = match self.size.rows {
            1 => self.step::<L, C, 1, { inputs(1) }>(coder, bit),
            2 => self.step::<L, C, 2, { inputs(2) }>(coder, bit),
            _ => self.step::<L, C, 3, { inputs(3) }>(coder, bit),
        };
        self.path = self.path << 1 | u32::from(bit);
        self.depth += 1;
        bit
    }

    /// Finds and prefetches the lines of one row of contexts, for the decisions that follow `path`.
    #[inline(always)]
    fn locate<L: Lanes>(&mut self, row: usize, path: u32) -> (L, L) {
        let contexts = L::load(&self.query.contexts.as_chunks::<LANES>().0[row].map(u32::cast_signed));
        let place = (self.query.bank as usize * CONTEXTS + row * LANES) as i32;
        let salts =
            L::load(&LANE_NUMBERS).add(L::splat(place.wrapping_add((path << 7 ^ self.query.tree << 23) as i32)));
        let hashes = contexts.add(salts.mul(L::splat(SPREAD[0])));
        let hashes = hashes.xor(hashes.shr::<15>()).mul(L::splat(SPREAD[1]));
        let [mask, start] = &self.regions[row];
        let lines = hashes.xor(hashes.shr::<14>()).and(L::load(mask)).add(L::load(start));
        for line in lines.row() {
            prefetch(self.slots.words(), line as usize);
        }
        (lines, contexts.xor(hashes).mul(L::splat(SPREAD[2])).shr::<16>().and(L::splat(CHECK)))
    }

    #[inline(always)]
    fn step<L: Lanes, C: BitCoder, const ROWS: usize, const INPUTS: usize>(
        &mut self,
        coder: &mut C,
        bit: bool,
    ) -> bool {
        let (zero, (bank_cells, mixer)) = (L::splat(0), &mut self.banks[self.query.bank as usize]);
        let level = self.depth % DECISIONS_PER_LINE;
        let node = L::splat((1 << level | self.path & ((1 << level) - 1)) as i32);
        let mut inputs = [zero; INPUTS];
        let [mut places, mut found, mut slots, mut states, mut cells] = [[zero; ROWS]; 5];
        for row in 0..ROWS {
            places[row] = L::load(&self.lines[row]).xor(node);
            found[row] = places[row].gather(self.slots.words());
            slots[row] = counters::claim(found[row], L::load(&self.checks[row]));
            let contexts = L::load(&LANE_NUMBERS).add(L::splat((row * LANES) as i32));
            states[row] = contexts.mul(L::splat(STATES as i32)).add(counters::state(slots[row]));
            cells[row] = states[row].gather(bank_cells);
            let known = counters::age(slots[row]).exceeds(zero);
            inputs[INPUTS_PER_ROW * row] = counters::trusted_odds(slots[row]);
            inputs[INPUTS_PER_ROW * row + 1] = counters::stretch(cells[row]).and(known);
        }

        let guesses = L::load(&self.query.guesses.map(u32::cast_signed));
        let (expected, rest) = (guesses.sar::<31>(), guesses.shl::<1>());
        let spent = rest.equals(zero);
        let guess_cells = L::load(&self.confidences.1);
        for (input, odds) in [(INPUTS - 2, counters::stretch(guess_cells)), (INPUTS - 1, counters::lean(guess_cells))] {
            inputs[input] = spent.pick(zero, expected.pick(odds, zero.sub(odds)));
        }
        inputs[INPUTS - 1] = inputs[INPUTS - 1].add(L::load(&BIAS));

        let sets = [
            self.query.selectors[0],
            self.query.selectors[1],
            (self.path.min(255) + self.query.tree * 37) as usize,
            counters::age(slots[0]).equals(zero).signs(),
            spent.signs() & 7 | (spent.pick(zero, expected).signs() & 7) << 3,
        ];
        let (bit, was_trained) = mixer.code(coder, bit, inputs, sets);

        self.noise = self.noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let (outcome, noise) = (L::splat(-i32::from(bit)), L::splat((self.noise >> 24) as i32));
        for row in 0..ROWS {
            places[row].scatter(self.slots.words(), counters::update_slots(slots[row], found[row], outcome, noise));
            if was_trained {
                states[row].scatter(bank_cells, counters::update_cells(cells[row], outcome, noise));
            }
        }
        let right = expected.equals(outcome);
        self.confidences.1 = spent.pick(guess_cells, counters::update_cells(guess_cells, right, noise)).row();
        self.query.guesses = rest.and(right).row().map(i32::cast_unsigned);
        bit
    }
}

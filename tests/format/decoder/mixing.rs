//! The range coder of `docs/format/statistical.md`, and the gates and a network of one row from `docs/format/mixing.md`.

use super::reader::Reader;
use std::collections::HashMap;

pub fn f(x: u64) -> u32 {
    let y = u128::from(x ^ 0x2545f4914f6cdd1d) * 0x9e3779b97f4a7c15;
    (y >> 64 ^ y >> 32) as u32
}

pub fn h(a: u32, b: u32) -> u32 {
    f(u64::from(a) << 32 | u64::from(b))
}

pub fn grade(n: usize) -> u32 {
    if n < 4 { n as u32 } else { (2 * n.ilog2() + (n >> (n.ilog2() - 1) & 1) as u32).min(15) }
}

pub struct RangeDecoder<'a> {
    input: Reader<'a>,
    code: u64,
    range: u64,
}

impl<'a> RangeDecoder<'a> {
    pub fn new(mut input: Reader<'a>) -> Self {
        let code = (0..8).fold(0, |code, _| code << 8 | u64::from(input.u8_or_zero()));
        Self { input, code, range: u64::MAX }
    }

    /// A decision that is `known` is not read.
    pub fn decide(&mut self, chance: u32, known: Option<bool>) -> bool {
        if let Some(bit) = known {
            return bit;
        }
        let bound = (self.range >> 16) * u64::from(chance);
        let bit = self.code < bound;
        (self.code, self.range) = if bit { (self.code, bound) } else { (self.code - bound, self.range - bound) };
        if self.range < 1 << 32 {
            self.range <<= 32;
            self.code = (0..4).fold(self.code, |code, _| code << 8 | u64::from(self.input.u8_or_zero()));
        }
        bit
    }
}

#[derive(Clone, Copy, Default)]
pub struct Gate {
    hits: u32,
    misses: u32,
}

impl Gate {
    /// Whether the prediction is right, if the gate is open.
    pub fn ask(self, coder: &mut RangeDecoder, c: u8, known: Option<bool>) -> Option<bool> {
        let is_open = 2 * self.hits > (2 * self.misses + 1) << c;
        is_open.then(|| coder.decide(65536 - ((2 * self.misses + 1) * 32768 / self.hits).max(1), known))
    }

    pub fn count(&mut self, is_right: bool) {
        *(if is_right { &mut self.hits } else { &mut self.misses }) += 1;
        if self.hits > 60_000 || self.misses > 32 {
            (self.hits, self.misses) = (self.hits / 2, self.misses / 2);
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Symbol {
    pub bank: u32,
    pub tree: u32,
    pub contexts: [u32; 8],
    pub selectors: [u32; 2],
    pub guesses: [u32; 8],
    pub confidences: [u32; 8],
}

pub struct Network {
    tables: HashMap<&'static str, Vec<i64>>,
    squash: Vec<u32>,
    /// That of the first three contexts, and the main one.
    slots: [Vec<u32>; 2],
    cells: Vec<u32>,
    guess_cells: Vec<u32>,
    copies: Vec<(usize, u32)>,
    /// By bank, family and choice: the weights, and the number of updates.
    sets: Vec<([i32; 32], u32)>,
    symbol: Symbol,
    lines: [(usize, u32); 8],
    path: u32,
    depth: u32,
    seed: u32,
}

impl Network {
    pub fn new(slots: usize) -> Self {
        let rows = include_str!("../../../docs/format/mixing.md").lines().filter_map(|line| {
            let (name, entries) = line.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | ")?;
            Some((name, entries.split(' ').map(|entry| entry.parse().ok()).collect::<Option<_>>()?))
        });
        let powers = std::iter::successors(Some(1_u128 << 32), |e| Some((e * 4306612134) >> 32));
        let cell = |number: u32| {
            let (quarter, age) = (number >> 8 & 3, number >> 4 & 15);
            let ones = (number & ((1 << age.min(4)) - 1)).count_ones();
            (if age == 0 { 32768 } else { ((8 * ones + 2 * quarter + 1) << 16) / (8 * age.min(4) + 8) }) << 16
        };
        let set = |number: usize| ([if number / 1024 % 5 == 4 { (5 << 26) / 24 } else { 0 }; 32], 0);
        Self {
            tables: rows.collect(),
            squash: powers.take(4096).map(|e| ((1 << 48) / (e + (1 << 32))).max(1) as u32).collect(),
            slots: [vec![0; (2 * slots).min(1 << 18)], vec![0; slots]],
            cells: (0..4 * 8 * 1024).map(cell).collect(),
            guess_cells: vec![1 << 31; 1 << 15],
            copies: Vec::new(),
            sets: (0..4 * 5 * 1024).map(set).collect(),
            symbol: Symbol::default(),
            lines: Default::default(),
            path: 1,
            depth: 0,
            seed: 0,
        }
    }

    pub fn start(&mut self, symbol: Symbol) {
        (self.symbol, self.path, self.depth) = (symbol, 1, 0);
    }

    pub fn bits(&mut self, coder: &mut RangeDecoder, symbol: Symbol, count: u32) -> u32 {
        self.start(symbol);
        (0..count).fold(0, |bits, _| bits << 1 | u32::from(self.decide(coder, None)))
    }

    pub fn decide(&mut self, coder: &mut RangeDecoder, known: Option<bool>) -> bool {
        let Symbol { bank, tree, contexts, selectors, guesses, confidences } = self.symbol;
        let names = ["BULGE", "TRUST", "SLOT_RATE", "SLOT_AGEING", "YIELDING", "CELL_RATE", "CELL_AGEING"];
        let [bulge, trust, slot_rate, slot_ageing, yielding, cell_rate, cell_ageing] =
            names.map(|name| &self.tables[name]);
        if self.depth == 0 {
            self.copies.iter().for_each(|&(place, cell)| self.guess_cells[place] = cell);
            self.copies = confidences.map(|c| c as usize % (1 << 15)).map(|at| (at, self.guess_cells[at])).into();
        }
        for i in (0..8).filter(|_| self.depth.is_multiple_of(4)) {
            let salt = (24 * bank + i as u32).wrapping_add(self.path << 7 ^ tree << 23);
            let x = contexts[i].wrapping_add(salt.wrapping_mul(0x2c9277b5));
            let x = (x ^ x >> 15).wrapping_mul(0x5f356495);
            let line = (x ^ x >> 14) as usize % self.slots[usize::from(i >= 3)].len();
            self.lines[i] = (line, (contexts[i] ^ x).wrapping_mul(0x6c8e9cf5) >> 24);
        }
        let lg = |x: u32| {
            let m = (x << 8 >> x.ilog2() & 255) as usize;
            (256 * x.ilog2() + m as u32) as i32 + bulge[m >> 4] as i32
        };
        let stretch = |word: u32| lg(word >> 16 | 1) - lg(65536 - (word >> 16 | 1));
        let age = |slot: u32| (slot >> 4 & 15) as usize;
        let node = (1 << (self.depth % 4) | self.path & ((1 << (self.depth % 4)) - 1)) as usize;
        let (mut inputs, mut read, mut young, mut live) = (Vec::new(), Vec::new(), 0, 0);
        for (i, (line, check)) in self.lines.into_iter().enumerate() {
            let word = self.slots[usize::from(i >= 3)][line ^ node];
            let slot = if word >> 8 & 255 == check { word } else { 1 << 31 | check << 8 };
            let place = (bank as usize * 8 + i) * 1024 + ((slot >> 30) << 8 | slot & 255) as usize;
            let by_cell = if age(slot) == 0 { 0 } else { stretch(self.cells[place]) };
            inputs.extend([(stretch(slot) * trust[age(slot)] as i32) >> 6, by_cell]);
            young |= u32::from(age(slot) == 0) << i;
            read.push((line ^ node, word, slot, place));
        }
        for (i, (guess, &(_, cell))) in guesses.into_iter().zip(&self.copies).enumerate() {
            let sign = if guess << 1 == 0 { 0 } else { 2 * (guess >> 31) as i32 - 1 };
            inputs.extend([sign * stretch(cell), if i == 7 { 256 } else { sign * ((cell >> 22) as i32 - 512) }]);
            live |= if i < 3 { u32::from(sign == 0) << i | u32::from(sign == 1) << (3 + i) } else { 0 };
        }
        let choices = [selectors[0] % 512, selectors[1] % 128, (self.path.min(255) + 37 * tree) % 1024, young, live];
        let sets: [usize; 5] =
            std::array::from_fn(|family| (bank as usize * 5 + family) * 1024 + choices[family] as usize);
        let weight = |i: usize| sets.iter().fold(0_i32, |sum, &set| sum.wrapping_add(self.sets[set].0[i]));
        let sum = inputs.iter().enumerate().fold(0_i32, |sum, (i, input)| sum.wrapping_add(input * (weight(i) >> 16)));
        let against = self.squash[(sum >> 12).unsigned_abs().min(4095) as usize];
        let chance = if sum >> 12 < 0 { against } else { 65536 - against };
        let bit = coder.decide(chance, known);

        let error = 65536 * i32::from(bit) - chance as i32;
        for set in sets.into_iter().filter(|_| error.abs() > 600) {
            let (weights, n) = &mut self.sets[set];
            *n += 1;
            let step = (error * (16 + (400 >> ((*n >> 4 | 1).ilog2() / 2))) * 2 + 4096) >> 13;
            weights.iter_mut().zip(&inputs).for_each(|(weight, input)| *weight = weight.wrapping_add(input * step));
        }
        self.seed = self.seed.wrapping_mul(1664525).wrapping_add(1013904223);
        let noise = i64::from(self.seed >> 24);
        let learn = |cell: u32, bit: bool| {
            let (age, gap) = (cell as usize & 15, 262143 * i64::from(bit) - i64::from(cell >> 14));
            (i64::from(cell) + ((gap * cell_rate[age]) << 4) + i64::from(cell_ageing[age] > noise >> 1)) as u32
        };
        for (i, (at, word, slot, place)) in read.into_iter().enumerate() {
            let p = i64::from(slot >> 16);
            let p = p + (((65535 * i64::from(bit) - p) * slot_rate[age(slot)] + noise) >> 8);
            let older = age(slot) as u32 + u32::from(slot_ageing[age(slot)] > noise >> 1);
            let new = (p as u32) << 16 | slot & 0xff00 | older << 4 | (slot << 1 & 15) | u32::from(bit);
            self.slots[usize::from(i >= 3)][at] = if slot != word && noise > yielding[age(word)] { word } else { new };
            if error.abs() > 600 {
                self.cells[place] = learn(self.cells[place], bit);
            }
        }
        for (guess, (_, cell)) in self.symbol.guesses.iter_mut().zip(&mut self.copies) {
            let is_right = (*guess >> 31 == 1) == bit;
            *cell = if *guess << 1 == 0 { *cell } else { learn(*cell, is_right) };
            *guess = if is_right { *guess << 1 } else { 0 };
        }
        (self.path, self.depth) = (self.path << 1 | u32::from(bit), self.depth + 1);
        bit
    }
}

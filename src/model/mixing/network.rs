//! Indirect context mixing: a context's bit counts select an adaptive probability, and a logistic mixer combines
//! those.

use super::contexts::{ByteContexts, OWN, SHARED};
use crate::backend::entropy::logistic::stretch;
use crate::backend::entropy::mixer::TrainedMixer;
use crate::backend::entropy::prefix::PrefixCode;
use crate::backend::entropy::range::{BitCoder, CERTAIN};
use crate::backend::mix::hash;
use crate::base::prefetch::prefetch;
use crate::model::phrases::scores::count_state;
use std::array::from_fn;

const CONTEXTS: usize = SHARED + OWN;
/// One cell for each context and one for the guess.
const CELLS: usize = CONTEXTS + 1;
/// Each cell gives the mixer its log-odds and its distance from one half. A bias input follows.
const INPUTS: usize = (2 * CELLS + 1).next_multiple_of(8);
/// The slots of so many decisions in a row share a cache line.
const DECISIONS_PER_LINE: u32 = 4;
/// The samples have so many slots for each byte of their text, and a document for each of its own, within bounds.
const SHARED_SLOTS: (usize, usize) = (32, 1 << 23);
const OWN_SLOTS: (usize, usize) = (8, 1 << 20);
const MIN_SLOTS: usize = 1 << 12;
/// A decision's weights are the sum of one set from each of so many choices.
const SETS: [usize; 4] = [1, 6 * 5, 4 * 8, 8 * 8];
/// What each cell's log-odds count for at first: about a seventh.
const FIRST_WEIGHT: i32 = 9_800;
/// A cell adapts at a rate of about 1/n after n updates, with n limited to this.
const MAX_UPDATE_COUNT: i32 = 1021;
/// In the samples' counts, a slot gives way to another context only if it has seen no more decisions.
const WEAK: u16 = 2;
/// The samples' counts take in a document at its end, or after so many decisions.
const MAX_UNCOMMITTED: usize = 1 << 16;

/// How often a decision has gone each way in a context, and a check of that context.
#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    check: u16,
    counts: [u8; 2],
}

impl Slot {
    #[inline(always)]
    fn count_state(self, check: u16) -> u8 {
        if self.check == check { count_state(self.counts[0], self.counts[1]) } else { 0 }
    }

    /// Another context's counts give way only if they are at most `weak` together.
    #[inline(always)]
    fn note(&mut self, check: u16, bit: bool, weak: u16) {
        if self.check != check {
            if u16::from(self.counts[0]) + u16::from(self.counts[1]) > weak {
                return;
            }
            *self = Self { check, counts: [0; 2] };
        }
        if self.counts[usize::from(bit)] == u8::MAX {
            self.counts = self.counts.map(|count| count - count / 4);
        }
        self.counts[usize::from(bit)] += 1;
    }
}

fn slots(len: usize, (per_byte, most): (usize, usize)) -> Vec<Slot> {
    vec![Slot::default(); (len * per_byte).clamp(MIN_SLOTS, most).next_power_of_two()]
}

/// The adaptive probability of one count state.
#[derive(Debug, Clone, Copy)]
struct Cell {
    /// Of a set bit, in 2^22 parts.
    chance: i32,
    update_count: i32,
}

#[derive(Debug)]
pub(super) struct TrainedTables {
    slots: Vec<Slot>,
    cells: Vec<[Cell; 256]>,
    mixer: TrainedMixer<INPUTS>,
}

/// The count states, the inputs, the sets of weights and the chance of one decision.
type Prediction = ([u8; CELLS], [i16; INPUTS], [usize; SETS.len()], u32);

/// Training state: the last prediction, and the count updates that wait for the document's end.
#[derive(Debug, Default)]
pub(super) struct PendingUpdate {
    last: Option<Prediction>,
    uncommitted: Vec<([u32; SHARED], [u16; SHARED], bool)>,
}

impl TrainedTables {
    /// For samples with `len` bytes of text.
    pub(super) fn new(len: usize) -> Self {
        let cell = |count_state: usize| {
            let (zeros, ones) = (count_state as i32 >> 4, count_state as i32 & 15);
            Cell { chance: ((2 * ones + 1) << 22) / (2 * (zeros + ones) + 2), update_count: 0 }
        };
        let mixer = TrainedMixer::new(SETS.iter().sum(), from_fn(|at| if at < CELLS { FIRST_WEIGHT } else { 0 }));
        Self { slots: slots(len, SHARED_SLOTS), cells: vec![from_fn(cell); CELLS], mixer }
    }

    pub(super) fn learn(&mut self, pending: &mut PendingUpdate, bit: bool) {
        let Some((count_states, inputs, sets, chance)) = &pending.last else { return };
        for (cells, &count_state) in
            self.cells.iter_mut().zip(count_states).filter(|(_, count_state)| **count_state != 0)
        {
            let cell = &mut cells[usize::from(count_state)];
            cell.update_count += i32::from(cell.update_count < MAX_UPDATE_COUNT);
            cell.chance += (i32::from(bit) * ((1 << 22) - 1) - cell.chance) >> (cell.update_count + 3).ilog2();
        }
        self.mixer.update(sets, inputs, i32::from(bit) * CERTAIN as i32 - *chance as i32);
        if pending.uncommitted.len() >= MAX_UNCOMMITTED {
            self.commit(pending);
        }
    }

    /// Applies the deferred count updates. Deferring them trains the mixer on counts that have not seen the document,
    /// as in real use.
    pub(super) fn commit(&mut self, pending: &mut PendingUpdate) {
        for (places, checks, bit) in pending.uncommitted.drain(..) {
            places.iter().zip(checks).for_each(|(&at, check)| self.slots[at as usize].note(check, bit, WEAK));
        }
    }
}

/// A document's own counts, and the byte that is being coded.
#[derive(Debug)]
pub(super) struct DocumentCounts {
    slots: Vec<Slot>,
    contexts: [u32; CONTEXTS],
    /// Hashes of the contexts and of the decisions before this line's.
    lines: [u32; CONTEXTS],
    /// A set bit, then the byte's decisions so far.
    path: u32,
    /// The decisions that the guess still expects, the first highest, and then a set bit; 0 once it is wrong.
    guess: u32,
    merit: u8,
    class: usize,
}

impl DocumentCounts {
    /// For a document of `len` bytes.
    pub(super) fn new(len: usize) -> Self {
        Self {
            slots: slots(len, OWN_SLOTS),
            contexts: [0; CONTEXTS],
            lines: [0; CONTEXTS],
            path: 1,
            guess: 0,
            merit: 0,
            class: 0,
        }
    }

    /// Begins the next byte of `text`.
    #[inline]
    pub(super) fn look(&mut self, text: &ByteContexts, code: &PrefixCode) {
        let (shared, own) = text.contexts();
        self.contexts = from_fn(|at| if at < SHARED { shared[at] } else { own[at - SHARED] });
        self.guess = text.guess.map_or(0, |guess| code.marked_path(guess));
        self.merit = count_state(0, text.run.min(128) as u8) << 2 | text.misses.count_ones().min(3) as u8;
        (self.path, self.class) = (1, text.last_class());
    }

    /// Writes `bit`, or reads one in its place.
    #[inline]
    pub(super) fn decide(
        &mut self,
        known: &TrainedTables,
        coder: &mut impl BitCoder,
        bit: bool,
        pending: Option<&mut PendingUpdate>,
    ) -> bool {
        let (depth, masks) = (self.path.ilog2(), [known.slots.len() - 1, self.slots.len() - 1]);
        let level = depth % DECISIONS_PER_LINE;
        if level == 0 {
            self.lines = from_fn(|at| hash(self.contexts[at], self.path << 8 | at as u32));
            self.lines[..SHARED].iter().for_each(|&line| prefetch(&known.slots, line as usize & masks[0]));
        }
        let node = 1 << level | self.path & ((1 << level) - 1);
        let places: [u32; CONTEXTS] = from_fn(|at| (self.lines[at] ^ node) & masks[usize::from(at >= SHARED)] as u32);
        let checks: [u16; CONTEXTS] = from_fn(|at| (self.lines[at].wrapping_mul(0x2c92_77b5) >> 16) as u16);
        let (has_guess, expected) = (self.guess != 0, self.guess >> 31 != 0);
        let count_states: [u8; CELLS] = from_fn(|at| match at {
            ..SHARED => known.slots[places[at] as usize].count_state(checks[at]),
            SHARED..CONTEXTS => self.slots[places[at] as usize].count_state(checks[at]),
            _ => u8::from(has_guess) * (0x80 | u8::from(expected) << 6 | self.merit),
        });
        let mut inputs = [0; INPUTS];
        for (at, &count_state) in count_states.iter().enumerate() {
            let (chance, is_known) =
                (known.cells[at][usize::from(count_state)].chance >> 6, i32::from(count_state != 0));
            inputs[at] = (is_known * stretch(chance as u16)) as i16;
            inputs[CELLS + at] = (is_known * ((chance - (1 << 15)) >> 6)) as i16;
        }
        inputs[2 * CELLS] = 256;
        let count = |count_states: &[u8]| count_states.iter().filter(|&&count_state| count_state != 0).count();
        let grade = if has_guess { 1 + usize::from(self.merit >> 2).min(13) / 2 } else { 0 };
        let mut sets = [
            0,
            count(&count_states[..5]) * 5 + count(&count_states[SHARED..CONTEXTS]),
            grade * 4 + usize::from(self.merit & 3),
            self.class * 8 + depth.min(7) as usize,
        ];
        (0..SETS.len()).for_each(|at| sets[at] += SETS[..at].iter().sum::<usize>());
        let chance = known.mixer.predict(sets, &inputs);
        let bit = coder.code(bit, chance);

        (SHARED..CONTEXTS).for_each(|at| self.slots[places[at] as usize].note(checks[at], bit, u16::MAX));
        self.path = self.path << 1 | u32::from(bit);
        self.guess = if expected == bit { self.guess << 1 } else { 0 };
        if let Some(pending) = pending {
            pending.last = Some((count_states, inputs, sets, chance));
            pending.uncommitted.push((from_fn(|at| places[at]), from_fn(|at| checks[at]), bit));
        }
        bit
    }
}

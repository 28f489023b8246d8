//! The predictor of bytes: which contexts and guesses the network gets for each.

use super::history::{History, MatchPointer};
use super::network::{GUESSES, Network};
use super::prefix_codes::PrefixCodes;
use super::words::{TextState, class};
use super::{Effort, Gate, fold, hash};
use crate::backend::entropy::range::BitCoder;
use crate::base::fault::{Fault, charge_for};

/// How many earlier values a value is compared with.
pub(crate) const PRECEDENTS: usize = 4;
/// Past this many bytes, the start of a value says little more than its last words.
pub(super) const FIELD_LEN: u32 = 48;
const GATES: usize = 1 << 14;
const GATE_COST: u64 = charge_for::<Gate>(4);

/// Tunable. Values that take this much on average, with their zeros, are prose.
const PROSE_LEN: usize = 13;

/// What is known of a value before its first byte.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ValueContext {
    /// Which container or stream it belongs to.
    pub(crate) field: u32,
    /// The field holds long text.
    pub(crate) prose: bool,
    /// Context hashes, the most predictive first.
    pub(crate) hints: [u32; 8],
    /// The starts of earlier values that serve as match candidates. The first is the one before it in its field.
    pub(crate) precedents: [u32; PRECEDENTS],
    /// The hit history of each of those, a bit for each value.
    pub(crate) records: [u8; PRECEDENTS],
}

#[derive(Debug)]
pub(crate) struct BytePredictor {
    pub(crate) network: Network,
    pub(crate) history: History,
    trees: PrefixCodes,
    pub(super) words: TextState,
    pub(super) setting: ValueContext,
    pub(super) precedents: [MatchPointer; PRECEDENTS],
    /// A match against the field's latest value with the same prefix as this one.
    prefix_match: MatchPointer,
    /// A hash of the field and the value so far, and the value's length so far.
    pub(super) prefix: u32,
    pub(super) len: u32,
    gates: Vec<Gate>,
    /// A guess skips the network once it is right this many times for each miss.
    pub(crate) certainty: u32,
}

impl BytePredictor {
    pub(crate) fn memory(effort: Effort, len: usize) -> u64 {
        effort.size(len).memory() + History::memory(len) + GATES as u64 * GATE_COST + PrefixCodes::MEMORY
    }

    /// A predictor for `len` bytes.
    pub(crate) fn new(effort: Effort, len: usize, trees: PrefixCodes) -> Result<Self, Fault> {
        Ok(Self {
            network: Network::new(effort.size(len))?,
            history: History::new(len)?,
            trees,
            words: TextState::default(),
            setting: ValueContext::default(),
            precedents: Default::default(),
            prefix_match: MatchPointer::default(),
            prefix: 0,
            len: 0,
            gates: vec![Gate::default(); GATES],
            certainty: effort.certainty(),
        })
    }

    pub(crate) fn begin_value(&mut self, setting: ValueContext) {
        self.setting = setting;
        self.precedents = setting.precedents.map(MatchPointer::new);
        self.prefix_match = MatchPointer::default();
        (self.prefix, self.len) = (hash(setting.field, 1), 0);
    }

    /// Notes in `setting` which of its precedents the value that began at `start` has turned out to
    /// equal, and returns the value's hash.
    pub(crate) fn end_value(&self, start: u32, setting: &mut ValueContext) -> u32 {
        let bytes = self.history.bytes();
        let ended = &bytes[start as usize..];
        for (record, at) in setting.records.iter_mut().zip(setting.precedents).filter(|&(_, at)| at != 0) {
            *record = *record << 1 | u8::from(bytes[at as usize..].starts_with(ended));
        }
        hash_value(&ended[..ended.len() - 1])
    }

    /// Writes `byte`, or reads one in its place.
    #[inline]
    pub(crate) fn code<C: BitCoder>(&mut self, coder: &mut C, byte: u8) -> u8 {
        let ([long, short], [above, first, second, third]) = (self.history.matches, self.precedents);
        let pointers = [long, first, self.prefix_match, short, above, second, third];
        let guesses = pointers.map(|pointer| self.history.at(pointer));

        // Long repeats and fixed parts of values cost one cheap decision for each byte.
        let predicted = guesses[if long.run >= 16 || self.prefix_match.at == 0 { 0 } else { 2 }];
        let votes = [0, 2, 3].iter().fold(0, |votes, &lane| votes << 1 | u32::from(guesses[lane] == predicted));
        let spot = if long.run >= 64 {
            0
        } else if self.is_prose() {
            1
        } else {
            self.prefix
        };
        let gate = hash(hash(self.setting.field, spot), votes | (long.grade() / 4) << 3) as usize % GATES;
        let byte = match self.gates[gate].ask(coder, self.certainty, byte == predicted) {
            Some(true) => predicted,
            verdict => self.code_fully(coder, byte, &pointers, guesses, verdict.is_some()),
        };
        self.gates[gate].count(byte == predicted);
        self.push(byte);
        byte
    }

    #[inline]
    fn push(&mut self, byte: u8) {
        let prose = self.is_prose();
        for pointer in self.precedents.iter_mut().filter(|pointer| pointer.at != 0) {
            let expected = self.history.at(*pointer);
            pointer.follow(expected == byte);
            // A precedent that has ended waits at its end.
            pointer.at = if prose && pointer.misses & 3 == 3 { 0 } else { pointer.at - u32::from(expected == 0) };
        }
        self.prefix_match.follow(self.history.at(self.prefix_match) == byte);
        self.history.push(byte);
        self.words.push(byte);
        (self.prefix, self.len) = (hash(self.prefix, byte.into()), self.len + 1);
        if self.is_prose() {
            self.prefix_match.at = if self.prefix_match.run == 0 { 0 } else { self.prefix_match.at };
        } else if byte != 0 {
            self.prefix_match.at = self.history.swap(self.prefix);
        }
    }

    /// Takes in a whole value that was coded some other way. Matches will not find it.
    pub(crate) fn append(&mut self, value: &[u8]) {
        self.history.append(value);
    }

    pub(super) fn is_prose(&self) -> bool {
        self.len as usize >= head_len(self.setting.prose)
    }

    fn code_fully<C: BitCoder>(
        &mut self,
        coder: &mut C,
        byte: u8,
        pointers: &[MatchPointer; GUESSES],
        guesses: [u8; GUESSES],
        missed_gate: bool,
    ) -> u8 {
        self.set_contexts(guesses);
        let (field, prose) = (self.setting.field, self.is_prose());
        let records = self.setting.records;
        let records = [0, records[1], 0, 0, records[0], records[2], records[3]];
        let (code, tree) = self.trees.get(prose, self.history.last(0) as u8);
        let query = &mut self.network.query;
        query.tree = tree;
        for (lane, pointer) in pointers.iter().enumerate() {
            let is_match = lane == 0 || lane == 3;
            if pointer.at == 0 {
                (query.guesses[lane], query.confidences[lane]) = (0, 0);
                continue;
            }
            query.guesses[lane] = code.marked_path(guesses[lane]);
            let confidence = if is_match {
                let flags = u32::from(prose) | u32::from(self.len == 0) << 1 | u32::from(guesses[0] == guesses[3]) << 2;
                pointer.confidence() | flags << 6
            } else {
                let record = if pointer.misses == 0 { u32::from(records[lane] & 7) } else { 8 };
                pointer.run.min(3) | record << 2 | field << 6
            };
            query.confidences[lane] = hash(if missed_gate { u32::MAX } else { confidence }, lane as u32);
        }
        query.guesses[GUESSES] = 0;
        let place = if prose { class(self.history.last(0) as u8) } else { self.len.min(15) };
        let repeat = if missed_gate { 7 } else { (pointers[0].grade() / 2).min(6) };
        query.selectors = [field as usize, (repeat * 16 + place) as usize];
        self.network.code_byte(coder, code, byte)
    }
}

/// Whether `values` of `len` bytes in all are long enough to be prose.
pub(crate) fn is_prose(len: usize, values: usize) -> bool {
    len >= PROSE_LEN * values
}

/// A long value is told apart well enough by its start and its length.
#[inline]
pub(crate) fn hash_value(value: &[u8]) -> u32 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    value.chunks(8).take(8).fold(value.len() as u32, |sum, chunk| hash(sum, fold(word(chunk))))
}

/// How many bytes of a value are predicted as a field, before the rest is taken as prose.
pub(crate) fn head_len(prose: bool) -> usize {
    if prose { 1 } else { FIELD_LEN as usize }
}

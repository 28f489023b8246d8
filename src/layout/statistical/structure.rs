//! Predicts which shape comes next.

use super::values::ValuePredictor;
use crate::backend::entropy::range::BitCoder;
use crate::backend::mix::history::grade;
use crate::backend::mix::network::{Bank, CONTEXTS, Network};
use crate::backend::mix::{Gate, fold, hash};
use crate::base::fault::{Fault, charge_for, ensure};
use crate::split::{Shape, Step};

/// How many shapes are remembered as having come in one situation.
const SUCCESSORS: usize = 13;
const MAX_DEPTH: usize = 256;
const MAX_COUNT: u16 = 1024;
const NONE: u16 = u16::MAX;
/// Stands for the first use of the next shape in the table.
const NEW: u16 = u16::MAX - 1;

/// The successors of one shape inside one parent, the most frequent first.
#[derive(Debug, Clone, Copy, Default)]
struct SuccessorList {
    key: u32,
    len: u8,
    successors: [(u16, u16); SUCCESSORS],
    gate: Gate,
}

/// An open element.
#[derive(Debug, Clone, Copy, Default)]
struct Parent {
    shape: u16,
    /// A hash of its shape and those of its ancestors.
    path: u32,
    /// A hash of the values in its start tag.
    values: u32,
    /// A hash of its children's shapes, and how many they are.
    children: (u32, u32),
    /// Its last two children, and how many times in a row the last has come.
    last: (u16, u16, u32),
}

/// Contexts from the latest values, for the next shape.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RecentValues {
    /// Hashes of the last values, the latest first.
    pub(super) values: [u32; 4],
    /// The last value's last byte, and from bit 16 up the order of its length.
    pub(super) ending: u32,
}

#[derive(Debug)]
pub(super) struct ShapePredictor {
    successor_lists: Vec<SuccessorList>,
    /// By shape: the shape that last closed it, and the children that it then had.
    closed: Vec<(u16, (u32, u32))>,
    /// A ring, so that depth costs no memory.
    parents: [Parent; MAX_DEPTH],
    depth: usize,
    /// A byte of hash for each of the last 16 shapes and the 8 before them, the latest lowest.
    recent: (u128, u64),
    previous: u16,
    opened: bool,
    seen: u16,
    certainty: u32,
}

impl ShapePredictor {
    fn successor_lists(shapes: usize) -> usize {
        (shapes * 32).clamp(1 << 8, 1 << 17)
    }

    pub(super) fn memory(shapes: usize) -> u64 {
        const LIST_COST: u64 = charge_for::<SuccessorList>(64);
        const OWN_COST: u64 = charge_for::<ShapePredictor>(7280);
        Self::successor_lists(shapes) as u64 * LIST_COST + shapes as u64 * 12 + OWN_COST
    }

    pub(super) fn new(shapes: usize, certainty: u32) -> Self {
        Self {
            successor_lists: vec![SuccessorList::default(); Self::successor_lists(shapes)],
            closed: vec![(NONE, (0, 0)); shapes.max(1)],
            parents: [Parent::default(); MAX_DEPTH],
            depth: 0,
            recent: (0, 0),
            previous: 0,
            opened: false,
            seen: 0,
            certainty,
        }
    }

    /// Hashes of the element path, of the last three shapes, and of the parent's attributes.
    pub(super) fn surroundings(&self) -> [u32; 3] {
        let parent = &self.parents[self.depth];
        [hash(parent.path, self.previous.into()), self.recent.0 as u32 & 0xff_ffff, parent.values]
    }

    /// Writes `shape`, or reads one in its place.
    pub(super) fn code<C: BitCoder>(
        &mut self,
        coder: &mut C,
        values: &mut ValuePredictor<'_>,
        shapes: &[Shape],
        shape: u16,
    ) -> Result<u16, Fault> {
        let (network, recent_values) = (&mut values.text.network, &values.recent_values);
        let parent = &mut self.parents[self.depth];
        if self.opened {
            parent.values = hash(recent_values.values[0], recent_values.values[1]);
        }
        let key = u32::from(self.previous) << 16 | u32::from(parent.shape);
        let index = hash(key, 0) as usize % self.successor_lists.len();
        let situation = &mut self.successor_lists[index];
        if situation.key != key {
            *situation = SuccessorList { key, ..SuccessorList::default() };
        }
        let predicted = situation.successors[0].0;
        let verdict = situation.gate.ask(coder, self.certainty, shape == predicted);
        let shape = match verdict {
            Some(true) => predicted,
            _ => self.code_fully(network, coder, index, shape, verdict.is_some(), recent_values),
        };
        ensure(usize::from(shape) < shapes.len(), "the structure names a shape that does not exist")?;
        self.successor_lists[index].count(shape);
        self.follow(shape, shapes[usize::from(shape)].step);
        Ok(shape)
    }

    /// Unary coding over the candidates, with an escape to the shape's number in binary.
    fn code_fully<C: BitCoder>(
        &self,
        network: &mut Network,
        coder: &mut C,
        index: usize,
        shape: u16,
        missed_gate: bool,
        recent_values: &RecentValues,
    ) -> u16 {
        let situation = &self.successor_lists[index];
        let contexts = self.contexts(situation.key, recent_values);
        let known = &situation.successors[..situation.len.into()];
        let closer = self.closed[usize::from(self.parents[self.depth].shape)].0;
        let others = [closer, self.previous, NEW].into_iter().enumerate();
        let others = others.filter(|&(_, other)| other != NONE && known.iter().all(|&(id, _)| id != other));
        let mut left: u32 = known.iter().map(|&(_, count)| u32::from(count)).sum();
        let known = known.iter().enumerate().map(|(rank, &(id, count))| (rank, id, u32::from(count)));
        (network.query.bank, network.query.tree) = (Bank::Structure, 0);
        (network.query.guesses, network.query.confidences) = Default::default();
        for (rank, candidate, count) in known.chain(others.map(|(rank, id)| (SUCCESSORS + rank, id, 0))) {
            let count_state =
                grade(count) | grade(left - count) << 4 | (rank.saturating_sub(SUCCESSORS - 1) as u32) << 8;
            left -= count;
            if missed_gate && rank == 0 {
                continue;
            }
            network.query.contexts = contexts.map(|context| context.wrapping_add(hash(candidate.into(), 1)));
            network.query.contexts[0] = count_state;
            network.query.selectors = [hash(situation.key, candidate.into()) as usize, rank];
            let id = if candidate == NEW { self.seen } else { candidate };
            if network.code_bits(coder, (id == shape).into(), 1) == 1 {
                return id;
            }
        }
        network.query.contexts = contexts;
        network.query.contexts[0] = 0;
        network.query.selectors = [0, SUCCESSORS + 3];
        network.code_bits(coder, shape.into(), self.closed.len().ilog2() + 1) as u16
    }

    fn contexts(&self, key: u32, recent_values: &RecentValues) -> [u32; CONTEXTS] {
        let parent = &self.parents[self.depth];
        let order = |shapes: u32| {
            let recent = self.recent.0 << (128 - 8 * shapes);
            hash(key ^ fold((recent >> 64) as u64), fold(recent as u64))
        };
        let (last, before, run) = parent.last;
        let siblings = u32::from(last) << 16 | u32::from(before);
        let children_then = self.closed[usize::from(parent.shape)].1;
        let [a, b, c, d] = recent_values.values;
        [
            0,
            key,
            order(3),
            order(6),
            hash(key, a),
            hash(parent.shape.into(), parent.children.0),
            hash(key, recent_values.ending),
            order(12),
            // The second row.
            order(2),
            order(4),
            hash(key, hash(a, b)),
            hash(parent.values, parent.children.0),
            hash(parent.path, hash(siblings, run.min(32))),
            parent.shape.into(),
            hash(hash(key, children_then.0), parent.children.1),
            hash(key, b),
            // The third.
            hash(order(16), fold(self.recent.1)),
            order(8),
            hash(key, c),
            hash(key, recent_values.ending & 0xff),
            hash(key, children_then.1.wrapping_sub(parent.children.1)),
            hash(key, parent.values),
            hash(order(3), a),
            hash(key, hash(hash(a, b), hash(c, d))),
        ]
    }

    fn follow(&mut self, shape: u16, step: Step) {
        self.seen += u16::from(shape == self.seen);
        self.previous = shape;
        self.recent.1 = self.recent.1 << 8 | (self.recent.0 >> 120) as u64;
        self.recent.0 = self.recent.0 << 8 | u128::from(shape as u8 ^ ((shape >> 8) as u8).wrapping_mul(37));
        self.opened = step == Step::Open;
        let parent = &mut self.parents[self.depth];
        if let Step::Close(unclosed) = step {
            self.closed[usize::from(parent.shape)] = (shape, parent.children);
            self.depth = (self.depth + MAX_DEPTH - 1 - usize::from(unclosed)) % MAX_DEPTH;
            return;
        }
        parent.children = (hash(parent.children.0, shape.into()), parent.children.1 + 1);
        let (last, before, run) = parent.last;
        parent.last = if shape == last { (last, before, run + 1) } else { (shape, last, 0) };
        if self.opened {
            let path = hash(parent.path, shape.into());
            self.depth = (self.depth + 1) % MAX_DEPTH;
            self.parents[self.depth] = Parent { shape, path, ..Parent::default() };
        }
    }
}

impl SuccessorList {
    fn count(&mut self, shape: u16) {
        let len = usize::from(self.len);
        self.gate.count(self.successors[0].0 == shape);
        let mut rank = self.successors[..len].iter().position(|&(id, _)| id == shape).unwrap_or_else(|| {
            let rank = len.min(SUCCESSORS - 1);
            (self.successors[rank], self.len) = ((shape, 0), rank as u8 + 1);
            rank
        });
        self.successors[rank].1 += 1;
        while rank > 0 && self.successors[rank].1 > self.successors[rank - 1].1 {
            self.successors.swap(rank, rank - 1);
            rank -= 1;
        }
        if self.successors[0].1 == MAX_COUNT {
            self.successors.iter_mut().for_each(|(_, count)| *count /= 2);
        }
    }
}

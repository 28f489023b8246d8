//! What is done with the seeds of each record, and the positions that are counted from one record to the next.

use crate::query::syntax::{AxisStep, Expression, NodeSet};
use crate::query::tree::{EvalContext, union};
use crate::query::tree::{NodeId, Tree};
use ahash::AHashMap;
use std::borrow::Cow;

#[derive(Debug)]
pub(super) enum Flow<'a> {
    /// The nodes that this stage has found.
    Seeds(usize),
    /// A set that is evaluated on the whole document.
    Whole(&'a NodeSet),
    Union(Vec<Flow<'a>>),
    Filter(Box<Flow<'a>>, Vec<Condition<'a>>),
    Follow(Box<Flow<'a>>, &'a [AxisStep]),
}

/// A predicate, with the index of the counter that gives its positions if it asks for them.
#[derive(Debug, Clone, Copy)]
pub(super) struct Condition<'a> {
    pub(super) predicate: &'a Expression,
    pub(super) counter: Option<usize>,
}

/// The size of each group of nodes that a counter has counted. A document can have millions of groups, most of them small.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sizes {
    small: Vec<u8>,
    /// What a group has beyond the most that `small` holds.
    excess: AHashMap<usize, u64>,
}

impl Sizes {
    fn add(&mut self, group: usize) {
        self.small.resize(self.small.len().max(group + 1), 0);
        match self.small[group].checked_add(1) {
            Some(size) => self.small[group] = size,
            None => *self.excess.entry(group).or_default() += 1,
        }
    }

    fn get(&self, group: usize) -> u64 {
        match self.small.get(group).copied().unwrap_or(0) {
            u8::MAX => u64::from(u8::MAX) + self.excess.get(&group).unwrap_or(&0),
            size => size.into(),
        }
    }
}

/// What a counter knows of `last()`.
#[derive(Debug, Clone)]
pub(crate) enum Last {
    Unused,
    /// A later pass will learn it. Until then no node passes.
    Unknown,
    Learning(Sizes),
    Known(Sizes),
}

impl Last {
    pub(crate) fn into_sizes(self) -> Sizes {
        match self {
            Self::Learning(sizes) | Self::Known(sizes) => sizes,
            Self::Unused | Self::Unknown => Sizes::default(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Group {
    parent: NodeId,
    /// How many groups began before it.
    rank: usize,
    count: u64,
}

/// Counts the nodes that come to a predicate, which they do in document order.
#[derive(Debug, Clone)]
pub(crate) struct PositionCounter {
    /// Whether all nodes count together, as in `(//a)[1]`, and not by their parents.
    is_global: bool,
    pub(crate) last: Last,
    /// Once it has counted this far, the set can have no further node.
    enough: f64,
    /// Those that may grow, outermost first.
    groups: Vec<Group>,
    begun: usize,
}

impl PositionCounter {
    pub(super) fn new(is_global: bool, last: Last, enough: f64) -> Self {
        Self { is_global, last, enough, groups: Vec::new(), begun: 0 }
    }

    fn count(&mut self, tree: &Tree, node: NodeId) -> Option<EvalContext> {
        let parent = tree.parent(node).filter(|_| !self.is_global).unwrap_or(NodeId::DOCUMENT);
        while self.groups.pop_if(|group| group.parent > parent).is_some() {}
        let mut group = self.groups.pop_if(|group| group.parent == parent).unwrap_or_else(|| {
            self.begun += 1;
            Group { parent, rank: self.begun - 1, count: 0 }
        });
        group.count += 1;
        self.groups.push(group);
        let size = match &mut self.last {
            Last::Unused => Some(0),
            Last::Unknown => None,
            Last::Learning(sizes) => {
                sizes.add(group.rank);
                None
            }
            Last::Known(sizes) => Some(sizes.get(group.rank)),
        };
        size.map(|size| EvalContext { node, position: group.count, size })
    }

    /// Ends the groups whose parents, from this node on, have left the tree.
    #[inline]
    pub(super) fn forget(&mut self, first: NodeId) {
        while self.groups.pop_if(|group| group.parent >= first).is_some() {}
    }

    pub(super) fn has_enough(&self) -> bool {
        self.groups.first().is_some_and(|all| all.count as f64 >= self.enough)
    }
}

/// Applies conditions in turn, as long as the node passes.
#[inline]
pub(super) fn passes(
    conditions: &[Condition<'_>],
    tree: &Tree,
    node: NodeId,
    counters: &mut [PositionCounter],
) -> bool {
    conditions.iter().all(|condition| {
        let at =
            condition.counter.map_or(Some(EvalContext::alone(node)), |counter| counters[counter].count(tree, node));
        at.is_some_and(|at| tree.holds(condition.predicate, at))
    })
}

impl Flow<'_> {
    /// There is a list of seeds for each stage.
    pub(super) fn run<'s>(
        &self,
        tree: &Tree,
        seeds: &'s [Vec<NodeId>],
        counters: &mut [PositionCounter],
    ) -> Cow<'s, [NodeId]> {
        match self {
            Self::Seeds(stage) => Cow::Borrowed(&seeds[*stage]),
            Self::Whole(set) => tree.nodes(set, EvalContext::alone(NodeId::DOCUMENT), false).into(),
            Self::Union(all) => union(all.iter().map(|one| one.run(tree, seeds, counters))).into(),
            Self::Filter(from, conditions) => {
                let nodes = from.run(tree, seeds, counters);
                nodes.iter().copied().filter(|&node| passes(conditions, tree, node, counters)).collect()
            }
            Self::Follow(from, steps) => tree.follow(&from.run(tree, seeds, counters), steps, false).into(),
        }
    }
}

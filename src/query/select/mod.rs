//! Evaluates a path in one pass, without building a tree.
//!
//! Sets of steps go down the tree, and say which nodes may matter. What those nodes give (a match,
//! a value, or just that they exist) comes back up, marked with the steps by which it was reached,
//! and each element that closes lets through what its predicates allow. A match is given out as
//! soon as nothing above it is in doubt.

mod captured;
mod digest;
mod evaluator;
mod predicate;
mod program;
mod results;

pub(super) use evaluator::Evaluator;
pub(super) use program::Program;
pub(crate) use program::Want;

use super::automaton::Steps;
use super::walk::Extent;

/// A match, or a value that a predicate needs.
#[derive(Debug, Default)]
pub(super) struct Node {
    /// Its rank in document order.
    ordinal: u64,
    /// What `Want` asks for.
    pub(super) bytes: Vec<u8>,
    pub(super) extent: Extent,
    /// It grew too large while in doubt, so its bytes are missing.
    pub(super) is_shed: bool,
}

/// Nodes that an open element reaches by the same steps, all of one path.
#[derive(Debug)]
struct Bundle {
    steps: Steps,
    count: u64,
    /// Empty for matches that are only counted.
    nodes: Vec<Node>,
}

impl Bundle {
    fn nodes(bundles: &[Self], step: Steps) -> impl Iterator<Item = &Node> {
        bundles.iter().filter(move |bundle| bundle.steps & step != 0).flat_map(|bundle| &bundle.nodes)
    }

    fn merge(&mut self, mut other: Self, first_only: bool) {
        self.count += other.count;
        if other.nodes.len() > self.nodes.len() {
            std::mem::swap(&mut self.nodes, &mut other.nodes);
        }
        self.nodes.append(&mut other.nodes);
        if first_only {
            self.nodes.sort_unstable_by_key(|node| node.ordinal);
            self.nodes.truncate(1);
        }
    }
}

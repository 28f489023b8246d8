//! Evaluates a path in one pass, without building a tree.
//!
//! Sets of steps go down the tree, and say which nodes may matter. What those nodes give (a match,
//! a value, or just that they exist) comes back up, marked with the steps by which it was reached,
//! and each element that closes lets through what its predicates allow. A match is given out as
//! soon as nothing above it is in doubt.

mod captured;
mod digest;
mod evaluator;
mod held;
mod matching;
mod predicate;
mod program;
mod results;

pub(super) use matching::Matching;
pub(crate) use program::Want;

use super::automaton::Steps;
use super::walk::Extent;
use held::Held;

/// A match, or a value that a predicate needs.
#[derive(Debug, Default)]
pub(super) struct Node {
    /// Its rank in document order.
    ordinal: u64,
    /// What `Want` asks for.
    pub(super) bytes: Vec<u8>,
    pub(super) extent: Extent,
    /// It grew too large while in doubt, so its bytes are missing.
    is_shed: bool,
    pub(super) detail: Option<Box<Detail>>,
}

/// What `Want::All` asks for besides the bytes, in UTF-8.
#[derive(Debug, Default)]
pub(super) struct Detail {
    pub(super) path: Vec<u8>,
    pub(super) text: Vec<u8>,
}

impl Node {
    pub(super) fn new(bytes: Vec<u8>, extent: Extent, detail: Option<Box<Detail>>) -> Self {
        Self { ordinal: 0, bytes, extent, is_shed: false, detail }
    }

    fn memory(&self) -> usize {
        let detail =
            self.detail.as_ref().map_or(0, |detail| size_of::<Detail>() + detail.path.len() + detail.text.len());
        size_of::<Self>() + self.bytes.len() + detail
    }
}

/// Nodes that an open element reaches by the same steps, all of one path.
#[derive(Debug)]
struct Bundle {
    steps: Steps,
    count: u64,
    /// Empty for matches that are only counted.
    held: Held,
}

impl Bundle {
    fn nodes(bundles: &[Self], step: Steps) -> impl Iterator<Item = &Node> + Clone {
        bundles.iter().filter(move |bundle| bundle.steps & step != 0).flat_map(|bundle| &bundle.held.nodes)
    }

    fn merge(&mut self, other: Self, first_only: bool) {
        self.count += other.count;
        self.held.merge(other.held);
        if first_only {
            self.held.sorted().truncate(1);
        }
    }
}

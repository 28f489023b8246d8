//! The streaming matcher. It evaluates a forward path in one pass, without building a tree.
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

pub(crate) use matching::run;
pub(crate) use program::Program;

use super::forward::automaton::Steps;
use super::walk::Node;
use held::Held;

/// Nodes that an open element reaches by the same steps, all of one path.
#[derive(Debug)]
struct NodeGroup {
    steps: Steps,
    count: u64,
    /// Empty for matches that are only counted.
    held: Held,
}

impl NodeGroup {
    fn nodes(groups: &[Self], step: Steps) -> impl Iterator<Item = &Node> + Clone {
        groups.iter().filter(move |group| group.steps & step != 0).flat_map(|group| &group.held.nodes)
    }

    fn merge(&mut self, other: Self, first_only: bool) {
        self.count += other.count;
        self.held.merge(other.held);
        if first_only {
            self.held.sorted().truncate(1);
        }
    }
}

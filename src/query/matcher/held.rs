//! Nodes that wait, perhaps for millions of blocks, so that each block must look only at those it has added.

use super::Node;

#[derive(Debug, Default)]
pub(super) struct Held {
    pub(super) nodes: Vec<Node>,
    /// How many of them an earlier block has dealt with.
    settled: usize,
    pub(super) memory: usize,
}

impl Held {
    #[inline]
    pub(super) fn of(node: Option<Node>) -> Self {
        Self {
            memory: node.as_ref().map_or(0, Node::memory),
            nodes: node.map_or(Vec::new(), |node| vec![node]),
            settled: 0,
        }
    }

    /// The shorter list is moved, so no node is moved often.
    #[inline]
    pub(super) fn merge(&mut self, mut other: Self) {
        if other.nodes.len() > self.nodes.len().max(1) {
            std::mem::swap(self, &mut other);
        }
        self.memory += other.memory;
        self.nodes.append(&mut other.nodes);
    }

    /// Puts the nodes in document order, after which any may be taken out.
    #[inline]
    pub(super) fn sorted(&mut self) -> &mut Vec<Node> {
        (self.settled, self.memory) = (0, 0);
        self.nodes.sort_unstable_by_key(|node| node.ordinal);
        &mut self.nodes
    }

    pub(super) fn fresh(&mut self) -> &mut [Node] {
        &mut self.nodes[self.settled..]
    }

    /// Ends a block.
    pub(super) fn settle(&mut self) {
        self.settled = self.nodes.len();
    }
}

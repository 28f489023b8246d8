//! The thirteen axes and the node tests.

use super::{NodeId, Tree};
use crate::query::syntax::NodeKind;
use crate::query::syntax::{Axis, NodeTest};
use ahash::AHashSet;
use std::borrow::Cow;
use std::iter::successors;

impl Tree {
    #[inline]
    fn end(&self, node: NodeId) -> u32 {
        if node.declaration == 0 { self.entry(node).end.min(self.entries.len() as u32) } else { node.index + 1 }
    }

    /// Whether the node is one of its parent's children, as attributes and namespaces are not.
    #[inline]
    fn is_child(&self, node: NodeId) -> bool {
        !matches!(self.kind(node), NodeKind::Attribute | NodeKind::Namespace | NodeKind::Document)
    }

    /// The node at `first` and its later siblings, up to `end`.
    #[inline]
    fn run(&self, mut first: u32, end: u32) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || (first < end).then(|| NodeId::at(first)).inspect(|&node| first = self.end(node)))
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.run(node.index + 1, self.end(node)).filter(|&child| self.is_child(child))
    }

    #[inline]
    pub(crate) fn attributes(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        (node.index + 1..self.end(node)).map(NodeId::at).take_while(|&one| self.kind(one) == NodeKind::Attribute)
    }

    /// The node itself, and then its ancestors from the parent on.
    pub(crate) fn lineage(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        successors(Some(node), |&node| self.parent(node))
    }

    fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        let parent = self.entry(node).parent;
        let mut before = self.lineage(NodeId::at(node.index.checked_sub(1)?)).take_while(|one| one.index != parent);
        before.find(|&one| self.entry(one).parent == parent).filter(|&one| self.is_child(one))
    }

    /// Shows `stops` the nodes on an axis, nearest first, until it returns true.
    #[inline]
    pub(crate) fn walk(&self, axis: Axis, node: NodeId, stops: &mut impl FnMut(NodeId) -> bool) {
        let between = |start, end| (start..end).map(NodeId::at).filter(|&one| self.is_child(one));
        let sibling_of = self.parent(node).filter(|_| self.is_child(node));
        match axis {
            Axis::Ancestor => self.lineage(node).skip(1).any(stops),
            Axis::AncestorOrSelf => self.lineage(node).any(stops),
            Axis::Attribute => self.attributes(node).any(stops),
            Axis::Child => self.children(node).any(stops),
            Axis::Descendant => between(node.index + 1, self.end(node)).any(stops),
            Axis::DescendantOrSelf => stops(node) || between(node.index + 1, self.end(node)).any(stops),
            Axis::Following => between(self.end(node), self.entries.len() as u32).any(stops),
            Axis::FollowingSibling => sibling_of.is_some_and(|of| self.run(self.end(node), self.end(of)).any(stops)),
            Axis::Itself => stops(node),
            Axis::Namespace => self.namespaces(node).into_iter().any(stops),
            Axis::Parent => self.parent(node).is_some_and(stops),
            Axis::Preceding => between(0, node.index).rev().filter(|&one| self.end(one) <= node.index).any(stops),
            Axis::PrecedingSibling => {
                successors(sibling_of.map(|_| node), |&one| self.previous_sibling(one)).skip(1).any(stops)
            }
        };
    }

    /// Those of `nodes` that together reach all that the others do on this axis. Starting only from
    /// them keeps a step linear.
    pub(crate) fn covering<'a>(&self, axis: Axis, nodes: &'a [NodeId]) -> Cow<'a, [NodeId]> {
        if nodes.len() < 2 {
            return nodes.into();
        }
        let (all, mut end, mut parents) = (nodes.iter().copied(), 0, AHashSet::new());
        let is_first_child = |node: &NodeId| self.is_child(*node) && parents.insert(self.entry(*node).parent);
        match axis {
            Axis::Descendant | Axis::DescendantOrSelf => {
                let is_outermost = |&node: &NodeId| {
                    let is_outermost = node.index >= end || !self.is_child(node);
                    end = end.max(self.end(node));
                    is_outermost
                };
                all.filter(is_outermost).collect()
            }
            Axis::Following => all.min_by_key(|&node| self.end(node)).into_iter().collect(),
            Axis::Preceding => nodes[nodes.len() - 1..].into(),
            Axis::FollowingSibling => all.filter(is_first_child).collect(),
            Axis::PrecedingSibling => all.rev().filter(is_first_child).collect(),
            Axis::Ancestor | Axis::AncestorOrSelf | Axis::Parent => nodes.into(),
            Axis::Attribute | Axis::Child | Axis::Itself | Axis::Namespace => nodes.into(),
        }
    }

    #[inline]
    pub(crate) fn passes(&self, node: NodeId, test: &NodeTest) -> bool {
        test.kind.is_none_or(|kind| kind == self.kind(node))
            && test.name.as_ref().is_none_or(|name| name.accepts(self.name(node)))
            && test.uri.as_ref().is_none_or(|uri| uri.as_bytes() == self.uri(node))
    }
}

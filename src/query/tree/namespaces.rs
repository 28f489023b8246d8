//! The namespace declarations in scope. Each points at the one before it, so an element's scope is one index.

use super::{NodeId, Tree};
use crate::query::syntax::NodeKind;
use crate::query::syntax::split_name;
use ahash::AHashSet;

const XML_NAMESPACE: &[u8] = b"http://www.w3.org/XML/1998/namespace";

#[derive(Debug)]
pub(super) struct Declaration {
    pub(super) prefix: Box<[u8]>,
    pub(super) uri: Box<[u8]>,
    /// The DTD supplies it.
    is_default: bool,
    previous: Option<u32>,
}

impl Declaration {
    /// The prefix `xml`, which every element has.
    pub(super) fn built_in() -> Self {
        Self { prefix: b"xml"[..].into(), uri: XML_NAMESPACE.into(), is_default: false, previous: None }
    }
}

impl Tree {
    pub(crate) fn declare(&mut self, element: NodeId, prefix: &[u8], uri: &[u8], is_default: bool) {
        let scope = &mut self.entries[element.index as usize].scope;
        let previous = Some(std::mem::replace(scope, self.declarations.len() as u32));
        self.declarations.push(Declaration { prefix: prefix.into(), uri: uri.into(), is_default, previous });
    }

    /// What a namespace node stands for.
    #[inline]
    pub(super) fn declaration(&self, node: NodeId) -> Option<&Declaration> {
        node.declaration.checked_sub(1).map(|index| &self.declarations[index as usize])
    }

    /// Innermost first, hidden ones included.
    fn in_scope(&self, element: NodeId) -> impl Iterator<Item = (u32, &Declaration)> {
        let at = |index: u32| (index, &self.declarations[index as usize]);
        std::iter::successors(Some(at(self.entry(element).scope)), move |(_, inner)| inner.previous.map(at))
    }

    /// Outermost first.
    pub(super) fn namespaces(&self, node: NodeId) -> Vec<NodeId> {
        let mut prefixes = AHashSet::new();
        let mut nodes: Vec<_> = (self.in_scope(node).filter(|_| self.kind(node) == NodeKind::Element))
            .filter(|(_, declared)| prefixes.insert(&declared.prefix) && !declared.uri.is_empty())
            .map(|(index, _)| NodeId { declaration: index + 1, ..node })
            .collect();
        nodes.reverse();
        nodes
    }

    /// The namespace nodes of an element that its own tag does not declare.
    pub(super) fn inherited(&self, element: NodeId) -> impl Iterator<Item = NodeId> {
        let outer = self.entries[self.entry(element).parent as usize].scope;
        let is_unwritten =
            move |index: u32| (1..=outer).contains(&index) || self.declarations[index as usize].is_default;
        self.namespaces(element).into_iter().filter(move |node| is_unwritten(node.declaration - 1))
    }

    /// Whether it is an empty element with `xsi:nil="true"`.
    #[cfg(feature = "tables")]
    pub(crate) fn is_nil(&self, node: NodeId) -> bool {
        use crate::xml::nil;
        let says_so =
            |one| self.local_name(one) == b"nil" && self.uri(one) == nil::NAMESPACE && nil::is_true(self.text(one));
        self.kind(node) == NodeKind::Element && self.text(node).is_empty() && self.attributes(node).any(says_so)
    }

    pub(crate) fn local_name(&self, node: NodeId) -> &[u8] {
        let name = self.name(node);
        if self.kind(node) == NodeKind::Instruction { name } else { split_name(name).1 }
    }

    /// Empty for a name in no namespace.
    pub(crate) fn uri(&self, node: NodeId) -> &[u8] {
        let (element, prefix) = match (self.kind(node), split_name(self.name(node)).0) {
            (NodeKind::Element, prefix) => (node, prefix),
            (NodeKind::Attribute, prefix @ [_, ..]) => (NodeId::at(self.entry(node).parent), prefix),
            _ => return &[],
        };
        self.in_scope(element).find(|(_, declared)| *declared.prefix == *prefix).map_or(&[], |(_, found)| &found.uri)
    }
}

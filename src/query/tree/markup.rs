//! How and where the nodes that may be results are written, and a result as it is given out.

use super::{Mark, NodeId, Tree};
use crate::query::Error;
use crate::query::Goal;
use crate::query::syntax::NodeKind;
use crate::query::walk::Extent;
use crate::query::walk::{Detail, Node};
use crate::scan::is_blank;
use crate::xml::{Charset, escape};

#[derive(Debug)]
pub(super) struct Markup {
    index: u32,
    /// The start and the end in `Tree::raw` for an element or the document, and otherwise in `Tree::aside`.
    bytes: [usize; 2],
    extent: Extent,
}

impl Tree {
    #[inline]
    pub(crate) fn add_raw(&mut self, bytes: &[u8]) {
        self.raw.extend_from_slice(bytes);
    }

    /// Starts the markup of an element or of the document. It comes before that of the attributes.
    pub(crate) fn open_markup(&mut self, node: NodeId) {
        self.markups.push(Markup { index: node.index, bytes: [self.raw.len(); 2], extent: Extent::default() });
    }

    /// Returns the extent of the element that follows `mark`, to be filled in. It may take the bytes so far.
    pub(crate) fn extend_markup(&mut self, mark: Mark, takes_bytes: bool) -> &mut Extent {
        let index = mark.markups as usize;
        self.located = self.located.min(index);
        if takes_bytes {
            self.markups[index].bytes[1] = self.raw.len();
        }
        &mut self.markups[index].extent
    }

    pub(crate) fn add_markup(&mut self, leaf: NodeId, bytes: &[u8], extent: Extent) {
        self.aside.extend_from_slice(bytes);
        let bytes = [self.aside.len() - bytes.len(), self.aside.len()];
        self.markups.push(Markup { index: leaf.index, bytes, extent });
    }

    /// The places that have come since the last call.
    pub(crate) fn fresh_places(&mut self) -> impl Iterator<Item = &mut u64> {
        let located = std::mem::replace(&mut self.located, self.markups.len());
        self.markups[located..].iter_mut().flat_map(|markup| &mut markup.extent.places)
    }

    /// A result, with what is wanted of it. `usual` has the encoding for a node with no markup of its own.
    pub(crate) fn result(&self, node: NodeId, goal: Goal, is_standalone: bool, usual: Extent) -> Result<Node, Error> {
        let kind = self.kind(node);
        let markup = self.markups.binary_search_by_key(&node.index, |markup| markup.index).ok();
        let markup = markup.map(|index| &self.markups[index]).filter(|_| kind != NodeKind::Namespace);
        let extent = markup.filter(|_| kind != NodeKind::Document).map_or(usual, |markup| markup.extent);
        let [start, end] = markup.map_or([0; 2], |markup| markup.bytes);
        let bytes = match (goal, kind) {
            (Goal::Count, _) => Vec::new(),
            (Goal::Texts, _) => self.text(node).to_vec(),
            (Goal::Edit, NodeKind::Document | NodeKind::Namespace) => {
                return Err(Error::Edit("a match is the document itself or a namespace node".into()));
            }
            (_, NodeKind::Namespace) => self.spelled(node, extent.charset),
            (Goal::Matches | Goal::Nodes, NodeKind::Element) if is_standalone => {
                let bytes = &self.raw[start..end];
                let ends_name = |&byte: &u8| is_blank(byte) || matches!(byte, b'/' | b'>');
                let (name, rest) = bytes.split_at(bytes.iter().position(ends_name).unwrap_or(bytes.len()));
                let declarations =
                    self.inherited(node).map(|one| [&b" "[..], &self.spelled(one, extent.charset)].concat());
                [name, &declarations.flatten().collect::<Vec<_>>(), rest].concat()
            }
            (_, NodeKind::Element | NodeKind::Document) => self.raw[start..end].to_vec(),
            (_, NodeKind::Attribute | NodeKind::Text | NodeKind::Comment | NodeKind::Instruction) => {
                self.aside[start..end].to_vec()
            }
        };
        let detail =
            (goal == Goal::Nodes).then(|| Box::new(Detail { path: self.path(node), text: self.text(node).to_vec() }));
        Ok(Node::new(bytes, extent, detail))
    }

    /// A namespace node as the attribute that would declare it.
    fn spelled(&self, node: NodeId, charset: Charset) -> Vec<u8> {
        let [prefix, uri] = [self.name(node), self.text(node)].map(String::from_utf8_lossy);
        let uri = escape(&uri, Some(b'"'));
        let mut bytes = Vec::new();
        charset.encode(&format!("xmlns{}{prefix}=\"{uri}\"", if prefix.is_empty() { "" } else { ":" }), &mut bytes);
        bytes
    }

    fn path(&self, node: NodeId) -> Vec<u8> {
        let step = |node| {
            let (lead, name): (&[u8], &[u8]) = match self.kind(node) {
                NodeKind::Document | NodeKind::Text => (b"", b""),
                NodeKind::Element => (b"/", self.name(node)),
                NodeKind::Attribute => (b"/@", self.name(node)),
                NodeKind::Comment => (b"/comment()", b""),
                NodeKind::Instruction => (b"/processing-instruction()", b""),
                NodeKind::Namespace => (b"/namespace::", self.name(node)),
            };
            [lead, name]
        };
        let steps: Vec<_> = self.lineage(node).map(step).collect();
        let path = steps.into_iter().rev().flatten().collect::<Vec<_>>().concat();
        if path.is_empty() { b"/".into() } else { path }
    }
}

//! The part of a document that an expression is evaluated on: one record, below its ancestors.
//!
//! Nodes lie in document order in one list, an element's attributes right after it, so a subtree is
//! a range and dropping a record is cutting the list short.

mod axes;
mod evaluate;
mod functions;
mod markup;
mod memo;
mod namespaces;

pub(crate) use evaluate::{EvalContext, last_position, simplify, union};

use crate::query::syntax::{self, NodeKind, StringValues};
use ahash::AHashMap;
use markup::Markup;
use namespaces::Declaration;

pub(crate) type Value<'a> = syntax::Value<'a, NodeId>;

/// The `end` of an element that is still open.
const OPEN: u32 = u32::MAX;
/// A tree is refused once it has this many nodes or bytes of names. One more block cannot then overflow an index.
const MAX_LEN: usize = 1 << 30;
/// How many names are remembered, so that the same one is seldom stored twice.
const RECENT_NAMES: usize = 256;

/// A node of a tree. Ids compare in document order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId {
    index: u32,
    /// For a namespace node of the element at `index`: its declaration, counted from 1. Otherwise 0.
    declaration: u32,
}

impl NodeId {
    pub(crate) const DOCUMENT: Self = Self::at(0);

    const fn at(index: u32) -> Self {
        Self { index, declaration: 0 }
    }
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    kind: NodeKind,
    parent: u32,
    /// The index after its last descendant.
    end: u32,
    /// For an element, the innermost declaration in scope.
    scope: u32,
    /// The start and the end in `Tree::names`.
    name: [u32; 2],
    /// The start and the end in `Tree::text` or, for a node that is no part of its parent's text, in `Tree::aside`.
    value: [usize; 2],
}

/// How far a tree had grown at some time.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Mark {
    entries: u32,
    names: u32,
    declarations: u32,
    markups: u32,
    aside: usize,
}

impl Mark {
    /// The first node that was added after it.
    pub(crate) fn node(self) -> NodeId {
        NodeId::at(self.entries)
    }
}

#[derive(Debug)]
pub(crate) struct Tree {
    entries: Vec<Entry>,
    names: Vec<u8>,
    /// Places in `names` that may hold a name again. Each is checked before it is used.
    recent: Vec<u32>,
    /// The record's text and its original bytes, as far as they are needed.
    text: Vec<u8>,
    raw: Vec<u8>,
    aside: Vec<u8>,
    declarations: Vec<Declaration>,
    /// For the nodes that may be results, in order. The places of the first `located` are offsets.
    markups: Vec<Markup>,
    located: usize,
    ids: AHashMap<Box<[u8]>, NodeId>,
    memos: memo::Memos,
}

impl StringValues<NodeId> for Tree {
    #[inline]
    fn text(&self, node: NodeId) -> &[u8] {
        Tree::text(self, node)
    }
}

impl Tree {
    /// An open document with nothing in it.
    pub(crate) fn new() -> Self {
        Self {
            entries: vec![Entry {
                kind: NodeKind::Document,
                parent: 0,
                end: OPEN,
                scope: 0,
                name: [0; 2],
                value: [0; 2],
            }],
            names: Vec::new(),
            recent: vec![0; RECENT_NAMES],
            text: Vec::new(),
            raw: Vec::new(),
            aside: Vec::new(),
            declarations: vec![Declaration::built_in()],
            markups: Vec::new(),
            located: 0,
            ids: AHashMap::new(),
            memos: memo::Memos::default(),
        }
    }

    #[inline]
    fn entry(&self, node: NodeId) -> &Entry {
        &self.entries[node.index as usize]
    }

    #[inline]
    pub(crate) fn kind(&self, node: NodeId) -> NodeKind {
        if node.declaration == 0 { self.entry(node).kind } else { NodeKind::Namespace }
    }

    #[inline]
    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        match node {
            NodeId::DOCUMENT => None,
            NodeId { declaration: 0, .. } => Some(NodeId::at(self.entry(node).parent)),
            NodeId { index, .. } => Some(NodeId::at(index)),
        }
    }

    /// As written, in UTF-8.
    #[inline]
    pub(crate) fn name(&self, node: NodeId) -> &[u8] {
        let [start, end] = self.entry(node).name;
        self.declaration(node).map_or(&self.names[start as usize..end as usize], |declared| &declared.prefix)
    }

    /// The string value, if the expression has asked for it.
    #[inline]
    pub(crate) fn text(&self, node: NodeId) -> &[u8] {
        let [start, end] = self.entry(node).value;
        match self.kind(node) {
            NodeKind::Document | NodeKind::Element | NodeKind::Text => &self.text[start..end],
            NodeKind::Attribute | NodeKind::Comment | NodeKind::Instruction => &self.aside[start..end],
            NodeKind::Namespace => self.declaration(node).map_or(&[], |declared| &declared.uri),
        }
    }

    pub(crate) fn element_by_id(&self, id: &[u8]) -> Option<NodeId> {
        self.ids.get(id).copied()
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The bytes that it takes, and whether it can grow no further.
    pub(crate) fn memory(&self) -> (usize, bool) {
        let lists = size_of_val(&*self.entries) + size_of_val(&*self.markups) + size_of_val(&*self.declarations);
        let ids = self.ids.capacity() * 2 * size_of::<(Box<[u8]>, NodeId)>();
        let bytes = self.names.len() + self.text.len() + self.raw.len() + self.aside.len();
        (lists + ids + bytes, self.entries.len().max(self.names.len()) > MAX_LEN)
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark {
            entries: self.entries.len() as u32,
            names: self.names.len() as u32,
            declarations: self.declarations.len() as u32,
            markups: self.markups.len() as u32,
            aside: self.aside.len(),
        }
    }

    /// Whether more than so many nodes, or any namespace declaration, have come since.
    pub(crate) fn has_more(&self, mark: Mark, nodes: usize) -> bool {
        self.entries.len() > mark.entries as usize + nodes || self.declarations.len() > mark.declarations as usize
    }

    /// Drops the nodes that have come since. Their text stays part of their ancestors'.
    #[inline]
    pub(crate) fn truncate(&mut self, mark: Mark) {
        self.entries.truncate(mark.entries as usize);
        self.names.truncate(mark.names as usize);
        self.declarations.truncate(mark.declarations as usize);
        self.markups.truncate(mark.markups as usize);
        self.located = self.located.min(self.markups.len());
        self.aside.truncate(mark.aside);
        self.memos.get_mut().clear();
    }

    /// Drops the text and the bytes, once no record is left.
    #[inline]
    pub(crate) fn clear_content(&mut self) {
        self.text.clear();
        self.raw.clear();
    }

    /// Adds an element, whose name follows its attributes.
    #[inline]
    pub(crate) fn open(&mut self, parent: NodeId) {
        let (scope, value) = (self.entry(parent).scope, [self.text.len(); 2]);
        self.entries.push(Entry {
            kind: NodeKind::Element,
            parent: parent.index,
            end: OPEN,
            scope,
            name: [0; 2],
            value,
        });
    }

    #[inline]
    pub(crate) fn set_name(&mut self, element: NodeId, name: &[u8]) {
        self.entries[element.index as usize].name = self.store(name);
    }

    /// Ends an element or the document, and says whether any node is in it.
    #[inline]
    pub(crate) fn close(&mut self, node: NodeId) -> bool {
        let end = self.entries.len() as u32;
        let entry = &mut self.entries[node.index as usize];
        (entry.end, entry.value[1]) = (end, self.text.len());
        end > node.index + 1
    }

    /// Adds text that is part of string values, but no node that matters.
    #[inline]
    pub(crate) fn add_text(&mut self, chars: &[u8]) {
        self.text.extend_from_slice(chars);
    }

    /// Adds a node with no other below it.
    #[inline]
    pub(crate) fn add_leaf(&mut self, parent: NodeId, kind: NodeKind, name: &[u8], chars: &[u8]) -> NodeId {
        let buffer = if matches!(kind, NodeKind::Element | NodeKind::Text) { &mut self.text } else { &mut self.aside };
        buffer.extend_from_slice(chars);
        let (value, index) = ([buffer.len() - chars.len(), buffer.len()], self.entries.len() as u32);
        let (name, scope) = (self.store(name), self.entry(parent).scope);
        self.entries.push(Entry { kind, parent: parent.index, end: index + 1, scope, name, value });
        NodeId::at(index)
    }

    /// Of several elements with one id, the first counts.
    pub(crate) fn add_id(&mut self, id: &[u8], element: NodeId) {
        self.ids.entry(id.into()).or_insert(element);
    }

    #[inline]
    fn store(&mut self, name: &[u8]) -> [u32; 2] {
        let Some((&first, &last)) = name.first().zip(name.last()) else { return [0; 2] };
        let recent = &mut self.recent[(name.len() * 31 + usize::from(first) * 7 + usize::from(last)) % RECENT_NAMES];
        if self.names.get(*recent as usize..*recent as usize + name.len()) != Some(name) {
            *recent = self.names.len() as u32;
            self.names.extend_from_slice(name);
        }
        [*recent, *recent + name.len() as u32]
    }
}

//! The public face of an index: a cursor that moves among the elements.

use super::Error;
use crate::DecodeOptions;
use crate::query::index::Key;
use crate::query::index::document::{Document, Node, Stretch};
use crate::query::index::prologs::Prologs;
use crate::xml::{Reading, in_encoding};
use std::cell::RefCell;
use std::fmt;
use std::io::{Read, Seek};

/// An archive in [`Form::Index`](crate::Form::Index), opened for walking. It reads and checks only
/// the pieces that its cursors touch, and keeps the recent ones. Each thread needs its own.
pub struct Index<'a> {
    document: Document<'a>,
    prologs: RefCell<Prologs>,
}

impl<'a> Index<'a> {
    /// Opens the archive that fills `input`.
    pub fn open(input: impl Read + Seek + 'a) -> Result<Self, Error> {
        Self::with_options(input, &DecodeOptions::new())
    }

    /// The same, within the limits of `options`.
    pub fn with_options(input: impl Read + Seek + 'a, options: &DecodeOptions) -> Result<Self, Error> {
        let document = Document::open(input, options)?;
        Ok(Self { prologs: RefCell::new(Prologs::read(&document, &Reading::default())?), document })
    }

    /// The outermost elements: one for each document in the archive.
    pub fn roots(&self) -> Result<Elements<'_, 'a>, Error> {
        self.elements(self.document.top().to_vec())
    }

    /// How many bytes of the blocks' payloads have been read so far.
    pub fn bytes_read(&self) -> u64 {
        self.document.store.fetched()
    }

    fn elements(&self, mut stretches: Vec<Stretch>) -> Result<Elements<'_, 'a>, Error> {
        for stretch in &mut stretches {
            stretch.nodes = self.document.trees[stretch.block].ranks(Key::AnyElement, &stretch.nodes)?;
        }
        stretches.reverse();
        Ok(Elements { index: self, ranks: stretches })
    }
}

/// One element of an [`Index`]. Two cursors are equal if they are at the same element of the same index.
///
/// Names are given as they are written, prefix included. Values and text have their references, CDATA
/// sections and line ends resolved. Bytes that are no characters become U+FFFD, and a reference to an
/// unknown entity stays as it is written.
#[derive(Clone, Copy)]
pub struct Cursor<'i, 'a> {
    index: &'i Index<'a>,
    node: Node,
}

impl<'i, 'a> Cursor<'i, 'a> {
    /// `None` for an outermost element.
    pub fn parent(&self) -> Result<Option<Self>, Error> {
        Ok(self.index.document.parent(self.node)?.map(|node| Self { node, ..*self }))
    }

    /// The child elements, in document order.
    pub fn children(&self) -> Result<Elements<'i, 'a>, Error> {
        self.index.elements(self.index.document.children(self.node)?)
    }

    /// The child element that has `number` before it. The time that this takes does not grow with `number`.
    pub fn child(&self, number: usize) -> Result<Option<Self>, Error> {
        self.children()?.nth(number).transpose()
    }

    /// The element's name.
    pub fn name(&self) -> Result<String, Error> {
        self.decode(self.index.document.name(self.node)?)
    }

    /// Names and values, in the order of the tag, and then the defaults that the DTD adds. Namespace declarations are
    /// among them.
    pub fn attributes(&self) -> Result<Vec<(String, String)>, Error> {
        let (document, mut attributes) = (&self.index.document, Vec::new());
        for &(name, hole) in &document.label(self.node)?.attributes {
            let name = &document.trees[self.node.block].alphabet().names[name as usize];
            let value = hole.map(|hole| self.index.prologs.borrow_mut().attribute(document, self.node, name, hole));
            attributes.push((self.decode(name)?, lossy(&value.transpose()?.unwrap_or_default())));
        }
        let (mut prologs, names) = (self.index.prologs.borrow_mut(), &document.trees[self.node.block].alphabet().names);
        let written = document.label(self.node)?.attributes.iter().map(|&(name, _)| &*names[name as usize]);
        let defaults = prologs.resolver(document, self.node)?.defaults(document.name(self.node)?, written, |_| true)?;
        attributes.extend(defaults.iter().map(|[name, value]| (lossy(name), lossy(value))));
        Ok(attributes)
    }

    /// All the text in the element, that of its descendants included.
    pub fn text(&self) -> Result<String, Error> {
        let bytes = self.text_bytes()?;
        Ok(lossy(&self.index.prologs.borrow_mut().text(&self.index.document, self.node, &bytes)?))
    }

    /// The element's original bytes, from its start tag to its end tag.
    pub fn bytes(&self) -> Result<Vec<u8>, Error> {
        Ok(in_encoding(self.text_bytes()?, self.index.document.encoding))
    }

    fn text_bytes(&self) -> Result<Vec<u8>, Error> {
        Ok(self.index.document.bytes(self.node, usize::MAX)?)
    }

    fn decode(&self, name: &[u8]) -> Result<String, Error> {
        if name.is_ascii() {
            return Ok(lossy(name));
        }
        let charset = self.index.prologs.borrow_mut().resolver(&self.index.document, self.node)?.charset();
        Ok(lossy(&charset.decode(name)))
    }
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Sibling elements, in document order. `len` and `nth` read nothing of those that they pass.
#[derive(Debug, Clone)]
pub struct Elements<'i, 'a> {
    index: &'i Index<'a>,
    /// For each block from the last to the first, the ranks among its elements of those still to come.
    ranks: Vec<Stretch>,
}

impl<'i, 'a> Iterator for Elements<'i, 'a> {
    type Item = Result<Cursor<'i, 'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.nth(0)
    }

    fn nth(&mut self, mut skipped: usize) -> Option<Self::Item> {
        loop {
            let Stretch { block, nodes: ranks } = self.ranks.last_mut()?;
            let (index, block, len) = (self.index, *block, ranks.len());
            if let Some(rank) = ranks.nth(skipped) {
                let at = index.document.trees[block].select(Key::AnyElement, rank);
                return Some(at.map(|at| Cursor { index, node: Node { block, at } }).map_err(Error::Input));
            }
            skipped -= len;
            self.ranks.pop();
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.ranks.iter().map(|ranks| ranks.nodes.len()).sum();
        (len, Some(len))
    }
}

impl ExactSizeIterator for Elements<'_, '_> {}

impl PartialEq for Cursor<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.index, other.index) && self.node == other.node
    }
}

impl Eq for Cursor<'_, '_> {}

impl fmt::Debug for Cursor<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cursor").field(&self.node).finish()
    }
}

impl fmt::Debug for Index<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("blocks", &self.document.trees.len()).finish_non_exhaustive()
    }
}

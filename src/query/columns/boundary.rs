//! What a reader must know at a block's edge: the document's declarations and the open elements.

use super::gather::Markup;
use super::nil::NilPrefixes;
use super::row_path::RowPath;
use super::{Cause, Halt};
use crate::query::forward::automaton::Steps;
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, OpenElements};
use crate::xml::{Charset, Reading, Resolver, declared_prefix, is_declaration, nil};
use std::borrow::Cow;

#[derive(Debug, Clone)]
pub(super) struct BoundaryState {
    pub(super) resolver: Resolver,
    /// Markup that makes the resolver and the prefixes what they are; none for plain UTF-8.
    pub(super) declarations: Vec<u8>,
    /// Those that the document's first root binds to the namespace of `xsi:nil`, and whether it has begun.
    pub(super) nil_prefixes: NilPrefixes,
    pub(super) has_root: bool,
    /// A byte-order mark has been met, and no element since.
    pub(super) is_marked: bool,
    pub(super) open: OpenElements,
    /// A declaration has been met, and no element since.
    pub(super) awaits_root: bool,
    /// Markup that an edge has cut, and how long it was when it was last scanned.
    pub(super) carry: Vec<u8>,
    pub(super) stalled: usize,
    /// The bytes of a UTF-16 character that an edge has cut.
    pub(super) half: Vec<u8>,
}

impl BoundaryState {
    pub(super) fn new(reading: &Reading, encoding: Encoding) -> Self {
        let (resolver, open) =
            (Reading { checks_values: true, ..reading.clone() }.resolver(encoding), OpenElements::default());
        Self {
            resolver,
            declarations: Vec::new(),
            nil_prefixes: NilPrefixes::default(),
            has_root: false,
            is_marked: false,
            open,
            awaits_root: false,
            carry: Vec::new(),
            stalled: 0,
            half: Vec::new(),
        }
    }

    /// Whether the next block can be read by its own shapes.
    pub(super) fn is_clean(&self) -> bool {
        self.carry.is_empty() && self.half.is_empty()
    }

    /// A frame starts a new document, with an encoding of its own, unless the last one is unfinished.
    pub(super) fn start_frame(&mut self, encoding: Encoding) {
        if self.open.depth() == 0 && !self.awaits_root && self.carry.is_empty() {
            self.resolver.restart(encoding);
            (self.declarations, self.half) = (Vec::new(), Vec::new());
            (self.nil_prefixes, self.has_root) = Default::default();
        }
    }

    /// Takes the body of an instruction or a document type outside the root.
    pub(super) fn declare(&mut self, kind: Kind, body: &[u8]) -> Result<(), Halt> {
        let mut is_overruled = false;
        if kind == Kind::Doctype {
            self.resolver.doctype(body).map_err(Cause::of_xml)?;
            self.declarations.extend([b"<!DOCTYPE", body, b">"].concat());
        } else if is_declaration(body) {
            is_overruled = self.resolver.instruction(body, self.is_marked).map_err(Cause::of_xml)?;
            let is_plain = self.resolver.charset() == Charset::Utf8;
            self.declarations = if is_plain { Vec::new() } else { [b"<?", body, b"?>"].concat() };
        } else {
            return Ok(());
        }
        (self.awaits_root, self.has_root, self.nil_prefixes) = (true, false, NilPrefixes::default());
        // An entity that holds elements makes the document's markup differ from its nodes. A file may hold rows.
        let takes_the_walk = is_overruled || self.resolver.needs_bytes(false) || self.resolver.has_files();
        if takes_the_walk { Err(Halt::Declined) } else { Ok(()) }
    }

    /// Takes the names and the values of the attributes that are written in a root's start tag.
    pub(super) fn begin_root<'a>(&mut self, attributes: impl Iterator<Item = (&'a [u8], &'a [u8])>) {
        self.is_marked = false;
        if std::mem::replace(&mut self.has_root, true) {
            return;
        }
        let mut written = Vec::new();
        for (name, _) in attributes.filter(|&(_, uri)| uri == nil::NAMESPACE) {
            let Some(prefix) = declared_prefix(name) else { continue };
            self.nil_prefixes.bind(prefix, true);
            written.extend([b" ", name, b"='", nil::NAMESPACE, b"'"].concat());
        }
        self.declarations.extend([b"<r", &written[..], b"/>"].concat().iter().filter(|_| !written.is_empty()));
    }

    /// A name in UTF-8.
    #[inline]
    pub(super) fn name<'a>(&self, written: &'a [u8]) -> Cow<'a, [u8]> {
        self.resolver.charset().decode(written)
    }

    /// How the value of an attribute is read.
    #[inline]
    pub(super) fn attribute(&self, element: &[u8], name: &[u8]) -> Markup {
        Markup::Attribute(self.resolver.collapses_spaces().then(|| [element.to_vec(), name.to_vec()]))
    }

    /// The names and the characters of the attributes that the DTD adds to a tag, if they are `wanted`. Declarations of
    /// namespaces are none.
    #[inline]
    pub(super) fn defaults<'a>(
        &self,
        element: &[u8],
        written: impl Iterator<Item = &'a [u8]> + Clone,
        wanted: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<[Vec<u8>; 2]>, Cause> {
        if self.resolver.default_names().next().is_none() {
            return Ok(Vec::new());
        }
        let mut resolver = self.resolver.clone();
        let defaults = resolver.defaults(element, written, |name| declared_prefix(name).is_none() && wanted(name));
        resolver.unread.entity.map_or(defaults.map_err(Cause::of_xml), |name| Err(Cause::UnknownEntity(name)))
    }

    /// The states of the document and of each element in `open`, and whether each may be a row.
    pub(super) fn states(&self, open: &OpenElements, path: &RowPath) -> Vec<(Steps, bool)> {
        let mut states = vec![(path.start(), false)];
        for name in open.iter() {
            states.push(path.descend(states[states.len() - 1].0, &self.name(name)));
        }
        states
    }

    pub(super) fn is_in_row(&self, open: &OpenElements, path: &RowPath) -> bool {
        self.states(open, path).iter().any(|&(_, is_row)| is_row)
    }

    /// A resolver for the values in `len` bytes of the document.
    pub(super) fn resolver_for(&self, len: usize) -> Resolver {
        let mut resolver = self.resolver.clone();
        resolver.allow_for(len);
        resolver
    }
}

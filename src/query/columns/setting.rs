//! What a reader must know at a block's edge: the document's declarations and the open elements.

use super::Cause;
use super::gather::Markup;
use super::row_path::RowPath;
use super::values::Texts;
use crate::query::automaton::Steps;
use crate::query::chars::{Charset, Reading, Resolver, is_declaration};
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, OpenElements};
use memchr::{memchr, memchr2};
use std::borrow::Cow;

#[derive(Debug, Clone)]
pub(super) struct Setting {
    pub(super) resolver: Resolver,
    /// The markup that has made the resolver what it is; none for plain UTF-8.
    pub(super) declarations: Vec<u8>,
    pub(super) open: OpenElements,
    /// A declaration has been met, and no element since.
    pub(super) awaits_root: bool,
    /// Markup that an edge has cut, and how long it was when it was last scanned.
    pub(super) carry: Vec<u8>,
    pub(super) stalled: usize,
    /// The bytes of a UTF-16 character that an edge has cut.
    pub(super) half: Vec<u8>,
}

impl Setting {
    pub(super) fn new(reading: &Reading, encoding: Encoding) -> Self {
        let (resolver, open) = (reading.resolver(encoding), OpenElements::default());
        Self {
            resolver,
            declarations: Vec::new(),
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
        }
    }

    /// Takes the body of an instruction or a document type outside the root.
    pub(super) fn declare(&mut self, kind: Kind, body: &[u8]) -> Result<(), Cause> {
        if kind == Kind::Doctype {
            self.resolver.doctype(body)?;
            self.declarations.extend([b"<!DOCTYPE", body, b">"].concat());
        } else if is_declaration(body) {
            self.resolver.instruction(body)?;
            let is_plain = self.resolver.charset() == Charset::Utf8;
            self.declarations = if is_plain { Vec::new() } else { [b"<?", body, b"?>"].concat() };
        } else {
            return Ok(());
        }
        self.awaits_root = true;
        // An entity that holds elements makes the document's markup differ from its nodes. A file may hold rows.
        if self.resolver.needs_bytes(false) || self.resolver.has_files() { Err(Cause::Indivisible) } else { Ok(()) }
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

pub(super) fn declares_namespace(name: &[u8]) -> bool {
    matches!(name.strip_prefix(b"xmlns"), Some([] | [b':', ..]))
}

/// Whether values that are these bytes, end to end, are their own characters.
pub(super) fn is_verbatim(resolver: &Resolver, markup: &Markup, bytes: &[u8]) -> bool {
    let is_utf8 = || resolver.charset() == Charset::Utf8 || bytes.is_ascii();
    match markup {
        Markup::Text => memchr2(b'&', b'\r', bytes).is_none() && is_utf8(),
        Markup::Cdata => memchr(b'\r', bytes).is_none() && is_utf8(),
        Markup::Attribute(None) => {
            memchr2(b'\n', b'\t', bytes).is_none() && is_verbatim(resolver, &Markup::Text, bytes)
        }
        Markup::Attribute(Some(_)) => false,
        Markup::Resolved => true,
    }
}

/// Fails unless the resolver has been able to read all of these texts.
pub(super) fn check_characters(resolver: &Resolver, texts: &Texts) -> Result<(), Cause> {
    if let Some(name) = resolver.unknown_entity() {
        return Err(Cause::UnknownEntity(name.to_owned()));
    }
    let is_sound = texts.bytes.is_ascii() || {
        let starts_character = |&at: &i32| texts.bytes.get(at as usize).is_none_or(|byte| !(0x80..0xc0).contains(byte));
        Charset::Utf8.first_invalid(&texts.bytes).is_none() && texts.offsets.iter().all(starts_character)
    };
    if is_sound { Ok(()) } else { Err(Cause::BadBytes) }
}

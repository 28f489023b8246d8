//! Comments, instructions, and all that stands outside the root: declarations and the ends of documents.

use super::item::{Backing, Item};
use super::walker::Walker;
use super::{Leaf, Syntax, Visitor};
use crate::query::Error;
use crate::query::forward::automaton::{RAW, STRING};
use crate::query::syntax::NodeKind;
use crate::scan::{Kind, Token, is_blank};
use crate::xml::{BOM, Context, is_declaration};

const OVERRULED: &str =
    "the byte-order mark says UTF-8, and the declaration another encoding; the document is read as UTF-8";

/// The documents of an input follow each other. A declaration after a root starts the next.
#[derive(Debug, Default)]
pub(super) struct Documents {
    /// The current one's number, and how many roots it has so far.
    pub(super) number: u32,
    pub(super) roots: u64,
    /// How many roots each earlier one has. Only an edit keeps them.
    pub(super) earlier: Option<Vec<u64>>,
    /// A declaration has been met, and no element has ended since.
    pub(super) awaits_root: bool,
    /// Something other than a byte-order mark has been met.
    has_begun: bool,
    /// A byte-order mark has been met, and no root since.
    is_marked: bool,
}

impl Documents {
    pub(super) fn new(is_edit: bool) -> Self {
        Self { earlier: is_edit.then(Vec::new), ..Self::default() }
    }

    pub(super) fn begin_root(&mut self) {
        (self.roots, self.is_marked) = (self.roots + 1, false);
    }

    fn declare(&mut self) {
        if self.roots > 0 {
            self.earlier.iter_mut().for_each(|earlier| earlier.push(self.roots));
            (self.number, self.roots) = (self.number.saturating_add(1), 0);
        }
        self.awaits_root = true;
    }
}

impl<V: Visitor> Walker<'_, V> {
    /// Takes a comment, an instruction or a document type declaration.
    pub(super) fn aside(&mut self, item: &Item, backing: &Backing<'_>) -> Result<(), Error> {
        let Token { kind, span, inner } = item.token;
        let (body, place) = (backing.fill(inner, &mut self.filled), backing.place(span.start as usize));
        if kind == Kind::Doctype || (kind == Kind::Instruction && is_declaration(body)) {
            let is_late = kind == Kind::Instruction && self.documents.has_begun && self.documents.roots == 0;
            if self.open.depth() > 0 || is_late {
                self.findings.flaw(place, 0, || "a declaration must stand at the start of its document".into());
            }
            if self.open.depth() == 0 {
                self.documents.declare();
                if kind == Kind::Doctype {
                    self.resolver.doctype(body)?;
                } else if self.resolver.instruction(body, self.documents.is_marked)? {
                    self.findings.flaw(place, 0, || OVERRULED.into());
                }
                if let Some(word) = self.resolver.stray_word() {
                    self.findings.flaw(place, 0, || format!("`{word}` stands in the DTD where a declaration is due"));
                }
                self.classify_declared();
            }
        } else if item.class.is_none_or(|class| class & self.visitor.state() != 0) {
            self.give_aside(item.token, backing)?;
        }
        self.documents.has_begun = true;
        self.raw(span, backing);
        Ok(())
    }

    fn give_aside(&mut self, token: Token, backing: &Backing<'_>) -> Result<(), Error> {
        let places =
            [token.span.range().start, token.inner.range().start, token.inner.range().end, token.span.range().end];
        let syntax = if token.kind == Kind::Comment { Syntax::Comment } else { Syntax::Instruction };
        let extent = self.extent(syntax, places.map(|at| backing.place(at)), self.open.depth());
        let body = backing.fill(token.inner, &mut self.filled);
        let (kind, name, content) = if token.kind == Kind::Comment {
            (NodeKind::Comment, &[][..], body)
        } else {
            let (target, rest) = body.split_at(body.iter().position(|&byte| is_blank(byte)).unwrap_or(body.len()));
            (NodeKind::Instruction, target, rest.trim_ascii_start())
        };
        let class = self.automaton.class(kind, &extent.charset.decode(name));
        let matched = class & self.visitor.state();
        if matched == 0 {
            return Ok(());
        }
        let (needs, mut whole) = (self.automaton.follows(matched), Vec::new());
        let raw = if needs & RAW == 0 { &[] } else { backing.fill(token.span, &mut whole) };
        let chars = if needs & STRING == 0 {
            &[]
        } else {
            self.resolver.resolve(content, Context::Cdata, &mut self.resolved)?
        };
        self.visitor.leaf(&Leaf { class, name, chars, raw, extent, is_id: false }, &self.open)
    }

    /// Takes note of text or a CDATA section outside every element.
    pub(super) fn outer_text(&mut self, token: Token, backing: &Backing<'_>) {
        let text = backing.fill(token.span, &mut self.filled);
        // Joined documents may each have a byte-order mark.
        let rest = text.trim_ascii_start();
        self.documents.is_marked |= rest.starts_with(BOM);
        let rest = rest.strip_prefix(BOM).unwrap_or(rest).trim_ascii_start();
        self.documents.has_begun |= !text.is_empty() && text != BOM;
        if !rest.is_empty() {
            let ahead = super::places::width(&text[..text.len() - rest.len()], self.resolver.encoding());
            self.findings
                .flaw(backing.place(token.span.start as usize), ahead, || "text stands outside the root".into());
        }
    }

    /// Closes whatever is open at the end of the input.
    pub(super) fn finish(&mut self, offset: u64) -> Result<(), Error> {
        self.end_text()?;
        let element = self.open.iter().next_back().map(|name| self.resolver.charset().lossy(name));
        if element.is_some() || self.documents.awaits_root {
            self.findings.cut(offset, element);
        } else if self.documents.roots == 0 {
            self.findings.flaw(offset, 0, || "it has no element".into());
        }
        (0..self.open.depth()).try_for_each(|_| self.close([offset; 2]))
    }
}

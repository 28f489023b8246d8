//! Records rows token by token. It goes where shapes cannot: into rows within rows, and across edges.

use super::balance::MAX_NESTING;
use super::boundary::BoundaryState;
use super::fields::MAX_DEPTH;
use super::gather::Markup;
use super::nil::NilPrefixes;
use super::recording::Recording;
use super::row_path::RowPath;
use super::{Cause, Halt};
use crate::options::MAX_BLOCK_SIZE;
use crate::query::forward::automaton::Steps;
use crate::scan::encoding::Encoding;
use crate::scan::{Attribute, Kind, Token, is_blank};
use crate::xml::check::has_broken_attribute;
use crate::xml::{BOM, Resolver, declared_prefix, nil};
use memchr::{memchr, memrchr};
use std::borrow::Cow;

/// Where to stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Until {
    /// At the end of the bytes, which more will follow.
    Edge,
    /// At the end of the input.
    End,
    /// As soon as no row is open.
    RowEnds,
}

#[derive(Debug)]
pub(super) struct Tokens<'a> {
    path: &'a RowPath,
    pub(super) boundary: BoundaryState,
    memory_limit: Option<u64>,
    /// Of the document and of each open element, with the number of this reader's rows that are open there.
    states: Vec<(Steps, usize)>,
    pub(super) recording: Recording,
    /// The outermost open row, unless it began before this reader did: its depth and its number.
    row: Option<(usize, usize)>,
    /// Whether the last event is a text that may go on.
    is_in_text: bool,
    nil_prefixes: NilPrefixes,
    /// Complete rows, with the resolver for their values.
    pub(super) done: Vec<(Recording, Resolver)>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(path: &'a RowPath, boundary: BoundaryState, memory_limit: Option<u64>) -> Self {
        let states = boundary.states(&boundary.open, path).into_iter().map(|state| (state.0, 0)).collect();
        Self {
            path,
            nil_prefixes: boundary.nil_prefixes.clone(),
            boundary,
            memory_limit,
            states,
            recording: Recording::default(),
            row: None,
            is_in_text: false,
            done: Vec::new(),
        }
    }

    pub(super) fn is_in_row(&self) -> bool {
        self.row.is_some()
    }

    /// Moves the complete rows to `done`.
    pub(super) fn flush(&mut self) {
        let complete = self.row.map_or(self.recording.rows.len(), |(_, number)| number);
        if complete > 0 {
            let rest = self.recording.split_off(complete);
            let resolver = self.boundary.resolver_for(self.recording.size());
            self.done.push((std::mem::replace(&mut self.recording, rest), resolver));
            self.row = self.row.map(|(depth, _)| (depth, 0));
        }
    }

    /// Reads the next of the document's bytes.
    pub(super) fn feed(&mut self, bytes: &[u8], until: Until) -> Result<(), Halt> {
        let text = self.text_of(bytes);
        let mut carry = std::mem::take(&mut self.boundary.carry);
        if carry.is_empty() {
            carry = text[self.scan(&text, until)?..].to_vec();
        } else {
            carry.extend_from_slice(&text);
            if carry.len() >= MAX_BLOCK_SIZE * 2 {
                return Err(Cause::TooLarge.into());
            }
            // Waiting until it has doubled keeps the time for one huge comment linear.
            if carry.len() < 2 * self.boundary.stalled && !bytes.is_empty() {
                self.boundary.carry = carry;
                return Ok(());
            }
            carry.drain(..self.scan(&carry, until)?);
        }
        (self.boundary.stalled, self.boundary.carry) = (carry.len(), carry);
        let is_cut = self.boundary.open.depth() > 0 || self.boundary.awaits_root || !self.boundary.carry.is_empty();
        if until == Until::End && is_cut {
            // A comment or the like that never ends is text to the walker, which reads the tags after it.
            return Err(if self.boundary.carry.contains(&b'>') { Halt::Declined } else { Cause::CutShort.into() });
        }
        if self.is_in_row() {
            self.recording.check_size(0, None)?;
        }
        Ok(())
    }

    /// Fails if the open row has outgrown the memory limit.
    pub(super) fn check_row(&self) -> Result<(), Cause> {
        self.recording.check_size(self.boundary.carry.len(), self.memory_limit)
    }

    /// UTF-16 as UTF-8, without a last character that is incomplete.
    fn text_of<'b>(&mut self, bytes: &'b [u8]) -> Cow<'b, [u8]> {
        let encoding = self.boundary.resolver.encoding();
        if encoding == Encoding::Bytes {
            return Cow::Borrowed(bytes);
        }
        let mut bytes = [&self.boundary.half, bytes].concat();
        let even = bytes.len() & !1;
        let high = even.checked_sub(if encoding == Encoding::Utf16Le { 1 } else { 2 }).map(|at| bytes[at]);
        self.boundary.half = bytes.split_off(if matches!(high, Some(0xd8..0xdc)) { even - 2 } else { even });
        Cow::Owned(encoding.to_utf8(&bytes))
    }

    /// Returns how much of `text` it has read.
    fn scan(&mut self, all: &[u8], until: Until) -> Result<usize, Halt> {
        let mut text = all;
        let mut scanner = self.boundary.resolver.scanner(text);
        while let Some(token) = scanner.next() {
            let (inner, rest) = (token.inner.of(text), &text[token.span.range().end..]);
            let was_in_text = std::mem::replace(&mut self.is_in_text, false);
            match token.kind {
                Kind::Text => {
                    let markup = memchr(b'<', inner);
                    let may_be_cut = rest.is_empty() && markup == memrchr(b'<', inner);
                    if markup.is_some() && !(may_be_cut || scanner.is_unfinished()) {
                        return Err(Halt::Declined);
                    }
                    let settled = &inner[..markup.unwrap_or(inner.len())];
                    self.text(settled, was_in_text)?;
                    if markup.is_some() {
                        return Ok(all.len() - rest.len() - inner.len() + settled.len());
                    }
                }
                Kind::Cdata if self.is_in_row() => self.recording.text(inner, Markup::Cdata),
                Kind::StartTag | Kind::EmptyTag => self.start_tag(token, scanner.attributes(), text)?,
                Kind::EndTag if self.boundary.open.closed_by(inner) == 1 => self.close(),
                Kind::EndTag => return Err(Halt::Declined),
                Kind::Instruction | Kind::Doctype if self.boundary.open.depth() == 0 => {
                    self.flush();
                    self.boundary.declare(token.kind, inner)?;
                    (text, scanner) = (rest, self.boundary.resolver.scanner(rest));
                }
                Kind::Cdata | Kind::Comment | Kind::Instruction | Kind::Doctype => {}
            }
            if until == Until::RowEnds && !self.is_in_row() {
                break;
            }
        }
        Ok(all.len())
    }

    fn text(&mut self, text: &[u8], goes_on: bool) -> Result<(), Halt> {
        if self.is_in_row() {
            if goes_on {
                self.recording.go_on(text)
            } else {
                self.recording.text(text, Markup::Text)
            }
            self.is_in_text = true;
        }
        self.boundary.is_marked |= self.boundary.open.depth() == 0 && text.trim_ascii_start().starts_with(BOM);
        let is_padding = || {
            text.trim_ascii_start().strip_prefix(BOM).unwrap_or(text).iter().all(|&byte| is_blank(byte) || byte == 0)
        };
        if self.boundary.open.depth() > 0 || is_padding() { Ok(()) } else { Err(Halt::Declined) }
    }

    fn start_tag(&mut self, token: Token, attributes: &[Attribute], text: &[u8]) -> Result<(), Halt> {
        let (written, depth) = (token.inner.of(text), self.boundary.open.depth());
        let name = self.boundary.name(written);
        let (steps, is_row) = self.path.descend(self.states[depth].0, &name);
        let rows = self.states[depth].1 + usize::from(is_row);
        // Each row is gone through for itself, so the time grows with the square of this. Faults are the walker's to report.
        if rows > MAX_DEPTH || depth > MAX_NESTING || (rows > 0 && has_broken_attribute(attributes, text)) {
            return Err(Halt::Declined);
        }
        if is_row {
            self.row.get_or_insert((depth, self.recording.rows.len()));
            self.recording.begin_row();
        }
        let pairs = attributes.iter().map(|one| (one.name.of(text), one.value.unwrap_or_default().of(text)));
        if depth == 0 {
            self.boundary.begin_root(pairs.clone());
        }
        if self.is_in_row() {
            self.recording.open(&name);
        }
        if !attributes.is_empty() || self.boundary.resolver.default_names().next().is_some() {
            self.attributes(written, pairs)?;
        }
        self.states.push((steps, rows));
        self.boundary.open.push(written);
        self.boundary.awaits_root = false;
        if token.kind == Kind::EmptyTag {
            self.close();
        }
        Ok(())
    }

    fn attributes<'t>(
        &mut self,
        element: &[u8],
        written: impl Iterator<Item = (&'t [u8], &'t [u8])> + Clone,
    ) -> Result<(), Halt> {
        let (is_in_row, names) = (self.is_in_row(), written.clone().map(|(name, _)| name));
        let mut resolver = self.boundary.resolver.default_names().next().map(|_| self.boundary.resolver.clone());
        let declared =
            resolver.as_mut().map(|one| one.defaults(element, names.clone(), |name| declared_prefix(name).is_some()));
        let declared = declared.transpose().map_err(Cause::of_xml)?.unwrap_or_default();
        let mut bind = |name: &[u8], uri: &[u8]| {
            let Some(prefix) = declared_prefix(name) else { return Ok(()) };
            self.nil_prefixes.bind(prefix, uri == nil::NAMESPACE);
            if self.nil_prefixes.contradicts(&self.boundary.nil_prefixes) { Err(Halt::Declined) } else { Ok(()) }
        };
        written.clone().try_for_each(|(name, uri)| bind(name, uri))?;
        declared.iter().try_for_each(|[name, uri]| bind(name, uri))?;
        if !is_in_row {
            return Ok(());
        }
        let mut add = |name: &[u8], value: &[u8], markup| {
            if let Some(prefix) = nil::prefix(name)
                && self.nil_prefixes.is_instance(prefix).filter(|_| !value.contains(&b'&')).ok_or(Halt::Declined)?
                && nil::is_true(value)
            {
                self.recording.nil();
            }
            self.recording.property([b"@", name], value, markup);
            Ok(())
        };
        for (name, value) in written.filter(|(name, _)| declared_prefix(name).is_none()) {
            add(&self.boundary.name(name), value, self.boundary.attribute(element, name))?;
        }
        self.boundary
            .defaults(element, names, |_| true)?
            .iter()
            .try_for_each(|[name, value]| add(name, value, Markup::Resolved))
    }

    fn close(&mut self) {
        self.states.pop();
        self.boundary.open.pop();
        if self.is_in_row() {
            self.recording.close();
            self.row.take_if(|(depth, _)| *depth == self.boundary.open.depth());
        }
    }
}

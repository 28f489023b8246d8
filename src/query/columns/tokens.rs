//! Records rows token by token. It goes where shapes cannot: into rows within rows, and across edges.

use super::Cause;
use super::gather::Markup;
use super::outline::MAX_DEPTH;
use super::recording::Recording;
use super::row_path::RowPath;
use super::setting::{Setting, declares_namespace};
use crate::options::MAX_BLOCK_SIZE;
use crate::query::automaton::Steps;
use crate::query::chars::{BOM, Resolver};
use crate::query::check::has_broken_attribute;
use crate::scan::encoding::Encoding;
use crate::scan::{Attribute, Kind, Token, is_blank};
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
    pub(super) setting: Setting,
    memory_limit: Option<u64>,
    /// Of the document and of each open element, with the number of this reader's rows that are open there.
    states: Vec<(Steps, usize)>,
    pub(super) recording: Recording,
    /// The outermost open row, unless it began before this reader did: its depth and its number.
    row: Option<(usize, usize)>,
    /// Whether the last event is a text that may go on.
    is_in_text: bool,
    /// Complete rows, with the resolver for their values.
    pub(super) done: Vec<(Recording, Resolver)>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(path: &'a RowPath, setting: Setting, memory_limit: Option<u64>) -> Self {
        let states = setting.states(&setting.open, path).into_iter().map(|state| (state.0, 0)).collect();
        Self {
            path,
            setting,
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
            let resolver = self.setting.resolver_for(self.recording.size());
            self.done.push((std::mem::replace(&mut self.recording, rest), resolver));
            self.row = self.row.map(|(depth, _)| (depth, 0));
        }
    }

    /// Reads the next of the document's bytes.
    pub(super) fn feed(&mut self, bytes: &[u8], until: Until) -> Result<(), Cause> {
        let text = self.text_of(bytes);
        let mut carry = std::mem::take(&mut self.setting.carry);
        if carry.is_empty() {
            carry = text[self.scan(&text, until)?..].to_vec();
        } else {
            carry.extend_from_slice(&text);
            if carry.len() >= MAX_BLOCK_SIZE * 2 {
                return Err(Cause::TooLarge);
            }
            // Waiting until it has doubled keeps the time for one huge comment linear.
            if carry.len() < 2 * self.setting.stalled && !bytes.is_empty() {
                self.setting.carry = carry;
                return Ok(());
            }
            carry.drain(..self.scan(&carry, until)?);
        }
        (self.setting.stalled, self.setting.carry) = (carry.len(), carry);
        let is_cut = self.setting.open.depth() > 0 || self.setting.awaits_root || !self.setting.carry.is_empty();
        if until == Until::End && is_cut {
            // A comment or the like that never ends is text to the walker, which reads the tags after it.
            return Err(if self.setting.carry.contains(&b'>') { Cause::Indivisible } else { Cause::CutShort });
        }
        if self.is_in_row() {
            self.recording.check_size(0, None)?;
        }
        Ok(())
    }

    /// Fails if the open row has outgrown the memory limit.
    pub(super) fn check_row(&self) -> Result<(), Cause> {
        self.recording.check_size(self.setting.carry.len(), self.memory_limit)
    }

    /// UTF-16 as UTF-8, without a last character that is incomplete.
    fn text_of<'b>(&mut self, bytes: &'b [u8]) -> Cow<'b, [u8]> {
        let encoding = self.setting.resolver.encoding();
        if encoding == Encoding::Bytes {
            return Cow::Borrowed(bytes);
        }
        let mut bytes = [&self.setting.half, bytes].concat();
        let even = bytes.len() & !1;
        let high = even.checked_sub(if encoding == Encoding::Utf16Le { 1 } else { 2 }).map(|at| bytes[at]);
        self.setting.half = bytes.split_off(if matches!(high, Some(0xd8..0xdc)) { even - 2 } else { even });
        Cow::Owned(encoding.to_utf8(&bytes))
    }

    /// Returns how much of `text` it has read.
    fn scan(&mut self, all: &[u8], until: Until) -> Result<usize, Cause> {
        let mut text = all;
        let mut scanner = self.setting.resolver.scanner(text);
        while let Some(token) = scanner.next() {
            let (inner, rest) = (token.inner.of(text), &text[token.span.range().end..]);
            let was_in_text = std::mem::replace(&mut self.is_in_text, false);
            match token.kind {
                Kind::Text => {
                    let markup = memchr(b'<', inner);
                    let may_be_cut = rest.is_empty() && markup == memrchr(b'<', inner);
                    if markup.is_some() && !(may_be_cut || scanner.is_unfinished()) {
                        return Err(Cause::Indivisible);
                    }
                    let settled = &inner[..markup.unwrap_or(inner.len())];
                    self.text(settled, was_in_text)?;
                    if markup.is_some() {
                        return Ok(all.len() - rest.len() - inner.len() + settled.len());
                    }
                }
                Kind::Cdata if self.is_in_row() => self.recording.text(inner, Markup::Cdata),
                Kind::StartTag | Kind::EmptyTag => self.start_tag(token, scanner.attributes(), text)?,
                Kind::EndTag if self.setting.open.closed_by(inner) == 1 => self.close(),
                Kind::EndTag => return Err(Cause::Indivisible),
                Kind::Instruction | Kind::Doctype if self.setting.open.depth() == 0 => {
                    self.flush();
                    self.setting.declare(token.kind, inner)?;
                    (text, scanner) = (rest, self.setting.resolver.scanner(rest));
                }
                Kind::Cdata | Kind::Comment | Kind::Instruction | Kind::Doctype => {}
            }
            if until == Until::RowEnds && !self.is_in_row() {
                break;
            }
        }
        Ok(all.len())
    }

    fn text(&mut self, text: &[u8], goes_on: bool) -> Result<(), Cause> {
        if self.is_in_row() {
            if goes_on {
                self.recording.go_on(text)
            } else {
                self.recording.text(text, Markup::Text)
            }
            self.is_in_text = true;
        }
        let is_padding = || text.strip_prefix(BOM).unwrap_or(text).iter().all(|&byte| is_blank(byte) || byte == 0);
        if self.setting.open.depth() > 0 || is_padding() { Ok(()) } else { Err(Cause::Indivisible) }
    }

    fn start_tag(&mut self, token: Token, attributes: &[Attribute], text: &[u8]) -> Result<(), Cause> {
        let (written, depth) = (token.inner.of(text), self.setting.open.depth());
        let name = self.setting.name(written);
        let (steps, is_row) = self.path.descend(self.states[depth].0, &name);
        let rows = self.states[depth].1 + usize::from(is_row);
        // Each row is gone through for itself, so the time grows with the square of this. Faults are the walker's to report.
        if rows > MAX_DEPTH || (rows > 0 && has_broken_attribute(attributes, text)) {
            return Err(Cause::Indivisible);
        }
        if is_row {
            self.row.get_or_insert((depth, self.recording.rows.len()));
            self.recording.begin_row();
        }
        if self.is_in_row() {
            self.recording.open(&name);
            for Attribute { name, value, .. } in attributes.iter().filter(|one| !declares_namespace(one.name.of(text)))
            {
                let (name, value) = (name.of(text), value.unwrap_or_default().of(text));
                self.recording.property([b"@", &self.setting.name(name)], value, self.setting.attribute(written, name));
            }
        }
        self.states.push((steps, rows));
        self.setting.open.push(written);
        self.setting.awaits_root = false;
        if token.kind == Kind::EmptyTag {
            self.close();
        }
        Ok(())
    }

    fn close(&mut self) {
        self.states.pop();
        self.setting.open.pop();
        if self.is_in_row() {
            self.recording.close();
            self.row.take_if(|(depth, _)| *depth == self.setting.open.depth());
        }
    }
}

//! A phrase is a value, or the piece of a shape between two values. A document is a row of them.

use super::place::{Margin, Position};
use crate::base::fault::Fault;
use crate::base::wire::checksum;
use crate::model::append::OutputBuffer;
use crate::scan::{Span, is_blank};
use crate::split::{self, Step};

/// Markup that is no longer, such as `>`, says nothing of the value after it. Frozen by the format.
const MAX_NAMELESS: usize = 2;

/// What a phrase does to the document's structure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PhraseRole {
    /// Markup that a value follows.
    Lead = 0,
    /// The last piece of a shape that opens and closes nothing.
    Stay = 1,
    Open = 2,
    Close = 3,
    Value = 4,
}

/// A role, and whether the phrase's last line starts with the margin, which its text then leaves out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PhraseKind {
    role: PhraseRole,
    is_indented: bool,
}

impl PhraseKind {
    pub(crate) const VALUE: Self = Self { role: PhraseRole::Value, is_indented: false };

    pub(crate) fn id(self) -> u8 {
        (self.role as u8) << 1 | u8::from(self.is_indented)
    }

    pub(crate) fn from_id(id: usize) -> Result<Self, Fault> {
        let role =
            [PhraseRole::Lead, PhraseRole::Stay, PhraseRole::Open, PhraseRole::Close, PhraseRole::Value].get(id >> 1);
        let role = role.filter(|_| id <= Self::VALUE.id().into());
        role.map(|&role| Self { role, is_indented: id & 1 != 0 }).ok_or(Fault::Corrupt("a phrase is of no known kind"))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Phrase {
    pub(crate) text: Span,
    /// Stands for markup in contexts, whatever white space it starts with. It is odd if the markup holds a name.
    pub(super) key: u32,
    /// Where the margin goes in its text; 0 if it is not indented.
    pub(super) line: u8,
    /// What its text adds to the margin there.
    pub(super) indent: Margin,
    pub(crate) role: PhraseRole,
}

/// Where the last line of some markup starts, if that is not its first and not too far on.
fn last_line(text: &[u8]) -> Option<u8> {
    text.iter().rposition(|&byte| byte == b'\n').and_then(|at| u8::try_from(at + 1).ok())
}

impl Phrase {
    /// The phrase that `span` of `buffer` holds.
    #[inline]
    pub(super) fn new(buffer: &[u8], span: Span, PhraseKind { role, is_indented }: PhraseKind) -> Self {
        if role == PhraseRole::Value {
            return Self { text: span, key: 0, line: 0, indent: Margin::default(), role };
        }
        let text = span.of(buffer);
        let line = last_line(text).filter(|_| is_indented).unwrap_or(0);
        let indent = if line == 0 { Margin::default() } else { Margin::at_start_of(&text[line.into()..]) };
        let start = text.iter().take_while(|&&byte| is_blank(byte) || byte == b'"').count();
        let is_named = text.len() - start > MAX_NAMELESS;
        let key = (checksum(&text[start..]) ^ (role as u32) << 2) & !1 | u32::from(is_named);
        Self { text: span, key, line, indent, role }
    }

    pub(crate) fn kind(&self) -> PhraseKind {
        PhraseKind { role: self.role, is_indented: self.line != 0 }
    }

    /// Appends its bytes to the document so far.
    #[inline(always)]
    pub(super) fn print(&self, buffer: &[u8], margin: Margin, out: &mut OutputBuffer) {
        match self.line {
            0 => out.put(buffer, self.text.range()),
            line => out.put_indented(buffer, self.text.range(), line.into(), margin.blank, margin.len.into()),
        }
    }
}

/// A document as phrases.
#[derive(Debug, Default)]
pub(crate) struct Document {
    pub(super) text: Vec<u8>,
    pub(super) phrases: Vec<Phrase>,
    /// Of the bytes that it stands for.
    pub(crate) len: usize,
}

impl Document {
    /// Any bytes will do.
    pub(crate) fn new(bytes: &[u8]) -> Self {
        // All values go to one container, in document order.
        let split = split::split(bytes, false);
        let mut values = split.containers.first().into_iter().flatten();
        let (mut document, mut place) =
            (Self { text: Vec::with_capacity(bytes.len()), ..Self::default() }, Position::new());
        for shape in split.skeleton.structure.iter().map(|&id| &split.skeleton.shapes[usize::from(id)]) {
            for (piece, hole) in shape.pieces() {
                let role = match (hole, shape.step) {
                    (Some(_), _) => PhraseRole::Lead,
                    (None, Step::Stay) => PhraseRole::Stay,
                    (None, Step::Open) => PhraseRole::Open,
                    (None, Step::Close(_)) => PhraseRole::Close,
                };
                let value = hole.and_then(|_| values.next()).map(|value| (value.of(bytes), PhraseRole::Value));
                for (text, role) in [(piece, role)].into_iter().chain(value) {
                    // A reader stops at the last byte, so empty phrases after it are left out.
                    if document.len < bytes.len() {
                        document.push(text, role, &mut place);
                    }
                }
            }
        }
        document
    }

    fn push(&mut self, text: &[u8], role: PhraseRole, place: &mut Position) {
        let (start, margin) = (self.text.len(), place.margin());
        let line = if role == PhraseRole::Value { None } else { last_line(text).map(usize::from) };
        let line = line
            .filter(|&line| text[line..].iter().take_while(|&&byte| byte == margin.blank).count() >= margin.len.into());
        self.text.extend_from_slice(&text[..line.unwrap_or(0)]);
        self.text.extend_from_slice(&text[line.map_or(0, |line| line + usize::from(margin.len))..]);
        let kind = PhraseKind { role, is_indented: line.is_some() };
        let phrase = Phrase::new(&self.text, Span::new(start, self.text.len()), kind);
        place.advance(&phrase);
        self.phrases.push(phrase);
        self.len += text.len();
    }
}

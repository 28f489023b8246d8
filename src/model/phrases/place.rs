//! The parser state between two phrases: the open elements, their indentation, and the contexts of the next phrase.

use super::phrase::{Phrase, PhraseRole};

/// How many open elements are remembered. Frozen by the format.
const RING: usize = 32;

/// So many spaces, or so many tabs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Margin {
    pub(super) blank: u8,
    pub(super) len: u8,
}

impl Default for Margin {
    fn default() -> Self {
        Self { blank: b' ', len: 0 }
    }
}

impl Margin {
    /// Frozen by the format.
    const MAX_LEN: u8 = 64;

    pub(super) fn at_start_of(line: &[u8]) -> Self {
        let blank = if line.starts_with(b"\t") { b'\t' } else { b' ' };
        Self { blank, len: line.iter().take(Self::MAX_LEN.into()).take_while(|&&byte| byte == blank).count() as u8 }
    }

    /// Of tabs, if either is.
    #[inline(always)]
    fn plus(self, more: Self) -> Self {
        Self { blank: self.blank.min(more.blank), len: (self.len + more.len).min(Self::MAX_LEN) }
    }
}

/// An element, known by the first piece of its start tag.
#[derive(Debug, Clone, Copy, Default)]
struct Element {
    key: u32,
    margin: Margin,
}

#[derive(Debug)]
pub(crate) struct Position {
    pub(crate) wants_value: bool,
    /// Whether a shape has begun and not ended.
    in_shape: bool,
    /// The element of that shape, or else the parent.
    owner: Element,
    /// The open elements, as a ring: they only serve as contexts, so the outermost may be lost.
    open: [Element; RING],
    depth: u8,
    /// The key of the last markup.
    markup: u32,
}

impl Position {
    pub(crate) fn new() -> Self {
        let outside = Element::default();
        Self { wants_value: false, in_shape: false, owner: outside, open: [outside; RING], depth: 0, markup: 0 }
    }

    /// What an indented phrase has at the start of its last line.
    #[inline(always)]
    pub(super) fn margin(&self) -> Margin {
        self.owner.margin
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, phrase: &Phrase) {
        self.wants_value = phrase.role == PhraseRole::Lead;
        if phrase.role == PhraseRole::Value {
            return;
        }
        self.markup = phrase.key;
        if phrase.role == PhraseRole::Close {
            self.depth = self.depth.wrapping_sub(1);
        } else if phrase.role != PhraseRole::Stay {
            if !self.in_shape && phrase.text.len > 0 {
                (self.in_shape, self.owner) =
                    (true, Element { key: phrase.key, margin: self.margin().plus(phrase.indent) });
            }
            if phrase.role == PhraseRole::Lead {
                return;
            }
            self.depth = self.depth.wrapping_add(1);
            self.open[usize::from(self.depth) % RING] = self.owner;
        }
        (self.in_shape, self.owner) = (false, self.open[usize::from(self.depth) % RING]);
    }

    /// The context that the last markup gives in its element: for a value, its container.
    #[inline(always)]
    pub(crate) fn field(&self) -> u32 {
        self.markup ^ self.owner.key.rotate_left(9) ^ u32::from(self.wants_value) << 1
    }

    /// The same in any element; for markup, only whether it starts a shape.
    #[inline(always)]
    pub(crate) fn family(&self) -> u32 {
        if self.wants_value { self.markup } else { 2 * u32::from(self.in_shape) }
    }

    /// The context for coding a new phrase's bytes: its family if its markup names an attribute or an element, or else
    /// its field.
    #[inline(always)]
    pub(crate) fn topic(&self) -> u32 {
        if self.wants_value && self.markup & 1 == 0 { self.field() } else { self.family() }
    }
}

//! Where a row of phrases has got to: the open elements, their margins, and the contexts of what comes next.

use super::phrase::{Phrase, Role};
use crate::model::append::CHUNK;

/// So many spaces, or with the high bit so many tabs.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Margin(u8);

impl Margin {
    const TABS: u8 = 0x80;
    /// Frozen by the format.
    const MAX_LEN: usize = 64;

    pub(super) fn at_start_of(line: &[u8]) -> Self {
        let empty = Self(if line.starts_with(b"\t") { Self::TABS } else { 0 });
        Self(empty.0 | line.iter().take(Self::MAX_LEN).take_while(|&&byte| byte == empty.blank()).count() as u8)
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        (self.0 & !Self::TABS).into()
    }

    #[inline(always)]
    pub(super) fn blank(self) -> u8 {
        if self.0 & Self::TABS == 0 { b' ' } else { b'\t' }
    }

    #[inline(always)]
    fn plus(self, more: Self) -> Self {
        const { assert!(Self::MAX_LEN <= CHUNK) };
        Self((self.0 | more.0) & Self::TABS | (self.len() + more.len()).min(Self::MAX_LEN) as u8)
    }
}

/// An element, known by the first piece of its start tag.
#[derive(Debug, Clone, Copy, Default)]
struct Element {
    key: u32,
    margin: Margin,
}

#[derive(Debug)]
pub(crate) struct Place {
    pub(crate) wants_value: bool,
    /// Whether a shape has begun and not ended.
    in_shape: bool,
    /// The element of that shape, or else the parent.
    owner: Element,
    parent: Element,
    ancestors: Vec<Element>,
    /// The key of the last markup.
    markup: u32,
}

impl Place {
    pub(crate) fn new() -> Self {
        let (outside, ancestors) = (Element::default(), Vec::with_capacity(16));
        Self { wants_value: false, in_shape: false, owner: outside, parent: outside, ancestors, markup: 0 }
    }

    /// What an indented phrase has at the start of its last line.
    #[inline(always)]
    pub(super) fn margin(&self) -> Margin {
        self.owner.margin
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, phrase: &Phrase) {
        self.wants_value = phrase.role == Role::Lead;
        if phrase.role == Role::Value {
            return;
        }
        self.markup = phrase.key;
        if !self.in_shape && phrase.text.len > 0 {
            (self.in_shape, self.owner) =
                (true, Element { key: phrase.key, margin: self.margin().plus(phrase.indent) });
        }
        match phrase.role {
            Role::Lead | Role::Value => return,
            Role::Stay => {}
            Role::Open => self.ancestors.push(std::mem::replace(&mut self.parent, self.owner)),
            Role::Close => self.parent = self.ancestors.pop().unwrap_or_default(),
        }
        (self.in_shape, self.owner) = (false, self.parent);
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

    /// What a speller knows of a phrase: its family if its markup names an attribute or an element, or else its field.
    #[inline(always)]
    pub(crate) fn topic(&self) -> u32 {
        if self.wants_value && self.markup & 1 == 0 { self.field() } else { self.family() }
    }
}

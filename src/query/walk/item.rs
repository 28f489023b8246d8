//! A token as the walker takes it, whether from plain bytes or from a shape.

use super::places::LOCAL;
use crate::query::automaton::Steps;
use crate::scan::{Attribute, Span, Token};

/// A class of `None` is worked out from the name when the node is met.
pub(super) type Class = Option<Steps>;

#[derive(Debug, Clone)]
pub(super) struct Item {
    pub(super) token: Token,
    pub(super) class: Class,
    pub(super) attributes: Vec<(Attribute, Class)>,
}

/// What an item's spans refer to: plain bytes, or a template with one byte standing in each hole.
#[derive(Debug, Clone, Copy)]
pub(super) struct Backing<'a> {
    pub(super) text: &'a [u8],
    /// Each hole's place in the text and its value, in order.
    pub(super) holes: &'a [(u32, &'a [u8])],
    /// The local place of the text's first byte.
    pub(super) base: u64,
    /// The text is an entity's, and all of it has the place of the reference.
    pub(super) is_entity: bool,
}

impl<'a> Backing<'a> {
    #[inline]
    pub(super) fn place(&self, at: usize) -> u64 {
        LOCAL | (self.base + if self.is_entity { 0 } else { at as u64 })
    }

    /// The document's bytes for a span: with its holes filled, in `scratch` if need be.
    #[inline]
    pub(super) fn fill<'s>(&self, span: Span, scratch: &'s mut Vec<u8>) -> &'s [u8]
    where
        'a: 's,
    {
        let (mut from, end) = (span.start as usize, span.range().end);
        let holes = &self.holes[self.holes.partition_point(|&(at, _)| at < span.start)..];
        match holes.first() {
            Some(&(at, value)) if at == span.start && span.len == 1 => return value,
            Some(&(at, _)) if (at as usize) < end => {}
            _ => return span.of(self.text),
        }
        scratch.clear();
        for &(at, value) in holes.iter().take_while(|&&(at, _)| (at as usize) < end) {
            scratch.extend_from_slice(&self.text[from..at as usize]);
            scratch.extend_from_slice(value);
            from = at as usize + 1;
        }
        scratch.extend_from_slice(&self.text[from..end]);
        scratch
    }
}

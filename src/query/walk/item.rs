//! A token as the walker takes it, whether from plain bytes or from a shape.

use super::places::LOCAL;
use crate::query::forward::automaton::{Automaton, Steps};
use crate::query::syntax::NodeKind;
use crate::scan::{Attribute, Kind, Span, Token};
use crate::split::ParsedShape;

/// A class of `None` is worked out from the name when the node is met.
pub(super) type Class = Option<Steps>;

#[derive(Debug, Clone)]
pub(super) struct Item {
    pub(super) token: Token,
    pub(super) class: Class,
    pub(super) attributes: Vec<(Attribute, Class)>,
}

impl Item {
    /// The tokens of a shape. Its nodes are taken not to match the steps that are `ruled_out`.
    pub(super) fn of_shape(shape: &ParsedShape, automaton: &Automaton, ruled_out: Steps) -> Vec<Self> {
        // Only the walk will know which encoding the other names are in.
        let class = |kind, name: &[u8]| name.is_ascii().then(|| automaton.class(kind, name) & !ruled_out);
        let item = |token: Token| match token.kind {
            Kind::StartTag | Kind::EmptyTag => {
                let attributes =
                    shape.attributes.iter().map(|&one| (one, class(NodeKind::Attribute, one.name.of(&shape.text))));
                Self {
                    token,
                    class: class(NodeKind::Element, token.inner.of(&shape.text)),
                    attributes: attributes.collect(),
                }
            }
            Kind::Text | Kind::Cdata => Self { token, class: class(NodeKind::Text, b""), attributes: Vec::new() },
            kind => Self { token, class: Some(super::steps_of(automaton, kind)), attributes: Vec::new() },
        };
        shape.tokens().map(item).collect()
    }

    /// No less than the class of its own node. `text` is what its spans refer to.
    pub(super) fn possible_class(&self, text: &[u8], automaton: &Automaton) -> Steps {
        self.class.unwrap_or_else(|| automaton.possible_class(NodeKind::Element, self.token.inner.of(text)))
    }

    /// The same for each of its attributes.
    pub(super) fn possible_attributes(
        &self,
        text: &[u8],
        automaton: &Automaton,
    ) -> impl Iterator<Item = (Attribute, Steps)> {
        self.attributes.iter().map(move |&(one, class)| {
            (one, class.unwrap_or_else(|| automaton.possible_class(NodeKind::Attribute, one.name.of(text))))
        })
    }
}

/// All the steps that a node of a shape with these items may match.
pub(super) fn shape_class(shape: &ParsedShape, items: &[Item], automaton: &Automaton) -> Steps {
    items.iter().fold(0, |all, item| {
        let all = all | item.possible_class(&shape.text, automaton);
        item.possible_attributes(&shape.text, automaton).fold(all, |all, (_, class)| all | class)
    })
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

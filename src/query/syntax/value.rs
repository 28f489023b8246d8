//! XPath's four types, and its rules for converting and comparing them.

use super::{Operator, any_pair, number_text, to_number};
use std::borrow::Cow;

/// Whatever knows the string values of nodes of type `N`.
pub(crate) trait StringValues<N> {
    fn text(&self, node: N) -> &[u8];
}

#[derive(Debug, Clone)]
pub(crate) enum Value<'a, N> {
    /// In document order, each once.
    Nodes(Vec<N>),
    Number(f64),
    String(Cow<'a, [u8]>),
    Boolean(bool),
}

impl<'a, N: Copy> Value<'a, N> {
    #[inline]
    pub(crate) fn boolean(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::Boolean(value) => *value,
        }
    }

    #[inline]
    pub(crate) fn number(&self, texts: &impl StringValues<N>) -> f64 {
        match self {
            Self::Nodes(nodes) => nodes.first().map_or(f64::NAN, |&first| to_number(texts.text(first))),
            Self::Number(number) => *number,
            Self::String(text) => to_number(text),
            Self::Boolean(value) => u8::from(*value).into(),
        }
    }

    #[inline]
    pub(crate) fn string(self, texts: &'a impl StringValues<N>) -> Cow<'a, [u8]> {
        match self {
            Self::Nodes(nodes) => nodes.first().map_or(&[][..], |&first| texts.text(first)).into(),
            Self::Number(number) => number_text(number).into_bytes().into(),
            Self::String(text) => text,
            Self::Boolean(value) => value.to_string().into_bytes().into(),
        }
    }

    pub(crate) fn compare(&self, operator: Operator, other: &Self, texts: &impl StringValues<N>) -> bool {
        let text = |node: &N| texts.text(*node);
        match (self, other) {
            (Self::Nodes(left), Self::Nodes(right)) => {
                any_pair(left.iter().map(text), operator, right.iter().map(text))
            }
            (Self::Nodes(_), Self::Boolean(right)) => operator.holds(self.boolean(), *right),
            (Self::Nodes(left), Self::String(right)) if operator.is_equality() => {
                left.iter().any(|node| operator.holds_for_strings(text(node), right))
            }
            (Self::Nodes(left), _) => {
                let right = other.number(texts);
                left.iter().any(|node| operator.holds(to_number(text(node)), right))
            }
            (_, Self::Nodes(_)) => other.compare(operator.mirrored(), self, texts),
            (Self::Boolean(_), _) | (_, Self::Boolean(_)) if operator.is_equality() => {
                operator.holds(self.boolean(), other.boolean())
            }
            (Self::String(left), Self::String(right)) if operator.is_equality() => {
                operator.holds_for_strings(left, right)
            }
            _ => operator.holds(self.number(texts), other.number(texts)),
        }
    }
}

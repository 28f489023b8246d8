//! XPath's four types, and its rules for converting and comparing them.

use super::{NodeId, Tree};
use crate::query::syntax::{Operator, any_pair, number_text, to_number};
use std::borrow::Cow;

#[derive(Debug, Clone)]
pub(crate) enum Value<'a> {
    /// In document order, each once.
    Nodes(Vec<NodeId>),
    Number(f64),
    String(Cow<'a, [u8]>),
    Boolean(bool),
}

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn boolean(&self) -> bool {
        match self {
            Self::Nodes(nodes) => !nodes.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::Boolean(value) => *value,
        }
    }

    #[inline]
    pub(super) fn number(&self, tree: &Tree) -> f64 {
        match self {
            Self::Nodes(nodes) => nodes.first().map_or(f64::NAN, |&first| to_number(tree.text(first))),
            Self::Number(number) => *number,
            Self::String(text) => to_number(text),
            Self::Boolean(value) => u8::from(*value).into(),
        }
    }

    #[inline]
    pub(super) fn string(self, tree: &'a Tree) -> Cow<'a, [u8]> {
        match self {
            Self::Nodes(nodes) => nodes.first().map_or(&[][..], |&first| tree.text(first)).into(),
            Self::Number(number) => number_text(number).into_bytes().into(),
            Self::String(text) => text,
            Self::Boolean(value) => value.to_string().into_bytes().into(),
        }
    }

    pub(super) fn compare(&self, operator: Operator, other: &Self, tree: &Tree) -> bool {
        let text = |node: &NodeId| tree.text(*node);
        match (self, other) {
            (Self::Nodes(left), Self::Nodes(right)) => {
                any_pair(left.iter().map(text), operator, right.iter().map(text))
            }
            (Self::Nodes(_), Self::Boolean(right)) => operator.holds(self.boolean(), *right),
            (Self::Nodes(left), Self::String(right)) if operator.is_equality() => {
                left.iter().any(|node| (text(node) == &**right) == (operator == Operator::Equal))
            }
            (Self::Nodes(left), _) => {
                let right = other.number(tree);
                left.iter().any(|node| operator.holds(to_number(text(node)), right))
            }
            (_, Self::Nodes(_)) => other.compare(operator.mirrored(), self, tree),
            (Self::Boolean(_), _) | (_, Self::Boolean(_)) if operator.is_equality() => {
                operator.holds(self.boolean(), other.boolean())
            }
            (Self::String(left), Self::String(right)) if operator.is_equality() => operator.holds(left, right),
            _ => operator.holds(self.number(tree), other.number(tree)),
        }
    }
}

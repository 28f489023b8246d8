//! Predicates in the form that is evaluated, and XPath's rules for comparing and converting.

use super::Bundle;
use crate::query::automaton::Steps;
use crate::query::syntax::{Operator, any_pair, number_text, to_number};
use memchr::memmem;
use std::borrow::Cow;

#[derive(Debug, Clone)]
pub(super) enum Term {
    Or(Vec<Term>),
    And(Vec<Term>),
    Not(Box<Term>),
    Compare(Operator, Box<[Term; 2]>),
    Contains(Box<[Term; 2]>),
    StartsWith(Box<[Term; 2]>),
    /// Whether the path that starts with this step leads to a node that passes the path's test.
    Reaches(Steps),
    /// The string values of the nodes that the path with this first step leads to.
    Nodes(Steps),
    /// The string value of the node itself.
    Own,
    String(Box<[u8]>),
    Number(f64),
    Position,
}

/// What is known of the node that a predicate is about.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Facts<'a> {
    pub(super) own: &'a [u8],
    pub(super) position: u64,
    pub(super) reached: Steps,
    pub(super) bundles: &'a [Bundle],
}

#[derive(Debug, Clone, Copy)]
enum Value<'a> {
    Boolean(bool),
    Number(f64),
    String(&'a [u8]),
}

impl<'a> Value<'a> {
    fn boolean(self) -> bool {
        match self {
            Self::Boolean(value) => value,
            Self::Number(value) => value != 0.0 && !value.is_nan(),
            Self::String(value) => !value.is_empty(),
        }
    }

    fn number(self) -> f64 {
        match self {
            Self::Boolean(value) => u8::from(value).into(),
            Self::Number(value) => value,
            Self::String(value) => to_number(value),
        }
    }

    fn string(self) -> Cow<'a, [u8]> {
        match self {
            Self::Boolean(value) => value.to_string().into_bytes().into(),
            Self::Number(value) => number_text(value).into_bytes().into(),
            Self::String(value) => value.into(),
        }
    }

    #[inline]
    fn compare(self, operator: Operator, other: Self) -> bool {
        match (self, other) {
            (Self::String(left), Self::String(right)) if operator.is_equality() => {
                (left == right) == (operator == Operator::Equal)
            }
            (Self::Boolean(_), _) | (_, Self::Boolean(_)) if operator.is_equality() => {
                operator.holds(self.boolean(), other.boolean())
            }
            _ => operator.holds(self.number(), other.number()),
        }
    }
}

impl Term {
    pub(super) fn holds(&self, facts: &Facts<'_>) -> bool {
        match self {
            Self::Reaches(step) => facts.reached & step != 0,
            Self::Or(terms) => terms.iter().any(|term| term.holds(facts)),
            Self::And(terms) => terms.iter().all(|term| term.holds(facts)),
            Self::Not(term) => !term.holds(facts),
            Self::Compare(operator, pair) => match &**pair {
                [Self::Nodes(left), Self::Nodes(right)] => {
                    let texts = |step| Bundle::nodes(facts.bundles, step).map(|node| &node.bytes[..]);
                    any_pair(texts(*left), *operator, texts(*right))
                }
                [left, right] => left.any(facts, |left| right.any(facts, |right| left.compare(*operator, right))),
            },
            Self::Contains(pair) => {
                memmem::find(&pair[0].value(facts).string(), &pair[1].value(facts).string()).is_some()
            }
            Self::StartsWith(pair) => pair[0].value(facts).string().starts_with(&pair[1].value(facts).string()),
            Self::Nodes(_) | Self::Own | Self::String(_) | Self::Number(_) | Self::Position => {
                self.value(facts).boolean()
            }
        }
    }

    /// A set of nodes stands for its first.
    #[inline]
    fn value<'a>(&'a self, facts: &Facts<'a>) -> Value<'a> {
        match self {
            Self::Own => Value::String(facts.own),
            Self::String(value) => Value::String(value),
            Self::Number(value) => Value::Number(*value),
            Self::Position => Value::Number(facts.position as f64),
            Self::Nodes(step) => {
                let first = Bundle::nodes(facts.bundles, *step).min_by_key(|node| node.ordinal);
                Value::String(first.map_or(&[], |node| &node.bytes))
            }
            Self::Or(_) | Self::And(_) | Self::Not(_) | Self::Reaches(_) => Value::Boolean(self.holds(facts)),
            Self::Compare(..) | Self::Contains(_) | Self::StartsWith(_) => Value::Boolean(self.holds(facts)),
        }
    }

    /// A set of nodes passes if any one of them does.
    #[inline]
    fn any<'a>(&'a self, facts: &Facts<'a>, passes: impl Fn(Value<'a>) -> bool) -> bool {
        match self {
            Self::Nodes(step) => Bundle::nodes(facts.bundles, *step).any(|node| passes(Value::String(&node.bytes))),
            _ => passes(self.value(facts)),
        }
    }
}

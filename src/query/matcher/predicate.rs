//! Evaluates a predicate on what has been learnt of a node.

use super::NodeGroup;
use crate::query::forward::automaton::Steps;
use crate::query::forward::{Operand, Predicate, Relation};
use crate::query::syntax::{StringValues, Value};
use crate::query::walk::Node;
use memchr::memmem;

/// In place of a path's first step: the path `.`, which has none.
pub(super) const ITSELF: Steps = 0;

/// What is known of the node that a predicate is about.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct NodeFacts<'a> {
    pub(super) own: &'a [u8],
    pub(super) position: u64,
    /// The first steps of the paths that lead to a node that passes the path's test.
    pub(super) reached: Steps,
    pub(super) groups: &'a [NodeGroup],
}

impl<'a> StringValues<&'a Node> for NodeFacts<'a> {
    fn text(&self, node: &'a Node) -> &[u8] {
        &node.bytes
    }
}

impl<'a> NodeFacts<'a> {
    pub(super) fn holds(&self, predicate: &'a Predicate<Steps>) -> bool {
        match predicate {
            Predicate::Or(all) => all.iter().any(|one| self.holds(one)),
            Predicate::And(all) => all.iter().all(|one| self.holds(one)),
            Predicate::Not(inner) => !self.holds(inner),
            Predicate::Any(ITSELF, test) => test.as_ref().is_none_or(|test| test.passes(self.own)),
            Predicate::Any(step, _) => self.reached & step != 0,
            Predicate::First(ITSELF, test) => test.passes(self.own),
            Predicate::First(step, test) => {
                let first = NodeGroup::nodes(self.groups, *step).min_by_key(|node| node.ordinal);
                test.passes(first.map_or(&[], |node| &node.bytes))
            }
            Predicate::Relation(relation, pair) => {
                let (left, right) = (self.value(&pair[0]), self.value(&pair[1]));
                match relation {
                    Relation::Compare(operator) => left.compare(*operator, &right, self),
                    Relation::Contains => memmem::find(&left.string(self), &right.string(self)).is_some(),
                    Relation::StartsWith => left.string(self).starts_with(&right.string(self)),
                }
            }
        }
    }

    #[inline]
    fn value(&self, operand: &'a Operand<Steps>) -> Value<'a, &'a Node> {
        match operand {
            Operand::Nodes(ITSELF) => Value::String(self.own.into()),
            Operand::Nodes(step) => {
                let mut nodes: Vec<_> = NodeGroup::nodes(self.groups, *step).collect();
                nodes.sort_unstable_by_key(|node| node.ordinal);
                Value::Nodes(nodes)
            }
            Operand::String(text) => Value::String(text[..].into()),
            Operand::Number(number) => Value::Number(*number),
            Operand::Position => Value::Number(self.position as f64),
            Operand::Boolean(predicate) => Value::Boolean(self.holds(predicate)),
        }
    }
}

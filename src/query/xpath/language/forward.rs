//! Recognises the paths that the streaming matcher can follow without a tree.

use super::{Axis, AxisStep, Expression, Function, NodeSet, Type};
use crate::query::syntax::{Expr, MAX_STEPS, NameTest, NodeKind, Operator, Step};
use crate::query::xpath::Sort;

impl NodeSet {
    /// Its steps, if it is a forward path from `origin`.
    pub(in crate::query) fn forward(&self, origin: &Self) -> Option<Vec<Step>> {
        Translator { steps_left: MAX_STEPS }.path(self, origin)
    }
}

struct Translator {
    steps_left: usize,
}

impl Translator {
    fn path(&mut self, set: &NodeSet, origin: &NodeSet) -> Option<Vec<Step>> {
        let mut steps = match set {
            NodeSet::Path(from, steps) if **from == *origin => &steps[..],
            _ => (set == origin).then_some(&[][..])?,
        };
        let mut path = Vec::new();
        while !steps.is_empty() {
            let (descendant, step, rest) = AxisStep::downward(steps)?;
            path.push(self.step(descendant, step)?);
            steps = rest;
        }
        Some(path)
    }

    fn step(&mut self, descendant: bool, step: &AxisStep) -> Option<Step> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| step.test.uri.is_none())?;
        let kind = match (step.axis == Axis::Attribute, step.test.sort) {
            (true, Some(Sort::Attribute) | None) => NodeKind::Attribute,
            (false, Some(Sort::Element)) => NodeKind::Element,
            (false, Some(Sort::Text)) => NodeKind::Text,
            _ => return None,
        };
        let name = match &step.test.name {
            None => None,
            Some(NameTest::Exact(name)) => Some(name.clone()),
            Some(NameTest::Local(_) | NameTest::Prefix(_)) => return None,
        };
        let predicate = |predicate: &Expression| {
            Some(match self.expression(predicate)? {
                number if predicate.gives() == Type::Number => {
                    Expr::Compare(Operator::Equal, Box::new([Expr::Position, number]))
                }
                condition => condition,
            })
        };
        Some(Step { descendant, kind, name, predicates: step.predicates.iter().map(predicate).collect::<Option<_>>()? })
    }

    fn all(&mut self, all: &[Expression]) -> Option<Vec<Expr>> {
        all.iter().map(|one| self.expression(one)).collect()
    }

    fn pair(&mut self, pair: &[Expression]) -> Option<Box<[Expr; 2]>> {
        self.all(pair)?.try_into().ok()
    }

    fn expression(&mut self, expression: &Expression) -> Option<Expr> {
        let constant = |value: bool| Expr::Not(Box::new(Expr::Number(u8::from(!value).into())));
        Some(match expression {
            Expression::Or(all) => Expr::Or(self.all(all)?),
            Expression::And(all) | Expression::Call(Function::Boolean, all) => Expr::And(self.all(all)?),
            Expression::Compare(operator, pair) => Expr::Compare(*operator, self.pair(&**pair)?),
            Expression::Call(Function::Not, inner) => Expr::Not(Box::new(self.expression(&inner[0])?)),
            Expression::Call(Function::Contains, pair) => Expr::Contains(self.pair(pair)?),
            Expression::Call(Function::StartsWith, pair) => Expr::StartsWith(self.pair(pair)?),
            Expression::Call(Function::Position, _) => Expr::Position,
            Expression::Nodes(set) => Expr::Path(self.path(set, &NodeSet::Context)?),
            Expression::String(text) => Expr::String(String::from_utf8(text.clone()).ok()?),
            Expression::Number(number) => Expr::Number(*number),
            Expression::Boolean(value) => constant(*value),
            Expression::Call(..) | Expression::Among(..) | Expression::Calculate(..) => return None,
        })
    }
}

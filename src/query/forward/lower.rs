//! From the syntax tree to the lowered form: exactly, or relaxed to a necessary condition.

use super::{MAX_STEPS, Operand, Predicate, Relation, Step, Test};
use crate::query::syntax::{Axis, AxisStep, Expression, Function, NodeKind, NodeSet, Operator, Type, to_number};
use memchr::memmem::Finder;

/// The steps of a set, if it is a forward path from `origin`.
pub(crate) fn lower(set: &NodeSet, origin: &NodeSet) -> Option<Vec<Step>> {
    Lowering { steps_left: MAX_STEPS, is_relaxed: false }.path(steps_of(set, origin)?).map(|(path, _)| path)
}

/// A predicate that holds wherever this one does, which must not be positional.
pub(crate) fn relax(predicate: &Expression) -> Predicate {
    Lowering { steps_left: MAX_STEPS, is_relaxed: true }.predicate(predicate).unwrap_or(Predicate::constant(true))
}

/// A predicate that holds wherever these steps lead to a node.
pub(crate) fn relax_steps(steps: &[AxisStep]) -> Predicate {
    let path = Lowering { steps_left: MAX_STEPS, is_relaxed: true }.path(steps);
    Predicate::Any(path.map_or(Vec::new(), |(path, _)| path), None)
}

fn steps_of<'a>(set: &'a NodeSet, origin: &NodeSet) -> Option<&'a [AxisStep]> {
    match set {
        NodeSet::Path(from, steps) if **from == *origin => Some(steps),
        _ => (set == origin).then_some(&[]),
    }
}

struct Lowering {
    steps_left: usize,
    /// What has no lowered form is then left out, so that more nodes pass.
    is_relaxed: bool,
}

impl Lowering {
    /// Also says whether the path is complete, which a relaxed one need not be.
    fn path(&mut self, mut steps: &[AxisStep]) -> Option<(Vec<Step>, bool)> {
        let mut path = Vec::new();
        while let Some((descendant, step, rest)) = AxisStep::downward(steps)
            && let Some(step) = self.step(descendant, step)
        {
            path.push(step);
            steps = rest;
        }
        (steps.is_empty() || self.is_relaxed).then_some((path, steps.is_empty()))
    }

    fn step(&mut self, descendant: bool, step: &AxisStep) -> Option<Step> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| step.test.uri.is_none() || self.is_relaxed)?;
        let kind = match (step.axis == Axis::Attribute, step.test.kind) {
            (true, Some(NodeKind::Attribute) | None) => NodeKind::Attribute,
            (false, Some(kind @ (NodeKind::Element | NodeKind::Text))) => kind,
            _ => return None,
        };
        let predicates = &step.predicates[..if self.is_relaxed { step.unordered } else { step.predicates.len() }];
        let lower = |predicate: &Expression| match predicate.gives() {
            Type::Number => Some(comparison(Operator::Equal, [Operand::Position, self.operand(predicate)?])),
            _ => self.predicate(predicate),
        };
        let predicates = predicates.iter().map(lower).collect::<Option<_>>()?;
        Some(Step { descendant, kind, name: step.test.name.clone(), predicates })
    }

    /// An expression as a boolean.
    fn predicate(&mut self, expression: &Expression) -> Option<Predicate> {
        let mut all = |all: &[Expression]| all.iter().map(|one| self.predicate(one)).collect::<Option<_>>();
        let lowered = match expression {
            Expression::Or(any) => all(any).map(Predicate::Or),
            Expression::And(each) | Expression::Call(Function::Boolean, each) => all(each).map(Predicate::And),
            Expression::Nodes(set) => self.any(set, None),
            Expression::Boolean(holds) => Some(Predicate::constant(*holds)),
            _ => self.against_constant(expression).or_else(|| self.relation(expression)),
        };
        lowered.or_else(|| self.is_relaxed.then(|| Predicate::constant(true)))
    }

    fn any(&mut self, set: &NodeSet, test: Option<Test>) -> Option<Predicate> {
        let (path, is_complete) = self.path(steps_of(set, &NodeSet::Context)?)?;
        Some(Predicate::Any(path, test.filter(|_| is_complete)))
    }

    fn first(&mut self, set: &NodeSet, test: Test) -> Option<Predicate> {
        if self.is_relaxed {
            return if test.passes(b"") { None } else { self.any(set, Some(test)) };
        }
        Some(Predicate::First(self.path(steps_of(set, &NodeSet::Context)?)?.0, test))
    }

    fn against_constant(&mut self, expression: &Expression) -> Option<Predicate> {
        use Expression::{Call, Nodes, Number, String};
        match expression {
            Expression::Among(one, values) => {
                let Nodes(set) = &**one else { return None };
                self.any(set, Some(Test::Among(values.clone())))
            }
            Call(function, pair) => match (function, &pair[..]) {
                (Function::StartsWith, [Nodes(set), String(text)]) => self.first(set, Test::StartsWith(text.clone())),
                (Function::Contains, [Nodes(set), String(text)]) => {
                    self.first(set, Test::Contains(Box::new(Finder::new(text).into_owned())))
                }
                _ => None,
            },
            Expression::Compare(operator, pair) => {
                let (value, operator, constant) = match &**pair {
                    [constant @ (String(_) | Number(_)), value] => (value, operator.mirrored(), constant),
                    [value, constant] => (value, *operator, constant),
                };
                let test = match (constant, operator, value.gives()) {
                    (String(text), Operator::Equal, Type::Nodes | Type::String) => Test::Equals(text.clone()),
                    (String(text), Operator::NotEqual, Type::Nodes | Type::String) => Test::Differs(text.clone()),
                    (String(text), ..) => Test::Number(operator, to_number(text)),
                    (Number(number), ..) => Test::Number(operator, *number),
                    _ => return None,
                };
                match value {
                    Nodes(set) => self.any(set, Some(test)),
                    Call(Function::Number | Function::String, one) => {
                        if let [Nodes(set)] = &one[..] {
                            self.first(set, test)
                        } else {
                            None
                        }
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// None of these can be relaxed.
    fn relation(&mut self, expression: &Expression) -> Option<Predicate> {
        let (relation, pair) = match expression {
            _ if self.is_relaxed => return None,
            Expression::Call(Function::Not, inner) => return Some(Predicate::Not(self.predicate(&inner[0])?.into())),
            Expression::Compare(operator, pair) => (Relation::Compare(*operator), &pair[..]),
            Expression::Call(Function::Contains, pair) => (Relation::Contains, &pair[..]),
            Expression::Call(Function::StartsWith, pair) => (Relation::StartsWith, &pair[..]),
            _ => return None,
        };
        // Against a boolean, all that matters of nodes is whether there are any.
        let has_boolean =
            matches!(relation, Relation::Compare(_)) && pair.iter().any(|one| one.gives() == Type::Boolean);
        let [left, right] = [&pair[0], &pair[1]].map(|one| match one {
            Expression::Nodes(_) if has_boolean => self.predicate(one).map(Operand::Boolean),
            _ => self.operand(one),
        });
        Some(Predicate::Relation(relation, Box::new([left?, right?])))
    }

    fn operand(&mut self, expression: &Expression) -> Option<Operand<Vec<Step>>> {
        Some(match expression {
            Expression::Nodes(set) => Operand::Nodes(self.path(steps_of(set, &NodeSet::Context)?)?.0),
            Expression::String(text) => Operand::String(text[..].into()),
            Expression::Number(number) => Operand::Number(*number),
            Expression::Call(Function::Position, _) => Operand::Position,
            _ if expression.gives() == Type::Boolean => Operand::Boolean(self.predicate(expression)?),
            _ => return None,
        })
    }
}

fn comparison(operator: Operator, pair: [Operand<Vec<Step>>; 2]) -> Predicate {
    Predicate::Relation(Relation::Compare(operator), Box::new(pair))
}

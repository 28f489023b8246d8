//! Evaluates expressions on a tree.

use super::{NodeId, Tree, Value};
use crate::query::syntax::{
    Arithmetic, Axis, AxisStep, Expression, Function, NodeSet, Operator, Type, ValueSet, to_number,
};
use crate::scan::is_blank;
use std::borrow::Cow;

/// XPath's context: a node and its place among others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EvalContext {
    pub(crate) node: NodeId,
    pub(crate) position: u64,
    pub(crate) size: u64,
}

impl EvalContext {
    #[inline]
    pub(crate) fn alone(node: NodeId) -> Self {
        Self { node, position: 1, size: 1 }
    }
}

/// The value of an expression that looks at no node.
fn constant(expression: &Expression) -> Expression {
    let tree = Tree::new();
    match tree.value(expression, EvalContext::alone(NodeId::DOCUMENT)) {
        Value::Number(number) => Expression::Number(number),
        Value::Boolean(value) => Expression::Boolean(value),
        text @ (Value::String(_) | Value::Nodes(_)) => Expression::String(text.string(&tree).into_owned()),
    }
}

/// Works a call or a calculation out now, if its operands are constants.
pub(crate) fn simplify(expression: Expression) -> Expression {
    if expression.is_constant() { constant(&expression) } else { expression }
}

/// A step such as `price` or `@id`, if that is all of the expression. Most operands are, and need no list of nodes.
#[inline]
fn lone_step(expression: &Expression) -> Option<&AxisStep> {
    let Expression::Nodes(NodeSet::Path(from, steps)) = expression else { return None };
    let (NodeSet::Context, [step]) = (&**from, &steps[..]) else { return None };
    (matches!(step.axis, Axis::Child | Axis::Attribute) && !step.is_positional()).then_some(step)
}

fn in_order(mut nodes: Vec<NodeId>) -> Vec<NodeId> {
    if !nodes.is_sorted_by(|earlier, later| earlier < later) {
        nodes.sort_unstable();
        nodes.dedup();
    }
    nodes
}

pub(crate) fn union(sets: impl Iterator<Item = impl AsRef<[NodeId]>>) -> Vec<NodeId> {
    let mut all = Vec::new();
    sets.for_each(|set| all.extend_from_slice(set.as_ref()));
    in_order(all)
}

impl Tree {
    pub(crate) fn value<'a>(&'a self, expression: &'a Expression, at: EvalContext) -> Value<'a> {
        match expression {
            Expression::Or(all) => Value::Boolean(all.iter().any(|one| self.boolean(one, at))),
            Expression::And(all) => Value::Boolean(all.iter().all(|one| self.boolean(one, at))),
            Expression::Compare(operator, pair) => Value::Boolean(self.compare(*operator, pair, at)),
            Expression::Among(one, set) => Value::Boolean(self.is_among(one, set, at)),
            Expression::Calculate(first, rest) => {
                Value::Number(rest.iter().fold(self.number(first, at), |left, (how, one)| {
                    let right = self.number(one, at);
                    match how {
                        Arithmetic::Add => left + right,
                        Arithmetic::Subtract => left - right,
                        Arithmetic::Multiply => left * right,
                        Arithmetic::Divide => left / right,
                        Arithmetic::Remainder => left % right,
                    }
                }))
            }
            Expression::Call(function, arguments) => self.call(*function, arguments, at),
            Expression::Nodes(set) => Value::Nodes(self.nodes(set, at, false)),
            Expression::String(text) => Value::String(text.into()),
            Expression::Number(number) => Value::Number(*number),
            Expression::Boolean(value) => Value::Boolean(*value),
        }
    }

    fn is_among(&self, expression: &Expression, set: &ValueSet, at: EvalContext) -> bool {
        match self.operand(expression, at) {
            Value::Nodes(nodes) => nodes.iter().any(|&node| set.passes(self.text(node))),
            Value::String(text) => set.passes(&text),
            number @ (Value::Number(_) | Value::Boolean(_)) => set.passes_number(number.number(self)),
        }
    }

    fn compare(&self, operator: Operator, pair: &[Expression; 2], at: EvalContext) -> bool {
        for (one, operator, path) in [(&pair[0], operator, &pair[1]), (&pair[1], operator.mirrored(), &pair[0])] {
            if let Some(memo) = self.memo(path, at).filter(|_| one.gives() != Type::Boolean) {
                return self.is_among(one, memo.values(operator, one.gives() == Type::Number, self), at);
            }
        }
        if let (Some(step), Type::Number | Type::String) = (lone_step(&pair[0]), pair[1].gives()) {
            let right = self.value(&pair[1], at);
            let passes = |node| Value::String(self.text(node).into()).compare(operator, &right, self);
            return self.find(step, at.node, passes).is_some();
        }
        let side = |own: usize| match (&pair[own], pair[1 - own].gives()) {
            (Expression::Nodes(_), Type::Boolean) => Value::Boolean(self.boolean(&pair[own], at)),
            (one, _) => self.operand(one, at),
        };
        side(0).compare(operator, &side(1), self)
    }

    /// The first node of a lone step that passes one more test.
    #[inline]
    fn find(&self, step: &AxisStep, from: NodeId, passes: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let passes = |&node: &NodeId| self.passes_unordered(node, step) && passes(node);
        if step.axis == Axis::Child { self.children(from).find(passes) } else { self.attributes(from).find(passes) }
    }

    /// A value of which only strings or numbers matter, so that `.` needs no list.
    #[inline]
    fn operand<'a>(&'a self, expression: &'a Expression, at: EvalContext) -> Value<'a> {
        match expression {
            Expression::Nodes(NodeSet::Context) => Value::String(self.text(at.node).into()),
            _ => self.value(expression, at),
        }
    }

    #[inline]
    pub(crate) fn boolean(&self, expression: &Expression, at: EvalContext) -> bool {
        match expression {
            Expression::Nodes(set) => match self.memo(expression, at) {
                Some(memo) => !memo.nodes.is_empty(),
                None => !self.nodes(set, at, true).is_empty(),
            },
            _ => self.value(expression, at).boolean(),
        }
    }

    #[inline]
    pub(crate) fn number(&self, expression: &Expression, at: EvalContext) -> f64 {
        match expression {
            Expression::Nodes(_) => to_number(&self.string(expression, at)),
            _ => self.value(expression, at).number(self),
        }
    }

    #[inline]
    pub(crate) fn string<'a>(&'a self, expression: &'a Expression, at: EvalContext) -> Cow<'a, [u8]> {
        match lone_step(expression) {
            Some(step) => self.find(step, at.node, |_| true).map_or(&[][..], |first| self.text(first)).into(),
            None => match self.memo(expression, at) {
                Some(memo) => memo.nodes.first().map_or(&[][..], |&first| self.text(first)).into(),
                None => self.operand(expression, at).string(self),
            },
        }
    }

    /// Whether a predicate lets a node through.
    #[inline]
    pub(crate) fn holds(&self, predicate: &Expression, at: EvalContext) -> bool {
        match predicate.gives() {
            Type::Number => self.number(predicate, at) == at.position as f64,
            Type::Nodes | Type::String | Type::Boolean => self.boolean(predicate, at),
        }
    }

    /// If `any_will_do`, some of the nodes may be left out, but never all.
    pub(crate) fn nodes(&self, set: &NodeSet, at: EvalContext, any_will_do: bool) -> Vec<NodeId> {
        match set {
            NodeSet::Root => vec![NodeId::DOCUMENT],
            NodeSet::Context => vec![at.node],
            NodeSet::Id(ids) => {
                let elements = |ids: &[u8]| {
                    let ids = ids.split(|&byte| is_blank(byte)).filter(|id| !id.is_empty());
                    ids.filter_map(|id| self.element_by_id(id)).collect::<Vec<_>>()
                };
                match self.value(ids, at) {
                    Value::Nodes(nodes) => union(nodes.iter().map(|&node| elements(self.text(node)))),
                    ids => in_order(elements(&ids.string(self))),
                }
            }
            NodeSet::Union(all) => union(all.iter().map(|one| self.nodes(one, at, any_will_do))),
            NodeSet::Filter(from, predicates) => {
                let mut nodes = self.nodes(from, at, false);
                self.filter(&mut nodes, predicates);
                nodes
            }
            NodeSet::Path(from, steps) => match **from {
                NodeSet::Context => self.follow(&[at.node], steps, any_will_do),
                _ => self.follow(&self.nodes(from, at, false), steps, any_will_do),
            },
        }
    }

    pub(crate) fn follow(&self, from: &[NodeId], steps: &[AxisStep], any_will_do: bool) -> Vec<NodeId> {
        let mut nodes = Cow::Borrowed(from);
        for (index, step) in steps.iter().enumerate() {
            if nodes.is_empty() {
                break;
            }
            let any_will_do = any_will_do && index + 1 == steps.len();
            let reached = match step.is_positional() {
                true => self.step_by_step(&nodes, step),
                false => self.step_at_once(&nodes, step, any_will_do),
            };
            nodes = in_order(reached).into();
        }
        nodes.into_owned()
    }

    #[inline]
    fn passes_unordered(&self, node: NodeId, step: &AxisStep) -> bool {
        self.passes(node, &step.test)
            && step.predicates[..step.unordered].iter().all(|one| self.boolean(one, EvalContext::alone(node)))
    }

    /// A step without positions, in which it does not matter from where a node is reached.
    fn step_at_once(&self, from: &[NodeId], step: &AxisStep, any_will_do: bool) -> Vec<NodeId> {
        let (mut reached, mut previous) = (Vec::new(), None);
        let climbs = matches!(step.axis, Axis::Ancestor | Axis::AncestorOrSelf);
        let mut last_parent = None;
        for &start in self.covering(step.axis, from).iter() {
            if step.axis == Axis::Parent && last_parent.replace(self.parent(start)) == Some(self.parent(start)) {
                continue;
            }
            self.walk(step.axis, start, &mut |node| {
                // An ancestor that lies before the previous start is one of that, too.
                if climbs && previous.is_some_and(|previous| node < previous) {
                    return true;
                }
                reached.extend(self.passes_unordered(node, step).then_some(node));
                any_will_do && !reached.is_empty()
            });
            if any_will_do && !reached.is_empty() {
                break;
            }
            previous = Some(start);
        }
        reached
    }

    /// A step with positions, which count anew from each start.
    fn step_by_step(&self, from: &[NodeId], step: &AxisStep) -> Vec<NodeId> {
        let positional = &step.predicates[step.unordered..];
        let (enough, mut reached, mut line) = (last_position(&positional[0]), Vec::new(), Vec::new());
        for &start in from {
            self.walk(step.axis, start, &mut |node| {
                line.extend(self.passes_unordered(node, step).then_some(node));
                line.len() as f64 >= enough
            });
            self.filter(&mut line, positional);
            reached.append(&mut line);
            if reached.len() > 2 * self.len() && step.axis != Axis::Namespace {
                reached = in_order(reached);
            }
        }
        reached
    }

    fn filter(&self, nodes: &mut Vec<NodeId>, predicates: &[Expression]) {
        for predicate in predicates {
            let (size, mut position) = (nodes.len() as u64, 0);
            nodes.retain(|&node| {
                position += 1;
                self.holds(predicate, EvalContext { node, position, size })
            });
        }
    }
}

/// No position after this one passes the predicate.
pub(crate) fn last_position(predicate: &Expression) -> f64 {
    match predicate {
        Expression::Number(position) => *position,
        Expression::Compare(Operator::Equal | Operator::Less | Operator::LessOrEqual, pair) => match &**pair {
            [Expression::Call(Function::Position, _), Expression::Number(position)] => *position,
            _ => f64::INFINITY,
        },
        _ => f64::INFINITY,
    }
}

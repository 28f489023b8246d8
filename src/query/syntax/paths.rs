//! Reads location paths, and gives the many spellings of a path the one that is quickest to follow.

use super::parser::Parser;
use super::tokens::name_len;
use super::{Axis, AxisStep, Expression, Function, NameTest, NodeKind, NodeSet, NodeTest, Operator};
use crate::query::Error;

const AXES: &[(&str, Axis)] = &[
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];
const NODE_TYPES: &[(&str, Option<NodeKind>)] = &[
    ("comment", Some(NodeKind::Comment)),
    ("node", None),
    ("processing-instruction", Some(NodeKind::Instruction)),
    ("text", Some(NodeKind::Text)),
];

impl Parser<'_> {
    pub(super) fn is_at_call(&mut self) -> bool {
        let name = self.tokens.name();
        !name.is_empty() && self.tokens.after_name().starts_with('(') && NODE_TYPES.iter().all(|one| one.0 != name)
    }

    fn is_at_step(&mut self) -> bool {
        self.tokens.rest().starts_with(['.', '@', '*']) || !self.tokens.name().is_empty()
    }

    /// Consumes `/` or `//`, if one stands here.
    fn separator(&mut self, steps: &mut Vec<AxisStep>) -> bool {
        let is_double = self.tokens.eat("//");
        steps.extend(is_double.then(|| AxisStep::new(Axis::DescendantOrSelf, NodeTest::default(), Vec::new())));
        is_double || self.tokens.eat("/")
    }

    /// A path, or a primary expression with the predicates and steps that follow it.
    pub(super) fn path(&mut self) -> Result<Expression, Error> {
        let (at, mut steps) = (self.here(), Vec::new());
        let from = if let Some(primary) = self.primary()? {
            if !self.tokens.rest().starts_with(['[', '/']) {
                return Ok(primary);
            }
            let (set, predicates) = (self.nodes(primary, at)?, self.predicates()?);
            let set = if predicates.is_empty() { set } else { NodeSet::Filter(Box::new(set), predicates) };
            if !self.separator(&mut steps) {
                return Ok(Expression::Nodes(set));
            }
            set
        } else if self.separator(&mut steps) {
            if steps.is_empty() && !self.is_at_step() {
                return Ok(Expression::Nodes(NodeSet::Root));
            }
            NodeSet::Root
        } else if self.is_at_step() {
            self.context()
        } else {
            return Err(self.tokens.refuse("expected a name, a path, a number or a string in ' or \""));
        };
        loop {
            let mut step = self.step()?;
            hoist_conditions(&from, &mut steps, &mut step);
            push(&mut steps, step);
            if !self.separator(&mut steps) {
                return Ok(Expression::Nodes(join(from, steps)));
            }
        }
    }

    fn step(&mut self) -> Result<AxisStep, Error> {
        if let Some(axis) = self.tokens.one_of(&[("..", Axis::Parent), (".", Axis::Itself)]) {
            return Ok(AxisStep::new(axis, NodeTest::default(), self.predicates()?));
        }
        let axis = if self.tokens.eat("@") {
            Axis::Attribute
        } else if self.tokens.after_name().starts_with("::") {
            let axis = self.tokens.one_of(AXES).ok_or_else(|| self.tokens.refuse("XPath has no axis of this name"))?;
            self.tokens.eat("::");
            axis
        } else {
            Axis::Child
        };
        let (mut test, mut predicates) = (self.test(axis)?, self.predicates()?);
        if matches!(test, NodeTest { kind: Some(NodeKind::Element | NodeKind::Attribute), name: None, .. }) {
            test.name = take_name_test(&mut predicates);
        }
        Ok(AxisStep::new(axis, test, predicates))
    }

    fn test(&mut self, axis: Axis) -> Result<NodeTest, Error> {
        let name = self.tokens.name();
        if self.is_at_call() {
            return Err(self.tokens.refuse("in XPath 1.0 a function cannot be a step; write f(a/b) for a/b/f()"));
        }
        if self.tokens.after_name().starts_with('(')
            && let Some(kind) = self.tokens.one_of(NODE_TYPES)
        {
            self.tokens.eat("(");
            let target = if kind == Some(NodeKind::Instruction) { self.tokens.literal()? } else { None };
            self.tokens.expect(")", "expected `)`")?;
            return Ok(NodeTest { kind, name: target.map(|target| NameTest::Exact(target.into())), uri: None });
        }
        let kind = Some(match axis {
            Axis::Attribute => NodeKind::Attribute,
            Axis::Namespace => NodeKind::Namespace,
            _ => NodeKind::Element,
        });
        let rest = self.tokens.rest();
        let bound = |prefix: &str| self.bindings.namespaces.get(prefix).cloned();
        let (len, name, uri) = if let Some(local) = rest.strip_prefix("*:").filter(|local| name_len(local) > 0) {
            (2 + name_len(local), Some(NameTest::Local(local[..name_len(local)].into())), None)
        } else if rest.starts_with('*') {
            (1, None, None)
        } else if name.is_empty() {
            return Err(self.tokens.refuse("expected a name, `*`, `@name` or a test such as text()"));
        } else if rest[name.len()..].starts_with(":*") {
            (name.len() + 2, bound(name).is_none().then(|| NameTest::Prefix(name.into())), bound(name))
        } else if let Some((uri, local)) =
            name.split_once(':').and_then(|(prefix, local)| Some((bound(prefix)?, local)))
        {
            (name.len(), Some(NameTest::Local(local.into())), Some(uri))
        } else {
            (name.len(), Some(NameTest::Exact(name.into())), None)
        };
        self.tokens.at += len;
        Ok(NodeTest { kind, name, uri })
    }
}

/// Moves comparisons that are about a node's parent to the step that finds the parent: `a/b[../@c = 1]` becomes
/// `a[@c = 1]/b`. That only leads down, so it streams and can rule blocks out.
fn hoist_conditions(from: &NodeSet, before: &mut [AxisStep], step: &mut AxisStep) {
    let starts_at_root = *from == NodeSet::Root && before.len() == 1;
    let Some(parent) = before.last_mut().filter(|_| matches!(step.axis, Axis::Child | Axis::Attribute)) else { return };
    let mut predicates = std::mem::take(&mut step.predicates);
    predicates.retain(|predicate| {
        let Some((condition, first_axis)) = about_parent(predicate) else { return true };
        if parent.is_bare(Axis::DescendantOrSelf) {
            // Of the nodes that `//` passes through, only those below the document have attributes.
            if !starts_at_root || first_axis != Axis::Attribute {
                return true;
            }
            (parent.axis, parent.test.kind) = (Axis::Descendant, Some(NodeKind::Element));
        }
        parent.narrow(condition);
        false
    });
    *step = AxisStep::new(step.axis, std::mem::take(&mut step.test), predicates);
}

/// Makes `path = constant` of `../path = constant`, or of any such comparison. Also returns that path's first axis.
fn about_parent(predicate: &Expression) -> Option<(Expression, Axis)> {
    let Expression::Compare(operator, pair) = predicate else { return None };
    let mut pair = pair.clone();
    let ([Expression::Nodes(NodeSet::Path(from, steps)), Expression::String(_) | Expression::Number(_)]
    | [Expression::String(_) | Expression::Number(_), Expression::Nodes(NodeSet::Path(from, steps))]) = &mut *pair
    else {
        return None;
    };
    let climbs = **from == NodeSet::Context && steps.len() > 1 && steps.remove(0).is_bare(Axis::Parent);
    let first_axis = steps.first()?.axis;
    climbs.then(|| (Expression::Compare(*operator, pair), first_axis))
}

/// Adds a step. It leaves out `.`, and makes one step of `//name` and the parent of `ancestor::*[1]`.
fn push(steps: &mut Vec<AxisStep>, mut step: AxisStep) {
    let takes_any = step.test.name.is_none() && step.test.uri.is_none();
    if step.axis == Axis::Ancestor && takes_any && step.predicates.first() == Some(&Expression::Number(1.0)) {
        step = AxisStep::new(Axis::Parent, step.test, step.predicates.split_off(1));
    }
    if step.axis == Axis::Child && !step.is_positional() {
        while steps.pop_if(|last| last.is_bare(Axis::DescendantOrSelf)).is_some() {
            step.axis = Axis::Descendant;
        }
    }
    steps.extend((!step.is_bare(Axis::Itself)).then_some(step));
}

fn join(from: NodeSet, mut steps: Vec<AxisStep>) -> NodeSet {
    match (from, steps.first_mut()) {
        (from, None) => from,
        (NodeSet::Path(from, mut earlier), _) => {
            earlier.append(&mut steps);
            NodeSet::Path(from, earlier)
        }
        // `/descendant::a[1]` is `(//a)[1]`, whose positions can be counted from record to record.
        (NodeSet::Root, Some(first)) if first.axis == Axis::Descendant && first.is_positional() => {
            let positional = first.predicates.split_off(first.unordered);
            let all = NodeSet::Path(Box::new(NodeSet::Root), vec![steps.remove(0)]);
            join(NodeSet::Filter(Box::new(all), positional), steps)
        }
        (from, _) => NodeSet::Path(Box::new(from), steps),
    }
}

/// Takes `local-name() = "x"` or `name() = "x"` out of the first predicate. As a test, it lets other names be skipped.
fn take_name_test(predicates: &mut Vec<Expression>) -> Option<NameTest> {
    let first = predicates.first_mut().filter(|first| !first.is_positional())?;
    if let Expression::And(all) = first {
        let (index, test) = all.iter().enumerate().find_map(|(index, one)| Some((index, name_test(one)?)))?;
        all.remove(index);
        return Some(test);
    }
    let test = name_test(first)?;
    predicates.remove(0);
    Some(test)
}

fn name_test(condition: &Expression) -> Option<NameTest> {
    let Expression::Compare(Operator::Equal, pair) = condition else { return None };
    let ([Expression::Call(function, of), Expression::String(name)]
    | [Expression::String(name), Expression::Call(function, of)]) = &**pair
    else {
        return None;
    };
    let name = String::from_utf8(name.clone()).ok().filter(|_| of[..] == [Expression::Nodes(NodeSet::Context)])?;
    match function {
        Function::LocalName => Some(NameTest::Local(name)),
        Function::Name => Some(NameTest::Exact(name)),
        _ => None,
    }
}

//! Works out what an expression can reach from a seed: which elements must be held whole, and which
//! nodes and values in them. Every answer errs towards more.

use crate::query::forward::automaton::{STRING, Steps};
use crate::query::syntax::{Axis, AxisStep, Expression, Function, NodeSet, NodeTest, Type, Use};
use crate::query::syntax::{NameTest, NodeKind};

const CHILD_KINDS: &[NodeKind] = &[NodeKind::Element, NodeKind::Text, NodeKind::Comment, NodeKind::Instruction];

/// A node from which levels are counted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Base<'a> {
    Stage(usize),
    /// An ancestor that passes a name test.
    Named(&'a NodeTest),
    Document,
}

/// Where the walk must listen for a node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// It is the node that this stage finds.
    Stage(usize),
    Below(usize),
    Anywhere,
}

/// What is known of some of the nodes of a set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Location<'a> {
    base: Base<'a>,
    /// They lie at least so far below the base or, if it is negative, below the ancestor so far above it.
    level: isize,
    scope: Scope,
    /// `None` for the document, and for namespace nodes.
    kind: Option<NodeKind>,
    name: Option<&'a NameTest>,
    is_document: bool,
}

/// Nodes that must be in the tree.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Interest {
    pub(super) scope: Scope,
    pub(super) kind: NodeKind,
    pub(super) name: Option<NameTest>,
    /// `STRING` and `RAW`.
    pub(super) flags: Steps,
    /// Whether their markup is kept, for a result.
    pub(super) is_marked: bool,
}

#[derive(Debug, Default)]
pub(super) struct Reach<'a> {
    /// The elements to hold whole: each is so many levels above a base.
    pub(super) holds: Vec<(Base<'a>, usize)>,
    pub(super) interests: Vec<Interest>,
    /// What is collected of the document, should it be the record.
    pub(super) document_flags: Steps,
    pub(super) needs_namespaces: bool,
}

/// The kinds of node that a step may find.
pub(super) fn kinds(axis: Axis, test: &NodeTest) -> Vec<NodeKind> {
    let possible: &[NodeKind] = match axis {
        Axis::Attribute => &[NodeKind::Attribute],
        Axis::Namespace => &[],
        Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => &[NodeKind::Element],
        Axis::Child | Axis::Descendant | Axis::DescendantOrSelf | Axis::Itself => CHILD_KINDS,
        Axis::Following | Axis::FollowingSibling | Axis::Preceding | Axis::PrecedingSibling => CHILD_KINDS,
    };
    possible.iter().copied().filter(|&kind| test.kind.is_none_or(|wanted| wanted == kind)).collect()
}

impl<'a> Location<'a> {
    const DOCUMENT: Self =
        Self { base: Base::Document, level: 0, scope: Scope::Anywhere, kind: None, name: None, is_document: true };

    pub(super) fn of_stage(stage: usize, kind: NodeKind) -> Self {
        let (base, scope) = (Base::Stage(stage), Scope::Stage(stage));
        Self { base, level: 0, scope, kind: Some(kind), name: None, is_document: false }
    }

    fn has_content(self) -> bool {
        self.is_document || self.kind == Some(NodeKind::Element)
    }
}

/// Leaves one of the locations that differ only in their levels, so that a long path cannot multiply them.
fn distinct(locations: Vec<Location<'_>>) -> Vec<Location<'_>> {
    let mut distinct: Vec<Location<'_>> = Vec::new();
    for location in locations {
        match distinct.iter_mut().find(|like| Location { level: location.level, ..**like } == location) {
            Some(like) => like.level = like.level.min(location.level),
            None => distinct.push(location),
        }
    }
    distinct
}

impl<'a> Reach<'a> {
    fn hold(&mut self, base: Base<'a>, level: isize) {
        let up = level.min(0).unsigned_abs();
        match self.holds.iter_mut().find(|(like, _)| *like == base) {
            Some((_, most)) => *most = up.max(*most),
            None => self.holds.push((base, up)),
        }
    }

    pub(super) fn listen(&mut self, interest: Interest) {
        let is_like = |like: &&mut Interest| {
            (like.scope, like.kind, &like.name) == (interest.scope, interest.kind, &interest.name)
        };
        match self.interests.iter_mut().find(is_like) {
            Some(like) => {
                (like.flags, like.is_marked) = (like.flags | interest.flags, like.is_marked | interest.is_marked)
            }
            None => self.interests.push(interest),
        }
    }

    pub(super) fn listen_for_attribute(&mut self, name: Option<NameTest>) {
        self.listen(Interest {
            scope: Scope::Anywhere,
            kind: NodeKind::Attribute,
            name,
            flags: STRING,
            is_marked: false,
        });
    }

    fn listen_at(&mut self, location: Location<'a>, flags: Steps, is_marked: bool) {
        if let Some(kind) = location.kind {
            self.listen(Interest { scope: location.scope, kind, name: location.name.cloned(), flags, is_marked });
        }
    }

    /// Asks for the string values, the bytes or the places of some nodes.
    pub(super) fn collect(&mut self, locations: &[Location<'a>], flags: Steps, is_marked: bool) {
        for &location in locations.iter().filter(|_| flags != 0 || is_marked) {
            if location.has_content() {
                self.hold(location.base, location.level);
            }
            self.document_flags |= if location.is_document { flags } else { 0 };
            self.listen_at(location, flags, is_marked);
        }
    }

    /// Follows steps whose nodes lead to results. Those must lie within a record, or several would find them.
    pub(super) fn follow_main(&mut self, locations: Vec<Location<'a>>, steps: &'a [AxisStep]) -> Vec<Location<'a>> {
        self.follow(locations, steps, true)
    }

    fn follow(&mut self, mut locations: Vec<Location<'a>>, steps: &'a [AxisStep], is_main: bool) -> Vec<Location<'a>> {
        for (index, step) in steps.iter().enumerate() {
            // What `//` passes through is in the tree anyway, as the ancestors of what comes next.
            let leads_down = |next: &AxisStep| matches!(next.axis, Axis::Child | Axis::Attribute | Axis::Descendant);
            let is_passage = step.is_bare(Axis::DescendantOrSelf) && steps.get(index + 1).is_some_and(leads_down);
            let mut reached = Vec::new();
            locations.iter().for_each(|&location| self.step(location, step, is_passage, &mut reached));
            locations = distinct(reached);
            self.needs_namespaces |= step.test.uri.is_some() || step.axis == Axis::Namespace;
            step.predicates.iter().for_each(|predicate| self.expression(predicate, &locations, Use::Exists));
            for location in locations
                .iter()
                .filter(|location| is_main && (location.level < 0 || !matches!(location.base, Base::Stage(_))))
            {
                self.hold(location.base, location.level);
            }
        }
        locations
    }

    fn step(&mut self, from: Location<'a>, step: &'a AxisStep, is_passage: bool, reached: &mut Vec<Location<'a>>) {
        let AxisStep { axis, test, .. } = step;
        if matches!(axis, Axis::Itself | Axis::DescendantOrSelf | Axis::AncestorOrSelf) {
            let fits =
                |kind| Some(kind).filter(|kind| !matches!(kind, NodeKind::Document | NodeKind::Namespace)) == from.kind;
            reached.extend(test.kind.is_none_or(fits).then_some(from));
        }
        let below = match from.scope {
            Scope::Stage(stage) | Scope::Below(stage) => Scope::Below(stage),
            Scope::Anywhere => Scope::Anywhere,
        };
        let named = (test.name.is_some() && test.kind == Some(NodeKind::Element)).then_some(Base::Named(test));
        // The last says whether the walk would leave such nodes out unless asked for them.
        let (base, level, scope, must_ask) = match axis {
            Axis::Itself => return,
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf | Axis::Attribute | Axis::Namespace
                if !from.has_content() =>
            {
                return;
            }
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf => {
                self.hold(from.base, from.level);
                (from.base, from.level + 1, below, !is_passage)
            }
            Axis::Attribute | Axis::Namespace => (from.base, from.level + 1, below, true),
            Axis::Parent if from.level > 0 || named.is_none() => (from.base, from.level - 1, Scope::Anywhere, false),
            Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf => {
                (named.unwrap_or(Base::Document), 0, Scope::Anywhere, false)
            }
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                self.hold(from.base, from.level - 1);
                (
                    from.base,
                    from.level,
                    if matches!(from.scope, Scope::Below(_)) { below } else { Scope::Anywhere },
                    true,
                )
            }
            Axis::Following | Axis::Preceding => {
                self.hold(Base::Document, 0);
                (Base::Document, 1, Scope::Anywhere, true)
            }
        };
        let location = Location { base, level, scope, kind: None, name: test.name.as_ref(), is_document: false };
        for kind in kinds(*axis, test) {
            let location = Location { kind: Some(kind), ..location };
            reached.push(location);
            if must_ask {
                self.listen_at(location, 0, false);
            }
        }
        let climbs = matches!(axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf);
        reached.extend((climbs && test.kind.is_none()).then_some(Location { is_document: true, ..location }));
        reached.extend((*axis == Axis::Namespace).then_some(location));
    }

    pub(super) fn nodes(&mut self, set: &'a NodeSet, context: &[Location<'a>]) -> Vec<Location<'a>> {
        match set {
            NodeSet::Context => context.to_vec(),
            NodeSet::Root => vec![Location::DOCUMENT],
            NodeSet::Id(ids) => {
                self.expression(ids, context, Use::Texts);
                self.hold(Base::Document, 0);
                self.listen_for_attribute(None);
                vec![Location { level: 1, kind: Some(NodeKind::Element), is_document: false, ..Location::DOCUMENT }]
            }
            NodeSet::Union(all) => distinct(all.iter().flat_map(|one| self.nodes(one, context)).collect()),
            NodeSet::Filter(from, predicates) => {
                let locations = self.nodes(from, context);
                predicates.iter().for_each(|predicate| self.expression(predicate, &locations, Use::Exists));
                locations
            }
            NodeSet::Path(from, steps) => {
                let locations = self.nodes(from, context);
                self.follow(locations, steps, false)
            }
        }
    }

    /// `taken` is what is made of the expression, should it be a node set.
    pub(super) fn expression(&mut self, expression: &'a Expression, context: &[Location<'a>], taken: Use) {
        let operands = match expression {
            Expression::Nodes(set) => {
                let locations = self.nodes(set, context);
                return match taken {
                    Use::Exists | Use::Count | Use::Name => {}
                    Use::Text | Use::Texts => self.collect(&locations, STRING, false),
                };
            }
            Expression::Or(_) | Expression::And(_) => Use::Exists,
            Expression::Compare(_, pair) if pair.iter().any(|one| one.gives() == Type::Boolean) => Use::Exists,
            Expression::Compare(..) | Expression::Among(..) | Expression::Calculate(..) => Use::Texts,
            Expression::Call(function, _) => {
                self.needs_namespaces |= *function == Function::NamespaceUri;
                if *function == Function::Lang {
                    self.listen_for_attribute(Some(NameTest::Exact("xml:lang".into())));
                }
                function.signature().takes
            }
            Expression::String(_) | Expression::Number(_) | Expression::Boolean(_) => return,
        };
        expression.operands().into_iter().for_each(|operand| self.expression(operand, context, operands));
    }
}

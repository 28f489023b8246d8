//! Forward paths: the part of XPath that can be followed without a tree, in the one lowered form that the matcher, the
//! column scan, the index and the block pruner all evaluate.

pub(crate) mod automaton;
mod display;
mod lower;
mod test;

pub(crate) use display::PathText;
pub(crate) use lower::{lower, relax, relax_steps};
pub(crate) use test::{Test, measure};

use super::syntax::{NameTest, NodeKind, Operator};

/// The most steps in a forward path, those in predicates included: a set of steps, with a few flags, is one word.
pub(crate) const MAX_STEPS: usize = 60;

#[derive(Debug, Clone)]
pub(crate) struct Step {
    /// The step follows `//`: the node's parent is the context node or any element below it.
    pub(crate) descendant: bool,
    pub(crate) kind: NodeKind,
    /// `None` for `*`, `@*` and `text()`.
    pub(crate) name: Option<NameTest>,
    pub(crate) predicates: Vec<Predicate>,
}

/// `P` is a relative path: its steps, of which `.` has none, or what an evaluator has made of them.
#[derive(Debug, Clone)]
pub(crate) enum Predicate<P = Vec<Step>> {
    Or(Vec<Self>),
    And(Vec<Self>),
    Not(Box<Self>),
    /// Some node of the path passes the test, or just exists.
    Any(P, Option<Test>),
    /// Its first node passes, or else the empty string does.
    First(P, Test),
    /// Anything but a path against a constant.
    Relation(Relation, Box<[Operand<P>; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Compare(Operator),
    Contains,
    StartsWith,
}

#[derive(Debug, Clone)]
pub(crate) enum Operand<P> {
    Nodes(P),
    String(Box<[u8]>),
    Number(f64),
    Position,
    Boolean(Predicate<P>),
}

/// What a predicate does with the nodes of one of its paths.
#[derive(Debug, Clone, Copy)]
pub(crate) enum PathUse<'a> {
    Any(Option<&'a Test>),
    First(&'a Test),
    Operand(Relation),
}

impl Step {
    /// Its name, if it asks for exactly one.
    pub(crate) fn exact_name(&self) -> Option<&str> {
        if let Some(NameTest::Exact(name)) = &self.name { Some(name) } else { None }
    }
}

impl<P> Predicate<P> {
    pub(crate) fn constant(holds: bool) -> Self {
        if holds { Self::And(Vec::new()) } else { Self::Or(Vec::new()) }
    }

    /// The same with each path converted, unless one cannot be.
    pub(crate) fn map<Q>(&self, convert: &mut dyn FnMut(&P, PathUse<'_>) -> Option<Q>) -> Option<Predicate<Q>> {
        Some(match self {
            Self::Or(all) => Predicate::Or(all.iter().map(|one| one.map(convert)).collect::<Option<_>>()?),
            Self::And(all) => Predicate::And(all.iter().map(|one| one.map(convert)).collect::<Option<_>>()?),
            Self::Not(inner) => Predicate::Not(Box::new(inner.map(convert)?)),
            Self::Any(path, test) => Predicate::Any(convert(path, PathUse::Any(test.as_ref()))?, test.clone()),
            Self::First(path, test) => Predicate::First(convert(path, PathUse::First(test))?, test.clone()),
            Self::Relation(relation, pair) => {
                let [left, right] = pair.each_ref().map(|operand| {
                    Some(match operand {
                        Operand::Nodes(path) => Operand::Nodes(convert(path, PathUse::Operand(*relation))?),
                        Operand::String(text) => Operand::String(text.clone()),
                        Operand::Number(number) => Operand::Number(*number),
                        Operand::Position => Operand::Position,
                        Operand::Boolean(inner) => Operand::Boolean(inner.map(convert)?),
                    })
                });
                Predicate::Relation(*relation, Box::new([left?, right?]))
            }
        })
    }

    /// Whether it has a relation with an operand that `is_sought`, apart from those within its paths.
    pub(crate) fn has_operand(&self, is_sought: fn(&Operand<P>) -> bool) -> bool {
        match self {
            Self::Or(all) | Self::And(all) => all.iter().any(|one| one.has_operand(is_sought)),
            Self::Not(inner) => inner.has_operand(is_sought),
            Self::Any(..) | Self::First(..) => false,
            Self::Relation(_, pair) => pair.iter().any(|operand| {
                is_sought(operand) || matches!(operand, Operand::Boolean(inner) if inner.has_operand(is_sought))
            }),
        }
    }

    pub(crate) fn is_positional(&self) -> bool {
        self.has_operand(|operand| matches!(operand, Operand::Position))
    }
}

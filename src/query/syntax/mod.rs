//! XPath 1.0: its syntax tree, its parser, and its rules for names and values.
//!
//! Variables are strings, so every type is known once an expression is parsed.

mod bindings;
mod function;
mod name;
mod number;
mod operator;
mod parser;
mod paths;
mod tokens;
mod value;
mod value_set;

pub use bindings::Bindings;
pub(crate) use function::{Function, Use};
pub(crate) use name::{NameTest, split_name};
pub(crate) use number::{leading_number, number_text, to_number};
pub(crate) use operator::Operator;
pub(crate) use parser::{Start, parse};
pub(crate) use value::{StringValues, Value};
pub(crate) use value_set::{ValueSet, any_pair};

use std::sync::Arc;

/// XPath's seven kinds of node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
    Namespace,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Nodes,
    Number,
    String,
    Boolean,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expression {
    Or(Vec<Expression>),
    And(Vec<Expression>),
    Compare(Operator, Box<[Expression; 2]>),
    /// A comparison with nodes whose values an earlier pass has collected.
    Among(Box<Expression>, Arc<ValueSet>),
    /// Worked out from left to right.
    Calculate(Box<Expression>, Vec<(Arithmetic, Expression)>),
    /// An argument that defaults to the context node has been filled in.
    Call(Function, Vec<Expression>),
    Nodes(NodeSet),
    String(Vec<u8>),
    Number(f64),
    Boolean(bool),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum NodeSet {
    Root,
    Context,
    Id(Box<Expression>),
    Union(Vec<NodeSet>),
    Filter(Box<NodeSet>, Vec<Expression>),
    Path(Box<NodeSet>, Vec<AxisStep>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct AxisStep {
    pub(crate) axis: Axis,
    pub(crate) test: NodeTest,
    pub(crate) predicates: Vec<Expression>,
    /// How many predicates, from the first on, ask for neither a position nor a size.
    pub(crate) unordered: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Itself,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
}

/// What is `None` is not tested, so the default is `node()`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct NodeTest {
    pub(crate) kind: Option<NodeKind>,
    pub(crate) name: Option<NameTest>,
    pub(crate) uri: Option<String>,
}

impl Expression {
    pub(crate) fn gives(&self) -> Type {
        match self {
            Self::Or(_) | Self::And(_) | Self::Compare(..) | Self::Among(..) | Self::Boolean(_) => Type::Boolean,
            Self::Calculate(..) | Self::Number(_) => Type::Number,
            Self::Call(function, _) => function.signature().gives,
            Self::Nodes(_) => Type::Nodes,
            Self::String(_) => Type::String,
        }
    }

    /// The expressions right below this one that share its context.
    pub(crate) fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Or(all) | Self::And(all) | Self::Call(_, all) => all.iter().collect(),
            Self::Compare(_, pair) => pair.iter().collect(),
            Self::Among(one, _) => vec![one],
            Self::Calculate(first, rest) => std::iter::once(&**first).chain(rest.iter().map(|(_, one)| one)).collect(),
            Self::Nodes(set) => {
                let origins = set.origins().into_iter();
                origins.filter_map(|origin| if let NodeSet::Id(ids) = origin { Some(&**ids) } else { None }).collect()
            }
            Self::String(_) | Self::Number(_) | Self::Boolean(_) => Vec::new(),
        }
    }

    /// Whether `holds` is true of this expression, or of any within it that shares its context.
    fn has(&self, holds: &dyn Fn(&Self) -> bool) -> bool {
        holds(self) || self.operands().iter().any(|operand| operand.has(holds))
    }

    pub(crate) fn calls(&self, function: Function) -> bool {
        self.has(&|one| matches!(one, Self::Call(called, _) if *called == function))
    }

    /// Whether, as a predicate, it depends on a node's place among the others.
    pub(crate) fn is_positional(&self) -> bool {
        self.gives() == Type::Number || self.calls(Function::Position) || self.calls(Function::Last)
    }

    /// Whether it has the same value in every context of one document.
    pub(crate) fn is_absolute(&self) -> bool {
        !self.has(&|one| match one {
            Self::Call(function, _) => matches!(function, Function::Position | Function::Last | Function::Lang),
            Self::Nodes(set) => set.origins().contains(&&NodeSet::Context),
            _ => false,
        })
    }

    /// Whether it has the same value in every document.
    pub(crate) fn is_constant(&self) -> bool {
        self.is_absolute() && !self.has(&|one| matches!(one, Self::Nodes(_)))
    }

    /// Shows `visit` this expression and every one within it, predicates included.
    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        self.operands().into_iter().for_each(|operand| operand.visit(visit));
        if let Self::Nodes(set) = self {
            set.parts(&mut |_, predicates| predicates.iter().for_each(|predicate| predicate.visit(visit)));
        }
    }
}

impl NodeSet {
    /// Where its paths start: at the root, at the context node or with `id()`.
    fn origins(&self) -> Vec<&Self> {
        match self {
            Self::Root | Self::Context | Self::Id(_) => vec![self],
            Self::Union(all) => all.iter().flat_map(Self::origins).collect(),
            Self::Filter(from, _) | Self::Path(from, _) => from.origins(),
        }
    }

    /// Shows `visit` the test and the predicates of each step, and the predicates of each filter.
    pub(crate) fn parts<'a>(&'a self, visit: &mut dyn FnMut(Option<&'a NodeTest>, &'a [Expression])) {
        match self {
            Self::Root | Self::Context | Self::Id(_) => {}
            Self::Union(all) => all.iter().for_each(|one| one.parts(visit)),
            Self::Filter(from, predicates) => {
                from.parts(visit);
                visit(None, predicates);
            }
            Self::Path(from, steps) => {
                from.parts(visit);
                steps.iter().for_each(|step| visit(Some(&step.test), &step.predicates));
            }
        }
    }

    /// The nodes of this set that pass one more predicate, which must not be positional.
    pub(crate) fn narrowed(mut self, predicate: Expression) -> Self {
        if let Self::Path(_, steps) = &mut self
            && let Some(last) = steps.last_mut()
        {
            last.narrow(predicate);
            return self;
        }
        Self::Filter(Box::new(self), vec![predicate])
    }
}

impl AxisStep {
    pub(crate) fn new(axis: Axis, test: NodeTest, predicates: Vec<Expression>) -> Self {
        let unordered = predicates.iter().take_while(|predicate| !predicate.is_positional()).count();
        Self { axis, test, predicates, unordered }
    }

    pub(crate) fn is_positional(&self) -> bool {
        self.unordered < self.predicates.len()
    }

    /// Adds a last predicate, which must not be positional.
    fn narrow(&mut self, predicate: Expression) {
        self.unordered += usize::from(!self.is_positional());
        self.predicates.push(predicate);
    }

    /// Whether it is `axis::node()` and no more.
    pub(crate) fn is_bare(&self, axis: Axis) -> bool {
        self.axis == axis && self.test == NodeTest::default() && self.predicates.is_empty()
    }

    /// Splits off the first step if it only leads down, and says whether it may skip levels, as after `//`.
    pub(crate) fn downward(steps: &[Self]) -> Option<(bool, &Self, &[Self])> {
        let skipped = steps.iter().take_while(|step| step.is_bare(Axis::DescendantOrSelf)).count();
        let (step, rest) = steps[skipped..].split_first()?;
        match step.axis {
            Axis::Child | Axis::Attribute => Some((skipped > 0, step, rest)),
            Axis::Descendant if !step.is_positional() => Some((true, step, rest)),
            _ => None,
        }
    }
}

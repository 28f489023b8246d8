//! Forward paths, the part of XPath 1.0 that can be followed without a tree, and the rules for names and
//! values that all of XPath shares.

mod name;
mod number;
mod value_set;

pub(crate) use name::{NameTest, split_name};
pub(crate) use number::{leading_number, number_text, to_number};
pub(crate) use value_set::{ValueSet, any_pair};

/// The most steps in a forward path, those in predicates included: a set of steps, with a
/// few flags, is one word.
pub(crate) const MAX_STEPS: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Step {
    /// The step follows `//`: the node's parent is the context node or any element below it.
    pub(crate) descendant: bool,
    pub(crate) kind: NodeKind,
    /// `None` for `*`, `@*` and `text()`.
    pub(crate) name: Option<String>,
    /// A bare number has already become a comparison with `Expr::Position`.
    pub(crate) predicates: Vec<Expr>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expr {
    Or(Vec<Expr>),
    And(Vec<Expr>),
    Not(Box<Expr>),
    Compare(Operator, Box<[Expr; 2]>),
    Contains(Box<[Expr; 2]>),
    StartsWith(Box<[Expr; 2]>),
    /// A relative path. `.` is the path of no steps.
    Path(Vec<Step>),
    String(String),
    Number(f64),
    Position,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Operator {
    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// The operator that gives the same result with its operands swapped.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::NotEqual => self,
        }
    }

    pub(crate) fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}

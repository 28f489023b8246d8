//! Predicates in terms of fields, and their tests of one value.

use crate::codec::Quantity;
use crate::layout::summary::Scalar;
use crate::query::syntax::{Expr, Operator, to_number};
use memchr::memmem;

/// A path of child and attribute steps: each step's field, and what its nodes must pass.
pub(super) type Trail = Vec<(usize, Vec<Test>)>;

/// A predicate.
#[derive(Debug, Clone)]
pub(super) enum Test {
    Or(Vec<Test>),
    And(Vec<Test>),
    Not(Box<Test>),
    /// Some node at the end of the trail passes, or just exists.
    Any(Trail, Option<Check>),
    /// The first one passes, or else the empty string does.
    First(Trail, Check),
}

/// A test of a string value against a constant.
#[derive(Debug, Clone)]
pub(super) enum Check {
    Equals(Vec<u8>),
    Differs(Vec<u8>),
    Number(Operator, f64),
    Contains(Box<memmem::Finder<'static>>),
    StartsWith(Vec<u8>),
    /// Its `measure` is of this quantity, and lies between these two, which are included.
    Within(Quantity, [f64; 2]),
}

impl Check {
    #[inline]
    pub(super) fn passes(&self, text: &[u8]) -> bool {
        match self {
            Self::Equals(constant) => text == constant,
            Self::Differs(constant) => text != constant,
            Self::Number(operator, constant) => operator.holds(to_number(text), *constant),
            Self::Contains(finder) => finder.find(text).is_some(),
            Self::StartsWith(constant) => text.starts_with(constant),
            Self::Within(quantity, [low, high]) => measure(Scalar::read(text))
                .is_some_and(|(own, value)| own == *quantity && (*low..=*high).contains(&value)),
        }
    }

    pub(super) fn comparing(operator: Operator, constant: &Expr) -> Option<Self> {
        Some(match (constant, operator) {
            (Expr::String(text), Operator::Equal) => Self::Equals(text.clone().into()),
            (Expr::String(text), Operator::NotEqual) => Self::Differs(text.clone().into()),
            (Expr::String(text), _) => Self::Number(operator, to_number(text.as_bytes())),
            (Expr::Number(number), _) => Self::Number(operator, *number),
            _ => return None,
        })
    }
}

pub(super) fn end_of(trail: &Trail, context: usize) -> usize {
    trail.last().map_or(context, |leg| leg.0)
}

/// A value on a scale that keeps its order: the nearest float, days, or whole seconds.
pub(super) fn measure(scalar: Scalar) -> Option<(Quantity, f64)> {
    match scalar {
        Scalar::Integer(number) => Some((Quantity::Decimal, number as f64)),
        Scalar::Float(number) => Some((Quantity::Decimal, number)),
        Scalar::Date(days) => Some((Quantity::Date, days as f64)),
        Scalar::Time { seconds, .. } => Some((Quantity::Timestamp, seconds as f64)),
        Scalar::Empty | Scalar::Boolean(_) | Scalar::Text => None,
    }
}

//! A test of one string value against a constant.

use crate::codec::Quantity;
use crate::layout::summary::Scalar;
use crate::query::syntax::{Operator, ValueSet, to_number};
use memchr::memmem::Finder;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub(crate) enum Test {
    Equals(Vec<u8>),
    Differs(Vec<u8>),
    Number(Operator, f64),
    Contains(Box<Finder<'static>>),
    StartsWith(Vec<u8>),
    /// A comparison with the values that an earlier pass has collected.
    Among(Arc<ValueSet>),
    /// It is not empty, and if its `measure` is of this quantity, that lies between these two, which are included.
    #[cfg_attr(not(feature = "tables"), expect(dead_code))]
    Within(Quantity, [f64; 2]),
}

impl Test {
    #[inline]
    pub(crate) fn passes(&self, text: &[u8]) -> bool {
        match self {
            Self::Equals(constant) => Operator::Equal.holds_for_strings(text, constant),
            Self::Differs(constant) => Operator::NotEqual.holds_for_strings(text, constant),
            Self::Number(operator, constant) => operator.holds(to_number(text), *constant),
            Self::Contains(finder) => finder.find(text).is_some(),
            Self::StartsWith(constant) => text.starts_with(constant),
            Self::Among(values) => values.passes(text),
            Self::Within(quantity, [low, high]) => match measure(Scalar::read(text)) {
                Some((own, value)) if own == *quantity => (*low..=*high).contains(&value),
                _ => !text.is_empty(),
            },
        }
    }

    /// The string that it looks for, if any.
    pub(crate) fn pattern(&self) -> Option<&[u8]> {
        match self {
            Self::Equals(constant) | Self::Differs(constant) | Self::StartsWith(constant) => Some(constant),
            Self::Contains(finder) => Some(finder.needle()),
            Self::Number(..) | Self::Among(_) | Self::Within(..) => None,
        }
    }
}

/// A value on a scale that keeps its order: the nearest float, days, or whole seconds.
pub(crate) fn measure(scalar: Scalar) -> Option<(Quantity, f64)> {
    match scalar {
        Scalar::Integer(number) => Some((Quantity::Decimal, number as f64)),
        Scalar::Float(number) => Some((Quantity::Decimal, number)),
        Scalar::Date(days) => Some((Quantity::Date, days as f64)),
        Scalar::Time { seconds, .. } => Some((Quantity::Timestamp, seconds as f64)),
        Scalar::Empty | Scalar::Boolean(_) | Scalar::Text => None,
    }
}

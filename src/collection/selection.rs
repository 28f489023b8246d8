//! Which members to read.

use super::Patterns;
use std::ops::Range;

/// A choice among the members of a collection. A member must pass every test that is set.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Selection {
    pub(crate) name: Option<Vec<u8>>,
    patterns: Option<Patterns>,
    numbers: Option<Range<u64>>,
}

impl Selection {
    /// All members.
    pub fn new() -> Self {
        Self::default()
    }

    /// The member with this exact name; the last, if several have it. Reading fails with
    /// [`Error::NoSuchMember`](crate::Error::NoSuchMember) if it is missing or no regular file.
    pub fn member(self, name: impl AsRef<[u8]>) -> Self {
        Self { name: Some(name.as_ref().into()), ..self }
    }

    /// The members whose names match.
    pub fn include(self, patterns: Patterns) -> Self {
        Self { patterns: Some(patterns), ..self }
    }

    /// The members whose [`number`](super::Member::number) is in a range, such as one from
    /// [`Collection::parts`](super::Collection::parts).
    pub fn numbers(self, numbers: Range<u64>) -> Self {
        Self { numbers: Some(numbers), ..self }
    }

    pub(super) fn takes_all(&self) -> bool {
        self.name.is_none() && self.patterns.is_none() && self.range() == (0..u64::MAX)
    }

    pub(super) fn range(&self) -> Range<u64> {
        self.numbers.clone().unwrap_or(0..u64::MAX)
    }

    pub(super) fn takes_name(&self, name: &[u8]) -> bool {
        self.name.as_ref().is_none_or(|wanted| wanted == name)
            && self.patterns.as_ref().is_none_or(|patterns| patterns.matches(name))
    }
}

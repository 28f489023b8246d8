//! What is made of each match.

/// What is made of a query's matches, which decides what must be decoded. See [`Query::explain`](super::Query::explain).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Goal {
    /// Their number, as from `Query::count`.
    #[default]
    Count,
    /// Their original bytes, as from `Query::matches`.
    Matches,
    /// Their string values, as from `Query::texts`.
    Texts,
    /// Their bytes, string values, paths and offsets, as from `Query::nodes`.
    Nodes,
    /// Their offsets, for `Query::edit`.
    Edit,
}

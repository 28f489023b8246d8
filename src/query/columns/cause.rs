//! Why rows cannot be read.

use super::fields::{MAX_COLUMNS, MAX_DEPTH};
use crate::query;
use std::fmt;

/// Why a table cannot be read or written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// What a query can fail with too: a bad expression, unreadable input or a failed write.
    Query(query::Error),
    /// The document ends before its elements do, so rows or values are missing.
    CutShort,
    /// A value refers to the entity of this name, whose text is not known.
    UnknownEntity(String),
    /// A name or a value holds bytes that are no characters in the document's encoding.
    BadBytes,
    /// The rows have too many columns.
    TooManyColumns,
    /// The elements in a row nest too deeply.
    TooDeep,
    /// A row, or one column of a block, is too large to hold.
    TooLarge,
    /// Two columns have this name.
    RepeatedName(String),
    /// The rows do not fit the schema: the input has changed, or the schema is another table's.
    SchemaMismatch,
    /// A part cannot be read apart from the blocks around it. Read the input whole.
    Indivisible,
    /// These bytes are not what `to_bytes` of this version wrote.
    NotSaved,
    /// A value does not fit the type that its column was given.
    #[non_exhaustive]
    Misfit {
        /// The column's name, with those of the structs that it lies in.
        column: String,
        /// The type, in the words of a schema.
        expected: String,
        /// The value.
        value: String,
        /// Whether it is one value too many for a column that is no list, or has too few levels of lists.
        is_extra: bool,
    },
    /// A given schema or type cannot be read, or names no column; the text says why.
    BadSchema(String),
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Query(error) => error.fmt(f),
            Self::CutShort => f.write_str("the document is cut short, so its last row may be incomplete"),
            Self::UnknownEntity(name) => write!(f, "a value refers to the entity &{name};, whose text is unknown"),
            Self::BadBytes => f.write_str("the rows hold bytes that are no characters in the document's encoding"),
            Self::TooManyColumns => write!(f, "the rows have more than {MAX_COLUMNS} columns"),
            Self::TooDeep => write!(f, "a row's elements nest more than {MAX_DEPTH} deep"),
            Self::TooLarge => f.write_str("a row is larger than 1 GiB, or than the memory limit allows"),
            Self::RepeatedName(name) => write!(f, "two columns are named \"{name}\""),
            Self::SchemaMismatch => f.write_str("the rows do not fit the schema; has the input changed?"),
            Self::Indivisible => f.write_str("the input cannot be read in parts: a part starts inside markup or under other declarations, or a tag is broken"),
            Self::BadSchema(why) => f.write_str(why),
            Self::Misfit { column, expected, value, is_extra } => {
                let (shown, more) = value.char_indices().nth(80).map_or((&**value, ""), |(end, _)| (&value[..end], "..."));
                let what = if *is_extra { "one value too many for" } else { "which does not fit" };
                write!(f, "column {column} has \"{shown}{more}\", {what} the type {expected}")
            }
            Self::NotSaved => f.write_str("the bytes are no schema or part that this version has saved"),
        }
    }
}

impl std::error::Error for Cause {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Self::Query(error) = self { Some(error) } else { None }
    }
}

/// Why a column scan has stopped.
#[derive(Debug)]
pub(crate) enum Halt {
    /// It takes the walk to read this input, or to say what is wrong with it.
    Declined,
    Failed(Cause),
}

impl<T: Into<Cause>> From<T> for Halt {
    fn from(cause: T) -> Self {
        Self::Failed(cause.into())
    }
}

impl Halt {
    /// For a part, which has no walk to fall back on.
    pub(crate) fn into_cause(self) -> Cause {
        if let Self::Failed(cause) = self { cause } else { Cause::Indivisible }
    }
}

impl From<query::Error> for Cause {
    fn from(error: query::Error) -> Self {
        Self::Query(error)
    }
}

impl Cause {
    pub(super) fn of_xml(error: crate::xml::Error) -> Self {
        Self::Query(error.into())
    }
}

impl From<crate::Error> for Cause {
    fn from(error: crate::Error) -> Self {
        Self::Query(error.into())
    }
}

//! What can go wrong with a table, and in which input.

use super::Cause;
use crate::query;
use std::{fmt, io};

/// Why a table cannot be read or written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// The name of the input that was being read, if it is to blame.
    pub input: Option<String>,
    /// The member of that input, if it is a collection.
    pub member: Option<String>,
    /// Where in the document, for [`Cause::BadBytes`] and [`Cause::Misfit`].
    pub offset: Option<u64>,
    /// What went wrong.
    pub cause: Cause,
}

impl Error {
    pub(super) fn within(name: &str, cause: Cause) -> Self {
        Self::from(cause).in_input(name)
    }

    fn is_of_the_input(&self) -> bool {
        !matches!(self.cause, Cause::Query(query::Error::Output(_)))
    }

    pub(super) fn in_input(self, name: &str) -> Self {
        Self { input: self.is_of_the_input().then(|| name.to_owned()), ..self }
    }

    pub(super) fn in_member(self, name: &str) -> Self {
        Self { member: self.is_of_the_input().then(|| name.to_owned()), ..self }
    }

    /// Whether the fault lies in a document's own bytes, and not in the machine, the limits or the schema.
    pub(super) fn is_of_a_broken_document(&self) -> bool {
        use crate::Error::{BadCollection, Corrupt, CutShort, DamagedForeign, NotAnArchive};
        match &self.cause {
            Cause::Query(query::Error::Input(error)) => matches!(
                error,
                BadCollection { .. } | Corrupt { .. } | CutShort { .. } | DamagedForeign { .. } | NotAnArchive { .. }
            ),
            Cause::Query(error) => !matches!(error, query::Error::Output(_) | query::Error::MemoryLimit { .. }),
            Cause::CutShort | Cause::UnknownEntity(_) | Cause::BadBytes | Cause::TooManyColumns | Cause::TooDeep => {
                true
            }
            _ => false,
        }
    }
}

pub(super) fn unwritable(error: io::Error) -> Cause {
    query::Error::Output(error).into()
}

pub(super) fn unreadable(error: io::Error) -> Cause {
    crate::Error::from(error).into()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.input.iter().chain(&self.member).try_for_each(|name| write!(f, "{name}: "))?;
        self.offset.iter().try_for_each(|offset| write!(f, "at byte {offset}, "))?;
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.cause)
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { input: None, member: None, offset: None, cause }
    }
}

impl From<query::Error> for Error {
    fn from(error: query::Error) -> Self {
        Cause::from(error).into()
    }
}

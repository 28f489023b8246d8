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
    /// Where in the document, for [`Cause::BadBytes`].
    pub offset: Option<u64>,
    /// What went wrong.
    pub cause: Cause,
}

impl Error {
    pub(super) fn within(name: &str, cause: Cause) -> Self {
        let is_to_blame = !matches!(cause, Cause::Query(query::Error::Output(_)));
        Self { input: is_to_blame.then(|| name.to_owned()), offset: None, cause }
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
        self.input.iter().try_for_each(|name| write!(f, "{name}: "))?;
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
        Self { input: None, offset: None, cause }
    }
}

impl From<query::Error> for Error {
    fn from(error: query::Error) -> Self {
        Cause::from(error).into()
    }
}

//! What can go wrong when an index is opened or walked.

use crate::query;
use std::fmt;

/// Why an [`Index`](crate::xbw::Index) could not be opened or read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read, or is a damaged archive.
    Input(crate::Error),
    /// A block is not stored as an index.
    #[non_exhaustive]
    NotIndexed {
        /// Its number, from zero.
        block: usize,
    },
    /// A block's tree does not show all of its markup: a tag or comment is cut off or over the
    /// limits of a shape, the encoding changes, or the declarations are too many to hold.
    #[non_exhaustive]
    Irregular {
        /// Its number, from zero.
        block: usize,
    },
    /// The document's encoding is unknown, or one of its entities expands too far.
    Characters(query::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::NotIndexed { block } => write!(f, "block {block} of the archive is not an index"),
            Self::Irregular { block } => write!(f, "block {block} holds markup that an index cannot show as a tree"),
            Self::Characters(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Input(error) => Some(error),
            Self::Characters(error) => Some(error),
            Self::NotIndexed { .. } | Self::Irregular { .. } => None,
        }
    }
}

impl From<crate::xml::Error> for Error {
    fn from(error: crate::xml::Error) -> Self {
        Self::Characters(error.into())
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Input(error)
    }
}

//! What can go wrong in a query, a search or an edit.

use super::Warning;
use crate::xml;
use std::{fmt, io};

/// Why a query, a search or an edit failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The expression is malformed, or outside the supported part of XPath.
    #[non_exhaustive]
    Syntax {
        /// The whole expression.
        expression: String,
        /// The byte offset of the fault in it.
        at: usize,
        /// What is wrong there.
        cause: &'static str,
    },
    /// The input cannot be read, or is a damaged archive.
    Input(crate::Error),
    /// The output, or the function that receives the results, failed.
    Output(io::Error),
    /// The document declares an encoding that is not known.
    #[non_exhaustive]
    UnknownEncoding {
        /// The name in the XML declaration.
        name: String,
    },
    /// An internal entity refers to itself, or expands beyond the limits.
    #[non_exhaustive]
    EntityExpansion {
        /// The entity at which expansion stopped.
        name: String,
    },
    /// A single tag, comment or CDATA section is too long to hold.
    #[non_exhaustive]
    TooLong {
        /// Where it starts in the document.
        offset: u64,
    },
    /// The search strings are too many or too long to build a matcher from.
    TooManyPatterns,
    /// The edit cannot be made; the text says why.
    Edit(String),
    /// The expression gives a number, a string or a boolean where nodes are needed.
    NotNodes,
    /// The input is [strict](super::Input::strict), and draws this warning.
    Strict(Warning),
    /// The first bytes of the document show an encoding that cannot be read.
    #[non_exhaustive]
    UnsupportedEncoding {
        /// Its name.
        name: &'static str,
    },
    /// The input is not XML yet: it is LZCS text, or an archive with another compressed file in it.
    #[non_exhaustive]
    StillPacked {
        /// What it is and which program reads it.
        looks_like: &'static str,
    },
    /// A supplied [`Dtd`](super::Dtd) cannot be read; the text says why.
    Dtd(String),
    /// What must be held at once is over [`DecodeOptions::memory_limit`](crate::DecodeOptions::memory_limit).
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes that were needed when the work stopped. All of it may take more.
        needed: u64,
        /// The bytes allowed.
        limit: u64,
    },
    /// A document in a tar or zip file cannot be read.
    #[non_exhaustive]
    InMember {
        /// Its name.
        member: String,
        /// Why.
        error: Box<Error>,
    },
    /// [`Query::value`](super::Query::value) was given a collection of several documents, or of none.
    NotOneDocument,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax { expression, at, cause } => {
                let column = expression.get(..*at).map_or(0, |before| before.chars().count());
                let line = expression.replace(['\t', '\r', '\n'], " ");
                write!(f, "bad query at column {}: {cause}\n  {line}\n  {}^", column + 1, " ".repeat(column))
            }
            Self::Input(error) => error.fmt(f),
            Self::Output(error) => write!(f, "cannot write the output: {error}"),
            Self::UnknownEncoding { name } => write!(f, "the document declares an unknown encoding, \"{name}\""),
            Self::EntityExpansion { name } => write!(f, "the entity &{name}; refers to itself or expands too far"),
            Self::TooLong { offset } => write!(f, "the markup at byte {offset} is longer than 1 GiB"),
            Self::TooManyPatterns => f.write_str("there are too many strings to search for"),
            Self::Edit(cause) => write!(f, "cannot edit: {cause}"),
            Self::NotNodes => f.write_str(
                "the expression gives a number, a string or a boolean, but counts, lists, rows and edits need a node set",
            ),
            Self::Strict(warning) => warning.fmt(f),
            Self::UnsupportedEncoding { name } => {
                write!(f, "the document is in {name}, which cannot be read; `iconv` converts it to UTF-8")
            }
            Self::StillPacked { looks_like } => write!(f, "the content is not plain XML: it is {looks_like}"),
            Self::InMember { member, error } => write!(f, "{member}: {error}"),
            Self::NotOneDocument => f.write_str(
                "the collection has several documents or none, and the expression gives a value for each; \
                 select one member, or ask for all values",
            ),
            Self::Dtd(cause) => write!(f, "cannot read the DTD: {cause}"),
            Self::MemoryLimit { needed, limit } => {
                let (needed, limit) = (needed.div_ceil(1 << 10), limit >> 10);
                write!(f, "the work needs at least {needed} KiB of memory at once, over the limit of {limit} KiB")
            }
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Input(error) => Some(error),
            Self::Output(error) => Some(error),
            Self::InMember { error, .. } => Some(&**error),
            _ => None,
        }
    }
}

impl From<xml::Error> for Error {
    fn from(error: xml::Error) -> Self {
        match error {
            xml::Error::UnknownEncoding { name } => Self::UnknownEncoding { name },
            xml::Error::EntityExpansion { name } => Self::EntityExpansion { name },
            xml::Error::Dtd(cause) => Self::Dtd(cause),
        }
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Input(error)
    }
}

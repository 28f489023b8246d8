//! What can go wrong with LZCS text.

use std::{fmt, io};

/// Why LZCS text could not be written or expanded. Positions are byte offsets in that text.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    Io(io::Error),
    /// A `<@` begins neither a reference nor an escape.
    #[non_exhaustive]
    Malformed {
        /// Where the `<@` is.
        at: u64,
    },
    /// A reference points at itself, at a later place, or at an element that it is inside.
    #[non_exhaustive]
    NotBackward {
        /// Where the reference is.
        at: u64,
        /// Where it points.
        target: u64,
    },
    /// No node begins at an offset: it is in the middle of one, or at an element that is never closed.
    #[non_exhaustive]
    NotANode {
        /// Where the reference is; `None` when the caller gave the offset.
        at: Option<u64>,
        /// The offset.
        target: u64,
    },
    /// Text to be appended to has a `<` that is not escaped and begins no whole tag, comment or the like.
    #[non_exhaustive]
    UnfinishedMarkup {
        /// Where the `<` is.
        at: u64,
    },
    /// The expansion is longer than [`Options::output_limit`](super::Options::output_limit).
    #[non_exhaustive]
    OutputLimit {
        /// The limit, in bytes.
        limit: u64,
    },
    /// What must be held at once outgrows [`Options::memory_limit`](super::Options::memory_limit).
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes that were needed when the work stopped. All of it may take more.
        needed: u64,
        /// The limit, in bytes.
        limit: u64,
    },
    /// What is to be appended to is a compressed file, which a sequel would spoil.
    #[non_exhaustive]
    NotText {
        /// What it is.
        looks_like: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Malformed { at } => write!(f, "the `<@` at byte {at} begins neither a reference nor an escape"),
            Self::NotBackward { at, target } => {
                write!(f, "the reference at byte {at} points at byte {target}, where no earlier node is complete")
            }
            Self::NotANode { at: Some(at), target } => {
                write!(f, "the reference at byte {at} points at byte {target}, where no node begins")
            }
            Self::NotANode { at: None, target } => write!(f, "no node begins at byte {target}"),
            Self::UnfinishedMarkup { at } => write!(f, "cannot append: the markup at byte {at} is unfinished"),
            Self::OutputLimit { limit } => write!(f, "the expansion is over the output limit of {limit} bytes"),
            Self::MemoryLimit { needed, limit } => {
                write!(
                    f,
                    "the LZCS text needs at least {needed} bytes of memory, more than the memory limit of {limit} bytes"
                )
            }
            Self::NotText { looks_like } => write!(f, "cannot append: it is not LZCS text but {looks_like}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => Some(error),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            other => Self::new(io::ErrorKind::InvalidData, other),
        }
    }
}

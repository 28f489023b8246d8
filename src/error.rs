//! The errors that the library reports.

use std::{fmt, io};

/// Why packing or unpacking failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    Io(io::Error),
    /// An option is outside its range.
    #[non_exhaustive]
    InvalidOption {
        /// Which option.
        name: &'static str,
        /// The value given.
        value: u64,
        /// The least value allowed.
        min: u64,
        /// The greatest value allowed.
        max: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::InvalidOption { name, value, min, max } => {
                write!(f, "{name} must be from {min} to {max}, not {value}")
            }
        }
    }
}

impl std::error::Error for Error {}

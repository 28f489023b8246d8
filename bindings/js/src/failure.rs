//! The `name` that each of the library's errors gets in JavaScript. They are those of the Python package's classes.

use std::io;
use xwrt::table::Cause;
use xwrt::{Error, query, table};

pub(crate) enum Failure {
    /// With its message.
    Named(&'static str, String),
    /// A transform stream's next chunk has not arrived. The job can go on once it has.
    Starved,
}

fn archive_name(error: &Error) -> &'static str {
    match error {
        Error::NeedsBase { .. } | Error::BadBase { .. } => "PatchError",
        Error::InvalidOption { .. } => "OptionError",
        Error::NoSuchMember { .. } => "MemberError",
        Error::CutShort { .. } => "CutShortError",
        Error::Unsupported { .. } => "UnsupportedError",
        Error::MemoryLimit { .. } | Error::OutputLimit { .. } | Error::OutOfMemory => "LimitError",
        Error::NeedsModel { .. } | Error::NotAModel | Error::CorruptModel { .. } => "ModelError",
        _ => "ArchiveError",
    }
}

fn query_name(error: &query::Error) -> &'static str {
    match error {
        query::Error::Input(error) => archive_name(error),
        query::Error::InMember { error, .. } => query_name(error),
        query::Error::Syntax { .. } | query::Error::NotNodes => "QueryError",
        query::Error::MemoryLimit { .. } => "LimitError",
        _ => "DocumentError",
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) if error.kind() == io::ErrorKind::WouldBlock => Self::Starved,
            error => Self::Named(archive_name(&error), error.to_string()),
        }
    }
}

impl From<query::Error> for Failure {
    fn from(error: query::Error) -> Self {
        Self::Named(query_name(&error), error.to_string())
    }
}

impl From<table::Error> for Failure {
    fn from(mut error: table::Error) -> Self {
        let name = match &error.cause {
            Cause::Query(error) => query_name(error),
            Cause::CutShort | Cause::UnknownEntity(_) | Cause::BadBytes => "DocumentError",
            Cause::BadSchema(_) => "OptionError",
            _ => "TableError",
        };
        // The caller puts the source's name before every message.
        error.input = None;
        Self::Named(name, error.to_string())
    }
}

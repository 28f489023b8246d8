//! Which Python exception each of the library's errors becomes. The classes are in `xwrt/_errors.py`.

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use xwrt::table::Cause;
use xwrt::{Error, query, table};

/// An error that any thread can make, without the GIL.
pub(crate) enum Failure {
    /// The name of a class, and the message.
    Typed(&'static str, String),
    /// The system's error, or the exception that a file object raised.
    Io(io::Error),
    OutOfMemory,
}

pub(crate) fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("xwrt._errors")?.getattr(name)
}

/// Runs `work`, and turns a panic into a failure.
pub(crate) fn caught<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<&str>().copied().or(cause.downcast_ref::<String>().map(String::as_str));
        Err(Failure::Typed("InternalError", format!("a bug in xwrt: {}", text.unwrap_or("a panic"))))
    })
}

impl Failure {
    fn within(self, member: &str) -> Self {
        if let Self::Typed(class, message) = self { Self::Typed(class, format!("{member}: {message}")) } else { self }
    }

    pub(crate) fn after_failure() -> Self {
        Self::Typed("Error", "the work cannot go on after an earlier error or interrupt".to_owned())
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Typed(name, message) => Python::attach(|py| {
                class(py, name).and_then(|class| class.call1((message,))).map_or_else(|error| error, Self::from_value)
            }),
            Failure::Io(error) => error.into(),
            Failure::OutOfMemory => PyMemoryError::new_err(Error::OutOfMemory.to_string()),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let class = match error {
            Error::Io(error) => return Self::Io(error),
            Error::OutOfMemory => return Self::OutOfMemory,
            Error::NeedsBase { ref given, .. } if given.is_empty() => {
                return Self::Typed("PatchError", format!("{error}; give it as patch_from"));
            }
            // The system's error, or a file object's exception, stays what it is.
            Error::BadBase { error, .. } if matches!(*error, Error::Io(_)) => return (*error).into(),
            Error::NeedsBase { .. } | Error::BadBase { .. } => "PatchError",
            Error::InvalidOption { .. } | Error::InvalidPattern { .. } => "OptionError",
            Error::NoSuchMember { .. } => "MemberError",
            Error::CutShort { .. } => "CutShortError",
            Error::Unsupported { .. } => "UnsupportedError",
            Error::MemoryLimit { .. } | Error::OutputLimit { .. } => "LimitError",
            Error::NeedsModel { .. } | Error::NotAModel | Error::CorruptModel { .. } | Error::NoSamples => "ModelError",
            Error::NotAnArchive { .. }
            | Error::Corrupt { .. }
            | Error::TrailingData { .. }
            | Error::NotForeign
            | Error::NotACollection
            | Error::BadCollection { .. }
            | Error::DamagedForeign { .. } => "ArchiveError",
            _ => "Error",
        };
        Self::Typed(class, error.to_string())
    }
}

impl From<query::Error> for Failure {
    fn from(error: query::Error) -> Self {
        use query::Error::*;
        let class = match error {
            Input(error) => return error.into(),
            Output(error) => return error.into(),
            InMember { member, error, .. } => return Self::from(*error).within(&member),
            Syntax { .. } | NotNodes => "QueryError",
            MemoryLimit { .. } => "LimitError",
            UnknownEncoding { .. }
            | UnsupportedEncoding { .. }
            | EntityExpansion { .. }
            | TooLong { .. }
            | StillPacked { .. }
            | Strict(_)
            | Dtd(_) => "DocumentError",
            _ => "Error",
        };
        Self::Typed(class, error.to_string())
    }
}

impl From<table::Error> for Failure {
    fn from(error: table::Error) -> Self {
        let message = error.to_string();
        let class = match error.cause {
            Cause::Query(error) => match error.into() {
                Self::Typed(class, _) => class,
                other => return other,
            },
            Cause::CutShort | Cause::UnknownEntity(_) | Cause::BadBytes => "DocumentError",
            Cause::BadSchema(_) => "OptionError",
            Cause::Indivisible => "IndivisibleError",
            _ => "TableError",
        };
        Self::Typed(class, message)
    }
}

//! Which status each of the library's errors becomes, and the barrier that stops a panic.

use std::ffi::{CStr, c_char, c_int};
use std::fmt::Display;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use xwrt::table::Cause;
use xwrt::{Error, query, table};

pub type Status = c_int;

pub const XWRT_OK: Status = 0;
pub const XWRT_MORE: Status = 1;
pub const XWRT_ERROR_NULL: Status = -1;
pub const XWRT_ERROR_ARGUMENT: Status = -2;
pub const XWRT_ERROR_STATE: Status = -3;
pub const XWRT_ERROR_BUFFER: Status = -4;
pub const XWRT_ERROR_IO: Status = -5;
pub const XWRT_ERROR_MEMORY: Status = -6;
pub const XWRT_ERROR_LIMIT: Status = -7;
pub const XWRT_ERROR_NOT_AN_ARCHIVE: Status = -8;
pub const XWRT_ERROR_CUT_SHORT: Status = -9;
pub const XWRT_ERROR_CORRUPT: Status = -10;
pub const XWRT_ERROR_TRAILING_DATA: Status = -11;
pub const XWRT_ERROR_UNSUPPORTED: Status = -12;
pub const XWRT_ERROR_MODEL: Status = -13;
pub const XWRT_ERROR_PATCH: Status = -14;
pub const XWRT_ERROR_QUERY: Status = -15;
pub const XWRT_ERROR_DOCUMENT: Status = -16;
pub const XWRT_ERROR_TABLE: Status = -17;
pub const XWRT_ERROR_INTERNAL: Status = -18;

pub fn describe(status: Status) -> &'static CStr {
    match status {
        XWRT_OK => c"no error",
        XWRT_MORE => c"more output is waiting",
        XWRT_ERROR_NULL => c"an argument is a null pointer",
        XWRT_ERROR_ARGUMENT => c"an argument is invalid",
        XWRT_ERROR_STATE => c"the context cannot take this call now",
        XWRT_ERROR_BUFFER => c"the output does not fit in the buffer",
        XWRT_ERROR_IO => c"a source cannot be read",
        XWRT_ERROR_MEMORY => c"out of memory",
        XWRT_ERROR_LIMIT => c"the work would pass a limit",
        XWRT_ERROR_NOT_AN_ARCHIVE => c"not an xwrt archive",
        XWRT_ERROR_CUT_SHORT => c"the archive is cut short",
        XWRT_ERROR_CORRUPT => c"the input is damaged",
        XWRT_ERROR_TRAILING_DATA => c"junk follows the archive",
        XWRT_ERROR_UNSUPPORTED => c"the archive needs a newer xwrt",
        XWRT_ERROR_MODEL => c"a model is missing or damaged",
        XWRT_ERROR_PATCH => c"the base of a patch is missing, wrong or unreadable",
        XWRT_ERROR_QUERY => c"bad XPath expression",
        XWRT_ERROR_DOCUMENT => c"the document cannot be read",
        XWRT_ERROR_TABLE => c"the rows make no table",
        XWRT_ERROR_INTERNAL => c"a bug in xwrt",
        _ => c"unknown status",
    }
}

#[unsafe(no_mangle)]
extern "C" fn xwrt_status_message(status: Status) -> *const c_char {
    describe(status).as_ptr()
}

/// An error's status and message.
#[derive(Debug, Clone)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }
}

/// Puts a source's name to an error.
pub fn about<T>(name: &str, outcome: Result<T, impl Into<Failure>>) -> Result<T, Failure> {
    outcome
        .map_err(Into::into)
        .map_err(|Failure { status, message }| Failure::new(status, format!("{name}: {message}")))
}

/// Runs `work`, and turns a panic into a failure.
pub fn caught<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<&str>().copied().or(cause.downcast_ref::<String>().map(String::as_str));
        Err(Failure::new(XWRT_ERROR_INTERNAL, format_args!("a bug in xwrt: {}", text.unwrap_or("a panic"))))
    })
}

fn of_archive(error: &Error) -> Status {
    match error {
        Error::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => XWRT_ERROR_MEMORY,
        Error::Io(_) => XWRT_ERROR_IO,
        Error::OutOfMemory => XWRT_ERROR_MEMORY,
        Error::InvalidOption { .. } => XWRT_ERROR_ARGUMENT,
        Error::MemoryLimit { .. } | Error::OutputLimit { .. } => XWRT_ERROR_LIMIT,
        Error::NotAnArchive { .. } => XWRT_ERROR_NOT_AN_ARCHIVE,
        Error::CutShort { .. } => XWRT_ERROR_CUT_SHORT,
        Error::TrailingData { .. } => XWRT_ERROR_TRAILING_DATA,
        Error::Unsupported { .. } => XWRT_ERROR_UNSUPPORTED,
        Error::NeedsModel { .. } | Error::NotAModel | Error::CorruptModel { .. } => XWRT_ERROR_MODEL,
        Error::NeedsBase { .. } | Error::BadBase { .. } => XWRT_ERROR_PATCH,
        _ => XWRT_ERROR_CORRUPT,
    }
}

fn of_query(error: &query::Error) -> Status {
    match error {
        query::Error::Input(error) => of_archive(error),
        query::Error::InMember { error, .. } => of_query(error),
        query::Error::Output(_) => XWRT_ERROR_IO,
        query::Error::Syntax { .. } | query::Error::NotNodes => XWRT_ERROR_QUERY,
        query::Error::MemoryLimit { .. } => XWRT_ERROR_LIMIT,
        _ => XWRT_ERROR_DOCUMENT,
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::new(of_archive(&error), error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<query::Error> for Failure {
    fn from(error: query::Error) -> Self {
        Self::new(of_query(&error), error)
    }
}

impl From<table::Error> for Failure {
    fn from(error: table::Error) -> Self {
        let status = match &error.cause {
            Cause::Query(error) => of_query(error),
            Cause::CutShort | Cause::UnknownEntity(_) | Cause::BadBytes => XWRT_ERROR_DOCUMENT,
            Cause::BadSchema(_) => XWRT_ERROR_ARGUMENT,
            _ => XWRT_ERROR_TABLE,
        };
        Self::new(status, error)
    }
}

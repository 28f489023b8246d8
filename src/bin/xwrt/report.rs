//! Messages on standard error, and the exit status that they add up to.

use crate::args::Args;
use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use xwrt::Error;

/// Why the work on one file stopped, or what its user should know.
#[derive(Debug)]
pub struct Failure {
    message: String,
    is_warning: bool,
}

impl Failure {
    pub fn error(message: impl Display) -> Self {
        Self { message: message.to_string(), is_warning: false }
    }

    pub fn warning(message: impl Display) -> Self {
        Self { message: message.to_string(), is_warning: true }
    }

    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// Wraps it for the trip through a `Write`, after which `about` leaves it as it is.
    pub fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

/// Puts a file's name to an I/O or library error.
pub trait Context<T> {
    fn about(self, name: &str) -> Result<T, Failure>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn about(self, name: &str) -> Result<T, Failure> {
        self.map_err(|error| match error.into() {
            Error::Io(error) => error.downcast().unwrap_or_else(|error: io::Error| {
                let text = error.to_string();
                Failure::error(format_args!("{name}: {}", text.split(" (os error").next().unwrap_or(&text)))
            }),
            error @ Error::TrailingData { .. } => Failure::warning(format_args!("{name}: {error}; ignored")),
            error @ Error::MemoryLimit { needed, .. } => {
                Failure::error(format_args!("{name}: {error}; use --memlimit {}M or more", needed.div_ceil(1 << 20)))
            }
            error @ Error::NeedsModel { .. } => Failure::error(format_args!("{name}: {error}; name its file with -D")),
            error @ Error::NeedsBase { .. } => {
                Failure::error(format_args!("{name}: {error}; name it with --patch-from"))
            }
            Error::BadBase { name: base, error, .. } if matches!(*error, Error::NeedsBase { .. }) => Failure::error(
                format_args!("{name}: the base {base}: {error}; name that first, with a --patch-from of its own"),
            ),
            error @ (Error::Corrupt { .. } | Error::CutShort { offset: 1.., .. }) => {
                Failure::error(format_args!("{name}: {error} (--recover gets out what is intact)"))
            }
            error => Failure::error(format_args!("{name}: {error}")),
        })
    }
}

/// Prints a line on standard error. If that fails there is nobody left to tell.
pub fn say(message: fmt::Arguments) {
    let _ = io::stderr().write_all(format!("xwrt: {message}\n").as_bytes());
}

/// Prints a hint or a warning that leaves the exit status as it is.
pub fn note(args: &Args, message: impl Display) {
    if !args.quiet {
        say(format_args!("{message}"));
    }
}

/// Bytes from a document or a file name, made safe for a terminal.
pub fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let reorders_text =
                matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders_text {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

pub fn name_of(path: &Path) -> String {
    printable(path.as_os_str().as_encoded_bytes())
}

/// The worst that has happened so far.
#[derive(Debug)]
pub struct Status {
    quiet: bool,
    warned: bool,
    failed: bool,
    /// In the modes that exit as grep does, whether anything was found.
    pub found: Option<bool>,
}

impl Status {
    pub fn new(args: &Args) -> Self {
        Self { quiet: args.quiet, warned: false, failed: false, found: args.mode().reads_documents().then_some(false) }
    }

    /// Prints a failure and remembers it.
    pub fn note(&mut self, outcome: Result<(), Failure>) {
        let Err(failure) = outcome else { return };
        *if failure.is_warning { &mut self.warned } else { &mut self.failed } = true;
        if !(failure.is_warning && self.quiet) {
            failure.message.lines().for_each(|line| say(format_args!("{line}")));
        }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self.found {
            Some(found) if !self.failed && !self.warned => u8::from(!found),
            Some(_) => 2,
            None if self.failed => 1,
            None => 2 * u8::from(self.warned),
        })
    }
}

//! What Windows leaves to a program, and Unix does for it: wildcards, text on a console, and files that resist change.

use std::fs;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::thread;
use std::time::Duration;
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_PIPE_NOT_CONNECTED, ERROR_SHARING_VIOLATION};

/// A virus scanner or an indexer holds a file for a moment after it is closed, so a refusal is final after a second.
pub const PAUSE: Duration = Duration::from_millis(50);
const ATTEMPTS: usize = 20;

/// Retries while the file may only be in use.
pub fn patiently<T>(mut step: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 1..ATTEMPTS {
        match step() {
            Err(error)
                if matches!(
                    error.raw_os_error().map(i32::cast_unsigned),
                    Some(ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION)
                ) =>
            {
                thread::sleep(PAUSE);
            }
            outcome => return outcome,
        }
    }
    step()
}

/// Runs a step that removes or replaces the file at `path`, which the read-only attribute would forbid.
pub fn displacing(path: &Path, step: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    let is_lifted = fs::symlink_metadata(path).is_ok_and(|old| old.is_file() && old.permissions().readonly())
        && set_read_only(path, false).is_ok();
    patiently(step).inspect_err(|_| drop(is_lifted.then(|| set_read_only(path, true))))
}

pub fn set_read_only(path: &Path, is_read_only: bool) -> io::Result<()> {
    let mut permissions = fs::metadata(path)?.permissions();
    permissions.set_readonly(is_read_only);
    fs::set_permissions(path, permissions)
}

/// The same path in the form that may be longer than 260 characters. The standard library does this by itself, but
/// the renaming of a temporary file does not.
pub fn extended(path: PathBuf) -> PathBuf {
    let absolute = std::path::absolute(&path).ok();
    absolute.and_then(|full| Some(fs::canonicalize(full.parent()?).ok()?.join(full.file_name()?))).unwrap_or(path)
}

/// The files that `*` and `?` in a path stand for, in order; or else the path. No file has those in its name.
pub fn expand_wildcards(path: PathBuf) -> Vec<PathBuf> {
    let is_wild =
        |part: Component| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']));
    let options = glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
    let pattern = path.to_str().filter(|_| path.components().any(is_wild)).map(|text| text.replace('[', "[[]"));
    let found = pattern.and_then(|pattern| glob::glob_with(&pattern, options).ok()).into_iter().flatten();
    // A folder that cannot be read stays in the list, to draw its error.
    let found: Vec<PathBuf> = found.map(|one| one.unwrap_or_else(|error| error.path().into())).collect();
    if found.is_empty() { vec![path] } else { found }
}

pub fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe || error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32)
}

/// Standard output, when that is a console. It would show plain bytes in its own code page, so it is given text.
#[derive(Debug)]
pub struct Console(encoding_rs::Decoder);

impl Console {
    pub fn new() -> Self {
        Self(encoding_rs::UTF_8.new_decoder())
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (mut text, mut console) = (String::with_capacity(8 << 10), io::stdout().lock());
        let (_, len, _) = self.0.decode_to_string(bytes, &mut text, false);
        console.write_all(text.as_bytes()).and_then(|()| console.flush()).map(|()| len)
    }
}

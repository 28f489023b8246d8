//! The files to work on: finding them, opening them and, at the very end, removing them.

pub mod collection;

use crate::args::{Args, Mode};
use crate::lock;
use crate::report::{Context, Failure, name_of, note};
use crate::stat::Stat;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;
use xwrt::collection::Patterns;

/// Enough of a file for the library to tell its format.
pub const SIGNATURE_LEN: usize = 8;

/// A file to work on, not yet opened.
#[derive(Debug, Clone)]
pub struct Source {
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// For messages.
    pub name: String,
    /// Whether `--include` chose it under `-r`.
    pub is_included: bool,
}

impl Source {
    /// The value of `$file`, and of `file` in JSON.
    pub fn path_lossy(&self) -> String {
        self.path.as_ref().map_or("-".into(), |path| path.to_string_lossy().into())
    }
}

/// The command line's files in order; with `-r`, those in its folders that the mode works on too.
pub fn sources(args: &Args) -> impl Iterator<Item = Result<Source, Failure>> {
    let standard_input = args.files.is_empty().then_some(Path::new("-"));
    let named = args.files.iter().map(PathBuf::as_path).chain(standard_input);
    named.flat_map(move |path| -> Box<dyn Iterator<Item = _>> {
        let name = name_of(path);
        let only = if path.as_os_str() == "-" {
            Ok(Source { path: None, name: "(standard input)".into(), is_included: false })
        } else if !path.is_dir() {
            Ok(Source { path: Some(path.into()), name, is_included: false })
        } else if !args.recursive && args.mode() != Mode::Train {
            Err(Failure::warning(format_args!("{name}: is a folder, skipped; -r works on its files")))
        } else {
            match args.collection.patterns() {
                Ok(patterns) => return Box::new(files_under(args, path, patterns)),
                Err(error) => Err(Failure::error(error)),
            }
        };
        Box::new(std::iter::once(only))
    })
}

/// The wanted files in a folder and those below it, sorted, and then a note on the others. Links are left out, so
/// there can be no loop.
fn files_under(
    args: &Args,
    folder: &Path,
    patterns: Option<Patterns>,
) -> impl Iterator<Item = Result<Source, Failure>> {
    // Sorting reads a whole folder first, so the files that the work adds to it are not met.
    let mut entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    let (mut taken, mut passed_over) = (0_u64, 0_u64);
    let next = move || {
        for entry in entries.by_ref() {
            let path = match entry {
                Ok(entry) if entry.file_name().as_encoded_bytes().starts_with(lock::PREFIX.as_bytes()) => continue,
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Ok(_) => continue,
                Err(error) => {
                    let name = name_of(error.path().unwrap_or(folder));
                    return Some(Err(error.into_io_error().unwrap_or(io::ErrorKind::Other.into())).about(&name));
                }
            };
            let names = [path.strip_prefix(folder).unwrap_or(&path), &path].map(with_slashes);
            let is_match = patterns.as_ref().map(|set| names.iter().any(|name| set.matches(name)));
            let source = Source { name: name_of(&path), path: Some(path), is_included: patterns.is_some() };
            if is_match != Some(false) && crate::suffix::is_wanted(args, &source) {
                taken += 1;
                return Some(Ok(source));
            }
            passed_over += 1;
        }
        let name = name_of(folder);
        if patterns.is_some() && taken == 0 {
            note(args, format_args!("{name}: --include chooses no file that this mode works on"));
        } else if patterns.is_none() && passed_over > 0 && args.mode().reads_documents() {
            let files = if passed_over == 1 { "1 file".into() } else { format!("{passed_over} files") };
            note(
                args,
                format_args!("{name}: passed over {files} with another suffix; --include GLOB chooses the files"),
            );
        }
        None
    };
    std::iter::from_fn(next).fuse()
}

/// A path as patterns take it.
fn with_slashes(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|&byte| if std::path::is_separator(byte.into()) { b'/' } else { byte }).collect()
}

/// A standard stream as a file, without the standard library's buffer.
pub fn unbuffered(
    #[cfg(unix)] stream: impl std::os::fd::AsFd,
    #[cfg(windows)] stream: impl std::os::windows::io::AsHandle,
) -> io::Result<File> {
    #[cfg(unix)]
    let handle = stream.as_fd();
    #[cfg(windows)]
    let handle = stream.as_handle();
    handle.try_clone_to_owned().map(File::from)
}

/// An open source.
#[derive(Debug)]
pub struct Input {
    pub file: File,
    pub name: String,
    pub path: Option<PathBuf>,
    /// As it was when the file was opened.
    pub stat: Stat,
    _lock: Option<File>,
}

impl Input {
    pub fn open(source: &Source) -> Result<Self, Failure> {
        let name = source.name.clone();
        let file = source.path.as_ref().map_or_else(|| unbuffered(io::stdin()), File::open).about(&name)?;
        Ok(Self { stat: Stat::of_file(&file).about(&name)?, file, name, path: source.path.clone(), _lock: None })
    }

    /// The same, for a source that should be an archive, which nobody types.
    pub fn open_archive(source: &Source, args: &Args) -> Result<Self, Failure> {
        let input = Self::open(source)?;
        if input.file.is_terminal() && !args.force {
            return Err(Failure::error("an archive is not read from a terminal; name a file, or use -f"));
        }
        Ok(input)
    }

    /// The same, for a file that is to be replaced. It is locked until this is dropped, so that edits take turns.
    pub fn open_locked(source: &Source, args: &Args) -> Result<Self, Failure> {
        let name = &source.name;
        let path = source.path.as_ref().filter(|path| Stat::of_path(path).map_or(true, |found| found.is_file()));
        let path =
            path.ok_or_else(|| Failure::error(format_args!("{name}: only a regular file can be changed in place")))?;
        let on_wait = || {
            if args.verbose || io::stderr().is_terminal() {
                note(args, format_args!("{name}: waiting for another edit to end"));
            }
        };
        loop {
            let (file, lock) = lock::open(path, on_wait).about(name)?;
            if lock.is_none() {
                note(args, format_args!("{name}: cannot be locked here, so run one edit at a time"));
            }
            let stat = Stat::of_file(&file).about(name)?;
            let input = Self { file, name: name.clone(), path: Some(path.clone()), stat, _lock: lock };
            // The edit that held the lock has put a new file under the name.
            if input.is_same_file(Some(path), &Stat::of_path(path).about(name)?) {
                return Ok(input);
            }
        }
    }

    /// The length of a regular file.
    pub fn len(&self) -> Option<u64> {
        self.stat.regular().map(Metadata::len)
    }

    /// Whether it is a regular file that is being read from its start.
    pub fn is_seekable(&self) -> bool {
        self.stat.is_file() && (&self.file).stream_position().is_ok_and(|position| position == 0)
    }

    /// Its first `len` bytes, and a reader that starts with them again.
    pub fn peek(&self, len: usize) -> io::Result<(Vec<u8>, impl Read + Send)> {
        let mut start = Vec::new();
        (&self.file).take(len as u64).read_to_end(&mut start)?;
        Ok((start.clone(), io::Cursor::new(start).chain(&self.file)))
    }

    /// Whether its name still leads to the file that was opened, and nobody has written to that.
    pub fn is_unchanged(&self) -> bool {
        self.path.as_deref().is_some_and(|path| Stat::of_path(path).is_ok_and(|now| now.is_unchanged_since(&self.stat)))
    }

    /// Whether `path`, described by `other`, is this same regular file.
    pub fn is_same_file(&self, path: Option<&Path>, other: &Stat) -> bool {
        let real = |path: Option<&Path>| path.and_then(|path| fs::canonicalize(path).ok());
        self.stat.is_file()
            && match (self.stat.id, other.id) {
                (Some(ours), Some(theirs)) => ours == theirs,
                _ => real(path).is_some_and(|path| Some(path) == real(self.path.as_deref())),
            }
    }

    /// Removes the source, unless that could lose something that its output does not hold.
    pub fn remove(self) -> Result<(), Failure> {
        let (Some(path), name) = (&self.path, &self.name) else { return Ok(()) };
        if !fs::symlink_metadata(path).about(name)?.is_file() {
            return Err(Failure::warning(format_args!("{name}: is a link or a special file, not removed")));
        }
        if !self.is_unchanged() {
            return Err(Failure::error(format_args!("{name}: changed while it was being read, not removed")));
        }
        drop(self.file);
        #[cfg(windows)]
        return crate::windows::displacing(path, || fs::remove_file(path)).about(name);
        #[cfg(unix)]
        fs::remove_file(path).about(name)
    }
}

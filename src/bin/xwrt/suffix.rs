//! What a file's name says of it.

use crate::args::{Args, Mode};
use crate::source::Source;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// The extensions of foreign files, and what each stands for besides.
const FOREIGN: [(&str, &str); 10] = [
    ("gz", ""),
    ("bz2", ""),
    ("xz", ""),
    ("zst", ""),
    ("tgz", "tar"),
    ("tbz", "tar"),
    ("tbz2", "tar"),
    ("txz", "tar"),
    ("tzst", "tar"),
    ("svgz", "svg"),
];

/// Whether this mode has any business with a file that `-r` has found.
pub fn is_wanted(args: &Args, source: &Source) -> bool {
    let Some(path) = &source.path else { return true };
    let (is_ours, inner) = (is_on(args, source), strip_foreign(path));
    match args.mode() {
        Mode::Pack | Mode::Reduce => !is_ours,
        Mode::Recompress => inner.is_some() || (source.is_included && !is_ours),
        mode if mode.reads_documents() && source.is_included => true,
        Mode::List if args.collection.members => source.is_included || is_collection(args, path),
        Mode::Edit(_) => is_ours || has_extension(path, "xml"),
        mode if mode.reads_documents() => is_ours || has_extension(inner.as_deref().unwrap_or(path), "xml"),
        Mode::Append(_) | Mode::Node(_) | Mode::Train => true,
        _ => is_ours,
    }
}

/// Whether the source has the suffix of our own output.
pub fn is_on(args: &Args, source: &Source) -> bool {
    source.path.as_ref().is_some_and(|path| strip(path, &args.suffix()).is_some())
}

/// Whether the name is that of a tar or zip file, packed or not.
fn is_collection(args: &Args, path: &Path) -> bool {
    let inner = strip(path, &args.suffix()).or_else(|| strip_foreign(path));
    ["tar", "zip"].iter().any(|extension| has_extension(inner.as_deref().unwrap_or(path), extension))
}

/// The name of the tar file that `--recompress` makes of a zip file. One such as `.xlsx` keeps its extension.
pub fn zip_as_tar(path: &Path) -> PathBuf {
    let mut name = if has_extension(path, "zip") { path.with_extension("") } else { path.into() }.into_os_string();
    name.push(".tar");
    name.into()
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The name that a foreign file unpacks to.
pub fn strip_foreign(path: &Path) -> Option<PathBuf> {
    FOREIGN.iter().find(|(outer, _)| has_extension(path, outer)).map(|(_, inner)| path.with_extension(inner))
}

pub fn strip(path: &Path, suffix: &OsStr) -> Option<PathBuf> {
    let (name, suffix) = (path.file_name()?.as_encoded_bytes(), suffix.as_encoded_bytes());
    let (stem, end) = name.split_at(name.len().checked_sub(suffix.len())?);
    if end != suffix && !(cfg!(windows) && end.eq_ignore_ascii_case(suffix)) {
        return None;
    }
    #[cfg(unix)]
    let name = <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(stem);
    #[cfg(not(unix))]
    let name = str::from_utf8(stem).ok()?;
    (!stem.is_empty()).then(|| path.with_file_name(name))
}

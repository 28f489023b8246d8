//! Globs that choose files and members by name.

use crate::Error;
use globset::{Candidate, GlobBuilder, GlobSet, GlobSetBuilder};

/// A set of globs. One without a `/` is matched against the last part of a name, and any other against all of it.
///
/// `*` stands for any characters, `/` among them, as it does for `tar` and `unzip`. `?`, `[a-z]`, `[!a-z]` and `{a,b}`
/// mean what they do in a shell. Letter case counts.
///
/// ```
/// let patterns = xwrt::collection::Patterns::new(["PMC*.nxml", "laws/*"])?;
/// assert!(patterns.matches(b"2024/PMC17.nxml") && patterns.matches(b"./laws/1/index.xml"));
/// assert!(!patterns.matches(b"old/laws/index.xml"));
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Patterns {
    last_parts: GlobSet,
    whole_names: GlobSet,
}

impl Patterns {
    /// Fails with [`Error::InvalidPattern`] if a glob is malformed.
    pub fn new(globs: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let invalid = |error: globset::Error| Error::InvalidPattern {
            pattern: error.glob().unwrap_or_default().into(),
            cause: error.kind().to_string(),
        };
        let (mut last_parts, mut whole_names) = (GlobSetBuilder::new(), GlobSetBuilder::new());
        for glob in globs {
            let glob = glob.as_ref();
            let set = if glob.contains('/') { &mut whole_names } else { &mut last_parts };
            set.add(GlobBuilder::new(glob.trim_start_matches("./")).empty_alternates(true).build().map_err(invalid)?);
        }
        Ok(Self {
            last_parts: last_parts.build().map_err(invalid)?,
            whole_names: whole_names.build().map_err(invalid)?,
        })
    }

    /// Whether any of them matches `name`, whose parts are joined by `/`.
    pub fn matches(&self, name: &[u8]) -> bool {
        let name = name.strip_prefix(b"./").unwrap_or(name);
        let last_part = name.strip_suffix(b"/").unwrap_or(name).rsplit(|&byte| byte == b'/').next().unwrap_or(name);
        self.last_parts.is_match_candidate(&Candidate::from_bytes(last_part))
            || self.whole_names.is_match_candidate(&Candidate::from_bytes(name))
    }
}

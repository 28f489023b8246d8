//! Patterns of file names, for Spark's paths.

use crate::failure::Failure;
use globset::GlobBuilder;
use pyo3::prelude::*;

/// A regular expression for the bytes of the paths that match. No wildcard matches a slash.
#[pyfunction]
pub(crate) fn glob_regex(pattern: &str) -> Result<String, Failure> {
    let glob = GlobBuilder::new(pattern).literal_separator(true).backslash_escape(true).empty_alternates(true).build();
    glob.map(|glob| glob.regex().to_owned()).map_err(|error| Failure::Typed("OptionError", error.to_string()))
}

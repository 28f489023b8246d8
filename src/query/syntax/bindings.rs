//! What the variables and the prefixes in an expression stand for.

use std::collections::BTreeMap;

/// Variables and namespace prefixes for [`Query::with_bindings`](crate::query::Query::with_bindings).
///
/// ```
/// use xwrt::query::{Bindings, Query};
///
/// let bindings = Bindings::new().namespace("a", "http://www.w3.org/2005/Atom").variable("who", "O'Neil");
/// let feed = "<feed xmlns='http://www.w3.org/2005/Atom'><entry><name>O'Neil</name></entry></feed>";
/// assert_eq!(Query::with_bindings("//a:entry[a:name = $who]", &bindings)?.count(feed)?.count, 1);
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Bindings {
    pub(super) variables: BTreeMap<String, String>,
    pub(super) namespaces: BTreeMap<String, String>,
}

impl Bindings {
    /// No variables and no prefixes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `$name` the string `value`, which is never read as part of the expression.
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }

    /// The same with `$file`, unless the user has bound that.
    pub(crate) fn with_file(mut self, name: &str) -> Self {
        self.variables.entry("file".into()).or_insert_with(|| name.into());
        self
    }

    /// Makes `prefix:name` match by namespace, whatever prefix the document has for `uri`.
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.namespaces.insert(prefix.into(), uri.into());
        self
    }
}

//! The public face of XPath queries.

use super::chars::{Charset, in_encoding};
use super::select::{Node, Want};
use super::syntax::Step;
use super::xpath::Parsed;
use super::{Bindings, Error, Input, Scalar, Summary};
use crate::scan::encoding::Encoding;
use std::borrow::Cow;
use std::io;

/// An expression in XPath 1.0.
///
/// Matches come in document order. Names match as they are written, prefix included, unless [`Bindings`]
/// give the prefix a namespace. An expression that gives no nodes has only a [`value`](Self::value).
///
/// ```
/// use xwrt::query::Query;
///
/// let xml = "<play><line n='1'>Who&apos;s there?</line><line n='2'>Nay</line></play>";
/// let query = Query::new(r#"//line[starts-with(., "Who's")]"#)?;
/// let mut found = Vec::new();
/// query.matches(xml, |one| Ok(found.extend_from_slice(one.bytes())))?;
/// assert_eq!(found, b"<line n='1'>Who&apos;s there?</line>");
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Query {
    pub(super) parsed: Parsed,
    #[cfg_attr(not(feature = "tables"), expect(dead_code))]
    forward: Option<Vec<Step>>,
    is_standalone: bool,
}

/// A node that a query has found.
#[derive(Debug, Clone, Copy)]
pub struct Match<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
    /// The same bytes, once any UTF-16 has become UTF-8, and what they spell.
    narrow: (&'a [u8], Charset),
}

impl<'a> Match<'a> {
    /// Its original bytes, in the document's encoding. An attribute comes with its name and quotes.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The same in UTF-8. In a document that claims to be UTF-8, bad bytes stay as they are.
    pub fn to_utf8(&self) -> Cow<'a, [u8]> {
        self.narrow.1.decode(self.narrow.0)
    }

    /// A line feed in the document's encoding, to print after it.
    pub fn line_feed(&self) -> &'static [u8] {
        match self.encoding {
            Encoding::Bytes => b"\n",
            Encoding::Utf16Le => b"\n\0",
            Encoding::Utf16Be => b"\0\n",
        }
    }
}

impl Query {
    /// Parses an expression. A fault is an [`Error::Syntax`] that points at its place.
    pub fn new(expression: &str) -> Result<Self, Error> {
        Self::with_bindings(expression, &Bindings::new())
    }

    /// Parses an expression that may use these variables and prefixes.
    pub fn with_bindings(expression: &str, bindings: &Bindings) -> Result<Self, Error> {
        let parsed = Parsed::new(expression, bindings)?;
        Ok(Self { forward: parsed.forward(), parsed, is_standalone: false })
    }

    /// Adds to the markup of each element found the namespace declarations that it inherits.
    #[must_use]
    pub fn standalone(self, is_standalone: bool) -> Self {
        Self { is_standalone, ..self }
    }

    /// Whether it gives nodes. If not, all but [`value`](Self::value) fail with [`Error::NotNodes`].
    pub fn selects_nodes(&self) -> bool {
        self.parsed.set().is_ok()
    }

    /// Counts the matches.
    pub fn count<'a>(&self, input: impl Into<Input<'a>>) -> Result<Summary, Error> {
        self.select(&mut input.into(), Want::Count, &mut |_| Ok(()))
    }

    /// Hands each match to `take`. An error from that ends the query as an [`Error::Output`].
    pub fn matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Match<'_>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select(&mut input.into(), Want::Bytes, &mut |node| {
            let (encoding, narrow) = (node.extent.encoding, (&node.bytes[..], node.extent.charset));
            let wide = (encoding != Encoding::Bytes).then(|| in_encoding(node.bytes.clone(), encoding));
            take(Match { bytes: wide.as_deref().unwrap_or(narrow.0), encoding, narrow }).map_err(Error::Output)
        })
    }

    /// Hands the string value of each match to `take`: all the text in it, with references, CDATA
    /// sections and line ends resolved. Bytes that are no characters become U+FFFD.
    pub fn texts<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&str) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select(&mut input.into(), Want::Text, &mut |node| {
            take(&String::from_utf8_lossy(&node.bytes)).map_err(Error::Output)
        })
    }

    /// The value of an expression that gives a number, a string or a boolean. Nodes stand for the
    /// string value of the first. The summary's count is 1.
    ///
    /// ```
    /// use xwrt::query::{Query, Scalar};
    ///
    /// let (mean, _) = Query::new("sum(//n) div count(//n)")?.value("<a><n>1</n><n>2</n></a>")?;
    /// assert_eq!(mean, Scalar::Number(1.5));
    /// # Ok::<(), xwrt::query::Error>(())
    /// ```
    pub fn value<'a>(&self, input: impl Into<Input<'a>>) -> Result<(Scalar, Summary), Error> {
        self.parsed.value(&mut input.into())
    }

    /// Sentences on why the query may find nothing in `input`: a name that occurs nowhere, with the
    /// nearest that does, a name in another namespace, or text that is compared as a number. It reads the
    /// structure until it has met every name.
    pub fn hints<'a>(&self, input: impl Into<Input<'a>>) -> Vec<String> {
        self.parsed.hints(&mut input.into())
    }

    /// Its steps, if it is a path that the streaming matcher can follow.
    #[cfg(feature = "tables")]
    pub(crate) fn forward(&self) -> Option<&[Step]> {
        self.forward.as_deref()
    }

    pub(super) fn select(
        &self,
        input: &mut Input<'_>,
        want: Want,
        sink: &mut dyn FnMut(Node) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        self.parsed.select(input, want, self.is_standalone && matches!(want, Want::Bytes | Want::All), sink)
    }
}

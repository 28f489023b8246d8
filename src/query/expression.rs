//! The public face of XPath queries.

use super::passes::{Passes, globals};
use super::plan::{Output, Request};
use super::syntax::{self, Expression, NodeSet, Start, number_text};
use super::tree::{EvalContext, NodeId, Tree, Value, simplify};
use super::walk::NodeSink;
use super::{Bindings, Error, Goal, Input, Summary, hints};
use crate::scan::encoding::Encoding;
use crate::xml::{Charset, in_encoding};
use std::borrow::Cow;
use std::{fmt, io};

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
    /// Its context is the document.
    expression: Expression,
    is_standalone: bool,
}

/// The value of an expression that gives no nodes. It displays as XPath's `string()` would have it.
#[derive(Debug, Clone, PartialEq)]
pub enum Scalar {
    /// As from `count(//a)`. It may be NaN or infinite.
    Number(f64),
    /// As from `name(/*)`.
    String(String),
    /// As from `//a = 'x'`.
    Boolean(bool),
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&number_text(*number)),
            Self::String(text) => f.write_str(text),
            Self::Boolean(value) => value.fmt(f),
        }
    }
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
        Ok(Self { expression: syntax::parse(expression, bindings, Start::Document, simplify)?, is_standalone: false })
    }

    /// Adds to the markup of each element found the namespace declarations that it inherits.
    #[must_use]
    pub fn standalone(self, is_standalone: bool) -> Self {
        Self { is_standalone, ..self }
    }

    /// Whether it gives nodes. If not, all but [`value`](Self::value) fail with [`Error::NotNodes`].
    pub fn selects_nodes(&self) -> bool {
        self.set().is_ok()
    }

    /// Counts the matches.
    pub fn count<'a>(&self, input: impl Into<Input<'a>>) -> Result<Summary, Error> {
        self.select(&mut input.into(), Goal::Count, &mut |_| Ok(()))
    }

    /// Hands each match to `take`. An error from that ends the query as an [`Error::Output`].
    pub fn matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Match<'_>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select(&mut input.into(), Goal::Matches, &mut |node| {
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
        self.select(&mut input.into(), Goal::Texts, &mut |node| {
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
        self.scalar(&mut input.into())
    }

    /// Sentences on why the query may find nothing in `input`: a name that occurs nowhere, with the
    /// nearest that does, a name in another namespace, or text that is compared as a number. It reads the
    /// structure until it has met every name.
    pub fn hints<'a>(&self, input: impl Into<Input<'a>>) -> Vec<String> {
        hints::of(&self.expression, &mut input.into())
    }

    /// Says how the query would run, in a few lines: the passes, and for each its route, its record path, the containers
    /// to decode and what can rule blocks out. Only the input's headers are read. The wording may change.
    ///
    /// ```
    /// use xwrt::query::{Goal, Query};
    ///
    /// let plan = Query::new("//row[@id = 7]/price/../note")?.explain(Goal::Texts, "<db/>")?;
    /// assert!(plan.contains("record path: //row") && plan.contains("row[@id = 7]"));
    /// # Ok::<(), xwrt::query::Error>(())
    /// ```
    pub fn explain<'a>(&self, goal: Goal, input: impl Into<Input<'a>>) -> Result<String, Error> {
        self.describe(goal, &mut input.into())
    }

    fn describe(&self, goal: Goal, input: &mut Input<'_>) -> Result<String, Error> {
        Passes::explain(input, |passes| match self.selects_nodes() {
            true => self.find(passes, goal, &mut |_| Ok(())),
            false => self.fold(passes).map(drop),
        })
    }

    pub(super) fn set(&self) -> Result<&NodeSet, Error> {
        if let Expression::Nodes(set) = &self.expression { Ok(set) } else { Err(Error::NotNodes) }
    }

    pub(super) fn select(&self, input: &mut Input<'_>, goal: Goal, sink: NodeSink<'_>) -> Result<Summary, Error> {
        self.set()?;
        let mut passes = Passes::new(input);
        self.find(&mut passes, goal, sink).map(|()| passes.summary())
    }

    fn find(&self, passes: &mut Passes<'_, '_>, goal: Goal, sink: NodeSink<'_>) -> Result<(), Error> {
        let set = &passes.resolved(self.set()?, false, |set, folder| globals::resolve_predicates(set, folder))?;
        let is_standalone = self.is_standalone && matches!(goal, Goal::Matches | Goal::Nodes);
        let output = if is_standalone { Output::Standalone(goal) } else { Output::Nodes(goal) };
        passes
            .nodes(Request { set, output, limit: if goal == Goal::Edit { u64::MAX } else { passes.limit() } }, sink)
            .map(drop)
    }

    /// The expression, with every path folded into a constant.
    fn fold(&self, passes: &mut Passes<'_, '_>) -> Result<Expression, Error> {
        passes.resolved(&self.expression, true, |one, folder| globals::resolve(one, globals::Fold::Text, folder))
    }

    fn scalar(&self, input: &mut Input<'_>) -> Result<(Scalar, Summary), Error> {
        let (mut passes, tree) = (Passes::new(input), Tree::new());
        let scalar = match tree.value(&self.fold(&mut passes)?, EvalContext::alone(NodeId::DOCUMENT)) {
            Value::Number(number) => Scalar::Number(number),
            Value::Boolean(value) => Scalar::Boolean(value),
            text @ (Value::String(_) | Value::Nodes(_)) => {
                Scalar::String(String::from_utf8_lossy(&text.string(&tree)).into())
            }
        };
        Ok((scalar, Summary { count: 1, ..passes.summary() }))
    }
}

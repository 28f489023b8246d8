//! The public face of XPath queries.

use super::members::{self, Held, Take};
use super::passes::{Passes, globals};
use super::plan::{Output, Request};
use super::syntax::{self, Expression, NodeSet, Start, number_text};
use super::tree::{EvalContext, NodeId, Tree, Value, simplify};
use super::walk::{Node, NodeSink};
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
    /// The text and the bindings of an expression with `$file`, which is parsed again for each document.
    unbound: Option<(String, Bindings)>,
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

impl Scalar {
    /// As XPath's `boolean()` would have it.
    fn is_true(&self) -> bool {
        match self {
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::String(text) => !text.is_empty(),
            Self::Boolean(holds) => *holds,
        }
    }
}

impl Held for Scalar {
    fn heap(&self) -> usize {
        if let Self::String(text) = self { text.len() } else { 0 }
    }
}

impl Held for Node {
    fn heap(&self) -> usize {
        self.memory() - size_of::<Self>()
    }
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
    member: Option<&'a str>,
}

impl<'a> Match<'a> {
    /// The name of its document, if the input is a tar or zip file.
    pub fn member(&self) -> Option<&'a str> {
        self.member
    }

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

    /// Parses an expression that may use these variables and prefixes. If they lack `$file`, that is the name of each
    /// member, or the [input's](Input::name).
    pub fn with_bindings(expression: &str, bindings: &Bindings) -> Result<Self, Error> {
        let parse = |bindings: &Bindings| syntax::parse(expression, bindings, Start::Document, simplify);
        let (parsed, unbound) = match parse(bindings) {
            Ok(parsed) => (parsed, None),
            Err(_) => (parse(&bindings.clone().with_file(""))?, Some((expression.into(), bindings.clone()))),
        };
        Ok(Self { expression: parsed, unbound, is_standalone: false })
    }

    /// The query for one document, whose name is the value of `$file`.
    fn bound(&self, document: &Input<'_>) -> Result<Cow<'_, Self>, Error> {
        let Some((text, bindings)) = &self.unbound else { return Ok(Cow::Borrowed(self)) };
        let bindings = document.name.iter().fold(bindings.clone(), |bindings, name| bindings.with_file(name));
        let expression = syntax::parse(text, &bindings, Start::Document, simplify)?;
        Ok(Cow::Owned(Self { expression, unbound: None, is_standalone: self.is_standalone }))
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
        self.select_all(&mut input.into(), Goal::Count, &mut |_, _| Ok(()))
    }

    /// Hands each match to `take`. An error from that ends the query as an [`Error::Output`].
    pub fn matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Match<'_>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select_all(&mut input.into(), Goal::Matches, &mut |member, node| {
            let (encoding, narrow) = (node.extent.encoding, (&node.bytes[..], node.extent.charset));
            let wide = (encoding != Encoding::Bytes).then(|| in_encoding(node.bytes.clone(), encoding));
            take(Match { bytes: wide.as_deref().unwrap_or(narrow.0), encoding, narrow, member }).map_err(Error::Output)
        })
    }

    /// Hands the string value of each match to `take`: all the text in it, with references, CDATA
    /// sections and line ends resolved. Bytes that are no characters become U+FFFD.
    pub fn texts<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&str) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.select_all(&mut input.into(), Goal::Texts, &mut |_, node| {
            take(&String::from_utf8_lossy(&node.bytes)).map_err(Error::Output)
        })
    }

    /// The value of an expression that gives a number, a string or a boolean. Nodes stand for the
    /// string value of the first. The summary's count is 1. A collection must have one document; see
    /// [`values`](Self::values).
    ///
    /// ```
    /// use xwrt::query::{Query, Scalar};
    ///
    /// let (mean, _) = Query::new("sum(//n) div count(//n)")?.value("<a><n>1</n><n>2</n></a>")?;
    /// assert_eq!(mean, Scalar::Number(1.5));
    /// # Ok::<(), xwrt::query::Error>(())
    /// ```
    pub fn value<'a>(&self, input: impl Into<Input<'a>>) -> Result<(Scalar, Summary), Error> {
        let mut only = None;
        let summary = self.scalars(&mut input.into(), &mut |_, value| match only.replace(value) {
            None => Ok(()),
            Some(_) => Err(Error::NotOneDocument),
        });
        match summary {
            Err(Error::InMember { error, .. }) if matches!(*error, Error::NotOneDocument) => Err(*error),
            summary => summary.and_then(|summary| Ok((only.ok_or(Error::NotOneDocument)?, summary))),
        }
    }

    /// Hands `take` the [`value`](Self::value) for each document of a tar or zip file, with its member's name; or the one
    /// value for any other input, with `None`. The summary counts the values.
    pub fn values<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Option<&str>, Scalar) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.scalars(&mut input.into(), &mut |member, value| take(member, value).map_err(Error::Output))
    }

    /// Hands `take` the name of each document of a tar or zip file that has a match, or for which the expression is true;
    /// or `None`, if the input is one such document. The summary counts them.
    pub fn documents_with_matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Option<&str>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        members::with_matches(&mut input.into(), &|document| self.has_match(document), &mut take)
    }

    fn has_match(&self, document: &mut Input<'_>) -> Result<(bool, Summary), Error> {
        if self.selects_nodes() {
            return self.select(document, Goal::Count, &mut |_| Ok(())).map(|summary| (summary.count > 0, summary));
        }
        self.scalar(document).map(|(value, summary)| (value.is_true(), summary))
    }

    fn scalars(&self, input: &mut Input<'_>, take: Take<'_, Scalar>) -> Result<Summary, Error> {
        input.limit = u64::MAX;
        members::read(
            input,
            &|document, give| self.scalar(document).and_then(|(value, summary)| give(value).map(|()| summary)),
            take,
        )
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
        let plan = |query: &Self, input: &mut Input<'_>| {
            Passes::explain(input, |passes| match query.selects_nodes() {
                true => query.find(passes, goal, &mut |_| Ok(())),
                false => query.fold(passes).map(drop),
            })
        };
        if input.seeker().is_none() || !input.is_collection()? {
            return plan(self.bound(input).as_deref().unwrap_or(self), input);
        }
        let each = plan(self, &mut Input::from("").options(input.options.clone()).strict(input.reading.is_strict))?;
        let (_, passes) = each.split_once('\n').unwrap_or_default();
        Ok(format!("input: a collection; each document is decoded whole and read alone, on all threads\n{passes}"))
    }

    pub(super) fn set(&self) -> Result<&NodeSet, Error> {
        if let Expression::Nodes(set) = &self.expression { Ok(set) } else { Err(Error::NotNodes) }
    }

    /// The matches in all of the input's documents.
    pub(super) fn select_all(&self, input: &mut Input<'_>, goal: Goal, take: Take<'_, Node>) -> Result<Summary, Error> {
        self.set()?;
        // A count has no results to hold, though some routes give out its nodes.
        let select = |document: &mut Input<'_>, give: NodeSink<'_>| match goal {
            Goal::Count => self.select(document, goal, &mut |_| Ok(())),
            _ => self.select(document, goal, give),
        };
        members::read(input, &select, take)
    }

    /// Those in one document.
    pub(super) fn select(&self, input: &mut Input<'_>, goal: Goal, sink: NodeSink<'_>) -> Result<Summary, Error> {
        self.set()?;
        let (query, mut passes) = (self.bound(input)?, Passes::new(input));
        query.find(&mut passes, goal, sink).map(|()| passes.summary())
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
        let (query, mut passes, tree) = (self.bound(input)?, Passes::new(input), Tree::new());
        let scalar = match tree.value(&query.fold(&mut passes)?, EvalContext::alone(NodeId::DOCUMENT)) {
            Value::Number(number) => Scalar::Number(number),
            Value::Boolean(value) => Scalar::Boolean(value),
            text @ (Value::String(_) | Value::Nodes(_)) => {
                Scalar::String(String::from_utf8_lossy(&text.string(&tree)).into())
            }
        };
        Ok((scalar, Summary { count: 1, ..passes.summary() }))
    }
}

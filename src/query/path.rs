//! The public face of path queries.

use super::chars::in_encoding;
use super::select::{Evaluator, Node, Program, Want};
use super::syntax::{self, Step};
use super::walk::{self, Focus};
use super::{Error, Input, Summary};
use crate::scan::encoding::Encoding;
use std::io;

/// A path in a subset of XPath 1.0: `/`, `//`, `*`, `@name` and `text()`, and predicates with
/// relative paths, positions, comparisons, `contains`, `starts-with`, `and`, `or` and `not`.
///
/// Matches come in document order. Names match as they are written, prefix included.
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
    steps: Vec<Step>,
}

/// A node that a query has found.
#[derive(Debug, Clone, Copy)]
pub struct Match<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
}

impl<'a> Match<'a> {
    /// Its original bytes, in the document's encoding. An attribute comes with its name and quotes.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// A line feed in the same encoding, to print after it.
    pub fn line_feed(&self) -> &'static [u8] {
        match self.encoding {
            Encoding::Bytes => b"\n",
            Encoding::Utf16Le => b"\n\0",
            Encoding::Utf16Be => b"\0\n",
        }
    }
}

impl Query {
    /// Parses an expression. What is not supported is an [`Error::Syntax`] that points at its place.
    pub fn new(expression: &str) -> Result<Self, Error> {
        syntax::parse(expression).map(|steps| Self { steps })
    }

    /// Counts the matches.
    pub fn count<'a>(&self, input: impl Into<Input<'a>>) -> Result<Summary, Error> {
        self.answer(input.into(), Want::Count, |_, _| Ok(()))
    }

    /// Hands each match to `take`. An error from that ends the query as an [`Error::Output`].
    pub fn matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Match<'_>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.answer(input.into(), Want::Bytes, |bytes, encoding| {
            take(Match { bytes: &in_encoding(bytes, encoding), encoding })
        })
    }

    /// Hands the string value of each match to `take`: all the text in it, with references, CDATA
    /// sections and line ends resolved. Bytes that are no characters become U+FFFD.
    pub fn texts<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&str) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.answer(input.into(), Want::Text, |text, _| take(&String::from_utf8_lossy(&text)))
    }

    /// Asks the input's index, if it has one that suits the query, and otherwise walks the document.
    fn answer(
        &self,
        mut input: Input<'_>,
        want: Want,
        mut take: impl FnMut(Vec<u8>, Encoding) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        let (options, reading) = (input.options.clone(), input.reading.clone());
        if let Some(reader) = input.seeker()
            && let Some(answer) = super::index::route(reader, (&options, &reading), &self.steps, want)?
        {
            answer.matches.into_iter().try_for_each(|bytes| take(bytes, answer.encoding)).map_err(Error::Output)?;
            return Ok(answer.summary);
        }
        self.select(&mut input, want, &mut |node| take(node.bytes, node.extent.encoding).map_err(Error::Output))
    }

    pub(super) fn select(
        &self,
        input: &mut Input<'_>,
        want: Want,
        sink: &mut dyn FnMut(Node) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let program = Program::new(&self.steps, want);
        let focus = Focus { automaton: &program.automaton, sieve: None };
        let (may_shed, mut given, mut lacks_one) = (input.seeker().is_some(), 0_u64, false);
        let mut until_one_lacks = |node: Node| {
            lacks_one = node.is_shed;
            given += u64::from(!lacks_one);
            if lacks_one { Err(Error::Output(io::ErrorKind::Interrupted.into())) } else { sink(node) }
        };
        let outcome = walk::run(input, focus, Evaluator::new(&program, may_shed, &mut until_one_lacks));
        if !lacks_one {
            return outcome;
        }
        // A huge element has matched after all, so the walk starts again and holds everything.
        let mut earlier = 0..given;
        let mut the_rest = |node| if earlier.next().is_some() { Ok(()) } else { sink(node) };
        walk::run(input, focus, Evaluator::new(&program, false, &mut the_rest))
    }
}

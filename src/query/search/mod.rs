//! Fixed strings in text and attribute values.

mod sieve;

pub(super) use sieve::Sieve;

use super::automaton::{Automaton, STRING, Steps, Transition};
use super::syntax::NodeKind;
use super::walk::{self, Focus, Leaf, OpenElements, Spelling, Visitor};
use super::{Error, Input, Summary};
use aho_corasick::AhoCorasick;
use memchr::memmem::Finder;
use std::io;

/// A search is the two steps `//text()` and `//@*`.
const KINDS: [NodeKind; 2] = [NodeKind::Text, NodeKind::Attribute];
const BOTH_STEPS: Steps = 0b11;

/// A search for one or more fixed strings in the characters of text nodes and attribute values.
///
/// ```
/// use xwrt::query::Search;
///
/// let xml = "<cast><role id='ophelia'>OPHELIA</role><!-- Ophelia --></cast>";
/// let mut hits = Vec::new();
/// Search::ignoring_case(["Ophel"])?.hits(xml, |hit| Ok(hits.push((hit.offset, hit.path.clone()))))?;
/// assert_eq!(hits, [(16, "/cast/role/@id".to_owned()), (25, "/cast/role".to_owned())]);
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Search {
    sieve: Sieve,
    ignores_case: bool,
    matcher: Matcher,
}

#[derive(Debug, Clone)]
enum Matcher {
    One(Box<Finder<'static>>),
    Many(AhoCorasick),
}

/// A value that holds one of the strings.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// Where the value starts in the document.
    pub offset: u64,
    /// The elements around it, as in `/play/act/title` or `/play/act/@number`.
    pub path: String,
    /// Its characters.
    pub value: String,
}

/// Puts text in lower case, one character at a time, so that `σ` and `ς` also agree. Nothing
/// becomes ASCII that was not, which the sieve relies on.
fn fold_case(text: &[u8], out: &mut Vec<u8>) {
    out.clear();
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for c in String::from_utf8_lossy(text).chars() {
        if c.is_ascii() {
            out.push(c.to_ascii_lowercase() as u8);
        } else {
            let lower =
                if c == 'ς' { 'σ' } else { c.to_lowercase().next().filter(|lower| !lower.is_ascii()).unwrap_or(c) };
            out.extend_from_slice(lower.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}

impl Search {
    /// A search for any of these strings. The empty string is in every value.
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::build(patterns.into_iter().map(|pattern| pattern.as_ref().into()).collect(), false)
    }

    /// The same, but capitals and small letters of any script are alike.
    pub fn ignoring_case(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let folded = patterns.into_iter().map(|pattern| {
            let mut folded = Vec::new();
            fold_case(pattern.as_ref().as_bytes(), &mut folded);
            folded
        });
        Self::build(folded.collect(), true)
    }

    fn build(patterns: Vec<Vec<u8>>, ignores_case: bool) -> Result<Self, Error> {
        let matcher = match patterns.as_slice() {
            [one] => Matcher::One(Box::new(Finder::new(one).into_owned())),
            many => Matcher::Many(AhoCorasick::new(many).map_err(|_| Error::TooManyPatterns)?),
        };
        Ok(Self { sieve: Sieve::new(patterns, ignores_case)?, ignores_case, matcher })
    }

    /// Counts the values that hold one of the strings.
    pub fn count<'a>(&self, input: impl Into<Input<'a>>) -> Result<Summary, Error> {
        self.run(&mut input.into(), None)
    }

    /// Hands each such value to `take`, in document order. An error from that ends the search as an
    /// [`Error::Output`].
    pub fn hits<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&Hit) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.run(&mut input.into(), Some(&mut take))
    }

    fn run<'a>(&'a self, input: &mut Input<'_>, sink: Option<Sink<'a>>) -> Result<Summary, Error> {
        let automaton = Automaton {
            steps: KINDS.map(|kind| Transition { kind, name: None, follows: STRING }).into(),
            start: BOTH_STEPS,
            descendant: BOTH_STEPS,
            sees_namespaces: true,
            ..Automaton::default()
        };
        let focus = Focus { automaton: &automaton, sieve: Some(&self.sieve) };
        walk::run(input, focus, Searcher { search: self, sink, count: 0, hits: Vec::new(), folded: Vec::new() })
    }

    #[inline]
    fn is_in<'a>(&self, mut value: &'a [u8], folded: &'a mut Vec<u8>) -> bool {
        if self.ignores_case {
            fold_case(value, folded);
            value = folded;
        }
        match &self.matcher {
            Matcher::One(finder) => finder.find(value).is_some(),
            Matcher::Many(automaton) => automaton.is_match(value),
        }
    }
}

type Sink<'a> = &'a mut dyn FnMut(&Hit) -> io::Result<()>;

struct Searcher<'a> {
    search: &'a Search,
    /// `None` if hits are only counted.
    sink: Option<Sink<'a>>,
    count: u64,
    /// Those of the current block, whose offsets are not known before its end.
    hits: Vec<Hit>,
    folded: Vec<u8>,
}

impl Visitor for Searcher<'_> {
    fn state(&self) -> Steps {
        BOTH_STEPS
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, open: &OpenElements) -> Result<(), Error> {
        let is_padding =
            || leaf.chars.strip_prefix("\u{feff}".as_bytes()).unwrap_or(leaf.chars).trim_ascii().is_empty();
        if !self.search.is_in(leaf.chars, &mut self.folded) || (open.depth() == 0 && is_padding()) {
            return Ok(());
        }
        self.count += 1;
        if self.sink.is_some() {
            let attribute = (leaf.extent.spelling != Spelling::Text).then(|| [b"@", leaf.name].concat());
            let path = open.iter().chain(attribute.as_deref()).collect::<Vec<_>>().join(&b'/');
            let path = format!("/{}", String::from_utf8_lossy(&leaf.extent.charset.decode(&path)));
            let value = String::from_utf8_lossy(leaf.chars).into_owned();
            self.hits.push(Hit { offset: leaf.extent.places[1], path, value });
        }
        Ok(())
    }

    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>> {
        self.sink.is_some().then(|| self.hits.iter_mut().map(|hit| &mut hit.offset))
    }

    fn end_block(&mut self) -> Result<(), Error> {
        let Some(sink) = &mut self.sink else { return Ok(()) };
        self.hits.drain(..).try_for_each(|hit| sink(&hit)).map_err(Error::Output)
    }

    fn count(&self) -> u64 {
        self.count
    }
}

//! Fixed strings in text and attribute values.

use super::allowance::Allowance;
use super::forward::automaton::{Automaton, STRING, Steps};
use super::members::{self, Held, Work};
use super::syntax::NodeKind;
use super::walk::{self, Focus, Leaf, OpenElements, Prefilter, Syntax, Visitor};
use super::{Error, Input, Summary};
use crate::xml::case::{fold_case, with_twins};
use crate::xml::{BOM, Charset};
use ahash::AHashMap;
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
    prefilter: Prefilter,
    ignores_case: bool,
    /// A string has a character that Japanese encodings are read in two ways for.
    has_twins: bool,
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
    /// The name of its document, if the input is a tar or zip file. The offset then counts from that member's start.
    pub member: Option<String>,
}

impl Held for Hit {
    fn heap(&self) -> usize {
        self.path.len() + self.value.len()
    }
}

impl Search {
    /// A search for any of these strings. The empty string is in every value.
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::build(patterns.into_iter().map(|pattern| pattern.as_ref().into()).collect(), false)
    }

    /// The same, but capitals and small letters of any script are alike. So are `ß` and `ss`, and the
    /// dotted and the dotless `i`.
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
        let has_twins = patterns.iter().any(|pattern| with_twins(pattern).is_some());
        Ok(Self { has_twins, prefilter: Prefilter::new(patterns, ignores_case)?, ignores_case, matcher })
    }

    /// Counts the values that hold one of the strings.
    pub fn count<'a>(&self, input: impl Into<Input<'a>>) -> Result<Summary, Error> {
        members::read::<()>(&mut input.into(), &|document, _| self.run(document, None), &mut |_, ()| Ok(()))
    }

    /// Hands each such value to `take`, in document order. An error from that ends the search as an
    /// [`Error::Output`].
    pub fn hits<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(&Hit) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        self.hits_in_all(&mut input.into(), &mut take)
    }

    /// Hands `take` the name of each document of a tar or zip file that has a hit; or `None`, if the input is one such
    /// document. The summary counts them.
    pub fn documents_with_matches<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut take: impl FnMut(Option<&str>) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        let has_hit = |document: &mut Input<'_>| self.run(document, None).map(|summary| (summary.count > 0, summary));
        members::with_matches(&mut input.into(), &has_hit, &mut take)
    }

    fn hits_in_all(
        &self,
        input: &mut Input<'_>,
        take: &mut dyn FnMut(&Hit) -> io::Result<()>,
    ) -> Result<Summary, Error> {
        // The hits of one document need no copies.
        if !input.is_collection()? {
            return self.run(input, Some(&mut |hit| take(hit).map_err(Error::Output)));
        }
        let work: Work<'_, Hit> = &|document, give| self.run(document, Some(&mut |hit| give(hit.clone())));
        members::read(input, work, &mut |member, hit| {
            take(&Hit { member: member.map(Into::into), ..hit }).map_err(Error::Output)
        })
    }

    fn run<'a>(&'a self, input: &mut Input<'_>, sink: Option<Sink<'a>>) -> Result<Summary, Error> {
        let automaton = &Automaton { sees_namespaces: true, ..Automaton::everywhere(&KINDS, STRING) };
        let focus = Focus {
            automaton,
            allowance: Allowance::new(&input.options),
            prefilter: Some(&self.prefilter),
            pruner: None,
        };
        let (limit, allowance, pending) = (input.limit, focus.allowance, Pending::default());
        walk::run(
            input,
            focus,
            Searcher { search: self, limit, allowance, sink, count: 0, pending, scratch: Vec::new() },
        )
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

type Sink<'a> = &'a mut dyn FnMut(&Hit) -> Result<(), Error>;

/// The hits of the current block, whose offsets are not known before its end. A block can have millions.
#[derive(Default)]
struct Pending {
    offsets: Vec<u64>,
    /// For each, the number of its path and where its value ends in `values`.
    ends: Vec<(usize, usize)>,
    values: String,
    paths: AHashMap<Vec<u8>, usize>,
    path_texts: Vec<String>,
    path_bytes: usize,
}

impl Pending {
    /// With the list that turns places into offsets.
    fn size(&self) -> usize {
        2 * size_of_val(&self.offsets[..]) + size_of_val(&self.ends[..]) + self.values.len() + 2 * self.path_bytes
    }
}

struct Searcher<'a> {
    search: &'a Search,
    /// The most hits to count.
    limit: u64,
    allowance: Allowance,
    /// `None` if hits are only counted.
    sink: Option<Sink<'a>>,
    count: u64,
    pending: Pending,
    scratch: Vec<u8>,
}

impl Searcher<'_> {
    fn keep(&mut self, leaf: &Leaf<'_>, open: &OpenElements) {
        let (path, pending) = (&mut self.scratch, &mut self.pending);
        path.clear();
        open.iter().flat_map(|name| [b"/", name]).for_each(|part| path.extend_from_slice(part));
        if leaf.extent.syntax != Syntax::Text {
            [b"/@", leaf.name].iter().for_each(|part| path.extend_from_slice(part));
        } else if path.is_empty() {
            path.push(b'/');
        }
        let path = leaf.extent.charset.decode(path);
        let number = pending.paths.get(&*path).copied().unwrap_or_else(|| {
            pending.path_bytes += path.len() + size_of::<(String, usize)>();
            pending.path_texts.push(String::from_utf8_lossy(&path).into_owned());
            *pending.paths.entry(path.to_vec()).or_insert(pending.path_texts.len() - 1)
        });
        pending.values.push_str(&String::from_utf8_lossy(leaf.chars));
        pending.offsets.push(leaf.extent.places[usize::from(leaf.extent.syntax != Syntax::Default)]);
        pending.ends.push((number, pending.values.len()));
    }
}

impl Visitor for Searcher<'_> {
    fn state(&self) -> Steps {
        BOTH_STEPS
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, open: &OpenElements) -> Result<(), Error> {
        let is_padding = || leaf.chars.strip_prefix(BOM).unwrap_or(leaf.chars).trim_ascii().is_empty();
        let search = self.search;
        let mut is_in = |text: &[u8]| search.is_in(text, &mut self.scratch);
        let has_twins =
            search.has_twins && matches!(leaf.extent.charset, Charset::Other(legacy) if legacy.is_japanese());
        let is_hit =
            is_in(leaf.chars) || (has_twins && with_twins(leaf.chars).is_some_and(|text| is_in(text.as_bytes())));
        if !is_hit || self.is_done() || (open.depth() == 0 && is_padding()) {
            return Ok(());
        }
        self.count += 1;
        if self.sink.is_some() {
            self.keep(leaf, open);
        }
        self.allowance.check_burst(self.pending.size())
    }

    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>> {
        self.sink.is_some().then(|| self.pending.offsets.iter_mut())
    }

    fn end_block(&mut self) -> Result<(), Error> {
        let Some(sink) = &mut self.sink else { return Ok(()) };
        let Pending { offsets, ends, values, path_texts, .. } = std::mem::take(&mut self.pending);
        let (mut hit, mut start) = (Hit { offset: 0, path: String::new(), value: String::new(), member: None }, 0);
        for (offset, (path, end)) in offsets.into_iter().zip(ends) {
            hit.offset = offset;
            hit.path.clone_from(&path_texts[path]);
            values[std::mem::replace(&mut start, end)..end].clone_into(&mut hit.value);
            sink(&hit)?;
        }
        Ok(())
    }

    fn memory(&self) -> usize {
        self.pending.size()
    }

    fn is_done(&self) -> bool {
        self.count >= self.limit
    }

    fn count(&self) -> u64 {
        self.count
    }
}

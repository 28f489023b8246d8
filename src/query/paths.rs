//! Counts a document's elements and attributes by their paths, from the structure alone.

use super::allowance::Allowance;
use super::forward::automaton::{Automaton, Steps};
use super::members::{self, Held, Work};
use super::syntax::NodeKind;
use super::walk::{self, Extent, Focus, Leaf, OpenElements, Visitor};
use super::{Error, Input, Summary};
use ahash::AHashMap;
use std::io;

/// The two steps, `//*` and `//@*`.
const BOTH_STEPS: Steps = 0b11;
/// What a line takes besides its name, in the list and in the table.
const COST_PER_LINE: usize = 160;

/// One distinct path. The first stands for the document.
#[derive(Debug, Default)]
pub(crate) struct PathCount {
    parent: usize,
    pub(crate) is_attribute: bool,
    pub(crate) name: Box<[u8]>,
    count: u64,
    /// The line that was counted after it the last time, and most likely will be again.
    next: usize,
}

/// Is shown the lines and the number of nodes so far, after each block. It says whether that is enough.
type Watcher<'a> = &'a mut dyn FnMut(&[PathCount], u64) -> bool;

pub(crate) struct PathCounter<'a> {
    /// Whether only names count, as if every node were the document's child.
    is_flat: bool,
    lines: Vec<PathCount>,
    by_key: AHashMap<Vec<u8>, usize>,
    key: Vec<u8>,
    /// The lines of the open elements. The name of the innermost may be yet to come.
    open: Vec<usize>,
    awaits_name: bool,
    previous: usize,
    nodes: u64,
    memory: usize,
    watcher: Watcher<'a>,
    is_done: bool,
}

impl<'a> PathCounter<'a> {
    fn new(is_flat: bool, watcher: Watcher<'a>) -> Self {
        Self {
            is_flat,
            lines: vec![PathCount::default()],
            by_key: AHashMap::new(),
            key: Vec::new(),
            open: Vec::new(),
            awaits_name: false,
            previous: 0,
            nodes: 0,
            memory: 0,
            watcher,
            is_done: false,
        }
    }

    pub(crate) fn take(
        input: &mut Input<'_>,
        is_flat: bool,
        watcher: Watcher<'a>,
    ) -> Result<(Vec<PathCount>, Summary), Error> {
        let automaton = &Automaton::everywhere(&[NodeKind::Element, NodeKind::Attribute], 0);
        let mut counter = Self::new(is_flat, watcher);
        let summary = walk::run(
            input,
            Focus { automaton, allowance: Allowance::new(&input.options), prefilter: None, pruner: None },
            &mut counter,
        )?;
        Ok((counter.lines, summary))
    }

    #[inline]
    fn add(&mut self, is_attribute: bool, name: &[u8], extent: &Extent) -> usize {
        let (parent, name) =
            (self.open.last().filter(|_| !self.is_flat).map_or(0, |&line| line), extent.charset.decode(name));
        let mut line = self.lines[self.previous].next;
        let guess = &self.lines[line];
        if line == 0 || (guess.parent, guess.is_attribute, &*guess.name) != (parent, is_attribute, &*name) {
            line = self.look_up(parent, is_attribute, &name);
            self.lines[self.previous].next = line;
        }
        self.lines[line].count += 1;
        self.nodes += 1;
        self.previous = line;
        line
    }

    fn look_up(&mut self, parent: usize, is_attribute: bool, name: &[u8]) -> usize {
        self.key.clear();
        self.key.extend((2 * parent + usize::from(is_attribute)).to_le_bytes().iter().chain(name));
        self.by_key.get(&self.key).copied().unwrap_or_else(|| {
            self.memory += COST_PER_LINE + 2 * name.len();
            self.by_key.insert(self.key.clone(), self.lines.len());
            self.lines.push(PathCount { parent, is_attribute, name: name.into(), count: 0, next: 0 });
            self.lines.len() - 1
        })
    }
}

impl Visitor for &mut PathCounter<'_> {
    fn state(&self) -> Steps {
        BOTH_STEPS
    }

    fn open(&mut self, _: Steps) {
        self.awaits_name = true;
    }

    #[inline]
    fn enter(&mut self, name: &[u8], extent: &Extent) {
        if std::mem::take(&mut self.awaits_name) {
            let line = self.add(false, name, extent);
            self.open.push(line);
        }
    }

    fn close(&mut self, _: [u64; 2]) -> Result<(), Error> {
        self.open.pop();
        Ok(())
    }

    fn takes_whole(&self, _: Steps) -> bool {
        true
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, open: &OpenElements) -> Result<(), Error> {
        let is_attribute = leaf.extent.syntax.is_attribute();
        if is_attribute {
            self.enter(open.iter().next_back().unwrap_or_default(), &leaf.extent);
        }
        self.add(is_attribute, leaf.name, &leaf.extent);
        Ok(())
    }

    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>> {
        None::<std::iter::Empty<_>>
    }

    fn end_block(&mut self) -> Result<(), Error> {
        self.is_done = (self.watcher)(&self.lines[1..], self.nodes);
        Ok(())
    }

    fn memory(&self) -> usize {
        self.memory + size_of_val(&self.open[..])
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn count(&self) -> u64 {
        self.lines.len() as u64 - 1
    }
}

impl Held for Vec<PathCount> {
    fn heap(&self) -> usize {
        self.iter().map(|line| size_of::<PathCount>() + line.name.len()).sum()
    }
}

/// The lines of all of the input's documents, with their counts added up.
fn of_all(input: &mut Input<'_>) -> Result<(Vec<PathCount>, Summary), Error> {
    if !input.is_collection()? {
        return PathCounter::take(input, false, &mut |_, _| false);
    }
    input.limit = u64::MAX;
    let (allowance, mut is_enough) = (Allowance::new(&input.options), |_: &[PathCount], _| false);
    let mut all = PathCounter::new(false, &mut is_enough);
    let work: Work<'_, Vec<PathCount>> = &|document, give| {
        let (lines, summary) = PathCounter::take(document, false, &mut |_, _| false)?;
        give(lines).map(|()| summary)
    };
    let summary = members::read(input, work, &mut |_, lines| {
        // A line comes after its parent's.
        let mut numbers = vec![0];
        for line in &lines[1..] {
            let number = all.look_up(numbers[line.parent], line.is_attribute, &line.name);
            all.lines[number].count += line.count;
            numbers.push(number);
        }
        allowance.check(all.memory)
    })?;
    let count = all.lines.len() as u64 - 1;
    Ok((all.lines, Summary { count, ..summary }))
}

/// Hands each distinct path of an element or an attribute to `take`, with the number of its nodes, in the
/// order of their first appearance. Of an archive, only the structure is decoded. The documents of a tar or zip file are
/// counted together.
///
/// ```
/// let mut lines = Vec::new();
/// xwrt::query::paths("<a><b n='1'/><b/></a>", |path, count| Ok(lines.push(format!("{count} {path}"))))?;
/// assert_eq!(lines, ["1 /a", "2 /a/b", "1 /a/b/@n"]);
/// # Ok::<(), xwrt::query::Error>(())
/// ```
pub fn paths<'a>(
    input: impl Into<Input<'a>>,
    mut take: impl FnMut(&str, u64) -> io::Result<()>,
) -> Result<Summary, Error> {
    let (lines, summary) = of_all(&mut input.into())?;
    for line in &lines[1..] {
        let lineage = std::iter::successors(Some(line), |line| (line.parent > 0).then(|| &lines[line.parent]));
        let mut parts: Vec<&[u8]> =
            lineage.flat_map(|line| [&*line.name, if line.is_attribute { b"/@" } else { b"/" }]).collect();
        parts.reverse();
        take(&String::from_utf8_lossy(&parts.concat()), line.count).map_err(Error::Output)?;
    }
    Ok(summary)
}

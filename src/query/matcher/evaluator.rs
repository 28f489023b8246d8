//! The visitor that answers a query.

use super::captured::Captured;
use super::predicate::NodeFacts;
use super::program::{Program, Yield};
use super::results::Results;
use super::{Held, NodeGroup};
use crate::query::allowance::Allowance;
use crate::query::forward::Predicate;
use crate::query::forward::automaton::{RAW, STRING, Steps, each};
use crate::query::walk::{Detail, Extent, Leaf, Node, NodeSink, OpenElements, Visitor};
use crate::query::{Error, Goal};

/// The document, or an open element.
#[derive(Debug, Clone, Copy, Default)]
struct Frame {
    state: Steps,
    /// The steps that it matches, as far as is known.
    matched: Steps,
    /// The steps of the main path in its state that depend on no predicate still to be decided.
    certain: Steps,
    /// The steps by which it reaches a node that passes the test at the end of their path.
    reached: Steps,
    ordinal: u64,
    /// Where its own part of `Captured::text` and of `Evaluator::groups` starts.
    text: usize,
    groups: usize,
}

/// Tunable: memory is checked after so many bytes of matches have been made.
const CHECK_INTERVAL: usize = 1 << 20;

pub(crate) struct Evaluator<'a> {
    program: &'a Program,
    limit: u64,
    allowance: Allowance,
    /// The bytes of the matches that have been made since memory was last checked.
    unchecked: usize,
    /// What went wrong where the walker takes no error.
    failure: Option<Error>,
    /// The names of the open elements in UTF-8, if paths are wanted.
    names: OpenElements,
    top: Frame,
    above: Vec<Frame>,
    ordinal: u64,
    /// For each frame, how many of its children have come to each predicate that asks for a position.
    counters: Vec<u64>,
    captured: Captured,
    /// Whether a huge element in doubt may come without its bytes.
    may_shed: bool,
    groups: Vec<NodeGroup>,
    /// Bundles on their way to the frame above.
    rising: Vec<NodeGroup>,
    results: Results<'a>,
}

/// Applies some of a step's predicates to a node, and counts it among its siblings.
#[inline]
fn passes<'a>(
    predicates: &'a [(Predicate<Steps>, Option<usize>)],
    mut facts: NodeFacts<'a>,
    counters: &mut [u64],
) -> bool {
    predicates.iter().all(|(predicate, counter)| {
        if let Some(counter) = *counter {
            counters[counter] += 1;
            facts.position = counters[counter];
        }
        facts.holds(predicate)
    })
}

/// Gives the parent's `reached` bits for a node that has passed these steps, and groups its value
/// for the paths that keep one.
#[inline]
fn yields(program: &Program, passed: Steps, own: &[u8], ordinal: u64, rising: &mut Vec<NodeGroup>) -> Steps {
    let mut reached = 0;
    for step in each(passed & program.last) {
        match &program.filters[step].yields {
            Some(Yield::Existence(test)) => {
                let passes = test.as_ref().is_none_or(|test| test.passes(own));
                reached |= Steps::from(passes) << step;
            }
            Some(Yield::Value) => {
                let node = Node { ordinal, bytes: own.to_vec(), ..Node::default() };
                rising.push(NodeGroup { steps: 1 << step, count: 1, held: Held::of(Some(node)) });
            }
            None => {}
        }
    }
    reached
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        program: &'a Program,
        limit: u64,
        allowance: Allowance,
        may_shed: bool,
        sink: NodeSink<'a>,
    ) -> Self {
        let start = program.automaton.start;
        Self {
            program,
            limit,
            allowance,
            unchecked: 0,
            failure: None,
            names: OpenElements::default(),
            top: Frame { state: start, certain: start, ..Frame::default() },
            above: Vec::new(),
            ordinal: 0,
            counters: vec![0; program.counters],
            captured: Captured::default(),
            may_shed,
            groups: Vec::new(),
            rising: Vec::new(),
            results: Results { count: 0, in_doubt: 0, accepted: Held::default(), room: limit, sink },
        }
    }

    /// Sets the state of the top frame from its parent's and from the steps that it matches.
    #[inline]
    fn descend(&mut self, parent_state: Steps, parent_certain: Steps, undecided: Steps) {
        let (automaton, top) = (&self.program.automaton, &mut self.top);
        top.state = automaton.descend(parent_state, top.matched);
        let sure = parent_certain & top.matched & !undecided;
        top.certain = (parent_certain & automaton.descendant | sure << 1) & automaton.main;
    }

    /// Checks memory once in a while, as matches are made.
    #[inline]
    fn charge(&mut self, node: Option<&Node>) -> Result<(), Error> {
        self.unchecked += node.map_or(0, Node::memory);
        if self.unchecked < CHECK_INTERVAL {
            return Ok(());
        }
        self.unchecked = 0;
        self.failure.take().map_or_else(|| self.allowance.check_burst(self.memory()), Err)
    }

    /// Hands the rising groups to the top frame, where matches may be decided.
    fn receive(&mut self) -> Result<(), Error> {
        let (program, top, results) = (self.program, &self.top, &mut self.results);
        while let Some(mut group) = self.rising.pop() {
            let are_matches = group.steps & program.automaton.main != 0;
            group.steps &= top.state;
            if group.steps & top.certain != 0 {
                results.in_doubt -= group.count;
                results.count += group.count;
                results.accepted.merge(group.held);
            } else if group.steps == 0 {
                results.in_doubt -= if are_matches { group.count } else { 0 };
            } else if let Some(like) = self.groups[top.groups..].iter_mut().find(|like| like.steps == group.steps) {
                like.merge(group, like.steps & program.first_only != 0);
            } else {
                self.groups.push(group);
            }
        }
        // Places are not offsets before the end of the block.
        if program.goal.has_places() { Ok(()) } else { results.flush() }
    }

    /// Sends what lies below a closed element on its way up.
    fn lift(&mut self, first: usize, lifted: impl Fn(Steps) -> Steps) {
        for group in self.groups.drain(first..) {
            match lifted(group.steps) {
                0 if group.steps & self.program.automaton.main != 0 => self.results.in_doubt -= group.count,
                steps => self.rising.push(NodeGroup { steps, ..group }),
            }
        }
    }

    /// Decides about a closed element that matched the last step, as far as the element itself goes.
    fn conclude(&mut self, passed: bool, text: usize, end_tag: [u64; 2]) -> Result<(), Error> {
        let mut node = self.captured.end(passed, self.program.goal, text);
        if !passed {
            self.results.in_doubt -= 1;
            return Ok(());
        }
        self.charge(node.as_ref())?;
        node.iter_mut().for_each(|node| node.extent.places[2..].copy_from_slice(&end_tag));
        self.rising.push(NodeGroup { steps: self.program.result, count: 1, held: Held::of(node) });
        Ok(())
    }

    /// The path of the innermost open element, or of its attribute, if paths are wanted.
    #[inline]
    fn detail(&self, attribute: Option<&Leaf<'_>>, text: &[u8]) -> Option<Box<Detail>> {
        (self.program.goal == Goal::Nodes && self.failure.is_none()).then(|| {
            let mut path: Vec<u8> = self.names.iter().flat_map(|name| b"/".iter().chain(name)).copied().collect();
            attribute.inspect(|leaf| path.extend(b"/@".iter().chain(&*leaf.extent.charset.decode(leaf.name))));
            Box::new(Detail { path, text: text.to_vec() })
        })
    }
}

impl Visitor for Evaluator<'_> {
    #[inline]
    fn state(&self) -> Steps {
        self.top.state
    }

    #[inline]
    fn open(&mut self, class: Steps) {
        let parent = self.top;
        self.above.push(parent);
        self.ordinal += 1;
        let (text, groups) = (self.captured.text.len(), self.groups.len());
        self.top = Frame { matched: parent.state & class, ordinal: self.ordinal, text, groups, ..Frame::default() };
        self.descend(parent.state, parent.certain, self.program.early | self.program.late);
        if self.program.counters > 0 {
            self.counters.resize(self.counters.len() + self.program.counters, 0);
        }
    }

    #[inline]
    fn enter(&mut self, name: &[u8], extent: &Extent) {
        let program = self.program;
        if program.goal == Goal::Nodes && self.names.depth() < self.above.len() {
            self.names.push(&extent.charset.decode(name));
        }
        if self.top.matched & program.early != 0 {
            let parent = self.above.len() - 1;
            let facts = NodeFacts {
                reached: self.top.reached,
                groups: &self.groups[self.top.groups..],
                ..NodeFacts::default()
            };
            for step in each(self.top.matched & program.early) {
                let filter = &program.filters[step];
                if !passes(&filter.predicates[..filter.early], facts, &mut self.counters[parent * program.counters..]) {
                    self.top.matched &= !(1 << step);
                }
            }
            self.descend(self.above[parent].state, self.above[parent].certain, program.late);
        }
        if self.top.matched & program.result != 0 {
            self.results.in_doubt += 1;
            if program.goal != Goal::Count {
                let bytes = if program.goal == Goal::Edit { name.to_vec() } else { Vec::new() };
                let node = Node { ordinal: self.top.ordinal, ..Node::new(bytes, *extent, self.detail(None, b"")) };
                if let Err(error) = self.charge(Some(&node)) {
                    self.failure = Some(error);
                }
                self.captured.begin(node, self.above.len());
            }
        }
    }

    #[inline]
    fn close(&mut self, end_tag: [u64; 2]) -> Result<(), Error> {
        let (program, frame) = (self.program, self.top);
        let Some(parent) = self.above.pop() else { return Ok(()) };
        self.top = parent;
        if program.goal == Goal::Nodes {
            self.names.pop();
        }
        let counters = self.above.len() * program.counters;
        self.counters.truncate(counters + program.counters);

        let (own, mut passed) = (&self.captured.text[frame.text..], frame.matched);
        for step in each(frame.matched & program.late) {
            let facts = NodeFacts { own, position: 0, reached: frame.reached, groups: &self.groups[frame.groups..] };
            let filter = &program.filters[step];
            if !passes(&filter.predicates[filter.early..], facts, &mut self.counters[counters..]) {
                passed &= !(1 << step);
            }
        }
        let lifted = |steps: Steps| steps & program.automaton.descendant | steps >> 1 & passed & !program.last;
        let reached = lifted(frame.reached) | yields(program, passed, own, frame.ordinal, &mut self.rising);
        self.top.reached |= reached & parent.state;

        let (is_candidate, has_groups) = (frame.matched & program.result != 0, self.groups.len() > frame.groups);
        if is_candidate {
            self.conclude(passed & program.result != 0, frame.text, end_tag)?;
        }
        if has_groups {
            self.lift(frame.groups, lifted);
        }
        if parent.state & STRING == 0 {
            self.captured.text.clear();
        }
        if parent.state & RAW == 0 {
            self.captured.raw.clear();
        }
        if is_candidate || has_groups || !self.rising.is_empty() { self.receive() } else { Ok(()) }
    }

    #[inline]
    fn takes_whole(&self, class: Steps) -> bool {
        !self.above.is_empty() && (!self.program.goal.has_places() || class & self.program.result == 0)
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, open: &OpenElements) -> Result<(), Error> {
        let program = self.program;
        // Text outside the root is no node.
        if self.above.is_empty() {
            return Ok(());
        }
        let is_attribute = leaf.extent.syntax.is_attribute();
        if !is_attribute && self.top.state & STRING != 0 {
            self.captured.text.extend_from_slice(leaf.chars);
        }
        self.ordinal += 1;
        let mut passed = self.top.state & leaf.class;
        for step in each(passed & (program.early | program.late)) {
            let counters = &mut self.counters[self.above.len() * program.counters..];
            if !passes(
                &program.filters[step].predicates,
                NodeFacts { own: leaf.chars, ..NodeFacts::default() },
                counters,
            ) {
                passed &= !(1 << step);
            }
        }
        self.top.reached |= yields(program, passed, leaf.chars, self.ordinal, &mut self.rising);
        if passed & program.result != 0 {
            let bytes = if program.goal == Goal::Texts { leaf.chars } else { leaf.raw };
            // An attribute comes before its element's name.
            if program.goal == Goal::Nodes && self.names.depth() < self.above.len() {
                self.names.push(&leaf.extent.charset.decode(open.iter().next_back().unwrap_or_default()));
            }
            let node = (program.goal != Goal::Count).then(|| Node {
                ordinal: self.ordinal,
                ..Node::new(bytes.to_vec(), leaf.extent, self.detail(is_attribute.then_some(leaf), leaf.chars))
            });
            self.charge(node.as_ref())?;
            self.results.in_doubt += 1;
            self.rising.push(NodeGroup { steps: program.result, count: 1, held: Held::of(node) });
        }
        if self.rising.is_empty() { Ok(()) } else { self.receive() }
    }

    #[inline]
    fn raw(&mut self, bytes: &[u8]) {
        self.captured.raw.extend_from_slice(bytes);
    }

    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>> {
        let waiting = self.groups.iter_mut().flat_map(|group| group.held.fresh());
        let nodes = waiting.chain(self.results.accepted.fresh()).chain(self.captured.nodes());
        self.program.goal.has_places().then(|| nodes.flat_map(|node| &mut node.extent.places))
    }

    fn end_block(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        if !(self.captured.text.is_empty() && self.captured.raw.is_empty()) {
            let starts = self.above.iter_mut().chain([&mut self.top]).map(|frame| &mut frame.text);
            self.captured.shrink(self.program, self.may_shed, starts.collect());
        }
        self.results.flush()?;
        self.groups.iter_mut().map(|group| &mut group.held).chain([&mut self.results.accepted]).for_each(Held::settle);
        Ok(())
    }

    fn memory(&self) -> usize {
        let held = self.groups.iter().map(|group| group.held.memory).sum::<usize>() + self.results.accepted.memory;
        // The stacks grow in place.
        let stacks = size_of_val(&self.above[..]) + size_of_val(&self.counters[..]) + size_of_val(&self.groups[..]);
        held + self.captured.memory() + (stacks + self.names.size()) / 2
    }

    fn is_done(&self) -> bool {
        self.results.count - self.results.accepted.nodes.len() as u64 >= self.limit
    }

    fn count(&self) -> u64 {
        self.results.count.min(self.limit)
    }
}

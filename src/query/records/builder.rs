//! The visitor that follows the stages, builds each record's tree and gives out what the flow finds in it.

use super::RecordPlan;
use super::flow::{PositionCounter, passes};
use crate::query::Error;
use crate::query::Goal;
use crate::query::allowance::Allowance;
use crate::query::forward::automaton::{RAW, STRING, Steps};
use crate::query::syntax::NodeKind;
use crate::query::tree::Mark;
use crate::query::tree::{NodeId, Tree};
use crate::query::walk::{Extent, Leaf, OpenElements, Syntax, Visitor};
use crate::query::walk::{Node, NodeSink};
use crate::xml::declared_prefix;
use ahash::AHashSet;

/// Where results go.
pub(crate) enum Sink<'a> {
    /// Each while its record is there.
    InTree(&'a mut dyn FnMut(&Tree, NodeId) -> Result<(), Error>),
    /// Each with what the plan wants of it. The flag asks for the inherited declarations.
    Copied(NodeSink<'a>, bool),
}

impl<'a> Sink<'a> {
    /// Shortens its lifetime, which the compiler does not do for a type that holds `&mut dyn`.
    pub(crate) fn reborrow<'b>(self) -> Sink<'b>
    where
        'a: 'b,
    {
        match self {
            Self::InTree(take) => Sink::InTree(take),
            Self::Copied(take, is_standalone) => Sink::Copied(take, is_standalone),
        }
    }
}

/// The document, or an open element.
#[derive(Debug, Clone, Copy, Default)]
struct Frame {
    state: Steps,
    matched: Steps,
    /// The tree as it was before this node.
    mark: Mark,
    has_markup: bool,
}

pub(crate) struct Builder<'a> {
    plan: &'a RecordPlan<'a>,
    /// The names of the elements that the probes have shown to be records.
    record_names: &'a AHashSet<Box<[u8]>>,
    pub(crate) counters: Vec<PositionCounter>,
    /// The most results to give.
    limit: u64,
    allowance: Allowance,
    sink: Sink<'a>,
    tree: Tree,
    top: Frame,
    above: Vec<Frame>,
    /// The depth of the open record.
    record: Option<usize>,
    seeds: Vec<Vec<NodeId>>,
    has_seeds: bool,
    /// Results whose places become offsets at the end of the block.
    waiting: Vec<Node>,
    waiting_memory: usize,
    /// It has the document's encoding.
    usual: Extent,
    count: u64,
    is_done: bool,
    /// What went wrong where the walker takes no error.
    failure: Option<Error>,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(
        plan: &'a RecordPlan<'a>,
        record_names: &'a AHashSet<Box<[u8]>>,
        limit: u64,
        allowance: Allowance,
        sink: Sink<'a>,
    ) -> Self {
        let mut tree = Tree::new();
        if plan.is_whole {
            tree.open_markup(NodeId::DOCUMENT);
        }
        Self {
            plan,
            record_names,
            counters: plan.counters.clone(),
            limit,
            allowance,
            sink,
            tree,
            top: Frame { state: plan.automaton.start, ..Frame::default() },
            above: Vec::new(),
            record: plan.is_whole.then_some(0),
            seeds: vec![Vec::new(); plan.stages.len()],
            has_seeds: false,
            waiting: Vec::new(),
            waiting_memory: 0,
            usual: Extent::default(),
            count: 0,
            is_done: limit == 0,
            failure: None,
        }
    }

    /// Ends the document, and returns the number of results.
    pub(crate) fn finish(&mut self) -> Result<u64, Error> {
        if self.plan.is_whole {
            self.tree.close(NodeId::DOCUMENT);
            self.tree.extend_markup(Mark::default(), true);
            self.give_out(false)?;
        }
        Ok(self.count)
    }

    #[inline]
    fn add_seed(&mut self, node: NodeId, matched: Steps) {
        let matched = matched & self.plan.seeding;
        if matched != 0 {
            let stages = self.plan.stages.iter().zip(&mut self.seeds);
            stages.filter(|(stage, _)| stage.bits & matched != 0).for_each(|(_, seeds)| seeds.push(node));
            self.has_seeds = true;
        }
    }

    fn give_out(&mut self, must_wait: bool) -> Result<(), Error> {
        let (plan, tree) = (self.plan, &self.tree);
        self.has_seeds = false;
        if self.is_done {
            self.seeds.iter_mut().for_each(Vec::clear);
            return Ok(());
        }
        // An attribute may come before the declaration of its prefix.
        for (stage, seeds) in plan.stages.iter().zip(&mut self.seeds).filter(|(stage, _)| stage.test.uri.is_some()) {
            seeds.retain(|&seed| tree.passes(seed, stage.test));
        }
        for &node in plan.flow.run(tree, &self.seeds, &mut self.counters).iter() {
            self.count += 1;
            match &mut self.sink {
                Sink::InTree(take) => take(tree, node)?,
                Sink::Copied(take, is_standalone) => {
                    let result = tree.result(node, plan.goal, *is_standalone, self.usual)?;
                    self.waiting_memory += if must_wait { result.memory() } else { 0 };
                    self.allowance.check_burst(self.waiting_memory)?;
                    if must_wait { self.waiting.push(result) } else { take(result)? }
                }
            }
            if self.count == self.limit {
                self.is_done = true;
                break;
            }
        }
        self.seeds.iter_mut().for_each(Vec::clear);
        // An edit reads to the end, to know that the input is sound.
        self.is_done |= plan.goal != Goal::Edit && self.counters.iter().any(PositionCounter::has_enough);
        Ok(())
    }

    /// Outside a record, seeds are dealt with at once.
    #[inline]
    fn settle(&mut self) -> Result<(), Error> {
        if self.has_seeds && self.record.is_none() { self.give_out(self.plan.goal.has_places()) } else { Ok(()) }
    }

    #[inline]
    fn truncate(&mut self, mark: Mark) {
        self.tree.truncate(mark);
        self.counters.iter_mut().for_each(|counter| counter.forget(mark.node()));
        if self.record.is_none() {
            self.tree.clear_content();
        }
    }

    /// Takes from the top frame the stages whose checks it fails.
    fn check(&mut self) {
        let (plan, node) = (self.plan, self.top.mark.node());
        let checked = self.top.matched & plan.checked;
        for stage in plan.stages.iter().filter(|stage| stage.bits & checked != 0) {
            let has_uri = stage.test.uri.is_none() || self.tree.passes(node, stage.test);
            if !(has_uri && passes(&stage.early, &self.tree, node, &mut self.counters)) {
                self.top.matched &= !stage.bits;
            }
        }
        let parent = self.above.last().map_or(0, |parent| parent.state);
        let assumed = self.top.state;
        self.top.state = plan.automaton.descend(parent, self.top.matched);
        // Its attributes have come already, and some were taken for seeds.
        let mistaken = assumed & !self.top.state & plan.seeding;
        for (_, seeds) in plan.stages.iter().zip(&mut self.seeds).filter(|(stage, _)| stage.bits & mistaken != 0) {
            seeds.truncate(seeds.partition_point(|&seed| seed < node));
        }
    }

    #[inline]
    fn add_leaf(&mut self, leaf: &Leaf<'_>, kind: NodeKind, matched: Steps) {
        let (parent, name) = (self.top.mark.node(), leaf.extent.charset.decode(leaf.name));
        if kind == NodeKind::Attribute {
            if let Some(prefix) = declared_prefix(&name) {
                return self.tree.declare(parent, prefix, leaf.chars, leaf.extent.syntax == Syntax::Default);
            }
            if self.plan.is_whole && (leaf.is_id || *name == *b"xml:id") {
                self.tree.add_id(leaf.chars.trim_ascii(), parent);
            }
        }
        let node = self.tree.add_leaf(parent, kind, &name, leaf.chars);
        if matched & self.plan.marked != 0 {
            self.tree.add_markup(node, leaf.raw, leaf.extent);
        }
        self.add_seed(node, matched);
    }
}

impl Visitor for &mut Builder<'_> {
    #[inline]
    fn state(&self) -> Steps {
        self.top.state
    }

    fn live_state(&self) -> Steps {
        if self.record.is_some() { self.top.state } else { self.top.state & self.plan.automaton.main }
    }

    fn holds_ancestors(&self) -> bool {
        let below_root = self.above.iter().chain([&self.top]).nth(2);
        self.record.is_some() || below_root.is_some_and(|first| self.tree.has_more(first.mark, self.above.len() - 1))
    }

    #[inline]
    fn open(&mut self, class: Steps) {
        let (parent, mark) = (self.top, self.tree.mark());
        self.above.push(parent);
        self.tree.open(parent.mark.node());
        let matched = parent.state & class;
        let (state, has_markup) = (self.plan.automaton.descend(parent.state, matched), matched & self.plan.marked != 0);
        self.top = Frame { state, matched, mark, has_markup };
        if has_markup {
            self.tree.open_markup(mark.node());
        }
    }

    #[inline]
    fn enter(&mut self, written: &[u8], extent: &Extent) {
        let (plan, node, name) = (self.plan, self.top.mark.node(), extent.charset.decode(written));
        self.tree.set_name(node, &name);
        if self.above.len() == 1 {
            self.usual = Extent { encoding: extent.encoding, charset: extent.charset, ..Extent::default() };
        }
        if self.top.has_markup {
            self.tree.add_raw(if plan.goal == Goal::Edit { written } else { &[] });
            *self.tree.extend_markup(self.top.mark, true) = *extent;
        }
        if self.top.matched & plan.checked != 0 {
            self.check();
        }
        self.add_seed(node, self.top.matched);
        if self.record.is_some() {
            return;
        }
        if self.top.matched & plan.holding != 0 || (!self.record_names.is_empty() && self.record_names.contains(&*name))
        {
            self.record = Some(self.above.len());
        } else {
            self.top.state &= !(STRING | RAW);
            if let Err(error) = self.settle() {
                (self.failure, self.is_done) = (Some(error), true);
            }
        }
    }

    #[inline]
    fn close(&mut self, end_tag: [u64; 2]) -> Result<(), Error> {
        let (frame, depth) = (self.top, self.above.len());
        let Some(parent) = self.above.pop() else { return Ok(()) };
        self.top = parent;
        let has_nodes = self.tree.close(frame.mark.node());
        if frame.has_markup {
            let has_bytes = self.plan.goal != Goal::Edit;
            self.tree.extend_markup(frame.mark, has_bytes).places[2..].copy_from_slice(&end_tag);
        }
        if self.record == Some(depth) {
            self.record = None;
            self.settle()?;
        }
        if self.record.is_none() || !(has_nodes || frame.matched != 0) {
            self.truncate(frame.mark);
        }
        Ok(())
    }

    #[inline]
    fn takes_whole(&self, class: Steps) -> bool {
        !self.above.is_empty() && class & self.plan.marked == 0
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, _: &OpenElements) -> Result<(), Error> {
        let (plan, matched) = (self.plan, self.top.state & leaf.class);
        let kind = match leaf.extent.syntax {
            Syntax::Attribute { .. } | Syntax::Default => {
                self.add_leaf(leaf, NodeKind::Attribute, matched);
                return Ok(());
            }
            // Text outside the root is no node.
            Syntax::Text if self.above.is_empty() => return Ok(()),
            Syntax::Text => NodeKind::Text,
            Syntax::Element | Syntax::EmptyTag => NodeKind::Element,
            Syntax::Comment => NodeKind::Comment,
            Syntax::Instruction => NodeKind::Instruction,
        };
        let needs_frame = plan.checked | if self.record.is_none() { plan.seeding } else { 0 };
        if kind == NodeKind::Element && matched & needs_frame != 0 {
            self.open(leaf.class);
            self.enter(leaf.name, &leaf.extent);
            self.tree.add_text(leaf.chars);
            return self.close([0; 2]);
        }
        match self.record {
            Some(_) if matched != 0 => self.add_leaf(leaf, kind, matched),
            Some(_) if matches!(kind, NodeKind::Element | NodeKind::Text) => self.tree.add_text(leaf.chars),
            None if matched & plan.seeding != 0 => {
                let mark = self.tree.mark();
                self.add_leaf(leaf, kind, matched);
                self.settle()?;
                self.truncate(mark);
            }
            Some(_) | None => {}
        }
        Ok(())
    }

    #[inline]
    fn raw(&mut self, bytes: &[u8]) {
        self.tree.add_raw(bytes);
    }

    fn places(&mut self) -> Option<impl Iterator<Item = &mut u64>> {
        let Builder { plan, waiting, tree, .. } = &mut **self;
        let waiting = waiting.iter_mut().flat_map(|node| &mut node.extent.places);
        plan.goal.has_places().then(|| waiting.chain(tree.fresh_places()))
    }

    fn end_block(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.waiting_memory = 0;
        let Builder { sink, waiting, .. } = &mut **self;
        if let Sink::Copied(take, _) = sink {
            waiting.drain(..).try_for_each(take)?;
        }
        let (memory, is_full) = self.tree.memory();
        if is_full { Err(Allowance::exhausted(memory)) } else { Ok(()) }
    }

    fn memory(&self) -> usize {
        self.tree.memory().0 + self.waiting_memory + size_of_val(&self.above[..]) / 2
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn count(&self) -> u64 {
        self.count
    }
}

//! The visitor that follows the stages, builds each record's tree and gives out what the flow finds in it.

use super::Itinerary;
use super::flow::{Tally, passes};
use crate::query::Error;
use crate::query::automaton::{RAW, STRING, Steps};
use crate::query::select::{Node, Want};
use crate::query::walk::{Extent, Leaf, OpenElements, Spelling, Visitor};
use crate::query::xpath::Allowance;
use crate::query::xpath::tree::Mark;
use crate::query::xpath::{NodeId, Sort, Tree};
use ahash::AHashSet;

/// Where results go.
pub(in crate::query::xpath) enum Outlet<'a> {
    /// Each while its record is there.
    InTree(&'a mut dyn FnMut(&Tree, NodeId) -> Result<(), Error>),
    /// Each with what the itinerary wants of it. The flag asks for the inherited declarations.
    Copied(&'a mut dyn FnMut(Node) -> Result<(), Error>, bool),
}

impl<'a> Outlet<'a> {
    /// Shortens its lifetime, which the compiler does not do for a type that holds `&mut dyn`.
    pub(in crate::query::xpath) fn reborrow<'b>(self) -> Outlet<'b>
    where
        'a: 'b,
    {
        match self {
            Self::InTree(take) => Outlet::InTree(take),
            Self::Copied(take, is_standalone) => Outlet::Copied(take, is_standalone),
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

pub(in crate::query::xpath) struct Builder<'a> {
    itinerary: &'a Itinerary<'a>,
    /// The names of the elements that the probes have shown to be records.
    record_names: &'a AHashSet<Box<[u8]>>,
    pub(in crate::query::xpath) tallies: Vec<Tally>,
    pub(in crate::query::xpath) first_only: bool,
    allowance: Allowance,
    outlet: Outlet<'a>,
    tree: Tree,
    top: Frame,
    above: Vec<Frame>,
    /// The depth of the open record.
    record: Option<usize>,
    seeds: Vec<Vec<NodeId>>,
    has_seeds: bool,
    /// Results whose places become offsets at the end of the block.
    waiting: Vec<Node>,
    /// It has the document's encoding.
    usual: Extent,
    count: u64,
    is_done: bool,
    /// What went wrong where the walker takes no error.
    failure: Option<Error>,
}

impl<'a> Builder<'a> {
    pub(in crate::query::xpath) fn new(
        itinerary: &'a Itinerary<'a>,
        record_names: &'a AHashSet<Box<[u8]>>,
        allowance: Allowance,
        outlet: Outlet<'a>,
    ) -> Self {
        let mut tree = Tree::new();
        if itinerary.is_whole {
            tree.open_markup(NodeId::DOCUMENT);
        }
        Self {
            itinerary,
            record_names,
            tallies: itinerary.tallies.clone(),
            first_only: false,
            allowance,
            outlet,
            tree,
            top: Frame { state: itinerary.automaton.start, ..Frame::default() },
            above: Vec::new(),
            record: itinerary.is_whole.then_some(0),
            seeds: vec![Vec::new(); itinerary.stages.len()],
            has_seeds: false,
            waiting: Vec::new(),
            usual: Extent::default(),
            count: 0,
            is_done: false,
            failure: None,
        }
    }

    /// Ends the document, and returns the number of results.
    pub(in crate::query::xpath) fn finish(&mut self) -> Result<u64, Error> {
        if self.itinerary.is_whole {
            self.tree.close(NodeId::DOCUMENT);
            self.tree.extend_markup(Mark::default(), true);
            self.give_out(false)?;
        }
        Ok(self.count)
    }

    #[inline]
    fn sow(&mut self, node: NodeId, matched: Steps) {
        let matched = matched & self.itinerary.seeding;
        if matched != 0 {
            let stages = self.itinerary.stages.iter().zip(&mut self.seeds);
            stages.filter(|(stage, _)| stage.bits & matched != 0).for_each(|(_, seeds)| seeds.push(node));
            self.has_seeds = true;
        }
    }

    fn give_out(&mut self, must_wait: bool) -> Result<(), Error> {
        let (itinerary, tree) = (self.itinerary, &self.tree);
        self.has_seeds = false;
        if self.is_done {
            self.seeds.iter_mut().for_each(Vec::clear);
            return Ok(());
        }
        // An attribute may come before the declaration of its prefix.
        for (stage, seeds) in itinerary.stages.iter().zip(&mut self.seeds).filter(|(stage, _)| stage.test.uri.is_some())
        {
            seeds.retain(|&seed| tree.passes(seed, stage.test));
        }
        for &node in itinerary.flow.run(tree, &self.seeds, &mut self.tallies).iter() {
            self.count += 1;
            match &mut self.outlet {
                Outlet::InTree(take) => take(tree, node)?,
                Outlet::Copied(take, is_standalone) => {
                    let result = tree.result(node, itinerary.want, *is_standalone, self.usual)?;
                    if must_wait { self.waiting.push(result) } else { take(result)? }
                }
            }
            if self.first_only {
                self.is_done = true;
                break;
            }
        }
        self.seeds.iter_mut().for_each(Vec::clear);
        // An edit reads to the end, to know that the input is sound.
        self.is_done |= itinerary.want != Want::Extent && self.tallies.iter().any(Tally::has_enough);
        Ok(())
    }

    /// Outside a record, seeds are dealt with at once.
    #[inline]
    fn settle(&mut self) -> Result<(), Error> {
        if self.has_seeds && self.record.is_none() { self.give_out(self.itinerary.want.has_places()) } else { Ok(()) }
    }

    #[inline]
    fn truncate(&mut self, mark: Mark) {
        self.tree.truncate(mark);
        self.tallies.iter_mut().for_each(|tally| tally.forget(mark.node()));
        if self.record.is_none() {
            self.tree.clear_content();
        }
    }

    /// Takes from the top frame the stages whose checks it fails.
    fn check(&mut self) {
        let (itinerary, node) = (self.itinerary, self.top.mark.node());
        let checked = self.top.matched & itinerary.checked;
        for stage in itinerary.stages.iter().filter(|stage| stage.bits & checked != 0) {
            let has_uri = stage.test.uri.is_none() || self.tree.passes(node, stage.test);
            if !(has_uri && passes(&stage.early, &self.tree, node, &mut self.tallies)) {
                self.top.matched &= !stage.bits;
            }
        }
        let parent = self.above.last().map_or(0, |parent| parent.state);
        let assumed = self.top.state;
        self.top.state = itinerary.automaton.descend(parent, self.top.matched);
        // Its attributes have come already, and some were taken for seeds.
        let mistaken = assumed & !self.top.state & itinerary.seeding;
        for (_, seeds) in itinerary.stages.iter().zip(&mut self.seeds).filter(|(stage, _)| stage.bits & mistaken != 0) {
            seeds.truncate(seeds.partition_point(|&seed| seed < node));
        }
    }

    #[inline]
    fn add_leaf(&mut self, leaf: &Leaf<'_>, sort: Sort, matched: Steps) {
        let (parent, name) = (self.top.mark.node(), leaf.extent.charset.decode(leaf.name));
        if sort == Sort::Attribute {
            if let Some(prefix @ ([] | [b':', ..])) = name.strip_prefix(b"xmlns") {
                return self.tree.declare(parent, prefix.get(1..).unwrap_or_default(), leaf.chars);
            }
            if self.itinerary.is_whole && (leaf.is_id || *name == *b"xml:id") {
                self.tree.add_id(leaf.chars.trim_ascii(), parent);
            }
        }
        let node = self.tree.add_leaf(parent, sort, &name, leaf.chars);
        if matched & self.itinerary.marked != 0 {
            self.tree.add_markup(node, leaf.raw, leaf.extent);
        }
        self.sow(node, matched);
    }
}

impl Visitor for &mut Builder<'_> {
    #[inline]
    fn state(&self) -> Steps {
        self.top.state
    }

    #[inline]
    fn open(&mut self, class: Steps) {
        let (parent, mark) = (self.top, self.tree.mark());
        self.above.push(parent);
        self.tree.open(parent.mark.node());
        let matched = parent.state & class;
        let (state, has_markup) =
            (self.itinerary.automaton.descend(parent.state, matched), matched & self.itinerary.marked != 0);
        self.top = Frame { state, matched, mark, has_markup };
        if has_markup {
            self.tree.open_markup(mark.node());
        }
    }

    #[inline]
    fn enter(&mut self, written: &[u8], extent: &Extent) {
        let (itinerary, node, name) = (self.itinerary, self.top.mark.node(), extent.charset.decode(written));
        self.tree.set_name(node, &name);
        if self.above.len() == 1 {
            self.usual = Extent { encoding: extent.encoding, charset: extent.charset, ..Extent::default() };
        }
        if self.top.has_markup {
            self.tree.add_raw(if itinerary.want == Want::Extent { written } else { &[] });
            *self.tree.extend_markup(self.top.mark, true) = *extent;
        }
        if self.top.matched & itinerary.checked != 0 {
            self.check();
        }
        self.sow(node, self.top.matched);
        if self.record.is_some() {
            return;
        }
        if self.top.matched & itinerary.holding != 0
            || (!self.record_names.is_empty() && self.record_names.contains(&*name))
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
            let has_bytes = self.itinerary.want != Want::Extent;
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
        !self.above.is_empty() && class & self.itinerary.marked == 0
    }

    #[inline]
    fn leaf(&mut self, leaf: &Leaf<'_>, _: &OpenElements) -> Result<(), Error> {
        let (itinerary, matched) = (self.itinerary, self.top.state & leaf.class);
        let sort = match leaf.extent.spelling {
            Spelling::Attribute { .. } => {
                self.add_leaf(leaf, Sort::Attribute, matched);
                return Ok(());
            }
            // Text outside the root is no node.
            Spelling::Text if self.above.is_empty() => return Ok(()),
            Spelling::Text => Sort::Text,
            Spelling::Element | Spelling::EmptyTag => Sort::Element,
            Spelling::Comment => Sort::Comment,
            Spelling::Instruction => Sort::Instruction,
        };
        let needs_frame = itinerary.checked | if self.record.is_none() { itinerary.seeding } else { 0 };
        if sort == Sort::Element && matched & needs_frame != 0 {
            self.open(leaf.class);
            self.enter(leaf.name, &leaf.extent);
            self.tree.add_text(leaf.chars);
            return self.close([0; 2]);
        }
        match self.record {
            Some(_) if matched != 0 => self.add_leaf(leaf, sort, matched),
            Some(_) if matches!(sort, Sort::Element | Sort::Text) => self.tree.add_text(leaf.chars),
            None if matched & itinerary.seeding != 0 => {
                let mark = self.tree.mark();
                self.add_leaf(leaf, sort, matched);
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
        let Builder { itinerary, waiting, tree, .. } = &mut **self;
        let waiting = waiting.iter_mut().flat_map(|node| &mut node.extent.places);
        itinerary.want.has_places().then(|| waiting.chain(tree.fresh_places()))
    }

    fn end_block(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)?;
        let Builder { outlet, waiting, .. } = &mut **self;
        if let Outlet::Copied(take, _) = outlet {
            waiting.drain(..).try_for_each(take)?;
        }
        let (memory, is_full) = self.tree.memory();
        if is_full { Err(Allowance::exhausted(memory)) } else { self.allowance.check(memory) }
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn count(&self) -> u64 {
        self.count
    }
}

//! Splits a node set into stages and a flow, and lays out as bits all that the walk must listen for.

use super::flow::{Condition, Flow, Last, Tally};
use super::reach::{Base, Interest, Reach, Scope, Spot, kinds};
use crate::query::automaton::{Automaton, Steps, Transition, each};
use crate::query::select::Want;
use crate::query::syntax::{MAX_STEPS, NameTest, NodeKind};
use crate::query::xpath::Sort;
use crate::query::xpath::evaluate::last_position;
use crate::query::xpath::language::{Axis, AxisStep, Expression, Function, NodeSet, NodeTest, Use};

/// The bits that stages may take. The others are enough for an interest in every kind of node.
const MAX_STAGE_BITS: usize = MAX_STEPS - 5;

/// How a set is found, and what is known of its nodes.
type Finding<'a> = (Flow<'a>, Vec<Spot<'a>>);

/// A step that is followed as the document streams by.
#[derive(Debug)]
pub(super) struct Stage<'a> {
    /// One for each kind of node that it may find.
    pub(super) bits: Steps,
    pub(super) test: &'a NodeTest,
    /// The predicates that an element's start tag and those of its ancestors decide.
    pub(super) early: Vec<Condition<'a>>,
    axis: Axis,
    skips_levels: bool,
    previous: Option<usize>,
}

#[derive(Debug)]
pub(in crate::query::xpath) struct Itinerary<'a> {
    pub(in crate::query::xpath) automaton: Automaton,
    pub(in crate::query::xpath) tallies: Vec<Tally>,
    /// Paths, each with how far above its nodes a record starts. Only the document can tell which elements those are.
    pub(in crate::query::xpath) probes: Vec<(NodeSet, usize)>,
    /// Whether the document is the one record.
    pub(in crate::query::xpath) is_whole: bool,
    pub(super) want: Want,
    pub(super) flow: Flow<'a>,
    pub(super) stages: Vec<Stage<'a>>,
    /// The bits of all stages; of those with a check at the start tag; of those that find seeds; of those
    /// whose elements are records.
    pub(super) staged: Steps,
    pub(super) checked: Steps,
    pub(super) seeding: Steps,
    pub(super) holding: Steps,
    /// The bits of the nodes that may be results, if their markup is wanted.
    pub(super) marked: Steps,
    reach: Reach<'a>,
}

impl<'a> Itinerary<'a> {
    /// `columns` will be evaluated for each node of the set.
    pub(in crate::query::xpath) fn new(
        set: &'a NodeSet,
        want: Want,
        columns: &'a [Expression],
        with_namespaces: bool,
    ) -> Self {
        let mut itinerary = Self {
            automaton: Automaton::default(),
            tallies: Vec::new(),
            probes: Vec::new(),
            is_whole: false,
            want,
            flow: Flow::Union(Vec::new()),
            stages: Vec::new(),
            staged: 0,
            checked: 0,
            seeding: 0,
            holding: 0,
            marked: 0,
            reach: Reach { needs_namespaces: with_namespaces, ..Reach::default() },
        };
        let (flow, spots) = itinerary.split(set, true);
        itinerary.flow = flow;
        itinerary.reach.collect(&spots, want.flags(), !matches!(want, Want::Count | Want::Text));
        columns.iter().for_each(|column| itinerary.reach.expression(column, &spots, Use::Texts));
        itinerary.place_records();
        itinerary.lay_out_interests();
        itinerary
    }

    pub(in crate::query::xpath) fn hold_whole(&mut self) {
        self.is_whole = true;
        self.probes.clear();
        self.automaton.start |= self.reach.document_flags;
    }

    /// `is_alone` says that no other set is united with this one.
    fn split(&mut self, set: &'a NodeSet, is_alone: bool) -> Finding<'a> {
        match set {
            NodeSet::Path(from, steps) => {
                let staged = if **from == NodeSet::Root { self.stage(steps) } else { None };
                let ((flow, spots), rest) = staged.unwrap_or_else(|| (self.split(from, is_alone), steps));
                let spots = self.reach.follow_main(spots, rest);
                (if rest.is_empty() { flow } else { Flow::Follow(Box::new(flow), rest) }, spots)
            }
            NodeSet::Filter(from, predicates) => {
                let (flow, spots) = self.split(from, is_alone);
                (self.sift(flow, &spots, predicates, Some(is_alone)), spots)
            }
            NodeSet::Union(all) => {
                let (flows, spots): (_, Vec<_>) = all.iter().map(|one| self.split(one, false)).unzip();
                (Flow::Union(flows), spots.concat())
            }
            NodeSet::Root | NodeSet::Context | NodeSet::Id(_) => {
                self.is_whole = true;
                (Flow::Whole(set), self.reach.nodes(set, &[]))
            }
        }
    }

    /// Makes stages of as many steps as can be, if that is any, and returns the others.
    fn stage(&mut self, mut steps: &'a [AxisStep]) -> Option<(Finding<'a>, &'a [AxisStep])> {
        let mut last = None;
        while let Some((skips_levels, step, rest)) = AxisStep::downward(steps) {
            let previous = last.as_ref().map(|_| self.stages.len() - 1);
            let Some(stage) = self.add_stage(step.axis, &step.test, skips_levels, previous) else { break };
            let spots: Vec<_> =
                kinds(step.axis, &step.test).into_iter().map(|kind| Spot::of_stage(stage, kind)).collect();
            let flow = self.sift(Flow::Seeds(stage), &spots, &step.predicates, None);
            let goes_on = matches!(flow, Flow::Seeds(_));
            (last, steps) = (Some((flow, spots)), rest);
            if !goes_on {
                break;
            }
        }
        let last = last?;
        self.seeding |= self.stages.last()?.bits;
        Some((last, steps))
    }

    fn add_stage(
        &mut self,
        axis: Axis,
        test: &'a NodeTest,
        skips_levels: bool,
        previous: Option<usize>,
    ) -> Option<usize> {
        let kinds = kinds(axis, test);
        if self.automaton.steps.len() + kinds.len() > MAX_STAGE_BITS {
            return None;
        }
        let add = |kind| self.add_transition(kind, test.name.clone(), previous, skips_levels);
        let bits = kinds.into_iter().map(add).fold(0, |bits, bit| bits | bit);
        self.staged |= bits;
        self.checked |= if test.uri.is_some() { bits } else { 0 };
        self.reach.needs_namespaces |= test.uri.is_some();
        let axis = if axis == Axis::Attribute { axis } else { Axis::Child };
        self.stages.push(Stage { bits, test, early: Vec::new(), axis, skips_levels, previous });
        Some(self.stages.len() - 1)
    }

    /// Adds a bit that follows a stage, or else the start of the document.
    fn add_transition(
        &mut self,
        kind: NodeKind,
        name: Option<NameTest>,
        after: Option<usize>,
        skips_levels: bool,
    ) -> Steps {
        let bit = 1 << self.automaton.steps.len();
        self.automaton.steps.push(Transition { kind, name, follows: 0 });
        self.automaton.descendant |= if skips_levels { bit } else { 0 };
        match after {
            Some(stage) => self.add_follows(self.stages[stage].bits, bit),
            None => self.automaton.start |= bit,
        }
        bit
    }

    fn add_follows(&mut self, bits: Steps, follows: Steps) {
        each(bits).for_each(|step| self.automaton.steps[step].follows |= follows);
    }

    /// Applies the predicates of a step or, if `filter_is_alone` says either way, of a filter.
    fn sift(
        &mut self,
        flow: Flow<'a>,
        spots: &[Spot<'a>],
        predicates: &'a [Expression],
        filter_is_alone: Option<bool>,
    ) -> Flow<'a> {
        let mut late = Vec::new();
        for predicate in predicates {
            let tally = predicate.is_positional().then(|| {
                let last = if predicate.calls(Function::Last) { Last::Unknown } else { Last::Unused };
                let enough = if filter_is_alone == Some(true) { last_position(predicate) } else { f64::INFINITY };
                self.tallies.push(Tally::new(filter_is_alone.is_some(), last, enough));
                self.tallies.len() - 1
            });
            let mut alone = Reach::default();
            alone.expression(predicate, spots, Use::Exists);
            self.reach.expression(predicate, spots, Use::Exists);
            if let Flow::Seeds(stage) = flow {
                let stage = &mut self.stages[stage];
                self.automaton.counted |= if tally.is_some() { stage.bits } else { 0 };
                if late.is_empty() && alone.holds.is_empty() && stage.test.sort == Some(Sort::Element) {
                    stage.early.push(Condition { predicate, tally });
                    self.checked |= stage.bits;
                    continue;
                }
            }
            late.push(Condition { predicate, tally });
        }
        if late.is_empty() { flow } else { Flow::Sift(Box::new(flow), late) }
    }

    /// Decides which elements are records.
    fn place_records(&mut self) {
        for (base, mut up) in std::mem::take(&mut self.reach.holds) {
            let mut stage = match base {
                Base::Stage(stage) => Some(stage),
                Base::Named(test) => self.add_stage(Axis::Child, test, true, None),
                Base::Document => None,
            };
            while let Some(index) = stage.filter(|&index| up > 0 && !self.stages[index].skips_levels) {
                (stage, up) = (self.stages[index].previous, up - 1);
            }
            match (stage, up) {
                (None, _) => self.is_whole = true,
                (Some(stage), 0) => self.holding |= self.stages[stage].bits,
                (Some(stage), up) => self.probes.push((self.path_to(stage), up)),
            }
        }
        if self.is_whole {
            self.hold_whole();
        }
    }

    /// A path that finds no less than a stage does, and needs no record.
    fn path_to(&self, stage: usize) -> NodeSet {
        let mut steps = Vec::new();
        for stage in std::iter::successors(Some(&self.stages[stage]), |stage| Some(&self.stages[stage.previous?])) {
            let unordered = stage.early.iter().take_while(|condition| condition.tally.is_none());
            steps.push(AxisStep::new(
                stage.axis,
                stage.test.clone(),
                unordered.map(|one| one.predicate.clone()).collect(),
            ));
            steps.extend(
                stage.skips_levels.then(|| AxisStep::new(Axis::DescendantOrSelf, NodeTest::default(), Vec::new())),
            );
        }
        steps.reverse();
        NodeSet::Path(Box::new(NodeSet::Root), steps)
    }

    fn lay_out_interests(&mut self) {
        if self.reach.needs_namespaces {
            self.automaton.sees_namespaces = true;
            self.reach.listen_for_attribute(Some(NameTest::Exact("xmlns".into())));
            self.reach.listen_for_attribute(Some(NameTest::Prefix("xmlns".into())));
        }
        let needs_bit = |interest: &&Interest| !matches!(interest.scope, Scope::Stage(_));
        if self.automaton.steps.len() + self.reach.interests.iter().filter(needs_bit).count() > MAX_STEPS {
            for interest in std::mem::take(&mut self.reach.interests) {
                self.reach.listen(Interest { scope: Scope::Anywhere, name: None, ..interest });
            }
        }
        for Interest { scope, kind, name, flags, is_marked } in std::mem::take(&mut self.reach.interests) {
            let bits = match scope {
                Scope::Stage(stage) => self.stages[stage].bits,
                Scope::Below(stage) => self.add_transition(kind, name, Some(stage), true),
                Scope::Anywhere => self.add_transition(kind, name, None, true),
            };
            self.add_follows(bits, flags);
            self.marked |= if is_marked { bits } else { 0 };
        }
        // Blocks are skipped by one chain of single bits. Sizes are learned in a pass that might skip others.
        let is_chain =
            self.stages.iter().enumerate().all(|(index, stage)| {
                stage.bits == 1 << index.min(MAX_STEPS) && stage.previous == index.checked_sub(1)
            });
        if is_chain && self.tallies.iter().all(|tally| matches!(tally.last, Last::Unused)) {
            self.automaton.main = self.staged;
        }
    }
}

//! Splits a node set into stages and a flow, and lays out as bits all that the walk must listen for.

use super::flow::{Condition, Flow, Last, PositionCounter};
use super::reach::{Base, Interest, Location, Reach, Scope, kinds};
use crate::query::Goal;
use crate::query::blocks::BlockPruner;
use crate::query::forward::automaton::{Automaton, Steps, Transition, each};
use crate::query::forward::{MAX_STEPS, Predicate, Step, relax, relax_steps};
use crate::query::syntax::{Axis, AxisStep, Expression, Function, NameTest, NodeKind, NodeSet, NodeTest, Use};
use crate::query::tree::last_position;

/// The bits that stages may take. The others are enough for an interest in every kind of node.
const MAX_STAGE_BITS: usize = MAX_STEPS - 5;

/// How a set is found, and what is known of its nodes.
type Found<'a> = (Flow<'a>, Vec<Location<'a>>);

/// A step that is followed as the document streams by.
#[derive(Debug)]
pub(super) struct Stage<'a> {
    /// One for each kind of node that it may find.
    pub(super) bits: Steps,
    pub(super) test: &'a NodeTest,
    /// The predicates that an element's start tag and those of its ancestors decide.
    pub(super) early: Vec<Condition<'a>>,
    /// What every node passes that counts for anything.
    necessary: Vec<Predicate>,
    axis: Axis,
    skips_levels: bool,
    previous: Option<usize>,
}

/// A pass that learns the names of the records: the elements so many levels above the nodes of a path.
#[derive(Debug)]
pub(crate) struct Probe {
    pub(crate) path: NodeSet,
    pub(crate) up: usize,
    /// For that path's own plan.
    pub(crate) pruner: BlockPruner,
}

#[derive(Debug)]
pub(crate) struct RecordPlan<'a> {
    pub(crate) automaton: Automaton,
    pub(crate) counters: Vec<PositionCounter>,
    pub(crate) probes: Vec<Probe>,
    /// Whether the document is the one record.
    pub(crate) is_whole: bool,
    pub(super) goal: Goal,
    pub(super) flow: Flow<'a>,
    pub(super) stages: Vec<Stage<'a>>,
    /// The bits of the stages with a check at the start tag; of those that find seeds; of those whose elements are records.
    pub(super) checked: Steps,
    pub(super) seeding: Steps,
    pub(super) holding: Steps,
    /// The bits of the nodes that may be results, if their markup is wanted.
    pub(super) marked: Steps,
    reach: Reach<'a>,
}

impl Stage<'_> {
    /// A step that finds no less than it does.
    fn step(&self) -> Step {
        let (kind, name) = (self.test.kind.unwrap_or(NodeKind::Document), self.test.name.clone());
        Step { descendant: self.skips_levels, kind, name, predicates: self.necessary.clone() }
    }
}

impl<'a> RecordPlan<'a> {
    /// `columns` will be evaluated for each node of the set.
    pub(crate) fn new(set: &'a NodeSet, goal: Goal, columns: &'a [Expression], with_namespaces: bool) -> Self {
        let mut plan = Self {
            automaton: Automaton::default(),
            counters: Vec::new(),
            probes: Vec::new(),
            is_whole: false,
            goal,
            flow: Flow::Union(Vec::new()),
            stages: Vec::new(),
            checked: 0,
            seeding: 0,
            holding: 0,
            marked: 0,
            reach: Reach { needs_namespaces: with_namespaces, ..Reach::default() },
        };
        let (flow, locations) = plan.split(set, true);
        plan.flow = flow;
        plan.reach.collect(&locations, goal.flags(), !matches!(goal, Goal::Count | Goal::Texts));
        columns.iter().for_each(|column| plan.reach.expression(column, &locations, Use::Texts));
        if !columns.is_empty() {
            // A table looks for `xsi:nil`.
            plan.reach.needs_namespaces = true;
            plan.reach.listen_for_attribute(Some(NameTest::Local("nil".into())));
        }
        plan.place_records();
        plan.lay_out_interests();
        plan
    }

    pub(crate) fn hold_whole(&mut self) {
        self.is_whole = true;
        self.probes.clear();
        self.automaton.start |= self.reach.document_flags;
    }

    /// `is_alone` says that no other set is united with this one.
    fn split(&mut self, set: &'a NodeSet, is_alone: bool) -> Found<'a> {
        match set {
            NodeSet::Path(from, steps) => {
                let staged = if **from == NodeSet::Root { self.stage(steps) } else { None };
                let ((flow, locations), rest) = staged.unwrap_or_else(|| (self.split(from, is_alone), steps));
                let locations = self.reach.follow_main(locations, rest);
                (if rest.is_empty() { flow } else { Flow::Follow(Box::new(flow), rest) }, locations)
            }
            NodeSet::Filter(from, predicates) => {
                let (flow, locations) = self.split(from, is_alone);
                (self.add_predicates(flow, &locations, predicates, Some(is_alone)), locations)
            }
            NodeSet::Union(all) => {
                let (flows, locations): (_, Vec<_>) = all.iter().map(|one| self.split(one, false)).unzip();
                (Flow::Union(flows), locations.concat())
            }
            NodeSet::Root | NodeSet::Context | NodeSet::Id(_) => {
                self.is_whole = true;
                (Flow::Whole(set), self.reach.nodes(set, &[]))
            }
        }
    }

    /// Makes stages of as many steps as can be, if that is any, and returns the others.
    fn stage(&mut self, mut steps: &'a [AxisStep]) -> Option<(Found<'a>, &'a [AxisStep])> {
        let mut last = None;
        while let Some((skips_levels, step, rest)) = AxisStep::downward(steps) {
            let previous = last.as_ref().map(|_| self.stages.len() - 1);
            let Some(stage) = self.add_stage(step.axis, &step.test, skips_levels, previous) else { break };
            let locations: Vec<_> =
                kinds(step.axis, &step.test).into_iter().map(|kind| Location::of_stage(stage, kind)).collect();
            let flow = self.add_predicates(Flow::Seeds(stage), &locations, &step.predicates, None);
            let goes_on = matches!(flow, Flow::Seeds(_));
            (last, steps) = (Some((flow, locations)), rest);
            if !goes_on {
                break;
            }
        }
        let last = last?;
        self.seeding |= self.stages.last()?.bits;
        self.require(self.stages.len() - 1, relax_steps(steps));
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
        self.automaton.main |= bits;
        self.checked |= if test.uri.is_some() { bits } else { 0 };
        self.reach.needs_namespaces |= test.uri.is_some();
        let axis = if axis == Axis::Attribute { axis } else { Axis::Child };
        self.stages.push(Stage { bits, test, early: Vec::new(), necessary: Vec::new(), axis, skips_levels, previous });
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
    fn add_predicates(
        &mut self,
        flow: Flow<'a>,
        locations: &[Location<'a>],
        predicates: &'a [Expression],
        filter_is_alone: Option<bool>,
    ) -> Flow<'a> {
        let mut late = Vec::new();
        for predicate in predicates {
            let counter = predicate.is_positional().then(|| {
                let last = if predicate.calls(Function::Last) { Last::Unknown } else { Last::Unused };
                let enough = if filter_is_alone == Some(true) { last_position(predicate) } else { f64::INFINITY };
                self.counters.push(PositionCounter::new(filter_is_alone.is_some(), last, enough));
                self.counters.len() - 1
            });
            let mut alone = Reach::default();
            alone.expression(predicate, locations, Use::Exists);
            self.reach.expression(predicate, locations, Use::Exists);
            if let Flow::Seeds(stage) = flow {
                self.automaton.counted |= if counter.is_some() { self.stages[stage].bits } else { 0 };
                self.require(stage, relax(predicate));
                let stage = &mut self.stages[stage];
                if late.is_empty() && alone.holds.is_empty() && stage.test.kind == Some(NodeKind::Element) {
                    stage.early.push(Condition { predicate, counter });
                    self.checked |= stage.bits;
                    continue;
                }
            }
            late.push(Condition { predicate, counter });
        }
        if late.is_empty() { flow } else { Flow::Filter(Box::new(flow), late) }
    }

    /// Notes what a stage's nodes must pass, unless those that do not have been counted for positions.
    fn require(&mut self, stage: usize, predicate: Predicate) {
        let stage = &mut self.stages[stage];
        stage.necessary.extend((self.automaton.counted & stage.bits == 0).then_some(predicate));
    }

    /// A stage and those before it, from the first on.
    fn chain(&self, stage: usize) -> Vec<&Stage<'a>> {
        let chain = std::iter::successors(Some(&self.stages[stage]), |stage| Some(&self.stages[stage.previous?]));
        chain.collect::<Vec<_>>().into_iter().rev().collect()
    }

    pub(crate) fn pruner(&self) -> BlockPruner {
        let mut pruner = BlockPruner::default();
        self.stages.iter().for_each(|stage| pruner.add(stage.bits, &stage.step()));
        pruner
    }

    /// The paths to the stages whose elements are records; if there are none, to those that find seeds.
    pub(crate) fn record_paths(&self) -> Vec<Vec<Step>> {
        let bits = if self.holding == 0 { self.seeding } else { self.holding };
        let stages = (0..self.stages.len()).filter(|&stage| self.stages[stage].bits & bits != 0);
        let step = |stage: &Stage<'_>| Step { predicates: Vec::new(), ..stage.step() };
        stages.map(|stage| self.chain(stage).into_iter().map(step).collect()).collect()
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
                (Some(stage), up) => {
                    // A seed that the probe has ruled out lies in no record, and must still be seen to fail.
                    self.holding |= self.seeding & self.stages[stage].bits;
                    self.probes.push(self.probe(stage, up));
                }
            }
        }
        if self.is_whole {
            self.hold_whole();
        }
    }

    /// Its path finds no less than a stage does, apart from what the pruner rules out, and needs no record.
    fn probe(&self, stage: usize, up: usize) -> Probe {
        let (mut steps, mut pruner, mut first_bit) = (Vec::new(), BlockPruner::default(), 0);
        for stage in self.chain(stage) {
            let descend = || AxisStep::new(Axis::DescendantOrSelf, NodeTest::default(), Vec::new());
            let unordered = stage.early.iter().take_while(|condition| condition.counter.is_none());
            steps.extend(stage.skips_levels.then(descend));
            steps.push(AxisStep::new(
                stage.axis,
                stage.test.clone(),
                unordered.map(|one| one.predicate.clone()).collect(),
            ));
            pruner.add(1 << first_bit, &stage.step());
            first_bit += stage.bits.count_ones();
        }
        Probe { path: NodeSet::Path(Box::new(NodeSet::Root), steps), up, pruner }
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
            self.automaton.inherited |= if (scope, kind) == (Scope::Anywhere, NodeKind::Attribute) { bits } else { 0 };
            self.marked |= if is_marked { bits } else { 0 };
        }
        let automaton = &mut self.automaton;
        // No pass may skip a node that another counts, or the sizes for `last()` would not line up.
        automaton.results = self.seeding | automaton.counted;
        automaton.selective |=
            if automaton.counted == 0 { self.checked | self.holding | self.seeding } else { Steps::MAX };
    }
}

//! Lays an expression's steps out as bits, and decides what must be collected for each.

use super::predicate::ITSELF;
use crate::query::Goal;
use crate::query::forward::automaton::{Automaton, STRING, Steps};
use crate::query::forward::{PathUse, Predicate, Relation, Step, Test};
use crate::query::syntax::NodeKind;

/// What a node at the end of a path gives to the predicate that the path is in.
#[derive(Debug, Clone)]
pub(super) enum Yield {
    /// That it exists, if it passes the test.
    Existence(Option<Test>),
    /// Its string value.
    Value,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Filter {
    /// Each with the index of the counter that gives its position, if it asks for that.
    pub(super) predicates: Vec<(Predicate<Steps>, Option<usize>)>,
    /// How many of them, from the first on, need no more of an element than its start tag.
    pub(super) early: usize,
    /// For the last step of a path in a predicate.
    pub(super) yields: Option<Yield>,
}

/// The steps of each path are neighbouring bits, in order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Program {
    pub(crate) automaton: Automaton,
    pub(super) goal: Goal,
    pub(super) filters: Vec<Filter>,
    /// The last step of the main path, and those of all paths.
    pub(super) result: Steps,
    pub(super) last: Steps,
    /// The steps that have predicates for the start tag, and those that have any for later.
    pub(super) early: Steps,
    pub(super) late: Steps,
    /// The steps of the paths of which only the first node counts.
    pub(super) first_only: Steps,
    pub(super) counters: usize,
    /// The strings in the predicates, if string values are tested against nothing but constants.
    pub(super) constants: Option<Vec<Box<[u8]>>>,
}

impl Program {
    pub(crate) fn new(path: &[Step], goal: Goal) -> Self {
        let automaton = Automaton::of_path(path, goal.flags());
        let mut program =
            Self { result: automaton.results, automaton, goal, constants: Some(Vec::new()), ..Self::default() };
        program.add_filters(path, None);
        if program.automaton.counted & program.automaton.main != 0 {
            program.automaton.selective = Steps::MAX;
        }
        program
    }

    /// For the path that the automaton has got last. Returns its first step.
    fn add_filters(&mut self, path: &[Step], yields: Option<Yield>) -> Steps {
        let (first, last) = (self.filters.len(), self.filters.len() + path.len() - 1);
        self.filters.resize(last + 1, Filter::default());
        self.last |= 1 << last;
        self.filters[last].yields = yields;
        for (index, step) in (first..).zip(path) {
            step.predicates.iter().for_each(|predicate| self.add_predicate(index, predicate));
        }
        1 << first
    }

    fn add_predicate(&mut self, step: usize, predicate: &Predicate) {
        let (mut follows, mut needs_content) = (0, false);
        let mut add = |path: &Vec<Step>, usage: PathUse<'_>| {
            let (first, is_read) = (self.add_operand(path, usage), !matches!(usage, PathUse::Any(None)));
            follows |= if path.is_empty() && is_read { STRING } else { first };
            needs_content |= path.first().map_or(is_read, |step| step.kind != NodeKind::Attribute || step.descendant);
            Some(first)
        };
        let (lowered, is_positional) = (predicate.map(&mut add).expect("any path will do"), predicate.is_positional());
        let filter = &mut self.filters[step];
        if needs_content || self.late >> step & 1 == 1 {
            self.late |= 1 << step;
        } else {
            self.early |= 1 << step;
            filter.early += 1;
        }
        filter.predicates.push((lowered, is_positional.then_some(self.counters)));
        self.counters += usize::from(is_positional);
        self.automaton.counted |= Steps::from(is_positional) << step;
        self.automaton.steps[step].follows |= follows;
    }

    /// Adds a path in a predicate, and returns its first step.
    fn add_operand(&mut self, path: &[Step], usage: PathUse<'_>) -> Steps {
        match usage {
            PathUse::Any(Some(Test::Among(_))) | PathUse::Operand(_) => self.constants = None,
            PathUse::Any(Some(test)) | PathUse::First(test) => {
                self.constants.iter_mut().for_each(|constants| constants.extend(test.pattern().map(Box::from)));
            }
            PathUse::Any(None) => {}
        }
        if path.is_empty() {
            return ITSELF;
        }
        self.automaton.add_path(path, if matches!(usage, PathUse::Any(None)) { 0 } else { STRING });
        // A node is tested where it is met, if it can be, so that no value has to be kept.
        let yields = if let PathUse::Any(test) = usage { Yield::Existence(test.cloned()) } else { Yield::Value };
        let first = self.add_filters(path, Some(yields));
        if matches!(usage, PathUse::First(_) | PathUse::Operand(Relation::Contains | Relation::StartsWith)) {
            self.first_only |= (first << path.len()) - first;
        }
        first
    }
}

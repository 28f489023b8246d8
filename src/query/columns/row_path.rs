//! Which elements are rows.

use super::Cause;
use super::outline::ROW;
use super::predicate::{Check, Test, Trail, end_of, measure};
use super::projection::{Projection, Purpose};
use crate::codec::Quantity;
use crate::layout::summary::Scalar;
use crate::query::automaton::{Automaton, Steps, Transition};
use crate::query::syntax::{NameTest, NodeKind, Step};

/// A path to elements that their names and their own content decide on, so that a block can be
/// judged with no more than the names of the elements open at its start.
#[derive(Debug, Clone)]
pub(crate) struct RowPath {
    automaton: Automaton,
    last: Steps,
    /// The last step's predicates, and the fields that they read.
    pub(super) filter: Option<(Test, Projection)>,
}

impl RowPath {
    pub(crate) fn new(path: &[Step]) -> Option<Self> {
        let (last, way) = path.split_last()?;
        if path.iter().any(|step| step.kind != NodeKind::Element) || way.iter().any(|step| !step.predicates.is_empty())
        {
            return None;
        }
        let mut automaton = Automaton { start: 1, ..Automaton::default() };
        for (index, step) in path.iter().enumerate() {
            let follows = if index < way.len() { 2 << index } else { 0 };
            automaton.steps.push(Transition { kind: step.kind, name: step.name.clone().map(NameTest::Exact), follows });
            automaton.descendant |= Steps::from(step.descendant) << index;
        }
        let mut read = Projection::default();
        let tests = read.tests(&last.predicates, ROW)?;
        Some(Self { automaton, last: 1 << way.len(), filter: (!tests.is_empty()).then_some((Test::And(tests), read)) })
    }

    /// Also leaves out the rows with no value at the end of these names, or one that is plainly not
    /// between the bounds. Does nothing unless those are numbers, dates or timestamps.
    pub(crate) fn narrow(&mut self, names: &[&str], bounds: [Option<Scalar>; 2]) -> Result<(), Cause> {
        let [low, high] = bounds.map(|bound| bound.and_then(measure));
        let Some((quantity, _)) = low.or(high) else { return Ok(()) };
        let bound =
            |given: Option<(Quantity, f64)>, open| given.filter(|one| one.0 == quantity).map_or(open, |one| one.1);
        let check = Check::Within(quantity, [bound(low, f64::NEG_INFINITY), bound(high, f64::INFINITY)]);
        let (test, mut read) = self.filter.take().unwrap_or_else(|| (Test::And(Vec::new()), Projection::default()));
        let mut trail = Trail::new();
        for name in names {
            trail.push((read.outline.add(end_of(&trail, ROW), name.as_bytes())?, Vec::new()));
        }
        read.serve(end_of(&trail, ROW), Purpose::Operand);
        self.filter = Some((Test::And(vec![test, Test::Any(trail, Some(check))]), read));
        Ok(())
    }

    /// The state of the document.
    pub(super) fn start(&self) -> Steps {
        self.automaton.start
    }

    /// The state of an element whose name is in UTF-8, and whether it is a row if it passes the filter.
    #[inline]
    pub(super) fn descend(&self, parent: Steps, name: &[u8]) -> (Steps, bool) {
        let matched = parent & self.automaton.class(NodeKind::Element, name);
        (self.automaton.descend(parent, matched), matched & self.last != 0)
    }

    /// Whether an element of this name is a row in some place.
    pub(super) fn may_select(&self, name: &[u8]) -> bool {
        self.descend(self.last, name).1
    }
}

//! Which elements are rows.

use super::Cause;
use super::fields::ROW;
use super::projection::{FieldPath, Projection};
use crate::query::blocks::BlockPruner;
use crate::query::forward::automaton::{Automaton, Steps};
use crate::query::forward::{Predicate, Step, Test};
use crate::query::syntax::{NameTest, NodeKind};

/// A path to elements that their names and their own content decide on, so that a block can be
/// judged with no more than the names of the elements open at its start.
#[derive(Debug, Clone)]
pub(crate) struct RowPath {
    steps: Vec<Step>,
    automaton: Automaton,
    /// The last step's predicates, and the fields that they read.
    pub(super) filter: Option<(Predicate<FieldPath>, Projection)>,
    pub(super) pruner: BlockPruner,
}

impl RowPath {
    pub(crate) fn new(steps: &[Step]) -> Option<Self> {
        let (last, before) = steps.split_last()?;
        if steps.iter().any(|step| step.kind != NodeKind::Element)
            || before.iter().any(|step| !step.predicates.is_empty())
        {
            return None;
        }
        let mut read = Projection::default();
        let predicates = read.predicates(&last.predicates, ROW)?;
        let filter = (!predicates.is_empty()).then_some((Predicate::And(predicates), read));
        Some(Self {
            steps: steps.to_vec(),
            automaton: Automaton::of_path(steps, 0),
            filter,
            pruner: BlockPruner::of_path(steps),
        })
    }

    pub(crate) fn has_filter(&self) -> bool {
        self.filter.is_some()
    }

    /// Also leaves out the rows in which no node at the end of these names passes `test`.
    pub(crate) fn narrow(&mut self, names: &[&str], test: Test) -> Result<(), Cause> {
        let step = |name: &&str| {
            let (kind, name) =
                name.strip_prefix('@').map_or((NodeKind::Element, *name), |name| (NodeKind::Attribute, name));
            Step { descendant: false, kind, name: Some(NameTest::Exact(name.into())), predicates: Vec::new() }
        };
        let last = self.steps.last_mut().expect("a row path has a step");
        last.predicates.push(Predicate::Any(names.iter().map(step).collect(), Some(test)));
        *self = Self::new(&self.steps).ok_or(Cause::TooManyColumns)?;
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
        (self.automaton.descend(parent, matched), matched & self.automaton.results != 0)
    }

    /// Whether an element of this name is a row in some place.
    pub(super) fn may_select(&self, name: &[u8]) -> bool {
        self.descend(self.automaton.results, name).1
    }
}

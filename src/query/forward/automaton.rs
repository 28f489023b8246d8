//! The steps of a query as bits, and how a set of them moves down the tree.
//!
//! The *state* of an element is the set of steps that its children and attributes may match, with
//! flags for what is being collected. The *class* of a node is the set of steps whose test it passes.

use super::Step;
use crate::query::syntax::{NameTest, NodeKind};
use crate::scan::OpenElements;
use crate::xml::declared_prefix;

pub(crate) type Steps = u64;

/// Flag: the string value of this node, or of one above it, is needed.
pub(crate) const STRING: Steps = 1 << 60;
/// Flag: so are its original bytes.
pub(crate) const RAW: Steps = 1 << 61;
/// Flag: the state of the document itself, outside every element.
pub(crate) const TOP: Steps = 1 << 62;
/// Flag: part of every state while walking, and of the class of a shape that cannot be skipped.
pub(crate) const ALWAYS: Steps = 1 << 63;

/// The indexes of the steps in a set.
#[inline]
pub(crate) fn each(mut steps: Steps) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (steps != 0).then(|| steps.trailing_zeros() as usize);
        steps &= steps.wrapping_sub(1);
        index
    })
}

#[derive(Debug, Clone)]
pub(crate) struct Transition {
    pub(crate) kind: NodeKind,
    pub(crate) name: Option<NameTest>,
    /// What a node that matches adds to its state: the next step, the first steps of the paths in
    /// its predicates, and flags.
    pub(crate) follows: Steps,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Automaton {
    pub(crate) steps: Vec<Transition>,
    /// The steps that the document starts with.
    pub(crate) start: Steps,
    /// The steps after `//`.
    pub(crate) descendant: Steps,
    /// The steps that lead to results, and not to the operands of a predicate. A search has none.
    pub(crate) main: Steps,
    /// Those of them whose nodes count for themselves.
    pub(crate) results: Steps,
    /// Those of them for which an element's name does not decide. All, if positions are counted.
    pub(crate) selective: Steps,
    /// The steps for the attributes of any ancestor.
    pub(crate) inherited: Steps,
    /// The steps that count positions.
    pub(crate) counted: Steps,
    /// Whether `xmlns` and `xmlns:prefix` count as attributes, which in XPath they do not.
    pub(crate) sees_namespaces: bool,
}

impl Automaton {
    /// The steps `//` and then any node of each of these kinds, whose matches lead to `follows`.
    pub(crate) fn everywhere(kinds: &[NodeKind], follows: Steps) -> Self {
        let (steps, all) = (kinds.iter().map(|&kind| Transition { kind, name: None, follows }), (1 << kinds.len()) - 1);
        Self { steps: steps.collect(), start: all, descendant: all, ..Self::default() }
    }

    /// For a path from the document, which is not empty. Its last step leads to `flags`.
    pub(crate) fn of_path(path: &[Step], flags: Steps) -> Self {
        let (main, results) = ((1 << path.len()) - 1, 1 << (path.len() - 1));
        let selective = path.iter().rev().fold(0, |all, step| all << 1 | Steps::from(!step.predicates.is_empty()));
        let mut automaton = Self { start: 1, main, results, selective, ..Self::default() };
        automaton.add_path(path, flags);
        automaton
    }

    /// Adds the steps of a path as neighbouring bits, without their predicates.
    pub(crate) fn add_path(&mut self, path: &[Step], flags: Steps) {
        let end = self.steps.len() + path.len();
        for (index, step) in (self.steps.len()..).zip(path) {
            let follows = if index + 1 == end { flags } else { 2 << index };
            self.steps.push(Transition { kind: step.kind, name: step.name.clone(), follows });
            self.descendant |= Steps::from(step.descendant) << index;
        }
    }

    /// The steps for nodes of this kind, whatever their name.
    pub(crate) fn steps_for(&self, kind: NodeKind) -> Steps {
        self.passing(kind, |_| true)
    }

    /// No less than the states of the document and of each open element, since predicates are taken to hold.
    pub(crate) fn states(&self, open: &OpenElements) -> Vec<Steps> {
        let below = open.iter().scan(self.start, |state, name| {
            *state = self.descend(*state, *state & self.possible_class(NodeKind::Element, name));
            Some(*state)
        });
        std::iter::once(self.start | TOP).chain(below).collect()
    }

    /// Whether an element in this state gains nothing from content whose nodes can match only the steps `present`.
    pub(crate) fn is_idle(&self, state: Steps, present: Steps) -> bool {
        // Its own attributes have been met already.
        let state = state & !(self.steps_for(NodeKind::Attribute) & !self.descendant);
        let (mut reached, mut before) = (state, 0);
        while reached != std::mem::replace(&mut before, reached) {
            reached |= self.follows(reached & present & self.main);
        }
        state & (STRING | RAW | present & (!self.main | self.counted)) == 0 && reached & present & self.results == 0
    }

    /// The class of a node whose name is in UTF-8.
    #[inline]
    pub(crate) fn class(&self, kind: NodeKind, name: &[u8]) -> Steps {
        if kind == NodeKind::Attribute && !self.sees_namespaces && declared_prefix(name).is_some() {
            return 0;
        }
        self.passing(kind, |wanted| wanted.accepts(name))
    }

    /// No less than the class of a node, whichever encoding its name is in.
    pub(crate) fn possible_class(&self, kind: NodeKind, name: &[u8]) -> Steps {
        if name.is_ascii() { self.class(kind, name) } else { self.passing(kind, NameTest::reaches_beyond_ascii) }
    }

    #[inline]
    fn passing(&self, kind: NodeKind, accepts: impl Fn(&NameTest) -> bool) -> Steps {
        let passes = |step: &Transition| step.kind == kind && step.name.as_ref().is_none_or(&accepts);
        self.steps.iter().rev().fold(0, |class, step| class << 1 | Steps::from(passes(step)))
    }

    #[inline]
    pub(crate) fn follows(&self, matched: Steps) -> Steps {
        each(matched).fold(0, |state, step| state | self.steps[step].follows)
    }

    /// The state of an element that matches these steps, below one in the state `parent`.
    #[inline]
    pub(crate) fn descend(&self, parent: Steps, matched: Steps) -> Steps {
        parent & (self.descendant | STRING | RAW) | self.follows(matched)
    }
}

//! The steps of a query as bits, and how a set of them moves down the tree.
//!
//! The *state* of an element is the set of steps that its children and attributes may match, with
//! flags for what is being collected. The *class* of a node is the set of steps whose test it passes.

use super::syntax::{NameTest, NodeKind};

pub(super) type Steps = u64;

/// Flag: the string value of this node, or of one above it, is needed.
pub(super) const STRING: Steps = 1 << 60;
/// Flag: so are its original bytes.
pub(super) const RAW: Steps = 1 << 61;
/// Flag: the state of the document itself, outside every element.
pub(super) const TOP: Steps = 1 << 62;
/// Flag: part of every state while walking, and of the class of a shape that cannot be skipped.
pub(super) const ALWAYS: Steps = 1 << 63;

/// The indexes of the steps in a set.
#[inline]
pub(super) fn each(mut steps: Steps) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (steps != 0).then(|| steps.trailing_zeros() as usize);
        steps &= steps.wrapping_sub(1);
        index
    })
}

#[derive(Debug, Clone)]
pub(super) struct Transition {
    pub(super) kind: NodeKind,
    pub(super) name: Option<NameTest>,
    /// What a node that matches adds to its state: the next step, the first steps of the paths in
    /// its predicates, and flags.
    pub(super) follows: Steps,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Automaton {
    pub(super) steps: Vec<Transition>,
    /// The steps that the document starts with.
    pub(super) start: Steps,
    /// The steps after `//`.
    pub(super) descendant: Steps,
    /// The path whose matches are the result: the lowest bits, in order. A search has none.
    pub(super) main: Steps,
    /// The steps that count positions.
    pub(super) counted: Steps,
    /// Whether `xmlns` and `xmlns:prefix` count as attributes, which in XPath they do not.
    pub(super) sees_namespaces: bool,
}

impl Automaton {
    /// The class of a node whose name is in UTF-8.
    #[inline]
    pub(super) fn class(&self, kind: NodeKind, name: &[u8]) -> Steps {
        let declares_namespace = matches!(name.strip_prefix(b"xmlns"), Some([] | [b':', ..]));
        if kind == NodeKind::Attribute && declares_namespace && !self.sees_namespaces {
            return 0;
        }
        self.passing(kind, |wanted| wanted.accepts(name))
    }

    /// No less than the class of a node, whichever encoding its name is in.
    pub(super) fn possible_class(&self, kind: NodeKind, name: &[u8]) -> Steps {
        if name.is_ascii() { self.class(kind, name) } else { self.passing(kind, NameTest::reaches_beyond_ascii) }
    }

    #[inline]
    fn passing(&self, kind: NodeKind, accepts: impl Fn(&NameTest) -> bool) -> Steps {
        let passes = |step: &Transition| step.kind == kind && step.name.as_ref().is_none_or(&accepts);
        self.steps.iter().rev().fold(0, |class, step| class << 1 | Steps::from(passes(step)))
    }

    #[inline]
    pub(super) fn follows(&self, matched: Steps) -> Steps {
        each(matched).fold(0, |state, step| state | self.steps[step].follows)
    }

    /// The state of an element that matches these steps, below one in the state `parent`.
    #[inline]
    pub(super) fn descend(&self, parent: Steps, matched: Steps) -> Steps {
        parent & (self.descendant | STRING | RAW) | self.follows(matched)
    }
}

//! Applies predicates: `contains`, equality and existence, on `.`, an attribute or a path of children.

use super::steps::Elements;
use super::{Halt, MOVE, Result, Router, require};
use crate::layout::tree::buckets::FIRST_PLAIN;
use crate::query::index::Key;
use crate::query::index::document::Node;
use crate::query::syntax::{Expr, Operator, Step};
use memchr::memmem;

/// Fewer values than this are read, which is quicker than a search.
const FEW: usize = 4;

#[derive(Debug, Clone, Copy)]
pub(super) enum Condition<'p> {
    Exists,
    Equals(&'p [u8]),
    Contains(&'p [u8]),
}

impl<'p> Condition<'p> {
    pub(super) fn pattern(self) -> &'p [u8] {
        match self {
            Self::Exists => &[],
            Self::Equals(pattern) | Self::Contains(pattern) => pattern,
        }
    }

    pub(super) fn holds(self, text: &[u8]) -> bool {
        match self {
            Self::Equals(pattern) => text == pattern,
            _ => memmem::find(text, self.pattern()).is_some(),
        }
    }
}

impl Router<'_, '_> {
    /// The elements of `selection` that pass. Some may be added to `unlisted` in place of being listed.
    pub(super) fn predicate(
        &mut self,
        selection: Vec<Elements>,
        predicate: &Expr,
        unlisted: Option<&mut usize>,
    ) -> Result<Vec<Elements>> {
        let (path, condition) = match predicate {
            Expr::And(all) => return all.iter().try_fold(selection, |left, one| self.predicate(left, one, None)),
            Expr::Path(path) => (path, Condition::Exists),
            Expr::Compare(Operator::Equal, operands) => match &**operands {
                [Expr::Path(path), Expr::String(text)] | [Expr::String(text), Expr::Path(path)] => {
                    (path, Condition::Equals(self.pattern(text)?))
                }
                _ => return Err(Halt::Declined),
            },
            Expr::Contains(operands) => match &**operands {
                [Expr::Path(path), Expr::String(text)] => (path, Condition::Contains(self.pattern(text)?)),
                _ => return Err(Halt::Declined),
            },
            _ => return Err(Halt::Declined),
        };
        let (path, attribute) = self.attribute_of(path)?;
        if path.is_empty() {
            return self.filter(selection, attribute, condition, unlisted);
        }
        // `contains` looks only at the first node of a path.
        require(!matches!(condition, Condition::Contains(_)))?;
        self.through_children(selection, path, attribute, condition)
    }

    fn pattern<'t>(&self, text: &'t str) -> Result<&'t [u8]> {
        require(!text.is_empty() && text.bytes().all(|byte| byte >= FIRST_PLAIN))?;
        self.spelling(text)
    }

    /// Goes down `path`, filters there, and comes back up from what is left.
    fn through_children(
        &mut self,
        mut selection: Vec<Elements>,
        path: &[Step],
        attribute: Option<&[u8]>,
        condition: Condition<'_>,
    ) -> Result<Vec<Elements>> {
        for step in path {
            require(!step.descendant && step.predicates.is_empty())?;
            let children = self.children(&selection)?;
            selection = self.named(&children, step)?;
        }
        let selection = self.filter(selection, attribute, condition, None)?;
        let mut nodes = self.nodes(&selection)?;
        self.spend(MOVE * path.len() * nodes.len())?;
        for node in &mut nodes {
            for _ in path {
                *node = self.document.parent(*node)?.ok_or(Halt::Declined)?;
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        self.selection_of(nodes)
    }

    fn selection_of(&self, nodes: Vec<Node>) -> Result<Vec<Elements>> {
        let name = |node| self.document.label(node)?.element().ok_or(Halt::Declined);
        nodes.into_iter().map(|node| Ok(Elements { stretch: node.alone(), name: name(node)? })).collect()
    }

    /// Keeps the elements whose text, or whose value of `attribute`, meets the condition.
    pub(super) fn filter(
        &mut self,
        selection: Vec<Elements>,
        attribute: Option<&[u8]>,
        condition: Condition<'_>,
        mut unlisted: Option<&mut usize>,
    ) -> Result<Vec<Elements>> {
        let (mut passed, mut doubtful) = (Vec::new(), Vec::new());
        for elements in &selection {
            self.spend(MOVE)?;
            let Some((key, ranks)) = self.ranks(elements, attribute)? else { continue };
            match (condition, key, unlisted.as_deref_mut()) {
                (Condition::Exists, _, Some(unlisted)) => *unlisted += ranks.len(),
                (Condition::Exists, ..) => passed.extend(self.list(&elements.stretch, key)?),
                _ if ranks.len() < FEW => doubtful.extend(self.list(&elements.stretch, key)?),
                (_, Key::Field(_, attribute), unlisted) => {
                    self.search(elements, attribute, condition, unlisted, [&mut passed, &mut doubtful])?;
                }
                (.., unlisted) => {
                    // Text that is split by children, comments or CDATA has to be put together.
                    doubtful.extend(self.list(&elements.stretch, Key::Open(elements.name))?);
                    self.search(elements, None, condition, unlisted, [&mut passed, &mut doubtful])?;
                }
            }
        }
        // Reading a value takes a dozen steps or so: give up before the effort is spent, not after.
        require(doubtful.len() * 4 * MOVE <= self.effort)?;
        for node in doubtful {
            if condition.holds(&self.characters(node, attribute)?) {
                passed.push(node);
            }
        }
        self.selection_of(passed)
    }
}

//! Applies predicates: `contains`, equality and existence, on `.`, an attribute or a path of children.

use super::steps::Elements;
use super::{Halt, IndexEvaluator, MOVE, Result, require};
use crate::layout::tree::buckets::FIRST_PLAIN;
use crate::query::forward::{Predicate, Step, Test};
use crate::query::index::Key;
use crate::query::index::document::Node;

/// Fewer values than this are read, which is quicker than a search.
const FEW: usize = 4;

impl IndexEvaluator<'_, '_> {
    /// The elements of `selection` that pass. Some may be added to `unlisted` in place of being listed.
    pub(super) fn predicate(
        &mut self,
        selection: Vec<Elements>,
        predicate: &Predicate,
        unlisted: Option<&mut usize>,
    ) -> Result<Vec<Elements>> {
        let (path, test) = match predicate {
            Predicate::And(all) => return all.iter().try_fold(selection, |left, one| self.predicate(left, one, None)),
            Predicate::Any(path, test @ (None | Some(Test::Equals(_)))) => (path, test.as_ref()),
            Predicate::First(path, test @ Test::Contains(_)) => (path, Some(test)),
            _ => return Err(Halt::Declined),
        };
        if let Some(pattern) = test.and_then(Test::pattern) {
            require(!pattern.is_empty() && pattern.iter().all(|&byte| byte >= FIRST_PLAIN))?;
            self.spelling(pattern)?;
        }
        let (path, attribute) = self.attribute_of(path)?;
        if path.is_empty() {
            return self.filter(selection, attribute, test, unlisted);
        }
        // `contains` looks only at the first node of a path.
        require(!matches!(predicate, Predicate::First(..)))?;
        self.through_children(selection, path, attribute, test)
    }

    /// Goes down `path`, filters there, and comes back up from what is left.
    fn through_children(
        &mut self,
        mut selection: Vec<Elements>,
        path: &[Step],
        attribute: Option<&[u8]>,
        test: Option<&Test>,
    ) -> Result<Vec<Elements>> {
        for step in path {
            require(!step.descendant && step.predicates.is_empty())?;
            let children = self.children(&selection)?;
            selection = self.named(&children, step)?;
        }
        let selection = self.filter(selection, attribute, test, None)?;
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

    /// Keeps the elements whose text, or whose value of `attribute`, passes the test.
    pub(super) fn filter(
        &mut self,
        selection: Vec<Elements>,
        attribute: Option<&[u8]>,
        test: Option<&Test>,
        mut unlisted: Option<&mut usize>,
    ) -> Result<Vec<Elements>> {
        let (mut passed, mut doubtful) = (Vec::new(), Vec::new());
        for elements in &selection {
            self.spend(MOVE)?;
            let Some((key, ranks)) = self.ranks(elements, attribute)? else { continue };
            match (test, key, unlisted.as_deref_mut()) {
                (None, _, Some(unlisted)) => *unlisted += ranks.len(),
                (None, ..) => passed.extend(self.list(&elements.stretch, key)?),
                _ if ranks.len() < FEW => doubtful.extend(self.list(&elements.stretch, key)?),
                (Some(test), Key::Field(_, attribute), unlisted) => {
                    self.search(elements, attribute, test, unlisted, [&mut passed, &mut doubtful])?;
                }
                (Some(test), _, unlisted) => {
                    // Text that is split by children, comments or CDATA has to be put together.
                    doubtful.extend(self.list(&elements.stretch, Key::Open(elements.name))?);
                    self.search(elements, None, test, unlisted, [&mut passed, &mut doubtful])?;
                }
            }
        }
        // Reading a value takes a dozen steps or so: give up before the effort is spent, not after.
        require(doubtful.len() * 4 * MOVE <= self.effort)?;
        for node in doubtful {
            let text = self.characters(node, attribute)?;
            if test.is_none_or(|test| test.passes(&text)) {
                passed.push(node);
            }
        }
        self.selection_of(passed)
    }
}

//! Follows the steps of a path. The children of a range of elements with one name are a range
//! again, so a step costs the same however many nodes it selects.

use super::{Halt, IndexEvaluator, MOVE, Result, require};
use crate::layout::tree::alphabet::Name;
use crate::query::forward::Step;
use crate::query::index::Key;
use crate::query::index::document::{Node, Stretch};
use crate::query::syntax::NodeKind;
use std::ops::Range;

/// The elements in a stretch that have one name. Those of a selection never overlap.
#[derive(Debug, Clone)]
pub(super) struct Elements {
    pub(super) stretch: Stretch,
    pub(super) name: Name,
}

/// Sorts stretches, and joins those that touch.
fn merged(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    stretches.retain(|stretch| !stretch.nodes.is_empty());
    stretches.sort_unstable_by_key(|stretch| (stretch.block, stretch.nodes.start));
    stretches.dedup_by(|next, kept| {
        let touches = next.block == kept.block && next.nodes.start <= kept.nodes.end;
        if touches {
            kept.nodes.end = kept.nodes.end.max(next.nodes.end);
        }
        touches
    });
    stretches
}

impl IndexEvaluator<'_, '_> {
    /// The elements at the end of a path from the top. If `may_count`, some may be counted and not listed.
    pub(super) fn path(&mut self, steps: &[Step], may_count: bool) -> Result<(Vec<Elements>, usize)> {
        require(!steps.is_empty())?;
        let (mut selection, mut unlisted) = (Vec::new(), 0);
        for (number, step) in steps.iter().enumerate() {
            let whole = |block: usize| Stretch { block, nodes: 0..self.document.trees[block].census().nodes };
            let candidates = match (number, step.descendant) {
                (0, false) => self.document.top().to_vec(),
                (0, true) => (0..self.document.trees.len()).map(whole).collect(),
                (_, false) => self.children(&selection)?,
                (_, true) => self.descendants(&selection)?,
            };
            selection = self.named(&candidates, step)?;
            for (index, predicate) in step.predicates.iter().enumerate() {
                let is_last = number + 1 == steps.len() && index + 1 == step.predicates.len();
                selection = self.predicate(selection, predicate, (may_count && is_last).then_some(&mut unlisted))?;
            }
        }
        Ok((selection, unlisted))
    }

    /// The elements among `candidates` that have the step's name.
    pub(super) fn named(&mut self, candidates: &[Stretch], step: &Step) -> Result<Vec<Elements>> {
        require(step.kind == NodeKind::Element)?;
        if step.name.is_none() {
            return self.all_elements(candidates);
        }
        let (name, trees) = (self.spelling(step.exact_name().ok_or(Halt::Declined)?.as_bytes())?, &self.document.trees);
        let named = |stretch: &Stretch| {
            trees[stretch.block].alphabet().find(name).map(|name| Elements { stretch: stretch.clone(), name })
        };
        Ok(candidates.iter().filter_map(named).collect())
    }

    fn all_elements(&mut self, candidates: &[Stretch]) -> Result<Vec<Elements>> {
        let mut selection = Vec::new();
        for stretch in candidates {
            let (names, effort) = self.document.trees[stretch.block].names_in(&stretch.nodes)?;
            self.spend(effort / MOVE + MOVE)?;
            selection.extend(names.into_iter().map(|name| Elements { stretch: stretch.clone(), name }));
        }
        Ok(selection)
    }

    pub(super) fn children(&mut self, parents: &[Elements]) -> Result<Vec<Stretch>> {
        self.spend(2 * MOVE * parents.len())?;
        let mut children = Vec::new();
        for Elements { stretch, name } in parents {
            let nodes = self.document.trees[stretch.block].children(*name, &stretch.nodes)?;
            children.push(Stretch { block: stretch.block, nodes });
            for (owner, sequels) in self.document.sequels(stretch) {
                if self.document.label(owner)?.element() == Some(*name) {
                    children.extend_from_slice(sequels);
                }
            }
        }
        Ok(merged(children))
    }

    fn descendants(&mut self, ancestors: &[Elements]) -> Result<Vec<Stretch>> {
        let (mut level, mut all) = (self.children(ancestors)?, Vec::new());
        while !level.is_empty() {
            let elements = self.all_elements(&level)?;
            all.append(&mut level);
            level = self.children(&elements)?;
        }
        Ok(merged(all))
    }

    /// The key and ranks of the elements, or of those with a value for `attribute`.
    pub(super) fn ranks(&self, elements: &Elements, attribute: Option<&[u8]>) -> Result<Option<(Key, Range<usize>)>> {
        let tree = &self.document.trees[elements.stretch.block];
        let key = match attribute.map(|name| tree.alphabet().find(name)) {
            None => Key::Element(elements.name),
            Some(None) => return Ok(None),
            Some(attribute) => Key::Field(elements.name, attribute),
        };
        Ok(Some((key, tree.ranks(key, &elements.stretch.nodes)?)))
    }

    /// The nodes in `stretch` that have `key`.
    pub(super) fn list(&mut self, stretch: &Stretch, key: Key) -> Result<Vec<Node>> {
        let (tree, block) = (&self.document.trees[stretch.block], stretch.block);
        let ranks = tree.ranks(key, &stretch.nodes)?;
        self.spend(MOVE + ranks.len())?;
        ranks.map(|rank| Ok(Node { block, at: tree.select(key, rank)? })).collect()
    }

    pub(super) fn nodes(&mut self, selection: &[Elements]) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        for elements in selection {
            nodes.extend(self.list(&elements.stretch, Key::Element(elements.name))?);
        }
        Ok(nodes)
    }

    pub(super) fn in_document_order(&mut self, selection: &[Elements]) -> Result<Vec<Node>> {
        let mut lineages = Vec::new();
        for node in self.nodes(selection)? {
            let lineage = self.document.lineage(node)?;
            self.spend(MOVE * lineage.len())?;
            lineages.push((lineage, node));
        }
        lineages.sort_unstable();
        Ok(lineages.into_iter().map(|(_, node)| node).collect())
    }
}

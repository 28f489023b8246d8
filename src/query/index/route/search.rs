//! Finds the values that pass a test, through the FM-indexes of their buckets.
//!
//! An FM-index sees bytes, and a query compares characters. They differ only in values with a
//! reference or with white space that XML normalises, so those are found too, and left in doubt.

use super::steps::Elements;
use super::{IndexEvaluator, MOVE, Result};
use crate::layout::tree::alphabet::Name;
use crate::query::forward::Test;
use crate::query::index::document::Node;
use crate::query::index::{Fm, Key};
use std::ops::Range;

/// Values, by their place among all values of the block.
#[derive(Debug, Default)]
struct Found {
    hits: Vec<usize>,
    doubtful: Vec<usize>,
    /// Hits that were only counted.
    unlisted: usize,
}

impl IndexEvaluator<'_, '_> {
    /// The bytes whose presence in a value may change whether it passes the test.
    fn unsafe_bytes(&self, is_attribute: bool, test: &Test) -> Vec<u8> {
        let pattern = test.pattern().unwrap_or_default();
        let has_blank = |blanks: &[u8]| pattern.iter().any(|byte| blanks.contains(byte));
        let collapses = is_attribute && self.prologs.resolvers.iter().any(|resolver| resolver.collapses_spaces());
        match (is_attribute, collapses) {
            (_, true) => b"&\r\n\t ".to_vec(),
            (true, _) if has_blank(b"\r\n\t ") => b"&\r\n\t".to_vec(),
            (false, _) if has_blank(b"\r\n") => b"&\r".to_vec(),
            _ => b"&".to_vec(),
        }
    }

    /// Searches an attribute of the elements, or with `None` the text of those that are leaves.
    pub(super) fn search(
        &mut self,
        Elements { stretch, name }: &Elements,
        attribute: Option<Name>,
        test: &Test,
        unlisted: Option<&mut usize>,
        [passed, doubtful]: [&mut Vec<Node>; 2],
    ) -> Result<()> {
        let (tree, field) = (&self.document.trees[stretch.block], Key::Field(*name, attribute));
        let fields = tree.ranks(field, &stretch.nodes)?;
        if fields.is_empty() {
            return Ok(());
        }
        let label = tree.label(tree.select(field, fields.start)?)?;
        let container = label.field(attribute).map_or(0, |hole| label.shape.holes[hole].container);
        let (key, first) = (Key::Value(container), tree.census().first_value[container as usize]);
        let ranks = tree.ranks(key, &stretch.nodes)?;
        // A container also holds the text between an element's children, and then a hit needs a look.
        let may_count = unlisted.is_some() && ranks.len() == fields.len();

        let (mut found, unsafe_bytes) = (Found::default(), self.unsafe_bytes(attribute.is_some(), test));
        let (mut start, end) = (first + ranks.start, first + ranks.end);
        while start < end {
            let text = tree.text_of(start)?;
            let values = start..end.min(text.values().end);
            start = values.end;
            self.search_bucket(&text, values, test, &unsafe_bytes, may_count, &mut found)?;
        }
        if let Some(unlisted) = unlisted {
            *unlisted += found.unlisted;
        }
        found.doubtful.sort_unstable();
        found.doubtful.dedup();
        found.hits.retain(|value| found.doubtful.binary_search(value).is_err());
        for (mut values, nodes) in [(found.hits, passed), (found.doubtful, doubtful)] {
            self.spend(MOVE * values.len())?;
            values.sort_unstable();
            for value in values {
                let at = tree.select(key, value - first)?;
                let label = tree.label(at)?;
                if let Some(hole) = label.field(attribute).filter(|_| label.element() == Some(*name))
                    && tree.value_in(at, hole)? == value
                {
                    nodes.push(Node { block: stretch.block, at });
                }
            }
        }
        Ok(())
    }

    fn search_bucket(
        &mut self,
        text: &Fm<'_, '_>,
        values: Range<usize>,
        test: &Test,
        unsafe_bytes: &[u8],
        may_count: bool,
        found: &mut Found,
    ) -> Result<()> {
        let suspects = unsafe_bytes.iter().map(|&byte| text.find(&[byte])).collect::<Result<Vec<_>, _>>()?;
        let hits = match test {
            Test::Equals(pattern) => text.find_whole(pattern, &values)?,
            _ => vec![text.find(test.pattern().unwrap_or_default())?],
        };
        let [hit_count, suspect_count] = [&hits, &suspects].map(|rows| rows.iter().map(Range::len).sum::<usize>());
        let (is_whole, is_exact) = (values == text.values(), matches!(test, Test::Equals(_)));
        let may_count = may_count && suspect_count == 0;
        if may_count && is_exact {
            found.unlisted += hit_count;
            return Ok(());
        }
        // A walk from a hit takes half a value on average, and reading takes all of each value.
        let mean_len = text.len() / text.values().len();
        let walks = (hit_count + suspect_count).saturating_mul(mean_len / 2 + 1).min(text.len());
        if values.len() * mean_len < walks {
            for value in values {
                let mut bytes = Vec::new();
                text.put_value(value, &mut bytes)?;
                self.spend(bytes.len() + 1)?;
                if bytes.iter().any(|byte| unsafe_bytes.contains(byte)) {
                    found.doubtful.push(value);
                } else if test.passes(&bytes) {
                    found.hits.push(value);
                }
            }
            return Ok(());
        }
        self.spend(walks)?;
        for (all_rows, list, counts) in [(hits, &mut found.hits, may_count), (suspects, &mut found.doubtful, false)] {
            let mut located = Vec::new();
            for rows in all_rows {
                if counts && is_whole {
                    found.unlisted += text.count(rows)?;
                } else {
                    text.locate(rows, &mut located)?;
                }
            }
            list.extend(located.into_iter().filter(|value| values.contains(value)));
        }
        Ok(())
    }
}

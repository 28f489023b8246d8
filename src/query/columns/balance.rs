//! What a piece does to the open elements, from its shapes and its structure alone.

use crate::scan::{Kind, OpenElements};
use crate::split::{ParsedShape, Step, periods};

/// Tunable: a piece in which elements nest deeper is left to the walk, which counts the memory that they take.
pub(super) const MAX_NESTING: usize = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Balance<'a> {
    /// The names of the earlier elements that it closes, innermost first, and of those that it leaves open.
    closed: Vec<&'a [u8]>,
    opened: Vec<&'a [u8]>,
    /// The most that had been closed at a declaration outside the piece's own elements.
    closed_at_declaration: Option<usize>,
}

pub(super) fn may_declare(shape: &ParsedShape) -> bool {
    shape.is(&[Kind::Instruction, Kind::Doctype])
}

impl<'a> Balance<'a> {
    /// `None` if an end tag does not match the element that `structure` has opened last.
    pub(super) fn new(shapes: &'a [ParsedShape], structure: &[u16]) -> Option<Self> {
        let matters = |shape: &ParsedShape| shape.step != Step::Stay || shape.is(&[Kind::EndTag]) || may_declare(shape);
        let (matters, mut balance) = (shapes.iter().map(matters).collect::<Vec<_>>(), Self::default());
        for (stretch, times) in periods(structure) {
            let mut steady = 0;
            for _ in 0..times {
                let before = (balance.opened.len(), balance.closed.len());
                let mut tags = stretch.iter().map(|&id| usize::from(id)).filter(|&id| matters[id]);
                tags.try_for_each(|id| balance.follow(&shapes[id]))?;
                // The first turn may replace open elements; after the second, further turns change nothing.
                steady = if before == (balance.opened.len(), balance.closed.len()) { steady + 1 } else { 0 };
                if steady == 2 {
                    break;
                }
            }
        }
        Some(balance)
    }

    #[inline]
    fn follow(&mut self, shape: &'a ParsedShape) -> Option<()> {
        match (shape.step, shape.closes_earlier()) {
            (Step::Open, _) => self.opened.push(shape.element()?),
            (Step::Close(0), _) => _ = self.opened.pop()?,
            (Step::Stay, Some(name)) if self.opened.is_empty() => self.closed.push(name),
            (Step::Stay, None) if self.opened.is_empty() => self.closed_at_declaration = Some(self.closed.len()),
            (Step::Stay, None) => {}
            (Step::Close(_) | Step::Stay, _) => return None,
        }
        (self.opened.len() + self.closed.len() <= MAX_NESTING).then_some(())
    }

    /// The elements open after the piece; `None` if an end tag does not match, or another document begins.
    pub(super) fn after(&self, before: &OpenElements) -> Option<OpenElements> {
        let mut open = Some(before.clone()).filter(|open| self.closed_at_declaration != Some(open.depth()))?;
        for name in &self.closed {
            (open.closed_by(name) == 1).then(|| open.pop())?;
        }
        self.opened.iter().for_each(|name| open.push(name));
        Some(open).filter(|open| open.depth() <= MAX_NESTING)
    }
}

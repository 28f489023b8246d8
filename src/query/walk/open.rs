//! The names of the open elements.

use crate::scan::MAX_UNCLOSED;

/// A stack of names, as written, in one buffer.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(in crate::query) struct OpenElements {
    names: Vec<u8>,
    starts: Vec<usize>,
}

impl OpenElements {
    pub(in crate::query) fn depth(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub(in crate::query) fn push(&mut self, name: &[u8]) {
        self.starts.push(self.names.len());
        self.names.extend_from_slice(name);
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        self.names.truncate(self.starts.pop().unwrap_or(0));
    }

    /// Outermost first.
    #[inline]
    pub(in crate::query) fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> {
        (0..self.depth())
            .map(|depth| &self.names[self.starts[depth]..*self.starts.get(depth + 1).unwrap_or(&self.names.len())])
    }

    /// How many elements an end tag closes: its own and the unclosed ones above it, or none.
    #[inline]
    pub(super) fn closed_by(&self, name: &[u8]) -> usize {
        if self.starts.last().is_some_and(|&top| self.names[top..] == *name) {
            return 1;
        }
        self.iter().rev().take(MAX_UNCLOSED + 1).position(|open| open == name).map_or(0, |above| above + 1)
    }
}

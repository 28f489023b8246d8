//! The end-tag rule, the open elements, and what a stretch of a document does to them.

use super::{Kind, Scanner};

/// Frozen: how many unclosed elements (HTML's `<br>`) an end tag may close besides its own.
const MAX_UNCLOSED: usize = 32;

/// The end-tag rule: a tag closes the nearest open element of its name, with the unclosed ones
/// above it. Returns how many of `open`, which come outermost first, that is; 0 if it finds none.
#[inline]
pub(crate) fn closed_by<T>(open: impl DoubleEndedIterator<Item = T>, has_name: impl FnMut(T) -> bool) -> usize {
    open.rev().take(MAX_UNCLOSED + 1).position(has_name).map_or(0, |above| above + 1)
}

/// A stack of names, as written. They share one buffer, since a block can open millions.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct OpenElements {
    names: Vec<u8>,
    starts: Vec<usize>,
}

impl OpenElements {
    pub(crate) fn depth(&self) -> usize {
        self.starts.len()
    }

    /// The memory that it takes.
    pub(crate) fn size(&self) -> usize {
        self.names.len() + size_of_val(&self.starts[..])
    }

    #[inline]
    pub(crate) fn push(&mut self, name: &[u8]) {
        self.starts.push(self.names.len());
        self.names.extend_from_slice(name);
    }

    #[inline]
    pub(crate) fn pop(&mut self) {
        self.names.truncate(self.starts.pop().unwrap_or(0));
    }

    /// Outermost first.
    #[inline]
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator {
        (0..self.depth())
            .map(|depth| &self.names[self.starts[depth]..*self.starts.get(depth + 1).unwrap_or(&self.names.len())])
    }

    /// How many elements an end tag would close.
    #[inline]
    pub(crate) fn closed_by(&self, name: &[u8]) -> usize {
        let is_top = self.starts.last().is_some_and(|&top| self.names[top..] == *name);
        if is_top { 1 } else { closed_by(self.iter(), |open| open == name) }
    }

    /// Follows an end tag, and returns whether it closed anything.
    pub(crate) fn close(&mut self, name: &[u8]) -> bool {
        let closed = self.closed_by(name);
        (0..closed).for_each(|_| self.pop());
        closed > 0
    }
}

impl<'a> FromIterator<&'a [u8]> for OpenElements {
    fn from_iter<I: IntoIterator<Item = &'a [u8]>>(names: I) -> Self {
        let mut open = Self::default();
        names.into_iter().for_each(|name| open.push(name));
        open
    }
}

/// Each block works this out alone; the archive writer chains the results, in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Nesting {
    /// The elements open before it, as named by the end tags that closed nothing in it, in their order.
    pub(crate) closed: OpenElements,
    /// The elements still open at its end.
    pub(crate) opened: OpenElements,
}

impl Nesting {
    pub(crate) fn of(input: &[u8]) -> Self {
        let mut nesting = Self::default();
        for token in Scanner::new(input).keeping_attributes(0) {
            let name = token.inner.of(input);
            match token.kind {
                Kind::StartTag => nesting.opened.push(name),
                Kind::EndTag if !nesting.opened.close(name) => nesting.closed.push(name),
                _ => {}
            }
        }
        nesting
    }
}

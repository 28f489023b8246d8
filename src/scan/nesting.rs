//! What a stretch of a document does to the stack of open elements.

use super::{Kind, Scanner};

/// An end tag closes the nearest open element of its name, with up to this many unclosed elements
/// (HTML's `<br>`) above it. An end tag that finds none closes nothing.
pub(crate) const MAX_UNCLOSED: usize = 32;

/// Each block works this out alone; the archive writer chains the results, in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Nesting {
    /// The names of the end tags that closed nothing in this stretch, in order.
    pub(crate) closed: Vec<Box<[u8]>>,
    /// The elements still open at its end, outermost first.
    pub(crate) opened: Vec<Box<[u8]>>,
}

impl Nesting {
    pub(crate) fn of(input: &[u8]) -> Self {
        let (mut closed, mut open) = (Vec::new(), Vec::<&[u8]>::new());
        for token in Scanner::new(input) {
            let name = token.inner.of(input);
            match token.kind {
                Kind::StartTag => open.push(name),
                Kind::EndTag => match open.iter().rev().take(MAX_UNCLOSED + 1).position(|&open| open == name) {
                    Some(above) => open.truncate(open.len() - above - 1),
                    None => closed.push(name.into()),
                },
                _ => {}
            }
        }
        Self { closed, opened: open.into_iter().map(Box::from).collect() }
    }
}

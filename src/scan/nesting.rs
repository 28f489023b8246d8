//! What a stretch of a document does to the stack of open elements.

use super::{Kind, Scanner, Span};

/// An end tag closes the nearest open element of its name, with up to this many unclosed elements
/// (HTML's `<br>`) above it. An end tag that finds none closes nothing.
pub(crate) const MAX_UNCLOSED: usize = 32;

/// A list of element names in one buffer, since a block can hold millions.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Names {
    /// Each name is followed by a space, which no name holds.
    bytes: Vec<u8>,
    len: usize,
}

impl Names {
    pub(crate) fn push(&mut self, name: &[u8]) {
        self.bytes.extend_from_slice(name);
        self.bytes.push(b' ');
        self.len += 1;
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.split(|&byte| byte == b' ').take(self.len)
    }
}

impl<'a> FromIterator<&'a [u8]> for Names {
    fn from_iter<I: IntoIterator<Item = &'a [u8]>>(names: I) -> Self {
        let mut list = Self::default();
        names.into_iter().for_each(|name| list.push(name));
        list
    }
}

/// Each block works this out alone; the archive writer chains the results, in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Nesting {
    /// The names of the end tags that closed nothing in this stretch, in order.
    pub(crate) closed: Names,
    /// The elements still open at its end, outermost first.
    pub(crate) opened: Names,
}

impl Nesting {
    pub(crate) fn of(input: &[u8]) -> Self {
        let (mut closed, mut open) = (Names::default(), Vec::<Span>::new());
        for token in Scanner::new(input) {
            let name = token.inner.of(input);
            match token.kind {
                Kind::StartTag => open.push(token.inner),
                Kind::EndTag => {
                    match open.iter().rev().take(MAX_UNCLOSED + 1).position(|open| open.of(input) == name) {
                        Some(above) => open.truncate(open.len() - above - 1),
                        None => closed.push(name),
                    }
                }
                _ => {}
            }
        }
        Self { closed, opened: open.iter().map(|name| name.of(input)).collect() }
    }
}

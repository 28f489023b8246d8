//! Walks plain bytes, token by token.

use super::Visitor;
use super::item::{Backing, Item};
use super::walker::Walker;
use crate::query::Error;
use crate::scan::{Kind, Scanner, Span, Token};

/// How far back the `&` of an unfinished reference can lie.
const REFERENCE_REACH: usize = 512;

impl<V: Visitor> Walker<'_, V> {
    /// Walks `text`, and returns how much of it. Unless it is the last, that stops short of
    /// whatever could read differently once more bytes follow.
    pub(super) fn bytes(&mut self, text: &[u8], is_last: bool) -> Result<usize, Error> {
        let backing = Backing { text, holes: &[], base: 0 };
        let mut scanner = Scanner::new(text);
        let mut attributes = Vec::new();
        while let Some(token) = scanner.next() {
            let at_edge = token.span.range().end == text.len() || scanner.is_unfinished();
            if token.kind == Kind::Text && at_edge && !is_last {
                let span = Span { len: settled_len(token.span.of(text)) as u32, ..token.span };
                let token = Token { span, inner: span, ..token };
                if span.len > 0 {
                    self.item(&Item { token, class: None, attributes }, &backing)?;
                }
                return Ok(span.range().end);
            }
            attributes.clear();
            if matches!(token.kind, Kind::StartTag | Kind::EmptyTag) {
                attributes.extend(scanner.attributes().iter().map(|&attribute| (attribute, None)));
            }
            let item = Item { token, class: None, attributes };
            self.item(&item, &backing)?;
            attributes = item.attributes;
        }
        Ok(text.len())
    }
}

/// How much of a text that may go on can be read now: no markup, and no part of a reference, a
/// character or a line end. Short text is left whole.
fn settled_len(text: &[u8]) -> usize {
    let text = &text[..memchr::memchr(b'<', text).unwrap_or(text.len())];
    match text.last_chunk::<REFERENCE_REACH>() {
        None => 0,
        Some(tail) if tail.iter().all(|byte| !matches!(byte, b'&' | b'\r' | 0x80..)) => text.len(),
        Some(_) => memchr::memrchr2(b' ', b'\n', text).map_or(0, |at| at + 1),
    }
}

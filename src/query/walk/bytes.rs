//! Walks plain bytes, token by token.

use super::Visitor;
use super::item::{Backing, Item};
use super::walker::Walker;
use crate::query::Error;
use crate::query::check::{REFERENCE_REACH, first_suspect, repeated};
use crate::scan::{Kind, Span, Token};

/// Tunable: how far ahead the bytes are searched for what may be a fault.
const LOOK_AHEAD: usize = 8 << 10;

impl<V: Visitor> Walker<'_, V> {
    /// Walks `text`, and returns how much of it. Unless it is the last, that stops short of
    /// whatever could read differently once more bytes follow.
    pub(super) fn bytes(&mut self, text: &[u8], is_last: bool) -> Result<usize, Error> {
        self.tokens(&Backing { text, holes: &[], base: 0, is_entity: false }, is_last)
    }

    pub(super) fn tokens(&mut self, backing: &Backing<'_>, is_last: bool) -> Result<usize, Error> {
        let text = backing.text;
        let mut scanner = self.resolver.scanner(text);
        let span = Span::default();
        let mut item =
            Item { token: Token { kind: Kind::Text, span, inner: span }, class: None, attributes: Vec::new() };
        let mut clean_end = 0;
        while let Some(mut token) = scanner.next() {
            let at_edge = token.span.range().end == text.len() || scanner.is_unfinished();
            let is_unsettled = token.kind == Kind::Text && at_edge && !is_last;
            if is_unsettled {
                token.span.len = settled_len(token.span.of(text)) as u32;
                token.inner = token.span;
            }
            let (start, end) = (token.span.start as usize, token.span.range().end);
            item.token = token;
            item.attributes.clear();
            let mut is_suspect = scanner.is_lax_from(start);
            match token.kind {
                Kind::StartTag | Kind::EmptyTag if !scanner.attributes().is_empty() => {
                    let attributes = scanner.attributes();
                    item.attributes.extend(attributes.iter().map(|&attribute| (attribute, None)));
                    is_suspect |= attributes.len() > 1 && repeated(attributes, |one| one.name, text).is_some();
                }
                Kind::Comment | Kind::Instruction => is_suspect = true,
                _ => {}
            }
            if end > clean_end {
                clean_end = start + self.clean_len(&text[start..text.len().min(end.max(start + LOOK_AHEAD))]);
            }
            if is_suspect || end > clean_end {
                self.examine(&item, backing, |_| true)?;
            }
            if end > start {
                self.item(&item, backing)?;
            }
            if is_unsettled {
                return Ok(end);
            }
            if token.kind == Kind::Instruction && self.open.depth() == 0 {
                scanner.set_leads(self.resolver.charset().leads());
                clean_end = end;
            }
        }
        Ok(text.len())
    }

    /// How many of these bytes are sure to break no rule of characters.
    #[inline(never)]
    fn clean_len(&self, bytes: &[u8]) -> usize {
        let len = first_suspect(bytes, false);
        self.resolver.charset().first_invalid(&bytes[..len]).unwrap_or(len)
    }
}

/// How much of a text that may go on can be read now: no markup, and no part of a reference, a
/// character or a line end. Short text is left whole.
fn settled_len(text: &[u8]) -> usize {
    let text = &text[..memchr::memchr(b'<', text).unwrap_or(text.len())];
    match text.last_chunk::<REFERENCE_REACH>() {
        None => 0,
        Some(tail) if tail.iter().all(|byte| !matches!(byte, b'&' | b'\r' | 0x80..)) && !text.ends_with(b"]") => {
            text.len()
        }
        Some(_) => memchr::memrchr2(b' ', b'\n', text).map_or(0, |at| at + 1),
    }
}

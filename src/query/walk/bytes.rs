//! Walks plain bytes, token by token.

use super::Visitor;
use super::item::{Backing, Item};
use super::walker::Walker;
use crate::query::Error;
use crate::scan::{Kind, Span, Token};
use crate::xml::check::{REFERENCE_REACH, repeated};
use crate::xml::prescan::{Among, first_suspect};
use std::ops::Range;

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
        let (mut at, mut clean_end) = (0, 0);
        loop {
            let markup = scanner.markup_from(at);
            let text_end = markup.map_or(text.len(), |token| token.span.start as usize);
            if text_end > at {
                let is_unsettled = !is_last && (markup.is_none() || scanner.is_unfinished());
                let end = if is_unsettled { at + settled_len(&text[at..text_end]) } else { text_end };
                let is_suspect = scanner.is_lax_from(at) || !self.is_clean(text, at..end, &mut clean_end);
                if is_suspect && self.visitor.is_done() {
                    return Ok(text.len());
                }
                if end > at && (is_suspect || self.hears_text()) {
                    let span = Span::new(at, end);
                    item.token = Token { kind: Kind::Text, span, inner: span };
                    item.attributes.clear();
                    if is_suspect {
                        self.examine(&item, false, backing, |_| true)?;
                    }
                    self.item(&item, backing)?;
                }
                if is_unsettled {
                    return Ok(end);
                }
            }
            let Some(token) = markup else { return Ok(text.len()) };
            at = token.span.range().end;
            let has_attributes = matches!(token.kind, Kind::StartTag | Kind::EmptyTag);
            let attributes = if has_attributes { scanner.attributes() } else { &[] };
            let is_lax = scanner.is_lax_from(text_end)
                || (attributes.len() > 1 && repeated(attributes, |one| one.name, text).is_some());
            let is_suspect = is_lax
                || matches!(token.kind, Kind::Comment | Kind::Instruction)
                || !self.is_clean(text, text_end..at, &mut clean_end);
            if is_suspect && self.visitor.is_done() {
                return Ok(text.len());
            }
            item.token = token;
            item.attributes.clear();
            if !attributes.is_empty() && (self.attribute_steps != 0 || is_suspect) {
                item.attributes.extend(attributes.iter().map(|&attribute| (attribute, None)));
            }
            if is_suspect {
                self.examine(&item, is_lax, backing, |_| true)?;
            }
            self.item(&item, backing)?;
            if token.kind == Kind::Instruction && self.open.depth() == 0 {
                scanner.set_leads(self.resolver.charset().leads());
                clean_end = at;
            }
        }
    }

    /// Whether a stretch of `text` is sure to break no rule of characters, as all up to `clean_end` is.
    #[inline(always)]
    fn is_clean(&self, text: &[u8], Range { start, end }: Range<usize>, clean_end: &mut usize) -> bool {
        if end > *clean_end {
            *clean_end = start + self.clean_len(&text[start..text.len().min(end.max(start + LOOK_AHEAD))]);
        }
        end <= *clean_end
    }

    /// How many of these bytes are sure to break no rule of characters.
    #[inline(never)]
    fn clean_len(&self, bytes: &[u8]) -> usize {
        let len = first_suspect(bytes, Among::Markup);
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

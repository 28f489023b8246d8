//! Replaces references and line ends in UTF-8 text, within bounds.

use super::Context;
use super::doctype::Doctype;
use crate::query::Error;
use crate::scan::{Kind, Scanner};

/// How deep entities may refer to each other. It also stops those that refer to themselves.
const MAX_DEPTH: usize = 40;
/// A longer name is taken for text, so that a run of `&` is read in linear time.
const MAX_NAME: usize = 256;

pub(crate) enum Reference<'a> {
    Character(char),
    Entity(&'a [u8]),
}

/// The reference that `text` starts with, and its length.
#[inline]
pub(crate) fn reference(text: &[u8]) -> Option<(Reference<'_>, usize)> {
    let rest = text.strip_prefix(b"&")?;
    let in_name = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'#' | b'_' | b':' | b'-' | b'.' | 0x80..);
    let len = rest.iter().take(MAX_NAME).position(|&byte| !in_name(byte)).filter(|&len| rest[len] == b';')?;
    let number = |digits, radix| char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?);
    let reference = match &rest[..len] {
        [] => return None,
        [b'#', b'x', digits @ ..] => Reference::Character(number(digits, 16)?),
        [b'#', digits @ ..] => Reference::Character(number(digits, 10)?),
        name => Reference::Entity(name),
    };
    Some((reference, len + 2))
}

/// The place of the first byte that does not stand for itself.
#[inline]
pub(super) fn first_special(text: &[u8], context: Context) -> Option<usize> {
    /// Below this length a call to `memchr` costs more than it saves.
    const SHORT: usize = 16;
    match context {
        Context::Attribute => text.iter().position(|byte| matches!(byte, b'&' | b'\r' | b'\n' | b'\t')),
        Context::Text if text.len() < SHORT => text.iter().position(|byte| matches!(byte, b'&' | b'\r')),
        Context::Text => memchr::memchr2(b'&', b'\r', text),
        Context::Cdata => memchr::memchr(b'\r', text),
    }
}

pub(super) struct Expansion<'a> {
    pub(super) doctype: &'a Doctype,
    /// How many more bytes of replacement text may be read.
    pub(super) allowance: u64,
    /// Counts the references whose text lies outside the document.
    pub(super) unread: &'a mut u64,
    pub(super) out: &'a mut Vec<u8>,
}

impl Expansion<'_> {
    pub(super) fn append(&mut self, mut text: &[u8], context: Context, depth: usize) -> Result<(), Error> {
        while let Some(at) = first_special(text, context) {
            self.out.extend_from_slice(&text[..at]);
            text = &text[at..];
            let len = match (reference(text), text) {
                (Some((Reference::Character(c), len)), _) => {
                    self.out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                    len
                }
                (Some((Reference::Entity(name), len)), _) => {
                    self.entity(name, context, depth)?;
                    len
                }
                (None, [b'&', ..]) => {
                    self.out.push(b'&');
                    1
                }
                _ => {
                    self.out.push(if context == Context::Attribute { b' ' } else { b'\n' });
                    1 + usize::from(text.starts_with(b"\r\n"))
                }
            };
            text = &text[len..];
        }
        self.out.extend_from_slice(text);
        Ok(())
    }

    fn entity(&mut self, name: &[u8], context: Context, depth: usize) -> Result<(), Error> {
        self.out.push(match name {
            b"lt" => b'<',
            b"gt" => b'>',
            b"amp" => b'&',
            b"quot" => b'"',
            b"apos" => b'\'',
            _ => return self.declared_entity(name, context, depth),
        });
        Ok(())
    }

    fn declared_entity(&mut self, name: &[u8], context: Context, depth: usize) -> Result<(), Error> {
        let declared = self.doctype.entities.get(name);
        let Some(Some(replacement)) = declared else {
            if declared.is_some() || self.doctype.incomplete {
                *self.unread += 1;
            } else {
                // Nothing can have declared it, so this is no reference but text, as in HTML.
                self.out.extend([b"&", name, b";"].concat());
            }
            return Ok(());
        };
        self.allowance = (self.allowance.checked_sub(replacement.len() as u64))
            .filter(|_| depth < MAX_DEPTH)
            .ok_or_else(|| Error::EntityExpansion { name: String::from_utf8_lossy(name).into_owned() })?;
        for token in Scanner::new(replacement) {
            match token.kind {
                Kind::Text => self.append(token.inner.of(replacement), context, depth + 1)?,
                Kind::Cdata => self.out.extend_from_slice(token.inner.of(replacement)),
                _ => {}
            }
        }
        Ok(())
    }
}

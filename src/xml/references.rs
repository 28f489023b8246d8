//! Replaces references and line ends in UTF-8 text, within bounds.

use super::Context;
use super::Error;
use super::doctype::{Doctype, Entity};
use super::standard::put_standard;
use crate::scan::{Kind, Scanner};

/// How deep entities may refer to each other. It also stops those that refer to themselves.
pub(super) const MAX_DEPTH: usize = 40;
/// A longer name is taken for text, so that a run of `&` is read in linear time.
const MAX_NAME: usize = 256;

pub(crate) enum Reference<'a> {
    Character(char),
    Entity(&'a [u8]),
}

/// What the five entities that need no declaration stand for.
#[inline]
pub(crate) fn predefined(name: &[u8]) -> Option<u8> {
    match name {
        b"lt" => Some(b'<'),
        b"gt" => Some(b'>'),
        b"amp" => Some(b'&'),
        b"quot" => Some(b'"'),
        b"apos" => Some(b'\''),
        _ => None,
    }
}

/// The length of the name or number that `text` starts with, if a `;` follows it.
#[inline]
pub(super) fn name_len(text: &[u8]) -> Option<usize> {
    let in_name = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'#' | b'_' | b':' | b'-' | b'.' | 0x80..);
    text.iter().take(MAX_NAME).position(|&byte| !in_name(byte)).filter(|&len| len > 0 && text[len] == b';')
}

/// The number in the character reference that `text` starts with, and the reference's length.
#[inline]
fn number(text: &[u8]) -> Option<(u32, usize)> {
    let rest = text.strip_prefix(b"&#")?;
    let digits = str::from_utf8(&rest[..name_len(rest)?]).ok()?;
    let code = digits.strip_prefix('x').map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16));
    Some((code.ok()?, digits.len() + b"&#;".len()))
}

/// The reference that `text` starts with, and its length. Two that spell a surrogate pair are one.
#[inline]
pub(crate) fn reference(text: &[u8]) -> Option<(Reference<'_>, usize)> {
    let rest = text.strip_prefix(b"&")?;
    if !rest.starts_with(b"#") {
        return name_len(rest).map(|len| (Reference::Entity(&rest[..len]), len + 2));
    }
    let (code, len) = match number(text)? {
        (high @ 0xd800..0xdc00, len) => {
            let (low, more) = number(&text[len..]).filter(|(low, _)| (0xdc00..0xe000).contains(low))?;
            (0x1_0000 + ((high - 0xd800) << 10) + (low - 0xdc00), len + more)
        }
        single => single,
    };
    Some((Reference::Character(char::from_u32(code)?), len))
}

/// Text as it must be written to be read back the same, between tags or between these quotes.
pub(crate) fn escape(text: &str, quote: Option<u8>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match (c, quote) {
            ('&', _) => escaped.push_str("&amp;"),
            ('<', _) => escaped.push_str("&lt;"),
            ('>', _) => escaped.push_str("&gt;"),
            ('"', Some(b'"')) => escaped.push_str("&quot;"),
            ('\'', Some(b'\'')) => escaped.push_str("&apos;"),
            ('\r', _) | ('\t' | '\n', Some(_)) => escaped.push_str(&format!("&#{};", u32::from(c))),
            _ => escaped.push(c),
        }
    }
    escaped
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

/// What could not be read in the values so far.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Unread {
    /// How many references stayed as they are written, and the entity of the first.
    pub(crate) references: u64,
    pub(crate) entity: Option<String>,
    /// Whether a value had bytes that are no characters. Only an edit or a table looks.
    pub(crate) has_invalid_bytes: bool,
    /// For a table, where the first of those is, once the reading is over.
    pub(crate) invalid_at: Option<u64>,
}

pub(super) struct Expansion<'a> {
    pub(super) doctype: &'a Doctype,
    /// How many more bytes of replacement text may be read.
    pub(super) allowance: u64,
    pub(super) unread: &'a mut Unread,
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
                // An entity's own line ends were seen to where it was declared, so each character left is a space.
                _ if depth > 0 && context == Context::Attribute => {
                    self.out.push(b' ');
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
        if let Some(byte) = predefined(name) {
            self.out.push(byte);
            return Ok(());
        }
        let replacement = match self.doctype.entity(name) {
            Some(Entity::Internal { text, .. }) => text,
            None if self.doctype.is_external && put_standard(name, self.out) => return Ok(()),
            None | Some(Entity::External) => {
                self.unread.references += 1;
                self.unread.entity.get_or_insert_with(|| String::from_utf8_lossy(name).into_owned());
                self.out.extend([b"&", name, b";"].concat());
                return Ok(());
            }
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

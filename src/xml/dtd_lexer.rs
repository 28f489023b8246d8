//! Cuts the text of a DTD into words, through the parameter entities that it refers to.

use super::Error;
use super::references::{MAX_DEPTH, name_len};
use crate::scan::is_blank;
use memchr::memmem;
use std::sync::Arc;

/// Quoted literals, brackets, `>`, `%name;` and the words between them, without comments and instructions.
pub(super) struct Lexer<'a> {
    /// The DTD and the entities being read, each with how far it has been read.
    texts: Vec<(Arc<[u8]>, usize)>,
    /// How many more bytes entities may add.
    allowance: &'a mut u64,
}

/// The name in the `%name;` that `text` starts with.
pub(super) fn parameter(text: &[u8]) -> Option<&[u8]> {
    let rest = text.strip_prefix(b"%")?;
    name_len(rest).map(|len| &rest[..len])
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: Arc<[u8]>, allowance: &'a mut u64) -> Self {
        Self { texts: vec![(text, 0)], allowance }
    }

    /// Pays for the text of a parameter entity that is used at this depth.
    pub(super) fn spend(&mut self, name: &[u8], text: &[u8], depth: usize) -> Result<(), Error> {
        let left = self.allowance.checked_sub(text.len() as u64).filter(|_| depth < MAX_DEPTH);
        *self.allowance = left.ok_or_else(|| Error::EntityExpansion { name: String::from_utf8_lossy(name).into() })?;
        Ok(())
    }

    /// Goes on with the text of a parameter entity.
    pub(super) fn enter(&mut self, name: &[u8], text: &Arc<[u8]>) -> Result<(), Error> {
        self.spend(name, text, self.texts.len())?;
        self.texts.push((Arc::clone(text), 0));
        Ok(())
    }

    /// Skips to the end of a conditional section. Those inside it nest, and nothing else counts.
    pub(super) fn skip_section(&mut self) {
        let Some((text, at)) = self.texts.last_mut() else { return };
        let mut depth = 1_usize;
        while depth > 0 && *at < text.len() {
            let (opens, closes) = (text[*at..].starts_with(b"<!["), text[*at..].starts_with(b"]]>"));
            depth = depth + usize::from(opens) - usize::from(closes);
            *at += if opens || closes { b"]]>".len() } else { 1 };
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Vec<u8>;

    fn next(&mut self) -> Option<Vec<u8>> {
        loop {
            let (text, at) = self.texts.last_mut()?;
            let rest = text[*at..].trim_ascii_start();
            let past = |skip: usize, close: &[u8]| {
                memmem::find(&rest[skip..], close).map_or(rest.len(), |len| skip + len + close.len())
            };
            let ends_word = |&byte: &u8| is_blank(byte) || b"\"'[]<>%".contains(&byte);
            let (len, wanted) = match rest {
                [] => {
                    self.texts.pop();
                    continue;
                }
                [b'<', b'!', b'-', b'-', ..] => (past(4, b"-->"), false),
                [b'<', b'?', ..] => (past(2, b"?>"), false),
                [b'<', b'!', b'[', ..] => (3, true),
                [quote @ (b'"' | b'\''), ..] => (past(1, &[*quote]), true),
                [b'%', ..] => (parameter(rest).map_or(1, |name| name.len() + 2), true),
                [b'[' | b']' | b'>', ..] => (1, true),
                [_, tail @ ..] => (1 + tail.iter().position(ends_word).unwrap_or(tail.len()), true),
            };
            *at = text.len() - rest.len() + len;
            if wanted {
                return Some(rest[..len].to_vec());
            }
        }
    }
}

//! The words and signs of an expression, taken one at a time as the parser asks for them.

use crate::query::Error;

pub(super) struct Tokens<'a> {
    pub(super) expression: &'a str,
    pub(super) at: usize,
}

impl<'a> Tokens<'a> {
    /// What is left, after any white space.
    pub(super) fn rest(&mut self) -> &'a str {
        let rest = self.expression[self.at..].trim_start_matches([' ', '\t', '\r', '\n']);
        self.at = self.expression.len() - rest.len();
        rest
    }

    /// Consumes a sign, or a word if it stands here whole.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_word = token.starts_with(starts_name);
        let found = if is_word { self.name() == token } else { self.rest().starts_with(token) };
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Consumes the first of these tokens that stands here, and returns its meaning.
    pub(super) fn one_of<T: Copy>(&mut self, tokens: &[(&str, T)]) -> Option<T> {
        tokens.iter().find(|(token, _)| self.eat(token)).map(|&(_, meaning)| meaning)
    }

    pub(super) fn expect(&mut self, token: &str, cause: &'static str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.refuse(cause)) }
    }

    pub(super) fn refuse(&self, cause: &'static str) -> Error {
        self.refuse_at(self.at, cause)
    }

    pub(super) fn refuse_at(&self, at: usize, cause: &'static str) -> Error {
        Error::Syntax { expression: self.expression.to_owned(), at, cause }
    }

    /// The name that stands here, with its prefix; it is not consumed.
    pub(super) fn name(&mut self) -> &'a str {
        let rest = self.rest();
        let first = name_len(rest);
        let local = rest[first..].strip_prefix(':').filter(|_| first > 0).map_or(0, name_len);
        &rest[..if local > 0 { first + 1 + local } else { first }]
    }

    /// What follows the name that stands here.
    pub(super) fn after_name(&mut self) -> &'a str {
        self.rest()[self.name().len()..].trim_start()
    }

    /// Consumes the string that stands here, if one does.
    pub(super) fn literal(&mut self) -> Result<Option<&'a str>, Error> {
        let rest = self.rest();
        let Some(quote) = rest.chars().next().filter(|c| matches!(c, '"' | '\'')) else { return Ok(None) };
        let len = rest[1..].find(quote).ok_or_else(|| self.refuse("this string is never closed"))?;
        self.at += len + 2;
        Ok(Some(&rest[1..=len]))
    }
}

/// The length of the name without a prefix that `text` starts with.
pub(super) fn name_len(text: &str) -> usize {
    match text.starts_with(starts_name) {
        true => text.find(|c| !(starts_name(c) || matches!(c, '0'..='9' | '-' | '.'))).unwrap_or(text.len()),
        false => 0,
    }
}

fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !(c.is_ascii() || is_typographic(c))
}

/// The quotes, dashes and spaces that a word processor puts into a pasted expression.
fn is_typographic(c: char) -> bool {
    matches!(c, '\u{80}'..='\u{b6}' | '\u{bb}' | '\u{2000}'..='\u{200b}' | '\u{2010}'..='\u{202f}')
}

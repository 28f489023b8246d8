//! Cuts any byte string into markup tokens and text.
//!
//! What is not a complete construct is text. A tag never holds a `<`, so a failed tag is given up
//! at the next one and no byte is read more than a few times. Attributes may lack quotes or a
//! value, as in HTML.

use super::{Span, find_either, is_blank};
use memchr::memmem;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    /// `<a>`
    StartTag,
    /// `<a/>`
    EmptyTag,
    /// `</a>`
    EndTag,
    Comment,
    Cdata,
    /// A processing instruction, or the XML declaration.
    Instruction,
    /// A document type declaration, with its internal subset.
    Doctype,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    /// All of the token's bytes.
    pub(crate) span: Span,
    /// A tag's name; for any other kind, what lies between the delimiters.
    pub(crate) inner: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Attribute {
    pub(crate) name: Span,
    /// The value without its quotes; `None` when there is no `=`.
    pub(crate) value: Option<Span>,
    /// The quote around the value, if it has one.
    pub(crate) quote: Option<u8>,
}

/// Constructs that run to a fixed closing string.
const DELIMITED: [(Kind, &[u8], &[u8]); 3] =
    [(Kind::Comment, b"<!--", b"-->"), (Kind::Cdata, b"<![CDATA[", b"]]>"), (Kind::Instruction, b"<?", b"?>")];
const DOCTYPE: &[u8] = b"<!DOCTYPE";

const IN_NAME: [bool; 256] = {
    let mut table = [true; 256];
    let stops = b" \t\r\n/><=\"'";
    let mut at = 0;
    while at < stops.len() {
        table[stops[at] as usize] = false;
        at += 1;
    }
    table
};

/// The bytes that XML itself allows in a name, with all beyond ASCII.
const IN_XML_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || matches!(byte as u8, b'_' | b':' | b'-' | b'.' | 0x80..);
        byte += 1;
    }
    table
};

/// Whether the byte at `at` is the second of a character, in an encoding whose first bytes `leads` tells.
pub(crate) fn is_trail(input: &[u8], at: usize, leads: Option<fn(u8) -> bool>) -> bool {
    leads.is_some_and(|leads| input[..at].iter().rev().take_while(|&&byte| leads(byte)).count() % 2 == 1)
}

/// An iterator over the tokens of a buffer of under 4 GiB. The tokens tile the buffer.
#[derive(Debug)]
pub(crate) struct Scanner<'a> {
    input: &'a [u8],
    at: usize,
    /// The markup that ended the text token given out last.
    pending: Option<Token>,
    attributes: Vec<Attribute>,
    max_attributes: usize,
    /// Closing strings known to be absent from the rest of the input, so not searched for again.
    exhausted: [bool; DELIMITED.len()],
    doctype_exhausted: bool,
    /// Just past the last place where it took something that XML forbids.
    lax_end: usize,
    leads: Option<fn(u8) -> bool>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(input: &'a [u8]) -> Self {
        let exhausted = [false; DELIMITED.len()];
        Self {
            input,
            at: 0,
            pending: None,
            attributes: Vec::new(),
            max_attributes: usize::MAX,
            exhausted,
            doctype_exhausted: false,
            lax_end: 0,
            leads: None,
        }
    }

    /// Records no more than `count` attributes of a tag. A record can take fourteen times its attribute's bytes.
    pub(crate) fn keeping_attributes(self, count: usize) -> Self {
        Self { max_attributes: count, ..self }
    }

    /// From here on, takes no second byte of a character for a bracket. Packing never sets it.
    pub(crate) fn set_leads(&mut self, leads: Option<fn(u8) -> bool>) {
        self.leads = leads;
    }

    /// Whether it may have been lenient at or after `start`: with a `<`, a name, a quote or a space.
    #[inline]
    pub(crate) fn is_lax_from(&self, start: usize) -> bool {
        self.lax_end > start
    }

    /// The attributes of the start or empty tag that was just returned.
    pub(crate) fn attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    /// Whether a comment, CDATA section, instruction or document type has been met that the input
    /// does not close. If more input follows, the tokens given since may lie inside it.
    pub(crate) fn is_unfinished(&self) -> bool {
        self.doctype_exhausted || self.exhausted.contains(&true)
    }

    /// The first markup token at or after `from`, which must not go back between calls.
    pub(crate) fn markup_from(&mut self, mut from: usize) -> Option<Token> {
        loop {
            from = find_either(self.input, from, b'<', b'<');
            self.input.get(from)?;
            let token = match self.input.get(from + 1).unwrap_or(&b' ') {
                b'/' => self.end_tag(from),
                b'!' | b'?' => self.delimited(from).or_else(|| self.doctype(from)),
                _ => self.start_tag(from),
            };
            if token.is_some() {
                return token;
            }
            from += 1;
            self.lax_end = from;
        }
    }

    #[inline]
    fn run_end(&self, mut at: usize, goes_on: impl Fn(u8) -> bool) -> usize {
        while self.input.get(at).is_some_and(|&byte| goes_on(byte)) {
            at += 1;
        }
        at
    }

    #[inline]
    fn name(&mut self, start: usize) -> Option<Span> {
        let first = *self.input.get(start)?;
        (first.is_ascii_alphabetic() || matches!(first, b'_' | b':' | 0x80..)).then(|| {
            let proper = self.run_end(start + 1, |byte| IN_XML_NAME[usize::from(byte)]);
            let end = self.run_end(proper, |byte| IN_NAME[usize::from(byte)]);
            if end > proper {
                self.lax_end = end;
            }
            Span::new(start, end)
        })
    }

    fn end_tag(&mut self, start: usize) -> Option<Token> {
        let inner = self.name(start + 2)?;
        let close = self.run_end(inner.range().end, is_blank);
        (*self.input.get(close)? == b'>').then(|| Token {
            kind: Kind::EndTag,
            span: Span::new(start, close + 1),
            inner,
        })
    }

    fn start_tag(&mut self, start: usize) -> Option<Token> {
        let inner = self.name(start + 1)?;
        self.attributes.clear();
        let mut at = inner.range().end;
        loop {
            at = self.run_end(at, is_blank);
            match self.input[at..] {
                [b'>', ..] => return Some(Token { kind: Kind::StartTag, span: Span::new(start, at + 1), inner }),
                [b'/', b'>', ..] => return Some(Token { kind: Kind::EmptyTag, span: Span::new(start, at + 2), inner }),
                _ => at = self.attribute(at)?,
            }
        }
    }

    #[inline]
    fn record(&mut self, attribute: Attribute) {
        if self.attributes.len() < self.max_attributes {
            self.attributes.push(attribute);
        }
    }

    /// Records the attribute at `start` and returns where it ends.
    fn attribute(&mut self, start: usize) -> Option<usize> {
        let name = self.name(start)?;
        let equals = self.run_end(name.range().end, is_blank);
        if *self.input.get(equals)? != b'=' {
            self.lax_end = equals;
            self.record(Attribute { name, value: None, quote: None });
            return Some(equals);
        }
        let first = self.run_end(equals + 1, is_blank);
        let quote = Some(*self.input.get(first)?).filter(|byte| matches!(byte, b'"' | b'\''));
        let (value, end) = if let Some(quote) = quote {
            let close = find_either(self.input, first + 1, quote, b'<');
            (*self.input.get(close)? == quote).then(|| (Span::new(first + 1, close), close + 1))?
        } else {
            let end = self.run_end(first, |byte| !is_blank(byte) && !matches!(byte, b'<' | b'>'));
            (end > first).then(|| (Span::new(first, end), end))?
        };
        if quote.is_none() || self.input[start - 1] > b' ' {
            self.lax_end = end;
        }
        self.record(Attribute { name, value: Some(value), quote });
        Some(end)
    }

    fn delimited(&mut self, start: usize) -> Option<Token> {
        let which = DELIMITED.iter().position(|(_, open, _)| self.input[start..].starts_with(open))?;
        let (kind, open, close) = DELIMITED[which];
        if self.exhausted[which] {
            return None;
        }
        let body = start + open.len();
        let mut len = memmem::find(&self.input[body..], close);
        while let Some(half) = len.filter(|len| kind == Kind::Cdata && is_trail(self.input, body + len, self.leads)) {
            len = memmem::find(&self.input[body + half + 1..], close).map(|more| half + 1 + more);
        }
        self.exhausted[which] = len.is_none();
        let end = body + len?;
        Some(Token { kind, span: Span::new(start, end + close.len()), inner: Span::new(body, end) })
    }

    fn doctype(&mut self, start: usize) -> Option<Token> {
        let body = start + DOCTYPE.len();
        if self.doctype_exhausted || !self.input.get(start..body)?.eq_ignore_ascii_case(DOCTYPE) {
            return None;
        }
        let close = doctype_close(self.input, body, self.leads);
        self.doctype_exhausted = close.is_none();
        let close = close?;
        Some(Token { kind: Kind::Doctype, span: Span::new(start, close + 1), inner: Span::new(body, close) })
    }
}

/// The `>` that ends a document type declaration, past literals, comments and the internal subset.
fn doctype_close(input: &[u8], mut at: usize, leads: Option<fn(u8) -> bool>) -> Option<usize> {
    let mut in_subset = false;
    loop {
        let past =
            |skip: usize, close: &[u8]| memmem::find(&input[at + skip..], close).map(|len| skip + len + close.len());
        at += match &input[at..] {
            [] => return None,
            [b'>', ..] if !in_subset => return Some(at),
            [quote @ (b'"' | b'\''), ..] => past(1, &[*quote])?,
            [b'<', b'!', b'-', b'-', ..] => past(4, b"-->")?,
            [b'<', b'?', ..] => past(2, b"?>")?,
            [b'[' | b']', ..] if is_trail(input, at, leads) => 1,
            [byte, ..] => {
                in_subset = *byte == b'[' || (in_subset && *byte != b']');
                1
            }
        };
    }
}

impl Iterator for Scanner<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let start = self.at;
        if start == self.input.len() {
            return None;
        }
        let markup = self.pending.take().or_else(|| self.markup_from(start));
        let token = match markup {
            Some(token) if token.span.start as usize == start => token,
            _ => {
                self.pending = markup;
                let span = Span::new(start, markup.map_or(self.input.len(), |token| token.span.start as usize));
                Token { kind: Kind::Text, span, inner: span }
            }
        };
        self.at = token.span.range().end;
        Some(token)
    }
}

#[cfg(test)]
mod tests {
    use super::Kind::*;
    use super::*;

    fn tokens(input: &str) -> Vec<(Kind, &str)> {
        Scanner::new(input.as_bytes()).map(|token| (token.kind, &input[token.inner.range()])).collect()
    }

    #[test]
    fn every_construct_is_one_token() {
        let input = "<?xml v?><!DOCTYPE r [<!ENTITY e ']>'><!-- ' -->]><r a = '>'>x<![CDATA[<b>]]><!--<c>--><e /></r >";
        let expected = [
            (Instruction, "xml v"),
            (Doctype, " r [<!ENTITY e ']>'><!-- ' -->]"),
            (StartTag, "r"),
            (Text, "x"),
            (Cdata, "<b>"),
            (Comment, "<c>"),
            (EmptyTag, "e"),
            (EndTag, "r"),
        ];
        assert_eq!(tokens(input), expected);
    }

    #[test]
    fn broken_markup_is_text_up_to_the_next_tag() {
        assert_eq!(tokens("1 < 2 <a b=\"<c><!-- x <"), [(Text, "1 < 2 <a b=\""), (StartTag, "c"), (Text, "<!-- x <")]);
    }

    #[test]
    fn attributes_may_lack_quotes_or_values() {
        let input = "<a b=/c d e=\"f\">";
        let mut scanner = Scanner::new(input.as_bytes());
        scanner.next();
        let values: Vec<_> = scanner.attributes().iter().map(|a| a.value.map(|value| &input[value.range()])).collect();
        assert_eq!(values, [Some("/c"), None, Some("f")]);
    }
}

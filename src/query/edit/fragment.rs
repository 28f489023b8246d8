//! Checks the text and the XML that an edit brings, and spells them for the document.

use crate::query::chars::{Charset, Context, Reading, is_declaration, reference};
use crate::query::{Error, check};
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner, Span};

fn refusal(cause: impl Into<String>) -> Error {
    Error::Edit(cause.into())
}

pub(super) fn check_characters(text: &str) -> Result<(), Error> {
    text.chars().find(|&c| !check::is_allowed(c)).map_or(Ok(()), |c| Err(refusal(check::forbidden(c))))
}

/// Text as it must be written to be read back the same, between tags or between these quotes.
pub(super) fn escape(text: &str, quote: Option<u8>) -> String {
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

/// What checked XML asks of the place where it goes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Demands {
    /// The entities that must be declared, each with where it stands.
    pub(super) entities: Vec<(String, Context)>,
    /// What it has at its own top level, besides white space, comments and instructions.
    pub(super) has_text: bool,
    pub(super) has_elements: bool,
}

/// Queries read one in two references, but XML does not allow it.
fn surrogate_pair(text: &[u8]) -> Option<check::Flaw> {
    let is_pair = |&at: &usize| reference(&text[at..]).is_some_and(|(_, len)| text[at + 1..at + len].contains(&b'&'));
    memchr::memchr_iter(b'&', text).find(is_pair).map(|at| (at, "a character reference names half a character".into()))
}

/// Refuses what could not stand inside an element.
pub(super) fn check_xml(xml: &str) -> Result<Demands, Error> {
    let (text, resolver) = (xml.as_bytes(), Reading::default().resolver(Encoding::Bytes));
    let unsound = |cause: String| refusal(format!("the XML is not well-formed: {cause}"));
    let (mut scanner, mut open, mut demands) = (Scanner::new(text), Vec::new(), Demands::default());
    while let Some(token) = scanner.next() {
        let inner = &xml[token.inner.range()];
        let mut characters = |span: Span, context| {
            let declare = |_, name: &[u8]| demands.entities.push((String::from_utf8_lossy(name).into(), context));
            check::characters(span.of(text), token.kind, &resolver, declare).or_else(|| surrogate_pair(span.of(text)))
        };
        let flaw = match token.kind {
            Kind::Text => characters(token.inner, Context::Text),
            Kind::StartTag | Kind::EmptyTag => {
                let mut values = scanner.attributes().iter().filter_map(|attribute| attribute.value);
                let flaw = check::tag(token, scanner.attributes(), text, &resolver);
                flaw.or_else(|| values.find_map(|value| characters(value, Context::Attribute)))
            }
            Kind::EndTag => {
                let due = open.pop();
                (due != Some(inner)).then(|| (0, check::misplaced(inner, due)))
            }
            Kind::Comment | Kind::Instruction if token.kind == Kind::Comment || !is_declaration(inner.as_bytes()) => {
                check::aside(inner.as_bytes(), token.kind, &resolver)
            }
            Kind::Comment | Kind::Instruction | Kind::Doctype => {
                return Err(refusal("a declaration cannot be inserted"));
            }
            Kind::Cdata => None,
        };
        flaw.map_or(Ok(()), |(_, cause)| Err(unsound(cause)))?;
        let is_text = token.kind == Kind::Cdata || (token.kind == Kind::Text && !inner.trim_ascii().is_empty());
        demands.has_text |= is_text && open.is_empty();
        demands.has_elements |= matches!(token.kind, Kind::StartTag | Kind::EmptyTag);
        open.extend((token.kind == Kind::StartTag).then_some(inner));
    }
    open.pop().map_or(Ok(demands), |name| Err(unsound(format!("<{name}> is never closed"))))
}

/// Checked XML in the document's charset. Only values can fall back on character references.
pub(super) fn encode(xml: &str, charset: Charset) -> Result<Vec<u8>, Error> {
    let mut scanner = Scanner::new(xml.as_bytes());
    while let Some(token) = scanner.next() {
        let has_attributes = matches!(token.kind, Kind::StartTag | Kind::EmptyTag);
        let names = scanner.attributes().iter().filter(|_| has_attributes).map(|attribute| attribute.name);
        let mut literal = names.chain((token.kind != Kind::Text).then_some(token.inner)).map(|span| &xml[span.range()]);
        if let Some(lacking) = literal.find(|text| !charset.encode(text, &mut Vec::new())) {
            return Err(refusal(format!("the document's encoding cannot spell \"{lacking}\"")));
        }
    }
    let mut bytes = Vec::new();
    charset.encode(xml, &mut bytes);
    Ok(bytes)
}

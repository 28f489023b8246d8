//! Checks the text and the XML that an edit brings, and spells them for the document.

use crate::query::Error;
use crate::query::chars::{Charset, reference};
use crate::scan::{Kind, Scanner};

fn refusal(cause: impl Into<String>) -> Error {
    Error::Edit(cause.into())
}

pub(super) fn check_characters(text: &str) -> Result<(), Error> {
    let is_forbidden =
        |&c: &char| (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    match text.chars().find(is_forbidden) {
        Some(c) => Err(refusal(format!("XML cannot hold the character U+{:04X}", u32::from(c)))),
        None => Ok(()),
    }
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

fn check_references(text: &[u8]) -> Result<(), Error> {
    match memchr::memchr_iter(b'&', text).all(|at| reference(&text[at..]).is_some()) {
        true => Ok(()),
        false => Err(refusal("an `&` in the XML starts no reference; write it as &amp;")),
    }
}

/// Refuses what could not stand inside an element.
pub(super) fn check_balanced(xml: &str) -> Result<(), Error> {
    let unbalanced = |cause: String| refusal(format!("the XML is not balanced: {cause}"));
    let (mut scanner, mut open) = (Scanner::new(xml.as_bytes()), Vec::new());
    while let Some(token) = scanner.next() {
        let inner = &xml[token.inner.range()];
        match token.kind {
            Kind::Text if inner.contains('<') => return Err(unbalanced("a `<` starts no complete markup".into())),
            Kind::Text if inner.contains("]]>") => return Err(refusal("the XML has a `]]>` that ends nothing")),
            Kind::Text => check_references(inner.as_bytes())?,
            Kind::StartTag | Kind::EmptyTag => {
                let mut names = Vec::new();
                for attribute in scanner.attributes() {
                    let name = &xml[attribute.name.range()];
                    let value = attribute.value.filter(|_| attribute.quote.is_some() && !names.contains(&name));
                    let value =
                        value.ok_or_else(|| refusal(format!("the attribute {name} needs one value, in quotes")))?;
                    check_references(value.of(xml.as_bytes()))?;
                    names.push(name);
                }
                open.extend((token.kind == Kind::StartTag).then_some(inner));
            }
            Kind::EndTag => match open.pop() {
                Some(name) if name == inner => {}
                Some(name) => return Err(unbalanced(format!("</{inner}> stands where </{name}> is due"))),
                None => return Err(unbalanced(format!("</{inner}> closes nothing"))),
            },
            Kind::Instruction if inner.split_ascii_whitespace().next() != Some("xml") => {}
            Kind::Instruction | Kind::Doctype => return Err(refusal("a declaration cannot be inserted")),
            Kind::Comment | Kind::Cdata => {}
        }
    }
    open.pop().map_or(Ok(()), |name| Err(unbalanced(format!("<{name}> is never closed"))))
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

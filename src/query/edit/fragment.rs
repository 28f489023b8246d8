//! Checks the text and the XML that an edit brings, and spells them for the document.

use crate::query::Error;
use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner};
use crate::xml::check;
use crate::xml::{Charset, Context, Reading};

fn refusal(cause: impl Into<String>) -> Error {
    Error::Edit(cause.into())
}

pub(super) fn check_characters(text: &str) -> Result<(), Error> {
    text.chars().find(|&c| !check::is_allowed(c)).map_or(Ok(()), |c| Err(refusal(check::forbidden(c))))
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

/// Refuses what could not stand inside an element.
pub(super) fn check_xml(xml: &str) -> Result<Demands, Error> {
    let (resolver, mut entities) = (Reading::default().resolver(Encoding::Bytes), Vec::new());
    let declare = |name: &[u8], context| entities.push((String::from_utf8_lossy(name).into(), context));
    let check::Content { has_text, has_elements } =
        check::content(xml.as_bytes(), &resolver, declare).map_err(|cause| {
            refusal(cause.map_or("a declaration cannot be inserted".into(), |cause| {
                format!("the XML is not well-formed: {cause}")
            }))
        })?;
    Ok(Demands { entities, has_text, has_elements })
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

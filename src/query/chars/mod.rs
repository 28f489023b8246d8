//! From the bytes of a value to its characters, in UTF-8: the declared encoding, line ends,
//! references and internal entities. Nothing outside the document is ever read.

mod charset;
mod doctype;
mod references;

pub(crate) use charset::{Charset, in_encoding};
pub(super) use references::{Reference, reference};

use super::Error;
use crate::scan::encoding::Encoding;
use doctype::Doctype;
use memchr::memmem;
use references::{Expansion, first_special};
use std::borrow::Cow;

/// The most replacement text that one value may draw on.
const VALUE_ALLOWANCE: u64 = 8 << 20;
/// Beyond one value's worth, all values together may draw on this much for each byte of input.
const ALLOWANCE_PER_BYTE: u64 = 16;

/// Where a value stands, which decides what its bytes mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    Text,
    Cdata,
    Attribute,
}

/// Follows the declarations at the top of each document, and reads values by them.
#[derive(Debug, Clone)]
pub(crate) struct Resolver {
    encoding: Encoding,
    charset: Charset,
    doctype: Doctype,
    allowance: u64,
    unread: u64,
}

impl Resolver {
    /// For a document in this encoding. If that is UTF-16, all bytes given later must be UTF-8.
    pub(crate) fn new(encoding: Encoding) -> Self {
        Self { encoding, charset: Charset::Utf8, doctype: Doctype::default(), allowance: VALUE_ALLOWANCE, unread: 0 }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    /// How many references have stood for nothing, because their text lies outside the document.
    pub(crate) fn unread_references(&self) -> u64 {
        self.unread
    }

    /// Whether the declared type of any attribute collapses its spaces.
    pub(crate) fn collapses_spaces(&self) -> bool {
        !self.doctype.tokenized.is_empty()
    }

    /// Lets entities expand in proportion to `len` more bytes of input.
    pub(crate) fn allow_for(&mut self, len: usize) {
        self.allowance = self.allowance.saturating_add(len as u64 * ALLOWANCE_PER_BYTE);
    }

    /// Takes the body of a processing instruction outside the root. An XML declaration starts a
    /// new document.
    pub(crate) fn instruction(&mut self, body: &[u8]) -> Result<(), Error> {
        if body.strip_prefix(b"xml").and_then(<[u8]>::first).is_some_and(u8::is_ascii_whitespace) {
            let label = memmem::find(body, b"encoding")
                .and_then(|at| body[at..].split(|byte| matches!(byte, b'"' | b'\'')).nth(1))
                .filter(|_| self.encoding == Encoding::Bytes);
            self.charset = label.map_or(Ok(Charset::Utf8), Charset::named)?;
            self.doctype = Doctype::default();
        }
        Ok(())
    }

    /// Takes the body of a document type declaration.
    pub(crate) fn doctype(&mut self, body: &[u8]) {
        self.doctype = Doctype::parse(&self.charset.decode(body));
    }

    /// The characters of a value: `raw` itself where possible, and otherwise in `scratch`.
    #[inline]
    pub(crate) fn resolve<'a>(
        &mut self,
        raw: &'a [u8],
        context: Context,
        scratch: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        let text = self.charset.decode(raw);
        if matches!(text, Cow::Borrowed(_)) && first_special(raw, context).is_none() {
            return Ok(raw);
        }
        scratch.clear();
        let allowance = self.allowance.min(VALUE_ALLOWANCE);
        let mut expansion = Expansion { doctype: &self.doctype, allowance, unread: &mut self.unread, out: scratch };
        expansion.append(&text, context, 0)?;
        self.allowance -= allowance - expansion.allowance;
        Ok(scratch)
    }

    /// The characters of an attribute's value, with spaces collapsed if its declared type says so.
    #[inline]
    pub(crate) fn attribute<'a>(
        &mut self,
        [element, name]: [&[u8]; 2],
        raw: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        let declared = &self.doctype.tokenized;
        let names = if declared.is_empty() { None } else { declared.get(&*self.charset.decode(element)) };
        if !names.is_some_and(|names| names.contains(&*self.charset.decode(name))) {
            return self.resolve(raw, Context::Attribute, scratch);
        }
        let tokens = self.resolve(raw, Context::Attribute, scratch)?.split(|&byte| byte == b' ');
        *scratch = tokens.filter(|token| !token.is_empty()).collect::<Vec<_>>().join(&b' ');
        Ok(scratch)
    }
}

#[cfg(test)]
mod tests {
    use super::Context::*;
    use super::*;

    fn resolve(doctype: &str, raw: &str, context: Context) -> Result<String, Error> {
        let mut resolver = Resolver::new(Encoding::Bytes);
        resolver.doctype(doctype.as_bytes());
        Ok(String::from_utf8(resolver.resolve(raw.as_bytes(), context, &mut Vec::new())?.to_vec()).unwrap())
    }

    #[test]
    fn each_context_has_its_own_rules() {
        let raw = "a\r\nb\rc\t&#10;&#x20AC;&amp;lt; & &nbsp;&#xD800;";
        assert_eq!(resolve("r", raw, Text).unwrap(), "a\nb\nc\t\n€&lt; & &nbsp;&#xD800;");
        assert_eq!(resolve("r", raw, Attribute).unwrap(), "a b c \n€&lt; & &nbsp;&#xD800;");
        assert_eq!(resolve("r", "&lt;\r\n", Cdata).unwrap(), "&lt;\n");
    }

    #[test]
    fn only_internal_entities_have_text() {
        let doctype = r#"r SYSTEM "r.dtd" [<!-- <!ENTITY a "no"> --><!ENTITY % a "no"><!ENTITY a '1&b;'>
            <!ENTITY b "<i>&#38;#50;</i>>"><!ENTITY a "no"><!ENTITY c SYSTEM "c.txt">]"#;
        assert_eq!(resolve(doctype, "&a;&c;&d;", Text).unwrap(), "12>");
    }

    #[test]
    fn expansion_is_bounded() {
        let levels: String =
            (1..30).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(9))).collect();
        for subset in [format!("<!ENTITY e0 ''>{levels}"), "<!ENTITY e29 '&e29;'>".to_owned()] {
            assert!(matches!(resolve(&format!("r [{subset}]"), "&e29;", Text), Err(Error::EntityExpansion { .. })));
        }
    }

    #[test]
    fn the_declaration_names_the_encoding() {
        for (name, text) in [("ISO-8859-1", "\u{80}é"), ("windows-1252", "€é"), ("windows-1251", "Ђй")] {
            let mut resolver = Resolver::new(Encoding::Bytes);
            resolver.instruction(format!("xml version='1.0' encoding = '{name}'").as_bytes()).unwrap();
            assert_eq!(resolver.resolve(b"\x80\xe9", Text, &mut Vec::new()).unwrap(), text.as_bytes());
        }
        let unknown = Resolver::new(Encoding::Bytes).instruction(b"xml encoding='x'");
        assert!(matches!(unknown, Err(Error::UnknownEncoding { name }) if name == "x"));
    }
}

//! Follows a document's declarations, and turns the bytes of its values into characters in UTF-8.

use super::doctype::{AttributeType, Doctype, Entity};
use super::references::{Expansion, MAX_DEPTH, first_special};
use super::{Charset, Dtd, Error, Unread, check, is_declaration};
use crate::scan::Scanner;
use crate::scan::encoding::Encoding;
use std::borrow::Cow;
use std::sync::Arc;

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

/// How the documents of an input are read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Reading {
    pub(crate) is_strict: bool,
    /// Every block is unpacked whole, so that a fault is found in text that the work does not need.
    pub(crate) checks_all: bool,
    /// Each value that is read is searched for bytes that are no characters. An edit does that anyway.
    pub(crate) checks_values: bool,
    pub(crate) dtd: Option<Dtd>,
    /// In an edit, the entities that its XML refers to, each with where it stands.
    pub(crate) edit: Option<Arc<[(String, Context)]>>,
}

impl Reading {
    /// For a document in this encoding. If that is UTF-16, all bytes given later must be UTF-8.
    pub(crate) fn resolver(&self, encoding: Encoding) -> Resolver {
        let mut resolver = Resolver {
            reading: self.clone(),
            encoding,
            charset: Charset::Utf8,
            is_xml_1_1: false,
            is_standalone: false,
            doctype: Doctype::default(),
            suits_edit: true,
            allowance: VALUE_ALLOWANCE,
            unread: Unread::default(),
        };
        resolver.adopt(Doctype::supplied(self.dtd.as_ref()));
        resolver
    }
}

/// Follows the declarations at the top of each document, and reads values by them. It is cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Resolver {
    reading: Reading,
    encoding: Encoding,
    charset: Charset,
    is_xml_1_1: bool,
    /// The document says that it needs no external declaration.
    is_standalone: bool,
    doctype: Doctype,
    suits_edit: bool,
    allowance: u64,
    pub(crate) unread: Unread,
}

impl Resolver {
    /// Starts on another document. What could not be read in the earlier ones is kept.
    pub(crate) fn restart(&mut self, encoding: Encoding) {
        let (unread, allowance) = (std::mem::take(&mut self.unread), self.allowance.max(VALUE_ALLOWANCE));
        *self = Self { unread, allowance, ..self.reading.resolver(encoding) };
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    pub(crate) fn encoding_name(&self) -> &'static str {
        if self.encoding == Encoding::Bytes { self.charset.name() } else { "UTF-16" }
    }

    pub(crate) fn is_xml_1_1(&self) -> bool {
        self.is_xml_1_1
    }

    /// Whether both give the same characters and defaults for the same bytes.
    pub(crate) fn reads_like(&self, other: &Self) -> bool {
        (self.encoding, self.charset) == (other.encoding, other.charset) && self.doctype.reads_like(&other.doctype)
    }

    /// Whether the declared type of any attribute collapses its spaces.
    pub(crate) fn collapses_spaces(&self) -> bool {
        self.doctype.has_tokens()
    }

    /// Whether a block's shapes may not be the document's nodes: entities hold some, or the block has
    /// a CDATA section or a document type (`has_brackets`) in which half a character can pass for a bracket.
    pub(crate) fn needs_bytes(&self, has_brackets: bool) -> bool {
        (has_brackets && self.charset.leads().is_some()) || self.texts_with_nodes().next().is_some()
    }

    /// A scanner that knows the document's characters from its brackets.
    pub(crate) fn scanner<'a>(&self, text: &'a [u8]) -> Scanner<'a> {
        let mut scanner = Scanner::new(text);
        scanner.set_leads(self.charset.leads());
        scanner
    }

    /// Lets entities expand in proportion to `len` more bytes of input.
    pub(crate) fn allow_for(&mut self, len: usize) {
        self.allowance = self.allowance.saturating_add(len as u64 * ALLOWANCE_PER_BYTE);
    }

    /// Takes the body of a processing instruction outside the root. An XML declaration starts a new document.
    ///
    /// If it `is_marked`, a UTF-8 byte-order mark stands before it and overrules the encoding that it names. The result
    /// says whether that was another one.
    pub(crate) fn instruction(&mut self, body: &[u8], is_marked: bool) -> Result<bool, Error> {
        let mut is_overruled = false;
        if is_declaration(body) {
            let declared = if self.encoding == Encoding::Bytes { Charset::declared(body) } else { Ok(Charset::Utf8) };
            is_overruled = is_marked && !matches!(declared, Ok(Charset::Utf8));
            self.charset = if is_marked { Charset::Utf8 } else { declared? };
            let has_value = |value: &[u8]| body.split(|byte| matches!(byte, b'"' | b'\'')).any(|part| part == value);
            (self.is_xml_1_1, self.is_standalone) = (has_value(b"1.1"), has_value(b"yes"));
            self.adopt(Doctype::supplied(self.reading.dtd.as_ref()));
        }
        Ok(is_overruled)
    }

    /// Takes the body of a document type declaration.
    pub(crate) fn doctype(&mut self, body: &[u8]) -> Result<(), Error> {
        let allowance = self.allowance.min(VALUE_ALLOWANCE);
        let mut left = allowance;
        self.adopt(Doctype::parse(&self.charset.decode(body), self.reading.dtd.as_ref(), &mut left)?);
        self.allowance -= allowance - left;
        Ok(())
    }

    fn adopt(&mut self, doctype: Doctype) {
        self.doctype = doctype;
        self.suits_edit = self.reading.edit.as_deref().unwrap_or_default().iter().all(|(name, context)| {
            let (doctype, mut unread) = (&self.doctype, Unread::default());
            let mut expansion =
                Expansion { doctype, allowance: VALUE_ALLOWANCE, unread: &mut unread, out: &mut Vec::new() };
            let is_known =
                expansion.append(format!("&{name};").as_bytes(), *context, 0).is_ok() && unread.references == 0;
            let fits = *context == Context::Text || self.text_with_nodes(name.as_bytes()).is_none();
            is_known
                && fits
                && self.is_well_formed(name.as_bytes(), *context, 0)
                && ((doctype.leads_outside && !self.is_standalone) || doctype.declares(name.as_bytes()))
        });
    }

    /// Whether an entity's text, and that of those it refers to, may stand in such a place. It must expand within bounds.
    fn is_well_formed(&self, name: &[u8], context: Context, depth: usize) -> bool {
        let Some(Entity::Internal { text, .. }) = self.doctype.entity(name) else { return true };
        let (in_utf8, mut used) = (Self { charset: Charset::Utf8, ..self.clone() }, Vec::new());
        let is_sound = check::content(text, &in_utf8, |name, inner| used.push((name.to_vec(), inner))).is_ok();
        let fits = context == Context::Text || !text.contains(&b'<');
        used.sort_by(|a, b| (&a.0, a.1 as u8).cmp(&(&b.0, b.1 as u8)));
        used.dedup();
        let inner_context = |inner| if context == Context::Attribute { context } else { inner };
        is_sound
            && fits
            && depth < MAX_DEPTH
            && used.iter().all(|(name, inner)| self.is_well_formed(name, inner_context(*inner), depth + 1))
    }

    /// The first word in the internal subset that belongs to no declaration.
    pub(crate) fn stray_word(&self) -> Option<&str> {
        self.doctype.stray.as_deref()
    }

    pub(crate) fn checks_values(&self) -> bool {
        self.reading.checks_values
    }

    pub(crate) fn is_for_edit(&self) -> bool {
        self.reading.edit.is_some()
    }

    /// Whether the document declares every entity that an edit's XML refers to.
    pub(crate) fn suits_edit(&self) -> bool {
        self.suits_edit
    }

    /// Whether a reference to this entity is worth a warning even where its value is not read: it can
    /// have no declaration, or it stands for a file, which may hold any nodes.
    pub(crate) fn is_amiss(&self, name: &[u8]) -> bool {
        self.is_file(name) || (self.doctype.entity(name).is_none() && !self.doctype.is_external)
    }

    pub(crate) fn is_file(&self, name: &[u8]) -> bool {
        matches!(self.doctype.entity(name), Some(Entity::External))
    }

    /// Whether the document's own declarations have such an entity.
    pub(crate) fn has_files(&self) -> bool {
        self.doctype.has_files()
    }

    /// The texts of the entities that hold elements, comments or instructions, in no order.
    pub(crate) fn texts_with_nodes(&self) -> impl Iterator<Item = &[u8]> {
        self.doctype.texts_with_nodes()
    }

    /// The text of an entity, if it is one of those.
    pub(crate) fn text_with_nodes(&self, name: &[u8]) -> Option<Arc<[u8]>> {
        let Entity::Internal { text, has_nodes: true } = self.doctype.entity(name)? else { return None };
        Some(Arc::clone(text))
    }

    /// Pays for `len` bytes of an entity that is entered at this depth.
    pub(crate) fn spend(&mut self, name: &[u8], len: usize, depth: usize) -> Result<(), Error> {
        let left = self.allowance.checked_sub(len as u64).filter(|_| depth < MAX_DEPTH);
        self.allowance = left.ok_or_else(|| Error::EntityExpansion { name: String::from_utf8_lossy(name).into() })?;
        Ok(())
    }

    /// The characters of a value: `raw` itself where possible, and otherwise in `scratch`.
    #[inline]
    pub(crate) fn resolve<'a>(
        &mut self,
        raw: &'a [u8],
        context: Context,
        scratch: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        if self.checks_values() || self.is_for_edit() {
            self.unread.has_invalid_bytes |= self.charset.first_invalid(raw).is_some();
        }
        let text = self.charset.decode(raw);
        if matches!(text, Cow::Borrowed(_)) && first_special(raw, context).is_none() {
            return Ok(raw);
        }
        self.expand(&text, context, scratch).map(|()| &scratch[..])
    }

    /// Replaces `out` with UTF-8 text whose references and line ends are resolved.
    fn expand(&mut self, text: &[u8], context: Context, out: &mut Vec<u8>) -> Result<(), Error> {
        out.clear();
        let allowance = self.allowance.min(VALUE_ALLOWANCE);
        let mut expansion = Expansion { doctype: &self.doctype, allowance, unread: &mut self.unread, out };
        expansion.append(text, context, 0)?;
        self.allowance -= allowance - expansion.allowance;
        Ok(())
    }

    #[inline]
    fn attribute_type(&self, [element, name]: [&[u8]; 2]) -> AttributeType {
        if !self.doctype.has_tokens() {
            return AttributeType::Cdata;
        }
        self.doctype.attribute_type(&self.charset.decode(element), &self.charset.decode(name))
    }

    /// Whether the attribute of this element and name is declared as an `ID`.
    #[inline]
    pub(crate) fn is_id(&self, names: [&[u8]; 2]) -> bool {
        self.attribute_type(names) == AttributeType::Id
    }

    /// The characters of an attribute's value, with spaces collapsed if its declared type says so.
    #[inline]
    pub(crate) fn attribute<'a>(
        &mut self,
        names: [&[u8]; 2],
        raw: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        if self.attribute_type(names) == AttributeType::Cdata {
            return self.resolve(raw, Context::Attribute, scratch);
        }
        *scratch = collapse_spaces(self.resolve(raw, Context::Attribute, scratch)?);
        Ok(scratch)
    }

    /// The names, in UTF-8, of the attributes that have a default on any element.
    pub(crate) fn default_names(&self) -> impl Iterator<Item = &[u8]> {
        self.doctype.default_names()
    }

    /// The attributes that a start tag gets from the DTD, since they are not among those `written` in it. Of those that
    /// are `wanted` by their name, it gives the name and the characters, in UTF-8.
    #[inline]
    pub(crate) fn defaults<'a>(
        &mut self,
        element: &[u8],
        written: impl Iterator<Item = &'a [u8]> + Clone,
        mut wanted: impl FnMut(&[u8]) -> bool,
    ) -> Result<Vec<[Vec<u8>; 2]>, Error> {
        if self.default_names().next().is_none() {
            return Ok(Vec::new());
        }
        let (charset, element) = (self.charset, self.charset.decode(element));
        let lacks = |name: &[u8]| !written.clone().any(|own| *charset.decode(own) == *name);
        let defaults = self.doctype.defaults(&element).filter(|&(name, _)| wanted(name) && lacks(name));
        let mut defaults: Vec<_> = defaults.map(|(name, literal)| [name.to_vec(), literal.to_vec()]).collect();
        for [name, value] in &mut defaults {
            self.expand(&std::mem::take(value), Context::Attribute, value)?;
            if self.doctype.attribute_type(&element, name) != AttributeType::Cdata {
                *value = collapse_spaces(value);
            }
        }
        Ok(defaults)
    }
}

fn collapse_spaces(value: &[u8]) -> Vec<u8> {
    value.split(|&byte| byte == b' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(&b' ')
}

#[cfg(test)]
mod tests {
    use super::Context::*;
    use super::*;

    fn resolve(doctype: &str, raw: &str, context: Context) -> Result<String, Error> {
        let mut resolver = Reading::default().resolver(Encoding::Bytes);
        resolver.doctype(doctype.as_bytes())?;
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
        assert_eq!(resolve(doctype, "&a;&c;&d;", Text).unwrap(), "12>&c;&d;");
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
            let mut resolver = Reading::default().resolver(Encoding::Bytes);
            resolver.instruction(format!("xml version='1.0' encoding = '{name}'").as_bytes(), false).unwrap();
            assert_eq!(resolver.resolve(b"\x80\xe9", Text, &mut Vec::new()).unwrap(), text.as_bytes());
        }
        let unknown = Reading::default().resolver(Encoding::Bytes).instruction(b"xml encoding='x'", false);
        assert!(matches!(unknown, Err(Error::UnknownEncoding { name }) if name == "x"));
    }
}

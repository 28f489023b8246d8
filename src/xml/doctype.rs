//! What a document type says about values: its internal subset, then the DTD that the caller supplies.

use super::Error;
use super::dtd::{self, Dtd};
use super::dtd_lexer::{Lexer, parameter};
use super::references::{Reference, reference};
use crate::scan::{Kind, Scanner};
use ahash::{AHashMap, AHashSet};
use std::sync::Arc;

type Name = Box<[u8]>;

#[derive(Debug, Clone)]
pub(super) enum Entity {
    Internal {
        text: Arc<[u8]>,
        /// It holds elements, comments or instructions, itself or through other entities.
        has_nodes: bool,
    },
    /// Its text lies in another file.
    External,
}

/// As much of an attribute's declared type as changes an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AttributeType {
    Cdata,
    Id,
    Tokens,
}

/// In each table the first declaration of a name binds.
#[derive(Debug, Clone, Default)]
pub(super) struct Declarations {
    entities: AHashMap<Name, Entity>,
    /// An external one has no text.
    parameters: AHashMap<Name, Option<Arc<[u8]>>>,
    attributes: AHashMap<Name, AHashMap<Name, AttributeType>>,
    /// For each element, the attributes that have a default, with its literal; and the names of all those attributes.
    defaults: AHashMap<Name, Vec<(Name, Name)>>,
    default_names: AHashSet<Name>,
    /// Some attribute has a type other than `CDATA`.
    has_tokens: bool,
    has_nodes: bool,
    /// More declarations may lie in a part that is not read.
    is_incomplete: bool,
}

pub(super) fn with_line_feeds(text: &[u8]) -> Arc<[u8]> {
    let kept = text.iter().enumerate().filter(|&(at, _)| !text[at..].starts_with(b"\r\n"));
    kept.map(|(_, &byte)| if byte == b'\r' { b'\n' } else { byte }).collect()
}

impl Declarations {
    /// Adds those in `text`. Returns the first word that belongs to no declaration, if there is one.
    pub(super) fn read(&mut self, text: Arc<[u8]>, allowance: &mut u64) -> Result<Option<String>, Error> {
        self.read_from(&mut Lexer::new(text, allowance))
    }

    fn read_from(&mut self, lexer: &mut Lexer<'_>) -> Result<Option<String>, Error> {
        let mut stray = None;
        while let Some(word) = self.word(lexer)? {
            if word.starts_with(b"<!") {
                let (mut rest, end) = (Vec::new(), if word == b"<![" { b"[" } else { b">" });
                while let Some(word) = self.word(lexer)?.filter(|word| word != end) {
                    rest.push(word);
                }
                self.declare(&word, &rest.iter().map(Vec::as_slice).collect::<Vec<_>>(), lexer)?;
            } else if !matches!(word[..], [b']' | b'>']) {
                stray.get_or_insert_with(|| String::from_utf8_lossy(&word).chars().take(20).collect());
            }
        }
        Ok(stray)
    }

    fn word(&mut self, lexer: &mut Lexer<'_>) -> Result<Option<Vec<u8>>, Error> {
        while let Some(word) = lexer.next() {
            let Some(name) = parameter(&word) else { return Ok(Some(word)) };
            match self.parameters.get(name) {
                Some(Some(text)) => lexer.enter(name, text)?,
                _ => self.is_incomplete = true,
            }
        }
        Ok(None)
    }

    fn declare(&mut self, keyword: &[u8], rest: &[&[u8]], lexer: &mut Lexer<'_>) -> Result<(), Error> {
        match (keyword, rest) {
            (b"<![", [b"INCLUDE"]) => {}
            (b"<![", _) => lexer.skip_section(),
            (b"<!ENTITY", [b"%", name, value, ..]) => {
                let text = self.replacement(value, lexer)?;
                self.parameters.entry((*name).into()).or_insert(text);
            }
            (b"<!ENTITY", [name, value, ..]) => {
                let text = self.replacement(value, lexer)?;
                let entity = text.map_or(Entity::External, |text| Entity::Internal { text, has_nodes: false });
                self.entities.entry((*name).into()).or_insert(entity);
            }
            (b"<!ATTLIST", [element, attributes @ ..]) => self.declare_attributes(element, attributes),
            _ => {}
        }
        Ok(())
    }

    fn declare_attributes(&mut self, element: &[u8], words: &[&[u8]]) {
        let is_default = |word: &&[u8]| matches!(*word, b"#REQUIRED" | b"#IMPLIED" | [b'"' | b'\'', ..]);
        let declared = self.attributes.entry(element.into()).or_default();
        for attribute in words.split_inclusive(is_default) {
            let (name, kind) = match attribute {
                [name, b"CDATA", ..] => (name, AttributeType::Cdata),
                [name, b"ID", ..] => (name, AttributeType::Id),
                [name, _, ..] => (name, AttributeType::Tokens),
                _ => continue,
            };
            if let Some([b'"' | b'\'', literal @ .., _]) = attribute.last()
                && !declared.contains_key(*name)
            {
                self.defaults.entry(element.into()).or_default().push(((*name).into(), literal.into()));
                self.default_names.insert((*name).into());
            }
            self.has_tokens |= *declared.entry((*name).into()).or_insert(kind) != AttributeType::Cdata;
        }
    }

    /// An entity's text, unless it, or a part of it, lies in another file.
    fn replacement(&self, literal: &[u8], lexer: &mut Lexer<'_>) -> Result<Option<Arc<[u8]>>, Error> {
        let [b'"' | b'\'', inner @ .., _] = literal else { return Ok(None) };
        let mut out = Vec::new();
        Ok(self.put_literal(inner, lexer, 0, &mut out)?.then(|| out.into()))
    }

    /// Character references and parameter entities are resolved where an entity is declared, and the
    /// others where it is used.
    fn put_literal(
        &self,
        mut text: &[u8],
        lexer: &mut Lexer<'_>,
        depth: usize,
        out: &mut Vec<u8>,
    ) -> Result<bool, Error> {
        while let [byte, ..] = text {
            let len = if let Some((Reference::Character(c), len)) = reference(text) {
                out.extend(c.encode_utf8(&mut [0; 4]).bytes());
                len
            } else if let Some(name) = parameter(text) {
                let Some(Some(inner)) = self.parameters.get(name) else { return Ok(false) };
                lexer.spend(name, inner, depth)?;
                if !self.put_literal(inner, lexer, depth + 1, out)? {
                    return Ok(false);
                }
                name.len() + 2
            } else {
                out.push(*byte);
                1
            };
            text = &text[len..];
        }
        Ok(true)
    }

    /// Marks the entities that hold nodes, once all are declared. Those in `later` may be referred to.
    pub(super) fn find_nodes(&mut self, later: Option<&Self>) {
        let (mut marked, mut users) = (Vec::<Name>::new(), AHashMap::<Name, Vec<Name>>::new());
        for (name, entity) in &self.entities {
            let Entity::Internal { text, .. } = entity else { continue };
            if Scanner::new(text).any(|token| !matches!(token.kind, Kind::Text | Kind::Cdata)) {
                marked.push(name.clone());
            }
            for at in memchr::memchr_iter(b'&', text) {
                let Some((Reference::Entity(used), _)) = reference(&text[at..]) else { continue };
                match later.and_then(|later| later.entities.get(used)) {
                    Some(Entity::Internal { has_nodes: true, .. }) => marked.push(name.clone()),
                    _ => users.entry(used.into()).or_default().push(name.clone()),
                }
            }
        }
        self.has_nodes = !marked.is_empty();
        while let Some(name) = marked.pop() {
            if let Some(Entity::Internal { has_nodes, .. }) = self.entities.get_mut(&name) {
                *has_nodes = true;
            }
            marked.extend(users.remove(&name).into_iter().flatten());
        }
    }
}

/// The declarations that hold for one document. It is cheap to clone.
#[derive(Debug, Clone, Default)]
pub(super) struct Doctype {
    own: Option<Arc<Declarations>>,
    supplied: Option<Arc<Declarations>>,
    /// The document names an external subset, or the caller supplies one.
    pub(super) is_external: bool,
    /// The document's own declaration leads to more than its internal subset.
    pub(super) leads_outside: bool,
    /// The first word in its internal subset that belongs to no declaration.
    pub(super) stray: Option<String>,
}

impl Doctype {
    /// For a document that declares nothing.
    pub(super) fn supplied(dtd: Option<&Dtd>) -> Self {
        Self { supplied: dtd.map(|dtd| Arc::clone(&dtd.declarations)), is_external: dtd.is_some(), ..Self::default() }
    }

    /// Reads what lies between `<!DOCTYPE` and `>`, in UTF-8.
    pub(super) fn parse(body: &[u8], dtd: Option<&Dtd>, allowance: &mut u64) -> Result<Self, Error> {
        let (mut lexer, mut own) = (Lexer::new(with_line_feeds(body), allowance), Declarations::default());
        let names_one = lexer.by_ref().take_while(|word| word != b"[").count() > 1;
        let stray = own.read_from(&mut lexer)?;
        let (mut doctype, leads_outside) = (Self::supplied(dtd), names_one || own.is_incomplete);
        if let Some(dtd) = dtd.filter(|_| !own.parameters.is_empty()) {
            let mut allowance = dtd::ALLOWANCE;
            dtd.files.iter().try_for_each(|file| own.read(Arc::clone(file), &mut allowance).map(drop))?;
            doctype.supplied = None;
        }
        own.find_nodes(doctype.supplied.as_deref());
        Ok(Self {
            own: Some(Arc::new(own)),
            is_external: doctype.is_external || leads_outside,
            leads_outside,
            stray,
            ..doctype
        })
    }

    #[inline]
    fn layers(&self) -> impl Iterator<Item = &Declarations> {
        self.own.as_deref().into_iter().chain(self.supplied.as_deref())
    }

    pub(super) fn entity(&self, name: &[u8]) -> Option<&Entity> {
        self.layers().find_map(|layer| layer.entities.get(name))
    }

    /// Whether the document itself declares an entity that is a file.
    pub(super) fn has_files(&self) -> bool {
        self.own.iter().flat_map(|own| own.entities.values()).any(|entity| matches!(entity, Entity::External))
    }

    /// The texts of the entities that hold nodes, in no order.
    pub(super) fn texts_with_nodes(&self) -> impl Iterator<Item = &[u8]> {
        let entities = self.layers().filter(|layer| layer.has_nodes).flat_map(|layer| layer.entities.values());
        entities.filter_map(|entity| {
            if let Entity::Internal { text, has_nodes: true } = entity { Some(&text[..]) } else { None }
        })
    }

    #[inline]
    pub(super) fn has_tokens(&self) -> bool {
        self.layers().any(|layer| layer.has_tokens)
    }

    pub(super) fn attribute_type(&self, element: &[u8], name: &[u8]) -> AttributeType {
        self.layers()
            .find_map(|layer| layer.attributes.get(element)?.get(name).copied())
            .unwrap_or(AttributeType::Cdata)
    }

    #[inline]
    pub(super) fn default_names(&self) -> impl Iterator<Item = &[u8]> {
        self.layers().flat_map(|layer| &layer.default_names).map(|name| &**name)
    }

    /// An element's attributes that have a default, each with its literal. The internal subset overrules a supplied DTD.
    pub(super) fn defaults<'a>(&'a self, element: &'a [u8]) -> impl Iterator<Item = (&'a [u8], &'a [u8])> {
        let of =
            |layer: &'a Option<Arc<Declarations>>| layer.iter().filter_map(|one| one.defaults.get(element)).flatten();
        let own = self.own.as_ref().and_then(|own| own.attributes.get(element));
        let supplied = of(&self.supplied).filter(move |(name, _)| own.is_none_or(|own| !own.contains_key(name)));
        of(&self.own).chain(supplied).map(|(name, literal)| (&**name, &**literal))
    }

    /// For two documents that are read with the same supplied DTD.
    pub(super) fn reads_like(&self, other: &Self) -> bool {
        self.own.as_ref().map(Arc::as_ptr) == other.own.as_ref().map(Arc::as_ptr)
    }

    /// Whether the document's own declaration gives this entity a text.
    pub(super) fn declares(&self, name: &[u8]) -> bool {
        self.own.as_ref().is_some_and(|own| own.entities.contains_key(name))
    }
}

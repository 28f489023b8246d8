//! What the internal subset of a document type declaration says about values.

use super::references::{Reference, reference};
use crate::scan::is_blank;
use ahash::{AHashMap, AHashSet};
use memchr::memmem;

type Name = Box<[u8]>;

#[derive(Debug, Clone, Default)]
pub(super) struct Doctype {
    /// The replacement text of each general entity. An external one has none.
    pub(super) entities: AHashMap<Name, Option<Box<[u8]>>>,
    /// For each element, the attributes declared with a type other than `CDATA`.
    pub(super) tokenized: AHashMap<Name, AHashSet<Name>>,
    /// Declarations may lie in a part that is not read.
    pub(super) incomplete: bool,
}

impl Doctype {
    /// Reads what lies between `<!DOCTYPE` and `>`, in UTF-8.
    pub(super) fn parse(body: &[u8]) -> Self {
        let mut words = Words(body);
        let external = words.by_ref().take_while(|&word| word != b"[").count() > 1;
        let mut doctype = Self { incomplete: external, ..Self::default() };
        while let Some(word) = words.next() {
            if word.starts_with(b"<!") {
                let declaration: Vec<&[u8]> = words.by_ref().take_while(|&word| word != b">").collect();
                match (word, declaration.as_slice()) {
                    (b"<!ENTITY", [name, value, ..]) if *name != b"%" => {
                        doctype.entities.entry((*name).into()).or_insert_with(|| replacement(value));
                    }
                    (b"<!ATTLIST", [element, attributes @ ..]) => doctype.declare_attributes(element, attributes),
                    _ => {}
                }
            }
            doctype.incomplete |= word.starts_with(b"%");
        }
        doctype
    }

    fn declare_attributes(&mut self, element: &[u8], words: &[&[u8]]) {
        let is_default = |word: &&[u8]| matches!(*word, b"#REQUIRED" | b"#IMPLIED" | [b'"' | b'\'', ..]);
        for attribute in words.split(is_default) {
            if let [name, kind, ..] = attribute
                && *kind != b"CDATA"
            {
                self.tokenized.entry(element.into()).or_default().insert((*name).into());
            }
        }
    }
}

/// Character references are resolved where an entity is declared, and the others where it is used.
fn replacement(literal: &[u8]) -> Option<Box<[u8]>> {
    let [b'"' | b'\'', inner @ .., _] = literal else { return None };
    let (mut out, mut rest) = (Vec::new(), inner);
    while let [byte, ..] = rest {
        let len = if let Some((Reference::Character(c), len)) = reference(rest) {
            out.extend(c.encode_utf8(&mut [0; 4]).bytes());
            len
        } else {
            out.push(*byte);
            1
        };
        rest = &rest[len..];
    }
    Some(out.into())
}

/// Quoted literals, `[`, `>` and the words between them, without comments and instructions.
struct Words<'a>(&'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            let rest = self.0.trim_ascii_start();
            let past = |skip: usize, close: &[u8]| {
                memmem::find(&rest[skip..], close).map_or(rest.len(), |len| skip + len + close.len())
            };
            let ends_word = |&byte: &u8| is_blank(byte) || b"\"'[<>".contains(&byte);
            let (len, wanted) = match rest {
                [] => return None,
                [b'<', b'!', b'-', b'-', ..] => (past(4, b"-->"), false),
                [b'<', b'?', ..] => (past(2, b"?>"), false),
                [quote @ (b'"' | b'\''), ..] => (past(1, &[*quote]), true),
                [b'[' | b'>', ..] => (1, true),
                [_, tail @ ..] => (1 + tail.iter().position(ends_word).unwrap_or(tail.len()), true),
            };
            self.0 = &rest[len..];
            if wanted {
                return Some(&rest[..len]);
            }
        }
    }
}

//! What the bytes of a document mean: encodings, line ends, references, entities and attribute defaults; and the
//! checks for well-formedness. Nothing that a document names is ever opened.

pub(crate) mod case;
mod charset;
pub(crate) mod check;
mod doctype;
mod dtd;
mod dtd_lexer;
mod legacy;
pub(crate) mod nil;
pub(crate) mod prescan;
mod references;
mod resolver;
mod standard;

pub(crate) use charset::{Charset, in_encoding};
pub use dtd::Dtd;
pub(crate) use references::{Reference, Unread, escape, predefined, reference};
pub(crate) use resolver::{Context, Reading, Resolver};

/// The byte-order mark, in UTF-8.
pub(crate) const BOM: &[u8] = "\u{feff}".as_bytes();

/// Why characters cannot be read. Each is the `query::Error` of its name.
#[derive(Debug)]
pub(crate) enum Error {
    UnknownEncoding { name: String },
    EntityExpansion { name: String },
    Dtd(String),
}

/// Whether the body of a processing instruction is an XML declaration.
pub(crate) fn is_declaration(body: &[u8]) -> bool {
    body.strip_prefix(b"xml").and_then(<[u8]>::first).is_some_and(u8::is_ascii_whitespace)
}

/// The prefix that an attribute of this name declares, if any. That of `xmlns` is empty.
#[inline]
pub(crate) fn declared_prefix(attribute: &[u8]) -> Option<&[u8]> {
    match attribute.strip_prefix(b"xmlns")? {
        [] => Some(&[]),
        rest => rest.strip_prefix(b":"),
    }
}

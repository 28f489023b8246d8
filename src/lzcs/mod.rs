//! LZCS: a smaller document that is still text.
//!
//! Each repeated element or text block becomes `<@offset>`: the position of its first copy in the
//! output, in base 62. This suits collections of near-identical forms, invoices or messages. The
//! result is not an archive and has no checksum.
//!
//! ```
//! use xwrt::lzcs::{self, Options};
//!
//! let document = b"<r><a>hello world</a><a>hello world</a></r>";
//! let mut text = Vec::new();
//! lzcs::compress(&document[..], &mut text, &Options::new())?;
//! assert_eq!(text, b"<r><a>hello world</a><@3></r>");
//!
//! let mut back = Vec::new();
//! lzcs::expand(&text[..], &mut back, &Options::new())?;
//! assert_eq!(back, document);
//! # Ok::<(), lzcs::Error>(())
//! ```

mod encode;
mod error;
mod expand;
mod syntax;
mod tokens;

pub use error::Error;

use crate::archive::foreign;
use encode::Nodes;
use expand::{Checked, Lazy};
use std::io::{Read, Seek, Write};

/// Settings for writing and expanding LZCS text. By default nothing is limited.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Options {
    min_length: usize,
    output_limit: u64,
    memory_limit: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self { min_length: 0, output_limit: u64::MAX, memory_limit: u64::MAX }
    }

    /// Leaves text blocks shorter than this as they are. A value above the longest indentation
    /// keeps the lines of the document.
    pub fn min_length(self, bytes: usize) -> Self {
        Self { min_length: bytes, ..self }
    }

    /// The most bytes that an expansion may write. Set it for text from a stranger: a few hundred
    /// bytes of nested references can stand for terabytes.
    pub fn output_limit(self, bytes: u64) -> Self {
        Self { output_limit: bytes, ..self }
    }

    /// The most memory to take. [`expand`] and [`append`] must hold the existing text. The writer remembers
    /// as many nodes as fit in half of the limit, so a low one can make the text longer.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    fn check_output(&self, len: u64) -> Result<(), Error> {
        if len <= self.output_limit { Ok(()) } else { Err(Error::OutputLimit { limit: self.output_limit }) }
    }

    fn check_memory(&self, len: usize) -> Result<(), Error> {
        if len as u64 <= self.memory_limit {
            Ok(())
        } else {
            Err(Error::MemoryLimit { needed: len as u64, limit: self.memory_limit })
        }
    }
}

/// Writes the LZCS text of `input`, which may be any bytes, and returns its length.
pub fn compress(input: impl Read, output: impl Write, options: &Options) -> Result<u64, Error> {
    Nodes::new(options).encode(input, output, options)
}

/// Writes the LZCS text of `input` as a sequel to `existing`, whose nodes it may refer to, and
/// returns the length of the sequel. The caller puts it at the end of the existing text, which is
/// read and checked before anything is written.
///
/// ```
/// use xwrt::lzcs::{self, Options};
///
/// let existing = b"<form><city>Wroclaw</city></form>";
/// let mut sequel = Vec::new();
/// lzcs::append(&existing[..], &b"<note><city>Wroclaw</city></note>"[..], &mut sequel, &Options::new())?;
/// assert_eq!(sequel, b"<note><@6></note>");
/// # Ok::<(), lzcs::Error>(())
/// ```
pub fn append(mut existing: impl Read, input: impl Read, output: impl Write, options: &Options) -> Result<u64, Error> {
    let mut start = Vec::new();
    existing.by_ref().take(foreign::SIGNATURE_LEN as u64).read_to_end(&mut start)?;
    if let Some(looks_like) =
        start.starts_with(&crate::MAGIC).then_some("an xwrt archive").or(foreign::identify(&start))
    {
        return Err(Error::NotText { looks_like });
    }
    let text = Checked::read(start.chain(existing), options)?.text;
    let nodes = Nodes::of(&text, options)?;
    drop(text);
    nodes.encode(input, output, options)
}

/// Writes the documents that the LZCS text `input` stands for, and returns their length.
///
/// The text is held in memory, since a reference may point anywhere in it; the expansion is not.
/// Every reference, and the output limit, is checked before anything is written.
pub fn expand(input: impl Read, output: impl Write, options: &Options) -> Result<u64, Error> {
    let mut checked = Checked::read(input, options)?;
    options.check_output(checked.expanded)?;
    let all = 0..checked.text.len() as u64;
    expand::expand(&mut checked, all, output, options)
}

/// Writes the one node or reference that begins at `offset`, expanded, and returns its length.
///
/// Only that node and those that it refers to are read. So an offset is judged by the bytes around
/// it: one inside a comment or a text block passes if it looks like the start of a node there.
///
/// ```
/// use std::io::Cursor;
/// use xwrt::lzcs::{self, Options};
///
/// let text = Cursor::new("<r><a>hello world</a><b><@3></b></r>");
/// let mut node = Vec::new();
/// lzcs::expand_node(text, 21, &mut node, &Options::new())?;
/// assert_eq!(node, b"<b><a>hello world</a></b>");
/// # Ok::<(), lzcs::Error>(())
/// ```
pub fn expand_node(text: impl Read + Seek, offset: u64, output: impl Write, options: &Options) -> Result<u64, Error> {
    let mut text = Lazy::new(text);
    let end = text.extent(offset, None)?;
    expand::expand(&mut text, offset..end, output, options)
}

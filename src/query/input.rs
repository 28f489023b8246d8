//! What a query reads, and what it reports about the reading.

use super::Error;
use crate::archive::foreign::{self, Foreign, ForeignDecoder};
use crate::{DecodeOptions, MAGIC};
use std::fmt;
use std::io::{self, Cursor, Read, Seek};

/// A plain document is read in pieces of this length, which stay in the processor's cache.
const CHUNK: u64 = 256 << 10;
/// A web server may gzip a file that is compressed already.
const MAX_FOREIGN_LAYERS: usize = 2;

pub(crate) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

enum Reader<'a> {
    Stream(Box<dyn Read + 'a>),
    Seekable(Box<dyn ReadSeek + 'a>),
}

/// An archive, a plain document or one in a [`Foreign`] format; its first bytes tell which. A byte slice
/// converts into one.
///
/// ```
/// use xwrt::DecodeOptions;
/// use xwrt::query::{Input, Query};
///
/// let pipe = std::io::Read::chain(&b"<a><b/>"[..], &b"<b/></a>"[..]);
/// let input = Input::stream(pipe).options(DecodeOptions::new().threads(1));
/// assert_eq!(Query::new("//b")?.count(input)?.count, 2);
/// # Ok::<(), xwrt::query::Error>(())
/// ```
#[must_use]
pub struct Input<'a> {
    reader: Reader<'a>,
    pub(crate) options: DecodeOptions,
}

/// A reader from the first byte on.
pub(super) enum Contents<R> {
    Archive(R),
    Plain(R),
}

impl<'a> Input<'a> {
    /// Input that can be read only once, such as a pipe. An edit holds all of it in memory.
    pub fn stream(reader: impl Read + 'a) -> Self {
        Self { reader: Reader::Stream(Box::new(reader)), options: DecodeOptions::new() }
    }

    /// Input that fills a file or the like. It is read from its start.
    pub fn seekable(reader: impl Read + Seek + 'a) -> Self {
        Self { reader: Reader::Seekable(Box::new(reader)), options: DecodeOptions::new() }
    }

    /// Sets the threads and the limits for decoding.
    pub fn options(self, options: DecodeOptions) -> Self {
        Self { options, ..self }
    }

    /// The reader, if it can seek.
    pub(super) fn seeker(&mut self) -> Option<&mut (dyn ReadSeek + 'a)> {
        if let Reader::Seekable(reader) = &mut self.reader { Some(reader) } else { None }
    }

    /// Makes sure that `contents` can be called more than once.
    pub(super) fn retain(&mut self) -> Result<(), Error> {
        if let Reader::Stream(stream) = &mut self.reader {
            let mut bytes = Vec::new();
            stream.read_to_end(&mut bytes).map_err(unreadable)?;
            self.reader = Reader::Seekable(Box::new(Cursor::new(bytes)));
        }
        Ok(())
    }

    pub(super) fn contents(&mut self) -> Result<Contents<impl Read>, Error> {
        let reader: &mut dyn Read = match &mut self.reader {
            Reader::Stream(reader) => reader,
            Reader::Seekable(reader) => reader.rewind().map(|()| reader).map_err(unreadable)?,
        };
        let (mut start, mut reader) = peek(Box::new(reader))?;
        for _ in 0..MAX_FOREIGN_LAYERS {
            if Foreign::detect(&start).is_some() {
                (start, reader) = peek(Box::new(ForeignDecoder::new(reader, &self.options)?))?;
            }
        }
        // The archive reader has the right words for a stump and for a format that cannot be read.
        let is_archive = start.starts_with(&MAGIC)
            || (!start.is_empty() && MAGIC.starts_with(&start))
            || foreign::identify(&start).is_some();
        Ok(if is_archive { Contents::Archive(reader) } else { Contents::Plain(reader) })
    }

    /// The foreign format that the input is in, if any. A stream is retained to find out.
    pub(super) fn foreign(&mut self) -> Result<Option<Foreign>, Error> {
        self.retain()?;
        let Some(reader) = self.seeker() else { return Ok(None) };
        reader.rewind().map_err(unreadable)?;
        Ok(Foreign::detect(&peek(Box::new(reader))?.0))
    }
}

/// The bytes that tell a reader's format, and a reader that starts with them again.
fn peek<'a>(mut reader: Box<dyn Read + 'a>) -> Result<(Vec<u8>, Box<dyn Read + 'a>), Error> {
    let mut start = Vec::new();
    reader.by_ref().take(foreign::SIGNATURE_LEN as u64).read_to_end(&mut start).map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a T> for Input<'a> {
    fn from(bytes: &'a T) -> Self {
        Self::seekable(Cursor::new(bytes.as_ref()))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("options", &self.options).finish_non_exhaustive()
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::Input(error.into())
}

/// Hands a plain document to `take` in pieces, whose lengths do not depend on how reads arrive.
pub(super) fn for_each_chunk(
    mut reader: impl Read,
    mut take: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut chunk = Vec::new();
    while reader.by_ref().take(CHUNK).read_to_end(&mut chunk).map_err(unreadable)? > 0 {
        take(&chunk)?;
        chunk.clear();
    }
    Ok(())
}

/// The outcome of a query, a search or an edit.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of matches, or of values with a hit.
    pub count: u64,
    /// The length of the document.
    pub original_bytes: u64,
    /// How many bytes came out of the decoders. A block that is unpacked whole counts with its length.
    pub decoded_bytes: u64,
    /// The number of blocks in the archive; 0 for a plain document.
    pub blocks: u64,
    /// How many of them were ruled out by their shapes alone.
    pub skipped_blocks: u64,
    /// How many of them an edit packed anew or dropped.
    pub rewritten_blocks: u64,
    /// How many references in the values that were read stood for nothing, because their entity is
    /// external or declared in an external DTD.
    pub unread_references: u64,
    /// Whether an archive in [`Form::Index`](crate::Form::Index) answered from its index.
    pub from_index: bool,
    /// Where junk starts in the archive, if any follows the last frame.
    pub trailing_data: Option<u64>,
}

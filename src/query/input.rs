//! What a query reads, and what it reports about the reading.

use super::chars::{BOM, Reading};
use super::{Dtd, Error};
use crate::archive::foreign::{self, Foreign, ForeignDecoder};
use crate::{DecodeOptions, Encoder, Options};
use memchr::memmem;
use std::fmt;
use std::io::{self, Cursor, Read, Seek};
use std::ops::ControlFlow;

/// A plain document is read in pieces of this length, which stay in the processor's cache.
pub(super) const CHUNK: u64 = 256 << 10;
/// A longer stream that must be read twice goes to a temporary file.
const MAX_IN_MEMORY: u64 = 8 << 20;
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
    pub(crate) reading: Reading,
}

/// A reader from the first byte on.
pub(crate) enum Contents<R> {
    Archive(R),
    Plain(R),
}

impl<'a> Input<'a> {
    /// Input that can be read only once, such as a pipe. Work that needs it twice, as an edit does,
    /// keeps a copy: up to 8 MiB in memory, and more in a temporary file.
    pub fn stream(reader: impl Read + 'a) -> Self {
        Self { reader: Reader::Stream(Box::new(reader)), options: DecodeOptions::new(), reading: Reading::default() }
    }

    /// Input that fills a file or the like. It is read from its start.
    pub fn seekable(reader: impl Read + Seek + 'a) -> Self {
        Self { reader: Reader::Seekable(Box::new(reader)), options: DecodeOptions::new(), reading: Reading::default() }
    }

    /// Sets the threads and the limits for decoding.
    pub fn options(self, options: DecodeOptions) -> Self {
        Self { options, ..self }
    }

    /// Makes every [`Warning`](super::Warning) an [`Error::Strict`]. Results before its place may have been given out.
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.reading.is_strict = is_strict;
        self
    }

    /// Reads every document with these declarations, in place of the external DTD that it may name.
    pub fn dtd(mut self, dtd: &Dtd) -> Self {
        self.reading.dtd = Some(dtd.clone());
        self
    }

    /// The reader, if it can seek.
    pub(super) fn seeker(&mut self) -> Option<&mut (dyn ReadSeek + 'a)> {
        if let Reader::Seekable(reader) = &mut self.reader { Some(reader) } else { None }
    }

    /// Makes sure that `contents` can be called more than once: a stream is copied, to a temporary file if it is long.
    pub(super) fn retain(&mut self) -> Result<(), Error> {
        self.copy_stream(false)
    }

    /// The same, but a long plain document is packed on the way.
    pub(super) fn spool(&mut self) -> Result<(), Error> {
        self.copy_stream(true)
    }

    fn copy_stream(&mut self, may_pack: bool) -> Result<(), Error> {
        let Reader::Stream(stream) = &mut self.reader else { return Ok(()) };
        let most = self.options.memory_limit.map_or(MAX_IN_MEMORY, |limit| MAX_IN_MEMORY.min(limit / 4));
        let mut start = Vec::new();
        if (stream.take(most).read_to_end(&mut start).map_err(unreadable)? as u64) < most {
            self.reader = Reader::Seekable(Box::new(Cursor::new(start)));
            return Ok(());
        }
        let in_folder = |error: io::Error| {
            let folder = std::env::temp_dir();
            unreadable(io::Error::new(error.kind(), format!("cannot keep the input in {}: {error}", folder.display())))
        };
        let mut file = tempfile::tempfile().map_err(in_folder)?;
        // In an archive, the marks of LZCS text could go unseen.
        let is_xml =
            start.strip_prefix(BOM).unwrap_or(&start).starts_with(b"<") && memmem::find(&start, b"<@").is_none();
        let mut all = Cursor::new(start).chain(stream);
        if may_pack && is_xml && self.options.memory_limit.is_none() {
            let mut encoder = Encoder::new(&mut file, &Options::new().level(1).threads(self.options.threads))?;
            io::copy(&mut all, &mut encoder).map_err(in_folder)?;
            encoder.finish()?;
        } else {
            io::copy(&mut all, &mut file).map_err(in_folder)?;
        }
        self.reader = Reader::Seekable(Box::new(file));
        Ok(())
    }

    pub(crate) fn contents(&mut self) -> Result<Contents<impl Read>, Error> {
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
        let is_archive = crate::is_archive(&start)
            || crate::archive::reader::is_stump(&start)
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
pub(crate) fn for_each_chunk(
    mut reader: impl Read,
    mut take: impl FnMut(&[u8]) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let mut chunk = vec![0; CHUNK as usize];
    loop {
        let mut len = 0;
        while len < chunk.len() {
            match reader.read(&mut chunk[len..]) {
                Ok(0) => break,
                Ok(read) => len += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        if len == 0 || take(&chunk[..len])?.is_break() || len < chunk.len() {
            return Ok(());
        }
    }
}

impl DecodeOptions {
    /// Fails if a query or an edit that holds this many bytes is over the memory limit.
    pub(crate) fn check_held(&self, bytes: usize) -> Result<(), Error> {
        let needed = bytes as u64;
        self.memory_limit
            .filter(|&limit| needed > limit)
            .map_or(Ok(()), |limit| Err(Error::MemoryLimit { needed, limit }))
    }
}

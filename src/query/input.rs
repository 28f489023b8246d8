//! What a query reads, and with which settings.

mod kind;

use super::Error;
use crate::archive::foreign::{self, Foreign, ForeignDecoder};
use crate::collection::Selection;
use crate::xml::{BOM, Dtd, Reading};
use crate::{Archive, DecodeOptions, Encoder, Options, Source};
use kind::Kind;
use memchr::memmem;
use std::fmt;
use std::io::{self, Cursor, Read, Seek};
use std::sync::{Arc, OnceLock};

/// A plain document is spooled at this level, which takes less time than the disk would.
const SPOOL_LEVEL: u32 = 1;
/// A web server may gzip a file that is compressed already.
const MAX_FOREIGN_LAYERS: usize = 2;

pub(crate) trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

enum Reader<'a> {
    Stream(Box<dyn Read + 'a>),
    Seekable(Box<dyn ReadSeek + 'a>),
    /// With a reader of it.
    Source(Source, Box<dyn ReadSeek>),
}

impl Reader<'_> {
    fn rewound(&mut self) -> Result<&mut dyn Read, Error> {
        match self {
            Self::Stream(reader) => Ok(reader),
            Self::Seekable(reader) => reader.rewind().map(|()| reader as &mut dyn Read).map_err(unreadable),
            Self::Source(_, reader) => reader.rewind().map(|()| reader as &mut dyn Read).map_err(unreadable),
        }
    }
}

/// An archive, a plain document or one in a [`Foreign`] format, or a tar or zip file of documents; its first bytes tell which. A [`Source`]
/// converts into one, as does a byte slice.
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
    pub(crate) limit: u64,
    /// Where junk has been found after foreign data.
    pub(super) junk: Arc<OnceLock<u64>>,
    /// The value of `$file`.
    pub(super) name: Option<String>,
    selection: Selection,
    kind: Kind,
}

/// A reader from the first byte on.
pub(crate) enum Contents<R> {
    Archive(R),
    Plain(R),
}

impl<'a> Input<'a> {
    fn new(reader: Reader<'a>) -> Self {
        let (options, reading) = (DecodeOptions::new(), Reading::default());
        Self {
            reader,
            options,
            reading,
            limit: u64::MAX,
            junk: Arc::default(),
            name: None,
            selection: Selection::new(),
            kind: Kind::Unknown,
        }
    }

    /// Input that can be read only once, such as a pipe. Work that needs it twice, as an edit does,
    /// keeps a copy: up to 8 MiB in memory, and more in a temporary file.
    pub fn stream(reader: impl Read + 'a) -> Self {
        Self::new(Reader::Stream(Box::new(reader)))
    }

    /// Input that fills a file or the like. It is read from its start.
    pub fn seekable(reader: impl Read + Seek + 'a) -> Self {
        Self::new(Reader::Seekable(Box::new(reader)))
    }

    /// Sets the threads and the limits for decoding.
    pub fn options(self, options: DecodeOptions) -> Self {
        Self { options, ..self }
    }

    /// Makes `name` the value of `$file`, unless the query's bindings have that. In a collection it is each member's name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Reads only these members of a tar or zip file. Any other input is read whole, unless the selection names a
    /// member: that is an [`Error::NotACollection`](crate::Error::NotACollection).
    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Ends a query or a search after so many matches, and reads no further than it must. It does not apply to an edit,
    /// or to an expression that gives no nodes.
    pub fn limit(self, matches: u64) -> Self {
        Self { limit: matches, ..self }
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

    /// A source that queries and tables read as they would this input, as often as they like. A stream is
    /// [spooled](Source::spool), and a long plain document is packed on the way.
    pub fn into_source(mut self) -> Result<Source, Error> {
        if let Reader::Source(source, _) = self.reader {
            return Ok(source);
        }
        self.copy(true)
    }

    pub(crate) fn source(&self) -> Option<&Source> {
        if let Reader::Source(source, _) = &self.reader { Some(source) } else { None }
    }

    /// The reader, if it can seek.
    pub(crate) fn seeker(&mut self) -> Option<&mut (dyn ReadSeek + 'a)> {
        match &mut self.reader {
            Reader::Stream(_) => None,
            Reader::Seekable(reader) => Some(reader),
            Reader::Source(_, reader) => Some(reader),
        }
    }

    /// Makes sure that `contents` can be called more than once. With `may_pack`, it may then give an archive.
    pub(super) fn spool(&mut self, may_pack: bool) -> Result<(), Error> {
        if self.seeker().is_none() {
            self.reader = Input::from(self.copy(may_pack)?).reader;
        }
        Ok(())
    }

    fn copy(&mut self, may_pack: bool) -> Result<Source, Error> {
        let options = self.options.clone();
        let source = Source::spool_through(self.reader.rewound()?, &options, |start, all, file| {
            // In an archive, the marks of LZCS text could go unseen.
            let is_xml =
                start.strip_prefix(BOM).unwrap_or(start).starts_with(b"<") && memmem::find(start, b"<@").is_none();
            if !(may_pack && is_xml && options.memory_limit.is_none()) {
                return io::copy(all, file).map(drop);
            }
            let mut encoder = Encoder::new(file, &Options::new().level(SPOOL_LEVEL).threads(options.threads))?;
            io::copy(all, &mut encoder)?;
            Ok(encoder.finish().map(drop)?)
        });
        source.map_err(unreadable)
    }

    pub(crate) fn contents(&mut self) -> Result<Contents<impl Read>, Error> {
        let (mut start, mut reader) = peek(Box::new(self.reader.rewound()?))?;
        for _ in 0..MAX_FOREIGN_LAYERS {
            if Foreign::detect(&start).is_some() {
                (start, reader) = peek(Box::new(ForeignDecoder::lenient(reader, &self.options, &self.junk)?))?;
            }
        }
        // The archive reader has the right words for a stump and for a format that cannot be read.
        let is_archive = crate::is_archive(&start)
            || crate::archive::reader::is_stump(&start)
            || foreign::identify(&start).is_some();
        Ok(if is_archive { Contents::Archive(reader) } else { Contents::Plain(reader) })
    }

    /// Random access to it, if it is an archive and can seek.
    pub(crate) fn archive(&mut self) -> Result<Option<Archive<&mut (dyn ReadSeek + 'a)>>, Error> {
        if self.seeker().is_none() || !crate::is_archive(&self.start()?) {
            return Ok(None);
        }
        let options = self.options.clone();
        Ok(self.seeker().map(|reader| Archive::with_options(reader, &options)).transpose()?)
    }

    /// The length of the document, if that can be told without decoding it.
    #[cfg(feature = "tables")]
    pub(crate) fn original_len(&mut self) -> Option<u64> {
        let is_foreign = Foreign::detect(&self.start().ok()?).is_some();
        let packed = self.archive().ok()?.map(|archive| archive.original_len());
        packed.or_else(|| self.seeker()?.seek(io::SeekFrom::End(0)).ok()).filter(|_| !is_foreign)
    }

    /// The bytes that tell its format. A stream loses them.
    pub(super) fn start(&mut self) -> Result<Vec<u8>, Error> {
        Ok(peek(Box::new(self.reader.rewound()?))?.0)
    }

    /// The foreign format that the input is in, if any. A stream is retained to find out.
    pub(super) fn foreign(&mut self) -> Result<Option<Foreign>, Error> {
        self.spool(false)?;
        Ok(Foreign::detect(&self.start()?))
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

impl From<Source> for Input<'_> {
    fn from(source: Source) -> Self {
        let reader = Box::new(source.reader());
        Self::new(Reader::Source(source, reader))
    }
}

impl From<&Source> for Input<'_> {
    fn from(source: &Source) -> Self {
        source.clone().into()
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::Input(error.into())
}

impl Dtd {
    /// Reads the contents of one or more files, in order. The first declaration of a name binds.
    /// Parameter entities and conditional sections work; a module that a file names is not opened,
    /// so pass its contents too.
    pub fn new(files: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Self, Error> {
        Ok(Self::read(files)?)
    }
}

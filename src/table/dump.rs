//! An input that can be opened again and again, on any thread.

use super::Cause;
use super::error::unreadable;
use crate::query::input::ReadSeek;
use crate::{Archive, DecodeOptions, Foreign, is_archive};
use std::fmt;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;

/// Enough of an input to tell its format.
const SIGNATURE_LEN: u64 = 8;

type Opener = dyn Fn() -> io::Result<Box<dyn ReadSeek>> + Send + Sync;

#[derive(Clone)]
pub(super) struct Dump {
    pub(super) name: String,
    open: Arc<Opener>,
}

struct Shared<T>(Arc<T>);

impl<T: AsRef<[u8]>> AsRef<[u8]> for Shared<T> {
    fn as_ref(&self) -> &[u8] {
        (*self.0).as_ref()
    }
}

impl Dump {
    pub(super) fn new<R: Read + Seek + 'static>(
        name: String,
        open: impl Fn() -> io::Result<R> + Send + Sync + 'static,
    ) -> Self {
        Self { name, open: Arc::new(move || Ok(Box::new(open()?))) }
    }

    pub(super) fn of_bytes(name: String, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        let bytes = Arc::new(bytes);
        Self::new(name, move || Ok(Cursor::new(Shared(bytes.clone()))))
    }

    pub(super) fn open(&self) -> Result<Box<dyn ReadSeek>, Cause> {
        (self.open)().map_err(unreadable)
    }

    fn peek(&self) -> Result<(Vec<u8>, Box<dyn ReadSeek>), Cause> {
        let (mut reader, mut start) = (self.open()?, Vec::new());
        reader
            .rewind()
            .and_then(|()| reader.by_ref().take(SIGNATURE_LEN).read_to_end(&mut start))
            .map_err(unreadable)?;
        Ok((start, reader))
    }

    /// `None` if it is no archive.
    pub(super) fn archive(&self, options: &DecodeOptions) -> Result<Option<Archive<Box<dyn ReadSeek>>>, Cause> {
        let (start, reader) = self.peek()?;
        Ok(is_archive(&start).then(|| Archive::with_options(reader, options)).transpose()?)
    }

    /// The length of the document, if that can be told without decoding it.
    pub(super) fn original_len(&self) -> Option<u64> {
        match self.peek().ok()? {
            (start, reader) if is_archive(&start) => Some(Archive::open(reader).ok()?.original_len()),
            (start, mut reader) => reader.seek(SeekFrom::End(0)).ok().filter(|_| Foreign::detect(&start).is_none()),
        }
    }
}

impl fmt::Debug for Dump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

//! The public reader of foreign data.

use super::members::{JunkNote, Members};
use super::relay::Relay;
use crate::{DecodeOptions, Error};
use std::fmt;
use std::io::{self, Read};

/// Unpacks gzip, bzip2, xz or Zstandard data, all members.
///
/// Input in any other format is an [`Error::NotForeign`], and cut or damaged input an [`Error::DamagedForeign`].
/// Of the options, the two limits apply; and unless they allow only one thread, it decodes ahead on another.
///
/// ```
/// use std::io::Read;
///
/// let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xb3\x49\xd4\xb7\x03\0\xd4\x1c\xd1\x01\x04\0\0\0";
/// let mut xml = String::new();
/// xwrt::ForeignDecoder::new(&gzip[..], &xwrt::DecodeOptions::new())?.read_to_string(&mut xml)?;
/// assert_eq!(xml, "<a/>");
/// # Ok::<(), xwrt::Error>(())
/// ```
pub struct ForeignDecoder<R> {
    /// `None` after a failure.
    engine: Option<Engine<R>>,
    options: DecodeOptions,
    total: u64,
}

enum Engine<R> {
    Inline(Box<Members<R>>),
    Threaded(Relay<R>),
}

impl<R: Read> ForeignDecoder<R> {
    /// Nothing is read yet.
    pub fn new(input: R, options: &DecodeOptions) -> Result<Self, Error> {
        Self::start(input, options, None)
    }

    /// Junk after the last member is no error for it. It notes where that starts, before it gives its end.
    pub(crate) fn lenient(input: R, options: &DecodeOptions, junk: &JunkNote) -> Result<Self, Error> {
        Self::start(input, options, Some(junk.clone()))
    }

    fn start(input: R, options: &DecodeOptions, junk: Option<JunkNote>) -> Result<Self, Error> {
        let engine = match options.capacity().threads {
            1 => Engine::Inline(Box::new(Members::new(input, options.memory_limit, junk))),
            _ => Engine::Threaded(Relay::start(input, options.memory_limit, junk)?),
        };
        Ok(Self { engine: Some(engine), options: options.clone(), total: 0 })
    }
}

impl<R: Read> Read for ForeignDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = match self.engine.as_mut().ok_or_else(Error::after_failure)? {
            Engine::Inline(members) => members.read(buffer),
            Engine::Threaded(relay) => relay.read(buffer),
        };
        let outcome = outcome.and_then(|len| {
            self.total += len as u64;
            self.options.check_output(self.total).map(|()| len)
        });
        Ok(outcome.inspect_err(|_| self.engine = None)?)
    }
}

impl<R> fmt::Debug for ForeignDecoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ForeignDecoder").field("total", &self.total).finish_non_exhaustive()
    }
}

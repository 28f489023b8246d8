//! Takes the compression off a stream: an archive, a foreign format, or one inside another.

use super::buffered::Buffered;
use crate::{DecodeOptions, Decoder, Error, Foreign, ForeignDecoder, is_archive};
use std::io::{self, BufReader, Chain, Cursor, Read};
use std::sync::{Arc, OnceLock};

/// A web server may gzip a file that is compressed already, and that may hold an archive.
const MAX_LAYERS: usize = 3;
/// Enough to tell a tar file, also an empty one, which is two zero blocks.
pub(super) const START_LEN: usize = 1024;

pub(super) type Junk = Arc<OnceLock<u64>>;

/// A reader with its first bytes put back.
pub(super) type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

pub(super) enum Layers<R> {
    Source(Buffered),
    Pipe(BufReader<R>),
    Foreign(Box<ForeignDecoder<Peeked<Self>>>),
    Archive(Box<Decoder<Peeked<Self>>>),
}

impl<R: Read> Layers<R> {
    /// The innermost bytes. Junk after foreign data is noted in `junk`.
    pub(super) fn unwrap(self, options: &DecodeOptions, junk: &Junk) -> Result<Peeked<Self>, Error> {
        let mut reader = peek(self)?;
        for _ in 0..MAX_LAYERS {
            reader = if Foreign::detect(start_of(&reader)).is_some() {
                peek(Self::Foreign(Box::new(ForeignDecoder::lenient(reader, options, junk)?)))?
            } else if is_archive(start_of(&reader)) {
                peek(Self::Archive(Box::new(Decoder::with_options(reader, options))))?
            } else {
                break;
            };
        }
        Ok(reader)
    }
}

impl<R: Read> Read for Layers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Source(reader) => reader.read(buffer),
            Self::Pipe(reader) => reader.read(buffer),
            Self::Foreign(reader) => reader.read(buffer),
            Self::Archive(reader) => reader.read(buffer),
        }
    }
}

pub(super) fn peek<R: Read>(mut reader: R) -> io::Result<Peeked<R>> {
    let mut start = Vec::with_capacity(START_LEN);
    reader.by_ref().take(START_LEN as u64).read_to_end(&mut start)?;
    Ok(Cursor::new(start).chain(reader))
}

pub(super) fn start_of<R>(reader: &Peeked<R>) -> &[u8] {
    reader.get_ref().0.get_ref()
}

//! The bytes of a tar file, wherever they come from, with a way past those that are not wanted.

use super::buffered::Buffered;
use super::layers::{Layers, Peeked};
use crate::{Archive, DecodeOptions, Error, Source};
use std::io::{self, Read, Seek, SeekFrom};

pub(super) enum Tape<R> {
    Plain(Buffered),
    Archive(Box<Archive<Buffered>>),
    Stream(Box<Peeked<Layers<R>>>),
}

impl<R: Read> Tape<R> {
    pub(super) fn of_archive(source: &Source, options: &DecodeOptions) -> Result<Self, Error> {
        Ok(Self::Archive(Box::new(Archive::with_options(Buffered::new(source), options)?)))
    }

    pub(super) fn stream(reader: Peeked<Layers<R>>) -> Self {
        Self::Stream(Box::new(reader))
    }

    pub(super) fn can_seek(&self) -> bool {
        !matches!(self, Self::Stream(_))
    }

    /// Moves from `position` to `target`, or to the end if that comes first, and returns where it is.
    /// A stream cannot go back.
    pub(super) fn go(&mut self, position: u64, target: u64) -> io::Result<u64> {
        match self {
            Self::Plain(reader) => reader.seek(SeekFrom::Start(target.min(reader.source.len()))),
            Self::Archive(archive) => archive.seek(SeekFrom::Start(target.min(archive.original_len()))),
            Self::Stream(reader) => {
                Ok(position + io::copy(&mut reader.by_ref().take(target - position), &mut io::sink())?)
            }
        }
    }

    pub(super) fn is_cheap_to_list(&mut self) -> Result<bool, Error> {
        Ok(matches!(self, Self::Plain(_)))
    }

    pub(super) fn block_number(&self) -> Option<usize> {
        None
    }

    /// Where junk starts after an archive.
    pub(super) fn trailing_data(&self) -> Option<u64> {
        if let Self::Archive(archive) = self { archive.trailing_data() } else { None }
    }

    /// Says that every member will be read.
    pub(super) fn read_ahead(&mut self) {}
}

impl<R: Read> Read for Tape<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(reader) => reader.read(buffer),
            Self::Archive(archive) => archive.read(buffer),
            Self::Stream(reader) => reader.read(buffer),
        }
    }
}

//! The bytes of a tar file, wherever they come from, with a way past those that are not wanted.

use super::buffered::Buffered;
use super::layers::{Junk, Layers, Peeked};
use crate::layout::Layout;
use crate::layout::tar::{List, Seeker};
use crate::{Archive, Block, DecodeOptions, Error, Source};
use std::io::{self, Read, Seek, SeekFrom};

pub(super) enum Tape<R> {
    Plain(Buffered),
    Archive(Box<Archived>),
    Stream(Box<Peeked<Layers<R>>>, Junk),
}

impl<R: Read> Tape<R> {
    pub(super) fn of_archive(source: &Source, options: &DecodeOptions) -> Result<Self, Error> {
        let archive = Archive::with_options(Buffered::new(source), options)?;
        let (source, options) = (source.clone(), options.clone());
        Ok(Self::Archive(Box::new(Archived { source, options, archive, position: 0, current: None })))
    }

    pub(super) fn stream(layers: Layers<R>, options: &DecodeOptions) -> Result<Self, Error> {
        let junk = Junk::default();
        Ok(Self::Stream(Box::new(layers.unwrap(options, &junk)?), junk))
    }

    /// Where junk starts after foreign data.
    pub(super) fn foreign_junk(&self) -> Option<u64> {
        if let Self::Stream(_, junk) = self { junk.get().copied() } else { None }
    }

    pub(super) fn can_seek(&self) -> bool {
        !matches!(self, Self::Stream(..))
    }

    /// Moves from `position` to `target`, or to the end if that comes first, and returns where it is.
    /// A stream cannot go back.
    pub(super) fn go(&mut self, position: u64, target: u64) -> io::Result<u64> {
        match self {
            Self::Plain(reader) => reader.seek(SeekFrom::Start(target.min(reader.source.len()))),
            Self::Archive(archived) => {
                archived.position = target.min(archived.archive.original_len());
                Ok(archived.position)
            }
            Self::Stream(reader, _) => Ok(position + io::copy(&mut reader.take(target - position), &mut io::sink())?),
        }
    }

    /// Whether the headers can be read without decoding the members.
    pub(super) fn is_cheap_to_list(&mut self) -> Result<bool, Error> {
        Ok(match self {
            Self::Plain(_) => true,
            Self::Archive(archived) => archived.archive.block(0)?.header.description.layout == Layout::Tar,
            Self::Stream(..) => false,
        })
    }

    /// The archive's block that was read from last.
    pub(super) fn block_number(&self) -> Option<usize> {
        if let Self::Archive(archived) = self { archived.current.as_ref().map(|current| current.number) } else { None }
    }

    /// Where junk starts after an archive.
    pub(super) fn trailing_data(&self) -> Option<u64> {
        if let Self::Archive(archived) = self { archived.archive.trailing_data() } else { None }
    }

    /// Says that every member will be read. An archive that has not been begun is then decoded from its front, with
    /// several blocks at once.
    pub(super) fn read_ahead(&mut self) -> Result<(), Error> {
        if let Self::Archive(archived) = self
            && archived.current.is_none()
        {
            *self = Self::stream(Layers::Source(Buffered::new(&archived.source)), &archived.options)?;
        }
        Ok(())
    }
}

impl<R: Read> Read for Tape<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(reader) => reader.read(buffer),
            Self::Archive(archived) => Ok(archived.read(buffer)?),
            Self::Stream(reader, _) => reader.read(buffer),
        }
    }
}

/// An archive's original bytes. Headers come from the list of a tar block, which is decoded only for a member's bytes.
pub(super) struct Archived {
    source: Source,
    options: DecodeOptions,
    archive: Archive<Buffered>,
    position: u64,
    current: Option<Current>,
}

/// The block that was read from last.
struct Current {
    number: usize,
    block: Block,
    list: Option<List>,
    seeker: Option<Seeker>,
}

impl Archived {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        if self.position >= self.archive.original_len() {
            return Ok(0);
        }
        let current = match self.current.take().filter(|current| current.block.range().contains(&self.position)) {
            Some(current) => current,
            None => self.load()?,
        };
        let Current { block, list, seeker, .. } = self.current.insert(current);
        let at = (self.position - block.range().start) as usize;
        let len = match list.as_ref().map(|list| (list, list.read_at(at, buffer))) {
            None => self.archive.seek(SeekFrom::Start(self.position)).and_then(|_| self.archive.read(buffer))?,
            Some((list, 0)) => {
                let seeker = match seeker {
                    Some(seeker) => seeker,
                    None => {
                        let threads = self.options.capacity().threads_for(block.memory());
                        seeker.insert(Seeker::new(list, self.archive.raw_block(block)?.payload, threads))
                    }
                };
                seeker.read_at(list, at, buffer).map_err(|fault| fault.at(block.at))?
            }
            Some((_, len)) => len,
        };
        self.position += len as u64;
        Ok(len)
    }

    /// The header of the block at the position, and its list if it has one.
    fn load(&mut self) -> Result<Current, Error> {
        let (mut number, mut past) = (0, self.archive.block_count());
        while past - number > 1 {
            let middle = number.midpoint(past);
            *if self.archive.place_of(middle).0 <= self.position { &mut number } else { &mut past } = middle;
        }
        let block = self.archive.block(number)?;
        if block.header.description.layout != Layout::Tar {
            return Ok(Current { number, block, list: None, seeker: None });
        }
        self.options.check_memory(&block)?;
        let start = self.archive.read_payload(&block, 0..List::LEN_FIELD.min(block.payload_len()))?;
        let len = List::packed_len(&start).map_err(|fault| fault.at(block.at))?;
        let front = self.archive.read_payload(&block, 0..len)?;
        let list = List::read(&block.header.description, &front).map_err(|fault| fault.at(block.at))?;
        Ok(Current { number, block, list: Some(list), seeker: None })
    }
}

//! A block for a reader that needs only some of its groups. From a [`Source`], nothing else of a large payload is read.

use super::block::{Block, RawBlock};
use super::reader::BlockReader;
use super::source::Source;
use crate::base::fault::Fault;
use crate::layout::{Layout, Opened, Payload, summary};
use crate::{DecodeOptions, Error};
use std::borrow::Cow;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex};

#[derive(Debug)]
pub(crate) struct StoredBlock {
    /// Its payload is empty if it is left in the source.
    raw: RawBlock,
    source: Option<Source>,
    /// Why a read has failed, which a `Fault` cannot carry.
    failure: Mutex<Option<Error>>,
}

impl From<RawBlock> for StoredBlock {
    fn from(raw: RawBlock) -> Self {
        Self { raw, source: None, failure: Mutex::default() }
    }
}

impl StoredBlock {
    /// The block with this header in `source`. Only the limits of `options` and its end are checked.
    pub(crate) fn new(block: Block, source: &Source, options: &DecodeOptions) -> Result<Self, Error> {
        options.check_memory(&block)?;
        options.check_output(block.range().end)?;
        if block.payload.end > source.len() {
            return Err(Error::CutShort { offset: source.len() });
        }
        let is_ranged =
            block.header.description.layout == Layout::Containers && block.payload_len() >= summary::MIN_RANGED as u64;
        let mut stored = Self { source: Some(source.clone()), ..RawBlock { block, payload: Vec::new() }.into() };
        if !is_ranged {
            stored.raw.payload = stored.fetch(0..stored.len())?.into_owned();
            stored.source = None;
        }
        Ok(stored)
    }

    /// All blocks of the archive that fills `source`. It ends after its first error.
    pub(crate) fn all(source: Source, options: DecodeOptions) -> impl Iterator<Item = Result<Self, Error>> {
        let mut reader = Some(BlockReader::new(source.reader(), &options));
        std::iter::from_fn(move || {
            let mut own = reader.take()?;
            let next = own.next_header().transpose()?.and_then(|block| {
                own.source.seek(block.payload.end)?;
                Self::new(block, &source, &options)
            });
            reader = next.is_ok().then_some(own);
            Some(next)
        })
    }

    /// The header of the first block, if `input` starts with an archive that has one.
    pub(crate) fn first_header(input: impl Read, options: &DecodeOptions) -> Option<Block> {
        BlockReader::new(input, options).next_header().ok()?
    }

    pub(crate) fn block(&self) -> &Block {
        &self.raw.block
    }

    /// Decodes the shapes. There is nothing to open in any other layout than containers.
    pub(crate) fn open(self: &Arc<Self>) -> Result<Option<Opened<'static>>, Error> {
        let header = &self.block().header;
        let open = || Opened::open(&header.description, Box::new(self.clone()), &header.summary.group_sizes);
        (header.description.layout == Layout::Containers).then(open).transpose().map_err(|fault| self.locate(fault))
    }

    /// All of the original bytes, checked.
    pub(crate) fn decode(&self, threads: usize) -> Result<Vec<u8>, Error> {
        if self.source.is_none() {
            return self.raw.decode(threads);
        }
        RawBlock { block: self.block().clone(), payload: self.fetch(0..self.len())?.into_owned() }.decode(threads)
    }

    /// The error for a fault in what `open` has given.
    pub(crate) fn locate(&self, fault: Fault) -> Error {
        let failure = self.failure.lock().ok().and_then(|mut failure| failure.take());
        failure.unwrap_or_else(|| fault.at(self.block().at))
    }

    fn len(&self) -> usize {
        usize::try_from(self.block().payload_len()).unwrap_or(usize::MAX)
    }

    fn fetch(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>, Error> {
        let Some(source) = &self.source else { return Ok(self.raw.payload[range].into()) };
        let (mut reader, mut bytes) = (source.reader(), Vec::new());
        bytes.try_reserve_exact(range.len()).map_err(|_| Error::OutOfMemory)?;
        bytes.resize(range.len(), 0);
        let start = reader.seek(SeekFrom::Start(self.block().payload.start + range.start as u64))?;
        match reader.read_exact(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Error::CutShort { offset: start }),
            outcome => Ok(outcome.map(|()| bytes.into())?),
        }
    }
}

impl Payload for Arc<StoredBlock> {
    fn len(&self) -> usize {
        StoredBlock::len(self)
    }

    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>, Fault> {
        self.fetch(range).map_err(|error| {
            self.failure.lock().into_iter().zip([error]).for_each(|(mut failure, error)| *failure = Some(error));
            Fault::Corrupt("a block cannot be read")
        })
    }
}

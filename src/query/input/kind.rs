//! Whether an input is one document or a collection, and its members if so.

use super::{Error, Input, Reader, unreadable};
use crate::collection::{Collection, Members, Sniffed, sniff};
use std::io::{self, Cursor, Read};

/// Under a memory limit, each thread that decodes a collection's blocks needs this much of it, since the threads that read
/// its documents take their share too.
const DECODER_MEMORY: u64 = 256 << 20;

#[derive(Debug, Clone, Default)]
pub(super) enum Kind {
    #[default]
    Unknown,
    Document,
    Collection(Box<Collection>),
    /// A collection that is read from its front.
    Streamed,
}

impl Input<'_> {
    /// Spares the test for a collection.
    pub(crate) fn into_one_document(self) -> Self {
        Self { kind: Kind::Document, ..self }
    }

    /// Whether it is a tar or zip file, or holds one. It is an error to have selected a member of anything else.
    pub(crate) fn is_collection(&mut self) -> Result<bool, Error> {
        if matches!(self.kind, Kind::Unknown) {
            self.kind = self.find_kind()?;
        }
        match self.kind {
            Kind::Document if self.selection.name.is_some() => Err(crate::Error::NotACollection.into()),
            Kind::Document => Ok(false),
            _ => Ok(true),
        }
    }

    fn find_kind(&mut self) -> Result<Kind, Error> {
        let options = self.decoder_options();
        if let Some(source) = self.source() {
            return Ok(Collection::open(source, &options)?.map_or(Kind::Document, |one| Kind::Collection(one.into())));
        }
        let sniffed = match &mut self.reader {
            Reader::Stream(pipe) => {
                let mut recorder = Recorder { pipe: &mut *pipe, bytes: Vec::new(), error: None };
                let sniffed = sniff::pipe(&mut recorder, &options);
                let Recorder { bytes, error, .. } = recorder;
                error.map_or(Ok(()), |error| Err(unreadable(error)))?;
                *pipe = Box::new(Cursor::new(bytes).chain(std::mem::replace(pipe, Box::new(io::empty()))));
                sniffed
            }
            Reader::Seekable(reader) => Some(sniff::seekable(reader, &options)),
            Reader::Source(_, reader) => Some(sniff::seekable(reader, &options)),
        };
        match sniffed {
            Some(Sniffed::Document) => Ok(Kind::Document),
            Some(_) => Ok(Kind::Streamed),
            None => self.spool(false).and_then(|()| self.find_kind()),
        }
    }

    fn decoder_options(&self) -> crate::DecodeOptions {
        let options = self.options.clone();
        if options.memory_limit.is_none() {
            return options;
        }
        let threads = options.capacity().threads_for(DECODER_MEMORY);
        options.threads(threads)
    }

    /// The selected members of an input that is a collection.
    pub(crate) fn members(&mut self) -> Result<Members<&mut dyn Read>, Error> {
        let (options, selection) = (self.decoder_options(), self.selection.clone());
        let members = match &self.kind {
            Kind::Collection(collection) => collection.members_as()?,
            _ => Members::stream(self.reader.rewound()?, &options)?,
        };
        Ok(members.select(selection))
    }
}

/// Keeps what is read from a pipe, so that it can be put back, and the pipe's own error.
struct Recorder<R> {
    pipe: R,
    bytes: Vec<u8>,
    error: Option<io::Error>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.pipe.read(buffer) {
            Ok(len) => {
                self.bytes.extend_from_slice(&buffer[..len]);
                Ok(len)
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Err(error),
            Err(error) => Err(self.error.insert(error).kind().into()),
        }
    }
}

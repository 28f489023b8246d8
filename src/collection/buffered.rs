//! A reader of a `Source` whose buffer outlasts a seek, for headers that lie close together.

use crate::Source;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// Tunable. The buffer doubles with each read, so that a look at the start of a remote file fetches little.
const FIRST_BUFFER: usize = 4 << 10;
const BUFFER: usize = 32 << 10;

#[derive(Debug, Clone)]
pub(super) struct Buffered {
    pub(super) source: Source,
    pub(super) position: u64,
    buffer: Vec<u8>,
    /// Where the buffer's bytes lie in the source.
    start: u64,
}

impl Buffered {
    pub(super) fn new(source: &Source) -> Self {
        Self { source: source.clone(), position: 0, buffer: Vec::new(), start: 0 }
    }

    /// The bytes from the position on that need no reading.
    pub(super) fn held(&self) -> &[u8] {
        let offset = self.position.checked_sub(self.start).and_then(|offset| usize::try_from(offset).ok());
        offset.and_then(|offset| self.buffer.get(offset..)).unwrap_or_default()
    }
}

impl BufRead for Buffered {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.held().is_empty() {
            self.buffer.resize((2 * self.buffer.len()).clamp(FIRST_BUFFER, BUFFER), 0);
            self.start = self.position;
            let read = self.source.read_at(self.position, &mut self.buffer);
            self.buffer.truncate(*read.as_ref().unwrap_or(&0));
            read?;
        }
        Ok(self.held())
    }

    fn consume(&mut self, len: usize) {
        self.position += len as u64;
    }
}

impl Read for Buffered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = if buffer.len() >= BUFFER && self.held().is_empty() {
            self.source.read_at(self.position, buffer)?
        } else {
            self.fill_buf()?.read(buffer)?
        };
        self.consume(len);
        Ok(len)
    }
}

impl Seek for Buffered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(step) => self.source.len().checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

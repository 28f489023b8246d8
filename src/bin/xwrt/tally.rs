//! Counts and fingerprints the bytes that pass through a reader or a writer.

use std::hash::Hasher;
use std::io::{self, Read, Write};
use twox_hash::XxHash3_64;

/// Equal for two tallies that saw the same bytes.
pub type Fingerprint = (u64, Option<u64>);

pub struct Tally<T> {
    inner: T,
    pub len: u64,
    hasher: Option<XxHash3_64>,
}

impl<T> Tally<T> {
    /// Bytes are always counted, but hashed only on request.
    pub fn new(inner: T, hashes: bool) -> Self {
        Self { inner, len: 0, hasher: hashes.then(XxHash3_64::new) }
    }

    pub fn fingerprint(&self) -> Fingerprint {
        (self.len, self.hasher.as_ref().map(Hasher::finish))
    }

    fn add(&mut self, bytes: &[u8]) {
        self.len += bytes.len() as u64;
        if let Some(hasher) = &mut self.hasher {
            hasher.write(bytes);
        }
    }
}

impl<R: Read> Read for Tally<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|&len| self.add(&buffer[..len]))
    }
}

impl<W: Write> Write for Tally<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write(bytes).inspect(|&len| self.add(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

//! Puts a table's file through gzip or Zstandard.

use flate2::write::GzEncoder;
use std::io::{self, Write};

/// A general-purpose compressor for a table's file, at its own default level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// As in `.csv.gz`.
    Gzip,
    /// As in `.csv.zst`.
    Zstandard,
}

/// One stream for the whole file, since some readers stop at the end of the first.
pub(super) enum Compressor<W: Write> {
    None(W),
    Gzip(GzEncoder<Gate<W>>),
    Zstandard(zstd::Encoder<'static, W>),
}

/// A writer that can be shut. A gzip encoder ends its stream when it is dropped, which would make a table that has
/// failed look complete.
pub(super) struct Gate<W>(Option<W>);

impl<W: Write> Write for Gate<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.as_mut().map_or(Ok(bytes.len()), |output| output.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), Write::flush)
    }
}

impl<W: Write> Compressor<W> {
    pub(super) fn new(compression: Option<Compression>, output: W) -> io::Result<Self> {
        Ok(match compression {
            None => Self::None(output),
            Some(Compression::Gzip) => Self::Gzip(GzEncoder::new(Gate(Some(output)), flate2::Compression::default())),
            Some(Compression::Zstandard) => {
                let mut encoder = zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstandard(encoder)
            }
        })
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        match &mut self {
            Self::None(output) => output.flush(),
            Self::Gzip(encoder) => encoder.try_finish().and_then(|()| encoder.get_mut().flush()),
            Self::Zstandard(encoder) => encoder.do_finish().and_then(|()| encoder.get_mut().flush()),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::None(output) => output,
            Self::Gzip(encoder) => encoder,
            Self::Zstandard(encoder) => encoder,
        }
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl<W: Write> Drop for Compressor<W> {
    fn drop(&mut self) {
        if let Self::Gzip(encoder) = self {
            encoder.get_mut().0 = None;
        }
    }
}

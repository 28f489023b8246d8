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

type Output<'a> = &'a mut (dyn Write + Send);

/// A table holds one of these in place of a [`Compression`], so a program that asks for none links no compressor.
pub(in crate::table) type StartCompressor = for<'a> fn(Output<'a>) -> io::Result<Box<dyn Compressor + 'a>>;

/// One stream for the whole file, since some readers stop at the end of the first.
pub(in crate::table) trait Compressor: Write + Send {
    fn end(&mut self) -> io::Result<()>;
}

impl Compression {
    pub(in crate::table) fn starter(self) -> StartCompressor {
        match self {
            Self::Gzip => {
                |output| Ok(Box::new(Gzip(GzEncoder::new(Gate(Some(output)), flate2::Compression::default()))))
            }
            Self::Zstandard => |output| {
                let mut encoder = zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Ok(Box::new(encoder))
            },
        }
    }
}

pub(super) fn uncompressed<'a>(output: Output<'a>) -> io::Result<Box<dyn Compressor + 'a>> {
    Ok(Box::new(output))
}

impl Compressor for Output<'_> {
    fn end(&mut self) -> io::Result<()> {
        self.flush()
    }
}

impl Compressor for zstd::Encoder<'static, Output<'_>> {
    fn end(&mut self) -> io::Result<()> {
        self.do_finish().and_then(|()| self.get_mut().flush())
    }
}

/// A writer that can be shut. A gzip encoder ends its stream when it is dropped, which would make a table that has
/// failed look complete.
struct Gate<'a>(Option<Output<'a>>);

impl Write for Gate<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.as_mut().map_or(Ok(bytes.len()), |output| output.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.as_mut().map_or(Ok(()), Write::flush)
    }
}

struct Gzip<'a>(GzEncoder<Gate<'a>>);

impl Write for Gzip<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Compressor for Gzip<'_> {
    fn end(&mut self) -> io::Result<()> {
        self.0.try_finish().and_then(|()| self.0.get_mut().flush())
    }
}

impl Drop for Gzip<'_> {
    fn drop(&mut self) {
        self.0.get_mut().0 = None;
    }
}

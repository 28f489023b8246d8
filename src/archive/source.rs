//! Bytes that any thread can read at any offset, and the one place where a pipe is spooled.

use super::limits::DecodeOptions;
use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

/// Tunable: a longer pipe is spooled to a temporary file, as is one that would take this share of the memory limit.
const MAX_IN_MEMORY: u64 = 8 << 20;
const MEMORY_SHARE: u64 = 8;
/// Bare WebAssembly has no file system, so there a pipe stays in memory.
const HAS_FILES: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

type ReadAt = dyn Fn(u64, &mut [u8]) -> io::Result<usize> + Send + Sync;

/// An input with a length, which any thread can read at any offset. Clones share it.
///
/// A query or a table on an archive reads from it a block's header, and then only the parts that it needs.
///
/// ```
/// let archive = xwrt::compress(b"<a><b/><b/></a>", &xwrt::Options::new())?;
/// let source = xwrt::Source::bytes(archive);
/// assert_eq!(xwrt::query::Query::new("//b")?.count(&source)?.count, 2);
/// assert_eq!(xwrt::Archive::open(source.reader())?.original_len(), 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Source {
    len: u64,
    read_at: Arc<ReadAt>,
}

// Every read names its offset, so one that panics leaves nothing half done. `Options` and `Encoder` hold sources.
impl UnwindSafe for Source {}
impl RefUnwindSafe for Source {}

impl Source {
    /// `len` bytes that `read_at(offset, buffer)` reads, as [`Read::read`] would from that offset. It is never asked for
    /// bytes past the end. An error from it ends the work, so that is also the way to cancel it.
    pub fn new(len: u64, read_at: impl Fn(u64, &mut [u8]) -> io::Result<usize> + Send + Sync + 'static) -> Self {
        Self { len, read_at: Arc::new(read_at) }
    }

    /// Bytes in memory.
    pub fn bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        Self::new(bytes.as_ref().len() as u64, move |offset, buffer| (&bytes.as_ref()[offset as usize..]).read(buffer))
    }

    /// The file at `path`; see [`file`](Self::file).
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::file(File::open(path)?)
    }

    /// All of a regular file. Any other, such as a named pipe, is [spooled](Self::spool).
    pub fn file(file: File) -> io::Result<Self> {
        // There a pipe's metadata is that of a regular file.
        #[cfg(windows)]
        if !winapi_util::file::typ(&file)?.is_disk() {
            return Self::spool(file, &DecodeOptions::new());
        }
        let metadata = file.metadata()?;
        // The files in /proc say that they are empty.
        if !metadata.is_file() || metadata.len() == 0 {
            return Self::spool(file, &DecodeOptions::new());
        }
        #[cfg(unix)]
        return Ok(Self::new(metadata.len(), move |at, buffer| std::os::unix::fs::FileExt::read_at(&file, buffer, at)));
        #[cfg(windows)]
        return Ok(Self::new(metadata.len(), move |at, buffer| {
            std::os::windows::fs::FileExt::seek_read(&file, buffer, at)
        }));
        #[cfg(not(any(unix, windows)))]
        Self::seekable(file)
    }

    /// All of a reader that can seek. Threads take turns at it.
    pub fn seekable(mut reader: impl Read + Seek + Send + 'static) -> io::Result<Self> {
        let (len, reader) = (reader.seek(SeekFrom::End(0))?, Mutex::new(reader));
        Ok(Self::new(len, move |offset, buffer| {
            let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
            reader.seek(SeekFrom::Start(offset))?;
            reader.read(buffer)
        }))
    }

    /// A copy of all that is left in `pipe`: up to 8 MiB in memory, less under the memory limit of `options`, and more
    /// in a temporary file without a name.
    pub fn spool(pipe: impl Read, options: &DecodeOptions) -> io::Result<Self> {
        Self::spool_through(pipe, options, |_, mut all, file| io::copy(&mut all, file).map(drop))
    }

    /// The same, where `store` fills the temporary file. It gets the first bytes, and a reader of all of them.
    pub(crate) fn spool_through(
        mut pipe: impl Read,
        options: &DecodeOptions,
        store: impl FnOnce(&[u8], &mut dyn Read, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let limit = options.memory_limit.unwrap_or(u64::MAX);
        let most = if HAS_FILES { MAX_IN_MEMORY.min(limit / MEMORY_SHARE) } else { limit / MEMORY_SHARE };
        let mut start = Vec::new();
        if pipe.by_ref().take(most + 1).read_to_end(&mut start)? as u64 <= most {
            return Ok(Self::bytes(start));
        }
        if !HAS_FILES {
            return Err(crate::Error::MemoryLimit { needed: (most + 1).saturating_mul(MEMORY_SHARE), limit }.into());
        }
        let mut file = TemporaryFile(tempfile::tempfile().map_err(TemporaryFile::blame)?);
        store(&start, &mut start.chain(pipe), &mut file)?;
        Self::file(file.0)
    }

    /// Its length in bytes.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether it has no bytes.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Reads some bytes from `offset` on, and returns how many: 0 at the end.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self.len.saturating_sub(offset).min(buffer.len() as u64) as usize {
            0 => Ok(0),
            len => (self.read_at)(offset, &mut buffer[..len]).map(|read| read.min(len)),
        }
    }

    /// A reader from its start, with a position of its own.
    pub fn reader(&self) -> impl Read + Seek + Send + Sync + use<> {
        Cursor { source: self.clone(), position: 0 }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("len", &self.len).finish_non_exhaustive()
    }
}

/// Its errors name its folder, so that a full disk is not taken for a fault of the pipe.
struct TemporaryFile(File);

impl TemporaryFile {
    fn blame(error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot keep the input in {}: {error}", std::env::temp_dir().display()))
    }
}

impl Write for TemporaryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(Self::blame)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Cursor {
    source: Source,
    position: u64,
}

impl Read for Cursor {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read_at(self.position, buffer).inspect(|&len| self.position += len as u64)
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = position_after(to, self.position, self.source.len)?;
        Ok(self.position)
    }
}

/// Where a seek from `position` leads, in `len` bytes.
pub(super) fn position_after(to: SeekFrom, position: u64, len: u64) -> io::Result<u64> {
    let position = match to {
        SeekFrom::Start(offset) => Some(offset),
        SeekFrom::End(step) => len.checked_add_signed(step),
        SeekFrom::Current(step) => position.checked_add_signed(step),
    };
    position.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "seek out of range"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_reads_the_same_bytes() {
        let bytes: Vec<u8> = (0..=255).cycle().take(5000).collect();
        let sources = [
            Source::bytes(bytes.clone()),
            Source::seekable(io::Cursor::new(bytes.clone())).unwrap(),
            Source::spool(&bytes[..], &DecodeOptions::new()).unwrap(),
            Source::spool(&bytes[..], &DecodeOptions::new().memory_limit(800)).unwrap(),
        ];
        for source in sources {
            let (mut reader, mut tail) = (source.reader(), Vec::new());
            reader.seek(SeekFrom::End(-300)).unwrap();
            reader.read_to_end(&mut tail).unwrap();
            assert_eq!((source.len(), &tail[..]), (5000, &bytes[4700..]));
            assert_eq!(source.read_at(6000, &mut [0]).unwrap(), 0);
        }
    }
}

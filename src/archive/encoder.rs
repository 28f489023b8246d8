//! Packing: from a slice in one call, or from a stream.

use super::compact;
use super::cutter::Cutter;
use super::frame::{FrameHeader, FrameWriter, NewBlock};
use super::limits::check_memory;
use super::patch::Packer;
use super::pool::{Capacity, Running, detached, share};
use crate::scan::encoding::Encoding;
use crate::{Error, Options};
use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Read, Write};

/// A packed block, and its input buffer, to be filled again.
type Outcome = (Result<NewBlock, Error>, Vec<u8>);

/// Packs any bytes into an archive.
///
/// ```
/// let xml = "<row><id>7</id><name>seven</name></row>\n".repeat(1000);
/// let archive = xwrt::compress(xml.as_bytes(), &xwrt::Options::new().level(2))?;
/// assert_eq!(xwrt::decompress(&archive)?, xml.as_bytes());
/// # Ok::<(), xwrt::Error>(())
/// ```
pub fn compress(bytes: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let packer = Packer::new(options)?;
    if compact::suits(bytes.len(), &packer.recipe) {
        return pack_compact(bytes, &packer, options.memory_limit);
    }
    let mut encoder = Encoder::with_packer(Vec::new(), packer, options);
    if bytes.len() <= encoder.packer.recipe.block_size {
        // A single block is packed where it lies.
        return encoder.finish_with(bytes, Encoding::detect(bytes));
    }
    encoder.expect_len(bytes.len() as u64);
    encoder.read_from(bytes)?;
    encoder.finish()
}

/// The size of a buffer that is enough for [`compress_into`], whatever the `len` bytes and the options are.
pub const fn compress_bound(len: usize) -> usize {
    len.saturating_add(len / 128 + 1024)
}

/// Packs any bytes into `buffer`, and returns the archive's length. That is the archive of [`compress`] if it fits, or
/// else one that stores the bytes as they are. If neither fits, it fails with [`Error::OutputLimit`].
///
/// ```
/// let mut buffer = vec![0; xwrt::compress_bound(4)];
/// let len = xwrt::compress_into(b"<a/>", &xwrt::Options::new(), &mut buffer)?;
/// assert_eq!(xwrt::decompress(&buffer[..len])?, b"<a/>");
/// # Ok::<(), xwrt::Error>(())
/// ```
pub fn compress_into(bytes: &[u8], options: &Options, buffer: &mut [u8]) -> Result<usize, Error> {
    let (mut archive, limit) = (compress(bytes, options)?, buffer.len() as u64);
    if archive.len() > buffer.len() && (1..buffer.len()).contains(&bytes.len()) {
        archive = compact::store(bytes, options.recipe()?.level);
    }
    buffer.get_mut(..archive.len()).ok_or(Error::OutputLimit { limit })?.copy_from_slice(&archive);
    Ok(archive.len())
}

fn pack_compact(bytes: &[u8], packer: &Packer, memory_limit: Option<u64>) -> Result<Vec<u8>, Error> {
    check_memory(packer.memory(bytes.len()), memory_limit)?;
    let alone = compact::pack(bytes, &packer.recipe).map_err(|fault| fault.at(0))?;
    let patch = packer
        .patch(bytes, Encoding::detect(bytes), 1)?
        .and_then(|patch| compact::of_patch(bytes, &patch, &packer.recipe));
    Ok(patch.filter(|patch| patch.len() < alone.len()).unwrap_or(alone))
}

/// A writer that packs what it is given into one frame.
///
/// Call [`finish`](Self::finish) at the end: an encoder that is only dropped leaves an archive that
/// reads as cut short. The archive's bytes do not depend on how the input arrives, so `flush` writes
/// the whole blocks so far but does not end the current one.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = xwrt::Encoder::new(Vec::new(), &xwrt::Options::new())?;
/// for id in 0..3 {
///     write!(encoder, "<id>{id}</id>")?;
/// }
/// let archive = encoder.finish()?;
/// assert_eq!(xwrt::decompress(&archive)?, b"<id>0</id><id>1</id><id>2</id>");
/// # Ok::<(), xwrt::Error>(())
/// ```
pub struct Encoder<W> {
    output: W,
    packer: Packer,
    capacity: Capacity,
    memory_limit: Option<u64>,
    cutter: Cutter,
    frame: FrameWriter,
    /// Each job with the number of threads that it was given.
    running: VecDeque<(Running<Outcome>, usize)>,
    /// Set while a block is between the cutter and the output, where an error loses it.
    broken: bool,
}

impl<W: Write> Encoder<W> {
    /// Fails if an option is out of range, or a base cannot be read. Nothing is written yet.
    pub fn new(output: W, options: &Options) -> Result<Self, Error> {
        Ok(Self::with_packer(output, Packer::new(options)?, options))
    }

    fn with_packer(output: W, packer: Packer, options: &Options) -> Self {
        Self {
            output,
            capacity: Capacity::new(options.threads, options.memory_limit),
            memory_limit: options.memory_limit,
            cutter: Cutter::new(packer.recipe.block_size),
            frame: FrameWriter::new(FrameHeader::of(&packer.recipe)),
            running: VecDeque::new(),
            broken: false,
            packer,
        }
    }

    /// Says how many more bytes will come, which helps to size buffers and to share out threads.
    /// A wrong figure does no harm, and the archive's bytes do not depend on it.
    pub fn expect_len(&mut self, len: u64) {
        self.cutter.expected = len.checked_add(self.cutter.rest().len() as u64);
    }

    /// Takes all of `input` and returns its length. This saves the copy that [`io::copy`] makes.
    pub fn read_from(&mut self, mut input: impl Read) -> Result<u64, Error> {
        let mut total = 0;
        loop {
            match self.read_once(&mut input)? {
                0 => return Ok(total),
                len => total += len as u64,
            }
        }
    }

    /// The writer, for taking out what has been written so far.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// How many input bytes have been packed and written so far.
    pub fn progress(&self) -> u64 {
        self.frame.len()
    }

    /// Packs the rest, writes the trailer, flushes the writer and gives it back.
    pub fn finish(mut self) -> Result<W, Error> {
        if self.is_at_start() && compact::suits(self.cutter.rest().len(), &self.packer.recipe) {
            self.output.write_all(&pack_compact(self.cutter.rest(), &self.packer, self.memory_limit)?)?;
            self.output.flush()?;
            return Ok(self.output);
        }
        while self.cutter.is_full() {
            self.guarded(Self::pack_block)?;
        }
        let cutter = std::mem::replace(&mut self.cutter, Cutter::new(0));
        self.finish_with(cutter.rest(), cutter.encoding())
    }

    /// Whether no block has been cut yet.
    fn is_at_start(&self) -> bool {
        self.frame.len() == 0 && self.running.is_empty() && !self.broken
    }

    fn finish_with(mut self, last: &[u8], encoding: Encoding) -> Result<W, Error> {
        let may_be_compact = self.is_at_start() && self.packer.recipe.is_compact;
        self.guarded(|encoder| {
            let threads = encoder.threads_for(last.len())?;
            encoder.write_finished(threads - 1)?;
            let spare = threads - encoder.busy();
            let block = (!last.is_empty()).then(|| encoder.packer.pack(last, encoding, spare));
            encoder.write_finished(0)?;
            if let Some(Ok(only)) = block.as_ref().filter(|_| may_be_compact)
                && let Some(frame) = compact::of_patch(last, &only.packed, &encoder.packer.recipe)
            {
                return Ok(encoder.output.write_all(&frame)?);
            }
            block.map_or(Ok(()), |block| encoder.write_block(block))?;
            Ok(encoder.frame.finish(&mut encoder.output)?)
        })?;
        self.output.flush()?;
        Ok(self.output)
    }

    fn guarded(&mut self, step: impl FnOnce(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        if std::mem::replace(&mut self.broken, true) {
            return Err(Error::after_failure());
        }
        step(self)?;
        self.broken = false;
        Ok(())
    }

    fn read_once(&mut self, input: &mut impl Read) -> Result<usize, Error> {
        if self.cutter.is_full() || self.broken {
            self.guarded(Self::pack_block)?;
        }
        let Some(limit) = self.memory_limit else { return Ok(self.cutter.fill(input)?) };
        // A block that is too large for the limit is refused before it is held whole.
        let (held, most, step) = (self.cutter.rest().len() as u64, self.packer.recipe.block_size as u64, limit / 4 + 1);
        if held >= step && self.packer.memory(held.min(most) as usize) > limit {
            self.threads_for(self.cutter.expected.map_or(most, |len| len.max(held).min(most)) as usize)?;
        }
        Ok(self.cutter.fill(&mut input.take(step))?)
    }

    /// How many threads memory allows, on blocks of `len` bytes or on those still running.
    fn threads_for(&self, len: usize) -> Result<usize, Error> {
        let needed = self.packer.memory(if self.running.is_empty() { len } else { self.packer.recipe.block_size });
        check_memory(needed, self.memory_limit)?;
        Ok(self.capacity.threads_for(needed))
    }

    fn pack_block(&mut self) -> Result<(), Error> {
        let threads = self.threads_for(self.packer.recipe.block_size)?;
        let (len, encoding) = (self.cutter.next_len(), self.cutter.encoding());
        if threads == 1 {
            let block = self.packer.pack(&self.cutter.rest()[..len], encoding, 1);
            self.cutter.consume(len);
            return self.write_block(block);
        }
        let spare = self.write_finished(threads - 1)?;
        let own = self.cutter.expected.map_or(1, |left| share(threads - self.busy(), len as u64, left));
        let (bytes, packer) = (self.cutter.take_block(len, spare), self.packer.clone());
        let job = move || (packer.pack(&bytes, encoding, own), bytes);
        self.running.push_back((Running::start(detached, job), own));
        Ok(())
    }

    fn busy(&self) -> usize {
        self.running.iter().map(|(_, threads)| threads).sum()
    }

    /// Writes the oldest jobs' blocks until at most `keep` threads are busy. Returns a used buffer.
    fn write_finished(&mut self, keep: usize) -> Result<Option<Vec<u8>>, Error> {
        let mut spare = None;
        while self.busy() > keep
            && let Some((oldest, _)) = self.running.pop_front()
        {
            let (block, buffer) = oldest.wait();
            self.write_block(block)?;
            spare = Some(buffer);
        }
        Ok(spare)
    }

    fn write_block(&mut self, block: Result<NewBlock, Error>) -> Result<(), Error> {
        Ok(self.frame.put_new_block(&mut self.output, block?)?)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        Ok(self.read_once(&mut bytes)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.guarded(|encoder| encoder.write_finished(0).map(drop))?;
        self.output.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("progress", &self.frame.len()).finish_non_exhaustive()
    }
}

//! Runs a foreign decoder on a thread of its own. The input stays with the caller, who passes it on in
//! chunks, so it need not be `Send`.

use super::members::{self, Peek};
use crate::Error;
use crate::archive::limits::DecodeOptions;
use std::io::{self, BufRead, Cursor, Read};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, JoinHandle};

/// Tunable: the bytes in one message, either way.
const CHUNK: u64 = 256 << 10;
/// Tunable: the chunks that the thread is given ahead, and those that it may decode ahead.
const PACKED_AHEAD: usize = 3;
const PLAIN_AHEAD: usize = 16;

/// From the thread to the caller.
#[derive(Debug)]
enum Message {
    /// It has taken a chunk of input, so there is room for another.
    Took,
    Plain(Vec<u8>),
}

/// Unpacks gzip, bzip2, xz or Zstandard data, all members, on a thread of its own.
///
/// Input in any other format is an [`Error::NotForeign`], and cut or damaged input an [`Error::DamagedForeign`].
/// Of the options, the two limits apply.
///
/// ```
/// use std::io::Read;
///
/// let gzip = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xb3\x49\xd4\xb7\x03\0\xd4\x1c\xd1\x01\x04\0\0\0";
/// let mut xml = String::new();
/// xwrt::ForeignDecoder::new(&gzip[..], &xwrt::DecodeOptions::new())?.read_to_string(&mut xml)?;
/// assert_eq!(xml, "<a/>");
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Debug)]
pub struct ForeignDecoder<R> {
    input: R,
    options: DecodeOptions,
    /// Closed at the end of the input.
    packed: Option<Sender<Vec<u8>>>,
    /// How many more chunks the thread has room for.
    room: usize,
    messages: Receiver<Message>,
    /// It ends by itself once the channels close.
    worker: Option<JoinHandle<Result<(), Error>>>,
    chunk: Cursor<Vec<u8>>,
    total: u64,
    has_failed: bool,
}

impl<R: Read> ForeignDecoder<R> {
    /// Starts the thread. Nothing is read yet.
    pub fn new(input: R, options: &DecodeOptions) -> Result<Self, Error> {
        let ((packed, chunks), (outbox, messages)) = (mpsc::channel(), mpsc::sync_channel(PLAIN_AHEAD));
        let memory_limit = options.memory_limit;
        let worker = thread::Builder::new().spawn(move || {
            let mut inbox = Inbox { chunks, outbox: outbox.clone(), bytes: Vec::new(), at: 0 };
            members::decode(&mut inbox, memory_limit, |member| {
                while let Some(chunk) = next_chunk(member)? {
                    outbox.send(Message::Plain(chunk)).map_err(|_| io::ErrorKind::BrokenPipe)?;
                }
                Ok(())
            })
        })?;
        let (options, packed, worker, chunk) = (options.clone(), Some(packed), Some(worker), Cursor::default());
        Ok(Self { input, options, packed, room: PACKED_AHEAD, messages, worker, chunk, total: 0, has_failed: false })
    }

    /// The next decoded chunk, or an empty one at the end.
    fn receive(&mut self) -> Result<Vec<u8>, Error> {
        loop {
            while let Some(packed) = self.packed.as_ref().filter(|_| self.room > 0) {
                self.room -= 1;
                if next_chunk(&mut self.input)?.is_none_or(|chunk| packed.send(chunk).is_err()) {
                    self.packed = None;
                }
            }
            match self.messages.recv() {
                Ok(Message::Took) => self.room += 1,
                Ok(Message::Plain(chunk)) => {
                    self.total += chunk.len() as u64;
                    return self.options.check_output(self.total).map(|()| chunk);
                }
                Err(_) => {
                    let ended = self.worker.take().map_or(Ok(Ok(())), JoinHandle::join);
                    return ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| Vec::new());
                }
            }
        }
    }
}

impl<R: Read> Read for ForeignDecoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_failed {
            return Err(Error::after_failure().into());
        }
        if self.chunk.fill_buf()?.is_empty() {
            self.chunk = Cursor::new(self.receive().inspect_err(|_| self.has_failed = true)?);
        }
        self.chunk.read(buffer)
    }
}

fn next_chunk(reader: &mut dyn Read) -> io::Result<Option<Vec<u8>>> {
    let mut chunk = Vec::with_capacity(CHUNK as usize);
    Ok((reader.take(CHUNK).read_to_end(&mut chunk)? > 0).then_some(chunk))
}

/// The thread's end of the input.
struct Inbox {
    chunks: Receiver<Vec<u8>>,
    outbox: SyncSender<Message>,
    bytes: Vec<u8>,
    at: usize,
}

impl Peek for Inbox {
    fn peek(&mut self, len: usize) -> &[u8] {
        while self.bytes.len() - self.at < len
            && let Ok(chunk) = self.chunks.recv()
            && self.outbox.send(Message::Took).is_ok()
        {
            self.bytes.drain(..std::mem::take(&mut self.at));
            self.bytes.extend(chunk);
        }
        &self.bytes[self.at..]
    }
}

impl BufRead for Inbox {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.peek(1))
    }

    fn consume(&mut self, len: usize) {
        self.at += len;
    }
}

impl Read for Inbox {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.peek(1).read(buffer).inspect(|&len| self.at += len)
    }
}

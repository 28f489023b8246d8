//! Runs a foreign decoder on a thread of its own. The input stays with the caller, who passes it on in
//! chunks, so it need not be `Send`.

use super::members::{JunkNote, Members};
use crate::Error;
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

pub(super) struct Relay<R> {
    input: R,
    /// Closed at the end of the input.
    packed: Option<Sender<Vec<u8>>>,
    /// How many more chunks the thread has room for.
    room: usize,
    messages: Receiver<Message>,
    /// It ends by itself once the channels close.
    worker: Option<JoinHandle<Result<(), Error>>>,
    chunk: Cursor<Vec<u8>>,
}

impl<R: Read> Relay<R> {
    pub(super) fn start(input: R, memory_limit: Option<u64>, junk: Option<JunkNote>) -> Result<Self, Error> {
        let ((packed, chunks), (outbox, messages)) = (mpsc::channel(), mpsc::sync_channel(PLAIN_AHEAD));
        let inbox = Inbox { chunks, outbox: outbox.clone(), chunk: Cursor::default() };
        let worker = thread::Builder::new().spawn(move || decode(Members::new(inbox, memory_limit, junk), &outbox))?;
        Ok(Self {
            input,
            packed: Some(packed),
            room: PACKED_AHEAD,
            messages,
            worker: Some(worker),
            chunk: Cursor::default(),
        })
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        if self.chunk.fill_buf()?.is_empty() {
            self.chunk = Cursor::new(self.receive()?);
        }
        Ok(self.chunk.read(buffer)?)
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
                Ok(Message::Plain(chunk)) => return Ok(chunk),
                Err(_) => {
                    let ended = self.worker.take().map_or(Ok(Ok(())), JoinHandle::join);
                    return ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| Vec::new());
                }
            }
        }
    }
}

fn decode(mut members: Members<Inbox>, outbox: &SyncSender<Message>) -> Result<(), Error> {
    loop {
        let (mut chunk, mut len) = (vec![0; CHUNK as usize], 0);
        while let read @ 1.. = members.read(&mut chunk[len..])? {
            len += read;
        }
        chunk.truncate(len);
        if len == 0 || outbox.send(Message::Plain(chunk)).is_err() {
            return Ok(());
        }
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
    chunk: Cursor<Vec<u8>>,
}

impl Read for Inbox {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.fill_buf()?.is_empty()
            && let Ok(chunk) = self.chunks.recv()
            && self.outbox.send(Message::Took).is_ok()
        {
            self.chunk = Cursor::new(chunk);
        }
        self.chunk.read(buffer)
    }
}

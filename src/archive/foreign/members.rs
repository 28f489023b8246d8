//! Decodes a foreign file member by member, since dumps are often many streams joined.

use super::Foreign;
use crate::Error;
use crate::archive::limits::check_memory;
use liblzma::stream::{Action, Status, Stream};
use std::io::{self, BufRead, Read};
use std::sync::{Arc, OnceLock};

/// The longest header of a Zstandard frame.
const ZSTD_HEADER_LEN: usize = 18;
/// Zstandard's largest window is 2 to this power; `zstd --long=31` writes it.
const ZSTD_MAX_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

/// Tunable: how much input is read at once.
const BUFFER: usize = 128 << 10;

/// Where junk after the last member is noted, in place of being an error.
pub(crate) type JunkNote = Arc<OnceLock<u64>>;

/// All members' bytes. Zero bytes may follow any member.
pub(super) struct Members<R> {
    /// The one being read; `None` before the first, in which case `input` is there, and after the last.
    member: Option<(Foreign, Member<Lookahead<R>>)>,
    input: Option<Lookahead<R>>,
    memory_limit: Option<u64>,
    junk: Option<JunkNote>,
}

enum Member<R> {
    Gzip(flate2::bufread::GzDecoder<R>),
    Bzip2(bzip2::bufread::BzDecoder<R>),
    Xz(XzMember<R>),
    Zstandard(zstd::Decoder<'static, R>),
}

impl<R: Read> Members<R> {
    pub(super) fn new(input: R, memory_limit: Option<u64>, junk: Option<JunkNote>) -> Self {
        let input = Lookahead { input, bytes: Vec::new(), at: 0, offset: 0, failure: None };
        Self { member: None, input: Some(input), memory_limit, junk }
    }

    #[inline(never)]
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        if let Some(input) = self.input.take() {
            self.begin(input, None)?;
        }
        while let Some((format, member)) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let (format, outcome) = (*format, member.read(buffer));
            if matches!(outcome, Ok(1..)) {
                return Ok(outcome?);
            }
            let mut input = self.member.take().expect("it is being read").1.into_input();
            match (input.failure.take(), outcome.map_err(Error::from)) {
                (Some(failure), _) => return Err(failure.into()),
                (_, Err(Error::Io(error))) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    return Err(damaged(format, "it is cut short"));
                }
                (_, Err(Error::Io(error))) => return Err(damaged(format, error)),
                (_, outcome) => outcome.and_then(|_| self.begin(input, Some(format)))?,
            }
        }
        Ok(0)
    }

    /// Starts on the member that follows one in the format `before`, if there is one.
    fn begin(&mut self, mut input: Lookahead<R>, before: Option<Foreign>) -> Result<(), Error> {
        while before.is_some()
            && let zeros @ 1.. = input.peek(1).iter().take_while(|&&byte| byte == 0).count()
        {
            input.consume(zeros);
        }
        let start = input.peek(ZSTD_HEADER_LEN).to_vec();
        input.failure.take().map_or(Ok(()), Err)?;
        let format = match (Foreign::detect(&start), before, &self.junk) {
            (Some(format), ..) => format,
            (None, None, _) => return Err(Error::NotForeign),
            (None, Some(_), _) if start.is_empty() => return Ok(()),
            (None, Some(_), Some(junk)) => return junk.set(input.offset).or(Ok(())),
            (None, Some(format), None) => return Err(damaged(format, "junk follows its last whole member")),
        };
        let limit = self.memory_limit.unwrap_or(u64::MAX);
        let member = match format {
            Foreign::Gzip => Member::Gzip(flate2::bufread::GzDecoder::new(input)),
            Foreign::Bzip2 => Member::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            Foreign::Xz => {
                let stream = Stream::new_stream_decoder(limit, 0).map_err(io::Error::from)?;
                Member::Xz(XzMember { input, stream, limit, has_ended: false })
            }
            Foreign::Zstandard => {
                check_memory(zstd_window(&start), self.memory_limit)?;
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(ZSTD_MAX_WINDOW_LOG)?;
                Member::Zstandard(decoder)
            }
        };
        self.member = Some((format, member));
        Ok(())
    }
}

impl<R: BufRead> Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(buffer),
            Self::Bzip2(decoder) => decoder.read(buffer),
            Self::Xz(decoder) => decoder.read(buffer),
            Self::Zstandard(decoder) => decoder.read(buffer),
        }
    }

    fn into_input(self) -> R {
        match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.input,
            Self::Zstandard(decoder) => decoder.finish(),
        }
    }
}

/// A buffered reader that can look ahead across the end of its buffer. A failure of its input ends it and is kept, so
/// that it is not taken for damage.
struct Lookahead<R> {
    input: R,
    bytes: Vec<u8>,
    at: usize,
    /// How many bytes have been consumed.
    offset: u64,
    failure: Option<io::Error>,
}

impl<R: Read> Lookahead<R> {
    /// The next bytes: at least `len`, unless the input ends sooner.
    #[inline(never)]
    fn peek(&mut self, len: usize) -> &[u8] {
        if self.bytes.len() - self.at < len && self.failure.is_none() {
            self.bytes.drain(..std::mem::take(&mut self.at));
            self.failure = self.input.by_ref().take(BUFFER as u64).read_to_end(&mut self.bytes).err();
        }
        &self.bytes[self.at..]
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.peek(1))
    }

    fn consume(&mut self, len: usize) {
        (self.at, self.offset) = (self.at + len, self.offset + len as u64);
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.peek(1).read(buffer).inspect(|&len| self.consume(len))
    }
}

fn damaged(format: Foreign, cause: impl ToString) -> Error {
    Error::DamagedForeign { format: format.to_string(), cause: cause.to_string() }
}

/// The window that a frame's header asks for (RFC 8878, section 3.1.1.1). It never needs more than its content.
fn zstd_window(header: &[u8]) -> u64 {
    const SINGLE_SEGMENT: u8 = 1 << 5;
    let content = zstd::zstd_safe::get_frame_content_size(header).ok().flatten();
    match *header {
        [0x28, _, _, _, flags, window, ..] if flags & SINGLE_SEGMENT == 0 => {
            ((8 + u64::from(window & 7)) << (7 + (window >> 3))).min(content.unwrap_or(u64::MAX))
        }
        _ => content.unwrap_or(0),
    }
}

/// The crate's own reader hides the stream, which alone knows how much memory a refused block needs.
struct XzMember<R> {
    input: R,
    stream: Stream,
    limit: u64,
    has_ended: bool,
}

impl<R: BufRead> Read for XzMember<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let written = self.stream.total_out();
        while !self.has_ended && !buffer.is_empty() && self.stream.total_out() == written {
            let (bytes, read) = (self.input.fill_buf()?, self.stream.total_in());
            let is_last = bytes.is_empty();
            self.has_ended = match self.stream.process(bytes, buffer, Action::Run) {
                Err(liblzma::stream::Error::MemLimit) => return Err(self.over_limit().into()),
                status => status? == Status::StreamEnd,
            };
            self.input.consume((self.stream.total_in() - read) as usize);
            if is_last && !self.has_ended && self.stream.total_out() == written {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        Ok((self.stream.total_out() - written) as usize)
    }
}

impl<R> XzMember<R> {
    /// The stream takes no limit below its need, so the least one that it takes is the need.
    fn over_limit(&mut self) -> Error {
        let mut mebibytes = (1..=8 << 10).map(|count: u64| count << 20);
        let needed = mebibytes.find(|&bytes| self.stream.set_memlimit(bytes).is_ok());
        Error::MemoryLimit { needed: needed.unwrap_or(u64::MAX), limit: self.limit }
    }
}

//! Decodes a foreign file member by member, since dumps are often many streams joined.

use super::{Foreign, SIGNATURE_LEN};
use crate::Error;
use crate::archive::limits::check_memory;
use liblzma::stream::{Action, Status, Stream};
use std::io::{self, BufRead, Read};

/// The longest header of a Zstandard frame.
const ZSTD_HEADER_LEN: usize = 18;
/// Zstandard's largest window is 2 to this power; `zstd --long=31` writes it.
const ZSTD_MAX_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

/// A buffered reader that can look ahead across the end of its buffer.
pub(super) trait Peek: BufRead {
    /// The next bytes: at least `len`, unless the input ends sooner.
    fn peek(&mut self, len: usize) -> &[u8];
}

/// Decodes all of `input`, handing `drain` a reader for each member. Zero bytes may follow any member.
pub(super) fn decode(
    input: &mut impl Peek,
    memory_limit: Option<u64>,
    mut drain: impl FnMut(&mut dyn Read) -> io::Result<()>,
) -> Result<(), Error> {
    let mut format = Foreign::detect(input.peek(SIGNATURE_LEN)).ok_or(Error::NotForeign)?;
    loop {
        member(format, input, memory_limit, &mut drain).map_err(|error| match Error::from(error) {
            Error::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => damaged(format, "it is cut short"),
            Error::Io(error) => damaged(format, error),
            error => error,
        })?;
        while let zeros @ 1.. = input.peek(1).iter().take_while(|&&byte| byte == 0).count() {
            input.consume(zeros);
        }
        format = match input.peek(SIGNATURE_LEN) {
            [] => return Ok(()),
            next => Foreign::detect(next).ok_or_else(|| damaged(format, "junk follows its last whole member"))?,
        };
    }
}

fn damaged(format: Foreign, cause: impl ToString) -> Error {
    Error::DamagedForeign { format: format.to_string(), cause: cause.to_string() }
}

fn member(
    format: Foreign,
    input: &mut impl Peek,
    memory_limit: Option<u64>,
    drain: &mut impl FnMut(&mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    match format {
        Foreign::Gzip => drain(&mut flate2::bufread::GzDecoder::new(input)),
        Foreign::Bzip2 => drain(&mut bzip2::bufread::BzDecoder::new(input)),
        Foreign::Xz => {
            let limit = memory_limit.unwrap_or(u64::MAX);
            drain(&mut XzMember { input, stream: Stream::new_stream_decoder(limit, 0)?, limit, has_ended: false })
        }
        Foreign::Zstandard => {
            check_memory(zstd_window(input.peek(ZSTD_HEADER_LEN)), memory_limit)?;
            let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
            decoder.window_log_max(ZSTD_MAX_WINDOW_LOG)?;
            drain(&mut decoder)
        }
    }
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

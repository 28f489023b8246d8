//! Packing and unpacking between buffers that the caller fills and drains.

use crate::context::{Context, call, call_for_status};
use crate::pointers::{buffer, bytes, null};
use crate::settings::Settings;
use crate::status::{Failure, Status, XWRT_ERROR_ARGUMENT, XWRT_ERROR_STATE, XWRT_MORE, XWRT_OK};
use std::collections::VecDeque;
use std::ffi::{c_int, c_void};
use std::io::{self, BufRead, Read, Write};
use std::mem;
use xwrt::{Decoder, Encoder};

const XWRT_CONTINUE: c_int = 0;
const XWRT_END: c_int = 1;

#[repr(C)]
struct InBuffer {
    data: *const c_void,
    size: usize,
    pos: usize,
}

#[repr(C)]
struct OutBuffer {
    data: *mut c_void,
    size: usize,
    pos: usize,
}

#[derive(Default)]
pub enum Stream {
    #[default]
    Idle,
    Packing(Box<Encoder<VecDeque<u8>>>),
    /// The end of an archive, which waits for room.
    Draining(VecDeque<u8>),
    Unpacking(Box<Decoder<Input>>),
    Failed,
}

/// What is left of the caller's input. Its bytes are lent for one call, and no longer.
#[derive(Default)]
pub struct Input {
    bytes: &'static [u8],
    is_last: bool,
    /// Whether its reader has been told of the end.
    has_ended: bool,
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.has_ended |= self.bytes.is_empty() && self.is_last;
        if self.bytes.is_empty() && !self.has_ended {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            self.bytes.read(buffer)
        }
    }
}

/// One direction: from a state, the input and the room for output, to the next state and a status.
type Step = fn(Stream, &Settings, &mut Input, &mut &mut [u8]) -> Result<(Stream, Status), Failure>;

fn misuse(stream: &Stream) -> Failure {
    let why = match stream {
        Stream::Failed => "the stream has failed",
        _ => "a stream in the other direction is under way",
    };
    Failure::new(XWRT_ERROR_STATE, format_args!("{why}; xwrt_reset() starts anew"))
}

fn input_after_end() -> Failure {
    Failure::new(XWRT_ERROR_STATE, "after XWRT_END, only XWRT_END may follow, and no new input")
}

/// Moves bytes to the output. Returns whether that was all of them.
fn drain(mut pending: impl BufRead, output: &mut &mut [u8]) -> io::Result<bool> {
    loop {
        let bytes = pending.fill_buf()?;
        if bytes.is_empty() || output.is_empty() {
            return Ok(bytes.is_empty());
        }
        let len = output.write(bytes)?;
        pending.consume(len);
    }
}

fn pack(
    stream: Stream,
    settings: &Settings,
    input: &mut Input,
    output: &mut &mut [u8],
) -> Result<(Stream, Status), Failure> {
    let mut encoder = match stream {
        Stream::Idle => Box::new(Encoder::new(VecDeque::new(), &settings.packing())?),
        Stream::Packing(encoder) => encoder,
        Stream::Draining(_) if !input.bytes.is_empty() || !input.is_last => return Err(input_after_end()),
        Stream::Draining(mut rest) => {
            return Ok(if drain(&mut rest, output)? {
                (Stream::Idle, XWRT_OK)
            } else {
                (Stream::Draining(rest), XWRT_MORE)
            });
        }
        other => return Err(misuse(&other)),
    };
    if input.is_last {
        encoder.expect_len(input.bytes.len() as u64);
    }
    // No input is taken while output waits, which bounds the memory.
    while drain(encoder.get_mut(), output)? {
        match (input.bytes, input.is_last) {
            ([], false) => return Ok((Stream::Packing(encoder), XWRT_OK)),
            ([], true) => return pack(Stream::Draining(encoder.finish()?), settings, input, output),
            (bytes, _) => input.bytes = &bytes[encoder.write(bytes)?..],
        }
    }
    Ok((Stream::Packing(encoder), XWRT_MORE))
}

fn unpack(
    stream: Stream,
    settings: &Settings,
    input: &mut Input,
    output: &mut &mut [u8],
) -> Result<(Stream, Status), Failure> {
    let mut decoder = match stream {
        Stream::Idle => Box::new(Decoder::with_options(Input::default(), &settings.unpacking())),
        Stream::Unpacking(decoder) => decoder,
        other => return Err(misuse(&other)),
    };
    let lent = decoder.get_mut();
    if lent.has_ended && (!input.bytes.is_empty() || !input.is_last) {
        return Err(input_after_end());
    }
    (lent.bytes, lent.is_last) = (input.bytes, input.is_last);
    let outcome = drain(&mut decoder, output);
    input.bytes = mem::take(&mut decoder.get_mut().bytes);
    match outcome {
        Ok(true) => Ok((Stream::Idle, XWRT_OK)),
        Ok(false) => Ok((Stream::Unpacking(decoder), XWRT_MORE)),
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok((Stream::Unpacking(decoder), XWRT_OK)),
        Err(error) => Err(error.into()),
    }
}

unsafe fn run(
    context: *mut Context,
    output: *mut OutBuffer,
    input: *mut InBuffer,
    directive: c_int,
    step: Step,
) -> Status {
    let invalid = |why: &str| Failure::new(XWRT_ERROR_ARGUMENT, why);
    unsafe {
        call_for_status(context, |state| {
            let output = output.as_mut().ok_or_else(|| null("output"))?;
            let input = input.as_mut().ok_or_else(|| null("input"))?;
            let room = buffer(output.data, output.size, "output->data")?.get_mut(output.pos..);
            let rest = bytes(input.data, input.size, "input->data")?.get(input.pos..);
            let (mut room, bytes) = room.zip(rest).ok_or_else(|| invalid("a buffer's `pos` is past its `size`"))?;
            if !matches!(directive, XWRT_CONTINUE | XWRT_END) {
                return Err(invalid("`directive` is neither XWRT_CONTINUE nor XWRT_END"));
            }
            let mut rest = Input { bytes, is_last: directive == XWRT_END, has_ended: false };
            // An error or a panic leaves it failed.
            let outcome = step(mem::replace(&mut state.stream, Stream::Failed), &state.settings, &mut rest, &mut room);
            (input.pos, output.pos) = (input.size - rest.bytes.len(), output.size - room.len());
            let status;
            (state.stream, status) = outcome?;
            Ok(status)
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_compress_stream(
    context: *mut Context,
    output: *mut OutBuffer,
    input: *mut InBuffer,
    directive: c_int,
) -> Status {
    unsafe { run(context, output, input, directive, pack) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_decompress_stream(
    context: *mut Context,
    output: *mut OutBuffer,
    input: *mut InBuffer,
    directive: c_int,
) -> Status {
    unsafe { run(context, output, input, directive, unpack) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_reset(context: *mut Context) -> Status {
    unsafe {
        call(context, |state| {
            state.stream = Stream::Idle;
            Ok(())
        })
    }
}

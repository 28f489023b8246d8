//! Each mode's calls to the library, from a reader to a writer.

use crate::args::Args;
use crate::lzcs;
use crate::progress::Progress;
use crate::report::{Context, Failure};
use crate::source::Input;
use std::io::{self, BufRead, Read, Write};
use std::ops::Range;
use xwrt::{Archive, Decoder, Encoder, Error, MAGIC, Source};

/// How much is read between two updates of the progress bar.
const STEP: u64 = 4 << 20;

pub fn pack(
    args: &Args,
    input: &mut dyn Read,
    len: Option<u64>,
    output: &mut dyn Write,
    progress: &Progress,
) -> Result<(), Error> {
    if args.lzcs.lzcs {
        return lzcs::pack(args, input, output);
    }
    let mut encoder = Encoder::new(output, &args.options())?;
    if let Some(len) = len {
        encoder.expect_len(len);
    }
    while encoder.read_from(input.take(STEP))? == STEP {
        progress.set(encoder.progress());
    }
    encoder.finish().map(drop)
}

pub fn unpack(args: &Args, input: &mut dyn Read, output: &mut dyn Write, progress: &Progress) -> Result<(), Error> {
    if args.lzcs.lzcs {
        return lzcs::unpack(args, input, output);
    }
    let mut decoder = Decoder::with_options(input, &args.decode_options());
    while let Some(chunk) = decoder.next_chunk()? {
        output.write_all(chunk)?;
        progress.set(decoder.progress());
    }
    Ok(())
}

/// Unpacks an archive and copies anything else, as `zcat -f` does.
pub fn unpack_or_copy(
    args: &Args,
    input: &mut dyn Read,
    output: &mut dyn Write,
    progress: &Progress,
) -> Result<(), Error> {
    let mut start = Vec::new();
    input.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    let mut whole = start.chain(input);
    if xwrt::is_archive(&start) || args.lzcs.lzcs {
        return unpack(args, &mut whole, output, progress);
    }
    Ok(io::copy(&mut whole, output).map(drop)?)
}

/// Writes the original bytes in `range`, or as many of them as there are.
pub fn range(args: &Args, input: &Input, range: &Range<u64>, output: &mut dyn Write) -> Result<(), Failure> {
    let (options, name) = (args.decode_options(), &input.name);
    let (reached, reader): (u64, Box<dyn BufRead>) = if input.is_seekable() {
        let mut archive = Archive::with_options(&input.file, &options).about(name)?;
        io::Seek::seek(&mut archive, io::SeekFrom::Start(range.start)).about(name)?;
        (archive.original_len(), Box::new(archive))
    } else {
        let mut decoder = Decoder::with_options(&input.file, &options);
        (io::copy(&mut decoder.by_ref().take(range.start), &mut io::sink()).about(name)?, Box::new(decoder))
    };
    if reached < range.start {
        let start = range.start;
        return Err(Failure::error(format_args!("{name}: offset {start} is past the end; it holds {reached} bytes")));
    }
    io::copy(&mut reader.take(range.end - range.start), output).map(drop).about(name)
}

/// Writes the intact blocks. Damage is a warning that lists what was lost.
pub fn recover(args: &Args, input: &Input, output: &mut dyn Write) -> Result<(), Failure> {
    let name = &input.name;
    let (file, options) = (input.file.try_clone().about(name)?, args.decode_options());
    let source = if input.is_seekable() { Source::file(file) } else { Source::spool(file, &options) }.about(name)?;
    let recovery = xwrt::recover(source.reader(), output, &options).about(name)?;
    if !recovery.damaged {
        return Ok(());
    }
    let describe = |loss: &xwrt::Loss| match loss.end {
        Some(end) => format!("{name}: lost bytes {} to {} ({} bytes)\n", loss.start, end - 1, end - loss.start),
        None => format!("{name}: lost whatever followed from byte {}: the end of a frame is missing\n", loss.start),
    };
    let losses: String = recovery.lost.iter().map(describe).collect();
    let all = if losses.is_empty() { "all " } else { "" };
    Err(Failure::warning(format_args!("{losses}{name}: is damaged; recovered {all}{} bytes", recovery.recovered)))
}

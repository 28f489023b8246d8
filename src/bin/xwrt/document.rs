//! What every mode that reads XML shares: opening a source for the library, and saying what went wrong in it.

use crate::args::Args;
use crate::output::STDOUT;
use crate::progress::Progress;
use crate::report::{Context, Failure, printable};
use crate::source::{Input, SIGNATURE_LEN, Source};
use crate::suffix;
use std::io::Seek;
use xwrt::query::{self, Error, Summary};

/// `input` as the library takes it, and whether it is an archive. Reading it moves `progress`.
pub fn open<'a>(
    args: &Args,
    source: &Source,
    input: &'a Input,
    progress: &Progress,
) -> Result<(query::Input<'a>, bool), Failure> {
    let (name, is_seekable) = (&input.name, input.is_seekable());
    let (start, stream) = input.peek(SIGNATURE_LEN).about(name)?;
    let is_archive = xwrt::is_archive(&start);
    if !is_archive && xwrt::Foreign::detect(&start).is_none() && !args.lzcs.lzcs && suffix::is_on(args, source) {
        // Damage to its first bytes must not pass for a document with no match.
        xwrt::Listing::read(stream).about(name)?;
        return Err(Failure::error(format_args!("{name}: not an xwrt archive")));
    }
    let document = if is_seekable {
        (&input.file).rewind().about(name)?;
        query::Input::seekable(progress.watch(&input.file))
    } else {
        query::Input::stream(progress.watch(stream))
    };
    Ok((document.options(args.decode_options()), is_archive))
}

/// Puts a source's name to the library's error.
pub fn about<T>(outcome: Result<T, Error>, name: &str) -> Result<T, Failure> {
    outcome.or_else(|error| match error {
        Error::Input(error) => Err(error).about(name),
        Error::Output(error) => Err(error).about(STDOUT),
        error => Err(Failure::error(format_args!("{name}: {}", printable(error.to_string().as_bytes())))),
    })
}

/// Tells what the reading has shown to be wrong with a source.
pub fn warn(_args: &Args, name: &str, summary: &Summary) -> Result<(), Failure> {
    summary.trailing_data.map_or(Ok(()), |offset| {
        Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}; ignored")))
    })
}

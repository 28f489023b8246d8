//! A source as a tar or zip file: its members, the bytes of one, or all as a new tar file.

use super::Input;
use crate::args::Args;
use crate::progress::Progress;
use crate::report::{Context, Failure};
use std::io::{self, BufReader, Read, Seek, Write};
use xwrt::Error;
use xwrt::collection::{Collection, Members};

const BUFFER: usize = 256 << 10;

/// Its members, if it is a file that can seek and is a collection by the look of it. Anything else is for
/// `Members::stream` to read or to refuse.
pub fn members_of_file(args: &Args, input: &Input, progress: &Progress) -> Result<Option<Members>, Error> {
    if !input.is_seekable() {
        return Ok(None);
    }
    let source = progress.follow(xwrt::Source::file(input.file.try_clone()?)?);
    let collection = Collection::open(&source, &args.decode_options())?;
    // On Windows, reading at an offset moves the position that clones of a file share.
    (&input.file).rewind()?;
    collection.map(|collection| collection.members()).transpose()
}

/// Writes the bytes of the member with this name.
pub fn copy_member(args: &Args, input: &Input, name: &[u8], output: &mut dyn Write) -> Result<(), Failure> {
    fn copy(members: Members<impl Read>, name: &[u8], output: &mut dyn Write, source: &str) -> Result<(), Failure> {
        let (_, mut members) = members.into_member(name).about(source)?;
        io::copy(&mut BufReader::with_capacity(BUFFER, &mut members), output).about(source)?;
        // The member is whole, but a newer one of its name may have been lost.
        members.next_member().about(source).map_err(Failure::warning)?;
        check_end(&members, source)
    }
    let source = &input.name;
    match members_of_file(args, input, &Progress::hidden()).about(source)? {
        Some(members) => copy(members, name, output, source),
        None => copy(Members::stream(&input.file, &args.decode_options()).about(source)?, name, output, source),
    }
}

/// Warns of junk after the archive that the members were in.
pub fn check_end(members: &Members<impl Read>, name: &str) -> Result<(), Failure> {
    members.trailing_data().map_or(Ok(()), |offset| {
        Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}; ignored")))
    })
}

pub fn is_zip(start: &[u8]) -> bool {
    matches!(start, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

/// The members of a zip file as a tar file. `bytes` reads all of `input`.
pub fn zip_as_tar<'a>(
    args: &Args,
    input: &Input,
    is_seekable: bool,
    bytes: impl Read + 'a,
    progress: &Progress,
) -> Result<Box<dyn Read + 'a>, Error> {
    let options = args.decode_options();
    if !is_seekable {
        return Ok(Box::new(Members::stream(progress.watch(bytes), &options)?.into_tar()));
    }
    let source = progress.follow(xwrt::Source::file(input.file.try_clone()?)?);
    Ok(Box::new(Collection::open(&source, &options)?.ok_or(Error::NotACollection)?.members()?.into_tar()))
}

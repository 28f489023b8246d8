//! The LZCS text form: writing and expanding it, and adding documents to a file.

use crate::args::Args;
use crate::output::Output;
use crate::report::{Context, Failure, name_of};
use crate::source::{self, Input, SIGNATURE_LEN, Source};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use xwrt::{Error, lzcs};

fn options(args: &Args) -> lzcs::Options {
    lzcs::Options::new()
        .min_length(args.lzcs.min_length.unwrap_or(0))
        .output_limit(args.lzcs.max_output.unwrap_or(u64::MAX))
        .memory_limit(args.memory_limit().unwrap_or(u64::MAX))
}

fn done(outcome: Result<u64, lzcs::Error>) -> Result<(), Error> {
    outcome.map(drop).map_err(|error| Error::Io(error.into()))
}

pub fn pack(args: &Args, input: &mut dyn Read, output: &mut dyn Write) -> Result<(), Error> {
    done(lzcs::compress(input, output, &options(args)))
}

pub fn unpack(args: &Args, input: &mut dyn Read, output: &mut dyn Write) -> Result<(), Error> {
    done(lzcs::expand(input, output, &options(args)))
}

pub fn print_node(args: &Args, source: &Source, offset: u64) -> Result<(), Failure> {
    let input = Input::open(source)?;
    if !input.is_seekable() {
        return Err(Failure::error(format_args!("{}: --node needs a regular file", input.name)));
    }
    done(lzcs::expand_node(&input.file, offset, Output::stdout()?, &options(args))).about(&input.name)
}

/// The documents to add, one after another.
struct Documents<I> {
    inputs: I,
    current: Option<Input>,
}

impl<I: Iterator<Item = Result<Input, Failure>>> Read for Documents<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(input) = &self.current {
                let len = (&input.file).read(buffer).about(&input.name).map_err(Failure::into_io)?;
                if len > 0 || buffer.is_empty() {
                    return Ok(len);
                }
            }
            self.current = self.inputs.next().transpose().map_err(Failure::into_io)?;
            if self.current.is_none() {
                return Ok(0);
            }
        }
    }
}

/// Adds all the sources to the text at `path`, or none of them: the file is replaced as a whole.
pub fn append(args: &Args, path: &Path) -> Result<(), Failure> {
    let existing =
        Input::open_locked(&Source { path: Some(path.to_owned()), name: name_of(path), is_included: false }, args)?;
    let name = &existing.name;
    let (start, _) = existing.peek(SIGNATURE_LEN).about(name)?;
    if xwrt::is_archive(&start) || xwrt::Foreign::detect(&start).is_some() {
        return Err(Failure::error(format_args!("{name}: is compressed; --append-to adds only to LZCS text")));
    }
    // Listed before the temporary file exists, which `-r` could otherwise find.
    let sources = source::sources(args).collect::<Result<Vec<_>, _>>()?;
    let mut output = Output::replacing(&existing)?;
    let open = |source: &Source| match Input::open(source)? {
        input if input.is_same_file(Some(path), &existing.stat) => {
            Err(Failure::error(format_args!("{}: cannot be appended to itself", input.name)))
        }
        input => Ok(input),
    };
    let documents = Documents { inputs: sources.iter().map(open), current: None };
    let mut old: &File = &existing.file;
    old.rewind().and_then(|()| io::copy(&mut old, &mut output)).and_then(|_| old.rewind()).about(name)?;
    done(lzcs::append(old, documents, &mut output, &options(args))).about(name)?;
    output.replace(args, existing)
}

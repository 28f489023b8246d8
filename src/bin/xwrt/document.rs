//! What every mode that reads XML shares: opening a source for the library, and saying what went wrong in it.

use crate::args::Args;
use crate::output::STDOUT;
use crate::progress::Progress;
use crate::report::{Context, Failure, name_of, note, printable};
use crate::source::{Input, SIGNATURE_LEN, Source};
use crate::suffix;
use std::io::Read;
use std::path::PathBuf;
use xwrt::query::{self, Dtd, Error, Summary};

/// What the files of `--dtd` declare.
pub fn load_dtd(paths: &[PathBuf]) -> Result<Option<Dtd>, Failure> {
    if paths.is_empty() {
        return Ok(None);
    }
    let names: Vec<String> = paths.iter().map(|path| name_of(path)).collect();
    let files = paths.iter().zip(&names).map(|(path, name)| std::fs::read(path).about(name));
    about(Dtd::new(files.collect::<Result<Vec<_>, _>>()?), &names.join(", ")).map(Some)
}

/// Refuses a source that is named as an archive is, but starts as nothing known does. Damage to its first bytes must
/// not pass for a document with no match.
pub fn check_start(args: &Args, source: &Source, start: &[u8]) -> Result<(), Failure> {
    let is_packed = xwrt::is_archive(start) || xwrt::Foreign::detect(start).is_some();
    if is_packed || args.lzcs.lzcs || !suffix::is_on(args, source) {
        return Ok(());
    }
    xwrt::Listing::read(start).about(&source.name)?;
    Err(Failure::error(format_args!("{}: not an xwrt archive", source.name)))
}

/// Gives an input the settings of the command line.
pub fn configure<'a>(args: &Args, source: &Source, input: query::Input<'a>) -> query::Input<'a> {
    // The parser has checked the patterns.
    let input =
        input.name(source.path_lossy()).select(args.collection.selection(source.is_included).unwrap_or_default());
    args.reading.dtd.iter().fold(input.options(args.decode_options()).strict(args.reading.strict), query::Input::dtd)
}

/// `input` as the library takes it, and whether it is an archive. Reading it moves `progress`.
/// What cannot be read twice passes through `tap`.
pub fn open<'a, R: Read + 'a>(
    args: &Args,
    source: &Source,
    input: &'a Input,
    progress: &Progress,
    tap: impl FnOnce(Box<dyn Read + 'a>) -> R,
) -> Result<(query::Input<'a>, bool), Failure> {
    let (name, is_seekable) = (&input.name, input.is_seekable());
    let (start, stream) = input.peek(SIGNATURE_LEN).about(name)?;
    check_start(args, source, &start)?;
    let document = if is_seekable {
        progress.follow(input.file.try_clone().and_then(xwrt::Source::file).about(name)?).into()
    } else {
        query::Input::stream(tap(Box::new(progress.watch(stream))))
    };
    Ok((configure(args, source, document), xwrt::is_archive(&start)))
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
pub fn warn(args: &Args, name: &str, summary: &Summary) -> Result<(), Failure> {
    for warning in &summary.warnings {
        note(args, format_args!("{name}: {}", printable(warning.to_string().as_bytes())));
    }
    for (member, warning) in &summary.member_warnings {
        note(args, format_args!("{name}: {}", printable(format!("{member}: {warning}").as_bytes())));
    }
    summary.trailing_data.map_or(Ok(()), |offset| {
        Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}; ignored")))
    })
}

//! What every mode that reads XML shares: opening a source for the library, and saying what went wrong in it.

use crate::args::Args;
use crate::output::STDOUT;
use crate::progress::Progress;
use crate::report::{Context, Failure, name_of, note, printable};
use crate::source::{Input, SIGNATURE_LEN, Source};
use crate::suffix;
use std::io::Read;
use std::path::PathBuf;
use xwrt::collection::Collection;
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

/// Says why a collection has given no document, if that is so.
pub fn note_no_documents(args: &Args, source: &Source, summary: &Summary) {
    let is_narrowed = args.collection.has_patterns() && !source.is_included && args.table.limit != Some(0);
    let why = match (summary.documents, summary.passed_over) {
        (0, 1..) => "no member that was chosen starts as XML",
        (0, 0) if is_narrowed && is_collection(args, source) => "--include chooses no file in it; --members lists them",
        _ => return,
    };
    note(args, format_args!("{}: {why}", source.name));
}

/// It takes a second look, so it is false for a pipe.
fn is_collection(args: &Args, source: &Source) -> bool {
    let file = source.path.as_ref().filter(|path| path.is_file()).and_then(|path| xwrt::Source::open(path).ok());
    file.is_some_and(|file| matches!(Collection::open(&file, &args.decode_options()), Ok(Some(_))))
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

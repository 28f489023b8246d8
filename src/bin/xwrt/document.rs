//! What every mode that reads XML shares: opening a source for the library, and saying what went wrong in it.

use crate::args::Args;
use crate::output::STDOUT;
use crate::progress::Progress;
use crate::report::{Context, Failure, name_of, note, printable};
use crate::source::{Input, SIGNATURE_LEN, Source};
use crate::suffix;
use std::io::{Read, Seek};
use std::path::PathBuf;
use xwrt::query::{self, Bindings, Dtd, Error, Summary};

const HEADING: &str = "Reading XML";

#[derive(Debug, clap::Args)]
pub struct ReadingArgs {
    /// Bind $NAME to the string VALUE; can be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair, help_heading = HEADING)]
    var: Vec<(String, String)>,
    /// Match PREFIX by this namespace; can be repeated
    #[arg(long, value_name = "PREFIX=URI", value_parser = pair, help_heading = HEADING)]
    namespace: Vec<(String, String)>,
    /// Take entities and attribute types from this DTD; can be repeated
    #[arg(long = "dtd", value_name = "FILE", value_hint = clap::ValueHint::FilePath, help_heading = HEADING)]
    dtd_files: Vec<PathBuf>,
    /// Make every warning about a document an error
    #[arg(long, help_heading = HEADING)]
    pub strict: bool,
    /// What those files declare.
    #[arg(skip)]
    pub dtd: Option<Dtd>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or("expected a name, =, and its value")
}

impl ReadingArgs {
    pub fn load_dtd(&mut self) -> Result<(), Failure> {
        if !self.dtd_files.is_empty() {
            let names: Vec<String> = self.dtd_files.iter().map(|path| name_of(path)).collect();
            let files = self.dtd_files.iter().zip(&names).map(|(path, name)| std::fs::read(path).about(name));
            self.dtd = Some(about(Dtd::new(files.collect::<Result<Vec<_>, _>>()?), &names.join(", "))?);
        }
        Ok(())
    }

    pub fn bindings(&self) -> Bindings {
        let bindings = self.var.iter().fold(Bindings::new(), |bindings, (name, value)| bindings.variable(name, value));
        self.namespace.iter().fold(bindings, |bindings, (prefix, uri)| bindings.namespace(prefix, uri))
    }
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
pub fn configure<'a>(args: &Args, input: query::Input<'a>) -> query::Input<'a> {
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
        (&input.file).rewind().about(name)?;
        query::Input::seekable(progress.watch(&input.file))
    } else {
        query::Input::stream(tap(Box::new(progress.watch(stream))))
    };
    Ok((configure(args, document), xwrt::is_archive(&start)))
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
    summary.trailing_data.map_or(Ok(()), |offset| {
        Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}; ignored")))
    })
}

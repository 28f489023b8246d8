//! Decides where a source's output goes.

use crate::args::{Args, Mode};
use crate::output::Output;
use crate::report::{Context, Failure, name_of};
use crate::source::{Input, SIGNATURE_LEN, Source, collection};
use crate::stat::Stat;
use crate::suffix;
use std::fs;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub enum Target {
    Nowhere,
    Stdout,
    File(PathBuf),
}

impl Target {
    /// The target for a source, which is not opened: opening a FIFO by mistake would hang.
    pub fn of(args: &Args, source: &Source) -> Result<Self, Failure> {
        match (&args.output, &source.path) {
            _ if args.test => Ok(Self::Nowhere),
            (None, Some(path)) if !args.stdout && !matches!(args.mode(), Mode::Range(_)) => {
                beside(args, path, &source.name)
            }
            _ => Self::named(args),
        }
    }

    /// What `-o` names, or else standard output.
    pub fn named(args: &Args) -> Result<Self, Failure> {
        match args.output.as_ref().filter(|path| path.as_os_str() != "-") {
            // A link that the user named is written through, as the shell's `>` does.
            Some(path) if path.is_symlink() && path.is_file() => {
                Ok(Self::File(fs::canonicalize(path).about(&name_of(path))?))
            }
            Some(path) => Ok(Self::File(path.clone())),
            None => Ok(Self::Stdout),
        }
    }

    pub fn open(&self, args: &Args, input: &Input) -> Result<Option<Output>, Failure> {
        let is_binary = matches!(args.mode(), Mode::Pack | Mode::Recompress);
        (!matches!(self, Self::Nowhere)).then(|| self.create(args, input, is_binary)).transpose()
    }

    /// Opens a file or standard output. Binary data is kept from a terminal.
    pub fn create(&self, args: &Args, input: &Input, is_binary: bool) -> Result<Output, Failure> {
        let output = match self {
            Self::File(path) => args.patch.check_output(path).and_then(|()| Output::create(path, input, args.force))?,
            _ => Output::stdout()?,
        };
        if Stat::of_file(&output.file).is_ok_and(|stat| input.is_same_file(None, &stat)) {
            return Err(Failure::error(format_args!("{}: is the same file as the output", input.name)));
        }
        if is_binary && !args.force && output.file.is_terminal() {
            return Err(Failure::error("an archive is not written to a terminal; redirect it, use -f, or see --help"));
        }
        Ok(output)
    }
}

/// The name of what `--recompress` takes out of a file.
fn contents_name(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut start = Vec::new();
    fs::File::open(path)?.take(SIGNATURE_LEN as u64).read_to_end(&mut start)?;
    Ok(if collection::is_zip(&start) { Some(suffix::zip_as_tar(path)) } else { suffix::strip_foreign(path) })
}

/// The source's own name, with the suffix added or taken off.
fn beside(args: &Args, path: &Path, name: &str) -> Result<Target, Failure> {
    let skip = |why: &str| Err(Failure::warning(format_args!("{name}: {why}")));
    if !Stat::of_path(path).about(name)?.is_file() {
        return skip("is not a regular file, skipped; -c or -o reads it");
    }
    let suffix = args.suffix();
    match (args.mode().packs(), suffix::strip(path, &suffix)) {
        (true, Some(_)) if !args.force => {
            skip(&format!("already ends in {}, skipped; -f packs it again", suffix.display()))
        }
        (true, _) => {
            let inner = if args.mode() == Mode::Recompress { contents_name(path).about(name)? } else { None };
            let mut packed = inner.as_deref().unwrap_or(path).as_os_str().to_owned();
            packed.push(suffix);
            Ok(Target::File(packed.into()))
        }
        (_, Some(original)) => Ok(Target::File(original)),
        (_, None) => {
            // For a .gz or .xz file, what it is says more than what its name lacks.
            let start = fs::File::open(path).about(name)?.take(SIGNATURE_LEN as u64);
            match xwrt::Listing::read(start) {
                Err(error @ xwrt::Error::NotAnArchive { looks_like: Some(_), .. }) => Err(error).about(name),
                _ => skip(&format!("does not end in {}, skipped; -c or -o unpacks it", suffix.display())),
            }
        }
    }
}

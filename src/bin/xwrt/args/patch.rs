//! `--patch-from`: opens the bases, and keeps them from being removed or overwritten.

use super::FILES;
use crate::report::{Failure, name_of};
use crate::stat::Stat;
use clap::builder::{PathBufValueParser, TypedValueParser};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use xwrt::{Base, Source};

#[derive(Debug, Default, clap::Args)]
pub struct PatchArgs {
    /// Pack or read against the earlier version in FILE; repeat for a chain, oldest first
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath, help_heading = FILES)]
    #[arg(value_parser = PathBufValueParser::new().try_map(open), conflicts_with_all = ["xbw", "index"])]
    patch_from: Vec<(PathBuf, Base)>,
}

/// A regular file is opened anew for each read, so that a chain can be longer than the limit on open files.
fn open(path: PathBuf) -> io::Result<(PathBuf, Base)> {
    let file = File::open(&path)?;
    let (stat, own) = (Stat::of_file(&file)?, path.clone());
    let source = match stat.regular().map(fs::Metadata::len) {
        Some(len @ 1..=SMALL) => Source::new(len, move |offset, buffer| Source::open(&own)?.read_at(offset, buffer)),
        _ => Source::file(file)?,
    };
    let base = Base::new(source, &name_of(&path));
    Ok((path, base))
}

/// Opening a file for each read costs too much for a base that is read in many ranges.
const SMALL: u64 = 4 << 20;

impl PatchArgs {
    /// Oldest first.
    pub fn bases(&self) -> impl Iterator<Item = &Base> {
        self.patch_from.iter().map(|(_, base)| base)
    }

    /// Fails, with a warning, if `path` is a base under any name.
    pub fn check_removal(&self, path: Option<&Path>) -> Result<(), Failure> {
        match path.filter(|path| self.is_base(path)) {
            Some(path) => {
                Err(Failure::warning(format_args!("{}: is a base of --patch-from, not removed", name_of(path))))
            }
            None => Ok(()),
        }
    }

    /// Fails if writing to `path` would replace a base.
    pub fn check_output(&self, path: &Path) -> Result<(), Failure> {
        match self.is_base(path) {
            true => Err(Failure::error(format_args!("{}: is a base of --patch-from, not overwritten", name_of(path)))),
            false => Ok(()),
        }
    }

    fn is_base(&self, path: &Path) -> bool {
        let real = (!self.patch_from.is_empty()).then(|| fs::canonicalize(path).ok()).flatten();
        real.is_some_and(|real| {
            self.patch_from.iter().any(|(base, _)| fs::canonicalize(base).is_ok_and(|base| base == real))
        })
    }
}

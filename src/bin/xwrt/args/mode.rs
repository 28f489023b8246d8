//! The one thing that a command line asks for.

use super::Args;
use crate::report::Failure;
use std::ops::Range;
use std::path::Path;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode<'a> {
    Pack,
    Recompress,
    /// With `--test`, the output is dropped. So it is for `Recover` and `Expand`.
    Unpack,
    Range(&'a Range<u64>),
    Recover,
    /// An archive's sizes, or with `--members` a collection's names.
    List,
    Train,
    Query(&'a str),
    Edit(&'a str),
    Grep,
    Paths,
    Table(&'a str),
    /// The four modes of LZCS text.
    Reduce,
    Expand,
    Append(&'a Path),
    Node(u64),
    Man,
    Completions(clap_complete::Shell),
}

impl Mode<'_> {
    /// Whether it turns a file into one with the suffix.
    pub fn packs(self) -> bool {
        matches!(self, Self::Pack | Self::Recompress | Self::Reduce)
    }

    /// Whether it reads the XML in an archive, a plain file or a foreign one, and exits as grep does.
    pub fn reads_documents(self) -> bool {
        matches!(self, Self::Query(_) | Self::Edit(_) | Self::Grep | Self::Paths | Self::Table(_))
    }

    /// Whether it turns a whole file into another.
    pub fn is_whole(self) -> bool {
        self.packs() || matches!(self, Self::Unpack | Self::Expand)
    }
}

impl Args {
    pub fn mode(&self) -> Mode<'_> {
        let (Self { query, lzcs, .. }, unpacks) = (self, self.decompress || self.test);
        // Where the parser lets the flags of two modes stand together, the earlier here wins.
        let asked = [
            query.query.last().map(String::as_str).map(if query.is_edit() { Mode::Edit } else { Mode::Query }),
            (!query.grep.is_empty()).then_some(Mode::Grep),
            query.paths.then_some(Mode::Paths),
            self.table.table.as_deref().map(Mode::Table),
            self.completions.map(Mode::Completions),
            self.man.then_some(Mode::Man),
            self.train.then_some(Mode::Train),
            (self.list || self.collection.members).then_some(Mode::List),
            self.range.as_ref().map(Mode::Range),
            self.recover.then_some(Mode::Recover),
            lzcs.append_to.as_deref().map(Mode::Append),
            lzcs.node.map(Mode::Node),
            lzcs.lzcs.then_some(if unpacks { Mode::Expand } else { Mode::Reduce }),
            unpacks.then_some(Mode::Unpack),
            self.recompress.then_some(Mode::Recompress),
        ];
        asked.into_iter().flatten().next().unwrap_or(Mode::Pack)
    }

    /// The checks that the parser cannot make.
    pub fn validate(&self) -> Result<(), Failure> {
        let (mode, suffix) = (self.mode(), self.suffix());
        if matches!(mode, Mode::Man | Mode::Completions(_)) {
            return Ok(());
        }
        self.options().validate().map_err(Failure::error)?;
        if suffix.is_empty() || suffix.to_string_lossy().contains(std::path::is_separator) {
            return Err(Failure::error("the suffix must not be empty or hold a path separator"));
        }
        let joins = matches!(mode, Mode::Table(_) | Mode::Train);
        if self.output.is_some() && !joins && (self.files.len() > 1 || self.recursive) {
            return Err(Failure::error("-o takes one source; to join several, use -c"));
        }
        if self.collection.member().is_some() {
            match mode {
                Mode::Unpack if self.stdout || self.test || self.output.is_some() => {}
                Mode::Unpack => {
                    return Err(Failure::error("no file is named after a member; use -c or -o with --member"));
                }
                _ if mode.reads_documents() || self.collection.members => {}
                _ => {
                    return Err(Failure::error(
                        "--member goes with -dc or -d -o, or with a query, a search or a table",
                    ));
                }
            }
        }
        if self.lzcs.lzcs && matches!(mode, Mode::List | Mode::Range(_) | Mode::Recover) {
            return Err(Failure::error("--list, --range and --recover work on archives, not with --lzcs"));
        }
        Ok(())
    }
}

//! The flags that choose among many documents: the files under `-r`, and the members of a tar or zip file.

use std::ffi::OsString;
use xwrt::collection::{Patterns, Selection};

const HEADING: &str = "Many documents: tar files, zip files and folders";

#[derive(Debug, Default, clap::Args)]
pub struct CollectionArgs {
    /// List the members of a tar or zip file; with -v, sizes and times
    #[arg(long, group = "report", help_heading = HEADING)]
    #[arg(conflicts_with_all = ["list", "test", "range", "recover", "output", "question", "train", "recompress", "lzcs"])]
    pub members: bool,
    /// Take only the member NAME; with -dc or -d -o, write its bytes
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = HEADING)]
    member: Option<OsString>,
    /// Take only the members, or files under -r, that match; can be repeated
    #[arg(long, value_name = "GLOB", value_parser = glob, help_heading = HEADING)]
    include: Vec<String>,
    /// Print only the name of each member or file that has a match
    #[arg(long, requires = "question", conflicts_with_all = ["paths", "table", "edit", "count"], help_heading = HEADING)]
    pub files_with_matches: bool,
}

fn glob(text: &str) -> Result<String, xwrt::Error> {
    Patterns::new([text]).map(|_| text.into())
}

impl CollectionArgs {
    pub fn member(&self) -> Option<&[u8]> {
        self.member.as_ref().map(|name| name.as_encoded_bytes())
    }

    pub fn has_patterns(&self) -> bool {
        !self.include.is_empty()
    }

    /// What `--include` asks for, if it is given.
    pub fn patterns(&self) -> Result<Option<Patterns>, xwrt::Error> {
        self.has_patterns().then(|| Patterns::new(&self.include)).transpose()
    }

    /// The members to read. A collection that `--include` has itself chosen under `-r` is not narrowed by it again.
    pub fn selection(&self, is_included: bool) -> Result<Selection, xwrt::Error> {
        let selection = self.member().into_iter().fold(Selection::new(), Selection::member);
        Ok(self.patterns()?.filter(|_| !is_included).into_iter().fold(selection, Selection::include))
    }
}

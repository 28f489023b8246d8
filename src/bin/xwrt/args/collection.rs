//! The flags that choose among many documents: the files under `-r`, and the members of a tar or zip file.

use xwrt::collection::Patterns;

const HEADING: &str = "Many documents";

#[derive(Debug, clap::Args)]
pub struct CollectionArgs {
    /// Take only the files under -r that match GLOB; can be repeated
    #[arg(long, value_name = "GLOB", value_parser = glob, help_heading = HEADING)]
    include: Vec<String>,
}

fn glob(text: &str) -> Result<String, xwrt::Error> {
    Patterns::new([text]).map(|_| text.into())
}

impl CollectionArgs {
    /// What `--include` asks for, if it is given.
    pub fn patterns(&self) -> Result<Option<Patterns>, xwrt::Error> {
        (!self.include.is_empty()).then(|| Patterns::new(&self.include)).transpose()
    }
}

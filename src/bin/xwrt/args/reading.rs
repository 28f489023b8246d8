//! The flags of every mode that reads XML.

use std::path::PathBuf;
use xwrt::query::{Bindings, Dtd};

const HEADING: &str = "Reading XML";

#[derive(Debug, Default, clap::Args)]
pub struct ReadingArgs {
    /// Bind $NAME to the string VALUE; can be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair, help_heading = HEADING)]
    var: Vec<(String, String)>,
    /// Match PREFIX by this namespace; can be repeated
    #[arg(long, value_name = "PREFIX=URI", value_parser = pair, help_heading = HEADING)]
    namespace: Vec<(String, String)>,
    /// Take entities and attribute types from this DTD; can be repeated
    #[arg(long = "dtd", value_name = "FILE", value_hint = clap::ValueHint::FilePath, help_heading = HEADING)]
    pub dtd_files: Vec<PathBuf>,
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
    pub fn bindings(&self) -> Bindings {
        let bindings = self.var.iter().fold(Bindings::new(), |bindings, (name, value)| bindings.variable(name, value));
        self.namespace.iter().fold(bindings, |bindings, (prefix, uri)| bindings.namespace(prefix, uri))
    }
}

//! Queries, searches and edits.

use crate::args::Args;
use std::process::ExitCode;

#[derive(Debug, clap::Args)]
pub struct QueryArgs {}

impl QueryArgs {
    /// Whether `run` takes over from the ordinary modes.
    pub fn is_requested(&self) -> bool {
        false
    }
}

pub fn run(_args: &Args) -> ExitCode {
    ExitCode::from(2)
}

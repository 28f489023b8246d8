//! The flags of the LZCS text form.

use crate::sizes;
use clap::ValueHint;
use std::path::PathBuf;

const HEADING: &str = "LZCS text";

#[derive(Debug, Default, clap::Args)]
pub struct LzcsArgs {
    /// Write text in which repeated nodes are references; with -d, expand it
    #[arg(long, conflicts_with_all = ["xbw", "index", "backend"], help_heading = HEADING)]
    pub lzcs: bool,
    /// Leave text blocks shorter than N bytes as they are
    #[arg(long, value_name = "N", requires = "lzcs", help_heading = HEADING)]
    pub min_length: Option<usize>,
    /// Add the documents to the LZCS text in FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "lzcs", help_heading = HEADING)]
    #[arg(conflicts_with_all = ["decompress", "test", "stdout", "output", "rm", "verify"])]
    pub append_to: Option<PathBuf>,
    /// Print only the node at this byte offset, expanded
    #[arg(long, value_name = "OFFSET", requires = "lzcs", help_heading = HEADING)]
    #[arg(conflicts_with_all = ["compress", "test", "output", "rm", "append_to"])]
    pub node: Option<u64>,
    /// Refuse to expand to more than SIZE
    #[arg(long, value_name = "SIZE", value_parser = sizes::parse, requires = "lzcs", help_heading = HEADING)]
    pub max_output: Option<u64>,
}

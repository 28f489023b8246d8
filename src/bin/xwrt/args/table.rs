//! The flags of `--table`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;
use xwrt::table::{Compression, Format};

const HEADING: &str = "Tables";
/// The names of the formats, which are their suffixes too, and then other suffixes.
const FORMATS: [(&str, Format); 6] = [
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("jsonl", Format::JsonLines),
    ("arrow", Format::Arrow),
    ("feather", Format::Feather),
    ("parquet", Format::Parquet),
];
const OTHER_SUFFIXES: [(&str, Format); 3] =
    [("ndjson", Format::JsonLines), ("arrows", Format::Arrow), ("pq", Format::Parquet)];
const COMPRESSED_SUFFIXES: [(&str, Compression); 3] =
    [("gz", Compression::Gzip), ("zst", Compression::Zstandard), ("zstd", Compression::Zstandard)];

#[derive(Debug, Default, clap::Args)]
pub struct TableArgs {
    /// Write a table, with a row for each node that XPATH finds
    #[arg(long, value_name = "XPATH", group = "question", conflicts_with_all = ["count", "text"], help_heading = HEADING)]
    pub table: Option<String>,
    /// Take only this column, with XPATH relative to the row; NAME= is optional; can be repeated
    #[arg(long, value_name = "NAME=XPATH", value_parser = column, requires = "table", help_heading = HEADING)]
    pub column: Vec<(Option<String>, String)>,
    /// csv, tsv, jsonl, arrow, feather or parquet [default: by the suffix of -o, or csv]
    #[arg(long, value_name = "NAME", requires = "table", hide_possible_values = true, help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(FORMATS.map(|format| format.0)).try_map(|name| format_named(&name).ok_or("unknown")))]
    pub format: Option<Format>,
    /// Print only the names and types of the columns
    #[arg(long, requires = "table", conflicts_with = "format", help_heading = HEADING)]
    pub schema: bool,
    /// Use the columns and types that --schema printed to FILE
    #[arg(long, value_name = "FILE", requires = "table", conflicts_with = "all_text", help_heading = HEADING)]
    pub schema_from: Option<PathBuf>,
    /// Give a column a type, such as integer or date:%d/%m/%Y; can be repeated
    #[arg(long = "type", value_name = "NAME=TYPE", value_parser = typed, requires = "table", help_heading = HEADING)]
    pub types: Vec<(String, String)>,
    /// Make a struct of each child that has attributes or children
    #[arg(long, requires = "table", help_heading = HEADING)]
    pub nested: bool,
    /// Strip white space around values
    #[arg(long, requires = "table", help_heading = HEADING)]
    pub trim: bool,
    /// Stop after N rows, or N matches of --query or --grep
    #[arg(long, value_name = "N", requires = "question", conflicts_with = "edit", help_heading = HEADING)]
    pub limit: Option<u64>,
    /// Leave out the documents that cannot be read, with a warning
    #[arg(long, requires = "table", help_heading = HEADING)]
    pub skip_broken: bool,
    /// Take every value for text
    #[arg(long, requires = "table", help_heading = HEADING)]
    pub all_text: bool,
    /// In CSV and TSV, put no ' before text that a spreadsheet would run
    #[arg(long, requires = "table", help_heading = HEADING)]
    pub verbatim: bool,
}

pub fn format_named(name: &str) -> Option<Format> {
    FORMATS.iter().chain(&OTHER_SUFFIXES).find(|format| format.0.eq_ignore_ascii_case(name)).map(|format| format.1)
}

pub fn compression_named(suffix: &str) -> Option<Compression> {
    COMPRESSED_SUFFIXES.iter().find(|one| one.0.eq_ignore_ascii_case(suffix)).map(|one| one.1)
}

/// Splits at the first `=` that is in no predicate, and in no function's arguments.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let is_closed = |name: &str, [open, close]: [char; 2]| name.matches(open).count() <= name.matches(close).count();
    let pairs = || text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let mut outside = pairs().filter(|(name, _)| is_closed(name, ['[', ']']));
    // A name that is no expression may have a lone parenthesis.
    outside.find(|(name, _)| is_closed(name, ['(', ')']) || !is_closed(text, ['(', ')']))
}

/// Its name, unless it is a bare path, and its expression.
fn column(text: &str) -> Result<(Option<String>, String), &'static str> {
    match split_name(text) {
        Some(("", _)) => Err("write it as NAME=XPATH, such as id=@id, or as a bare path"),
        Some((name, expression)) => Ok((Some(name.into()), expression.into())),
        None => Ok((None, text.into())),
    }
}

fn typed(text: &str) -> Result<(String, String), &'static str> {
    let pair = split_name(text).filter(|(name, _)| !name.is_empty());
    pair.map(|(name, words)| (name.into(), words.into())).ok_or("write it as NAME=TYPE, such as @id=integer")
}

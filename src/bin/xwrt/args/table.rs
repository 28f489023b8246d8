//! The flags of `--table`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use xwrt::table::Format;

const HEADING: &str = "Tables";
/// The names of the formats, which are their suffixes too, and then other suffixes.
const FORMATS: [(&str, Format); 5] = [
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("jsonl", Format::JsonLines),
    ("arrow", Format::Arrow),
    ("parquet", Format::Parquet),
];
const OTHER_SUFFIXES: [(&str, Format); 3] =
    [("ndjson", Format::JsonLines), ("arrows", Format::Arrow), ("pq", Format::Parquet)];

#[derive(Debug, clap::Args)]
pub struct TableArgs {
    /// Write a table, with a row for each node that XPATH finds
    #[arg(long, value_name = "XPATH", group = "question", conflicts_with_all = ["count", "text"], help_heading = HEADING)]
    pub table: Option<String>,
    /// Take only this column, relative to the row; can be repeated
    #[arg(long, value_name = "NAME=XPATH", value_parser = column, requires = "table", help_heading = HEADING)]
    pub column: Vec<(String, String)>,
    /// csv, tsv, jsonl, arrow or parquet [default: by the suffix of -o, or csv]
    #[arg(long, value_name = "NAME", requires = "table", hide_possible_values = true, help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(FORMATS.map(|format| format.0)).try_map(|name| format_named(&name).ok_or("unknown")))]
    pub format: Option<Format>,
    /// Print only the names and types of the columns
    #[arg(long, requires = "table", conflicts_with = "format", help_heading = HEADING)]
    pub schema: bool,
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

/// An `=` in a predicate does not end a name.
fn column(text: &str) -> Result<(String, String), &'static str> {
    let pair = text
        .split_once('=')
        .filter(|(name, _)| !name.is_empty() && name.matches('[').count() == name.matches(']').count());
    pair.map(|(name, expression)| (name.into(), expression.into())).ok_or("write it as NAME=XPATH, such as id=@id")
}

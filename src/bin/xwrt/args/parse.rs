//! From the process's arguments to `Args`, or to help or a complaint.

use super::{Args, manual, quick, shorthand};
use crate::report::say;
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};
use std::ffi::OsString;
use std::process::ExitCode;

/// These modes keep status 1 for "no hit", so their errors are 2.
const SEARCHES: [&str; 4] = ["--query", "--paths", "--grep", "--table"];

/// Parses the process's arguments, or prints help or a complaint and gives the exit status.
pub fn command_line() -> Result<Args, ExitCode> {
    quick::parse(std::env::args_os().skip(1)).map_or_else(|| in_full(std::env::args_os()), Ok)
}

/// The same for any words, of which the first is the command's name.
pub(super) fn in_full(words: impl Iterator<Item = OsString>) -> Result<Args, ExitCode> {
    let mut command = Args::command();
    let words = shorthand::expand_levels(&command, words);
    let matches = command.try_get_matches_from_mut(&words).map_err(|error| explain(&error, &words))?;
    let mut args = Args::from_arg_matches(&matches).map_err(|error| explain(&error, &words))?;
    let is_given = |arg: &&clap::Arg| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
    let flags = command.get_arguments().filter(is_given).filter_map(clap::Arg::get_long);
    args.given = flags.flat_map(|flag| vec![flag.to_owned(); occurrences(flag, &words).max(1)]).collect();
    Ok(args)
}

/// How often a flag stands there by its long name. The parser keeps only the last of most.
fn occurrences(flag: &str, words: &[OsString]) -> usize {
    let is_flag = |word: &str| word.split('=').next().and_then(|name| name.strip_prefix("--")) == Some(flag);
    words.iter().take_while(|word| *word != "--").filter(|word| is_flag(&word.to_string_lossy())).count()
}

fn explain(error: &clap::Error, words: &[OsString]) -> ExitCode {
    let has = |flag: &str| words.iter().any(|word| word.as_encoded_bytes().starts_with(flag.as_bytes()));
    let is_brief = error.kind() == ErrorKind::DisplayHelp && !has("--help");
    let printed = if is_brief { manual::brief().print_help() } else { error.print() }.is_ok();
    if error.use_stderr() && words.last().is_some_and(|word| word == "-l") {
        say(format_args!("to list an archive, use --list"));
    }
    if error.use_stderr() && has("--table") && has("--json") {
        say(format_args!("for a table in JSON, use --format jsonl"));
    }
    ExitCode::from(if printed && !error.use_stderr() { 0 } else { 1 + u8::from(SEARCHES.into_iter().any(has)) })
}

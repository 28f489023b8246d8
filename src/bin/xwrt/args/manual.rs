//! The prose around the list of flags, and the man page and completions made from both.

use crate::args::Args;
use crate::output::{Output, STDOUT};
use crate::report::{Context, Failure};
use clap::CommandFactory;
use std::io::{self, Write};

pub const DESCRIPTION: &str = "\
xwrt is a lossless compressor for XML. It separates the markup from the values, groups the values by element, \
and codes each group in the way that suits it. Any other bytes pack and come back exactly too.

It packs FILE into FILE.xwrt and keeps FILE. With no FILE it is a filter from standard input to standard output. \
An output file appears whole or not at all, and replaces an existing one only with -f.";

/// The flags that `-h` shows.
const COMMON: &str = "decompress recompress test list train model patch-from stdout output force rm recursive level \
query grep count text paths table column format threads verbose quiet help version";

/// Each works after those before it, in a folder with `data.xml`, `dump.xml.gz` and the folders that they name.
const EXAMPLES: [(&str, &str); 8] = [
    ("xwrt data.xml", "write data.xml.xwrt and keep data.xml"),
    ("xwrt -d data.xml.xwrt -o copy.xml", "get the same bytes back"),
    ("xwrt --recompress dump.xml.gz", "write dump.xml.xwrt"),
    ("xwrt -9 --rm -r dumps", "pack a folder's files and remove them"),
    ("tar -I xwrt -cf site.tar.xwrt site", "pack a folder as a tar file"),
    ("xwrt --list -v data.xml.xwrt", "see where the bytes go"),
    ("xwrt --query //name data.xml.xwrt", "print matches without unpacking"),
    ("xwrt --table //day data.xml.xwrt", "print records as CSV"),
];

const NOTES: &str = "\
Exit status: 0 success, 1 error, 2 warning.
For queries, searches and tables: 0 a hit, 1 none, 2 error.";

pub fn after_help() -> String {
    let examples = EXAMPLES.map(|(command, effect)| format!("  {command:36}{effect}\n")).concat();
    format!("Examples:\n{examples}\n{NOTES}")
}

/// The command with its common flags alone.
pub fn brief() -> clap::Command {
    let is_common = |arg: &clap::Arg| arg.get_long().is_none_or(|flag| COMMON.split(' ').any(|common| common == flag));
    Args::command().mut_args(|arg| if is_common(&arg) { arg } else { arg.hide(true) })
}

/// Prints completions for a shell, or else the man page.
pub fn print(shell: Option<clap_complete::Shell>) -> Result<(), Failure> {
    let mut text = Vec::new();
    match shell {
        Some(shell) => clap_complete::generate(shell, &mut Args::command(), "xwrt", &mut text),
        None => man_page(&mut text).about("the man page")?,
    }
    Output::stdout()?.write_all(&text).about(STDOUT)
}

fn man_page(out: &mut Vec<u8>) -> io::Result<()> {
    // The generator would run the examples together as one paragraph.
    clap_mangen::Man::new(Args::command().after_help(None::<&str>)).render(out)?;
    let examples = EXAMPLES.map(|(command, effect)| format!(".TP\n.B {command}\n{effect}\n")).concat();
    out.write_all(format!(".SH EXAMPLES\n{examples}.SH NOTES\n{NOTES}\n").replace('-', "\\-").as_bytes())
}

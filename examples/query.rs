//! Prints the place and the text of each match: `cargo run --example query //station/name wratislavia/sample.xml`.

use std::error::Error;
use std::fs::File;
use std::io::{self, Write};
use xwrt::query::{Input, Query};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, expression, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give an XPath expression and a file".into());
    };
    let (input, mut out) = (Input::seekable(File::open(path)?), io::stdout().lock());
    let summary = Query::new(expression)?.nodes(input, |node| writeln!(out, "{}\t{}", node.offset, node.text))?;
    summary.warnings.iter().for_each(|warning| eprintln!("{path}: {warning}"));
    Ok(())
}

//! Prints the results of a query or a search: for people, ended with NUL, or as JSON.

use crate::args::Args;
use crate::document;
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Context, Failure, printable};
use crate::source::{Input, Source};
use crate::target::Target;
use std::io::{self, BufWriter, IsTerminal, Write};
use xwrt::query::{self, Error, Query, Search, Summary};

pub struct Printer<'a> {
    args: &'a Args,
    /// What stands before each result: the source's name, where there are several.
    label: String,
    out: BufWriter<&'a mut Output>,
    progress: Progress,
}

/// Opens a source and the output, and has `work` print to it.
pub fn run(
    args: &Args,
    source: &Source,
    work: impl FnOnce(&mut Printer<'_>, query::Input<'_>) -> Result<Summary, Error>,
) -> Result<Summary, Failure> {
    let input = Input::open_archive(source, args)?;
    let mut output = Target::named(args)?.create(args, &input, false)?;
    // A bar would get in the way of results that are being shown.
    let is_hidden = output.file.is_terminal() && !args.query.count;
    let progress = if is_hidden { Progress::hidden() } else { Progress::new(args, &input.name, input.len()) };
    let (document, _) = document::open(args, source, &input, &progress)?;
    let label = if args.files.len() > 1 || args.recursive { format!("{}:", input.name) } else { String::new() };
    let mut printer = Printer { args, label, out: BufWriter::with_capacity(super::BUFFER, &mut output), progress };
    let summary = document::about(work(&mut printer, document), &input.name)?;
    printer.out.flush().about(&input.name)?;
    drop(printer);
    output.commit(false).map(|()| summary)
}

impl Printer<'_> {
    pub fn query(&mut self, query: &Query, input: query::Input<'_>) -> Result<Summary, Error> {
        if self.args.query.count {
            return self.count(query.count(input)?);
        }
        if self.args.query.text {
            return query.texts(input, |text| self.line(text.as_bytes()));
        }
        query.matches(input, |one| self.line(one.bytes()))
    }

    pub fn search(&mut self, search: &Search, input: query::Input<'_>) -> Result<Summary, Error> {
        if self.args.query.count {
            return self.count(search.count(input)?);
        }
        search.hits(input, |hit| {
            let [path, value] = [&hit.path, &hit.value].map(|text| printable(text.as_bytes()));
            self.line(format!("{}\t{path}\t{value}", hit.offset).as_bytes())
        })
    }

    fn count(&mut self, summary: Summary) -> Result<Summary, Error> {
        self.progress = Progress::hidden();
        self.line(summary.count.to_string().as_bytes()).map(|()| summary).map_err(Error::Output)
    }

    fn line(&mut self, bytes: &[u8]) -> io::Result<()> {
        let end = if self.args.query.null { b"\0" } else { b"\n" };
        [self.label.as_bytes(), bytes, end].iter().try_for_each(|part| self.out.write_all(part))
    }
}

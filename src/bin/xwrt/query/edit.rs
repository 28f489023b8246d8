//! An edit of one source: in place and under a lock, unless the output is to go elsewhere.

use crate::args::Args;
use crate::document;
use crate::output::{Output, STDOUT};
use crate::progress::Progress;
use crate::report::{Context, Failure};
use crate::source::{Input, Source};
use crate::target::Target;
use std::io::{BufWriter, Write};
use xwrt::query::{Edit, Query, Summary};

pub fn run(args: &Args, query: &Query, edit: &Edit, source: &Source) -> Result<Summary, Failure> {
    let in_place = args.output.is_none() && !args.stdout && source.path.is_some();
    let input = if in_place { Input::open_locked(source, args) } else { Input::open_archive(source, args) }?;
    let progress = Progress::new(args, &input.name, input.len());
    let (document, is_archive) = document::open(args, source, &input, &progress)?;
    let mut output =
        if in_place { Output::replacing(&input) } else { Target::named(args)?.create(args, &input, is_archive) }?;
    let write = |output: &mut dyn Write| {
        let mut buffered = BufWriter::with_capacity(super::BUFFER, output);
        let summary = document::about(query.edit(edit, document, &mut buffered), &input.name)?;
        buffered.flush().about(STDOUT).map(|()| summary)
    };
    let summary = write(&mut output)?;
    drop(progress);
    match (in_place, summary.count) {
        (true, 0) => {}
        (true, _) => output.replace(args, &input)?,
        (false, _) => output.commit(false)?,
    }
    Ok(summary)
}

//! The `xwrt` command: arguments, safe file handling and reports around the library.

mod args;
mod attributes;
mod convert;
mod document;
mod heap;
mod list;
mod lock;
mod lzcs;
mod output;
mod progress;
mod query;
mod report;
mod room;
mod signals;
mod sizes;
mod source;
mod stat;
mod suffix;
mod table;
mod tally;
mod target;
mod train;
#[cfg(windows)]
mod windows;
mod work;

use args::{Mode, manual};
use report::{Failure, Status};
use source::Source;
use std::process::ExitCode;

fn main() -> ExitCode {
    heap::tune();
    signals::install();
    // A panic has printed its message, and removed any temporary file on its way up.
    std::panic::catch_unwind(run).unwrap_or(ExitCode::FAILURE)
}

fn run() -> ExitCode {
    let mut args = match args::command_line() {
        Ok(args) => args,
        Err(code) => return code,
    };
    #[cfg(windows)]
    {
        args.files = args.files.into_iter().flat_map(windows::expand_wildcards).collect();
    }
    heap::fit(args.memory_limit());
    let loaded = train::load(&args.model)
        .map(|models| args.models = models)
        .and_then(|()| document::load_dtd(&args.reading.dtd_files).map(|dtd| args.reading.dtd = dtd));
    let (args, mut status) = (&args, Status::new(&args));
    let each = |status: &mut Status, work: &dyn Fn(&Source) -> Result<(), Failure>| {
        source::sources(args).for_each(|source| status.note(source.and_then(|source| work(&source))));
        Ok(())
    };
    let outcome = args.validate().and(loaded).inspect(|()| args.idle_notes().for_each(|line| report::note(args, line)));
    let outcome = outcome.and_then(|()| match args.mode() {
        Mode::Pack | Mode::Recompress | Mode::Unpack | Mode::Range(_) | Mode::Recover | Mode::Reduce | Mode::Expand => {
            heap::share_among_threads();
            each(&mut status, &|source| convert::run(args, source))
        }
        Mode::Train => train::run(args),
        Mode::List => each(&mut status, &list::lister(args)),
        Mode::Query(_) | Mode::Edit(_) | Mode::Grep | Mode::Paths => query::run(args, &mut status),
        Mode::Table(rows) => table::run(args, rows, &mut status),
        Mode::Append(path) => lzcs::append(args, path),
        Mode::Node(offset) => each(&mut status, &|source| lzcs::print_node(args, source, offset)),
        Mode::Man => manual::print(None),
        Mode::Completions(shell) => manual::print(Some(shell)),
    });
    status.note(outcome);
    status.exit_code()
}

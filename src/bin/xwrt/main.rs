//! The `xwrt` command: arguments, safe file handling and reports around the library.

mod args;
mod convert;
mod heap;
mod input;
mod list;
mod lzcs;
mod manual;
mod output;
mod progress;
mod query;
mod report;
mod shorthand;
mod signals;
mod sizes;
mod tally;
mod target;
mod work;

use args::{Args, Mode};
use report::Status;
use std::process::ExitCode;

fn main() -> ExitCode {
    heap::tune();
    signals::install();
    // A panic has printed its message, and removed any temporary file on its way up.
    std::panic::catch_unwind(run).unwrap_or(ExitCode::FAILURE)
}

fn run() -> ExitCode {
    let args = match Args::from_command_line() {
        Ok(args) => args,
        Err(code) => return code,
    };
    if args.query.is_requested() {
        return query::run(&args);
    }
    let mut status = Status::new(args.quiet);
    if args.man || args.completions.is_some() {
        status.note(manual::print(&args));
    } else if let Err(failure) = args.validate() {
        status.note(Err(failure));
    } else if args.mode() == Mode::List {
        list::run(&args, &mut status);
    } else if let Some(path) = &args.lzcs.append_to {
        status.note(lzcs::append(&args, path));
    } else {
        for source in input::sources(&args) {
            status.note(source.and_then(|source| match args.lzcs.node {
                Some(offset) => lzcs::print_node(&args, &source, offset),
                None => convert::run(&args, &source),
            }));
        }
    }
    status.exit_code()
}

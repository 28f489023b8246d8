//! `--explain`: prints the plan of a query or an edit for one source, and runs nothing.

use crate::args::Args;
use crate::document;
use crate::output::{Output, STDOUT};
use crate::report::{Context, Failure, printable};
use crate::source::{Input, Source};
use std::io::{self, Write};
use xwrt::query::{self, Goal, Query};

pub fn run(args: &Args, query: &Query, source: &Source) -> Result<(), Failure> {
    let (input, flags) = (Input::open(source)?, &args.query);
    let goal = match (flags.count || args.collection.files_with_matches, args.json, flags.text) {
        _ if flags.is_edit() => Goal::Edit,
        (true, ..) => Goal::Count,
        (_, true, _) => Goal::Nodes,
        (.., true) => Goal::Texts,
        _ => Goal::Matches,
    };
    let document = match input.is_seekable() {
        true => input.file.try_clone().and_then(xwrt::Source::file).about(&input.name)?.into(),
        false => query::Input::stream(io::empty()),
    };
    let plan = document::about(query.explain(goal, document::configure(args, source, document)), &input.name)?;
    let label = if args.files.len() > 1 || args.recursive { format!("{}:\n", input.name) } else { String::new() };
    print(&(label + &plan))
}

pub fn print(plan: &str) -> Result<(), Failure> {
    let lines: String = plan.lines().map(|line| printable(line.as_bytes()) + "\n").collect();
    Output::stdout()?.write_all(lines.as_bytes()).about(STDOUT)
}

//! Queries, searches and edits. They exit as grep does: 0 with a hit, 1 with none, 2 on an error.

use crate::args::Args;
use crate::output::{Output, STDOUT};
use crate::report::{Context, Failure, Status, printable, say};
use crate::source::{self, Input, Source};
use crate::target::{self, Target};
use std::io::{self, BufWriter, Write};
use xwrt::query::{self, Edit, Error, Query, Search, Summary};

const HEADING: &str = "Queries, search and edits";
const BUFFER: usize = 64 << 10;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("question").conflicts_with_all(["list", "range", "recover", "test", "rm"]))]
#[command(group = clap::ArgGroup::new("edit").requires("query").conflicts_with_all(["grep", "count", "text"]))]
pub struct QueryArgs {
    /// Print the nodes that an XPath expression finds
    #[arg(long, value_name = "XPATH", group = "question", help_heading = HEADING)]
    pub query: Option<String>,
    /// Print the values that hold STRING; can be repeated
    #[arg(long, value_name = "STRING", group = "question", allow_hyphen_values = true, help_heading = HEADING)]
    pub grep: Vec<String>,
    /// With --grep, ignore case
    #[arg(short, long, requires = "grep", conflicts_with = "query", help_heading = HEADING)]
    ignore_case: bool,
    /// Print only the number of matches
    #[arg(long, requires = "question", help_heading = HEADING)]
    count: bool,
    /// Print each match's text in place of its markup
    #[arg(long, requires = "query", conflicts_with_all = ["count", "grep"], help_heading = HEADING)]
    text: bool,
    /// Make TEXT the content of each match, in place
    #[arg(long, value_name = "TEXT", group = "edit", allow_hyphen_values = true, help_heading = HEADING)]
    set: Option<String>,
    /// Remove each match
    #[arg(long, group = "edit", help_heading = HEADING)]
    delete: bool,
    /// Put XML after each match
    #[arg(long, value_name = "XML", group = "edit", help_heading = HEADING)]
    insert_after: Option<String>,
    /// Put XML at the end of each match's content
    #[arg(long, value_name = "XML", group = "edit", help_heading = HEADING)]
    append_child: Option<String>,
}

enum Task {
    Query(Query),
    Search(Box<Search>),
    Edit(Query, Edit),
}

impl QueryArgs {
    pub fn is_edit(&self) -> bool {
        self.delete || self.set.is_some() || self.insert_after.is_some() || self.append_child.is_some()
    }

    fn task(&self) -> Result<Task, Error> {
        let Some(expression) = &self.query else {
            let search = if self.ignore_case { Search::ignoring_case(&self.grep) } else { Search::new(&self.grep) };
            return search.map(|search| Task::Search(Box::new(search)));
        };
        let query = Query::new(expression)?;
        let edit = match self {
            Self { set: Some(text), .. } => Edit::set(text)?,
            Self { insert_after: Some(xml), .. } => Edit::insert_after(xml)?,
            Self { append_child: Some(xml), .. } => Edit::append_child(xml)?,
            Self { delete: true, .. } => Edit::delete(),
            _ => return Ok(Task::Query(query)),
        };
        Ok(Task::Edit(query, edit))
    }
}

pub fn run(args: &Args, status: &mut Status) -> Result<(), Failure> {
    let task = args.query.task().map_err(Failure::error)?;
    for source in source::sources(args) {
        let outcome = source.and_then(|source| {
            let summary = work(args, &task, &source)?;
            status.found = status.found.max(Some(summary.count > 0));
            report(args, &task, &source.name, &summary)
        });
        status.note(outcome);
    }
    Ok(())
}

fn work(args: &Args, task: &Task, source: &Source) -> Result<Summary, Failure> {
    let input = Input::open_archive(source, args)?;
    let is_seekable = input.is_seekable();
    let (start, stream) = input.peek(xwrt::MAGIC.len()).about(&input.name)?;
    let is_archive = start == xwrt::MAGIC;
    if !is_archive && target::has_suffix(args, source) {
        // Damage to its first bytes must not pass for a document with no match.
        return xwrt::Listing::read(stream).map(|_| Summary::default()).about(&input.name);
    }
    let document = if is_seekable { query::Input::seekable(&input.file) } else { query::Input::stream(stream) };
    let document = document.options(args.decode_options());

    let is_edit = matches!(task, Task::Edit(..));
    let in_place = is_edit && args.output.is_none() && !args.stdout && source.path.is_some();
    let mut output = match &args.output {
        _ if in_place => Output::replacing(&input)?,
        Some(_) => Target::of(args, source)?.create(args, &input, is_edit && is_archive)?,
        None => Target::Stdout.create(args, &input, is_edit && is_archive)?,
    };
    let label = if args.files.len() > 1 || args.recursive { format!("{}:", input.name) } else { String::new() };
    let mut buffered = BufWriter::with_capacity(BUFFER, &mut output);
    let summary = answer(&args.query, task, document, &label, &mut buffered).or_else(|error| match error {
        Error::Input(error) => Err(error).about(&input.name),
        Error::Output(error) => Err(error).about(STDOUT),
        error => Err(Failure::error(format_args!("{}: {}", input.name, printable(error.to_string().as_bytes())))),
    })?;
    buffered.flush().about(STDOUT)?;
    drop(buffered);
    if in_place && !input.is_unchanged() {
        return Err(Failure::error(format_args!("{}: changed while it was being edited, left as it is", input.name)));
    }
    if !in_place || summary.count > 0 {
        output.commit(in_place)?;
    }
    Ok(summary)
}

/// Does the task and prints its results, each after `label`.
fn answer(
    args: &QueryArgs,
    task: &Task,
    document: query::Input<'_>,
    label: &str,
    out: &mut impl Write,
) -> Result<Summary, Error> {
    let summary = match task {
        Task::Edit(query, edit) => return query.edit(edit, document, out),
        Task::Query(query) if args.count => query.count(document)?,
        Task::Search(search) if args.count => search.count(document)?,
        Task::Query(query) if args.text => return query.texts(document, |text| writeln!(out, "{label}{text}")),
        Task::Query(query) => {
            return query.matches(document, |one| {
                [label.as_bytes(), one.bytes(), one.line_feed()].iter().try_for_each(|part| out.write_all(part))
            });
        }
        Task::Search(search) => {
            return search.hits(document, |hit| -> io::Result<()> {
                let [path, value] = [&hit.path, &hit.value].map(|text| printable(text.as_bytes()));
                writeln!(out, "{label}{}\t{path}\t{value}", hit.offset)
            });
        }
    };
    writeln!(out, "{label}{}", summary.count).map(|()| summary).map_err(Error::Output)
}

fn report(args: &Args, task: &Task, name: &str, summary: &Summary) -> Result<(), Failure> {
    let Summary { count, original_bytes, decoded_bytes, blocks, skipped_blocks, rewritten_blocks, .. } = summary;
    let is_edit = matches!(task, Task::Edit(..));
    if args.verbose {
        let rewritten = if is_edit { format!(", {rewritten_blocks} rewritten") } else { String::new() };
        let route = if summary.from_index { "; answered from the index" } else { "" };
        say(format_args!(
            "{name}: {count} found; decoded {decoded_bytes} bytes of {original_bytes}; \
             {skipped_blocks} of {blocks} blocks skipped{rewritten}{route}"
        ));
    }
    if is_edit && *count == 0 && !args.quiet {
        say(format_args!("{name}: nothing matches, so nothing is changed"));
    }
    if summary.unread_references > 0 && args.query.text && !args.quiet {
        let unread = summary.unread_references;
        say(format_args!("{name}: {unread} references to entities defined outside the document were read as empty"));
    }
    summary.trailing_data.map_or(Ok(()), |offset| {
        Err(Failure::warning(format_args!("{name}: junk follows the archive, from byte {offset}; ignored")))
    })
}

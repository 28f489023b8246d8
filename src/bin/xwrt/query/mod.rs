//! Queries, searches and edits. They exit as grep does: 0 with a hit, 1 with none, 2 on an error.

mod edit;
mod print;

use crate::args::Args;
use crate::report::{Failure, Status, note, say};
use crate::{document, source};
use xwrt::query::{Edit, Error, Query, Search, Summary};

const HEADING: &str = "Queries, search and edits";
const BUFFER: usize = 64 << 10;

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("question").conflicts_with_all(["list", "range", "recover", "test", "rm"]))]
#[command(group = clap::ArgGroup::new("edit").requires("query").conflicts_with_all(["grep", "count", "text"]))]
pub struct QueryArgs {
    /// Print the nodes that an XPath expression finds
    #[arg(long, value_name = "XPATH", group = "question", help_heading = HEADING)]
    pub query: Vec<String>,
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
    /// End each result with NUL, not a line feed
    #[arg(long, help_heading = HEADING)]
    null: bool,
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
        let Some(expression) = self.query.last() else {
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
    if let [_, .., last] = &args.query.query[..] {
        note(args, format_args!("only the last --query counts, {last:?}; to join paths, put | between them"));
    }
    for source in source::sources(args) {
        let outcome = source.and_then(|source| {
            let summary = match &task {
                Task::Query(query) => print::run(args, &source, |printer, input| printer.query(query, input)),
                Task::Search(search) => print::run(args, &source, |printer, input| printer.search(search, input)),
                Task::Edit(query, edit) => edit::run(args, query, edit, &source),
            }?;
            status.found = status.found.max(Some(summary.count > 0));
            report(args, &task, &source.name, &summary)
        });
        status.note(outcome);
    }
    Ok(())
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
    if is_edit && *count == 0 {
        note(args, format_args!("{name}: nothing matches, so nothing is changed"));
    }
    if summary.unread_references > 0 && args.query.text && !args.quiet {
        let unread = summary.unread_references;
        say(format_args!("{name}: {unread} references to entities defined outside the document were read as empty"));
    }
    document::warn(args, name, summary)
}

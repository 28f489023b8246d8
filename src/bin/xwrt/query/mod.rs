//! Queries, searches and edits. They exit as grep does: 0 with a hit, 1 with none, 2 on an error.

mod edit;
pub mod explain;
mod hints;
mod print;

use crate::args::Args;
use crate::args::query::QueryArgs;
use crate::report::{Failure, Status, note, say};
use crate::{document, source};
use hints::Hints;
use xwrt::query::{Edit, Error, Query, Search, Summary};

const BUFFER: usize = 64 << 10;

enum Task {
    Print(Question),
    Edit(Query, Edit),
}

enum Question {
    Query(Query),
    Search(Box<Search>),
    Paths,
}

/// What the work on one source came to.
struct Answer {
    summary: Summary,
    /// Whether it makes the exit status 0.
    is_hit: bool,
}

impl QueryArgs {
    fn task(&self, args: &Args) -> Result<Task, Error> {
        let Some(expression) = self.query.last() else {
            let search = if self.ignore_case { Search::ignoring_case } else { Search::new };
            let question = if self.paths { Question::Paths } else { Question::Search(search(&self.grep)?.into()) };
            return Ok(Task::Print(question));
        };
        let query = Query::with_bindings(expression, &args.reading.bindings())?;
        if (self.count || self.is_edit()) && !query.selects_nodes() {
            // The library has the words, and refuses before it reads.
            query.count("")?;
        }
        let edit = match self {
            Self { set: Some(text), .. } => Edit::set(text)?,
            Self { insert_after: Some(xml), .. } => Edit::insert_after(xml)?,
            Self { append_child: Some(xml), .. } => Edit::append_child(xml)?,
            Self { delete: true, .. } => Edit::delete(),
            _ => return Ok(Task::Print(Question::Query(query.standalone(self.standalone)))),
        };
        Ok(Task::Edit(query, edit.verify(args.verify)))
    }
}

pub fn run(args: &Args, status: &mut Status) -> Result<(), Failure> {
    let task = args.query.task(args).map_err(Failure::error)?;
    if let [_, .., last] = &args.query.query[..] {
        note(args, format_args!("only the last --query counts, {last:?}; to join paths, put | between them"));
    }
    let mut hints = Hints::default();
    // `--limit` is a total over all sources.
    let is_limited = match &task {
        Task::Print(Question::Query(query)) => query.selects_nodes() || args.collection.files_with_matches,
        task => matches!(task, Task::Print(Question::Search(_))),
    };
    if args.table.limit.is_some() && !is_limited && !args.query.paths {
        note(args, "--limit has no effect on an expression that gives no nodes");
    }
    let mut left = args.table.limit.filter(|_| is_limited);
    for source in source::sources(args) {
        let outcome = source.and_then(|source| {
            let answer = match &task {
                Task::Print(Question::Query(query)) | Task::Edit(query, _) if args.query.explain => {
                    return explain::run(args, query, &source).map(|()| status.found = Some(true));
                }
                Task::Print(question) => print::run(args, question, &source, left, &mut hints),
                Task::Edit(query, edit) => edit::run(args, query, edit, &source, &mut hints),
            }?;
            status.found = status.found.max(Some(answer.is_hit));
            left = left.map(|left| left.saturating_sub(answer.summary.count));
            document::note_no_documents(args, &source, &answer.summary);
            report(args, &source.name, &answer.summary)
        });
        status.note(outcome);
        if left == Some(0) {
            break;
        }
    }
    hints.print(args);
    Ok(())
}

fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

fn report(args: &Args, name: &str, summary: &Summary) -> Result<(), Failure> {
    let Summary { count, original_bytes, decoded_bytes, blocks, skipped_blocks, rewritten_blocks, .. } = summary;
    let is_edit = args.query.is_edit();
    let Summary { documents, passed_over, .. } = summary;
    if args.verbose && documents + passed_over > 0 {
        let members = format!(
            "{} of {original_bytes} bytes; passed over {}",
            counted(*documents, "document"),
            counted(*passed_over, "other member")
        );
        say(format_args!("{name}: {count} found in {members}"));
    } else if args.verbose {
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
    document::warn(args, name, summary)
}

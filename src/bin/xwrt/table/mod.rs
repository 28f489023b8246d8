//! `--table`: the records of all sources as one table. It exits as a query does.

mod sources;

use crate::args::Args;
use crate::args::table::{TableArgs, compression_named, format_named};
use crate::document;
use crate::progress::Progress;
use crate::report::{Context, Failure, Status, name_of, note, printable, say};
use crate::source::{self, Input, Source};
use sources::{open_all, readable, shown};
use std::io::IsTerminal;
use std::path::Path;
use xwrt::query::{self, Summary};
use xwrt::table::{Cause, Compression, Error, Format, Note, Table, Written};

pub fn run(args: &Args, rows: &str, status: &mut Status) -> Result<(), Failure> {
    let TableArgs { schema, schema_from, limit, .. } = &args.table;
    if args.query.explain {
        return print_plan(args, rows).map(|()| status.found = Some(true));
    }
    let (format, compression) = format(args);
    let table = configure(args, rows)?.compression(compression);
    let (output, readables) = open_all(args, format.is_binary() || compression.is_some(), status)?;
    status.found = Some(false);
    let Some(mut output) = output else { return Ok(()) };

    let sources: Vec<Source> = readables.iter().map(|one| one.source.clone()).collect();
    let total: Option<u64> = readables.iter().map(|one| one.len).sum();
    let passes = if *schema || schema_from.is_some() { 1 } else { 2 };
    let is_hidden = sources.is_empty() || (output.file.is_terminal() && !schema);
    let progress = if is_hidden {
        Progress::hidden()
    } else {
        Progress::new(args, &sources[0].name, total.map(|total| total * passes))
    };
    let table = readables.into_iter().fold(table, |table, one| one.add_to(table, progress.meter()));
    let written = table.write(format, &mut output).map_err(explain);
    drop(progress);
    let Written { rows, guarded_cells, summaries, notes, .. } = written?;
    // A document that was skipped is in no summary.
    let has_skipped = notes.iter().any(|one| matches!(one, Note::Skipped { .. }));
    for (source, summary) in sources.iter().zip(&summaries) {
        if !has_skipped {
            document::note_no_documents(args, source, summary);
        }
        status.note(report(args, &source.name, summary));
    }
    if guarded_cells > 0 {
        let cells = if guarded_cells == 1 { "1 cell starts".into() } else { format!("{guarded_cells} cells start") };
        note(
            args,
            format_args!("{cells} like a spreadsheet's formula and got a ' in front; --verbatim leaves that out"),
        );
    }
    for mut one in notes {
        if let Note::Skipped { input, .. } = &mut one {
            *input = shown(input);
        }
        note(args, format_args!("{}{}", printable(one.to_string().as_bytes()), advice(&one)));
    }
    let has_table = rows > 0 || schema_from.is_some();
    if rows == 0 {
        note(
            args,
            format_args!("no row matches, so {}", if has_table { "the table is empty" } else { "there is no table" }),
        );
    }
    // Hints read the input again, and to its end.
    if !args.quiet && if rows == 0 { *limit != Some(0) } else { schema_from.is_none() && limit.is_none() } {
        table.hints().iter().for_each(|hint| note(args, printable(hint.as_bytes())));
    }
    status.found = Some(rows > 0);
    if has_table { output.commit(false) } else { Ok(()) }
}

fn print_plan(args: &Args, rows: &str) -> Result<(), Failure> {
    let mut table = configure(args, rows)?;
    for source in source::sources(args) {
        let source = source?;
        table = readable(args, &source, Input::open_archive(&source, args)?)?.add_to(table, Progress::hidden().meter());
    }
    crate::query::explain::print(&table.explain().map_err(explain)?)
}

/// The table that the flags describe, without its inputs.
fn configure(args: &Args, rows: &str) -> Result<Table, Failure> {
    let TableArgs { column, schema_from, types, nested, trim, limit, all_text, verbatim, skip_broken, .. } =
        &args.table;
    let table = Table::with_bindings(rows, &args.reading.bindings());
    let table = column.iter().fold(table, |table, (name, expression)| match name {
        Some(name) => table?.column(name, expression),
        None => table?.path_column(expression),
    });
    let mut table =
        types.iter().fold(table, |table, (name, words)| table?.column_type(name, words)).map_err(explain)?;
    if let Some(path) = schema_from {
        let name = name_of(path);
        let bytes = std::fs::read(path).about(&name)?;
        let failure =
            |error: Error| Failure::error(format_args!("{name}: {}", printable(error.to_string().as_bytes())));
        table = table.schema_from(&encoding_rs::UTF_8.decode(&bytes).0).map_err(failure)?;
    }
    let table = table.nested(*nested).trim(*trim).all_text(*all_text).verbatim(*verbatim).skip_broken(*skip_broken);
    let table = limit.iter().copied().fold(table, Table::limit).options(args.decode_options());
    Ok(args.reading.dtd.iter().fold(table.strict(args.reading.strict), Table::dtd))
}

/// What `--format` and the suffixes of `-o` ask for.
fn format(args: &Args) -> (Format, Option<Compression>) {
    let suffix = |path: &Path| path.extension().map(|suffix| suffix.to_string_lossy().into_owned());
    let path = args.output.as_deref().unwrap_or(Path::new(""));
    let compression = suffix(path).and_then(|suffix| compression_named(&suffix));
    let suffix = suffix(path.file_stem().filter(|_| compression.is_some()).map_or(path, Path::new));
    let by_suffix = |suffix: String| {
        if suffix.eq_ignore_ascii_case("arrow") {
            let other = "Polars and pandas expect its file format, which .feather gives";
            note(args, format_args!("a .arrow file holds Arrow's stream, as .arrows does; {other}"));
        }
        format_named(&suffix).or_else(|| {
            let suffix = printable(suffix.as_bytes());
            note(args, format_args!("no format has the suffix .{suffix}, so the table is CSV; --format picks another"));
            None
        })
    };
    let named = args.table.schema.then_some(Format::Schema).or(args.table.format);
    (named.or_else(|| by_suffix(suffix?)).unwrap_or(Format::Csv), compression)
}

/// The flag that helps.
fn advice(note: &Note) -> &'static str {
    match note {
        Note::SimilarNames(_) => "; --column NAME=XPATH gives them other names",
        Note::Nanoseconds(_) => "; --type NAME=timestamp, or 'NAME=timestamp (UTC)', cuts them to microseconds",
        Note::CutToMicroseconds(_) => "; the types `timestamp (ns)` and `timestamp (UTC, ns)` keep all digits",
        Note::MovedToUtc(_) => "; the type `timestamp (UTC)` says so",
        _ => "",
    }
}

/// The library's error, with the flag that helps.
fn explain(Error { input, member, offset, cause, .. }: Error) -> Failure {
    let input =
        input.map(|name| member.iter().fold(shown(&name), |name, member| name + ": " + &printable(member.as_bytes())));
    let advice = match cause {
        Cause::Query(error @ (query::Error::Input(_) | query::Error::Output(_))) => {
            return document::about::<()>(Err(error), input.as_deref().unwrap_or_default())
                .expect_err("it is an error");
        }
        Cause::Query(error) if input.is_none() => return Failure::error(error),
        Cause::TooManyColumns | Cause::TooDeep | Cause::TooLarge => {
            "; pick columns with --column NAME=XPATH, or smaller rows"
        }
        Cause::UnknownEntity(_) => "; --dtd FILE can supply it",
        Cause::BadBytes => "; the XML declaration must name an encoding other than UTF-8",
        Cause::Misfit { is_extra: true, .. } => "; put `list of` before the type",
        _ => "",
    };
    let name = input.map_or(String::new(), |name| name + ": ");
    let place = offset.map_or(String::new(), |offset| format!("at byte {offset}, "));
    Failure::error(format_args!("{name}{place}{}{advice}", printable(cause.to_string().as_bytes())))
}

fn report(args: &Args, name: &str, summary: &Summary) -> Result<(), Failure> {
    let Summary { count, original_bytes, decoded_bytes, blocks, skipped_blocks, documents, passed_over, .. } = summary;
    if args.verbose && documents + passed_over > 0 {
        say(format_args!("{name}: {count} rows from {documents} documents; {passed_over} other members passed over"));
    } else if args.verbose {
        say(format_args!(
            "{name}: {count} rows; decoded {decoded_bytes} bytes of {original_bytes}; {skipped_blocks} of {blocks} blocks skipped"
        ));
    }
    document::warn(args, name, summary)
}

//! `--table`: the records of all sources as one table. It exits as a query does.

use crate::args::Args;
use crate::args::table::{TableArgs, compression_named, format_named};
use crate::document;
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Context, Failure, Status, name_of, note, printable, say};
use crate::source::{self, Input, SIGNATURE_LEN, Source};
use crate::target::Target;
use std::io::IsTerminal;
use std::path::Path;
use xwrt::query::{self, Summary};
use xwrt::table::{Cause, Compression, Error, Format, Note, Table, Written};

/// A source that can be read twice.
struct Readable {
    name: String,
    len: u64,
    /// The file, if it can be opened by name; else what has been opened or spooled.
    file: Result<std::path::PathBuf, xwrt::Source>,
}

pub fn run(args: &Args, rows: &str, status: &mut Status) -> Result<(), Failure> {
    let TableArgs { schema, schema_from, limit, .. } = &args.table;
    if args.query.explain {
        return print_plan(args, rows).map(|()| status.found = Some(true));
    }
    let (format, compression) = format(args);
    let mut table = configure(args, rows)?.compression(compression);
    let (output, readables) = open_all(args, format.is_binary() || compression.is_some(), status)?;
    status.found = Some(false);
    let Some(mut output) = output else { return Ok(()) };

    let names: Vec<String> = readables.iter().map(|one| one.name.clone()).collect();
    let total: u64 = readables.iter().map(|one| one.len).sum();
    let passes = if *schema || schema_from.is_some() { 1 } else { 2 };
    let is_hidden = output.file.is_terminal() && !schema;
    let progress = if is_hidden { Progress::hidden() } else { Progress::new(args, &names[0], Some(total * passes)) };
    for Readable { name, file, .. } in readables {
        let meter = progress.meter();
        let open = move || file.as_ref().map_or_else(|source| Ok(source.clone()), xwrt::Source::open);
        table = table.source(name, move || open().map(|source| meter.count(source)));
    }
    let written = table.write(format, &mut output).map_err(explain);
    drop(progress);
    let Written { rows, guarded_cells, summaries, notes, .. } = written?;
    names.iter().zip(&summaries).for_each(|(name, summary)| status.note(report(args, name, summary)));
    if guarded_cells > 0 {
        let cells = if guarded_cells == 1 { "1 cell starts".into() } else { format!("{guarded_cells} cells start") };
        note(
            args,
            format_args!("{cells} like a spreadsheet's formula and got a ' in front; --verbatim leaves that out"),
        );
    }
    notes.iter().for_each(|one| note(args, format_args!("{}{}", printable(one.to_string().as_bytes()), advice(one))));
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
        let Readable { name, file, .. } = readable(args, &source, Input::open_archive(&source, args)?)?;
        table = table.source(name, move || file.as_ref().map_or_else(|source| Ok(source.clone()), xwrt::Source::open));
    }
    crate::query::explain::print(&table.explain().map_err(explain)?)
}

/// The table that the flags describe, without its inputs.
fn configure(args: &Args, rows: &str) -> Result<Table, Failure> {
    let TableArgs { column, schema_from, types, nested, trim, limit, all_text, verbatim, .. } = &args.table;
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
    let table = table.nested(*nested).trim(*trim).all_text(*all_text).verbatim(*verbatim);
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

/// The output, if there is any source, and the sources. One that fails would leave a hole in the table.
fn open_all(args: &Args, is_binary: bool, status: &mut Status) -> Result<(Option<Output>, Vec<Readable>), Failure> {
    let (target, mut output, mut readables) = (Target::named(args)?, None::<Output>, Vec::new());
    let (mut fewest_readers, mut has_standard_input) = (u32::MAX, false);
    for source in source::sources(args) {
        let source = match source {
            Err(skipped) if skipped.is_warning() => {
                status.note(Err(skipped));
                continue;
            }
            source => source?,
        };
        if source.path.is_none() && std::mem::replace(&mut has_standard_input, true) {
            return Err(Failure::error("standard input is named twice, and can be read only once"));
        }
        let input = Input::open_archive(&source, args)?;
        refuse_as_output(args, &input)?;
        // A new file holds rows from all sources, so it takes the owner and mode of the one that fewest may read.
        let is_more_private = input.readers() < fewest_readers;
        drop(output.take_if(|output| is_more_private && output.is_new_file()));
        fewest_readers = fewest_readers.min(input.readers());
        let opened = output.take().map_or_else(|| target.create(args, &input, false), Ok)?;
        if is_binary && !args.force && opened.file.is_terminal() {
            return Err(Failure::error(
                "Arrow, Parquet and compressed files are not written to a terminal; use -o, or -f",
            ));
        }
        output = Some(if readables.is_empty() { opened } else { opened.with_own_times() });
        readables.push(readable(args, &source, input)?);
    }
    Ok((output, readables))
}

/// Every source is checked, since the output is opened with the first.
fn refuse_as_output(args: &Args, input: &Input) -> Result<(), Failure> {
    let found = args.output.as_deref().and_then(|path| Some((path, path.metadata().ok()?)));
    if found.is_some_and(|(path, metadata)| input.is_same_file(Some(path), &metadata)) {
        return Err(Failure::error(format_args!("{}: is the same file as the output", input.name)));
    }
    Ok(())
}

fn readable(args: &Args, source: &Source, input: Input) -> Result<Readable, Failure> {
    let (name, is_seekable) = (input.name.clone(), input.is_seekable());
    let (start, stream) = input.peek(SIGNATURE_LEN).about(&name)?;
    document::check_start(args, source, &start)?;
    if let Some((len, path)) = input.len().zip(input.path.clone()) {
        return Ok(Readable { name, len, file: Ok(path) });
    }
    let source = if is_seekable {
        input.file.try_clone().and_then(xwrt::Source::file).about(&name)?
    } else {
        let progress = Progress::new(args, &name, None);
        let pipe = query::Input::stream(progress.watch(stream));
        document::about(pipe.options(args.decode_options()).into_source(), &name)?
    };
    Ok(Readable { name, len: source.len(), file: Err(source) })
}

/// The library's error, with the flag that helps.
fn explain(Error { input, offset, cause, .. }: Error) -> Failure {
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
    let Summary { count, original_bytes, decoded_bytes, blocks, skipped_blocks, .. } = summary;
    if args.verbose {
        say(format_args!(
            "{name}: {count} rows; decoded {decoded_bytes} bytes of {original_bytes}; {skipped_blocks} of {blocks} blocks skipped"
        ));
    }
    document::warn(args, name, summary)
}

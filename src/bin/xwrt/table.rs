//! `--table`: the records of all sources as one table. It exits as a query does.

use crate::args::Args;
use crate::args::table::{TableArgs, format_named};
use crate::document;
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Context, Failure, Status, note, printable, say};
use crate::source::{self, Input, SIGNATURE_LEN, Source};
use crate::target::Target;
use std::io::IsTerminal;
use xwrt::query::{self, Summary};
use xwrt::table::{Cause, Error, Format, Table, Written};

/// A source that can be read twice.
struct Readable {
    name: String,
    len: u64,
    /// The file, if it can be opened by name; else what has been opened or spooled.
    file: Result<std::path::PathBuf, xwrt::Source>,
}

pub fn run(args: &Args, rows: &str, status: &mut Status) -> Result<(), Failure> {
    let TableArgs { column, schema, all_text, verbatim, .. } = &args.table;
    let format = format(args);
    let table = Table::with_bindings(rows, &args.reading.bindings()).map(|table| table.options(args.decode_options()));
    let table =
        column.iter().fold(table, |table, (name, expression)| table?.column(name, expression)).map_err(explain)?;
    let table = table.all_text(*all_text).verbatim(*verbatim).strict(args.reading.strict);
    let mut table = args.reading.dtd.iter().fold(table, Table::dtd);

    let is_binary = matches!(format, Format::Arrow | Format::Parquet);
    let (output, readables) = open_all(args, is_binary, status)?;
    status.found = Some(false);
    let Some(mut output) = output else { return Ok(()) };

    let names: Vec<String> = readables.iter().map(|one| one.name.clone()).collect();
    let (total, passes) = (readables.iter().map(|one| one.len).sum::<u64>(), if *schema { 1 } else { 2 });
    let is_hidden = output.file.is_terminal() && !schema;
    let progress = if is_hidden { Progress::hidden() } else { Progress::new(args, &names[0], Some(total * passes)) };
    for Readable { name, file, .. } in readables {
        let meter = progress.meter();
        let open = move || file.as_ref().map_or_else(|source| Ok(source.clone()), xwrt::Source::open);
        table = table.source(name, move || open().map(|source| meter.count(source)));
    }
    let written = table.write(format, &mut output).map_err(explain);
    drop(progress);
    let Written { rows, guarded_cells, summaries, .. } = written?;
    names.iter().zip(&summaries).for_each(|(name, summary)| status.note(report(args, name, summary)));
    if guarded_cells > 0 {
        let cells = if guarded_cells == 1 { "1 cell starts".into() } else { format!("{guarded_cells} cells start") };
        note(
            args,
            format_args!("{cells} like a spreadsheet's formula and got a ' in front; --verbatim leaves that out"),
        );
    }
    if rows == 0 {
        note(args, "no row matches, so there is no table");
    }
    if !args.quiet {
        table.hints().iter().for_each(|hint| note(args, printable(hint.as_bytes())));
    }
    status.found = Some(rows > 0);
    if rows > 0 { output.commit(false) } else { Ok(()) }
}

fn format(args: &Args) -> Format {
    let suffix = args.output.as_ref().and_then(|path| path.extension()).map(|suffix| suffix.to_string_lossy());
    let named = args.table.schema.then_some(Format::Schema).or(args.table.format);
    named.or_else(|| format_named(suffix.as_ref()?)).unwrap_or_else(|| {
        if let Some(suffix) = suffix {
            let suffix = printable(suffix.as_bytes());
            note(args, format_args!("no format has the suffix .{suffix}, so the table is CSV; --format picks another"));
        }
        Format::Csv
    })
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
            return Err(Failure::error("Arrow and Parquet are not written to a terminal; use -o, or -f"));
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
fn explain(Error { input, cause, .. }: Error) -> Failure {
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
        _ => "",
    };
    let name = input.map_or(String::new(), |name| name + ": ");
    Failure::error(format_args!("{name}{}{advice}", printable(cause.to_string().as_bytes())))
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

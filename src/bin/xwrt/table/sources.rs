//! Opens a table's output and its sources, so that those can be read more than once.

use crate::args::Args;
use crate::document;
use crate::output::Output;
use crate::progress::{Meter, Progress};
use crate::report::{Context, Failure, Status, name_of, printable};
use crate::source::{self, Input, SIGNATURE_LEN, Source};
use crate::stat::Stat;
use crate::target::Target;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};
use xwrt::collection::Selection;
use xwrt::query;
use xwrt::table::Table;

/// So much of a pipe that is read on demand stays in memory.
const PIPE_IN_MEMORY: usize = 4 << 20;
/// The length that such a pipe claims, since its own is not known. A reader in order finds its end all the same.
const ENDLESS: u64 = 1 << 60;

/// A source that can be read twice.
pub struct Readable {
    pub source: Source,
    pub len: Option<u64>,
    selection: Selection,
    /// The file, if it can be opened by name; else what has been opened or spooled.
    file: Result<std::path::PathBuf, xwrt::Source>,
}

/// What messages call the source of this name.
pub fn shown(name: &str) -> String {
    if name == "-" { "(standard input)".into() } else { printable(name.as_bytes()) }
}

impl Readable {
    pub fn add_to(self, table: Table, meter: Meter) -> Table {
        let Self { source, file, selection, .. } = self;
        let open = move || file.as_ref().map_or_else(|source| Ok(source.clone()), xwrt::Source::open);
        table.select(selection).source(source.path_lossy(), move || open().map(|source| meter.count(source)))
    }
}

/// The output, if there is any source or a given schema, and the sources. One that fails would leave a hole in the table.
pub fn open_all(args: &Args, is_binary: bool, status: &mut Status) -> Result<(Option<Output>, Vec<Readable>), Failure> {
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
        let is_more_private = input.stat.readers() < fewest_readers;
        drop(output.take_if(|output| is_more_private && output.is_new_file()));
        fewest_readers = fewest_readers.min(input.stat.readers());
        let opened = output.take().map_or_else(|| create(args, &target, &input, is_binary), Ok)?;
        output = Some(if readables.is_empty() { opened } else { opened.with_own_times() });
        readables.push(readable(args, &source, input)?);
    }
    // A folder without files still gives an empty table, whose file takes after the schema's.
    if let (None, Some(path)) = (&output, &args.table.schema_from) {
        let schema = Input::open(&Source { path: Some(path.clone()), name: name_of(path), is_included: false })?;
        output = Some(create(args, &target, &schema, is_binary)?.with_own_times());
    }
    Ok((output, readables))
}

fn create(args: &Args, target: &Target, like: &Input, is_binary: bool) -> Result<Output, Failure> {
    let output = target.create(args, like, false)?;
    if is_binary && !args.force && output.file.is_terminal() {
        return Err(Failure::error("Arrow, Parquet and compressed files are not written to a terminal; use -o, or -f"));
    }
    Ok(output)
}

/// Every source is checked, since the output is opened with the first.
fn refuse_as_output(args: &Args, input: &Input) -> Result<(), Failure> {
    let found = args.output.as_deref().and_then(|path| Some((path, Stat::of_path(path).ok()?)));
    if found.is_some_and(|(path, stat)| input.is_same_file(Some(path), &stat)) {
        return Err(Failure::error(format_args!("{}: is the same file as the output", input.name)));
    }
    Ok(())
}

pub fn readable(args: &Args, source: &Source, input: Input) -> Result<Readable, Failure> {
    let (name, is_seekable) = (input.name.clone(), input.is_seekable());
    let (start, stream) = input.peek(SIGNATURE_LEN).about(&name)?;
    document::check_start(args, source, &start)?;
    let selection = args.collection.selection(source.is_included).about(&name)?;
    if let Some((len, path)) = input.len().zip(input.path.clone()) {
        return Ok(Readable { source: source.clone(), len: Some(len), selection, file: Ok(path) });
    }
    // An archive and a zip file are read from their ends.
    let is_in_order = !xwrt::is_archive(&start) && !start.starts_with(b"PK");
    let bytes = if is_seekable {
        input.file.try_clone().and_then(xwrt::Source::file).about(&name)?
    } else if args.table.limit.is_some() && is_in_order {
        on_demand(io::Cursor::new(start).chain(input.file.try_clone().about(&name)?))
    } else {
        let progress = Progress::new(args, &name, None);
        let pipe = query::Input::stream(progress.watch(stream));
        document::about(pipe.options(args.decode_options()).into_source(), &name)?
    };
    Ok(Readable {
        source: source.clone(),
        len: Some(bytes.len()).filter(|&len| len != ENDLESS),
        selection,
        file: Err(bytes),
    })
}

/// Reads a pipe only as far as it is asked to, and keeps what has come.
fn on_demand(pipe: impl Read + Send + 'static) -> xwrt::Source {
    let shared = Mutex::new((pipe, tempfile::spooled_tempfile(PIPE_IN_MEMORY)));
    xwrt::Source::new(ENDLESS, move |offset, buffer| {
        let (pipe, kept) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
        let len = kept.seek(SeekFrom::End(0))?;
        io::copy(&mut pipe.take(offset.saturating_sub(len)), kept)?;
        if offset < len {
            return kept.seek(SeekFrom::Start(offset)).and_then(|_| kept.read(buffer));
        }
        let read = pipe.read(buffer)?;
        kept.write_all(&buffer[..read]).map(|()| read)
    })
}

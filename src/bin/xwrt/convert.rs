//! One source to one output, in the order that cannot lose data: write under a temporary name,
//! verify, sync, rename, sync the folder, check that the source is unchanged, remove it.

use crate::args::{Args, Mode};
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Context, Failure, note, say};
use crate::source::{Input, SIGNATURE_LEN, Source, collection};
use crate::tally::{Fingerprint, Tally};
use crate::target::Target;
use crate::{heap, sizes, suffix, work};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::time::Instant;
use xwrt::{Foreign, ForeignDecoder};

/// The library packs a longer input without its model.
const MAX_MODELLED: u64 = 256 << 10;

/// The bytes read and written.
type Counts = (u64, u64);

pub fn run(args: &Args, source: &Source) -> Result<(), Failure> {
    let (started, mode) = (Instant::now(), args.mode());
    let target = Target::of(args, source)?;
    let may_be_typed = matches!(mode, Mode::Pack | Mode::Reduce);
    let input = if may_be_typed { Input::open(source) } else { Input::open_archive(source, args) }?;
    heap::expect_input(input.len());
    let mut output = target.open(args, &input)?;
    let is_whole = mode.is_whole() && args.collection.member().is_none();
    let removes = args.rm && is_whole && input.path.is_some() && output.as_ref().is_some_and(Output::is_new_file);

    // A bar would get in the way of text that is being typed or shown.
    let is_on_screen = input.file.is_terminal() || output.as_ref().is_some_and(|output| output.file.is_terminal());
    let progress =
        if is_whole && !is_on_screen { Progress::new(args, &input.name, input.len()) } else { Progress::hidden() };
    let (mut counts, mut was_zip) = ((0, 0), false);
    let outcome = match &mut output {
        Some(output) if mode.packs() => {
            pack(args, &input, output, args.verify || removes, &progress).map(|packed| (counts, was_zip) = packed)
        }
        Some(output) => {
            let passes_through = args.force && matches!(target, Target::Stdout);
            transfer(args, &input, output, passes_through, &progress, &mut counts)
        }
        None => transfer(args, &input, &mut io::sink(), false, &progress, &mut counts),
    };
    drop(progress);

    // After a warning the output is good and is kept, but so is the source.
    if outcome.as_ref().err().is_none_or(Failure::is_warning) {
        output.map_or(Ok(()), |output| output.commit(removes))?;
    }
    outcome?;
    if args.verbose && is_whole {
        summarize(args, &input.name, counts, started);
    }
    if removes && was_zip && !args.force {
        let cause = "the archive holds its members but cannot give the zip file back";
        return Err(Failure::warning(format_args!("{}: {cause}, so it is not removed; -f removes it", input.name)));
    }
    if removes { args.patch.check_removal(input.path.as_deref()).and_then(|()| input.remove()) } else { Ok(()) }
}

fn transfer(
    args: &Args,
    input: &Input,
    output: &mut dyn Write,
    passes_through: bool,
    progress: &Progress,
    counts: &mut Counts,
) -> Result<(), Failure> {
    let (mut reader, mut writer) = (Tally::new(&input.file, false), Tally::new(output, false));
    if let Some(name) = args.collection.member() {
        return collection::copy_member(args, input, name, &mut writer);
    }
    let outcome = match args.mode() {
        Mode::Range(range) => return work::range(args, input, range, &mut writer),
        Mode::Recover => return work::recover(args, input, &mut writer),
        _ if passes_through => work::unpack_or_copy(args, &mut reader, &mut writer, progress),
        _ => work::unpack(args, &mut reader, &mut writer, progress),
    };
    *counts = (reader.len, writer.len);
    outcome.about(&input.name)
}

/// Also tells whether it packed a zip file's members in place of its bytes.
fn pack(
    args: &Args,
    input: &Input,
    output: &mut Output,
    verifies: bool,
    progress: &Progress,
) -> Result<(Counts, bool), Failure> {
    let (name, hidden, is_seekable) = (&input.name, Progress::hidden(), input.is_seekable());
    let (start, bytes) = input.peek(SIGNATURE_LEN).about(name)?;
    let converts_zip = args.mode() == Mode::Recompress && collection::is_zip(&start);
    // The length of a foreign file's contents is unknown, so the bar follows the file.
    let (contents, len, progress): (Box<dyn Read>, _, _) = match (args.mode(), Foreign::detect(&start)) {
        _ if converts_zip => {
            (collection::zip_as_tar(args, input, is_seekable, bytes, progress).about(name)?, None, &hidden)
        }
        (Mode::Recompress, _) => {
            (Box::new(ForeignDecoder::new(progress.watch(bytes), &args.decode_options()).about(name)?), None, &hidden)
        }
        (mode, format) => {
            let is_zip = collection::is_zip(&start)
                && input.path.as_ref().is_some_and(|path| suffix::has_extension(path, "zip"));
            let format = format.map(|format| format.to_string()).or(is_zip.then(|| "zip".into()));
            if let (Mode::Pack, Some(format)) = (mode, format) {
                note(
                    args,
                    format_args!("{name}: is {format} data, which will not shrink; --recompress packs its contents"),
                );
            }
            (Box::new(bytes), input.len(), progress)
        }
    };
    let mut reader = Tally::new(contents, verifies);
    let mut write = |output: &mut dyn Write| {
        let mut writer = Tally::new(output, false);
        work::pack(args, &mut reader, len, &mut writer, progress).about(name)?;
        Ok(((reader.len, writer.len), reader.fingerprint()))
    };
    let written =
        if verifies { output.checked(write, |file, done| verify(args, file, done.1, name)) } else { write(output) };
    let (counts, _) = written?;
    if counts.0 > MAX_MODELLED && !args.models.is_empty() && args.mode() != Mode::Reduce {
        let advice = "for a new version of a large document, use --patch-from";
        note(args, format_args!("{name}: is over 256 KiB, so it is packed without the model of -D; {advice}"));
    }
    Ok((counts, converts_zip))
}

/// Decodes `archive` from the disk and compares it with what was read.
fn verify(args: &Args, mut archive: &File, source: Fingerprint, name: &str) -> Result<(), Failure> {
    let mut decoded = Tally::new(io::sink(), true);
    let cause = match work::unpack(args, &mut archive, &mut decoded, &Progress::hidden()) {
        Ok(()) if decoded.fingerprint() == source => return Ok(()),
        Ok(()) => "it decodes to other bytes".into(),
        Err(error) => error.to_string(),
    };
    Err(Failure::error(format_args!("{name}: the new archive failed verification and was discarded: {cause}")))
}

fn summarize(args: &Args, name: &str, (read, written): Counts, started: Instant) {
    let (original, packed) = if args.mode().packs() { (read, written) } else { (written, read) };
    let seconds = started.elapsed().as_secs_f64();
    let (ratio, rate) = (sizes::percent(packed, original), sizes::display((original as f64 / seconds) as u64));
    let verdict = if args.test { "OK, " } else { "" };
    say(format_args!("{name}: {verdict}{read} -> {written} bytes ({ratio}), {seconds:.2} s, {rate}/s"));
}

//! An edit of one source: in place and under a lock, unless the output is to go elsewhere.

use super::Answer;
use super::hints::{Hints, Kept};
use crate::args::Args;
use crate::output::{Output, STDOUT};
use crate::progress::Progress;
use crate::report::{Context, Failure};
use crate::source::{Input, Source};
use crate::tally::{Fingerprint, Tally};
use crate::target::Target;
use crate::{document, work};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use xwrt::query::{Edit, Query, Summary};

pub fn run(args: &Args, query: &Query, edit: &Edit, source: &Source, hints: &mut Hints) -> Result<Answer, Failure> {
    let in_place = args.output.is_none() && !args.stdout && source.path.is_some();
    let input = if in_place { Input::open_locked(source, args) } else { Input::open_archive(source, args) }?;
    let progress = Progress::new(args, &input.name, input.len());
    let kept = Kept::default();
    let (document, is_archive) = document::open(args, source, &input, &progress, |pipe| kept.tap(pipe))?;
    let mut output =
        if in_place { Output::replacing(&input) } else { Target::named(args)?.create(args, &input, is_archive) }?;
    let write = |output: &mut dyn Write| {
        let mut buffered = BufWriter::with_capacity(super::BUFFER, Tally::new(output, args.verify));
        let summary = document::about(query.edit(edit, document, &mut buffered), &input.name)?;
        buffered.flush().about(STDOUT).map(|()| (summary, buffered.get_ref().fingerprint()))
    };
    let check =
        |file: &File, (_, written): &(Summary, Fingerprint)| verify(args, file, *written, is_archive, &input.name);
    let (summary, _) = if args.verify { output.checked(write, check) } else { write(&mut output) }?;
    drop(progress);
    hints.gather(args, query, summary.count == 0, source, &input, &kept);
    match (in_place, summary.count) {
        (true, 0) => {}
        (true, _) => output.replace(args, input)?,
        (false, _) => output.commit(false)?,
    }
    Ok(Answer { is_hit: summary.count > 0, summary })
}

/// Reads the new file back: it must be what was written, and an archive must decode. The library has compared the
/// blocks that it packed anew.
fn verify(args: &Args, file: &File, written: Fingerprint, is_archive: bool, name: &str) -> Result<(), Failure> {
    let mut read = Tally::new(file, true);
    let decoded = if is_archive { work::unpack(args, &mut read, &mut io::sink(), &Progress::hidden()) } else { Ok(()) };
    let cause = match decoded.and_then(|()| Ok(io::copy(&mut read, &mut io::sink())?)) {
        Ok(_) if read.fingerprint() == written => return Ok(()),
        Ok(_) => "it reads back as other bytes".into(),
        Err(error) => error.to_string(),
    };
    Err(Failure::error(format_args!("{name}: the edit failed verification and was discarded: {cause}")))
}

//! One pass over a table's inputs: their rows in order, up to the limit and without the broken documents.

use super::method::{Convert, Method, Share, Sink, unboxed};
use super::named_source::NamedSource;
use super::part::Extent;
use super::{Cause, Error, Note, Table, shreds};
use crate::query::Summary;
use crate::query::columns::{BlockRun, Converted, Shred};

/// So many skipped documents get a note each.
const MAX_SKIPPED_NOTES: usize = 10_000;

/// What a pass has shown.
#[derive(Debug, Default)]
pub(super) struct Scanned {
    /// One for each input that was reached.
    pub(super) summaries: Vec<Summary>,
    pub(super) notes: Vec<Note>,
}

/// The part of a pass that all threads share.
pub(super) struct Reader<'a> {
    pub(super) table: &'a Table,
    pub(super) method: &'a Method,
    convert: Convert<'a, Converted>,
}

/// The part that takes the rows in their order.
pub(super) struct Pass<'a> {
    pub(super) reader: &'a Reader<'a>,
    sink: Sink<'a, Converted>,
    /// The rows that the limit still allows.
    pub(super) left: u64,
    skipped: Vec<Note>,
    more_skipped: u64,
}

impl Table {
    /// Hands `sink` what `convert`, on any thread, makes of the rows.
    pub(super) fn shreds<T: Send + 'static>(
        &self,
        method: &Method,
        convert: Convert<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<Scanned, Error> {
        self.pass(method, &|shred| Ok(Box::new(convert(shred)?)), &mut |converted| sink(unboxed(converted)))
    }

    fn pass(
        &self,
        method: &Method,
        convert: Convert<'_, Converted>,
        sink: Sink<'_, Converted>,
    ) -> Result<Scanned, Error> {
        let (sources, extent) = match &self.part {
            Some(part) => (self.sources.get(part.input..=part.input).ok_or(Cause::SchemaMismatch)?, &part.extent),
            None => (&self.sources[..], &Extent::Whole),
        };
        let (reader, left) = (&Reader { table: self, method, convert }, self.limit.unwrap_or(u64::MAX));
        let (mut pass, mut summaries) = (Pass { reader, sink, left, skipped: Vec::new(), more_skipped: 0 }, Vec::new());
        for source in sources {
            let before = pass.left;
            if before > 0 {
                let summary = pass.input(source, extent).map_err(|error| error.in_input(&source.name))?;
                summaries.push(Summary { count: summary.count.min(before), ..summary });
            }
        }
        let more = (pass.more_skipped > 0).then_some(Note::MoreSkipped(pass.more_skipped));
        Ok(Scanned { summaries, notes: pass.skipped.into_iter().chain(more).collect() })
    }
}

impl Reader<'_> {
    /// Readies rows for [`Pass::take`]. Under a limit they stay a shred until their turn, since it may cut them off.
    pub(super) fn prepare(&self, mut shred: Shred) -> Result<Converted, Cause> {
        if self.table.trims {
            shreds::trim(&mut shred);
        }
        if self.table.limit.is_some() { Ok(Box::new(shred)) } else { (self.convert)(shred) }
    }

    /// Whether the document that has this fault is left out.
    pub(super) fn skips(&self, error: &Error) -> bool {
        self.table.skips_broken && error.is_of_a_broken_document()
    }
}

impl Pass<'_> {
    pub(super) fn take(&mut self, prepared: Converted) -> Result<(), Cause> {
        match self.reader.table.limit {
            None => (self.sink)(prepared),
            Some(_) if self.left == 0 => Ok(()),
            Some(_) => {
                let (mut shred, projection) = (unboxed(prepared), &self.reader.method.projection);
                shreds::truncate(&mut shred, usize::try_from(self.left).unwrap_or(usize::MAX), projection)?;
                self.left -= shred.rows as u64;
                (self.sink)((self.reader.convert)(shred)?)
            }
        }
    }

    /// Notes that a document of `input` is left out for this fault, or else fails with it.
    pub(super) fn skip(&mut self, input: &NamedSource, mut error: Error) -> Result<Summary, Error> {
        if !self.reader.skips(&error) {
            return Err(error);
        }
        if self.skipped.len() < MAX_SKIPPED_NOTES {
            let (input, member) = (input.name.clone(), error.member.take());
            self.skipped.push(Note::Skipped { input, member, cause: error.to_string() });
        } else {
            self.more_skipped += 1;
        }
        Ok(Summary::default())
    }

    fn input(&mut self, source: &NamedSource, extent: &Extent) -> Result<Summary, Error> {
        if let Extent::Blocks(run) = extent {
            return self.stream(source, Some(run));
        }
        match (source.collection(&self.reader.table.options), extent) {
            (Ok(Some(collection)), Extent::Members(numbers)) => {
                self.members(source, &collection.select(source.selection.clone().numbers(numbers.clone())))
            }
            (Ok(Some(collection)), _) => self.members(source, &collection),
            (Ok(None), Extent::Members(_)) => Err(Cause::SchemaMismatch.into()),
            (Ok(None), _) => match self.check(source) {
                Ok(()) => self.stream(source, None),
                Err(error) => self.skip(source, error),
            },
            (Err(cause), _) => self.skip(source, cause.into()),
        }
    }

    /// If broken documents are skipped, reads this one through, since none of its rows may be given before that.
    pub(super) fn check(&self, document: &NamedSource) -> Result<(), Error> {
        let Reader { table, method, .. } = self.reader;
        let share = Share { is_on_one_thread: false, rows: u64::MAX };
        if table.skips_broken {
            table.scan((document, None), share, method, &|_| Ok(Box::new(())), &mut |_| Ok(())).map(drop)
        } else {
            Ok(())
        }
    }

    /// Takes the rows of a document, or of a run of its blocks, as all threads read them.
    pub(super) fn stream(&mut self, document: &NamedSource, run: Option<&BlockRun>) -> Result<Summary, Error> {
        let (reader, share) = (self.reader, Share { is_on_one_thread: false, rows: self.left });
        let prepare = |shred| reader.prepare(shred);
        reader.table.scan((document, run), share, reader.method, &prepare, &mut |prepared| self.take(prepared))
    }
}

//! Runs the work for one document on each document of a tar or zip file: in parallel, with the results in order.

use super::{Error, Input, Summary, Warning};
use crate::DecodeOptions;
use crate::archive::pool::{Capacity, for_each_ordered};
use crate::collection::{Member, Members};
use crate::xml::Reading;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

// Tunable.
/// A thread gets members in batches of about this many bytes, each member counted with `MEMBER_COST`.
const BATCH: u64 = 1 << 20;
const MEMBER_COST: u64 = 1 << 10;
/// A longer member is not held in memory, but read as a stream.
const MAX_HELD: u64 = 32 << 20;
/// Under a memory limit, each thread has at least this much of it, and a member takes at most this share of that.
const THREAD_MEMORY: u64 = 16 << 20;
const LIMIT_SHARE: u64 = 16;
/// A batch's results may take so many times its length, and so many times the longest member. Then the rest of it is
/// left to the caller's thread.
const RESULTS_PER_BATCH: u64 = 16;
const RESULTS_PER_MEMBER: u64 = 4;

/// A result that can wait for its turn.
pub(super) trait Held: Send {
    /// The bytes that it takes besides its own size.
    fn heap(&self) -> usize;
}

impl Held for () {
    fn heap(&self) -> usize {
        0
    }
}

/// Reads one document, and gives out its results.
pub(super) type Work<'a, T> =
    &'a (dyn Fn(&mut Input<'_>, &mut dyn FnMut(T) -> Result<(), Error>) -> Result<Summary, Error> + Sync);
/// Takes each result, with the name of its member.
pub(super) type Take<'a, T> = &'a mut dyn FnMut(Option<&str>, T) -> Result<(), Error>;

/// Runs `work` on the input or, if that is a collection, on each of its documents. The input's limit is on the sum of
/// their counts, and then `work` must give one result for each that it counts, or none.
pub(super) fn read<T: Held>(input: &mut Input<'_>, work: Work<'_, T>, take: Take<'_, T>) -> Result<Summary, Error> {
    if !input.is_collection()? {
        return work(input, &mut |result| take(None, result));
    }
    let settings = Settings { options: input.options.clone(), reading: input.reading.clone(), limit: input.limit };
    let mut members = input.members()?.documents();
    let mut run = Run { settings: &settings, work, take, total: Summary::default() };
    run.all(&mut members)?;

    let mut total = run.total;
    (total.passed_over, total.trailing_data) = (members.passed_over(), members.trailing_data());
    if let Some(warning) = members.foreign_junk().map(|offset| Warning::TrailingData { offset }) {
        if settings.reading.is_strict {
            return Err(Error::Strict(warning));
        }
        total.warnings.push(warning);
    }
    Ok(total)
}

type HasMatch<'a> = &'a (dyn Fn(&mut Input<'_>) -> Result<(bool, Summary), Error> + Sync);

/// Gives `take` each document that `has_match`. The summary counts them, and the input's limit is on them.
pub(super) fn with_matches(
    input: &mut Input<'_>,
    has_match: HasMatch<'_>,
    take: &mut dyn FnMut(Option<&str>) -> io::Result<()>,
) -> Result<Summary, Error> {
    let work: Work<'_, ()> = &|document, give| {
        // The first match settles it.
        document.limit = document.limit.min(1);
        let (is_match, summary) = has_match(document)?;
        is_match.then(|| give(())).transpose()?;
        Ok(Summary { count: is_match.into(), ..summary })
    };
    read(input, work, &mut |member, ()| take(member).map_err(Error::Output))
}

/// Shows `visit` the input or each of its documents, on this thread, until it breaks. A small member can be read again.
pub(super) fn each_in_turn(
    input: &mut Input<'_>,
    mut visit: impl FnMut(&mut Input<'_>) -> ControlFlow<()>,
) -> Result<(), Error> {
    if !input.is_collection()? {
        _ = visit(input);
        return Ok(());
    }
    let settings = Settings { options: input.options.clone(), reading: input.reading.clone(), limit: input.limit };
    let mut members = input.members()?.documents();
    while let Some(member) = members.next_member()? {
        let mut document = settings.apply(Input::stream(&mut members), &member.name_lossy());
        if member.size <= BATCH {
            document.spool(false)?;
        }
        if visit(&mut document).is_break() {
            break;
        }
    }
    Ok(())
}

/// What every document is read with.
#[derive(Clone)]
struct Settings {
    options: DecodeOptions,
    reading: Reading,
    limit: u64,
}

impl Settings {
    fn apply<'a>(&self, input: Input<'a>, name: &str) -> Input<'a> {
        let mut input = input.options(self.options.clone()).limit(self.limit).name(name).into_one_document();
        input.reading = self.reading.clone();
        input
    }
}

/// Small members: their bytes, and for each its name and its range of them.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    members: Vec<(String, Range<usize>)>,
}

impl Batch {
    fn weight(&self) -> u64 {
        self.bytes.len() as u64 + MEMBER_COST * self.members.len() as u64
    }
}

/// Cuts the members into batches, up to one that is too long to hold.
struct Batches<'a, R> {
    members: &'a mut Members<R>,
    max_held: u64,
    /// Set once no batch follows: the long member, whose bytes are next, or the end, or an error.
    stop: Option<Result<Option<Member>, crate::Error>>,
}

impl<R: Read> Batches<'_, R> {
    fn fill(&mut self, batch: &mut Batch) -> Result<(), crate::Error> {
        while self.stop.is_none() && batch.weight() < BATCH.min(self.max_held) {
            match self.members.next_member()? {
                Some(member) if member.size <= self.max_held => {
                    let start = batch.bytes.len();
                    batch.bytes.reserve(member.size as usize);
                    self.members.read_to_end(&mut batch.bytes)?;
                    batch.members.push((member.name_lossy().into(), start..batch.bytes.len()));
                }
                stop => self.stop = Some(Ok(stop)),
            }
        }
        Ok(())
    }
}

impl<R: Read> Iterator for Batches<'_, R> {
    type Item = Result<Batch, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut batch = Batch::default();
        // The members before an error still give their results.
        if let Err(error) = self.fill(&mut batch) {
            self.stop = Some(Err(error));
        }
        (!batch.members.is_empty()).then_some(Ok(batch))
    }
}

struct Run<'a, T> {
    settings: &'a Settings,
    work: Work<'a, T>,
    take: Take<'a, T>,
    total: Summary,
}

impl<T: Held> Run<'_, T> {
    fn all(&mut self, members: &mut Members<impl Read>) -> Result<(), Error> {
        // The other half of a limit is for the decoder.
        let (settings, work) = (self.settings, self.work);
        let half = settings.options.memory_limit.map(|limit| limit / 2);
        let threads = Capacity::new(settings.options.threads, half).threads_for(THREAD_MEMORY);
        let share = half.map(|half| half / threads as u64);
        let max_held = share.map_or(MAX_HELD, |share| MAX_HELD.min(share / LIMIT_SHARE));
        let options =
            share.into_iter().fold(settings.options.clone().threads(1), |one, share| one.memory_limit(share / 2));
        let in_worker = Settings { options, ..settings.clone() };
        while self.left() > 0 {
            let mut batches = Batches { members, max_held, stop: None };
            let ahead = |batch: Batch, _| {
                (if threads > 1 { read_ahead(&batch, max_held, work, &in_worker) } else { Vec::new() }, batch)
            };
            let capacity = Capacity { threads, memory: u64::MAX };
            for_each_ordered(capacity, &mut batches, Batch::weight, ahead, |(done, batch)| self.finish(&batch, done))?;
            let Some(long) = batches.stop.filter(|_| self.left() > 0).transpose()?.flatten() else { break };
            self.read_here(Input::stream(&mut *members), &long.name_lossy(), settings.options.threads)?;
        }
        Ok(())
    }

    /// How many more may be counted.
    fn left(&self) -> u64 {
        self.settings.limit - self.total.count
    }

    /// Gives out the results that a worker has found, and reads the members that it has left.
    fn finish(&mut self, batch: &Batch, done: Vec<(Vec<T>, Summary)>) -> Result<ControlFlow<()>, Error> {
        let mut done = done.into_iter();
        for (name, range) in &batch.members {
            match done.next() {
                Some((results, summary)) => {
                    let wanted = usize::try_from(self.left()).unwrap_or(usize::MAX);
                    results.into_iter().take(wanted).try_for_each(|result| (self.take)(Some(name), result))?;
                    self.add(name, summary);
                }
                None => self.read_here(Input::from(&batch.bytes[range.clone()]), name, 1)?,
            }
            if self.left() == 0 {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Reads a document on this thread, so that its results need not wait.
    fn read_here(&mut self, input: Input<'_>, name: &str, threads: usize) -> Result<(), Error> {
        let mut input = self.settings.apply(input, name).limit(self.left());
        input.options.threads = threads;
        let summary = (self.work)(&mut input, &mut |result| (self.take)(Some(name), result));
        let summary = summary.map_err(|error| match error {
            Error::Input(_) | Error::Output(_) => error,
            error => Error::InMember { member: name.into(), error: Box::new(error) },
        })?;
        self.add(name, summary);
        Ok(())
    }

    fn add(&mut self, name: &str, summary: Summary) {
        self.total.add_member(name, Summary { count: summary.count.min(self.left()), ..summary });
    }
}

/// A worker's results for the first members of a batch. It stops at one that fails, or whose results are too many to hold:
/// the caller's thread reads that again, with all of the memory, and so gives out what comes before a fault.
fn read_ahead<T: Held>(batch: &Batch, max_held: u64, work: Work<'_, T>, settings: &Settings) -> Vec<(Vec<T>, Summary)> {
    let mut room = (batch.weight() * RESULTS_PER_BATCH).min(max_held * RESULTS_PER_MEMBER);
    let read = |(name, range): &(String, Range<usize>)| {
        let mut results = Vec::new();
        let summary = work(&mut settings.apply(Input::from(&batch.bytes[range.clone()]), name), &mut |result| {
            let size = (size_of::<T>() + result.heap()) as u64;
            room = room.checked_sub(size).ok_or(Error::Output(io::ErrorKind::OutOfMemory.into()))?;
            results.push(result);
            Ok(())
        });
        Some((results, summary.ok()?))
    };
    batch.members.iter().map_while(read).collect()
}

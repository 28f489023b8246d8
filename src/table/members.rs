//! The rows of a collection. Threads read its members side by side, and their rows are taken in order.
//!
//! Small members are read in groups whose rows are taken apart together, so that a table of many small documents
//! costs no more for each column than one of a large document.

use super::error::unreadable;
use super::inputs::{Pass, Reader};
use super::method::{Share, unboxed};
use super::named_source::NamedSource;
use super::walker::Walker;
use super::{Cause, Error};
use crate::archive::pool::for_each_ordered;
use crate::collection::{Collection, Members};
use crate::query::columns::Converted;
use crate::query::{self, Summary, Warning};
use crate::{DecodeOptions, Source};
use std::collections::VecDeque;
use std::ops::ControlFlow;

/// A group ends at so many bytes, or at this share of the memory limit. A member that long is read alone.
const GROUP_LEN: u64 = 512 << 10;
const GROUP_SHARE: u64 = 128;
/// What a member counts for beside its bytes, so that a group of tiny ones ends too.
const MEMBER_LEN: u64 = 512;
/// A member of more than so many groups' length is read by all threads together, and its rows are not held.
const LARGE_GROUPS: u64 = 8;
/// The reading of some members, and their rows, take about this many times their length.
const MEMORY_FACTOR: u64 = 8;

enum Job {
    /// With their length.
    Group(Vec<NamedSource>, u64),
    Large(NamedSource),
    /// A member whose bytes cannot be had.
    Unreadable(Error),
}

/// What a thread has made of a job.
#[derive(Default)]
struct Done {
    rows: Vec<Converted>,
    /// Each member's name and how its reading has ended. An error that ends the table is the last.
    outcomes: Vec<(String, Result<Summary, Error>)>,
    large: Option<NamedSource>,
}

/// Copies members out of their collection, and groups them.
struct Jobs<'a> {
    members: &'a mut Members,
    options: &'a DecodeOptions,
    group_len: u64,
    ready: VecDeque<Result<Job, Error>>,
}

/// The next document, with its length.
pub(super) fn next_document(
    members: &mut Members,
    options: &DecodeOptions,
) -> Result<Option<(NamedSource, u64)>, Error> {
    let Some(member) = members.next_member().map_err(Cause::from)? else { return Ok(None) };
    let source = Source::spool(members, options).map_err(unreadable)?;
    let len = source.len();
    Ok(Some((NamedSource::of_source(member.name_lossy().into_owned(), source), len)))
}

/// The member that a fault of the collection lies in. The others can still be read.
pub(super) fn member_at_fault(error: &Error) -> Option<&String> {
    match &error.cause {
        Cause::Query(query::Error::Input(crate::Error::BadCollection { member, .. })) => member.as_ref(),
        _ => None,
    }
}

impl Iterator for Jobs<'_> {
    type Item = Result<Job, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (mut group, mut total) = (Vec::new(), 0);
        while self.ready.is_empty() && total < self.group_len {
            let alone = match next_document(self.members, self.options) {
                Ok(None) => break,
                Ok(Some((member, len))) if len < self.group_len => {
                    group.push(member);
                    total += len + MEMBER_LEN;
                    continue;
                }
                Ok(Some((member, len))) if len <= self.group_len * LARGE_GROUPS => Ok(Job::Group(vec![member], len)),
                Ok(Some((member, _))) => Ok(Job::Large(member)),
                Err(error) if member_at_fault(&error).is_some() => Ok(Job::Unreadable(error)),
                Err(error) => Err(error),
            };
            self.ready.push_back(alone);
        }
        if group.is_empty() { self.ready.pop_front() } else { Some(Ok(Job::Group(group, total))) }
    }
}

impl Reader<'_> {
    fn work(&self, job: Job) -> Done {
        let mut done = Done::default();
        match job {
            Job::Group(members, _) => _ = self.group(&members, &mut done),
            Job::Large(member) => done.large = Some(member),
            Job::Unreadable(error) => {
                done.outcomes.push((member_at_fault(&error).cloned().unwrap_or_default(), Err(error)));
            }
        }
        done
    }

    /// Reads them together, and bisects them if that fails. Breaks at an error that ends the table.
    ///
    /// A member is judged only alone, by the route that it would take as a loose file. The walker that reads a group
    /// also fails at a bad value in a row that a predicate leaves out, which a column scan never decodes.
    fn group(&self, members: &[NamedSource], done: &mut Done) -> ControlFlow<()> {
        match (self.together(members), members) {
            (Ok((rows, summaries)), _) => {
                done.rows.extend(rows);
                let names = members.iter().map(|member| member.name.clone());
                done.outcomes.extend(names.zip(summaries.into_iter().map(Ok)));
                ControlFlow::Continue(())
            }
            (Err(error), [member]) => {
                let flow = if self.skips(&error) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
                done.outcomes.push((member.name.clone(), Err(error.in_member(&member.name))));
                flow
            }
            (Err(_), _) => members.chunks(members.len().div_ceil(2)).try_for_each(|half| self.group(half, done)),
        }
    }

    fn together(&self, members: &[NamedSource]) -> Result<(Vec<Converted>, Vec<Summary>), Error> {
        let (table, mut shreds) = (self.table, Vec::new());
        let limit = table.limit.filter(|_| !table.skips_broken);
        let share = Share { is_on_one_thread: true, rows: limit.unwrap_or(u64::MAX) };
        let mut keep = |shred| {
            shreds.push(shred);
            Ok(())
        };
        let summaries = if let [member] = members {
            vec![table.scan((member, None), share, self.method, &|shred| Ok(Box::new(shred)), &mut |one| {
                keep(unboxed(one))
            })?]
        } else {
            let mut walker = Walker::new(table, self.method);
            let summaries = members.iter().map(|member| table.walk(member, share, &mut walker, 0, &mut keep));
            let summaries = summaries.collect::<Result<_, _>>()?;
            walker.finish(&mut keep).map(|()| summaries)?
        };
        // Only now, since the rows of a broken member need not fit the schema.
        Ok((shreds.into_iter().map(|shred| self.prepare(shred)).collect::<Result<_, _>>()?, summaries))
    }
}

impl Pass<'_> {
    /// Takes the rows of the collection that `input` is.
    pub(super) fn members(&mut self, input: &NamedSource, collection: &Collection) -> Result<Summary, Error> {
        let (reader, mut total) = (self.reader, Summary::default());
        let (options, mut members) = (&reader.table.options, collection.members().map_err(Cause::from)?.documents());
        let group_len = options.memory_limit.map_or(GROUP_LEN, |limit| GROUP_LEN.min(limit / GROUP_SHARE)).max(1);
        let jobs = Jobs { members: &mut members, options, group_len, ready: VecDeque::new() };
        // No other job runs beside a large member.
        let memory = |job: &Job| {
            if let Job::Group(_, len) = job { len * MEMORY_FACTOR } else { options.memory_limit.unwrap_or(0) }
        };
        let take = |Done { rows, mut outcomes, large }: Done| {
            let mut left = self.left;
            rows.into_iter().try_for_each(|prepared| self.take(prepared))?;
            if let Some(member) = large {
                let in_member = |error: Error| error.in_member(&member.name);
                let outcome = match self.check(&member) {
                    Ok(()) => Ok(self.stream(&member, None).map_err(in_member)?),
                    Err(error) => Err(in_member(error)),
                };
                outcomes.push((member.name.clone(), outcome));
            }
            for (name, outcome) in outcomes {
                // What lies past the limit is of no concern.
                if left == 0 {
                    break;
                }
                match outcome {
                    Ok(summary) => {
                        left = left.saturating_sub(summary.count);
                        total.add_member(&name, summary);
                    }
                    Err(error) if reader.skips(&error) => _ = self.skip(input, error.in_member(&name))?,
                    Err(error) => return Err(error),
                }
            }
            Ok(if self.left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        for_each_ordered(options.capacity(), jobs, memory, |job, _| reader.work(job), take)?;
        if let Some(warning) = members.foreign_junk().map(|offset| Warning::TrailingData { offset }) {
            if reader.table.reading.is_strict {
                return Err(query::Error::Strict(warning).into());
            }
            total.warnings.push(warning);
        }
        Ok(Summary { passed_over: members.passed_over(), trailing_data: members.trailing_data(), ..total })
    }
}

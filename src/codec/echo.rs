//! Copies a substring from the partner's value, as for a link that repeats the id before it.

use super::choose::{Chooser, Neighbour};
use super::codes::{self, Codes};
use super::input::Printer;
use super::{Codec, Input, MaybePartner, Output};
use crate::base::column::{Column, Values};
use crate::base::estimate::windows;
use crate::base::fault::Fault;
use crate::scan::Span;

// Frozen by the format.
/// The start of a value that repeats nothing; any other is a place in the partner, plus one.
const NO_ECHO: u64 = 0;

// Tunable.
/// A shorter common stretch is taken for chance.
pub(super) const MIN_ECHO: usize = 4;
/// How far before the end of the partner, or else of the value, the stretch may stop.
const MAX_TRIM: usize = 6;

/// A stretch that a value shares with its partner, and how many bytes of each follow it.
#[derive(Debug, Clone, Copy, Default)]
struct Echo {
    len: usize,
    ours: usize,
    theirs: usize,
}

fn find(value: &[u8], partner: &[u8]) -> Echo {
    let mut best = Echo::default();
    let mut offer = |ours: usize, theirs: usize| {
        let (value, partner) =
            (&value[..value.len().saturating_sub(ours)], &partner[..partner.len().saturating_sub(theirs)]);
        // One comparison rules out nearly every place.
        if value.last_chunk::<MIN_ECHO>().is_some_and(|end| Some(end) == partner.last_chunk()) {
            let len = value.iter().rev().zip(partner.iter().rev()).take_while(|(a, b)| a == b).count();
            if len > best.len {
                best = Echo { len, ours, theirs };
            }
        }
    };
    (0..=MAX_TRIM).for_each(|trim| offer(0, trim));
    (1..=MAX_TRIM).for_each(|trim| offer(trim, 0));
    best
}

/// The neighbour that gives the longest echoes, if they beat what each value's forerunner gives by
/// `least` bytes a value.
pub(super) fn partner(values: Values<'_>, neighbours: &[Neighbour<'_>], least: usize) -> Option<usize> {
    let sample = || windows(values.len(), 4, 8);
    let worth = |at: usize, other: &[u8]| find(values.get(at).rchunks(64).next().unwrap_or_default(), other).len;
    let own: usize = sample().flatten().skip(1).map(|at| worth(at, values.get(at - 1))).sum();
    let echoed = |neighbour: &Neighbour<'_>| -> usize {
        let theirs = sample().flat_map(|window| neighbour.aligned(values, window));
        sample().flatten().zip(theirs).map(|(at, span)| worth(at, span.of(values.bytes))).sum()
    };
    let (index, echoed) = neighbours.iter().map(echoed).enumerate().rev().max_by_key(|&(_, echoed)| echoed)?;
    (echoed >= own + least * sample().flatten().count()).then_some(index)
}

pub(super) fn encode(values: Values<'_>, partner: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
    let (mut beginnings, mut endings, mut trims) = (values.spans.to_vec(), Vec::new(), Vec::new());
    out.begin(Codec::Echo, values.len());
    out.claim(values.size());
    let start_of = |(span, theirs): (&mut Span, &[u8])| {
        let echo = find(span.of(values.bytes), theirs);
        if echo.len == 0 {
            return NO_ECHO;
        }
        endings.push(Span::new(span.range().end - echo.ours, span.range().end));
        trims.push(echo.theirs as u8);
        span.len -= (echo.len + echo.ours) as u32;
        (theirs.len() - echo.theirs - echo.len) as u64 + 1
    };
    codes::write(beginnings.iter_mut().zip(partner.iter()).map(start_of), out);
    codes::write(trims.into_iter().map(u64::from), out);
    chooser.encode_part(values.with(&beginnings), out);
    if !endings.is_empty() {
        chooser.encode_part(values.with(&endings), out);
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, partner: MaybePartner<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let (mut starts, mut trims, beginnings) = (Codes::read(input)?, Codes::read(input)?, input.column(count)?);
    let mut ahead = starts.clone();
    let endings = input.column_if_any((0..count).filter(|_| ahead.next() != NO_ECHO).count())?;
    let (mut beginnings, mut endings) = (beginnings.values(), endings.values());
    for theirs in partner?.text()?.values().iter() {
        printer.put_next(&mut beginnings)?;
        if let Some(start) = starts.next().checked_sub(1) {
            let end = (theirs.len() as u64).checked_sub(trims.next()).filter(|&end| start <= end);
            let end = end.ok_or(Fault::Corrupt("an echo lies outside its partner"))?;
            printer.put(&theirs[start as usize..end as usize])?;
            printer.put_next(&mut endings)?;
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

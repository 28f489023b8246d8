//! Values that end as their partner's does, like a link that repeats the id before it.

use super::choose::{Chooser, Neighbour};
use super::codes::{self, Codes};
use super::input::Printer;
use super::{Codec, Input, Output};
use crate::column::{Column, Values};
use crate::estimate::windows;
use crate::fault::Fault;
use crate::scan::Span;

/// A shorter common ending is taken for chance.
const MIN_ECHO: usize = 4;
/// The code of a value that repeats nothing; any other is where in the partner the echo starts, plus one.
const NO_ECHO: u64 = 0;

fn echo_len(value: &[u8], partner: &[u8]) -> usize {
    let len = value.iter().rev().zip(partner.iter().rev()).take_while(|(a, b)| a == b).count();
    if len >= MIN_ECHO { len } else { 0 }
}

/// The neighbour that gives the longest endings, if they beat what each value's forerunner gives.
pub(super) fn partner(values: Values<'_>, neighbours: &[Neighbour<'_>]) -> Option<usize> {
    let sample = || windows(values.len(), 4, 16);
    let count = sample().flatten().count();
    let own: usize = sample().flatten().skip(1).map(|at| echo_len(values.get(at), values.get(at - 1)).min(64)).sum();
    let echoed = |neighbour: &Neighbour<'_>| -> usize {
        let theirs = sample().flat_map(|window| neighbour.aligned(values, window));
        sample().flatten().zip(theirs).map(|(at, span)| echo_len(values.get(at), span.of(values.bytes)).min(64)).sum()
    };
    let (index, echoed) = neighbours.iter().map(echoed).enumerate().rev().max_by_key(|&(_, echoed)| echoed)?;
    (echoed >= own + MIN_ECHO * count).then_some(index)
}

pub(super) fn encode(values: Values<'_>, partner: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
    let mut beginnings = values.spans.to_vec();
    out.begin(Codec::Echo, values.len());
    out.claim(values.size());
    let code_of = |(span, theirs): (&mut Span, &[u8])| {
        let len = echo_len(span.of(values.bytes), theirs);
        span.len -= len as u32;
        if len == 0 { NO_ECHO } else { (theirs.len() - len) as u64 + 1 }
    };
    codes::write(beginnings.iter_mut().zip(partner.iter()).map(code_of), out);
    chooser.encode_part(values.with(&beginnings), out);
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, partner: Values<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let (mut starts, beginnings) = (Codes::read(input)?, input.column(count, None)?);
    let mut beginnings = beginnings.values();
    for theirs in partner.iter() {
        printer.put_next(&mut beginnings)?;
        if let Some(start) = starts.next().checked_sub(1) {
            let ending = usize::try_from(start).ok().and_then(|start| theirs.get(start..));
            printer.put(ending.ok_or(Fault::Corrupt("an echo starts past the end of its partner"))?)?;
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

//! Values that are a few numbers each, cut out of an array: `77.61,13.02`.
//!
//! Each coordinate is a column of its own. The texts between them are the value's *joints*.

use super::choose::{Chooser, Neighbour};
use super::codes::{self, Codes};
use super::input::Printer;
use super::list::numbers;
use super::{Codec, Decoded, Input, MaybePartner, Output, Partner};
use crate::base::column::{Column, Values};
use crate::base::fault::Fault;
use crate::base::wire::{put_bytes, put_size};
use crate::scan::Span;

// Frozen by the format.
const MAX_JOINT_LISTS: usize = 64;
pub(super) const MAX_COORDINATES: usize = 16;

/// Every value must begin and end with a number.
pub(super) fn encode(values: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
    // The first list is empty: it takes any value as one coordinate.
    let (mut lists, mut columns): (Vec<Vec<&[u8]>>, Vec<Vec<Span>>) = (vec![Vec::new()], Vec::new());
    let (mut found, mut joints, mut selector) = (Vec::new(), Vec::new(), 0);
    let select = |&span: &Span| {
        found.clear();
        found.extend(numbers(values.bytes, span).take(MAX_COORDINATES));
        joints.clear();
        joints.extend(found.windows(2).map(|pair| &values.bytes[pair[0].range().end..pair[1].range().start]));
        if lists[selector] != joints {
            if lists.len() < MAX_JOINT_LISTS && !lists.contains(&joints) {
                lists.push(joints.clone());
            }
            selector = lists.iter().position(|list| *list == joints).unwrap_or(0);
        }
        let ends = found.first().zip(found.last());
        if selector == 0 || ends.map(|(first, last)| first.range().start..last.range().end) != Some(span.range()) {
            (selector, found) = (0, vec![span]);
        }
        columns.resize(columns.len().max(found.len()), Vec::new());
        columns.iter_mut().zip(&found).for_each(|(column, &number)| column.push(number));
        selector as u8
    };
    let selectors: Vec<u8> = values.spans.iter().map(select).collect();
    out.begin(Codec::Point, values.len());
    out.claim(values.size());
    put_size(&mut out.header, lists.len() - 1);
    for list in &lists[1..] {
        put_size(&mut out.header, list.len());
        list.iter().for_each(|joint| put_bytes(&mut out.header, joint));
    }
    let code = |&selector: &u8| ((usize::from(selector) + lists.len() - 1) % lists.len()) as u64;
    codes::write(selectors.iter().map(code), out);
    let mut before: Option<(Values<'_>, _)> = None;
    for column in columns.iter().map(|column| values.with(column)) {
        let profile = chooser.settings.profile(column);
        let partner = before.as_ref().filter(|before| before.0.len() == column.len());
        let partner = partner.map(|(values, profile)| Neighbour { values: *values, profile: Option::as_ref(profile) });
        chooser.encode_coordinate(column, profile.as_ref(), partner.as_slice(), out);
        before = Some((column, profile));
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let (mut printer, mut lists) = (Printer::new(input.claim()?, count), Vec::<Vec<&[u8]>>::new());
    for _ in 0..input.header.size(MAX_JOINT_LISTS - 1)? {
        lists.push(
            (0..input.header.size(MAX_COORDINATES - 1)?).map(|_| input.header.bytes()).collect::<Result<_, _>>()?,
        );
    }
    lists.push(Vec::new());
    let mut selectors = Codes::read(input)?;
    let (uses, mut columns) = (selectors.histogram(count, lists.len())?, Vec::<Decoded>::new());
    let count_of = |place: usize| lists.iter().zip(&uses).filter(|(list, _)| list.len() >= place).map(|it| it.1).sum();
    for count in (0..MAX_COORDINATES).map(count_of).take_while(|&count| count > 0) {
        let partner = columns.last().filter(|before| before.len() == count).map(Partner::from);
        columns.push(input.decoded(count, partner.as_ref())?);
    }
    let columns = columns.into_iter().map(Decoded::into_text).collect::<Result<Vec<_>, _>>()?;
    let mut columns: Vec<Values<'_>> = columns.iter().map(Column::values).collect();
    for _ in 0..count {
        printer.put_next(&mut columns[0])?;
        for (joint, column) in lists[selectors.next() as usize].iter().zip(&mut columns[1..]) {
            printer.put(joint)?;
            printer.put_next(column)?;
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

//! Values that are lists of numbers: SVG paths, GML coordinates.
//!
//! A value is *separators* with a number between each two. A separator that holds a letter, like
//! a path's command, sends the numbers after it to a *lane* of their own.

use super::choose::{Chooser, ValueKind};
use super::codes::{self, Codes};
use super::input::Printer;
use super::{Codec, Input, MaybePartner, Output};
use crate::base::column::{Column, SLACK, Values};
use crate::base::digits;
use crate::base::estimate::windows;
use crate::base::fault::{Fault, ensure};
use crate::base::intern::{Interner, ShortCache};
use crate::base::wire::{put_bytes, put_size};
use crate::scan::Span;

// Frozen by the format.
pub(super) const MAX_SEPARATORS: usize = 1024;
pub(super) const LANES: usize = 24;
/// What follows a separator: a number in the same lane, nothing, or a number in lane `role - 3`.
pub(super) const STAY: u8 = 0;
/// Like `STAY`, but the separator is left out before a minus sign.
const STAY_OR_ELIDE: u8 = 1;
pub(super) const END: u8 = 2;
pub(super) const FIRST_LANE: u8 = 3;

// Tunable.
pub(super) const MAX_SEPARATOR_LEN: usize = 255;
/// Shorter numbers, with their separators, do as well as words and would take too much memory.
const MIN_NUMBER_LEN: usize = 4;
/// The lags tried on a lane: coordinates come in twos and threes.
const LAGS: u8 = 4;

/// The first number at or after `from`: a sign, digits, a point with digits, and an exponent.
#[inline(always)]
fn next_number(value: &[u8], from: usize) -> Option<(usize, usize)> {
    let run_end = |at: usize| at + digits::run_len(&value[at..]);
    let digit = from + value[from..].iter().position(u8::is_ascii_digit)?;
    let (mut start, mut end) = (digit, run_end(digit));
    if value[from..digit].ends_with(b".") {
        start -= 1;
    } else if matches!(value[end..], [b'.', b'0'..=b'9', ..]) {
        end = run_end(end + 1);
    }
    match value[end..] {
        [b'e' | b'E', b'-' | b'+', b'0'..=b'9', ..] => end = run_end(end + 2),
        [b'e' | b'E', b'0'..=b'9', ..] => end = run_end(end + 1),
        _ => {}
    }
    Some((start - usize::from(value[from..start].ends_with(b"-")), end))
}

/// The numbers in a value.
pub(super) fn numbers(bytes: &[u8], value: Span) -> impl Iterator<Item = Span> {
    let (bytes, mut at) = (&bytes[..value.range().end], value.range().start);
    std::iter::from_fn(move || next_number(bytes, at).inspect(|&(_, end)| at = end)).map(|it| Span::new(it.0, it.1))
}

/// As much of a value as tells what it is like.
pub(super) fn middle(value: &[u8]) -> &[u8] {
    &value[windows(value.len(), 1, 256).next().unwrap_or_default()]
}

/// Whether a sample is mostly digits, in many numbers to a value.
pub(super) fn suits(values: Values<'_>) -> bool {
    let (mut bytes, mut digit_count, mut numbers, mut count) = (0, 0, 0, 0);
    for value in windows(values.len(), 4, 8).flatten().map(|index| middle(values.get(index))) {
        bytes += value.len();
        digit_count += value.iter().filter(|byte| byte.is_ascii_digit()).count();
        numbers += self::numbers(value, Span::new(0, value.len())).count();
        count += 1;
    }
    digit_count * 5 >= bytes * 2 && numbers >= count * 4 && numbers * MIN_NUMBER_LEN <= bytes
}

#[derive(Debug)]
pub(super) struct ParsedLists<'a> {
    pub(super) separators: Vec<(&'a [u8], u8)>,
    pub(super) selectors: Vec<u16>,
    pub(super) lanes: Vec<(ValueKind, Vec<Span>)>,
}

/// Takes the values apart, unless their separators are too many or too long.
pub(super) fn parse(values: Values<'_>) -> Option<ParsedLists<'_>> {
    let mut parsed = ParsedLists { separators: Vec::new(), selectors: Vec::new(), lanes: Vec::new() };
    let (mut texts, mut letters) = (Interner::new(values.bytes), vec![0]);
    let mut cache = ShortCache::new(256);
    // For each distinct text, its selector before a number, before a negative one and at the end.
    let mut known: Vec<[Option<u16>; 3]> = Vec::new();
    for span in values.spans {
        let (value, mut at, mut lane) = (&values.bytes[..span.range().end], span.start as usize, 0);
        loop {
            let number = next_number(value, at);
            let text = Span::new(at, number.map_or(value.len(), |number| number.0));
            let id = cache.id(values.bytes, text, &mut |text| texts.intern(text)) as usize;
            if id == known.len() {
                known.push([None; 3]);
            }
            let case = number.map_or(2, |(start, _)| usize::from(value[start] == b'-'));
            let selector = *known[id][case].get_or_insert_with(|| {
                let role = role(text.of(value), number.is_none(), &mut letters);
                parsed.lanes.resize(letters.len(), (ValueKind::Number, Vec::new()));
                parsed.separators.push((text.of(value), role));
                parsed.separators.len() as u16 - 1
            });
            if parsed.separators.len() > MAX_SEPARATORS || text.len as usize > MAX_SEPARATOR_LEN {
                return None;
            }
            parsed.selectors.push(selector);
            let Some((start, end)) = number else { break };
            lane = parsed.separators[usize::from(selector)].1.checked_sub(FIRST_LANE).map_or(lane, usize::from);
            parsed.lanes[lane].1.push(Span::new(start, end));
            at = end;
        }
    }
    parsed.merge_signs(&known);
    Some(parsed)
}

fn role(text: &[u8], is_last: bool, letters: &mut Vec<u8>) -> u8 {
    match text.iter().rfind(|byte| byte.is_ascii_alphabetic()) {
        _ if is_last => END,
        None => STAY,
        Some(letter) => {
            if !letters.contains(letter) && letters.len() < LANES {
                letters.push(*letter);
            }
            FIRST_LANE + letters.iter().position(|known| known == letter).unwrap_or(0) as u8
        }
    }
}

impl ParsedLists<'_> {
    /// Stops the selectors from telling the numbers' signs, which the numbers tell anyway.
    fn merge_signs(&mut self, known: &[[Option<u16>; 3]]) {
        let mut uses = vec![0_usize; self.separators.len()];
        self.selectors.iter().for_each(|&selector| uses[usize::from(selector)] += 1);
        let uses_of = |selector: Option<u16>| selector.map_or(0, |selector| uses[usize::from(selector)]);
        let stays = |selector: &u16| self.separators[usize::from(*selector)].1 == STAY;
        let usual =
            known.iter().filter(|cases| cases[0].as_ref().is_some_and(stays)).max_by_key(|cases| uses_of(cases[0]));
        let bare = known
            .iter()
            .filter_map(|cases| cases[1])
            .filter(stays)
            .find(|&s| self.separators[usize::from(s)].0.is_empty());
        let elided = usual.filter(|usual| uses_of(bare) > uses_of(usual[1])).and_then(|usual| usual[0]).zip(bare);
        let mut merged: Vec<u16> = (0..self.separators.len() as u16).collect();
        for &[plain, negative, _] in known {
            if let Some((plain, negative)) = plain.zip(negative)
                && elided.is_none_or(|(usual, _)| usual != plain)
            {
                merged[usize::from(negative)] = plain;
            }
        }
        if let Some((usual, bare)) = elided {
            self.separators[usize::from(usual)].1 = STAY_OR_ELIDE;
            merged[usize::from(bare)] = usual;
        }
        self.selectors.iter_mut().for_each(|selector| *selector = merged[usize::from(*selector)]);
    }

    pub(super) fn encode(&self, values: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
        out.begin(Codec::List, values.len());
        out.claim(values.size());
        put_size(&mut out.header, self.separators.len());
        for &(text, role) in &self.separators {
            out.header.push(role);
            put_bytes(&mut out.header, text);
        }
        codes::write(self.selectors.iter().map(|&selector| selector.into()), out);
        put_size(&mut out.header, self.lanes.len());
        for (item, lane) in &self.lanes {
            put_size(&mut out.header, lane.len());
            if !lane.is_empty() {
                Chooser { lags: LAGS, ..chooser }.encode_items(*item, values.with(lane), &[], out);
            }
        }
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    const UNKNOWN: Fault = Fault::Corrupt("a list names a separator or a lane that does not exist");
    let mut printer = Printer::new(input.claim()?, count);
    let mut separators: Vec<(u8, &[u8])> = Vec::new();
    for _ in 0..input.header.size(MAX_SEPARATORS)? {
        match input.header.byte()? {
            role if role < FIRST_LANE + LANES as u8 => separators.push((role, input.header.bytes()?)),
            id => return Err(Fault::Unsupported { what: "list role", id }),
        }
    }
    let (mut selectors, mut columns) = (Codes::read(input)?, Vec::new());
    for _ in 0..input.header.size(LANES)? {
        let numbers = input.header.size(u32::MAX as usize)?;
        columns.push(input.column_if_any(numbers)?);
    }
    let (mut lanes, mut lane): (Vec<Values<'_>>, u8) = (columns.iter().map(Column::values).collect(), 0);
    let joints: Vec<Option<(u8, bool)>> = separators
        .iter()
        .map(|&(role, text)| match *text {
            [byte] if role < END => Some((byte, role == STAY_OR_ELIDE)),
            _ => None,
        })
        .collect();
    while printer.count() < count {
        let &(role, text) = usize::try_from(selectors.next()).ok().and_then(|id| separators.get(id)).ok_or(UNKNOWN)?;
        if role == END {
            printer.put(text)?;
            printer.end_value();
            lane = 0;
            continue;
        }
        lane = role.checked_sub(FIRST_LANE).unwrap_or(lane);
        let numbers = lanes.get_mut(usize::from(lane)).ok_or(UNKNOWN)?;
        ensure(numbers.len() > 0, "a list's lane runs out of numbers")?;
        let is_elided = (role == STAY_OR_ELIDE) & (numbers.get(0).first() == Some(&b'-'));
        printer.put(if is_elided { b"" } else { text })?;
        printer.put_next(numbers)?;
        let len = print_run(&mut selectors, &joints, numbers, &mut printer.bytes[printer.at..]);
        printer.advance(len)?;
    }
    Ok(printer.finish())
}

/// The fast path: prints short numbers of one lane for as long as single bytes part them, and returns their length.
/// `joints` has each such separator's byte, and whether it is left out before a minus sign.
#[inline(never)]
fn print_run(
    selectors: &mut Codes<'_>,
    joints: &[Option<(u8, bool)>],
    numbers: &mut Values<'_>,
    out: &mut [u8],
) -> usize {
    let (mut at, mut count) = (0, 0);
    for (selector, span) in selectors.small().zip(numbers.spans) {
        let text = numbers.bytes.get(span.start as usize..).and_then(<[u8]>::first_chunk::<SLACK>);
        let room = out.get_mut(at..).and_then(<[u8]>::first_chunk_mut::<{ SLACK + 1 }>);
        let (Some(&Some((byte, elides))), Some(text), Some(room), 1..=SLACK) =
            (joints.get(usize::from(selector)), text, room, span.len as usize)
        else {
            break;
        };
        let joint_len = usize::from(!(elides & (text[0] == b'-')));
        room[0] = byte;
        room[joint_len..][..SLACK].copy_from_slice(text);
        (at, count) = (at + joint_len + span.len as usize, count + 1);
    }
    selectors.skip_small(count);
    numbers.spans = &numbers.spans[count..];
    at
}

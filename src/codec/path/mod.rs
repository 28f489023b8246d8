//! SVG path data, as *segments*: a command and its numbers, each with the text before it.
//!
//! The current point, tracked through the commands, predicts the coordinates. A wrong prediction costs size, never a
//! byte.

mod encode;

pub(super) use encode::ParsedPaths;

use super::codes::Codes;
use super::input::{HEADROOM, Printer};
use super::residuals::ResidualReader;
use super::scalar::{Decimal, MAX_WIDTH, Notation, Style};
use super::{Input, MaybePartner};
use crate::base::column::Column;
use crate::base::digits::POWERS;
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};

// Frozen by the format.
const MAX_FORMS: usize = 4096;
const MAX_NUMBERS: usize = 7;
/// Bits of a segment's flags.
const CLOSES: u8 = 1;
const ENDS: u8 = 2;
/// What a decoder holds for each form of segment.
const FORM_COST: u64 = 160;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Command {
    Move = 0,
    Line = 1,
    Across = 2,
    Down = 3,
    /// With one control point.
    Bend = 4,
    /// With two.
    Curve = 5,
    Arc = 6,
}

impl Command {
    const ALL: [Self; 7] = [Self::Move, Self::Line, Self::Across, Self::Down, Self::Bend, Self::Curve, Self::Arc];

    fn numbers(self) -> usize {
        match self {
            Self::Across | Self::Down => 1,
            Self::Move | Self::Line => 2,
            Self::Bend => 4,
            Self::Curve => 6,
            Self::Arc => MAX_NUMBERS,
        }
    }
}

/// A segment without its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct SegmentForm<'a> {
    command: Command,
    is_absolute: bool,
    flags: u8,
    /// How many numbers it has. One that ends a value has none, but one text.
    count: u8,
    texts: [&'a [u8]; MAX_NUMBERS],
}

impl<'a> SegmentForm<'a> {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend([2 * self.command as u8 + u8::from(self.is_absolute), self.flags, self.count]);
        self.texts[..self.count.max(1).into()].iter().for_each(|text| put_bytes(out, text));
    }

    fn read(header: &mut Reader<'a>) -> Result<Self, Fault> {
        let [id, flags, count] = header.array()?;
        let command = *Command::ALL.get(usize::from(id / 2)).ok_or(Fault::Unsupported { what: "path command", id })?;
        if flags > CLOSES | ENDS {
            return Err(Fault::Unsupported { what: "path flags", id: flags });
        }
        let is_sound = usize::from(count) <= command.numbers() && (count == 0) == (flags & ENDS != 0);
        ensure(is_sound, "a path's segment has the wrong count of numbers")?;
        let mut texts = [&[][..]; MAX_NUMBERS];
        for text in &mut texts[..count.max(1).into()] {
            *text = header.bytes()?;
        }
        Ok(Self { command, is_absolute: id % 2 == 1, flags, count, texts })
    }
}

/// How the numbers are spelt.
#[derive(Debug, Clone, Copy)]
struct NumberFormat {
    scale: u8,
    style: Style,
    /// Unless it is zero, it stands for an empty text before a number that would run into the last.
    separator: u8,
    /// A number that starts with a point does not run into one that has a point.
    joins_points: bool,
}

impl NumberFormat {
    /// As much as `separates` needs to know of a number: its first byte, and whether it has a point.
    #[inline(always)]
    fn look(self, number: i64) -> (u8, bool) {
        let first_byte = if number < 0 { b'-' } else { b'0' };
        if !self.joins_points {
            return (first_byte, false);
        }
        let unit = POWERS[usize::from(self.scale)] as i64;
        let has_point = self.scale > 0 && (self.style.keep > 0 || number % unit != 0);
        (if has_point && self.style.width == 0 && (0..unit).contains(&number) { b'.' } else { first_byte }, has_point)
    }

    #[inline(always)]
    fn separates(self, first_byte: u8, last_had_point: bool) -> bool {
        (self.separator != 0) & (first_byte != b'-') & !(self.joins_points & last_had_point & (first_byte == b'.'))
    }
}

#[derive(Debug, Default)]
struct CurrentPoint {
    at: [i64; 2],
    /// Where the last move led.
    start: [i64; 2],
}

impl CurrentPoint {
    /// Calls `code` with each number's index and prediction. It returns the number.
    #[inline(always)]
    fn draw(&mut self, segment: &SegmentForm<'_>, code: impl FnMut(usize, i64) -> i64) {
        // Most segments are whole curves, whose loop is unrolled.
        match (segment.command, segment.count.into()) {
            (Command::Curve, 6) => self.draw_as(segment, Command::Curve, 6, code),
            (command, count) => self.draw_as(segment, command, count, code),
        }
    }

    #[inline(always)]
    fn draw_as(
        &mut self,
        segment: &SegmentForm<'_>,
        command: Command,
        count: usize,
        mut code: impl FnMut(usize, i64) -> i64,
    ) {
        if segment.flags & CLOSES != 0 {
            self.at = self.start;
        }
        let mut distances = [0_i64; MAX_NUMBERS + 4];
        let is_curved = matches!(command, Command::Bend | Command::Curve);
        for index in 0..count.min(MAX_NUMBERS) {
            // The last two numbers are the point that a segment ends at; an arc's others are no coordinates.
            let is_end = index + 2 >= command.numbers();
            let axis = (index + usize::from(matches!(command, Command::Down | Command::Arc))) % 2;
            let origin = if segment.is_absolute & (is_end | is_curved) { self.at[axis] } else { 0 };
            let (last, before) = if is_curved { (distances[index + 2], distances[index]) } else { (0, 0) };
            let ahead = last.wrapping_add(last >> 1).wrapping_sub(before >> 2);
            distances[index + 4] = code(index, origin.wrapping_add(ahead)).wrapping_sub(origin);
            self.at[axis] = self.at[axis].wrapping_add(if is_end { distances[index + 4] } else { 0 });
        }
        if command == Command::Move && count > 0 {
            self.start = self.at;
        }
    }
}

fn write_header(format: NumberFormat, segments: &[SegmentForm<'_>], out: &mut Vec<u8>) {
    let NumberFormat { scale, style, separator, joins_points } = format;
    out.extend([scale, style.width, style.keep, separator, joins_points.into()]);
    put_size(out, segments.len());
    segments.iter().for_each(|segment| segment.write(out));
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let [scale, width, keep, separator, joins_points] = input.header.array()?;
    if joins_points > 1 {
        return Err(Fault::Unsupported { what: "path spacing", id: joins_points });
    }
    ensure(scale <= Decimal::MAX_SCALE && width <= MAX_WIDTH, "a path's numbers are over their limits")?;
    let format = NumberFormat { scale, style: Style { width, keep }, separator, joins_points: joins_points == 1 };
    let segments = input.header.size(MAX_FORMS)?;
    input.budget.take(segments as u64 * FORM_COST)?;
    let segments = (0..segments).map(|_| SegmentForm::read(&mut input.header)).collect::<Result<Vec<_>, _>>()?;
    let (mut selectors, mut moves, mut strokes) =
        (Codes::read(input)?, ResidualReader::read(input)?, ResidualReader::read(input)?);
    let (mut pen, mut last_had_point) = (CurrentPoint::default(), false);
    while printer.count() < count {
        let segment = usize::try_from(selectors.next()).ok().and_then(|id| segments.get(id));
        let segment = segment.ok_or(Fault::Corrupt("a path names a segment that does not exist"))?;
        let (residuals, mut numbers) =
            (if segment.command == Command::Move { &mut moves } else { &mut strokes }, [0; MAX_NUMBERS]);
        pen.draw(segment, |index, prediction| {
            numbers[index] = prediction.wrapping_add(residuals.next(0));
            numbers[index]
        });
        for (&number, text) in numbers.iter().zip(&segment.texts).take(segment.count.into()) {
            let (first_byte, has_point) = format.look(number);
            let short = if let [_, _, ..] = text { printer.put(text).map(|()| 0)? } else { text.len() };
            let start = short | usize::from(text.is_empty() & format.separates(first_byte, last_had_point));
            let out = &mut printer.bytes[printer.at..][..HEADROOM];
            out[0] = text.first().copied().unwrap_or(separator);
            let len = Decimal::print(number, scale, format.style, &mut out[start..]);
            // Zero in no digits is a zero here, so every number takes room and the loop ends.
            if len == 0 {
                out[start] = b'0';
            }
            printer.advance(start + len.max(1))?;
            last_had_point = has_point;
        }
        if segment.count == 0 {
            printer.put(segment.texts[0])?;
            printer.end_value();
        }
    }
    Ok(printer.finish())
}

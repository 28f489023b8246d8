//! Finds how a container's paths spell their numbers, and cuts them into segments.

use super::{
    CLOSES, Command, CurrentPoint, ENDS, FORM_COST, MAX_FORMS, MAX_NUMBERS, NumberFormat, SegmentForm, write_header,
};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::codec::residuals::ResidualWriter;
use crate::codec::scalar::{Decimal, Notation, Style};
use crate::codec::{Codec, Output, codes, list};
use crate::scan::Span;
use ahash::AHashMap;

// Tunable.
const MAX_TEXT: usize = 255;
/// How much of each sampled path is looked at.
const SAMPLE_LEN: usize = 256;
/// With more places, numbers must mostly use them all: else they are floats of so many digits.
const MAX_LOOSE_SCALE: u8 = 3;
/// At most one number in this many may be spelt otherwise.
const RARE: usize = 64;

fn command(letter: u8) -> Option<Command> {
    match letter.to_ascii_lowercase() {
        b'm' => Some(Command::Move),
        b'l' | b't' => Some(Command::Line),
        b'h' => Some(Command::Across),
        b'v' => Some(Command::Down),
        b's' | b'q' => Some(Command::Bend),
        b'c' => Some(Command::Curve),
        b'a' => Some(Command::Arc),
        _ => None,
    }
}

fn sampled(values: Values<'_>) -> impl Iterator<Item = &[u8]> {
    windows(values.len(), 8, 4).flatten().map(move |index| values.get(index))
}

impl NumberFormat {
    /// That of a sample, if nearly all its numbers fit it.
    fn new(values: Values<'_>) -> Option<Self> {
        // Each number, and the text before it.
        let mut sample: Vec<(&[u8], &[u8])> = Vec::new();
        for value in sampled(values) {
            let mut at = 0;
            for number in list::numbers(value, Span::new(0, value.len())).take_while(|it| it.range().start < SAMPLE_LEN)
            {
                sample.push((
                    &value[std::mem::replace(&mut at, number.range().end)..number.range().start],
                    number.of(value),
                ));
            }
        }
        sample.first()?;
        let count = |is: &dyn Fn(&[u8], &[u8]) -> bool| sample.iter().filter(|(text, number)| is(text, number)).count();
        let places = |number: &[u8]| number.iter().rev().position(|&byte| byte == b'.').unwrap_or(0);
        let is_rare = |count: usize| count * RARE <= sample.len();
        let scale = (0..=Decimal::MAX_SCALE).find(|&scale| is_rare(count(&|_, it| places(it) > scale.into())))?;
        let is_full = count(&|_, number| places(number) + 1 >= scale.into()) * 3 >= sample.len() * 2;
        let is_elided = count(&|text, number| text.is_empty() && number[0] == b'-')
            > count(&|text, number| matches!(text, b"," | b" ") && number[0] == b'-');
        let usual = if count(&|text, _| text == b",") > count(&|text, _| text == b" ") { b',' } else { b' ' };
        let joins_points = count(&|text, number| text.is_empty() && number[0] == b'.') > 0;
        let styles = [(1, 0), (0, 0), (1, scale), (1, 1)].map(|(width, keep)| Style { width, keep });
        let all = styles.map(|style| Self { scale, style, separator: if is_elided { usual } else { 0 }, joins_points });
        let misfits = |it: &Self| count(&|_, number| it.number(number).is_none_or(|(_, len)| len < number.len()));
        all.into_iter().find(|it| (scale <= MAX_LOOSE_SCALE || is_full) && is_rare(misfits(it) / 2))
    }

    /// The number that `bytes` begin with and its length, if it prints back as they spell it.
    #[inline(always)]
    fn number(self, bytes: &[u8]) -> Option<(i64, usize)> {
        let reading = Decimal::read(bytes, self.scale)?;
        let is_bare_zero = (reading.len == 1) & (reading.number == 0) & (self.style == Style::default());
        (reading.fits(self.style) | is_bare_zero).then_some((reading.number, reading.len))
    }
}

/// A container's paths, taken apart.
pub(in crate::codec) struct ParsedPaths<'a> {
    format: NumberFormat,
    segments: Vec<SegmentForm<'a>>,
    known: AHashMap<SegmentForm<'a>, u16>,
    /// The segments that are one letter and numbers, which most are, by that letter.
    bare: [Option<u16>; 256],
    selectors: Vec<u16>,
    pen: CurrentPoint,
    last_had_point: bool,
    moves: ResidualWriter,
    strokes: ResidualWriter,
}

impl<'a> ParsedPaths<'a> {
    /// Whether a sample of the values begins as paths do.
    pub(in crate::codec) fn may_suit(values: Values<'_>) -> bool {
        let begins_well = |value: &[u8]| match value.trim_ascii_start() {
            [letter, next, ..] => command(*letter) == Some(Command::Move) && !next.is_ascii_alphabetic(),
            _ => true,
        };
        sampled(values).all(begins_well)
    }

    /// `None` unless the values are paths whose segments have few enough distinct forms.
    pub(in crate::codec) fn new(values: Values<'a>) -> Option<Self> {
        let mut paths = Self {
            format: NumberFormat::new(Some(values).filter(|&values| Self::may_suit(values))?)?,
            segments: Vec::new(),
            known: AHashMap::new(),
            bare: [None; 256],
            selectors: Vec::new(),
            pen: CurrentPoint::default(),
            last_had_point: false,
            moves: ResidualWriter::default(),
            strokes: ResidualWriter::default(),
        };
        values.iter().try_for_each(|value| paths.add(value)).map(|()| paths)
    }

    /// Takes the next number off `rest`, and the text that stands for what is before it. A number
    /// that `NumberFormat` cannot print is part of that text.
    #[inline(always)]
    fn next(&mut self, rest: &mut &'a [u8]) -> Option<(&'a [u8], i64)> {
        let (format, may_start) = (self.format, |byte: u8| byte.is_ascii_digit() | (byte == b'-') | (byte == b'.'));
        let mut at = usize::from(!may_start(*rest.first()?));
        loop {
            let first_byte = *rest.get(at)?;
            let is_separated = format.separates(first_byte, self.last_had_point);
            if may_start(first_byte)
                && ((at > 0) | !is_separated)
                && let Some((number, len)) = format.number(&rest[at..])
            {
                let is_usual = is_separated & (at == 1) & (rest[0] == format.separator);
                let text = &rest[..if is_usual { 0 } else { at }];
                (*rest, self.last_had_point) = (&rest[at + len..], format.look(number).1);
                return Some((text, number));
            }
            at += 1;
        }
    }

    fn add(&mut self, mut rest: &'a [u8]) -> Option<()> {
        // `&[]` points at unmapped memory, where a `memcmp` with masked loads takes many times as long.
        let texts = [&rest[..0]; MAX_NUMBERS];
        let empty = SegmentForm { command: Command::Move, is_absolute: true, flags: 0, count: 0, texts };
        let (mut segment, mut numbers, mut letter, mut is_first, mut is_bare) =
            (empty, [0; MAX_NUMBERS], b'M', true, true);
        let closes =
            |text: &[u8]| if text.len() > 1 && text.iter().any(|byte| b"zZ".contains(byte)) { CLOSES } else { 0 };
        while let Some((text, number)) = self.next(&mut rest) {
            let named = text.iter().copied().rfind(|&byte| byte >= b'A' && command(byte).is_some());
            if segment.count == 0 || named.is_some() || usize::from(segment.count) == segment.command.numbers() {
                if segment.count > 0 {
                    self.segment(&segment, &numbers, is_bare.then_some(letter))?;
                }
                // More numbers after a move are lines, and a path's first move is absolute.
                let is_line = segment.command == Command::Move && !is_first;
                letter = named.unwrap_or(if is_line { letter - 1 } else { letter });
                segment = SegmentForm {
                    command: command(letter)?,
                    is_absolute: letter < b'a' || is_first,
                    flags: closes(text),
                    ..empty
                };
                is_bare = named.is_some() && text.len() == 1 && segment.is_absolute == (letter < b'a');
                is_first = false;
            } else {
                is_bare &= text.is_empty();
            }
            (segment.texts[usize::from(segment.count)], numbers[usize::from(segment.count)]) = (text, number);
            segment.count += 1;
        }
        if segment.count > 0 {
            self.segment(&segment, &numbers, None)?;
        }
        let mut end = SegmentForm { flags: ENDS, ..empty };
        end.texts[0] = rest;
        self.segment(&end, &numbers, None)
    }

    #[inline(always)]
    fn segment(&mut self, segment: &SegmentForm<'a>, numbers: &[i64; MAX_NUMBERS], bare: Option<u8>) -> Option<()> {
        let bare = bare.filter(|_| usize::from(segment.count) == segment.command.numbers()).map(usize::from);
        let selector = bare.and_then(|letter| self.bare[letter]).or_else(|| self.select(segment))?;
        bare.into_iter().for_each(|letter| self.bare[letter] = Some(selector));
        self.selectors.push(selector);
        let residuals = if segment.command == Command::Move { &mut self.moves } else { &mut self.strokes };
        self.pen.draw(segment, |index, prediction| {
            residuals.put(numbers[index].wrapping_sub(prediction), 0);
            numbers[index]
        });
        Some(())
    }

    fn select(&mut self, segment: &SegmentForm<'a>) -> Option<u16> {
        if let Some(&last) = self.selectors.last().filter(|&&last| self.segments[usize::from(last)] == *segment) {
            return Some(last);
        }
        let selector = *self.known.entry(*segment).or_insert_with(|| {
            self.segments.push(*segment);
            self.segments.len() as u16 - 1
        });
        (self.segments.len() <= MAX_FORMS && segment.texts.iter().all(|text| text.len() <= MAX_TEXT))
            .then_some(selector)
    }

    pub(in crate::codec) fn encode(self, values: Values<'_>, out: &mut Output) {
        out.begin(Codec::Path, values.len());
        out.claim(values.size());
        write_header(self.format, &self.segments, &mut out.header);
        out.memory += self.segments.len() as u64 * FORM_COST;
        codes::write(self.selectors.iter().map(|&selector| selector.into()), out);
        self.moves.finish(out);
        self.strokes.finish(out);
    }
}

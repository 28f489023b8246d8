//! Base64, hexadecimal and UUIDs, as the bytes that they spell.

use super::choose::Chooser;
use super::codes::{self, Codes};
use super::input::{OVERRUN, Printer};
use super::{Codec, Input, MaybePartner, Output};
use crate::backend::Content;
use crate::base::column::{Column, Values};
use crate::base::estimate::windows;
use crate::base::fault::Fault;
use crate::base::wire::{put_bytes, put_size};
use crate::scan::is_blank;
use base64_simd::AsOut;
use hex_simd::AsciiCase;

// Frozen by the format.
const UUID_HYPHENS: [usize; 4] = [8, 13, 18, 23];
const UUID_LEN: usize = 36;
/// The code of an odd value; any other is a number of bytes, plus one.
const ODD: u64 = 0;

// Tunable.
/// Shorter values are more often words or numbers that happen to fit.
const MIN_LEN: usize = 16;
const MAX_AFFIX: usize = 255;
const LONG_VALUE: u32 = 4 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Spelling {
    LowerHex = 0,
    UpperHex = 1,
    LowerUuid = 2,
    UpperUuid = 3,
    Base64 = 4,
}

const SPELLINGS: [Spelling; 5] =
    [Spelling::LowerHex, Spelling::UpperHex, Spelling::LowerUuid, Spelling::UpperUuid, Spelling::Base64];

fn is_uuid(text: &[u8]) -> bool {
    UUID_HYPHENS.iter().all(|&at| text[at] == b'-') && text.iter().filter(|byte| byte.is_ascii_hexdigit()).count() == 32
}

/// How a container's values spell their bytes.
#[derive(Debug, Clone, Copy)]
pub(super) struct BinaryFormat<'a> {
    spelling: Spelling,
    prefix: &'a [u8],
    suffix: &'a [u8],
    /// What stands between lines of `width` characters, if it is not empty.
    line_break: &'a [u8],
    width: usize,
}

impl<'a> BinaryFormat<'a> {
    /// A plan that fits most bytes of a sample, taken from one of its values.
    pub(super) fn new(values: Values<'a>) -> Option<Self> {
        // Where values are long, fewer are read.
        let (places, run) = if values.spans.get(values.len() / 2)?.len > LONG_VALUE { (4, 1) } else { (8, 2) };
        let sample = || windows(values.len(), places, run).flatten().map(|index| values.get(index));
        let model = sample().max_by_key(|value| value.len())?;
        let is_body = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/=-".contains(byte);
        // `urn:uuid:` and `data:image/png;base64,` are prefixes.
        let label = model.iter().take(64).rposition(|byte| b":,#_".contains(byte)).map_or(0, |at| at + 1);
        let uuid = model.windows(UUID_LEN).take(MAX_AFFIX).position(is_uuid);
        let start = uuid.or_else(|| Some(label + model[label..].iter().position(is_body)?))?;
        let (prefix, rest) = model.split_at(start);
        let (body, suffix) = rest.split_at(uuid.map_or(rest.iter().rposition(is_body)? + 1, |_| UUID_LEN));
        let width = body.iter().take_while(|byte| is_body(byte)).count();
        let line_break = &body[width..width + body[width..].iter().take_while(|&&byte| is_blank(byte)).count()];
        if width < MIN_LEN || [prefix, suffix, line_break].iter().any(|text| text.len() > MAX_AFFIX) {
            return None;
        }
        // Decimal numbers and plain names fit too, but are far from random.
        let count = |is: fn(&u8) -> bool| body[..width].iter().take(256).filter(|byte| is(byte)).count();
        if count(u8::is_ascii_alphabetic) == 0
            || (count(u8::is_ascii_digit) == 0 && !body.ends_with(b"=") && body.len() < 256)
        {
            return None;
        }
        let (mut bytes, mut scratch) = (Vec::new(), Vec::new());
        SPELLINGS.into_iter().map(|spelling| Self { spelling, prefix, suffix, line_break, width }).find(|plan| {
            let fitting = sample().filter(|value| plan.read(value, &mut bytes, &mut scratch));
            fitting.map(<[u8]>::len).sum::<usize>() * 4 >= sample().map(<[u8]>::len).sum::<usize>() * 3
        })
    }

    /// Appends the bytes that a value spells, if they print back as that value.
    fn read(&self, value: &[u8], bytes: &mut Vec<u8>, scratch: &mut Vec<u8>) -> bool {
        let Some(body) = value.strip_prefix(self.prefix).and_then(|rest| rest.strip_suffix(self.suffix)) else {
            return false;
        };
        let (start, is_uuid) = (bytes.len(), matches!(self.spelling, Spelling::LowerUuid | Spelling::UpperUuid));
        let digits = if is_uuid || !self.line_break.is_empty() {
            scratch.clear();
            scratch.extend(body.iter().filter(|&&byte| byte != b'-' && !is_blank(byte)));
            scratch.as_slice()
        } else {
            body
        };
        let mut fits = match self.spelling {
            Spelling::Base64 => base64_simd::STANDARD.decode_append(digits, bytes).is_ok(),
            _ => hex_simd::decode_append(digits, bytes).is_ok(),
        };
        // The decoder takes only the one spelling that base64 has for these bytes.
        if fits && !self.is_bare_base64() {
            self.spell(&bytes[start..], scratch);
            let mut rest = Some(body);
            self.lines(scratch).for_each(|piece| rest = rest.and_then(|rest| rest.strip_prefix(piece)));
            fits = rest.is_some_and(<[u8]>::is_empty);
        }
        bytes.truncate(if fits { bytes.len() } else { start });
        fits
    }

    fn is_bare_base64(&self) -> bool {
        self.spelling == Spelling::Base64 && self.line_break.is_empty()
    }

    fn spell(&self, bytes: &[u8], text: &mut Vec<u8>) {
        text.clear();
        match self.spelling {
            Spelling::Base64 => base64_simd::STANDARD.encode_append(bytes, text),
            Spelling::LowerHex | Spelling::LowerUuid => hex_simd::encode_append(bytes, text, AsciiCase::Lower),
            Spelling::UpperHex | Spelling::UpperUuid => hex_simd::encode_append(bytes, text, AsciiCase::Upper),
        }
        if matches!(self.spelling, Spelling::LowerUuid | Spelling::UpperUuid) && bytes.len() == 16 {
            UUID_HYPHENS.iter().for_each(|&at| text.insert(at, b'-'));
        }
    }

    /// The text's lines and the breaks between them.
    fn lines<'b>(&'b self, text: &'b [u8]) -> impl Iterator<Item = &'b [u8]> {
        let width = if self.line_break.is_empty() { usize::MAX } else { self.width.max(1) };
        text.chunks(width).flat_map(|line| [self.line_break, line]).skip(1)
    }

    pub(super) fn encode(&self, values: Values<'_>, chooser: Chooser<'_>, out: &mut Output) {
        let (mut bytes, mut scratch) = (Vec::with_capacity(values.size() / 4 * 3), Vec::new());
        let code_of = |value: &[u8]| {
            let start = bytes.len();
            if self.read(value, &mut bytes, &mut scratch) { (bytes.len() - start) as u64 + 1 } else { ODD }
        };
        let lengths: Vec<u64> = values.iter().map(code_of).collect();
        out.begin(Codec::Binary, values.len());
        out.claim(values.size());
        // The decoder spells one value at a time, in at most two characters to a byte.
        out.claim(lengths.iter().max().map_or(0, |&longest| (2 * longest as usize).min(i32::MAX as usize)));
        out.header.push(self.spelling as u8);
        [self.prefix, self.suffix, self.line_break].iter().for_each(|text| put_bytes(&mut out.header, text));
        put_size(&mut out.header, if self.line_break.is_empty() { 0 } else { self.width });
        codes::write(lengths.iter().copied(), out);
        out.stream(Content::Noise, bytes);
        chooser.encode_odd(values, lengths.iter().map(|&code| code == ODD), out);
    }
}

pub(super) fn decode(input: &mut Input<'_>, count: usize, _: MaybePartner<'_>) -> Result<Column, Fault> {
    let mut printer = Printer::new(input.claim()?, count);
    let longest_text = input.claim()?;
    let header = &mut input.header;
    let id = header.byte()?;
    let spelling = *SPELLINGS.get(usize::from(id)).ok_or(Fault::Unsupported { what: "binary spelling", id })?;
    let (prefix, suffix, line_break) = (header.bytes()?, header.bytes()?, header.bytes()?);
    let plan = BinaryFormat { spelling, prefix, suffix, line_break, width: header.size(u32::MAX as usize)? };
    let (mut lengths, mut bytes) = (Codes::read(input)?, input.stream()?.bytes());
    let mut ahead = lengths.clone();
    let odd = input.column_if_any((0..count).filter(|_| ahead.next() == ODD).count())?;
    let (mut odd, mut text) = (odd.values(), Vec::new());
    for _ in 0..count {
        match lengths.next() {
            ODD => printer.put_next(&mut odd)?,
            code => {
                let len = usize::try_from(code - 1).ok().filter(|&len| len <= longest_text / 2).ok_or(OVERRUN)?;
                let bytes = bytes.split_off(..len).ok_or(OVERRUN)?;
                printer.put(prefix)?;
                if plan.is_bare_base64() {
                    let at = printer.advance(base64_simd::STANDARD.encoded_length(len))?;
                    _ = base64_simd::STANDARD.encode(bytes, printer.bytes[at..printer.at].as_out());
                } else {
                    plan.spell(bytes, &mut text);
                    plan.lines(&text).try_for_each(|piece| printer.put(piece))?;
                }
                printer.put(suffix)?;
            }
        }
        printer.end_value();
    }
    Ok(printer.finish())
}

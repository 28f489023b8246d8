//! UTF-16 in either byte order, to UTF-8 and back, exactly.
//!
//! A surrogate without its partner takes the three bytes that UTF-8 would give its number.

use crate::base::fault::Fault;
use std::hint::select_unpredictable;

/// Tunable: so many characters are converted at once.
const RUN: usize = 16;

/// How a block's bytes spell characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Encoding {
    /// UTF-8, Latin-1 or anything else in which markup is single ASCII bytes.
    #[default]
    Bytes = 0,
    Utf16Le = 1,
    Utf16Be = 2,
}

impl Encoding {
    pub(crate) fn from_id(id: u8) -> Result<Self, Fault> {
        [Self::Bytes, Self::Utf16Le, Self::Utf16Be]
            .get(usize::from(id))
            .copied()
            .ok_or(Fault::Unsupported { what: "encoding", id })
    }

    /// UTF-16, if a document starts with its byte-order mark, or with `<` and another character after any white space.
    pub(crate) fn by_first_bytes(bytes: &[u8]) -> Option<Self> {
        [Self::Utf16Le, Self::Utf16Be].into_iter().find(|encoding| {
            let mut units = bytes.as_chunks::<2>().0.iter().map(|&pair| encoding.unit(pair));
            match units.find(|&unit| !u8::try_from(unit).is_ok_and(super::is_blank)) {
                Some(0xfeff) => true,
                Some(0x3c) => units.next().is_some_and(|unit| unit != 0),
                _ => false,
            }
        })
    }

    /// Goes by the first bytes, or else by where the zero bytes of ASCII characters fall.
    pub(crate) fn detect(bytes: &[u8]) -> Self {
        if let Some(encoding) = Self::by_first_bytes(bytes) {
            return encoding;
        }
        // Markup in single bytes is not UTF-16, wherever its stray zeros fall.
        if matches!(bytes, [b'<', b'A'..=b'Z' | b'a'..=b'z' | b'?' | b'!', ..]) {
            return Self::Bytes;
        }
        let units = &bytes.as_chunks::<2>().0[..bytes.len().min(4096) / 2];
        let count = |low: usize| units.iter().filter(|unit| unit[1 - low] == 0 && matches!(unit[low], 9..127)).count();
        let (little, big) = (count(0), count(1));
        let zeros = units.iter().filter(|&&unit| unit == [0, 0]).count();
        let is_clear = |ours: usize, theirs: usize| ours > units.len() / 32 && ours > 8 * (theirs + zeros);
        match (is_clear(little, big), is_clear(big, little)) {
            (true, _) => Self::Utf16Le,
            (_, true) => Self::Utf16Be,
            _ => Self::Bytes,
        }
    }

    fn unit(self, bytes: [u8; 2]) -> u16 {
        if self == Self::Utf16Be { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) }
    }

    fn unit_bytes(self, unit: u16) -> [u8; 2] {
        if self == Self::Utf16Be { unit.to_be_bytes() } else { unit.to_le_bytes() }
    }

    /// UTF-16 to UTF-8. An odd last byte is padded to a unit; the caller keeps the true length.
    pub(crate) fn to_utf8(self, bytes: &[u8]) -> Vec<u8> {
        let (pairs, odd) = bytes.as_chunks::<2>();
        let mut out = Vec::with_capacity(bytes.len());
        let (mut rest, last) = (pairs, odd.first().map(|&byte| [byte, 0]));
        // Most runs are ASCII or in one alphabet, and need no decision for each unit.
        while let Some(run) = rest.first_chunk::<RUN>() {
            let units = run.map(|pair| self.unit(pair));
            let len = match units.iter().fold(0, |all, unit| all | unit) {
                ..0x80 => {
                    out.extend(units.map(|unit| unit as u8));
                    RUN
                }
                0x80..0x800 => {
                    put_short(units, &mut out);
                    RUN
                }
                _ => {
                    // A pair of surrogates must stay together.
                    let len = RUN - usize::from((0xd800..0xdc00).contains(&units[RUN - 1]));
                    put_any(units.into_iter().take(len), &mut out);
                    len
                }
            };
            rest = &rest[len..];
        }
        put_any(rest.iter().copied().chain(last).map(|pair| self.unit(pair)), &mut out);
        out
    }

    /// The inverse of `to_utf8`, padding included.
    pub(crate) fn to_utf16(self, mut text: &[u8]) -> Result<Vec<u8>, Fault> {
        let mut out = Vec::with_capacity(text.len() * 2);
        let bits =
            |lead: u8, tail: &[u8]| tail.iter().fold(u32::from(lead), |code, byte| code << 6 | u32::from(byte & 0x3f));
        loop {
            while let Some((run, rest)) = text.split_first_chunk::<RUN>().filter(|(run, _)| run.is_ascii()) {
                out.extend(run.map(|byte| self.unit_bytes(byte.into())).as_flattened());
                text = rest;
            }
            if text.first().is_some_and(|&first| first < 0xe0) {
                text = self.take_short(text, &mut out);
            }
            let (code, len) = match *text {
                [] => return Ok(out),
                [a @ ..0x80, ..] => (a.into(), 1),
                [a @ 0xc0..0xe0, b, ..] => (bits(a & 0x1f, &[b]), 2),
                [a @ 0xe0..0xf0, b, c, ..] => (bits(a & 0x0f, &[b, c]), 3),
                [a @ 0xf0..0xf5, b, c, d, ..] => (bits(a & 0x07, &[b, c, d]), 4),
                _ => return Err(Fault::Corrupt("the text of a UTF-16 block is not UTF-8")),
            };
            text = &text[len..];
            if let Some(above) = code.checked_sub(0x1_0000) {
                out.extend(self.unit_bytes(0xd800 | (above >> 10) as u16));
                out.extend(self.unit_bytes(0xdc00 | above as u16 & 0x3ff));
            } else {
                out.extend(self.unit_bytes(code as u16));
            }
        }
    }

    /// Moves up to a run of characters of one or two bytes to `out`, with no branch on which, and returns the rest.
    fn take_short<'a>(self, text: &'a [u8], out: &mut Vec<u8>) -> &'a [u8] {
        let Some(start) = text.first_chunk::<{ 2 * RUN }>() else { return text };
        let (mut units, mut count, mut at) = ([[0; 2]; RUN], 0, 0);
        while count < RUN
            && let [first, second, ..] = start[at..]
            && (first < 0x80) | (first >> 5 == 0b110)
        {
            let wide = u16::from(first & 0x1f) << 6 | u16::from(second & 0x3f);
            units[count] = self.unit_bytes(select_unpredictable(first < 0x80, first.into(), wide));
            (count, at) = (count + 1, at + 1 + usize::from(first >> 7));
        }
        out.extend_from_slice(units[..count].as_flattened());
        &text[at..]
    }
}

/// Appends units below 0x800 as UTF-8.
fn put_short(units: [u16; RUN], out: &mut Vec<u8>) {
    let (mut bytes, mut len) = ([0; 2 * RUN], 0);
    for unit in units {
        let pair = select_unpredictable(unit < 0x80, unit, 0x80c0 | unit >> 6 | (unit & 0x3f) << 8);
        bytes[len..len + 2].copy_from_slice(&pair.to_le_bytes());
        len += 1 + usize::from(unit >= 0x80);
    }
    out.extend_from_slice(&bytes[..len]);
}

fn put_any(units: impl Iterator<Item = u16>, out: &mut Vec<u8>) {
    for decoded in char::decode_utf16(units) {
        let code = decoded.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from);
        let tail = |shift: u32| 0x80 | (code >> shift) as u8 & 0x3f;
        match code {
            ..0x80 => out.push(code as u8),
            0x80..0x800 => out.extend([0xc0 | (code >> 6) as u8, tail(0)]),
            0x800..0x1_0000 => out.extend([0xe0 | (code >> 12) as u8, tail(6), tail(0)]),
            _ => out.extend([0xf0 | (code >> 18) as u8, tail(12), tail(6), tail(0)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Encoding::{self, *};
    use super::RUN;

    #[test]
    fn malformed_utf16_comes_back() {
        let units = [0x3c, 0xd800, 0x41, 0xdc00, 0xd83d, 0xde00, 0xdc00, 0xd800, 0x416, 0xffff, 0];
        for encoding in [Utf16Le, Utf16Be] {
            let bytes: Vec<u8> = units.repeat(RUN).iter().flat_map(|&unit| encoding.unit_bytes(unit)).collect();
            for len in 0..=bytes.len() {
                let back = encoding.to_utf16(&encoding.to_utf8(&bytes[..len])).unwrap();
                assert_eq!((back.len(), &back[..len]), (len.next_multiple_of(2), &bytes[..len]));
            }
        }
    }

    #[test]
    fn runs_of_every_width_are_converted_as_the_standard_library_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let kinds = ['\0'..'\u{80}', '\0'..'\u{100}', '\0'..'\u{800}', '\u{700}'..'\u{ffff}', '\u{f000}'..'\u{11000}'];
        let mut text = String::new();
        for kind in (0..2000).map(|turn| &kinds[turn * turn / 7 % kinds.len()]) {
            (0..rng.usize(..50)).for_each(|_| text.push(rng.char(kind.clone())));
        }
        for encoding in [Utf16Le, Utf16Be] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(|unit| encoding.unit_bytes(unit)).collect();
            assert!(encoding.to_utf8(&bytes) == text.as_bytes());
            assert!(encoding.to_utf16(text.as_bytes()).unwrap() == bytes);
        }
    }

    #[test]
    fn the_byte_order_is_found_without_a_mark() {
        assert_eq!(Encoding::detect(b"<\0a\0>\0"), Utf16Le);
        assert_eq!(Encoding::detect(b"\0<\0a\0>"), Utf16Be);
        assert_eq!(Encoding::detect(b"<a>\0\0\0\0\0"), Bytes);
    }

    #[test]
    fn zeros_at_even_steps_do_not_make_markup_utf16() {
        assert_eq!(Encoding::detect(&b"<r>value\0</r> ".repeat(50)), Bytes);
        assert_eq!(Encoding::detect(&b"some words\0 ".repeat(50)), Utf16Be);
    }
}

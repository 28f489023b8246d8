//! The dates of mail, HTTP and RSS, as seconds since 0000-03-01. The zone is a suffix.

use super::Quantity;
use super::datetime::{SECONDS_IN_DAY, Timestamp};
use super::notation::{Notation, ParsedNumber, Style};
use crate::codec::Codec;

// Frozen by the format.
/// From the first day on.
const WEEKDAYS: [&[u8; 5]; 7] = [b"Wed, ", b"Thu, ", b"Fri, ", b"Sat, ", b"Sun, ", b"Mon, ", b"Tue, "];
const MONTHS: [&[u8; 3]; 12] =
    [b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec"];
/// Bits of the variant, which a style has for its width. What it keeps is the least digits of the day.
const NO_WEEKDAY: u8 = 1;
const NO_SECONDS: u8 = 2;

fn weekday(seconds: i64) -> &'static [u8; 5] {
    WEEKDAYS[(seconds as u64 / SECONDS_IN_DAY % 7) as usize]
}

/// `Tue, 03 Jun 2008 11:05:30`, also without the weekday, the day's zero or the seconds.
#[derive(Debug)]
pub(in crate::codec) struct MailDate;

impl Notation for MailDate {
    const CODEC: Codec = Codec::MailDate;
    const QUANTITY: Option<Quantity> = None;
    const MAX_SCALE: u8 = 0;
    const LAST_VARIANT: Option<u8> = Some(NO_WEEKDAY | NO_SECONDS);
    const ALPHABET: &[u8] = b"0123456789:, ADFJMNOSTWabcdeghilnoprtuvy";

    /// A wrong weekday is left to the prefix.
    fn locate(value: &[u8]) -> Option<usize> {
        let day = value.iter().position(u8::is_ascii_digit)?;
        day.checked_sub(WEEKDAYS[0].len()).filter(|&start| Self::read(&value[start..], 0).is_some()).or(Some(day))
    }

    fn read(bytes: &[u8], _: u8) -> Option<ParsedNumber> {
        let name = bytes.first_chunk().filter(|name| WEEKDAYS.contains(name));
        let (d0, d1, rest) = match bytes[name.map_or(0, |name| name.len())..] {
            [d1, b' ', ref rest @ ..] => (None, d1, rest),
            [d0, d1, b' ', ref rest @ ..] => (Some(d0), d1, rest),
            _ => return None,
        };
        let [a, b, c, b' ', y0, y1, y2, y3, b' ', ref time @ ..] = *rest else { return None };
        let month = MONTHS.iter().position(|month| **month == [a, b, c])? as u8 + 1;
        // The same moment as a timestamp, whose reader checks it.
        let mut iso = [0; 19];
        let (m0, m1, time_len) = (b'0' + month / 10, b'0' + month % 10, time.len().min(8));
        iso[..11].copy_from_slice(&[y0, y1, y2, y3, b'-', m0, m1, b'-', d0.unwrap_or(b'0'), d1, b'T']);
        iso[11..11 + time_len].copy_from_slice(&time[..time_len]);
        let reading = Timestamp::read(&iso, 0).filter(|it| name.is_none_or(|name| name == weekday(it.number)))?;
        let width = if name.is_none() { NO_WEEKDAY } else { 0 } | if reading.len < iso.len() { NO_SECONDS } else { 0 };
        Some(ParsedNumber {
            number: reading.number,
            len: bytes.len() - time.len() + reading.len - 11,
            least: Style { width, keep: if d0 == Some(b'0') { 2 } else { 1 } },
            most: Style { width, keep: if d0.is_some() { 2 } else { 1 } },
        })
    }

    fn holds(number: i64, scale: u8) -> bool {
        Timestamp::holds(number, scale)
    }

    fn is_exact(style: Style, _: bool) -> bool {
        style.width & NO_SECONDS == 0
    }

    fn print(number: i64, _: u8, style: Style, out: &mut [u8]) -> usize {
        let (mut iso, mut end) = ([0; 64], 0);
        Timestamp::print(number, 0, Style::default(), &mut iso);
        let name: &[u8] = if style.width & NO_WEEKDAY == 0 { weekday(number) } else { b"" };
        let day = &iso[8 + usize::from(iso[8] == b'0' && style.keep < 2)..10];
        let month = MONTHS[usize::from((iso[5] - b'0') * 10 + iso[6] - b'1')];
        let time = &iso[11..if style.width & NO_SECONDS == 0 { 19 } else { 16 }];
        for piece in [name, day, b" ", month, b" ", &iso[..4], b" ", time] {
            out[end..end + piece.len()].copy_from_slice(piece);
            end += piece.len();
        }
        end
    }
}

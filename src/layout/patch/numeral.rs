//! Reads a token's digits as one number, and prints another number in their place. All of it is frozen.

/// The most digits that count, in a plain number and in a time.
const MAX_DIGITS: usize = 18;
const MAX_TIME_DIGITS: usize = 20;
/// A time is the year's four digits, a pair for each of these radices, and any fraction of a second.
const RADICES: [u64; 5] = [13, 32, 24, 60, 60];
const TIME_DIGITS: usize = 4 + 2 * RADICES.len();

/// The digits of a token that come before any `<`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Numeral {
    /// Below 2^60.
    pub(super) value: u64,
    places: [u16; MAX_TIME_DIGITS],
    pub(super) digits: usize,
    is_time: bool,
}

impl Numeral {
    pub(super) fn of(token: &[u8]) -> Option<Self> {
        let (mut places, mut found) = ([0; MAX_TIME_DIGITS], 0);
        for (at, byte) in token.iter().enumerate().take_while(|&(_, &byte)| byte != b'<') {
            if byte.is_ascii_digit() && found < MAX_TIME_DIGITS {
                places[found] = at as u16;
                found += 1;
            }
        }
        let append = |value: u64, places: &[u16]| {
            places.iter().fold(value, |value, &at| value * 10 + u64::from(token[usize::from(at)] - b'0'))
        };
        let time = || {
            let year = Some(append(0, &places[..4])).filter(|year| (1900..2200).contains(year))?;
            let mut pairs = places[4..TIME_DIGITS].chunks(2).map(|pair| append(0, pair)).zip(RADICES);
            let seconds = pairs.try_fold(year, |sum, (pair, radix)| (pair < radix).then_some(sum * radix + pair))?;
            let point = usize::from(places[TIME_DIGITS - 1]) + 1;
            let is_in_fraction = |&index: &usize| usize::from(places[index]) == point + 1 + index - TIME_DIGITS;
            let fraction = (TIME_DIGITS..found).take_while(|index| token[point] == b'.' && is_in_fraction(index));
            let digits = TIME_DIGITS + fraction.count();
            Some(Self { value: append(seconds, &places[TIME_DIGITS..digits]), places, digits, is_time: true })
        };
        let digits = found.min(MAX_DIGITS);
        let plain =
            || (found > 0).then(|| Self { value: append(0, &places[..digits]), places, digits, is_time: false });
        (found >= TIME_DIGITS).then(time).flatten().or_else(plain)
    }

    /// Makes `out` the token that this was read from, with `value` for its number. The first run of digits takes what
    /// the others leave, and keeps its width only if it begins with a zero.
    pub(super) fn print(&self, token: &[u8], mut value: u64, out: &mut Vec<u8>) {
        out.clear();
        out.extend_from_slice(token);
        let (places, first) = (&self.places[..self.digits], usize::from(self.places[0]));
        let run = places.iter().zip(first..).take_while(|&(&at, next)| usize::from(at) == next).count();
        let lead = if self.is_time { 4 } else { run };
        let mut put = |places: &[u16], radix: u64| {
            let mut part = value % radix;
            value /= radix;
            for &at in places.iter().rev() {
                out[usize::from(at)] = b'0' + (part % 10) as u8;
                part /= 10;
            }
        };
        let decimals = &places[if self.is_time { TIME_DIGITS } else { lead }..];
        put(decimals, 10_u64.pow(decimals.len() as u32));
        if self.is_time {
            places[lead..TIME_DIGITS].chunks(2).zip(RADICES).rev().for_each(|(pair, radix)| put(pair, radix));
            return put(&places[..lead], 10_000);
        }
        let width = (value.checked_ilog10().unwrap_or(0) as usize + 1).max(if token[first] == b'0' { lead } else { 1 });
        if width != lead {
            out.splice(first..first + lead, std::iter::repeat_n(0, width));
        }
        for digit in out[first..first + width].iter_mut().rev() {
            *digit = b'0' + (value % 10) as u8;
            value /= 10;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shifted(token: &str, by: i64) -> String {
        let (numeral, mut out) = (Numeral::of(token.as_bytes()).unwrap(), Vec::new());
        numeral.print(token.as_bytes(), numeral.value.wrapping_add_signed(by), &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn numbers_carry_across_their_punctuation() {
        assert_eq!(shifted("99</h1>", 2), "101</h1>");
        assert_eq!(shifted("$10.00\"", -1), "$9.99\"");
        assert_eq!(shifted("0099\"", 1), "0100\"");
        assert_eq!(shifted("2024-02-09T23:59:59.999Z", 1), "2024-02-10T00:00:00.000Z");
        assert_eq!(shifted("20240101233000 +0100", 3600), "20240102003000 +0100");
        assert_eq!(shifted("(2024-02-09 23:59:59)", 1), "(2024-02-10 00:00:00)");
        assert!(Numeral::of(b"<h1>").is_none());
    }
}

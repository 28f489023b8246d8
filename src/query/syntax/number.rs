//! Strings as numbers, and numbers as strings.

use crate::scan::is_blank;

/// XPath's `number()`, with libxml2's addition: an exponent, whose digits may be missing.
#[inline]
pub(crate) fn to_number(text: &[u8]) -> f64 {
    short_decimal(text).unwrap_or_else(|| any_number(text))
}

/// Digits with at most one point. So few are exact as an integer, as is the power of ten, so the
/// quotient is rounded correctly.
#[inline]
fn short_decimal(text: &[u8]) -> Option<f64> {
    const MAX_LEN: usize = 15;
    let (mut digits, mut point) = (0_u64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if at < MAX_LEN => digits = digits * 10 + u64::from(byte - b'0'),
            b'.' if point.is_none() && at > 0 => point = Some(at),
            _ => return None,
        }
    }
    let decimals = point.map_or(0, |point| text.len() - point - 1);
    (!text.is_empty()).then(|| digits as f64 / 10_u64.pow(decimals as u32) as f64)
}

fn any_number(text: &[u8]) -> f64 {
    let start = text.iter().position(|&byte| !is_blank(byte)).unwrap_or(text.len());
    let (negative, text) = text[start..].strip_prefix(b"-").map_or((false, &text[start..]), |rest| (true, rest));
    let Some((value, len)) = leading_number(text) else { return f64::NAN };
    match (text[len..].iter().all(|&byte| is_blank(byte)), negative) {
        (false, _) => f64::NAN,
        (true, true) => -value,
        (true, false) => value,
    }
}

/// XPath's `string()`: no exponent, and as many digits as it takes to tell the number from every other.
pub(crate) fn number_text(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        // Adding zero turns -0 into 0.
        _ => (number + 0.0).to_string(),
    }
}

/// The unsigned number that `text` starts with, and its length.
pub(crate) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let whole = digits(text);
    let mantissa = if text.get(whole) == Some(&b'.') { whole + 1 + digits(&text[whole + 1..]) } else { whole };
    let len = mantissa + exponent_len(&text[mantissa..]);
    let parsed = if text[..len].last()?.is_ascii_digit() { len } else { mantissa };
    Some((str::from_utf8(&text[..parsed]).ok()?.parse().ok()?, len))
}

fn digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn exponent_len(text: &[u8]) -> usize {
    match text {
        [b'e' | b'E', b'+' | b'-', rest @ ..] => 2 + digits(rest),
        [b'e' | b'E', rest @ ..] => 1 + digits(rest),
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::{any_number, to_number};

    #[test]
    fn the_short_way_gives_the_same_bits() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let text: Vec<u8> = (0..rng.usize(..18)).map(|_| b"0123456789."[rng.usize(..11)]).collect();
            assert_eq!(to_number(&text).to_bits(), any_number(&text).to_bits());
        }
    }

    #[test]
    fn numbers_are_read_as_libxml2_reads_them() {
        let numbers = [(" 007\n", 7.0), ("-1.50", -1.5), (".5", 0.5), ("5.", 5.0), ("1e2", 100.0), ("1e", 1.0)];
        for (text, number) in numbers {
            assert_eq!(to_number(text.as_bytes()), number, "{text}");
        }
        for text in ["", " ", "-", "-e1", ".", "-.", "+3", "1 2", "0x10", "inf", "NaN", "e5", "1,5", "--1"] {
            assert!(to_number(text.as_bytes()).is_nan(), "{text}");
        }
    }
}

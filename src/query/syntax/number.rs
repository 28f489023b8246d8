//! Strings as numbers.

use crate::scan::is_blank;

/// XPath's `number()`, with libxml2's additions: an exponent, whose digits may be missing, and a
/// lone minus sign for zero.
pub(crate) fn to_number(text: &[u8]) -> f64 {
    let start = text.iter().position(|&byte| !is_blank(byte)).unwrap_or(text.len());
    let (negative, text) = text[start..].strip_prefix(b"-").map_or((false, &text[start..]), |rest| (true, rest));
    let (value, len) = match leading_number(text) {
        Some(number) => number,
        None if negative => (0.0, exponent_len(text)),
        None => return f64::NAN,
    };
    match (text[len..].iter().all(|&byte| is_blank(byte)), negative) {
        (false, _) => f64::NAN,
        (true, true) => -value,
        (true, false) => value,
    }
}

/// The unsigned number that `text` starts with, and its length.
pub(super) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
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
    use super::to_number;

    #[test]
    fn numbers_are_read_as_libxml2_reads_them() {
        let numbers =
            [(" 007\n", 7.0), ("-1.50", -1.5), (".5", 0.5), ("5.", 5.0), ("1e2", 100.0), ("1e", 1.0), ("-", 0.0)];
        for (text, number) in numbers {
            assert_eq!(to_number(text.as_bytes()), number, "{text}");
        }
        for text in ["", " ", ".", "-.", "+3", "1 2", "0x10", "inf", "NaN", "e5", "1,5", "--1"] {
            assert!(to_number(text.as_bytes()).is_nan(), "{text}");
        }
    }
}

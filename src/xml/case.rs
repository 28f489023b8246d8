//! Case folding, and the characters that two tables for one encoding disagree on.

use super::legacy::TWINS;

/// The small ASCII letters that other characters fold to: `İ` and `ı`, the Kelvin sign, `ſ` and `ß`.
pub(crate) const FOLDED_TO: &[u8] = b"iks";

/// To lower case, in which `σ` and `ς` agree, and so do the Turkish `ı` and `İ` with `i`.
#[inline]
pub(crate) fn fold(c: char) -> char {
    let upper = match c {
        'ß' | 'ẞ' => return 's',
        // The commonest small letters beyond ASCII need no table.
        'à'..='ÿ' | 'а'..='џ' => return c,
        // These share their capital with another small letter.
        'µ' | 'ı' | 'ſ' | '\u{345}' | 'ς' | 'ϐ'..='ϵ' | 'ᲀ'..='ᲈ' | 'ẛ' | '\u{1fbe}' => {
            c.to_uppercase().next().unwrap_or(c)
        }
        _ => c,
    };
    upper.to_lowercase().next().unwrap_or(upper)
}

/// Puts text in lower case.
pub(crate) fn fold_case(text: &[u8], out: &mut Vec<u8>) {
    out.clear();
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    for c in String::from_utf8_lossy(text).chars() {
        match c {
            _ if c.is_ascii() => out.push(c.to_ascii_lowercase() as u8),
            'ß' | 'ẞ' => out.extend_from_slice(b"ss"),
            _ => out.extend_from_slice(fold(c).encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

/// The text as the other of the two tables for Japanese encodings would read it, if that differs.
pub(crate) fn with_twins(text: &[u8]) -> Option<String> {
    let twin = |c: char| TWINS.iter().find_map(|&(a, b)| (c == a).then_some(b).or((c == b).then_some(a)));
    let text = String::from_utf8_lossy(text);
    text.chars().any(|c| twin(c).is_some()).then(|| text.chars().map(|c| twin(c).unwrap_or(c)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sieve_knows_every_letter_that_others_fold_to() {
        let mut letters: Vec<u8> = ('\u{80}'..=char::MAX).map(fold).filter(char::is_ascii).map(|c| c as u8).collect();
        letters.sort_unstable();
        letters.dedup();
        assert_eq!(letters, FOLDED_TO);
    }
}

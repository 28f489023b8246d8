//! Searches tuned for the short distances between delimiters.

use super::vector::{is_letter, letters, until_either};

/// XML's white space.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The first place at or after `from` that holds `a` or `b`, or the length of `bytes`.
///
/// Most values end within a few dozen bytes, sooner than a call to `memchr` pays for itself.
#[inline(always)]
pub(crate) fn find_either(bytes: &[u8], from: usize, a: u8, b: u8) -> usize {
    let mut at = from;
    if let Some(near) = bytes[at..].first_chunk::<64>() {
        for chunk in near.as_chunks().0 {
            let len = until_either(chunk, a, b);
            if len < chunk.len() {
                return at + len;
            }
            at += chunk.len();
        }
    }
    find_far(bytes, at, a, b)
}

#[inline(never)]
fn find_far(bytes: &[u8], from: usize, a: u8, b: u8) -> usize {
    memchr::memchr2(a, b, &bytes[from..]).map_or(bytes.len(), |found| from + found)
}

/// The end of the run at `from` of ASCII letters and digits, and of bytes beyond ASCII other than
/// those that may begin punctuation in UTF-8.
#[inline(always)]
pub(super) fn letter_run(bytes: &[u8], mut from: usize) -> usize {
    while let Some(chunk) = bytes[from..].first_chunk() {
        let run = letters(chunk);
        from += run;
        if run < chunk.len() {
            return from;
        }
    }
    from + bytes[from..].iter().take_while(|&&byte| is_letter(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_search() {
        for len in 0..100 {
            for place in 0..=len {
                let mut bytes = vec![b'x'; len];
                bytes[place..].fill(if place % 2 == 0 { b'<' } else { 0xef });
                assert_eq!(find_either(&bytes, 0, b'<', 0xef), place);
                assert_eq!(letter_run(&bytes, 0), place);
            }
        }
    }
}

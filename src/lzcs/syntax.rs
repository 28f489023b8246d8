//! The two things that LZCS adds to a document: references and escapes. Both begin with `<@`.
//! Every constant here is frozen.

use super::Error;

const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const BASE: u64 = DIGITS.len() as u64;
/// Enough for any 64-bit offset.
const MAX_DIGITS: usize = 11;
const OPENING: &[u8] = b"<@";
/// Stands for `<`. It has no `>`, which would end a document type declaration.
pub(super) const ESCAPE: &[u8] = b"<@;";
/// The length of the longest reference.
pub(super) const MAX_MARK: usize = OPENING.len() + MAX_DIGITS + 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Escape,
    Reference(u64),
}

/// The length of a reference to `target`.
pub(super) fn reference_len(target: u64) -> usize {
    OPENING.len() + target.max(1).ilog(BASE) as usize + 2
}

pub(super) fn put_reference(out: &mut Vec<u8>, target: u64) {
    out.extend_from_slice(OPENING);
    let powers = (0..=target.max(1).ilog(BASE)).rev();
    out.extend(powers.map(|power| DIGITS[(target / BASE.pow(power) % BASE) as usize]));
    out.push(b'>');
}

/// Appends `bytes` with every `<@` escaped. In text, so is every other `<` that could come to
/// begin markup once its neighbours are replaced or more documents follow.
pub(super) fn put_escaped(out: &mut Vec<u8>, bytes: &[u8], is_text: bool) {
    let mut from = 0;
    for at in memchr::memchr_iter(b'<', bytes) {
        let next = bytes.get(at + 1);
        if next == Some(&b'@') || (is_text && may_begin_markup(next)) {
            out.extend_from_slice(&bytes[from..at]);
            out.extend_from_slice(ESCAPE);
            from = at + 1;
        }
    }
    out.extend_from_slice(&bytes[from..]);
}

/// Whether a `<` with this byte after it, if any, could begin markup.
fn may_begin_markup(next: Option<&u8>) -> bool {
    !matches!(next, Some(..=b' ' | b'0'..=b'9' | b'='))
}

/// Where a text block has a `<` that `put_escaped` would not have left there.
pub(super) fn find_unescaped(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'<', text).find(|&at| !text[at..].starts_with(ESCAPE) && may_begin_markup(text.get(at + 1)))
}

/// Where the first `<@` is.
pub(super) fn find_mark(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'@', bytes).find(|&at| at > 0 && bytes[at - 1] == b'<').map(|at| at - 1)
}

/// Reads the mark that `bytes` begin with, which is at offset `at`, and gives its length too.
pub(super) fn read_mark(bytes: &[u8], at: u64) -> Result<(Mark, usize), Error> {
    if bytes.starts_with(ESCAPE) {
        return Ok((Mark::Escape, ESCAPE.len()));
    }
    let mut target = 0u64;
    for (index, &byte) in bytes.iter().enumerate().take(MAX_MARK).skip(OPENING.len()) {
        let digit = match byte {
            b'0'..=b'9' => byte - b'0',
            b'A'..=b'Z' => byte - b'A' + 10,
            b'a'..=b'z' => byte - b'a' + 36,
            b'>' if index > OPENING.len() => return Ok((Mark::Reference(target), index + 1)),
            _ => break,
        };
        let Some(wider) = target.checked_mul(BASE).and_then(|high| high.checked_add(digit.into())) else { break };
        target = wider;
    }
    Err(Error::Malformed { at })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_in_base_62() {
        for (target, text) in [(0, "<@0>"), (10, "<@A>"), (61, "<@z>"), (62, "<@10>"), (u64::MAX, "<@LygHa16AHYF>")] {
            let mut out = Vec::new();
            put_reference(&mut out, target);
            assert_eq!((&out[..], reference_len(target)), (text.as_bytes(), text.len()));
            assert_eq!(read_mark(&out, 0).unwrap(), (Mark::Reference(target), text.len()));
        }
    }
}

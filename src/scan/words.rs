//! Cuts running text into words and the separators between them.
//!
//! A word is a run of letters of any script and digits, a typed value such as a date, a URL's
//! scheme and host, or an e-mail address. A separator is everything up to the next word, entities
//! included. Bytes that are not UTF-8 count as letters, which suits the one-byte encodings.

use super::find::letter_run;
use super::typed;

/// Tunable, like every cut made here. An entity's name is no longer than this.
const MAX_ENTITY: usize = 12;
/// Nor is a host's.
const MAX_HOST: usize = 64;

/// The length of the UTF-8 character that `text` starts with; one if it is not a character.
#[inline]
pub(crate) fn char_len(text: &[u8]) -> usize {
    let len = match text[0] {
        0xc2..0xe0 => 2,
        0xe0..0xf0 => 3,
        0xf0..0xf5 => 4,
        _ => return 1,
    };
    if text.get(1..len).is_some_and(|tail| tail.iter().all(|byte| byte & 0xc0 == 0x80)) { len } else { 1 }
}

/// Whether `text` starts with a letter or a digit. Beyond ASCII, all but the blocks of punctuation
/// and symbols are letters.
#[inline(always)]
pub(crate) fn starts_word(text: &[u8]) -> bool {
    match *text {
        [] => false,
        [byte @ ..0x80, ..] => byte.is_ascii_alphanumeric(),
        [0xc2, 0x80..0xc0, ..] => false,
        [0xe2, 0x80..0xb0, 0x80..0xc0, ..] | [0xe3, 0x80, 0x80..0xc0, ..] | [0xef, 0xbc, 0x80..0xa1, ..] => false,
        _ => true,
    }
}

/// The end of the run of letters and digits at `at`. Only `bytes[..end]` is text.
#[inline(always)]
fn letters_end(bytes: &[u8], mut at: usize, end: usize) -> usize {
    loop {
        at = letter_run(bytes, at).min(end);
        if at == end || bytes[at] < 0x80 || !starts_word(&bytes[at..end]) {
            return at;
        }
        at += 1;
    }
}

/// The length of the host name that `text` starts with, which must hold a dot; or zero.
fn host_len(text: &[u8]) -> usize {
    let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-');
    let run = &text[..text.iter().take(MAX_HOST).take_while(is_inside).count()];
    let host = &run[..run.iter().rposition(u8::is_ascii_alphanumeric).map_or(0, |last| last + 1)];
    if host.contains(&b'.') && !starts_word(&text[host.len()..]) { host.len() } else { 0 }
}

/// The end of the word at `start`.
#[inline(always)]
pub(crate) fn word_end(bytes: &[u8], start: usize, end: usize) -> usize {
    let at = letters_end(bytes, start, end);
    if bytes[start].is_ascii_digit() | matches!(bytes.get(at), Some(b':' | b'@')) {
        compound_end(&bytes[..end], start, at)
    } else {
        at
    }
}

/// The end of a typed value, a URL prefix or an address, whose first letters end at `at`.
fn compound_end(text: &[u8], start: usize, at: usize) -> usize {
    let with_host =
        |mark: usize| Some(host_len(&text[at + mark..])).filter(|&len| len > 0).map_or(at, |len| at + mark + len);
    match text[at..] {
        [b':', b'/', b'/', ..] => with_host(3),
        [b'@', ..] => with_host(1),
        [b'-' | b':' | b'.', ..] if text[start].is_ascii_digit() => {
            let ends = typed::read(&text[start..]).map(|(_, len)| start + len);
            ends.filter(|&end| !starts_word(&text[end..])).unwrap_or(at)
        }
        _ => at,
    }
}

/// The length of the piece that a separator starts with: an entity, or else one character.
#[inline(always)]
fn mark_len(text: &[u8]) -> usize {
    if text[0] != b'&' {
        return if text[0] < 0x80 { 1 } else { char_len(text) };
    }
    let name =
        text[1..].iter().take(MAX_ENTITY).take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#').count();
    if text.get(1 + name) == Some(&b';') { name + 2 } else { 1 }
}

/// The end of the separator at `at`, which may be empty.
#[inline(always)]
pub(crate) fn separator_end(text: &[u8], mut at: usize) -> usize {
    while at < text.len() && !starts_word(&text[at..]) {
        at += mark_len(&text[at..]);
    }
    at
}

/// The length of a separator's first part: an entity, a run of spaces or a character.
pub(crate) fn part_len(separator: &[u8]) -> usize {
    separator.iter().take_while(|&&byte| byte == b' ').count().max(mark_len(separator))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_separators_alternate() {
        let text = "&lt;p&gt;See https://a.org/x, me@b.org — «Вера» 1996-03-13 or 1.5x.";
        let (bytes, mut at, mut tokens) = (text.as_bytes(), 0, Vec::new());
        while at < bytes.len() {
            let end =
                if starts_word(&bytes[at..]) { word_end(bytes, at, bytes.len()) } else { separator_end(bytes, at) };
            tokens.push(&text[at..end]);
            at = end;
        }
        assert_eq!(
            tokens.join("|"),
            "&lt;|p|&gt;|See| |https://a.org|/|x|, |me@b.org| — «|Вера|» |1996-03-13| |or| |1|.|5x|."
        );
    }
}

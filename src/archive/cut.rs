//! Where one block ends and the next begins. The choice depends on the bytes alone.

use crate::scan::encoding::Encoding;
use crate::scan::{Kind, Scanner};
use memchr::{memchr2, memmem, memrchr};

/// Only the end of a block is tokenized: this fraction of it, but no less than `MIN_WINDOW`.
const WINDOW_FRACTION: usize = 128;
const MIN_WINDOW: usize = 64 << 10;
/// A block is not cut below this fraction of its size to keep a construct whole.
const LEAST_FRACTION: usize = 8;
/// Base64 comes in shorter lines than this, or in none.
const MAX_LINE: usize = 128;
const CONSTRUCTS: [(&[u8], &[u8]); 3] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>"), (b"<?", b"?>")];

/// The length of the block to take from the front of `bytes`, which is as long as a block may be.
pub(crate) fn block_len(bytes: &[u8], encoding: Encoding) -> usize {
    let unit: fn([u8; 2]) -> u16 = match encoding {
        Encoding::Bytes => return cut(bytes),
        Encoding::Utf16Le => u16::from_le_bytes,
        Encoding::Utf16Be => u16::from_be_bytes,
    };
    // One byte per unit, in which a surrogate pair looks like a UTF-8 sequence.
    let narrow = |&pair: &[u8; 2]| match unit(pair) {
        ascii @ ..0x80 => ascii as u8,
        0xdc00..0xe000 => 0x80,
        _ => 0xc2,
    };
    2 * cut(&bytes.as_chunks().0.iter().map(narrow).collect::<Vec<u8>>())
}

fn cut(bytes: &[u8]) -> usize {
    let least = bytes.len() / LEAST_FRACTION;
    let survey = Survey::of(bytes);
    if let Some(open) = survey.unclosed.filter(|&open| open >= least) {
        let before = &bytes[..open];
        return shallowest_end(before, Survey::of(before).window).unwrap_or_else(|| before_blanks(before));
    }
    let before_a_tag = || {
        let from = survey.after_constructs.max(least);
        memrchr(b'<', &bytes[from..]).map(|len| before_blanks(&bytes[..from + len]))
    };
    shallowest_end(bytes, survey.window)
        .or_else(before_a_tag)
        .or((survey.after_constructs > least).then_some(survey.after_constructs))
        .or_else(|| within_base64(bytes))
        .unwrap_or_else(|| before_last_character(bytes))
}

/// Where a block's comments, CDATA sections and instructions are. A tag inside one is no place to cut.
struct Survey {
    /// Where to start tokenizing: near the end, and not inside one of them.
    window: usize,
    /// Where the last complete one ends.
    after_constructs: usize,
    /// Where one starts that has no end.
    unclosed: Option<usize>,
}

impl Survey {
    fn of(bytes: &[u8]) -> Self {
        let window = bytes.len() - (bytes.len() / WINDOW_FRACTION).max(MIN_WINDOW).min(bytes.len() / 2);
        let mut survey = Self { window, after_constructs: 0, unclosed: None };
        for (open, close) in constructs(bytes) {
            let Some(close) = close else { return Self { unclosed: Some(open), ..survey } };
            survey.after_constructs = close;
            if (open..close).contains(&window) {
                survey.window = open;
            }
        }
        survey
    }
}

/// The start and end of each comment, CDATA section and instruction, up to one that has no end.
fn constructs(bytes: &[u8]) -> impl Iterator<Item = (usize, Option<usize>)> {
    let mut at = 1;
    std::iter::from_fn(move || {
        loop {
            // These are far rarer than `<`.
            let open = at + memchr2(b'!', b'?', bytes.get(at..)?)? - 1;
            at = open + 2;
            if let Some((opener, closer)) = CONSTRUCTS.iter().find(|(opener, _)| bytes[open..].starts_with(opener)) {
                let body = open + opener.len();
                let close = memmem::find(&bytes[body..], closer).map(|len| body + len + closer.len());
                at = close.unwrap_or(bytes.len()) + 1;
                return Some((open, close));
            }
        }
    })
}

/// Where the last of the shallowest elements after `from` ends.
fn shallowest_end(bytes: &[u8], from: usize) -> Option<usize> {
    let (mut depth, mut least, mut end) = (0, isize::MAX, None);
    for token in Scanner::new(&bytes[from..]) {
        depth += isize::from(token.kind == Kind::StartTag) - isize::from(token.kind == Kind::EndTag);
        if matches!(token.kind, Kind::EndTag | Kind::EmptyTag) && depth <= least {
            (least, end) = (depth, Some(from + token.span.range().end));
        }
    }
    end
}

/// Indentation belongs to the tag that follows it.
fn before_blanks(bytes: &[u8]) -> usize {
    bytes.trim_ascii_end().len().max(bytes.len() / 2)
}

/// After a whole line or a whole group of four digits, so that the text in each block still decodes.
fn within_base64(bytes: &[u8]) -> Option<usize> {
    let digits = bytes.iter().rev().take_while(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte)).count();
    let start = bytes.len() - digits;
    if digits > MAX_LINE { Some(start + digits / 4 * 4) } else { bytes[..start].ends_with(b"\n").then_some(start) }
}

/// The last character may be incomplete, so it is left to the next block.
fn before_last_character(bytes: &[u8]) -> usize {
    let tail = bytes.iter().rev().take(4).position(|byte| !matches!(byte, 0x80..0xc0));
    bytes.len() - tail.map_or(0, |continuations| continuations + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks that the text is cut at its `|`, after 900 bytes of `filler`.
    fn assert_cut(filler: &str, text: &str) {
        let text = filler.repeat(900 / filler.len()) + text;
        let (wanted, bytes) = (text.find('|').unwrap(), text.replace('|', ""));
        assert_eq!(block_len(bytes.as_bytes(), Encoding::Bytes), wanted, "{text}");
        let wide: Vec<u8> = bytes.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(block_len(&wide, Encoding::Utf16Be), 2 * text[..wanted].encode_utf16().count(), "{text}");
    }

    #[test]
    fn a_block_ends_with_a_shallow_element() {
        assert_cut("<r><a>1</a></r>", "|<r><a>2</a><b/><a>3");
    }

    #[test]
    fn constructs_stay_whole() {
        let tags = "</x>".repeat(300);
        assert_cut("<r/>", &format!("|<r>\n<![CDATA[{}", &tags[..600]));
        assert_cut("text.", &format!("<r>|\n<![CDATA[{tags}"));
        assert_cut("<r/>", &format!("<!--{tags}-->|text"));
        assert_cut("<r/>", &format!("<?pi {tags}?><r/>|<r"));
    }

    #[test]
    fn without_elements_tags_and_characters_stay_whole() {
        assert_cut("text.", "| <a href='");
        assert_cut("text ", "|\u{1f600}");
    }

    #[test]
    fn base64_is_cut_between_lines_or_groups() {
        assert_cut("QUJD", "QUJD|QU");
        assert_cut("QUJDQUJD\n", "|QUJDQ");
    }
}

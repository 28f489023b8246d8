//! The encodings that came before Unicode, by their names and with their own repertoires.
//!
//! `encoding_rs` reads each label as the web does: as a vendor's superset. That is kind to a reader,
//! but what an edit writes must be in the encoding that the document names.

use encoding_rs::{BIG5, DecoderResult, EUC_JP, EUC_KR, Encoding, GB18030, GBK, KOI8_U, SHIFT_JIS};
use encoding_rs::{WINDOWS_874, WINDOWS_1254, WINDOWS_1255};
use std::borrow::Cow;

/// Labels that Java, Python, iconv and databases write and the web lacks, in lower case and without
/// punctuation, after the web's label for the same.
const ALIASES: [(&str, &str); 15] = [
    ("shift_jis", "shiftjis sjis cp932 ms932 windows932 windows31j sjiswin mskanji"),
    ("euc-jp", "eucjp ujis cp51932 eucjpms"),
    ("gbk", "gb2312 euccn cp936 ms936 windows936"),
    ("gb18030", "gb18030 gb180302000 gb180302005 gb180302022"),
    ("euc-kr", "euckr cp949 ms949 windows949 xwindows949 uhc"),
    ("big5", "big5 big5hkscs cp950 ms950 windows950"),
    ("windows-874", "tis620 cp874 ms874"),
    ("koi8-r", "koi8r"),
    ("koi8-u", "koi8u"),
    ("macintosh", "macroman"),
    ("x-mac-cyrillic", "maccyrillic"),
    ("iso-8859-13", "latin7 l7"),
    ("iso-8859-14", "latin8 l8"),
    ("iso-8859-15", "latin9 latin0"),
    ("iso-8859-16", "latin10 l10"),
];
/// A label with one of these in it names the vendor's superset itself.
const VENDOR_MARKS: [&str; 13] =
    ["932", "31j", "win", "jpms", "mskanji", "gbk", "936", "949", "uhc", "950", "1254", "874", "koi8ru"];

/// The characters that Windows and JIS give to the same bytes.
pub(crate) const TWINS: [(char, char); 6] = [
    ('\u{ff5e}', '\u{301c}'),
    ('\u{2225}', '\u{2016}'),
    ('\u{ff0d}', '\u{2212}'),
    ('￠', '¢'),
    ('￡', '£'),
    ('￢', '¬'),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Legacy {
    encoding: &'static Encoding,
    /// The label names the standard, and not a vendor's superset of it.
    is_standard: bool,
}

impl Legacy {
    /// `key` is the label in lower case, without punctuation.
    pub(super) fn named(label: &str, key: &str) -> Option<Self> {
        let find = |label: &str| Encoding::for_label(label.as_bytes());
        let numbered = |prefixes: &[&str], family: &str| {
            find(&format!("{family}{}", prefixes.iter().find_map(|prefix| key.strip_prefix(prefix))?))
        };
        let encoding = find(label)
            .or_else(|| find(ALIASES.iter().find(|(_, keys)| keys.split(' ').any(|one| one == key))?.0))
            .or_else(|| numbered(&["iso8859", "8859"], "iso-8859-"))
            .or_else(|| numbered(&["windows", "win", "cp", "ms"], "windows-"))
            .or_else(|| find(key))
            .filter(|&encoding| encoding.is_ascii_compatible() && encoding != encoding_rs::X_USER_DEFINED)?;
        Some(Self { encoding, is_standard: !VENDOR_MARKS.iter().any(|mark| key.contains(mark)) })
    }

    pub(super) fn name(self) -> &'static str {
        self.encoding.name()
    }

    pub(crate) fn is_single_byte(self) -> bool {
        self.encoding.is_single_byte()
    }

    pub(crate) fn is_japanese(self) -> bool {
        [SHIFT_JIS, EUC_JP].contains(&self.encoding)
    }

    /// ISO 8859-9 and -11 have control characters where their supersets have punctuation.
    fn has_controls(self) -> bool {
        self.is_standard && [WINDOWS_1254, WINDOWS_874].contains(&self.encoding)
    }

    pub(super) fn leads(self) -> Option<fn(u8) -> bool> {
        if self.encoding == SHIFT_JIS {
            Some(|byte| matches!(byte, 0x81..=0x9f | 0xe0..=0xfc))
        } else {
            [BIG5, GBK, GB18030, EUC_KR].contains(&self.encoding).then_some(|byte| matches!(byte, 0x81..=0xfe))
        }
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let text = self.encoding.decode_without_bom_handling(bytes).0;
        match text {
            Cow::Owned(_) if self.has_controls() => {
                text.chars().zip(bytes).map(|(c, &byte)| if byte < 0xa0 { byte.into() } else { c }).collect()
            }
            // The web reads KOI8-U as KOI8-RU, which has two more letters than RFC 2319.
            Cow::Owned(text) if self.encoding == KOI8_U && self.is_standard => {
                text.replace('ў', "╝").replace('Ў', "╬").into()
            }
            Cow::Owned(_) if self.is_standard && self.is_japanese() && text.contains(TWINS.map(|twins| twins.0)) => {
                text.chars().map(|c| TWINS.iter().find(|twins| twins.0 == c).map_or(c, |twins| twins.1)).collect()
            }
            _ => text,
        }
    }

    pub(super) fn first_invalid(self, bytes: &[u8]) -> Option<usize> {
        let mut at = Some(Encoding::ascii_valid_up_to(bytes)).filter(|&at| at < bytes.len())?;
        let (mut decoder, mut out) = (self.encoding.new_decoder_without_bom_handling(), [0; 1024]);
        loop {
            let (result, read, _) = decoder.decode_to_utf16_without_replacement(&bytes[at..], &mut out, true);
            at += read;
            match result {
                DecoderResult::InputEmpty => return None,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(len, after) => return Some(at.saturating_sub(usize::from(len + after))),
            }
        }
    }

    /// Appends a character beyond ASCII, if every reader of this encoding would get it back.
    pub(super) fn put(self, c: char, out: &mut Vec<u8>) -> bool {
        let web = TWINS.iter().find(|twins| self.is_japanese() && twins.1 == c).map_or(c, |twins| twins.0).to_string();
        let (bytes, _, lacked) = self.encoding.encode(&web);
        let is_private = matches!(c, '\u{80}'..='\u{9f}' | '\u{e000}'..='\u{f8ff}');
        let fits = !lacked && !is_private && self.decode(&bytes).chars().eq([c]) && self.holds(&bytes);
        out.extend(bytes.iter().filter(|_| fits));
        fits
    }

    /// Whether a character's bytes are in the named encoding, at a place on which its tables agree.
    fn holds(self, bytes: &[u8]) -> bool {
        let code = bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
        let (is, is_euc) = (|encoding| self.encoding == encoding, bytes.iter().all(|&byte| byte > 0xa0));
        if is(GBK) {
            let is_later = matches!(code, 0x80 | 0xa2e3 | 0xa6d9..=0xa6df | 0xa6ec | 0xa6ed | 0xa6f3 | 0xa8bc | 0xa8bf)
                || matches!(code, 0xa989..=0xa995 | 0xfe50..);
            let is_added = matches!(code, 0xa1a4 | 0xa1aa | 0xa2a1..=0xa2aa | 0xa6d9..=0xa6fe | 0xa8bb..=0xa8c4);
            !is_later && (!self.is_standard || is_euc && !is_added)
        } else if is(BIG5) {
            let is_disputed = matches!(code, 0xa145 | 0xa14e | 0xa15a | 0xa1c2..=0xa1c5 | 0xa1e3 | 0xa1f2 | 0xa1f3)
                || matches!(code, 0xa1fe..=0xa247);
            matches!(code, 0xa140..=0xa3bf | 0xa440..=0xc67e | 0xc940..=0xf9d5) && !is_disputed
        } else if is(KOI8_U) {
            !matches!(code, 0xae | 0xbe)
        } else if is(WINDOWS_1255) {
            code != 0xca
        } else if !self.is_standard {
            true
        } else if is(SHIFT_JIS) {
            matches!(code, 0xa1..=0xdf | 0x8140..=0x84fc | 0x889f..=0xeaa4)
        } else if is(EUC_JP) {
            matches!(code, 0x8ea1..=0xa8fe | 0xb0a1..=0xf4a6)
        } else if is(EUC_KR) {
            is_euc && !matches!(code, 0xa2e6..=0xa2e8)
        } else {
            !self.has_controls() || is_euc
        }
    }
}

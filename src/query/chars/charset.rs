//! The encoding that a document declares, to UTF-8 and back.

use crate::query::Error;
use crate::scan::encoding::Encoding;
use std::borrow::Cow;

const LATIN_1: [&str; 8] = ["iso-8859-1", "iso8859-1", "iso_8859-1", "latin1", "latin-1", "l1", "cp819", "iso-latin-1"];

/// Turns text back into UTF-16, if the document is in that. Only a forged archive can hold text
/// that fails to convert; it is given out as it is.
pub(crate) fn in_encoding(text: Vec<u8>, encoding: Encoding) -> Vec<u8> {
    if encoding == Encoding::Bytes { text } else { encoding.to_utf16(&text).unwrap_or(text) }
}

/// How the bytes of names and values spell characters, once any UTF-16 has become UTF-8.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Charset {
    #[default]
    Utf8,
    /// Read as UTF-8, written as ASCII.
    Ascii,
    /// `encoding_rs` follows the web in taking these two for Windows-1252, which XML does not.
    Latin1,
    Other(&'static encoding_rs::Encoding),
}

impl Charset {
    pub(crate) fn named(label: &[u8]) -> Result<Self, Error> {
        let name = String::from_utf8_lossy(label);
        match name.to_ascii_lowercase().as_str() {
            "us-ascii" | "ascii" => Ok(Self::Ascii),
            name if LATIN_1.contains(&name) => Ok(Self::Latin1),
            // A declaration that can be read as single bytes is wrong about UTF-16.
            name if name.starts_with("utf-16") || name == "utf-8" || name == "utf8" => Ok(Self::Utf8),
            _ => encoding_rs::Encoding::for_label(label)
                .filter(|encoding| encoding.is_ascii_compatible())
                .map(Self::Other)
                .ok_or_else(|| Error::UnknownEncoding { name: name.into_owned() }),
        }
    }

    /// To UTF-8. What claims to be UTF-8 already is passed on unchecked.
    #[inline]
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let text = match self {
            Self::Utf8 | Self::Ascii => return Cow::Borrowed(bytes),
            Self::Latin1 => encoding_rs::mem::decode_latin1(bytes),
            Self::Other(encoding) => encoding.decode_without_bom_handling(bytes).0,
        };
        match text {
            Cow::Borrowed(text) => Cow::Borrowed(text.as_bytes()),
            Cow::Owned(text) => Cow::Owned(text.into_bytes()),
        }
    }

    /// Appends `text`, with a character reference for each character that the encoding lacks.
    /// Returns whether it had them all.
    pub(crate) fn encode(self, text: &str, out: &mut Vec<u8>) -> bool {
        let last = match self {
            Self::Ascii => '\x7f',
            Self::Latin1 => '\u{ff}',
            Self::Utf8 => {
                out.extend(text.as_bytes());
                return true;
            }
            Self::Other(encoding) => {
                let (bytes, _, lacked) = encoding.encode(text);
                out.extend(bytes.iter());
                return !lacked;
            }
        };
        for c in text.chars() {
            if c <= last { out.push(c as u8) } else { out.extend(format!("&#{};", u32::from(c)).bytes()) }
        }
        text.chars().all(|c| c <= last)
    }
}

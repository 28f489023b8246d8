//! The encoding that a document declares, to UTF-8 and back.

use super::Error;
use super::legacy::Legacy;
use crate::scan::encoding::Encoding;
use std::borrow::Cow;

/// Labels in lower case, without their punctuation.
const ASCII: &str = "usascii ascii ansix341968 iso646us us csascii cp367 ibm367 646";
const LATIN_1: &str = "iso88591 iso885911987 88591 latin1 isolatin1 l1 cp819 ibm819 csisolatin1 isoir100";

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
    Other(Legacy),
}

impl Charset {
    /// What the body of an XML declaration, or of the text declaration of a DTD, names.
    pub(super) fn declared(body: &[u8]) -> Result<Self, Error> {
        let label = memchr::memmem::find(body, b"encoding")
            .and_then(|at| body[at..].split(|byte| matches!(byte, b'"' | b'\'')).nth(1));
        let Some(label) = label.map(String::from_utf8_lossy) else { return Ok(Self::Utf8) };
        let key: String = label.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase()).collect();
        let is_in = |labels: &str| labels.split(' ').any(|one| one == key);
        match key.as_str() {
            _ if is_in(ASCII) => Ok(Self::Ascii),
            _ if is_in(LATIN_1) => Ok(Self::Latin1),
            // A declaration that can be read as single bytes is wrong about UTF-16.
            _ if key.starts_with("utf16") || is_in("utf8 cp65001 unicode11utf8") => Ok(Self::Utf8),
            _ => {
                Legacy::named(&label, &key).map(Self::Other).ok_or(Error::UnknownEncoding { name: label.into_owned() })
            }
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Other(legacy) => legacy.name(),
        }
    }

    /// If the second byte of a character can look like `[` or `]`: the test for a first byte.
    pub(crate) fn leads(self) -> Option<fn(u8) -> bool> {
        if let Self::Other(legacy) = self { legacy.leads() } else { None }
    }

    /// To UTF-8. What claims to be UTF-8 already is passed on unchecked.
    #[inline]
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, [u8]> {
        let text = match self {
            Self::Utf8 | Self::Ascii => return Cow::Borrowed(bytes),
            Self::Latin1 => encoding_rs::mem::decode_latin1(bytes),
            Self::Other(legacy) => legacy.decode(bytes),
        };
        match text {
            Cow::Borrowed(text) => Cow::Borrowed(text.as_bytes()),
            Cow::Owned(text) => Cow::Owned(text.into_bytes()),
        }
    }

    /// To a string, with U+FFFD for what is no character.
    pub(crate) fn lossy(self, bytes: &[u8]) -> String {
        String::from_utf8_lossy(&self.decode(bytes)).into_owned()
    }

    /// Where the first byte is that belongs to no character.
    pub(crate) fn first_invalid(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Utf8 | Self::Ascii => {
                Some(encoding_rs::Encoding::utf8_valid_up_to(bytes)).filter(|&at| at < bytes.len())
            }
            Self::Latin1 => None,
            Self::Other(legacy) => legacy.first_invalid(bytes),
        }
    }

    /// Appends `text`, with a character reference for each character that the encoding lacks.
    /// Returns whether it had them all.
    pub(crate) fn encode(self, text: &str, out: &mut Vec<u8>) -> bool {
        let mut has_all = true;
        for c in text.chars() {
            match self {
                Self::Utf8 => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                _ if c.is_ascii() => out.push(c as u8),
                Self::Latin1 if c <= '\u{ff}' => out.push(c as u8),
                Self::Other(legacy) if legacy.put(c, out) => {}
                Self::Ascii | Self::Latin1 | Self::Other(_) => {
                    out.extend(format!("&#{};", u32::from(c)).bytes());
                    has_all = false;
                }
            }
        }
        has_all
    }
}

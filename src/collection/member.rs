//! What a collection says about one of its members.

use crate::scan::encoding::Encoding;
use std::borrow::Cow;

/// One entry of a tar or zip file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its place among all members of the collection, from 0.
    pub number: u64,
    /// Its name as the collection spells it. It comes from strangers: escape it for display, and make no path of it.
    pub name: Vec<u8>,
    /// Whether it is a regular file, a folder or a link.
    pub kind: MemberKind,
    /// The length of its bytes.
    pub size: u64,
    /// When it was last changed, in seconds since the start of 1970. A zip file's time without a zone is taken for UTC.
    pub modified: i64,
    /// Its Unix permissions.
    pub mode: u32,
    /// The name that a link leads to.
    pub link: Option<Vec<u8>>,
}

impl Member {
    /// Its name as text, with U+FFFD for bytes that are not UTF-8. This is the value of `$file`.
    pub fn name_lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.name)
    }
}

/// What a member is. Only a regular file has bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemberKind {
    /// A regular file.
    File,
    /// A folder.
    Folder,
    /// A symbolic link.
    SymbolicLink,
    /// A further name for an earlier member.
    HardLink,
    /// A device, a named pipe or the like.
    Other,
}

impl MemberKind {
    /// One word for listings: `file`, `folder`, `symlink`, `hardlink` or `other`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub(super) fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::File => ("file", "a regular file"),
            Self::Folder => ("folder", "a folder"),
            Self::SymbolicLink => ("symlink", "a symbolic link"),
            Self::HardLink => ("hardlink", "a hard link"),
            Self::Other => ("other", "a special file"),
        }
    }
}

/// So many of a member's first bytes tell whether it is a document.
pub(super) const START_LEN: usize = 1024;

/// Whether a file starts as XML does: with a tag, a declaration or a comment, after a byte-order mark and white space.
/// XML in an encoding that cannot be read counts too, so that it draws an error and is not passed over.
pub(super) fn starts_as_xml(start: &[u8]) -> bool {
    const UTF_32_OR_EBCDIC: [&[u8]; 5] =
        [b"\0\0\xfe\xff\0\0\0<", b"\xff\xfe\0\0<\0\0\0", b"\0\0\0<\0\0\0?", b"<\0\0\0?\0\0\0", b"\x4c\x6f\xa7\x94"];
    let pairs = start.as_chunks::<2>().0.iter().copied();
    let is_cut = start.len() >= START_LEN;
    UTF_32_OR_EBCDIC.iter().any(|signature| start.starts_with(signature))
        || match Encoding::by_first_bytes(start) {
            Some(Encoding::Utf16Le) => starts_with_markup(pairs.map(u16::from_le_bytes), is_cut),
            Some(Encoding::Utf16Be) => starts_with_markup(pairs.map(u16::from_be_bytes), is_cut),
            _ => {
                let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
                starts_with_markup(text.iter().map(|&byte| byte.into()), is_cut)
            }
        }
}

/// If the units are cut off before they tell, markup may follow.
fn starts_with_markup(units: impl Iterator<Item = u16>, is_cut: bool) -> bool {
    let mut units = units.skip_while(|unit| matches!(unit, 0xfeff | 0x20 | 0x09 | 0x0a | 0x0d));
    let opens = |unit| {
        u8::try_from(unit)
            .map_or(true, |byte| matches!(byte, b'?' | b'!' | b'_' | b':' | b'A'..=b'Z' | b'a'..=b'z' | 0x80..))
    };
    match (units.next(), units.next()) {
        (Some(0x3c), Some(second)) => opens(second),
        (None | Some(0x3c), None) => is_cut,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn documents_are_told_by_their_first_characters() {
        let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
        for text in ["<a/>", "\u{feff}<?xml", "\r\n <!-- -->", "<żółw/>"] {
            assert!(starts_as_xml(text.as_bytes()) && starts_as_xml(&wide(text)), "{text}");
        }
        for text in ["", " ", "<", "< a", "<<<<<<< ours", "<3", "\u{feff}Read <me>", "{\"a\": \"<b/>\"}"] {
            assert!(!starts_as_xml(text.as_bytes()) && !starts_as_xml(&wide(text)), "{text}");
        }
        assert!(starts_as_xml(&[b' '; START_LEN]));
    }
}

//! Other programs' formats: it names those that people hand to the decoder by mistake, and reads the four
//! in which dumps arrive.

mod decoder;
mod members;
mod relay;

pub use decoder::ForeignDecoder;

/// Enough bytes to tell them apart.
pub(crate) const SIGNATURE_LEN: usize = 6;

const UNREAD: [(&[u8], &str); 5] = [
    (b"\xf8XWM", "an xwrt model, which `xwrt -D` reads"),
    (b"PK\x03\x04", "a zip file, which `unzip` reads"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip file, which `7z x` reads"),
    (b"XWRC", "an XWRC file, which the XWRT 3 program of 2007 reads"),
    (b"\xf8XW\r\n", "one that a transfer in text mode has spoiled"),
];

/// What a file that starts so is, and which program reads it.
pub(crate) fn identify(start: &[u8]) -> Option<&'static str> {
    let unread = || UNREAD.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, format)| format);
    Foreign::detect(start).map(Foreign::description).or_else(unread)
}

/// A general-purpose format that queries read and [`ForeignDecoder`] unpacks. It displays as its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Foreign {
    /// `.gz`
    Gzip,
    /// `.bz2`
    Bzip2,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstandard,
}

impl Foreign {
    /// The format whose magic number `start` begins with. Six bytes are enough.
    pub fn detect(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which `pzstd` starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstandard),
            _ => None,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Gzip => "a gzip file, which `gzip -d` reads",
            Self::Bzip2 => "a bzip2 file, which `bzip2 -d` reads",
            Self::Xz => "an xz file, which `xz -d` reads",
            Self::Zstandard => "a Zstandard file, which `zstd -d` reads",
        }
    }
}

impl std::fmt::Display for Foreign {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstandard => "Zstandard",
        })
    }
}

//! Names the formats that people hand to the decoder by mistake.

/// Enough bytes to tell them apart.
pub(crate) const SIGNATURE_LEN: usize = 6;

const SIGNATURES: [(&[u8], &str); 8] = [
    (b"\x1f\x8b", "a gzip file, which `gzip -d` reads"),
    (b"\xfd7zXZ\0", "an xz file, which `xz -d` reads"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file, which `zstd -d` reads"),
    (b"BZh", "a bzip2 file, which `bzip2 -d` reads"),
    (b"PK\x03\x04", "a zip file, which `unzip` reads"),
    (b"7z\xbc\xaf\x27\x1c", "a 7-Zip file, which `7z x` reads"),
    (b"XWRC", "an XWRC file, which the XWRT 3 program of 2007 reads"),
    (b"\xf8XW\r\n", "one that a transfer in text mode has spoiled"),
];

pub(crate) fn identify(start: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, format)| format)
}

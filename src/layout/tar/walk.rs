//! Follows a tar file's headers through a stretch of it that starts with one.

use super::header::{BLOCK, is_header};
use ::tar::{EntryType, Header, PaxExtensions};

/// In a GNU sparse header, and in each block that goes on with its map: whether another such block follows.
const MORE_AFTER_HEADER: usize = 482;
const MORE_AFTER_MAP: usize = 504;

/// A header and its bytes, or one of the zero blocks that end a tar file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(super) header: &'a [u8; BLOCK],
    /// Where its bytes start, and how many it has. They may reach past the stretch.
    pub(crate) start: usize,
    pub(crate) len: u64,
    /// Whether it is a long name or a pax header, which belongs to the entry after it.
    pub(crate) is_extension: bool,
}

impl Entry<'_> {
    /// Where the next header starts.
    pub(crate) fn end(&self) -> u64 {
        self.start as u64 + self.len.next_multiple_of(BLOCK as u64)
    }
}

/// An iterator over the entries. It ends with the stretch, or at a block that is no header.
#[derive(Debug)]
pub(crate) struct Walk<'a> {
    bytes: &'a [u8],
    /// Where the next header should start.
    pub(crate) at: u64,
    /// The size that a pax header has given for the next entry.
    size: Option<u64>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, size: None }
    }

    fn block(&self, at: u64) -> Option<&'a [u8; BLOCK]> {
        self.bytes.get(usize::try_from(at).ok()?..)?.first_chunk()
    }

    /// Whether the walk has ended at a block that is no header.
    pub(crate) fn is_lost(&self) -> bool {
        self.block(self.at).is_some()
    }

    /// The length of the blocks that go on with a sparse file's map.
    fn map_len(&self, header: &[u8; BLOCK]) -> u64 {
        let (mut len, mut has_more) = (0, header[MORE_AFTER_HEADER] == 1);
        while has_more {
            len += BLOCK as u64;
            has_more = self.block(self.at + len).is_some_and(|block| block[MORE_AFTER_MAP] == 1);
        }
        len
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Entry<'a>;

    fn next(&mut self) -> Option<Entry<'a>> {
        let header = self.block(self.at)?;
        let mut entry = Entry { header, start: self.at as usize + BLOCK, len: 0, is_extension: false };
        if is_header(header) {
            let fields = Header::from_byte_slice(header);
            let (kind, stated) = (fields.entry_type(), fields.entry_size().ok()?);
            entry.is_extension = matches!(kind.as_byte(), b'L' | b'K' | b'x' | b'X' | b'g');
            let len = match kind {
                _ if entry.is_extension => stated,
                EntryType::Directory | EntryType::Link => self.size.take().unwrap_or(0),
                EntryType::GNUSparse => self.size.take().unwrap_or(stated).saturating_add(self.map_len(header)),
                _ => self.size.take().unwrap_or(stated),
            };
            entry.len = Some(len).filter(|&len| len < 1 << 62)?;
            if kind.is_pax_local_extensions() {
                let rest = &self.bytes[entry.start..];
                let mut records = PaxExtensions::new(&rest[..len.min(rest.len() as u64) as usize]).flatten();
                let size = records.find(|record| record.key_bytes() == b"size");
                self.size = size.and_then(|record| record.value().ok()?.parse().ok());
            }
        } else if *header != [0; BLOCK] {
            return None;
        }
        self.at = entry.end();
        Some(entry)
    }
}

/// Whether the first block that is not all zeros is a header.
pub(crate) fn starts_as_tar(bytes: &[u8]) -> bool {
    Walk::new(bytes).any(|entry| *entry.header != [0; BLOCK])
}

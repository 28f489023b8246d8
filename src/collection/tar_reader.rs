//! Reads the members of a tar file: old, ustar, GNU or pax.
//!
//! The `tar` crate parses the headers. Its own iterator is not used: it holds a long name of any length, lacks the sparse
//! files of pax, and cannot go back to a member.

use super::sparse::{MAX_PIECES, Sparse};
use super::tape::Tape;
use super::{Member, MemberKind};
use crate::Error;
use crate::layout::tar::{BLOCK, is_header};
use std::io::{self, Read};
use tar::{EntryType, GnuExtSparseHeader, GnuSparseHeader, Header, PaxExtensions};

/// The most bytes in a long name or a pax header.
const MAX_EXTENSION: u64 = 1 << 20;
const CUT_SHORT: &str = "it is cut short";
const BAD_MAP: &str = "the map of a sparse file is damaged or too long";

/// What the entries before a header say about its member.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    link: Option<Vec<u8>>,
    stored: Option<u64>,
    modified: Option<i64>,
    sparse_name: Option<Vec<u8>>,
    sparse_size: Option<u64>,
    /// Offsets and lengths in turn.
    sparse_map: Vec<u64>,
    /// The map is at the start of the member's bytes.
    has_map_in_data: bool,
}

impl Extensions {
    /// `None` if a number that says where bytes lie is malformed.
    fn read_pax(&mut self, records: &[u8]) -> Option<()> {
        // The crate takes a value with a line feed in it for a fault, and goes on with the next line.
        for record in PaxExtensions::new(records).flatten() {
            let (text, bytes) = (record.value().unwrap_or_default(), record.value_bytes());
            match record.key_bytes() {
                b"path" => self.name = Some(bytes.into()),
                b"linkpath" => self.link = Some(bytes.into()),
                b"size" => self.stored = Some(text.parse().ok()?),
                b"mtime" => self.modified = text.split('.').next()?.parse().ok(),
                b"GNU.sparse.name" => self.sparse_name = Some(bytes.into()),
                b"GNU.sparse.size" | b"GNU.sparse.realsize" => self.sparse_size = Some(text.parse().ok()?),
                b"GNU.sparse.major" => self.has_map_in_data = text == "1",
                b"GNU.sparse.map" | b"GNU.sparse.offset" | b"GNU.sparse.numbytes" => {
                    for number in text.split_terminator(',') {
                        self.sparse_map.push(number.parse().ok()?);
                    }
                }
                _ => {}
            }
        }
        (self.sparse_map.len() <= 2 * MAX_PIECES).then_some(())
    }
}

/// Where a member's first header lies, and its number.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bookmark {
    position: u64,
    number: u64,
}

pub(super) struct TarReader<R> {
    pub(super) tape: Tape<R>,
    position: u64,
    /// The current member's place, and that of the next.
    pub(super) current: Bookmark,
    next: Bookmark,
    /// Where the current member's stored bytes end.
    end: u64,
    name: Vec<u8>,
    sparse: Option<Sparse>,
    has_ended: bool,
    junk: Option<u64>,
}

impl<R: Read> TarReader<R> {
    pub(super) fn new(tape: Tape<R>) -> Self {
        let (current, next) = Default::default();
        Self { tape, position: 0, current, next, end: 0, name: Vec::new(), sparse: None, has_ended: false, junk: None }
    }

    /// The next member. After an error there is none.
    pub(super) fn next(&mut self) -> Result<Option<Member>, Error> {
        if self.has_ended {
            return Ok(None);
        }
        let member = self.read_member();
        self.has_ended = !matches!(member, Ok(Some(_)));
        member
    }

    pub(super) fn next_number(&self) -> u64 {
        self.next.number
    }

    /// Makes an earlier member the next one. The tape must be able to seek.
    pub(super) fn go_back(&mut self, bookmark: Bookmark) {
        (self.next, self.end, self.has_ended) = (bookmark, 0, false);
    }

    pub(super) fn trailing_data(&self) -> Option<u64> {
        self.junk.or(self.tape.trailing_data())
    }

    fn read_member(&mut self) -> Result<Option<Member>, Error> {
        self.position = self.tape.go(self.position, self.next.position)?;
        if self.position < self.end {
            return Err(self.fault_in_member(CUT_SHORT));
        }
        let (mut extensions, mut block) = (Extensions::default(), [0; BLOCK]);
        (self.current, self.sparse) = (self.next, None);
        if !self.find_header(&mut block)? {
            return Ok(None);
        }
        loop {
            let (header, at) = (Header::from_byte_slice(&block), self.position - BLOCK as u64);
            let stored = header.entry_size().map_err(|_| damaged_header(at))?;
            match header.entry_type().as_byte() {
                b'L' => extensions.name = Some(before_nul(self.read_extension(stored)?)),
                b'K' => extensions.link = Some(before_nul(self.read_extension(stored)?)),
                b'x' | b'X' => extensions.read_pax(&self.read_extension(stored)?).ok_or_else(|| damaged_header(at))?,
                // Settings for all members, such as the commit of `git archive`, and a tape's label.
                b'g' | b'V' => {
                    self.read_extension(stored)?;
                    if self.find_header(&mut block)? {
                        continue;
                    }
                    return Ok(None);
                }
                _ => return self.start_member(header, stored, extensions).map(Some),
            }
            if !self.find_header(&mut block)? {
                return Err(fault(CUT_SHORT));
            }
        }
    }

    /// Reads the next header, past zero blocks, so that tar files joined with `cat` are read whole. False at the end.
    fn find_header(&mut self, block: &mut [u8; BLOCK]) -> Result<bool, Error> {
        let mut zero_blocks = 0_u64;
        loop {
            let (at, len) = (self.position, self.fill(block)?);
            if len == BLOCK && is_header(block) {
                return Ok(true);
            }
            if block[..len].iter().all(|&byte| byte == 0) {
                if len < BLOCK {
                    return Ok(false);
                }
                zero_blocks += 1;
            } else if zero_blocks < 2 {
                return Err(if len < BLOCK { fault(CUT_SHORT) } else { damaged_header(at) });
            } else if self.next.number == 0 {
                return Err(Error::NotACollection);
            } else {
                // What follows the end marker is no part of the tar file. A stream's checksum comes after it.
                while !self.tape.can_seek() && self.fill(block)? > 0 {}
                return Ok(false);
            }
        }
    }

    /// Fills `buffer` unless the tape ends first.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut len = 0;
        while len < buffer.len() && self.junk.is_none() {
            match self.tape.read(&mut buffer[len..]).map_err(Error::from) {
                Ok(0) => break,
                Ok(read) => len += read,
                Err(Error::TrailingData { offset }) => self.junk = Some(offset),
                Err(Error::Io(error)) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.position += len as u64;
        Ok(len)
    }

    fn fill_whole(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        if self.fill(buffer)? == buffer.len() { Ok(()) } else { Err(fault(CUT_SHORT)) }
    }

    fn read_extension(&mut self, len: u64) -> Result<Vec<u8>, Error> {
        if len > MAX_EXTENSION {
            return Err(fault(format!("the extended header at byte {} is over 1 MiB", self.position - BLOCK as u64)));
        }
        let mut bytes = vec![0; (len as usize).next_multiple_of(BLOCK)];
        self.fill_whole(&mut bytes)?;
        bytes.truncate(len as usize);
        Ok(bytes)
    }

    fn start_member(&mut self, header: &Header, stored: u64, mut extensions: Extensions) -> Result<Member, Error> {
        let name = extensions.sparse_name.take().or(extensions.name.take());
        let name = name.unwrap_or_else(|| header.path_bytes().into_owned());
        self.name.clone_from(&name);
        let kind = match header.entry_type() {
            EntryType::Regular if name.ends_with(b"/") => MemberKind::Folder,
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => MemberKind::File,
            EntryType::Directory => MemberKind::Folder,
            EntryType::Symlink => MemberKind::SymbolicLink,
            EntryType::Link => MemberKind::HardLink,
            // The folder of an incremental dump.
            other if other.as_byte() == b'D' => MemberKind::Folder,
            _ => MemberKind::Other,
        };
        if let Some(gnu) = header.as_gnu().filter(|_| header.entry_type().is_gnu_sparse()) {
            extensions.sparse_size = Some(gnu.real_size().map_err(|_| self.fault_in_member(BAD_MAP))?);
            self.read_gnu_map(&gnu.sparse, gnu.is_extended(), &mut extensions.sparse_map)?;
        }
        // Some programs give these a size, but no bytes follow them.
        let has_no_bytes = matches!(header.entry_type(), EntryType::Directory | EntryType::Link);
        let stored = extensions.stored.unwrap_or(if has_no_bytes { 0 } else { stored });
        let end = self.position.checked_add(stored).filter(|&end| end <= i64::MAX as u64);
        self.end = end.ok_or_else(|| self.fault_in_member("its size is out of range"))?;
        self.next = Bookmark { position: self.end.next_multiple_of(BLOCK as u64), number: self.current.number + 1 };
        if let Some(size) = extensions.sparse_size {
            let map = if extensions.has_map_in_data { self.read_map_in_data()? } else { extensions.sparse_map };
            let sparse = self.end.checked_sub(self.position).and_then(|stored| Sparse::new(&map, size, stored));
            self.sparse = Some(sparse.ok_or_else(|| self.fault_in_member(BAD_MAP))?);
        }
        let is_link = matches!(kind, MemberKind::SymbolicLink | MemberKind::HardLink);
        Ok(Member {
            number: self.current.number,
            name,
            kind,
            size: if kind == MemberKind::File { extensions.sparse_size.unwrap_or(stored) } else { 0 },
            // A time before 1970 is in two's complement.
            modified: extensions.modified.unwrap_or_else(|| header.mtime().unwrap_or(0) as i64),
            mode: header.mode().unwrap_or(0) & 0o7777,
            link: is_link.then(|| extensions.link.or_else(|| Some(header.link_name_bytes()?.into()))).flatten(),
        })
    }

    /// The map of an old GNU sparse file: in its header, and in the blocks after that.
    fn read_gnu_map(&mut self, first: &[GnuSparseHeader], mut has_more: bool, map: &mut Vec<u64>) -> Result<(), Error> {
        let add = |pieces: &[GnuSparseHeader], map: &mut Vec<u64>| {
            for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
                map.extend([piece.offset().ok()?, piece.length().ok()?]);
            }
            (map.len() <= 2 * MAX_PIECES).then_some(())
        };
        add(first, map).ok_or_else(|| self.fault_in_member(BAD_MAP))?;
        while has_more {
            let mut more = GnuExtSparseHeader::new();
            self.fill_whole(more.as_mut_bytes())?;
            add(more.sparse(), map).ok_or_else(|| self.fault_in_member(BAD_MAP))?;
            has_more = more.is_extended();
        }
        Ok(())
    }

    /// The map of a pax sparse file: lines with a count, then each offset and length, in whole blocks.
    fn read_map_in_data(&mut self) -> Result<Vec<u64>, Error> {
        let (mut numbers, mut number, mut block) = (Vec::new(), 0_u64, [0; BLOCK]);
        while self.position < self.end && numbers.len() <= 2 * MAX_PIECES {
            self.fill_whole(&mut block)?;
            for byte in block {
                match byte {
                    b'0'..=b'9' => number = number.saturating_mul(10).saturating_add((byte - b'0').into()),
                    b'\n' => numbers.push(std::mem::take(&mut number)),
                    _ => return Err(self.fault_in_member(BAD_MAP)),
                }
                if numbers.first().is_some_and(|&count| count == numbers.len() as u64 / 2) && numbers.len() % 2 == 1 {
                    return Ok(numbers.split_off(1));
                }
            }
        }
        Err(self.fault_in_member(BAD_MAP))
    }

    /// Reads some of the current member's bytes.
    pub(super) fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let (left, is_hole) = self.sparse.as_ref().map_or((self.end.saturating_sub(self.position), false), Sparse::run);
        let len = left.min(buffer.len() as u64) as usize;
        if is_hole {
            buffer[..len].fill(0);
        } else if self.fill(&mut buffer[..len]).inspect_err(|_| self.has_ended = true)? < len {
            self.has_ended = true;
            return Err(self.fault_in_member(CUT_SHORT));
        }
        if let Some(sparse) = &mut self.sparse {
            sparse.advance(len as u64);
        }
        Ok(len)
    }

    fn fault_in_member(&self, cause: &str) -> Error {
        Error::BadCollection {
            format: "tar",
            member: Some(String::from_utf8_lossy(&self.name).into()),
            cause: cause.into(),
        }
    }
}

fn fault(cause: impl Into<String>) -> Error {
    Error::BadCollection { format: "tar", member: None, cause: cause.into() }
}

fn damaged_header(at: u64) -> Error {
    fault(format!("the header at byte {at} is damaged"))
}

fn before_nul(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(memchr::memchr(0, &bytes).unwrap_or(bytes.len()));
    bytes
}

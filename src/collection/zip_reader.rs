//! Reads the members of a zip file, in the order of its directory.
//!
//! The `zip` crate reads the directory and finds each member's bytes. They are decoded here, by a reader that owns what
//! it needs and so can go to another thread.

use super::buffered::Buffered;
use super::{Member, MemberKind, Selection};
use crate::{DecodeOptions, Error, ForeignDecoder, Source};
use flate2::Crc;
use flate2::bufread::DeflateDecoder;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use zip::result::ZipError;
use zip::{CompressionMethod, DateTime, ExtraField, ZipArchive};

/// The crate holds up to this many bytes for each byte of the directory.
const DIRECTORY_GROWTH: u64 = 6;
/// The search for the directory may read this much besides.
const SEARCHED: u64 = 256 << 10;
/// The most bytes in the name that a link leads to.
const MAX_LINK: u64 = 64 << 10;

#[derive(Debug, Clone)]
pub(super) struct ZipReader {
    archive: ZipArchive<Metered>,
    source: Source,
    options: DecodeOptions,
    next: usize,
}

/// Fails once the directory that has been read through it is over the memory limit.
#[derive(Debug, Clone)]
struct Metered {
    reader: Buffered,
    total: u64,
    /// Lifted once the directory has been read.
    limit: Arc<AtomicU64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let limit = self.limit.load(Relaxed);
        if self.total.saturating_sub(SEARCHED).saturating_mul(DIRECTORY_GROWTH) > limit {
            // The rest of the file is the rest of the directory.
            let whole = self.total + self.reader.source.len().saturating_sub(self.reader.position);
            let needed = whole.saturating_mul(DIRECTORY_GROWTH).div_ceil(1 << 20);
            return Err(fault(
                None,
                format!("its directory needs about {needed} MiB of memory, which is over the limit"),
            )
            .into());
        }
        self.reader.read(buffer).inspect(|&len| self.total += len as u64)
    }
}

impl Seek for Metered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

impl ZipReader {
    pub(super) fn new(source: &Source, options: &DecodeOptions) -> Result<Box<Self>, Error> {
        let limit = Arc::new(AtomicU64::new(options.memory_limit.unwrap_or(u64::MAX)));
        let reader = Metered { reader: Buffered::new(source), total: 0, limit: limit.clone() };
        let archive = ZipArchive::new(reader).map_err(|error| explain(error, None))?;
        limit.store(u64::MAX, Relaxed);
        Ok(Box::new(Self { archive, source: source.clone(), options: options.clone(), next: 0 }))
    }

    pub(super) fn has_duplicate_names(&self) -> bool {
        self.archive.has_duplicate_names()
    }

    /// The next member that `selection` takes, and its bytes. After an error, the members that follow can still be read.
    pub(super) fn next(&mut self, selection: &Selection) -> Result<Option<(Member, ZipBody)>, Error> {
        let numbers = selection.range();
        self.next = self.next.max(usize::try_from(numbers.start).unwrap_or(usize::MAX));
        while self.next < self.archive.len() && (self.next as u64) < numbers.end {
            let number = self.next;
            self.next += 1;
            let entry = self.archive.by_index_data(number).map_err(|error| explain(error, None))?;
            // A name that is not UTF-8 is in code page 437.
            let name = entry.name().map_err(|error| explain(error, None))?;
            if selection.takes_name(name.as_bytes()) {
                let name = name.into_owned();
                return self.open(number, name).map(Some);
            }
        }
        Ok(None)
    }

    fn open(&mut self, number: usize, name: String) -> Result<(Member, ZipBody), Error> {
        let file = self.archive.by_index_raw(number).map_err(|error| explain(error, Some(&name)))?;
        let kind = match (file.is_dir(), file.is_symlink()) {
            (true, _) => MemberKind::Folder,
            (_, true) => MemberKind::SymbolicLink,
            _ => MemberKind::File,
        };
        let exact_time = file.extra_data_fields().find_map(|field| match field {
            ExtraField::ExtendedTimestamp(times) => times.mod_time().map(i64::from),
            ExtraField::Ntfs(times) => Some((times.mtime() / 10_000_000) as i64 - SECONDS_FROM_1601_TO_1970),
            _ => None,
        });
        let usual_mode = if kind == MemberKind::Folder { 0o755 } else { 0o644 };
        let mut member = Member {
            number: number as u64,
            name: name.clone().into(),
            kind,
            size: if kind == MemberKind::File { file.size() } else { 0 },
            modified: exact_time.or(file.last_modified().map(seconds_since_1970)).unwrap_or(0),
            mode: file.unix_mode().map(|mode| mode & 0o7777).filter(|&mode| mode != 0).unwrap_or(usual_mode),
            link: None,
        };
        let stored = Stored {
            source: self.source.clone(),
            start: file.data_start().unwrap_or(0),
            len: file.compressed_size(),
            method: file.compression(),
            is_encrypted: file.encrypted(),
            options: self.options.clone(),
        };
        let mut body = ZipBody {
            name,
            left: file.size(),
            checksum: file.crc32(),
            crc: Crc::new(),
            state: State::Unopened(stored),
        };
        if kind == MemberKind::SymbolicLink && body.left <= MAX_LINK && !file.encrypted() {
            body.read_to_end(member.link.insert(Vec::new()))?;
        }
        Ok((member, body))
    }
}

const SECONDS_FROM_1601_TO_1970: i64 = 11_644_473_600;

fn seconds_since_1970(time: DateTime) -> i64 {
    // With years that start in March, the leap day comes last.
    let months = i64::from(time.year()) * 12 + i64::from(time.month()) - 3;
    let (year, month) = (months / 12, months % 12);
    let days =
        year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + i64::from(time.day()) - 719_469;
    ((days * 24 + i64::from(time.hour())) * 60 + i64::from(time.minute())) * 60 + i64::from(time.second())
}

/// One member's bytes, checked against the size and the checksum in the directory.
pub(super) struct ZipBody {
    name: String,
    left: u64,
    checksum: u32,
    crc: Crc,
    state: State,
}

enum State {
    Unopened(Stored),
    Open(Box<dyn Read + Send>),
}

/// Where a member lies, and how it is packed.
struct Stored {
    source: Source,
    start: u64,
    len: u64,
    method: CompressionMethod,
    is_encrypted: bool,
    options: DecodeOptions,
}

impl Stored {
    fn open(&self, name: &str) -> Result<Box<dyn Read + Send>, Error> {
        let (source, start) = (self.source.clone(), self.start);
        if start.checked_add(self.len).is_none_or(|end| end > source.len()) {
            return Err(fault(Some(name), "its packed size is past the end of the file"));
        }
        let packed = Buffered::new(&Source::new(self.len, move |at, buffer| source.read_at(start + at, buffer)));
        Ok(match self.method {
            _ if self.is_encrypted => return Err(fault(Some(name), "it is encrypted")),
            CompressionMethod::STORE => Box::new(packed),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
            CompressionMethod::BZIP2 | CompressionMethod::XZ | CompressionMethod::ZSTD => {
                Box::new(ForeignDecoder::new(packed, &self.options.clone().threads(1))?)
            }
            method => {
                let known = [(CompressionMethod::DEFLATE64, "Deflate64"), (CompressionMethod::LZMA, "LZMA")];
                let method =
                    known.iter().find(|known| known.0 == method).map_or(method.to_string(), |known| known.1.into());
                return Err(fault(
                    Some(name),
                    format!("it is packed with a method that xwrt lacks, {method}; 7-Zip reads it"),
                ));
            }
        })
    }
}

impl Read for ZipBody {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let decoder = loop {
            match &mut self.state {
                State::Open(decoder) => break decoder,
                State::Unopened(stored) => self.state = State::Open(stored.open(&self.name)?),
            }
        };
        let name = Some(self.name.as_str());
        let mut decode = |buffer: &mut [u8]| {
            decoder.read(buffer).map_err(|error| match Error::from(error) {
                Error::Io(error) if is_about_the_data(&error) => fault(name, format!("its data is damaged: {error}")),
                error @ (Error::DamagedForeign { .. } | Error::NotForeign) => fault(name, error.to_string()),
                error => error,
            })
        };
        let wanted = self.left.min(buffer.len() as u64) as usize;
        let len = if wanted > 0 { decode(&mut buffer[..wanted])? } else { 0 };
        self.crc.update(&buffer[..len]);
        self.left -= len as u64;
        // The last bytes are withheld unless the checks hold.
        let cause = match self.left {
            0 if decode(&mut [0])? > 0 => "it holds more bytes than the directory says",
            0 if self.crc.sum() != self.checksum => "it fails its checksum",
            1.. if len == 0 && wanted > 0 => "it holds fewer bytes than the directory says",
            _ => return Ok(len),
        };
        Err(fault(name, cause).into())
    }
}

fn is_about_the_data(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof)
}

pub(super) fn fault(member: Option<&str>, cause: impl Into<String>) -> Error {
    Error::BadCollection { format: "zip", member: member.map(Into::into), cause: cause.into() }
}

fn explain(error: ZipError, member: Option<&str>) -> Error {
    let cause = match error {
        ZipError::Io(error) => match Error::from(error) {
            Error::Io(error) if is_about_the_data(&error) => error.to_string(),
            error => return error,
        },
        ZipError::InvalidArchive(cause) if cause.contains("EOCD") => "no directory at its end".into(),
        ZipError::InvalidArchive(cause) => cause.into(),
        error => return fault(member, error.to_string()),
    };
    fault(member, format!("it is cut short or damaged ({cause})"))
}

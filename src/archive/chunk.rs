//! The envelope that frame headers, blocks and trailers share: a marker, checksummed fields, a payload.

use crate::Error;
use crate::base::fault::Fault;
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_varint};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

/// The four bytes that every archive starts with, unless it was packed with a [`Model`](crate::Model).
/// [`is_archive`](crate::is_archive) knows those too.
pub const MAGIC: [u8; 4] = [MARKER[0], MARKER[1], MARKER[2], FRAME];

/// Starts every chunk, so that recovery can find the next one. No UTF-8 text holds its first byte.
pub(super) const MARKER: [u8; 3] = [0xf8, b'X', b'W'];
/// A line feed, so that a transfer in text mode spoils the magic number.
pub(super) const FRAME: u8 = b'\n';
pub(super) const BLOCK: u8 = b'B';
pub(super) const TRAILER: u8 = b'T';
/// A reader passes over chunks of this kind and above.
pub(super) const FIRST_SKIPPABLE: u8 = 0x80;

/// The marker, the kind and two bytes: they tell a header's length, a compact frame, or another program's format.
pub(super) const START_LEN: usize = 6;
const MAX_BODY: usize = 4095;
/// The marker, the kind, the body's length, the body and the checksum.
pub(super) const MAX_HEADER: usize = 4 + 2 + MAX_BODY + 4;
/// More than this is reserved for a payload only as its bytes arrive.
const TRUSTED_PAYLOAD: u64 = 64 << 20;

/// A chunk's header.
#[derive(Debug, Clone)]
pub(super) struct Chunk {
    pub(super) kind: u8,
    /// The distance from the start of its frame.
    pub(super) position: u64,
    pub(super) payload_len: u64,
    pub(super) fields: Vec<u8>,
}

impl Chunk {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut body = Vec::new();
        put_varint(&mut body, self.position);
        put_varint(&mut body, self.payload_len);
        body.extend_from_slice(&self.fields);
        let mut bytes = [&MARKER[..], &[self.kind]].concat();
        put_bytes(&mut bytes, &body);
        bytes.extend(checksum(&bytes).to_le_bytes());
        bytes
    }

    /// The header at the front of `bytes`, and its length.
    pub(super) fn parse(bytes: &[u8]) -> Result<(Self, usize), Fault> {
        let mut reader = Reader::new(bytes);
        let [marker @ .., kind] = reader.array::<4>()?;
        if marker != MARKER {
            return Err(NO_MARKER);
        }
        let body_len = reader.size(MAX_BODY)?;
        let mut body = Reader::new(reader.take(body_len)?);
        let summed = bytes.len() - reader.rest().len();
        if !agree(reader.u32()?, checksum(&bytes[..summed])) {
            return Err(Fault::Corrupt("a header fails its checksum"));
        }
        let (position, payload_len) = (body.varint()?, body.varint()?);
        Ok((Self { kind, position, payload_len, fields: body.rest().to_vec() }, summed + 4))
    }
}

const NO_MARKER: Fault = Fault::Corrupt("a header lacks its marker");

/// An archive's bytes, with a count of how many were read.
///
/// If the input would block inside a header or a payload, the bytes of that so far are put back, so it can be asked for again.
#[derive(Debug)]
pub(super) struct Intake<R> {
    input: BufReader<R>,
    pub(super) at: u64,
    put_back: Vec<u8>,
}

impl<R: Read> Intake<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input: BufReader::new(input), at: 0, put_back: Vec::new() }
    }

    pub(super) fn get_mut(&mut self) -> &mut R {
        self.input.get_mut()
    }

    pub(super) fn into_inner(self) -> R {
        self.input.into_inner()
    }

    /// Appends `len` bytes, or all that are left, to the bytes before them in `out`.
    pub(super) fn read_up_to(&mut self, len: u64, out: &mut Vec<u8>) -> io::Result<u64> {
        let (before, again) = (out.len(), len.min(self.put_back.len() as u64));
        if before == 0 && again > 0 && again == self.put_back.len() as u64 {
            // A move, or a payload that arrives in small pieces would take quadratic time.
            *out = std::mem::take(&mut self.put_back);
        } else {
            out.extend(self.put_back.drain(..again as usize));
        }
        if let Err(error) = self.input.by_ref().take(len - again).read_to_end(out) {
            if error.kind() == io::ErrorKind::WouldBlock {
                self.at -= before as u64;
                self.put_back = std::mem::take(out);
            }
            return Err(error);
        }
        let got = (out.len() - before) as u64;
        self.at += got;
        Ok(got)
    }

    pub(super) fn append(&mut self, len: u64, out: &mut Vec<u8>) -> Result<(), Error> {
        if self.read_up_to(len, out)? < len { Err(Error::CutShort { offset: self.at }) } else { Ok(()) }
    }

    pub(super) fn bytes(&mut self, len: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        if self.put_back.is_empty() {
            bytes.try_reserve_exact(len.min(TRUSTED_PAYLOAD) as usize).map_err(|_| Error::OutOfMemory)?;
        }
        self.append(len, &mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn discard(&mut self, len: u64) -> Result<(), Error> {
        let mut rest = self.input.by_ref().take(len);
        let got = io::copy(&mut rest, &mut io::sink());
        self.at += len - rest.limit();
        if got? < len { Err(Error::CutShort { offset: self.at }) } else { Ok(()) }
    }

    pub(super) fn skip_zeros(&mut self) -> io::Result<()> {
        while self.put_back.is_empty() {
            let zeros = match self.input.fill_buf() {
                Ok(bytes) => bytes.iter().take_while(|&&byte| byte == 0).count(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error),
            };
            if zeros == 0 {
                break;
            }
            self.input.consume(zeros);
            self.at += zeros as u64;
        }
        Ok(())
    }

    pub(super) fn header(&mut self) -> Result<Chunk, Error> {
        let start = self.bytes(START_LEN as u64)?;
        self.rest_of_header(start)
    }

    /// Reads on from a header's first `START_LEN` bytes.
    pub(super) fn rest_of_header(&mut self, mut bytes: Vec<u8>) -> Result<Chunk, Error> {
        let start = self.at - bytes.len() as u64;
        if !bytes.starts_with(&MARKER) {
            return Err(NO_MARKER.at(start));
        }
        let mut length = Reader::new(&bytes[MAGIC.len()..]);
        let too_long = |_| Fault::Corrupt("a header is too long").at(start);
        let left = length.size(MAX_BODY).map_err(too_long)? + 4 - length.rest().len();
        self.append(left as u64, &mut bytes)?;
        Ok(Chunk::parse(&bytes).map_err(|fault| fault.at(start))?.0)
    }
}

impl<R: Read + Seek> Intake<R> {
    /// The archive's length. The next read must follow a `seek`.
    pub(super) fn seek_end(&mut self) -> io::Result<u64> {
        self.put_back.clear();
        self.at = self.input.seek(SeekFrom::End(0))?;
        Ok(self.at)
    }

    pub(super) fn seek(&mut self, to: u64) -> io::Result<()> {
        self.put_back.clear();
        self.at = self.input.seek(SeekFrom::Start(to))?;
        Ok(())
    }
}

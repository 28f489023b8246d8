//! Whether an input is a collection. Most are not, so an archive is asked without decoding it where that can be done.
//!
//! Damage makes it a document here. It is for whoever reads that to report, and may lie in a part that they do not need.

use super::layers::{Layers, START_LEN, peek, start_of};
use crate::archive::reader::BlockReader;
use crate::archive::stored::StoredBlock;
use crate::layout::Layout;
use crate::layout::tar::{BLOCK, is_header, probe};
use crate::scan::encoding::Encoding;
use crate::{Archive, Block, DecodeOptions, Error, Foreign, is_archive};
use std::io::{BufReader, Read, Seek, SeekFrom};

/// Up to this length and this level, a block takes a fraction of a millisecond to decode.
const SMALL_BLOCK: u64 = 32 << 10;
const QUICK_LEVEL: u8 = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sniffed {
    Document,
    Tar,
    Zip,
    /// An archive whose own bytes are a tar file.
    ArchivedTar,
    /// A tar or zip file under any other layers of compression.
    Packed,
}

pub(super) fn starts_as_tar(start: &[u8]) -> bool {
    let is_empty = start.get(..START_LEN).is_some_and(|end_marker| end_marker.iter().all(|&byte| byte == 0));
    start.first_chunk().is_some_and(is_header) || is_empty
}

/// With a member, with the end of an empty directory, or with the mark of a file that was meant to be split.
pub(super) fn starts_as_zip(start: &[u8]) -> bool {
    [&b"PK\x03\x04"[..], b"PK\x05\x06", b"PK\x07\x08", b"PK00PK"].iter().any(|signature| start.starts_with(signature))
}

/// `None` if they are those of a compressed file.
fn by_first_bytes(start: &[u8]) -> Option<Sniffed> {
    match start {
        _ if starts_as_tar(start) => Some(Sniffed::Tar),
        _ if starts_as_zip(start) => Some(Sniffed::Zip),
        _ if is_archive(start) || Foreign::detect(start).is_some() => None,
        _ => Some(Sniffed::Document),
    }
}

pub(crate) fn seekable(mut reader: impl Read + Seek, options: &DecodeOptions) -> Sniffed {
    let options = &options.clone().threads(1);
    let mut sniff = || -> Result<Sniffed, Error> {
        reader.rewind()?;
        let start = start_of(&peek(&mut reader)?).to_vec();
        let known = match by_first_bytes(&start) {
            None if is_archive(&start) => in_archive(&mut reader, options).unwrap_or(None),
            known => known,
        };
        match known {
            Some(known) => Ok(known),
            None => reader.rewind().map_err(Error::from).and_then(|()| by_decoding(&mut reader, options)),
        }
    };
    sniff().unwrap_or(Sniffed::Document)
}

/// `None` if it cannot tell cheaply without seeking.
pub(crate) fn pipe(pipe: impl Read, options: &DecodeOptions) -> Option<Sniffed> {
    let options = &options.clone().threads(1);
    let sniff = || -> Result<Option<Sniffed>, Error> {
        let pipe = peek(pipe)?;
        if !is_archive(start_of(&pipe)) {
            return by_first_bytes(start_of(&pipe)).map_or_else(|| by_decoding(pipe, options), Ok).map(Some);
        }
        let Some(first) = BlockReader::new(pipe, options).next().transpose()? else {
            return Ok(Some(Sniffed::Document));
        };
        let front = |len| Ok(first.payload[..len as usize].to_vec());
        Ok(match first.block.header.description.layout {
            Layout::Tar => Some(Sniffed::ArchivedTar),
            Layout::Containers if !is_small(&first.block) && !may_start_with_header(&first.block, front)? => {
                Some(Sniffed::Document)
            }
            Layout::Statistical | Layout::Xbw | Layout::Index => None,
            _ => inside(&first.decode(1)?),
        })
    };
    sniff().unwrap_or(Some(Sniffed::Document))
}

fn by_decoding(reader: impl Read, options: &DecodeOptions) -> Result<Sniffed, Error> {
    let inner = Layers::Pipe(BufReader::new(reader)).unwrap(options, &Default::default())?;
    let is_collection = matches!(by_first_bytes(start_of(&inner)), Some(Sniffed::Tar | Sniffed::Zip));
    Ok(if is_collection { Sniffed::Packed } else { Sniffed::Document })
}

/// `None` if the archive holds another compressed file.
fn in_archive(mut reader: impl Read + Seek, options: &DecodeOptions) -> Result<Option<Sniffed>, Error> {
    reader.rewind()?;
    let Some(block) = StoredBlock::first_header(&mut reader, options) else { return Ok(Some(Sniffed::Document)) };
    let front = |len| {
        let mut bytes = Vec::new();
        reader.seek(SeekFrom::Start(block.payload.start))?;
        reader.by_ref().take(len).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    let is_worth_decoding = match block.header.description.layout {
        Layout::Tar => return Ok(Some(Sniffed::ArchivedTar)),
        _ if is_small(&block) => true,
        Layout::Containers => may_start_with_header(&block, front)?,
        // A zip file hardly shrinks.
        Layout::Plain if block.payload_len() > block.len() / 2 => true,
        _ => Archive::with_options(&mut reader, options)?.original_len().is_multiple_of(BLOCK as u64),
    };
    if !is_worth_decoding {
        return Ok(Some(Sniffed::Document));
    }
    Ok(inside(start_of(&peek(Archive::with_options(reader, options)?)?)))
}

fn is_small(block: &Block) -> bool {
    block.len() <= SMALL_BLOCK && block.frame.level <= QUICK_LEVEL
}

/// What an archive is whose original bytes start so.
fn inside(start: &[u8]) -> Option<Sniffed> {
    match by_first_bytes(start)? {
        Sniffed::Tar => Some(Sniffed::ArchivedTar),
        Sniffed::Zip => Some(Sniffed::Packed),
        other => Some(other),
    }
}

/// For a block of the containers layout. `front` reads so many of its payload's first bytes.
fn may_start_with_header(block: &Block, mut front: impl FnMut(u64) -> Result<Vec<u8>, Error>) -> Result<bool, Error> {
    let description = &block.header.description;
    if description.encoding != Encoding::Bytes {
        return Ok(false);
    }
    let len = probe::directory_len(&front(block.payload_len().min(20))?).map_err(|fault| fault.at(block.at))?;
    probe::may_start_with_header(description, &front(block.payload_len().min(len))?).map_err(|fault| fault.at(block.at))
}

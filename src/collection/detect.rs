//! Whether a source is a collection. Most are not, so an archive is asked without decoding it where that can be done.

use super::Format;
use super::buffered::Buffered;
use super::layers::{Layers, START_LEN, peek, start_of};
use super::zip_reader::ZipReader;
use crate::layout::Layout;
use crate::layout::tar::{BLOCK, is_header, probe};
use crate::scan::encoding::Encoding;
use crate::{Archive, DecodeOptions, Error, Foreign, Source, is_archive};
use std::io;

/// A block of up to this length is decoded to find out.
const SMALL_BLOCK: u64 = 32 << 10;

pub(crate) fn starts_as_tar(start: &[u8]) -> bool {
    let is_empty = start.get(..START_LEN).is_some_and(|end_marker| end_marker.iter().all(|&byte| byte == 0));
    start.first_chunk().is_some_and(is_header) || is_empty
}

/// With a member, with the end of an empty directory, or with the mark of a file that was meant to be split.
pub(crate) fn starts_as_zip(start: &[u8]) -> bool {
    matches!(
        start,
        [b'P', b'K', 3, 4, ..]
            | [b'P', b'K', 5, 6, ..]
            | [b'P', b'K', 7, 8, ..]
            | [b'P', b'K', b'0', b'0', b'P', b'K', ..]
    )
}

pub(super) fn format_of(source: &Source, options: &DecodeOptions) -> Result<Option<Format>, Error> {
    let outer = peek(source.reader())?;
    let start = start_of(&outer);
    if starts_as_tar(start) {
        return Ok(Some(Format::PlainTar));
    }
    if starts_as_zip(start) {
        return Ok(Some(Format::Zip(ZipReader::new(source, options)?)));
    }
    let alone = options.clone().threads(1);
    // Damage is for whoever reads the source to report: it may lie in a part that they do not need.
    if is_archive(start) {
        match look_into(source, &alone) {
            Ok(Look::Tar) => return Ok(Some(Format::ArchivedTar)),
            Ok(Look::Document) => return Ok(None),
            Ok(Look::Further) | Err(_) => {}
        }
    } else if Foreign::detect(start).is_none() {
        return Ok(None);
    }
    let Ok(inner) = Layers::<io::Empty>::Source(Buffered::new(source)).unwrap(&alone) else { return Ok(None) };
    Ok(match start_of(&inner) {
        start if starts_as_tar(start) => Some(Format::StreamedTar),
        start if starts_as_zip(start) => Some(Format::Zip(ZipReader::new(&Source::spool(inner, options)?, options)?)),
        _ => None,
    })
}

/// What an archive holds.
enum Look {
    Tar,
    Document,
    /// Another compressed file, which may be a collection or hold one.
    Further,
}

fn look_into(source: &Source, options: &DecodeOptions) -> Result<Look, Error> {
    let mut archive = Archive::with_options(source.reader(), options)?;
    if archive.block_count() == 0 {
        return Ok(Look::Document);
    }
    let block = archive.block(0)?;
    let description = block.header.description;
    let is_worth_decoding = match description.layout {
        Layout::Tar => return Ok(Look::Tar),
        _ if description.encoding != Encoding::Bytes => false,
        _ if block.len() <= SMALL_BLOCK => true,
        Layout::Plain => true,
        Layout::Containers => {
            let start = archive.read_payload(&block, 0..block.payload_len().min(20))?;
            let len = probe::directory_len(&start).map_err(|fault| fault.at(block.at))?;
            let directory = archive.read_payload(&block, 0..len)?;
            probe::may_start_with_header(&description, &directory).map_err(|fault| fault.at(block.at))?
        }
        // These are slow to decode.
        _ => archive.original_len() % BLOCK as u64 == 0,
    };
    if !is_worth_decoding {
        return Ok(Look::Document);
    }
    Ok(match start_of(&peek(archive)?) {
        start if starts_as_tar(start) => Look::Tar,
        start if starts_as_zip(start) || is_archive(start) || Foreign::detect(start).is_some() => Look::Further,
        _ => Look::Document,
    })
}

//! Whether a source is a collection. Most are not, so an archive is asked without decoding it where that can be done.

use super::Format;
use super::buffered::Buffered;
use super::layers::{Layers, START_LEN, peek, start_of};
use super::tar_reader::{BLOCK, is_header};
use super::zip_reader::ZipReader;
use crate::archive::stored::StoredBlock;
use crate::layout::Layout;
use crate::scan::encoding::Encoding;
use crate::{Archive, DecodeOptions, Error, Foreign, Source, is_archive};
use std::io;
use std::sync::Arc;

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
    let is_ours = is_archive(start);
    if !is_ours && Foreign::detect(start).is_none() {
        return Ok(None);
    }
    // Damage is for whoever reads the source to report: it may lie in a part that they do not need.
    if is_ours && !may_hold_one(source, options).unwrap_or(true) {
        return Ok(None);
    }
    let Ok(inner) = Layers::<io::Empty>::Source(Buffered::new(source)).unwrap(&options.clone().threads(1)) else {
        return Ok(None);
    };
    Ok(match start_of(&inner) {
        start if starts_as_tar(start) && is_ours && holds_it_directly(source, options) => Some(Format::ArchivedTar),
        start if starts_as_tar(start) => Some(Format::ForeignTar),
        start if starts_as_zip(start) => Some(Format::Zip(ZipReader::new(&Source::spool(inner, options)?, options)?)),
        _ => None,
    })
}

/// Whether an archive has an index, and its own bytes are the tar file.
fn holds_it_directly(source: &Source, options: &DecodeOptions) -> bool {
    let start = Archive::with_options(source.reader(), options).ok().and_then(|archive| peek(archive).ok());
    start.is_some_and(|reader| starts_as_tar(start_of(&reader)))
}

/// False if the first block's header or shapes show that the archive holds a document.
fn may_hold_one(source: &Source, options: &DecodeOptions) -> Result<bool, Error> {
    let mut archive = Archive::with_options(source.reader(), options)?;
    if archive.block_count() == 0 {
        return Ok(false);
    }
    let block = archive.block(0)?;
    let description = block.header.description;
    Ok(match description.layout {
        _ if description.encoding != Encoding::Bytes => false,
        _ if block.len() <= SMALL_BLOCK => true,
        Layout::Plain => true,
        Layout::Containers => {
            let opened = Arc::new(StoredBlock::new(block, source, options)?).open()?;
            // A header is text, so it fills a hole at the very start of the first shape.
            let first = opened.as_ref().and_then(|opened| opened.skeleton.shapes.first()?.holes.first());
            first.is_some_and(|hole| hole.at == 0)
        }
        // These are slow to decode.
        _ => archive.original_len() % BLOCK as u64 == 0,
    })
}

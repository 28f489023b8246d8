//! Tar and zip files as the documents that they hold.
//!
//! A tar file may be plain, in a [`Foreign`](crate::Foreign) format or in an archive. [Queries](crate::query) take a
//! collection as they take a document; this module lists its members and reads their bytes.
//!
//! ```
//! use std::io::Read;
//! use xwrt::collection::Collection;
//!
//! let mut tar = tar::Builder::new(Vec::new());
//! for (name, text) in [("README", "Two laws."), ("1.xml", "<law/>"), ("2.xml", "<law>new</law>")] {
//!     let mut header = tar::Header::new_gnu();
//!     header.set_size(text.len() as u64);
//!     tar.append_data(&mut header, name, text.as_bytes())?;
//! }
//! let archive = xwrt::Source::bytes(xwrt::compress(&tar.into_inner()?, &xwrt::Options::new())?);
//!
//! let collection = Collection::open(&archive, &xwrt::DecodeOptions::new())?.expect("it holds a tar file");
//! let mut documents = collection.members()?.documents();
//! assert_eq!(documents.next_member()?.unwrap().name, b"1.xml");
//!
//! let mut text = String::new();
//! collection.member("2.xml")?.1.read_to_string(&mut text)?;
//! assert_eq!(text, "<law>new</law>");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod buffered;
mod layers;
mod member;
mod members;
mod patterns;
mod selection;
pub(crate) mod sniff;
mod sparse;
mod tape;
mod tar_reader;
mod tar_writer;
mod zip_reader;

pub use member::{Member, MemberKind};
pub use members::Members;
pub use patterns::Patterns;
pub use selection::Selection;
pub(crate) use sniff::Sniffed;

use crate::{Archive, DecodeOptions, Error, Source};
use buffered::Buffered;
use layers::Layers;
use std::io::Read;
use std::ops::Range;
use tape::Tape;
use tar_reader::TarReader;
use zip_reader::ZipReader;

/// A tar or zip file that can be read any number of times. Clones share it.
#[derive(Debug, Clone)]
pub struct Collection {
    source: Source,
    options: DecodeOptions,
    format: Format,
    selection: Selection,
}

#[derive(Debug, Clone)]
enum Format {
    PlainTar,
    ArchivedTar,
    /// It can be read only from its start.
    Packed,
    Zip(Box<ZipReader>),
}

impl Collection {
    /// The collection that `source` is or holds; `None` if it is something else, such as one document.
    pub fn open(source: &Source, options: &DecodeOptions) -> Result<Option<Self>, Error> {
        // With a buffer, one read of the source nearly always settles it.
        let format = match sniff::seekable(Buffered::new(source), options) {
            Sniffed::Document => return Ok(None),
            Sniffed::Tar => Format::PlainTar,
            Sniffed::Zip => Format::Zip(ZipReader::new(source, options)?),
            Sniffed::ArchivedTar if Archive::with_options(source.reader(), options).is_ok() => Format::ArchivedTar,
            // An archive that is cut short has no index, but its first blocks can be read.
            Sniffed::ArchivedTar | Sniffed::Packed => Format::Packed,
        };
        Ok(Some(Self { source: source.clone(), options: options.clone(), format, selection: Selection::new() }))
    }

    /// Narrows it to some of its members.
    #[must_use]
    pub fn select(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Starts to read its members in their order.
    pub fn members(&self) -> Result<Members, Error> {
        self.members_as()
    }

    /// The same in the type that a pipe's members have.
    pub(crate) fn members_as<R: Read>(&self) -> Result<Members<R>, Error> {
        let (source, options) = (Buffered::new(&self.source), &self.options);
        let members = match &self.format {
            Format::Zip(zip) => Members::of_zip(zip.clone(), options),
            Format::PlainTar => Members::of_tar(TarReader::new(Tape::Plain(source)), options),
            Format::ArchivedTar => Members::of_tar(TarReader::new(Tape::of_archive(&self.source, options)?), options),
            Format::Packed => Members::of_layers(Layers::Source(source), options)?,
        };
        Ok(members.select(self.selection.clone()))
    }

    /// The regular file with this exact name, and a reader of its bytes. Of several, it is the last, which `tar` would
    /// leave on the disk. Fails with [`Error::NoSuchMember`] if there is none.
    pub fn member(&self, name: impl AsRef<[u8]>) -> Result<(Member, Members), Error> {
        self.members()?.into_member(name)
    }

    /// Shares the members out among tasks, each with about `len` of their bytes. The ranges are for
    /// [`Selection::numbers`]; they ascend and leave no member out.
    ///
    /// In an archive, a range ends where a block does. A tar file that must be decoded to be listed is one range.
    pub fn parts(&self, len: u64) -> Result<Vec<Range<u64>>, Error> {
        let mut members = self.members()?;
        let (mut starts, mut held, mut last_block) = (vec![0], 0_u64, None);
        if !matches!(self.format, Format::Packed) && members.is_cheap_to_list()? && self.selection.name.is_none() {
            // A member that cannot be read is for its task to report.
            while let Ok(Some(member)) = members.next_member() {
                let block = members.block_number();
                if held >= len.max(1) && (block.is_none() || block != last_block) {
                    starts.push(member.number);
                    held = 0;
                }
                (held, last_block) = (held.saturating_add(member.size), block);
            }
        }
        let ends = starts[1..].iter().copied().chain([u64::MAX]);
        Ok(starts.iter().zip(ends).map(|(&start, end)| start..end).collect())
    }
}

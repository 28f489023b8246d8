//! What an archive holds and where its bytes go, without decoding it.

use super::block::Block;
use super::limits::DecodeOptions;
use super::reader::BlockReader;
use crate::layout::{self, Usage};
use crate::{Error, Form, ModelId};
use std::collections::BTreeMap;
use std::io::{Read, Seek};

/// Names beyond this many are counted together, so that a listing's memory is bounded.
const MAX_NAMES: usize = 1 << 16;

/// The facts about an archive that its headers give.
///
/// ```
/// let archive = xwrt::compress(b"<a>hello</a>", &xwrt::Options::new().level(3))?;
/// let listing = xwrt::Listing::read(&archive[..])?;
/// assert_eq!((listing.original, listing.blocks, listing.levels), (12, 1, vec![3]));
/// # Ok::<(), xwrt::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The length of the original bytes.
    pub original: u64,
    /// The length of the archive, without junk at its end.
    pub packed: u64,
    /// The number of frames.
    pub frames: u64,
    /// The number of blocks in all frames.
    pub blocks: u64,
    /// The levels of its frames, each once.
    pub levels: Vec<u32>,
    /// The forms of its frames, each once.
    pub forms: Vec<Form>,
    /// The models that its frames need, each once, in order of id.
    pub models: Vec<ModelId>,
    /// The least memory limit under which it decodes.
    pub memory: u64,
    /// Where junk starts, if any follows the last frame.
    pub trailing_data: Option<u64>,
    /// Where the bytes go, largest first. Only [`Listing::read_in_detail`] fills this.
    pub usage: Vec<Usage>,
}

impl Listing {
    /// Reads an archive from a stream.
    pub fn read(input: impl Read) -> Result<Self, Error> {
        Self::gather(input, &DecodeOptions::new(), |listing, reader| {
            while let Some(block) = reader.next_header()? {
                listing.count(&block);
                reader.source.discard(block.payload_len())?;
            }
            Ok(())
        })
    }

    /// Reads only the headers of the archive that fills `input`.
    pub fn skim(input: impl Read + Seek) -> Result<Self, Error> {
        Self::gather(input, &DecodeOptions::new(), |listing, reader| reader.skim(|block| listing.count(&block)))
    }

    /// Reads an archive from a stream, with each block's table of containers, to fill `usage`.
    pub fn read_in_detail(input: impl Read, options: &DecodeOptions) -> Result<Self, Error> {
        let (mut sizes, mut payloads) = (BTreeMap::<_, (u64, u64)>::new(), 0);
        let mut listing = Self::gather(input, options, |listing, reader| {
            reader.try_for_each(|raw| {
                let raw = raw?;
                listing.count(&raw.block);
                payloads += raw.block.payload_len();
                let shares = match raw.block.compact.as_ref().and_then(|compact| compact.usage()) {
                    Some(whole) => Ok(vec![whole]),
                    None => layout::shares(&raw.block.header.description, &raw.payload),
                };
                let shares = shares.map_err(|fault| fault.at(raw.block.at))?;
                for Usage { name, codec, backend, original, packed } in shares {
                    let key =
                        Some((name, codec, backend)).filter(|key| sizes.len() < MAX_NAMES || sizes.contains_key(key));
                    let sum = sizes.entry(key.unwrap_or_else(|| (b"(others)".to_vec(), "", ""))).or_default();
                    *sum = (sum.0.saturating_add(original), sum.1.saturating_add(packed));
                }
                Ok(())
            })
        })?;
        sizes.insert((b"(framing)".to_vec(), "", ""), (0, listing.packed - payloads));
        let usage = |((name, codec, backend), (original, packed))| Usage { name, codec, backend, original, packed };
        listing.usage = sizes.into_iter().map(usage).collect();
        listing.usage.sort_by_key(|usage| std::cmp::Reverse(usage.packed));
        Ok(listing)
    }

    fn gather<R: Read>(
        input: R,
        options: &DecodeOptions,
        walk: impl FnOnce(&mut Self, &mut BlockReader<R>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (mut listing, mut reader) = (Self::default(), BlockReader::new(input, options));
        match walk(&mut listing, &mut reader) {
            Err(Error::TrailingData { offset }) => listing.trailing_data = Some(offset),
            other => other?,
        }
        listing.packed = listing.trailing_data.unwrap_or(reader.source.at);
        listing.frames = reader.frames;
        for kind in reader.kinds {
            push_new(&mut listing.levels, Some(kind.level.into()));
            push_new(&mut listing.forms, kind.form());
        }
        Ok(listing)
    }

    fn count(&mut self, block: &Block) {
        self.original = block.range().end;
        self.blocks += 1;
        if let Some(model) = block.compact.as_ref().and_then(|compact| compact.header.method.model())
            && let Err(place) = self.models.binary_search(&model)
            && self.models.len() < MAX_NAMES
        {
            self.models.insert(place, model);
        }
        self.memory = self.memory.max(block.memory());
    }
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: Option<T>) {
    let item = item.filter(|item| !list.contains(item));
    list.extend(item);
}

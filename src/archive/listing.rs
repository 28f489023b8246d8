//! What an archive holds and where its bytes go, without decoding it.

use super::block::Block;
use super::limits::DecodeOptions;
use super::reader::BlockReader;
use crate::layout::patch::Patch;
use crate::layout::{self, Usage};
use crate::{BaseId, Error, Form, ModelId};
use std::collections::BTreeMap;
use std::io::{Read, Seek};

/// Names beyond this many are counted together, so that a listing's memory is bounded.
const MAX_NAMES: usize = 1 << 16;
/// Further bases are left out.
const MAX_BASES: usize = 1 << 12;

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
    /// The bases that its patches need, each once, in order of first use.
    pub bases: Vec<BaseId>,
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
            let mut patched = None;
            while let Some(block) = reader.next_header()? {
                listing.count(&block);
                if is_first_patch(&block, &mut patched) {
                    listing.note_base(&block, &reader.source.bytes(block.payload_len())?)?;
                } else {
                    reader.source.discard(block.payload_len())?;
                }
            }
            Ok(())
        })
    }

    /// Reads only the headers of the archive that fills `input`, and the first patch of each frame.
    pub fn skim(input: impl Read + Seek) -> Result<Self, Error> {
        Self::gather(input, &DecodeOptions::new(), |listing, reader| {
            let (mut patches, mut patched) = (Vec::new(), None);
            let walked = reader.skim(|block| {
                listing.count(&block);
                patches.extend((patches.len() < MAX_NAMES && is_first_patch(&block, &mut patched)).then_some(block));
            });
            let end = reader.source.at;
            for block in patches {
                reader.source.seek(block.payload.start)?;
                listing.note_base(&block, &reader.source.bytes(block.payload_len())?)?;
            }
            reader.source.at = end;
            walked
        })
    }

    /// Reads an archive from a stream, with each block's table of containers, to fill `usage`.
    pub fn read_in_detail(input: impl Read, options: &DecodeOptions) -> Result<Self, Error> {
        let (mut sizes, mut payloads) = (BTreeMap::<_, (u64, u64)>::new(), 0);
        let mut listing = Self::gather(input, options, |listing, reader| {
            reader.try_for_each(|raw| {
                let raw = raw?;
                listing.count(&raw.block);
                if raw.block.is_patch() {
                    listing.note_base(&raw.block, &raw.payload)?;
                }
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

    fn note_base(&mut self, block: &Block, payload: &[u8]) -> Result<(), Error> {
        let patch = Patch::open(&block.header.description, payload).map_err(|fault| fault.at(block.at))?;
        let base = Some(patch.window.base).filter(|_| self.bases.len() < MAX_BASES);
        push_new(&mut self.bases, base);
        Ok(())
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

/// A frame's patches have one base, so its first tells it. `patched` is where the last frame with a patch starts.
fn is_first_patch(block: &Block, patched: &mut Option<u64>) -> bool {
    let frame = block.offset - block.offset_in_frame;
    block.is_patch() && patched.replace(frame) != Some(frame)
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: Option<T>) {
    let item = item.filter(|item| !list.contains(item));
    list.extend(item);
}

//! The patch layout: a block as an edit script over a *window*, some ranges of a base that the reader must have too.
//!
//! `tokens` cuts both, `align` finds the way through the window, `write` picks the edits and `script` codes them.

mod align;
mod anchors;
mod edit;
mod numeral;
mod remainder;
mod script;
mod settings;
mod sites;
mod spell;
mod tokens;
mod write;

pub(crate) use anchors::Anchors;

use super::{Description, Layout, Packed, Usage};
use crate::backend::entropy::range::RangeDecoder;
use crate::base::error::BaseId;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_size, put_varint};
use crate::options::Recipe;
use crate::scan::Nesting;
use crate::scan::encoding::Encoding;
use script::{Extent, Script};
use settings::{Effort, Settings};
use spell::Recent;
use std::ops::Range;
use tokens::{Delimiters, Text};

// Frozen.
pub(crate) const MAX_NAME: usize = 255;
/// Places in a window and its block fit in 32 bits, even after UTF-16 has become UTF-8.
const MAX_WINDOW: u64 = 3 << 29;

// Tunable.
/// A window may be as long as its block and as much again, within these bounds.
const EXTRA_ROOM: Range<u64> = 256 << 10..8 << 20;
/// A text with a token for fewer bytes than this is cut more coarsely, to bound its memory.
const BYTES_PER_TOKEN: usize = 3;
const FEW_TOKENS: usize = 1 << 20;
/// A block of this size is patched only if the window has one in so many of the bytes of its distinct tokens.
const LARGE: usize = 256 << 10;
const LEAST_SHARED: usize = 64;

/// The most bytes in the window of a block of `len`.
pub(crate) fn window_room(len: usize) -> u64 {
    len as u64 + (len as u64).clamp(EXTRA_ROOM.start, EXTRA_ROOM.end)
}

/// The part of a base that a block draws on.
#[derive(Debug)]
pub(crate) struct Window {
    pub(crate) base: BaseId,
    /// In order, and apart.
    pub(crate) ranges: Vec<Range<u64>>,
}

impl Window {
    pub(crate) fn len(&self) -> u64 {
        self.ranges.iter().map(|range| range.end - range.start).sum()
    }

    fn write(&self, out: &mut Vec<u8>) {
        put_varint(out, self.base.size);
        out.extend(self.base.hash.to_le_bytes());
        put_bytes(out, self.base.name.as_bytes());
        let listed = if self.len() == self.base.size { &[][..] } else { &self.ranges };
        put_size(out, listed.len());
        let mut end = 0;
        for range in listed {
            put_varint(out, range.start - std::mem::replace(&mut end, range.end));
            put_varint(out, range.end - range.start);
        }
    }

    fn read(reader: &mut Reader, budget: &Budget) -> Result<Self, Fault> {
        const OUTSIDE: Fault = Fault::Corrupt("a patch's window lies outside its base");
        let (size, hash, len) = (reader.varint()?, u64::from_le_bytes(reader.array()?), reader.size(MAX_NAME)?);
        let base = BaseId { size, hash, name: String::from_utf8_lossy(reader.take(len)?).into_owned() };
        let (count, mut end) = (reader.size(reader.rest().len())?, 0_u64);
        budget.take(Self::list_memory(count))?;
        let mut ranges = Vec::with_capacity(count);
        for _ in 0..count {
            let start = end.checked_add(reader.varint()?).ok_or(OUTSIDE)?;
            end = start.checked_add(reader.varint()?).filter(|&end| end <= size).ok_or(OUTSIDE)?;
            ranges.push(start..end);
        }
        ranges.extend((count == 0).then_some(0..size));
        let window = Self { base, ranges };
        ensure((1..=MAX_WINDOW).contains(&window.len()), "a patch's window is empty or too long").map(|()| window)
    }

    fn list_memory(ranges: usize) -> u64 {
        16 * ranges as u64
    }

    /// What its bytes take, with the text that they become.
    fn memory(&self, encoding: Encoding) -> u64 {
        self.len() * if encoding == Encoding::Bytes { 1 } else { 4 }
    }
}

/// A payload that has passed its checksum.
#[derive(Debug)]
pub(crate) struct Patch<'a> {
    pub(crate) window: Window,
    description: Description,
    budget: Budget,
    delimiters: Delimiters,
    tokens: usize,
    settings: Settings,
    remainder: Option<(Description, &'a [u8])>,
    script: &'a [u8],
}

impl<'a> Patch<'a> {
    pub(crate) fn open(description: &Description, payload: &'a [u8]) -> Result<Self, Fault> {
        let checked = payload.split_last_chunk().filter(|(body, sum)| agree(u32::from_le_bytes(**sum), checksum(body)));
        let mut reader = Reader::new(checked.ok_or(Fault::Corrupt("a patch fails its checksum"))?.0);
        let budget = description.text_budget()?;
        let delimiters = match reader.byte()? {
            bits @ ..=Delimiters::ALL_BITS => Delimiters(bits),
            id => return Err(Fault::Unsupported { what: "kind of patch", id }),
        };
        let window = Window::read(&mut reader, &budget)?;
        budget.take(window.memory(description.encoding))?;
        let (tokens, settings) = (reader.size(description.max_text_len())?, Settings::read(&mut reader)?);
        let remainder = match reader.size(description.max_text_len())? {
            0 => None,
            len => {
                let (layout, memory) = (Layout::from_id(reader.byte()?)?, reader.varint()?);
                if !matches!(layout, Layout::Plain | Layout::Containers | Layout::Statistical) {
                    return Err(Fault::Unsupported { what: "layout of a remainder", id: layout as u8 });
                }
                budget.take(memory.saturating_add(len as u64))?;
                Some((Description { layout, encoding: Encoding::Bytes, len, memory }, reader.bytes()?))
            }
        };
        let (description, script) = (*description, reader.rest());
        Ok(Self { window, description, budget, delimiters, tokens, settings, remainder, script })
    }

    /// How many bytes `unpack` adds to the window's.
    pub(crate) fn growth(&self) -> usize {
        if self.description.encoding == Encoding::Bytes { self.description.len } else { 0 }
    }

    /// The block's bytes, from those of the window.
    pub(crate) fn unpack(self, window: Vec<u8>, threads: usize) -> Result<super::Unpacked, Fault> {
        let Self { description, delimiters, settings, .. } = self;
        let unpack = |(description, payload)| super::unpack(&description, payload, threads);
        let remainder = self.remainder.map(unpack).transpose()?.map_or_else(Vec::new, super::Unpacked::into_bytes);
        let mut text = Text::new(to_text(window, description.encoding));
        let given = text.bytes.len();
        text.bytes.try_reserve_exact(description.max_text_len()).map_err(|_| Fault::OutOfMemory)?;
        let most = usize::try_from(description.memory / Text::MEMORY_PER_TOKEN).unwrap_or(usize::MAX);
        text.reserve(most.min(given).min(2 * self.tokens + given / 16))?;
        text.cut_up_to(given, delimiters, most)?;
        let (window, max_len) = (text.count(), given + description.max_text_len());
        let extent = Extent { window, total: window + self.tokens, max_len, delimiters, settings };
        self.budget.take(extent.memory())?;
        text.reserve(self.tokens)?;
        let mut coder = RangeDecoder::new(self.script);
        Script::new(&mut text, &extent, &remainder)?.read(&mut coder)?;
        coder.finish()?;
        let mut bytes = text.bytes;
        if description.encoding == Encoding::Bytes {
            ensure(bytes.len() == max_len, super::WRONG_LENGTH)?;
            return Ok(super::Unpacked::Whole { bytes, given });
        }
        bytes.drain(..given);
        description.original(bytes)
    }
}

fn to_text(bytes: Vec<u8>, encoding: Encoding) -> Vec<u8> {
    if encoding == Encoding::Bytes { bytes } else { encoding.to_utf8(&bytes) }
}

/// Accounts for a payload's bytes.
pub(super) fn shares(description: &Description, payload: &[u8]) -> Result<Vec<Usage>, Fault> {
    let patch = Patch::open(description, payload)?;
    let (mut original, mut packed, mut shares) = (description.len as u64, payload.len() as u64, Vec::new());
    if let Some((description, payload)) = patch.remainder {
        (original, packed) = (original.saturating_sub(description.len as u64), packed - payload.len() as u64);
        shares = super::shares(&description, payload)?;
    }
    shares.push(Usage { name: b"(edits)".to_vec(), codec: "patch", backend: "mix", original, packed });
    Ok(shares)
}

/// Packs a block as a patch on `window`, whose bytes are `bytes`. `None` if that has too little to offer.
pub(crate) fn pack(
    block: &[u8],
    encoding: Encoding,
    (window, bytes): (&Window, Vec<u8>),
    recipe: &Recipe,
    threads: usize,
) -> Result<Option<Packed>, Fault> {
    let mut text = Text::new(to_text(bytes, encoding));
    let given = text.bytes.len();
    match encoding {
        Encoding::Bytes => text.bytes.extend_from_slice(block),
        _ => text.bytes.extend(encoding.to_utf8(block)),
    }
    let Some((delimiters, count)) = cut(&mut text, given).filter(|&(_, count)| is_promising(&text, count)) else {
        return Ok(None);
    };
    let (turns, len) = (align::align(&text, count), text.bytes.len() - given);
    let effort = Effort::of(recipe);
    let (novelty, taken) = remainder::choose(&text, &turns, effort.most_spelt(len));
    let parts = taken.iter().map(|stretch| &text.bytes[text.start(stretch.start)..text.start(stretch.end)]);
    let remainder = parts.collect::<Vec<_>>().concat();
    let settings = effort.settings(novelty, len, distinct_bytes(&text, count));
    let extent = Extent { window: count, total: text.count(), max_len: text.bytes.len(), delimiters, settings };
    let nesting = Nesting::of(&text.bytes[given..]);
    let script = write::write(Script::new(&mut text, &extent, &[])?, &turns, &taken)?;
    drop((text, turns));

    let mut description = Description { layout: Layout::Patch, encoding, len: block.len(), memory: extent.memory() };
    description.memory +=
        description.transcoding_memory() + window.memory(encoding) + Window::list_memory(window.ranges.len());
    let mut payload = vec![delimiters.0];
    window.write(&mut payload);
    put_size(&mut payload, extent.total - count);
    settings.write(&mut payload);
    put_size(&mut payload, remainder.len());
    if !remainder.is_empty() {
        let packed = super::pack(&remainder, Encoding::Bytes, recipe, threads)?;
        payload.push(packed.description.layout as u8);
        put_varint(&mut payload, packed.description.memory);
        put_bytes(&mut payload, &packed.payload);
        description.memory += packed.description.memory + remainder.len() as u64;
    }
    payload.extend(script);
    payload.extend(checksum(&payload).to_le_bytes());
    Ok(Some(Packed { description, payload, nesting, summary: Default::default() }))
}

/// Cuts the window, which is the first `given` bytes, and then the block. Returns the number of the window's tokens.
fn cut(text: &mut Text, given: usize) -> Option<(Delimiters, usize)> {
    let (len, most) = (text.bytes.len(), FEW_TOKENS.max(text.bytes.len() / BYTES_PER_TOKEN));
    let usual = Delimiters::usual(&text.bytes[given..len.min(given + LARGE)]);
    text.reserve(len / 8).ok()?;
    [usual, Delimiters::TAG_ENDS, Delimiters::NONE].into_iter().find_map(|delimiters| {
        text.uncut();
        text.cut_up_to(given, delimiters, most).ok()?;
        let count = text.count();
        text.cut_up_to(len, delimiters, most).ok().map(|()| (delimiters, count))
    })
}

/// About how many bytes the distinct tokens among the first `count` have.
fn distinct_bytes(text: &Text, count: usize) -> usize {
    let mut recent = Recent::new();
    (0..count).filter(|&token| recent.insert(text.hashes[token])).map(|token| text.token(token).len()).sum()
}

/// Whether the first `count` tokens have enough of the others, by a sample of their hashes.
fn is_promising(text: &Text, count: usize) -> bool {
    const SAMPLED: usize = 1 << 14;
    if text.bytes.len() - text.start(count) < LARGE {
        return true;
    }
    let limit = u32::MAX / (text.count() / SAMPLED).max(1) as u32;
    let mut seen: ahash::AHashMap<u32, bool> = Default::default();
    let (mut shared, mut all) = (0, 0);
    for (token, &hash) in text.hashes.iter().enumerate().filter(|&(_, &hash)| hash <= limit) {
        let was_in_block = seen.insert(hash, token >= count);
        if token >= count && was_in_block != Some(true) {
            all += text.token(token).len();
            shared += was_in_block.map_or(0, |_| text.token(token).len());
        }
    }
    shared * LEAST_SHARED >= all
}

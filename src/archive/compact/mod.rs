//! The compact frame: a small input whole, behind one header of about a dozen bytes.

mod header;

pub(super) use header::{Header, MAX_HEADER, MODEL_MAGIC, Method, starts_frame};

use super::block::{Block, BlockHeader, WRONG_BYTES};
use super::frame::FrameHeader;
use super::limits::DecodeOptions;
use crate::backend::{Backend, quick_size};
use crate::base::fault::Fault;
use crate::base::wire::{Reader, agree, checksum, put_size};
use crate::layout::{self, Description, Layout, Packed, Usage, small};
use crate::model::{Model, SearchEffort, SpeltBy};
use crate::options::Recipe;
use crate::scan::encoding::Encoding;
use crate::{Error, Options};
use std::borrow::Cow;
use std::ops::Range;

// Tunable.
/// Beside a longer input, a full frame costs less than a hundredth.
const MAX_INPUT: usize = 32 << 10;
/// A longer input learns as much from itself as from a model.
const MAX_MODELLED_INPUT: usize = 256 << 10;
/// On less, the groups and the directory of a layout cost more than it can save.
const MIN_LAYOUT_INPUT: usize = 256;
/// Up to this length, a model that knows the document and clearly beats the quickest coder has no rival.
const MAX_UNRIVALLED_INPUT: usize = 16 << 10;
const CLEAR_WIN_PERCENT: usize = 70;

/// Whether an input of `len` bytes in all goes in a compact frame.
pub(super) fn suits(len: usize, recipe: &Recipe) -> bool {
    let most = if recipe.model.is_some() { MAX_MODELLED_INPUT } else { MAX_INPUT };
    (recipe.is_compact || recipe.model.is_some()) && len <= most.min(recipe.block_size)
}

/// What to try with a model. A level spends on it about as much as on its back end.
fn spellings(backend: Backend) -> &'static [(SpeltBy, SearchEffort)] {
    match backend {
        Backend::Store | Backend::Deflate | Backend::Zstd | Backend::Lzma => &[(SpeltBy::Copies, SearchEffort::QUICK)],
        Backend::Bwt | Backend::Ppmd => &[(SpeltBy::Copies, SearchEffort::THOROUGH)],
        Backend::Mix => &[(SpeltBy::Copies, SearchEffort::THOROUGH), (SpeltBy::Mixing, SearchEffort::THOROUGH)],
    }
}

fn check(bytes: &[u8], payload: &[u8]) -> u32 {
    (checksum(bytes) ^ checksum(payload) >> 8) & 0xff_ffff
}

fn frame(level: u8, method: Method, description: Description, bytes: &[u8], payload: &[u8]) -> Vec<u8> {
    let (mut frame, check) = (Vec::with_capacity(MAX_HEADER + payload.len()), check(bytes, payload));
    Header { level, method, description, payload_len: payload.len(), check }.write(&mut frame);
    frame.extend_from_slice(payload);
    frame
}

/// The frame of a patch that stands for all of the input, if it fits in one. A full frame can be a good part of a patch.
pub(super) fn of_patch(bytes: &[u8], packed: &Packed, recipe: &Recipe) -> Option<Vec<u8>> {
    let fits = packed.description.layout == Layout::Patch && bytes.len().max(packed.payload.len()) <= header::MAX_LEN;
    fits.then(|| frame(recipe.level, Method::Layout, packed.description, bytes, &packed.payload))
}

/// The bytes as they are, in as many frames as that takes.
pub(super) fn store(mut bytes: &[u8], level: u8) -> Vec<u8> {
    let (encoding, mut frames) = (Encoding::detect(bytes), Vec::new());
    while !bytes.is_empty() {
        let cut = |most| super::cut::block_len(most, encoding).max(header::MAX_LEN / 2);
        let (stored, rest) = bytes.split_at(bytes.get(..header::MAX_LEN).map_or(bytes.len(), cut));
        frames.extend(frame(level, Method::Stored, Method::Stored.describe(encoding, stored.len()), stored, stored));
        bytes = rest;
    }
    frames
}

/// The shortest frame that any method makes of the bytes.
pub(super) fn pack(bytes: &[u8], recipe: &Recipe) -> Result<Vec<u8>, Fault> {
    let encoding = Encoding::detect(bytes);
    let text = if encoding == Encoding::Bytes { Cow::Borrowed(bytes) } else { Cow::Owned(encoding.to_utf8(bytes)) };
    let frame = |method, description: Option<Description>, payload: &[u8]| {
        let description = description.unwrap_or_else(|| Method::describe(method, encoding, bytes.len()));
        frame(recipe.level, method, description, bytes, payload)
    };
    let mut frames = vec![frame(Method::Stored, None, bytes)];
    let mut has_rivals = !bytes.is_empty();
    if let Some(model) = recipe.model.as_ref().filter(|_| has_rivals) {
        let mut is_familiar = false;
        for &(spelling, search) in spellings(recipe.coders.backend) {
            let (mut payload, coded);
            (payload, (coded, is_familiar)) = (Vec::new(), model.pack(&text, spelling, search));
            if encoding != Encoding::Bytes {
                put_size(&mut payload, text.len());
            }
            payload.extend(coded);
            frames.push(frame(Method::Modelled(model.id(), spelling), None, &payload));
        }
        let least = frames.iter().map(Vec::len).min().unwrap_or(0);
        has_rivals =
            !is_familiar || bytes.len() > MAX_UNRIVALLED_INPUT || least * 100 > quick_size(&text)? * CLEAR_WIN_PERCENT;
    }
    // Level 0 leaves the coding to another program.
    if has_rivals && recipe.coders.backend != Backend::Store {
        frames.push(frame(Method::Primed, None, &small::pack(&text)?));
    }
    if has_rivals && bytes.len() >= MIN_LAYOUT_INPUT {
        let packed = layout::pack(bytes, encoding, recipe, 1)?;
        frames.push(frame(Method::Layout, Some(packed.description), &packed.payload));
    }
    Ok(frames.into_iter().min_by_key(Vec::len).unwrap_or_default())
}

/// The one of `models` that has this id.
fn find_model(needed: crate::ModelId, models: &[Model]) -> Result<&Model, Error> {
    let found = models.iter().rfind(|model| model.id() == needed);
    found.ok_or_else(|| Error::NeedsModel { needed, given: models.iter().map(Model::id).collect() })
}

/// The original bytes, checked. `at` is where the frame starts in its archive.
pub(super) fn unpack(header: &Header, payload: &[u8], models: &[Model], at: u64) -> Result<Vec<u8>, Error> {
    let description = &header.description;
    let unpacked = match header.method {
        Method::Stored => Ok(payload.to_vec()),
        Method::Primed => small::unpack(payload, description.max_text_len()).and_then(|text| description.restore(text)),
        Method::Layout => layout::unpack(description, payload, 1).map(layout::Unpacked::into_bytes),
        Method::Modelled(id, spelling) => unpack_modelled(find_model(id, models)?, spelling, description, payload),
    };
    checked(header, unpacked.map_err(|fault| fault.at(at))?, payload, at)
}

fn checked(header: &Header, bytes: Vec<u8>, payload: &[u8], at: u64) -> Result<Vec<u8>, Error> {
    let is_right = bytes.len() == header.description.len && agree(header.check, check(&bytes, payload));
    if is_right { Ok(bytes) } else { Err(WRONG_BYTES.at(at)) }
}

fn unpack_modelled(
    model: &Model,
    spelling: SpeltBy,
    description: &Description,
    payload: &[u8],
) -> Result<Vec<u8>, Fault> {
    let mut reader = Reader::new(payload);
    let is_bytes = description.encoding == Encoding::Bytes;
    let len = if is_bytes { description.len } else { reader.size(description.max_text_len())? };
    description.restore(model.unpack(reader.rest(), spelling, len)?)
}

/// Unpacks an archive that is just one sound compact frame, with none of the set-up of a stream.
pub(super) fn unpack_lone(archive: &[u8], options: &DecodeOptions) -> Option<Result<Vec<u8>, Error>> {
    let (header, size) =
        Header::parse(archive).ok().filter(|(header, size)| size + header.payload_len == archive.len())?;
    let len = header.description.len as u64;
    let memory = header.description.memory + header.payload_len as u64 + len;
    let is_allowed = options.memory_limit.is_none_or(|limit| memory <= limit) && options.check_output(len).is_ok();
    (is_allowed && header.description.layout != Layout::Patch)
        .then(|| unpack(&header, &archive[size..], &options.models, 0))
}

/// What the block of a compact frame has beyond any other.
#[derive(Debug, Clone)]
pub(crate) struct Compact {
    pub(super) header: Header,
    /// Those that the reader was given, if the frame needs one.
    pub(super) models: Vec<Model>,
}

impl Compact {
    /// The block of the frame whose header lies at `place`, and whose original bytes start at `offset`.
    pub(super) fn block(header: Header, place: Range<u64>, offset: u64, options: &DecodeOptions) -> Block {
        let models = header.method.model().map_or_else(Vec::new, |_| options.models.clone());
        Block {
            header: BlockHeader {
                summary: Default::default(),
                description: header.description,
                checksum: 0,
                open: Default::default(),
            },
            frame: FrameHeader::compact(header.level),
            offset,
            offset_in_frame: 0,
            at: place.start,
            payload: place.end..place.end + header.payload_len as u64,
            compact: Some(Box::new(Self { header, models })),
            bases: None,
        }
        .with_bases(options)
    }

    /// The bytes that a patch has made, if they are right.
    pub(super) fn checked(&self, bytes: Vec<u8>, payload: &[u8], at: u64) -> Result<Vec<u8>, Error> {
        checked(&self.header, bytes, payload, at)
    }

    pub(super) fn unpack(&self, payload: &[u8], at: u64) -> Result<Vec<u8>, Error> {
        unpack(&self.header, payload, &self.models, at)
    }

    /// The frame as it was read.
    pub(super) fn frame(&self, payload: &[u8]) -> Vec<u8> {
        let mut frame = Vec::new();
        self.header.write(&mut frame);
        frame.extend_from_slice(payload);
        frame
    }

    /// A frame for other bytes, packed as this one was; nothing for none.
    pub(super) fn repack(&self, bytes: &[u8], threads: usize) -> Result<Vec<u8>, Error> {
        let mut options = Options::new().level(self.header.level.into()).threads(threads);
        options.validate().map_err(|_| Error::Unsupported { what: "level", id: self.header.level })?;
        if let Some(id) = self.header.method.model() {
            options = options.model(find_model(id, &self.models)?);
        }
        if bytes.is_empty() { Ok(Vec::new()) } else { crate::compress(bytes, &options) }
    }

    /// Accounts for the payload, unless a layout can.
    pub(super) fn usage(&self) -> Option<Usage> {
        let (name, codec, backend) = match self.header.method {
            Method::Stored => ("(plain)", "none", "store"),
            Method::Primed => ("(plain)", "none", "deflate"),
            Method::Modelled(_, SpeltBy::Copies) => ("(phrases)", "model", "copies"),
            Method::Modelled(_, SpeltBy::Mixing) => ("(phrases)", "model", "mix"),
            Method::Layout => return None,
        };
        let (original, packed) = (self.header.description.len as u64, self.header.payload_len as u64);
        Some(Usage { name: name.into(), codec, backend, original, packed })
    }
}

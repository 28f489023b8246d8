//! Packs a block against a base where that is smaller, and gives a patch its window again.

mod base;

use super::block::RawBlock;
use super::frame::NewBlock;
use crate::base::wire::checksum;
use crate::layout::patch::{self, Anchors, Patch, Window};
use crate::layout::{Packed, Unpacked};
use crate::options::Recipe;
use crate::scan::encoding::Encoding;
use crate::{DecodeOptions, Error, Form, Options};
use base::OpenBase;

/// Tunable: so much of a block is packed alone at first, to show that all of it would be larger than its patch.
const FIRST_SAMPLE: usize = 16 << 10;

/// Packs blocks by a recipe, against a base if there is one.
#[derive(Debug, Clone)]
pub(super) struct Packer {
    pub(super) recipe: Recipe,
    base: Option<OpenBase>,
}

impl Packer {
    /// Reads the last of the bases in `options`.
    pub(super) fn new(options: &Options) -> Result<Self, Error> {
        let recipe = options.recipe()?;
        let last = options.bases.len().checked_sub(1).filter(|_| recipe.form == Form::Containers);
        let open = |last| {
            let (models, bases) = (recipe.model.iter().cloned().collect(), options.bases.clone());
            let Options { threads, memory_limit, .. } = *options;
            OpenBase::new(&DecodeOptions { threads, memory_limit, models, bases, ..DecodeOptions::new() }, last)
        };
        Ok(Self { base: last.map(open).transpose()?.filter(|base| base.id.size > 0), recipe })
    }

    /// About the most memory that one thread needs for a block of `len` bytes. A patch takes no more than the block alone.
    pub(super) fn memory(&self, len: usize) -> u64 {
        let size = self.base.as_ref().map_or(0, |base| base.id.size);
        let anchors = if size > patch::window_room(len) { Anchors::memory(size) } else { 0 };
        Recipe { block_size: len, ..self.recipe.clone() }.pack_memory() + anchors
    }

    /// The block as a patch, unless there is no base or it has nothing to offer.
    pub(super) fn patch(&self, block: &[u8], encoding: Encoding, threads: usize) -> Result<Option<Packed>, Error> {
        let Some(base) = self.base.as_ref().filter(|_| !block.is_empty()) else { return Ok(None) };
        let (room, whole) = (patch::window_room(block.len()), 0..base.id.size);
        let ranges = if whole.end <= room { vec![whole] } else { base.anchors()?.window(block, room) };
        if ranges.is_empty() {
            return Ok(None);
        }
        let (bytes, window) = (base.read(&ranges, block.len())?, Window { base: base.id.clone(), ranges });
        patch::pack(block, encoding, (&window, bytes), &self.recipe, threads).map_err(|fault| fault.at(0))
    }

    /// The block as a patch or alone, whichever is smaller.
    pub(super) fn pack(&self, block: &[u8], encoding: Encoding, threads: usize) -> Result<NewBlock, Error> {
        let alone = |len| NewBlock::pack(&block[..len], encoding, &self.recipe, threads).map_err(|fault| fault.at(0));
        let Some(patch) = self.patch(block, encoding, threads)? else { return alone(block.len()) };
        // The block alone is no smaller than its start alone, and a short start is enough to outweigh most patches.
        let (mut len, size) = (FIRST_SAMPLE, patch.payload.len());
        let patch = NewBlock { checksum: checksum(block), packed: patch };
        while len <= block.len() / 2 {
            let least = alone(len)?.packed.payload.len();
            if least >= size {
                return Ok(patch);
            }
            let enough = len as u64 * size as u64 / least as u64 * 3 / 2;
            len = enough.max(2 * len as u64).min(block.len() as u64) as usize & !1;
        }
        let alone = alone(block.len())?;
        Ok(if alone.packed.payload.len() <= size { alone } else { patch })
    }
}

/// Decodes a block of the patch layout. `options` has the bases.
pub(super) fn unpack(raw: &RawBlock, options: &DecodeOptions, threads: usize) -> Result<Unpacked, Error> {
    let patch = Patch::open(&raw.block.header.description, &raw.payload).map_err(|fault| fault.at(raw.block.at))?;
    let window = OpenBase::find(options, &patch.window.base)?.read(&patch.window.ranges, patch.growth())?;
    patch.unpack(window, threads).map_err(|fault| fault.at(raw.block.at))
}

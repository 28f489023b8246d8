//! What a caller can choose when unpacking.

use super::block::Block;
use super::pool::Capacity;
use crate::{Base, Error, Model};

/// Settings for unpacking. The default is all cores and no limits.
///
/// Set both limits for archives from strangers: a few bytes can stand for gigabytes.
///
/// ```
/// use xwrt::{DecodeOptions, Error, Options};
///
/// let archive = xwrt::compress(&[b' '; 5000], &Options::new())?;
/// let options = DecodeOptions::new().memory_limit(64 << 20).output_limit(1000);
/// assert!(matches!(xwrt::decompress_with(&archive, &options), Err(Error::OutputLimit { .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct DecodeOptions {
    pub(crate) threads: usize,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) output_limit: Option<u64>,
    pub(super) models: Vec<Model>,
    pub(super) bases: Vec<Base>,
}

impl DecodeOptions {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most threads to use; 0 means one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The memory that decoding may use. Threads are dropped to fit it, and a block that alone
    /// needs more is an [`Error::MemoryLimit`].
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// The most bytes to decode. A block that would pass it is an [`Error::OutputLimit`].
    pub fn output_limit(self, bytes: u64) -> Self {
        Self { output_limit: Some(bytes), ..self }
    }

    /// Adds a model that frames may name. A frame whose model was not added is an [`Error::NeedsModel`].
    pub fn model(mut self, model: &Model) -> Self {
        self.models.push(model.clone());
        self
    }

    /// Adds a base that patches may name. A patch whose base was not added is an [`Error::NeedsBase`]. A base that is a
    /// patch itself must come after its own.
    pub fn patch_from(mut self, base: &Base) -> Self {
        self.bases.push(base.clone());
        self
    }

    pub(crate) fn capacity(&self) -> Capacity {
        Capacity::new(self.threads, self.memory_limit)
    }

    pub(crate) fn check_memory(&self, block: &Block) -> Result<(), Error> {
        check_memory(block.memory(), self.memory_limit)
    }

    pub(crate) fn check_output(&self, total: u64) -> Result<(), Error> {
        match self.output_limit {
            Some(limit) if total > limit => Err(Error::OutputLimit { limit }),
            _ => Ok(()),
        }
    }
}

pub(super) fn check_memory(needed: u64, limit: Option<u64>) -> Result<(), Error> {
    match limit {
        Some(limit) if needed > limit => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(()),
    }
}

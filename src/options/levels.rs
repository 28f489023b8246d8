//! The table from level to recipe.

use super::{Backend, Form};

/// Everything that decides an archive's bytes.
#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    pub(crate) level: u8,
    pub(crate) form: Form,
    pub(crate) backend: Backend,
    pub(crate) block_size: usize,
    pub(crate) transform: Transform,
}

/// Which parts of the transform run.
#[derive(Debug, Clone)]
pub(crate) struct Transform {
    pub(crate) dictionary: bool,
    pub(crate) containers: bool,
    pub(crate) numbers: bool,
    pub(crate) letter_stream: bool,
    pub(crate) spaceless: bool,
    pub(crate) min_frequency: u32,
    pub(crate) dictionary_memory: usize,
}

impl Recipe {
    pub(crate) fn new(level: u8, backend: Option<Backend>, form: Form) -> Self {
        let (own, block_mib) = match level {
            0 => (Backend::Store, 32),
            1 => (Backend::Zstd, 8),
            2 => (Backend::Deflate, 16),
            3 => (Backend::Zstd, 32),
            4..=6 => (Backend::Lzma, 32),
            7 => (Backend::Bwt, 32),
            8 | 9 => (Backend::Ppmd, 32),
            _ => (Backend::Mix, 32),
        };
        let transform = Transform {
            dictionary: true,
            containers: true,
            numbers: true,
            letter_stream: true,
            spaceless: true,
            min_frequency: 6,
            dictionary_memory: 8 << 20,
        };
        Self { level, form, backend: backend.unwrap_or(own), block_size: block_mib << 20, transform }
    }

    /// About the most memory that one thread needs to pack a full block, the block included.
    pub(crate) fn pack_memory(&self) -> u64 {
        self.block_size as u64 * 8 + (32 << 20)
    }
}

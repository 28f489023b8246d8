//! The table from level to recipe.

use super::{Backend, Form};
use crate::codec::{Settings, WordSettings};
use crate::{backend, layout};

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

impl Backend {
    /// Whether it predicts each byte from those before it, rather than copying them.
    pub(crate) fn is_statistical(self) -> bool {
        matches!(self, Self::Bwt | Self::Ppmd | Self::Mix)
    }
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
        // A tree sorts and searches best in one piece.
        let block_mib = if form == Form::Containers { block_mib } else { 128 };
        let transform = Transform {
            dictionary: true,
            containers: true,
            numbers: true,
            letter_stream: true,
            spaceless: true,
            min_frequency: 6,
            dictionary_memory: 16 << 20,
        };
        Self { level, form, backend: backend.unwrap_or(own), block_size: block_mib << 20, transform }
    }

    /// Which codecs may be used, and how hard to look for the best.
    pub(crate) fn codec_settings(&self) -> Settings {
        let (neighbours, reach, trial_size) = match self.level {
            1 => (4, 1 << 10, 0),
            0 | 2 | 3 => (16, 8 << 10, 16 << 10),
            _ => (32, 32 << 10, 64 << 10),
        };
        Settings {
            enumerations: self.transform.dictionary,
            numbers: self.transform.numbers,
            neighbours,
            reach,
            trial_size,
        }
    }

    /// How words are replaced, if they are. Counting them is too slow for the fastest level.
    pub(crate) fn word_settings(&self) -> Option<WordSettings> {
        let Transform { dictionary, numbers, letter_stream, spaceless, min_frequency, dictionary_memory, .. } =
            self.transform;
        // Codewords whose first bytes differ from their others make sharper contexts; dense ones, longer matches.
        let first_suffix = if self.backend.is_statistical() { 128 } else { 0 };
        // A statistical coder learns words by itself. Only on much text do codewords cost it nothing and save time.
        let min_text = if self.backend.is_statistical() { 1536 << 10 } else { 16 << 10 };
        let settings = WordSettings {
            min_text,
            min_frequency,
            memory: dictionary_memory,
            numbers,
            letter_stream,
            spaceless,
            first_suffix,
        };
        (dictionary && self.level != 1).then_some(settings)
    }

    /// About the most memory that one thread needs to pack a full block, the block included.
    pub(crate) fn pack_memory(&self) -> u64 {
        if self.form != Form::Containers {
            return self.block_size as u64 * 9 + crate::backend::ppmd::memory(self.block_size) + (32 << 20);
        }
        self.block_size as u64 * 10 + (32 << 20) + self.model_memory()
    }

    /// What the largest statistical model takes. Models take turns.
    fn model_memory(&self) -> u64 {
        let of_group = backend::model_memory(self.backend, self.level, self.block_size);
        of_group.max(layout::statistical_memory(self))
    }
}

//! What a caller can choose when packing.

mod base;
mod levels;

pub use base::Base;
pub(crate) use levels::Recipe;

use crate::backend::Backend;
use crate::base::error::Error;
use crate::model::Model;
use std::ops::RangeInclusive;

/// Frozen: offsets inside a block fit in 32 bits, even after UTF-16 has become UTF-8.
pub(crate) const MAX_BLOCK_SIZE: usize = 1 << 30;
const BLOCK_SIZES: RangeInclusive<u64> = 1 << 10..=MAX_BLOCK_SIZE as u64;

/// How an archive arranges a document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Form {
    /// Shapes and containers: the smallest and the fastest.
    #[default]
    Containers,
    /// Nodes sorted by their upward path, through PPMd.
    Xbw,
    /// The same order as a self-index, which answers path queries from a few small pieces.
    Index,
}

/// A part of the transform that can be turned off, to measure what it gains.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// Frequent words and repeated values become codewords.
    Dictionary,
    /// Values are gathered by element and attribute name.
    Containers,
    /// Numbers, dates and times go to typed streams.
    Numbers,
    /// Words outside the dictionary go to a stream of their own.
    LetterStream,
    /// The single space between two words is implied.
    Spaceless,
}

/// Settings for packing. The default is level 6 on all cores.
///
/// ```
/// use xwrt::{Backend, Options};
///
/// let options = Options::new().level(3).backend(Backend::Lzma).threads(1);
/// assert!(options.validate().is_ok());
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Options {
    level: u32,
    backend: Option<Backend>,
    form: Form,
    block_size: Option<usize>,
    min_frequency: Option<u32>,
    dictionary_memory: Option<usize>,
    disabled: Vec<Part>,
    model: Option<Model>,
    pub(crate) bases: Vec<Base>,
    pub(crate) threads: usize,
    pub(crate) memory_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self {
            level: 6,
            backend: None,
            form: Form::Containers,
            block_size: None,
            min_frequency: None,
            dictionary_memory: None,
            disabled: Vec::new(),
            model: None,
            bases: Vec::new(),
            threads: 0,
            memory_limit: None,
        }
    }

    /// From 0, the transform alone, to 14, the smallest and slowest.
    pub fn level(self, level: u32) -> Self {
        Self { level, ..self }
    }

    /// Replaces the level's back end.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }

    /// Chooses one of the tree forms in place of containers.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The most input bytes in a block, from 1 KiB to 1 GiB. The default depends on the level.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// How often a word must occur in a block to enter its dictionary.
    pub fn min_frequency(self, uses: u32) -> Self {
        Self { min_frequency: Some(uses), ..self }
    }

    /// The memory at which a block's dictionary stops taking new words.
    pub fn dictionary_memory(self, bytes: usize) -> Self {
        Self { dictionary_memory: Some(bytes), ..self }
    }

    /// Turns off one part of the transform.
    pub fn without(mut self, part: Part) -> Self {
        self.disabled.push(part);
        self
    }

    /// Packs an input of up to 256 KiB with this model, where that is smaller. Unpacking then needs it too.
    /// The tree forms use none.
    pub fn model(self, model: &Model) -> Self {
        Self { model: Some(model.clone()), ..self }
    }

    /// Packs each block as a patch on this base, where that is smaller. Unpacking then needs it too. Of several, the last
    /// is the base, and those before it serve to unpack it if it is a patch itself. The tree forms use none.
    pub fn patch_from(mut self, base: &Base) -> Self {
        self.bases.push(base.clone());
        self
    }

    /// The most threads to use; 0 means one per core. The archive's bytes do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The memory that packing may use. Threads are dropped to fit it.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Checks every setting against its range, as packing does before it starts.
    pub fn validate(&self) -> Result<(), Error> {
        check("the level", Some(self.level.into()), 0..=levels::LEVELS.len() as u64 - 1)?;
        check("the block size", self.block_size.map(|size| size as u64), BLOCK_SIZES)?;
        check("the minimum frequency", self.min_frequency.map(u64::from), 1..=u32::MAX.into())
    }

    pub(crate) fn recipe(&self) -> Result<Recipe, Error> {
        self.validate()?;
        let mut recipe = Recipe::new(self.level as u8, self.backend, self.form);
        recipe.block_size = self.block_size.unwrap_or(recipe.block_size);
        recipe.model = self.model.clone().filter(|_| self.form == Form::Containers);
        let Self { level, threads, memory_limit, .. } = *self;
        recipe.is_compact = *self == Self { level, threads, memory_limit, bases: self.bases.clone(), ..Self::new() };
        let has = |part| !self.disabled.contains(&part);
        recipe.split.by_name = has(Part::Containers);
        (recipe.codecs.enumerations, recipe.codecs.numbers) = (has(Part::Dictionary), has(Part::Numbers));
        recipe.words.take_if(|_| !has(Part::Dictionary));
        if let Some(words) = &mut recipe.words {
            words.min_frequency = self.min_frequency;
            words.memory = self.dictionary_memory.unwrap_or(words.memory);
            words.numbers = has(Part::Numbers);
            words.letter_stream = has(Part::LetterStream);
            words.spaceless = has(Part::Spaceless);
        }
        Ok(recipe)
    }
}

fn check(name: &'static str, value: Option<u64>, range: RangeInclusive<u64>) -> Result<(), Error> {
    match value {
        Some(value) if !range.contains(&value) => {
            Err(Error::InvalidOption { name, value, min: *range.start(), max: *range.end() })
        }
        _ => Ok(()),
    }
}

//! Gathers samples in bounded memory, has a model trained on them, and tries it on documents that it has not seen.

use super::foreign::SIGNATURE_LEN;
use crate::model::{Model, TrainingSet};
use crate::{DecodeOptions, Decoder, Error, Foreign, ForeignDecoder, Options, compress, is_archive};
use std::collections::BTreeMap;
use std::fmt;
use std::io::Read;
use twox_hash::XxHash3_64;

// Tunable.
/// The most that is kept of the samples. More than this seldom fits in a model.
const MAX_KEPT: usize = 8 << 20;
/// What keeping a sample takes besides its bytes.
const SAMPLE_COST: usize = 128;
/// A longer document counts as several.
const MAX_SAMPLE: usize = 64 << 10;
/// One in so many samples is held aside, but no more than enough for a fair figure.
const HELD_ONE_IN: usize = 10;
const MAX_HELD: usize = 100;
/// What training takes, from measurements on the worst samples: those that are all distinct tags.
const BASE_MEMORY: u64 = 12 << 20;
const MEMORY_PER_BYTE: u64 = 24;

/// Makes a [`Model`] from sample documents. A few hundred are enough.
///
/// It keeps at most 8 MiB of them, chosen by a hash of their bytes. So the model depends on which
/// documents it was given, but not on their order, the threads or the machine.
#[derive(Default)]
pub struct Trainer {
    /// By their hashes.
    kept: BTreeMap<u64, Vec<u8>>,
    cost: usize,
    /// The least hash that was dropped for want of room.
    bar: Option<u64>,
    samples: u64,
}

/// A model, and what it did for samples that it had not been trained on.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Training {
    /// At most 256 KiB. It holds the samples that were held aside, too.
    pub model: Model,
    /// How many samples were given.
    pub samples: u64,
    /// How many different ones the model had room for.
    pub kept: u64,
    /// How many were held aside for the figures below; none of fewer than ten.
    pub held_aside: u64,
    /// Their length in all.
    pub original: u64,
    /// Their length at level 6, each packed alone without a model.
    pub without_model: u64,
    /// The same with a model of the other samples.
    pub with_model: u64,
}

impl Trainer {
    /// A trainer without samples.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads one document. Every 64 KiB of it counts as a sample, so it can be of any length.
    ///
    /// An archive, or gzip, bzip2, xz or Zstandard data, is unpacked first. A model is passed over.
    pub fn add(&mut self, document: impl Read) -> Result<(), Error> {
        self.add_with(document, &DecodeOptions::new())
    }

    /// The same, with the limits and models for unpacking.
    pub fn add_with(&mut self, mut document: impl Read, options: &DecodeOptions) -> Result<(), Error> {
        let mut start = Vec::new();
        document.by_ref().take(SIGNATURE_LEN as u64).read_to_end(&mut start)?;
        let whole = start.chain(document);
        if !matches!(Model::from_bytes(&start), Err(Error::NotAModel)) {
            Ok(())
        } else if is_archive(&start) {
            self.add_plain(Decoder::with_options(whole, options))
        } else if Foreign::detect(&start).is_some() {
            self.add_plain(ForeignDecoder::new(whole, options)?)
        } else {
            self.add_plain(whole)
        }
    }

    fn add_plain(&mut self, mut document: impl Read) -> Result<(), Error> {
        loop {
            let mut bytes = Vec::new();
            if document.by_ref().take(MAX_SAMPLE as u64).read_to_end(&mut bytes)? == 0 {
                return Ok(());
            }
            self.keep(bytes);
        }
    }

    fn keep(&mut self, mut bytes: Vec<u8>) {
        self.samples += 1;
        let hash = XxHash3_64::oneshot(&bytes);
        if self.bar.is_some_and(|bar| hash >= bar) || self.kept.contains_key(&hash) {
            return;
        }
        bytes.shrink_to_fit();
        self.cost += bytes.len() + SAMPLE_COST;
        self.kept.insert(hash, bytes);
        while self.cost > MAX_KEPT
            && let Some((hash, dropped)) = self.kept.pop_last()
        {
            (self.cost, self.bar) = (self.cost - dropped.len() - SAMPLE_COST, Some(hash));
        }
    }

    /// About the most memory that training on the samples so far takes, in bytes.
    pub fn memory(&self) -> u64 {
        BASE_MEMORY + MEMORY_PER_BYTE * self.cost as u64
    }

    /// Trains. Fails with [`Error::NoSamples`] if it was given no bytes.
    pub fn finish(self) -> Result<Training, Error> {
        self.finish_with_progress(|_, _| ())
    }

    /// The same, and tells `progress` now and then how many steps are done, out of how many.
    pub fn finish_with_progress(self, mut progress: impl FnMut(usize, usize)) -> Result<Training, Error> {
        if self.kept.is_empty() {
            return Err(Error::NoSamples);
        }
        let mut done = 0;
        let mut step = || {
            done += 1;
            progress(done, TrainingSet::STEPS + 3);
        };
        let set = TrainingSet::new(self.kept.values().map(Vec::as_slice)).map_err(|fault| fault.at(0))?;
        step();
        let held_aside = (set.len() / HELD_ONE_IN).min(MAX_HELD);
        let (lessons, trial) = set.learn(held_aside, &mut step).map_err(|fault| fault.at(0))?;
        let (plain, mut sizes) = (Options::new().threads(1), [0; 3]);
        let modelled = plain.clone().model(&trial);
        for bytes in self.kept.values().take(held_aside) {
            let lens = [bytes.len(), compress(bytes, &plain)?.len(), compress(bytes, &modelled)?.len()];
            sizes = std::array::from_fn(|at| sizes[at] + lens[at] as u64);
        }
        drop((modelled, trial));
        step();
        let ((model, kept), [original, without_model, with_model]) = (set.into_model(&lessons)?, sizes);
        step();
        let (samples, kept, held_aside) = (self.samples, kept as u64, held_aside as u64);
        Ok(Training { model, samples, kept, held_aside, original, without_model, with_model })
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trainer").field("samples", &self.samples).finish_non_exhaustive()
    }
}

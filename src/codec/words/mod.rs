//! The word-replacing transform: running text as codewords from a dictionary that the block shares.
//!
//! The first pass cuts every text into tokens and counts them. Frequent tokens become entries of
//! the dictionary; a rare one is *spelt*: as a typed value, or as a known prefix and letters. The
//! second pass writes the codewords.

mod codebook;
mod count;
mod decode;
mod encode;
mod rank;
mod repeats;
mod spell;

pub(crate) use decode::Dictionary;
pub(super) use decode::decode;

use super::{Output, text};
use crate::backend::{Backend, is_patternless};
use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::parallel;

/// Which kind of coder gets the codewords. Dense codes give a match finder longer matches; end-tagged (marked) codes
/// give a context model sharper contexts.
#[derive(Debug, Clone, Copy)]
pub(super) enum TargetCoder {
    Matcher,
    /// The lexical coder where the text suits it, and else a match finder.
    Lexical,
    Statistical,
}

/// How the transform is set up.
#[derive(Debug, Clone)]
pub(crate) struct WordSettings {
    /// Less text than this does not repay a dictionary.
    pub(crate) min_text: usize,
    /// If the user has not set it, the encoder does.
    pub(crate) min_frequency: Option<u32>,
    pub(crate) memory: usize,
    pub(crate) numbers: bool,
    pub(crate) letter_stream: bool,
    pub(crate) spaceless: bool,
    pub(super) target_coder: TargetCoder,
}

impl WordSettings {
    pub(crate) const QUICK: Self = Self {
        min_text: 16 << 10,
        min_frequency: None,
        memory: 16 << 20,
        numbers: true,
        letter_stream: true,
        spaceless: true,
        target_coder: TargetCoder::Matcher,
    };
    pub(crate) const THOROUGH: Self = Self::QUICK;

    /// The settings that suit what comes after the transform.
    pub(crate) fn before(self, backend: Backend) -> Self {
        match backend {
            Backend::Store | Backend::Deflate => self,
            // Its matches reach over all of a short text, and do the dictionary's work.
            Backend::Zstd => Self { min_text: 48 << 10, ..self },
            Backend::Lzma => Self { target_coder: TargetCoder::Lexical, ..self },
            // A statistical coder learns words by itself: only on much text do codewords cost it nothing and save time.
            Backend::Bwt | Backend::Ppmd | Backend::Mix => {
                Self { min_text: 1536 << 10, target_coder: TargetCoder::Statistical, ..self }
            }
        }
    }
}

/// Entries cannot hold a zero byte, which marks binary data anyway.
fn is_text(values: Values<'_>) -> bool {
    !values.iter().any(|value| value.contains(&0))
}

/// Whether there is much text of random keys or base64, in which a dictionary would find no word twice.
fn is_random(values: Values<'_>) -> bool {
    // Tunable.
    const SAMPLE_LEN: usize = 32 << 10;
    const MIN_SIZE: usize = 4 * SAMPLE_LEN;
    if values.size() < MIN_SIZE {
        return false;
    }
    let sample = windows(values.len(), 16, SAMPLE_LEN / 64).flatten().flat_map(|index| values.get(index).trim_ascii());
    // Running text shows itself at once, by a space or a byte beyond ASCII.
    let is_in_key = |byte: &u8| byte.is_ascii() && *byte != b' ';
    let sample: Vec<u8> = sample.copied().take_while(is_in_key).take(SAMPLE_LEN).collect();
    sample.len() == SAMPLE_LEN && is_patternless(&sample).unwrap_or(false)
}

/// Codes the texts that wait in `outputs`, and returns the dictionary if they use one.
pub(crate) fn finish_texts(
    block: &[u8],
    outputs: &mut [Output],
    settings: Option<&WordSettings>,
    threads: usize,
) -> Option<Output> {
    let texts: Vec<Values<'_>> = outputs
        .iter()
        .flat_map(|output| &output.pending)
        .map(|text| Values { bytes: block, spans: &text.spans })
        .collect();
    let has_zeros = settings.is_some() && memchr::memchr(0, block).is_some();
    let mut is_wordy: Vec<bool> =
        texts.iter().map(|&text| settings.is_some() && (!has_zeros || is_text(text)) && !is_random(text)).collect();
    let wordy: Vec<Values<'_>> =
        texts.iter().zip(&is_wordy).filter_map(|(&text, &is_wordy)| is_wordy.then_some(text)).collect();
    let encoder = settings
        .filter(|settings| wordy.iter().map(|text| text.size()).sum::<usize>() >= settings.min_text)
        .map(|settings| encode::Encoder::new(block, &wordy, settings, threads));
    if encoder.is_none() {
        is_wordy.fill(false);
    }
    let mut turns = 0..;
    let jobs: Vec<_> =
        texts.iter().zip(is_wordy).map(|(&text, is_wordy)| (text, is_wordy.then(|| turns.next()).flatten())).collect();
    let mut coded = parallel::map(
        threads,
        &jobs,
        |job| job.0.size(),
        |&(text, turn)| {
            let mut out = Output::default();
            match encoder.as_ref().zip(turn) {
                Some((encoder, turn)) => encoder.encode(turn, text, &mut out),
                None => text::encode(text, &mut out),
            }
            out
        },
    );
    let dictionary = encoder.map(encode::Encoder::into_dictionary);
    for output in outputs.iter_mut().rev() {
        coded.drain(coded.len() - output.pending.len()..).rev().for_each(|text| output.fill_last(text));
    }
    dictionary
}

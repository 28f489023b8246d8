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
mod spell;

pub(crate) use decode::Dictionary;
pub(super) use decode::decode;

use super::{Output, text};
use crate::column::Values;
use crate::estimate::windows;
use crate::parallel;
use crate::scan::words::starts_word;

/// Less text than this does not repay a dictionary.
const MIN_TEXT: usize = 16 << 10;

/// How the transform is set up.
#[derive(Debug, Clone)]
pub(crate) struct WordSettings {
    pub(crate) min_frequency: u32,
    pub(crate) memory: usize,
    pub(crate) numbers: bool,
    pub(crate) letter_stream: bool,
    pub(crate) spaceless: bool,
    /// The least byte that can follow a codeword's first: zero for the dense scheme.
    pub(crate) first_suffix: u8,
}

/// Whether a sample is words between separators, rather than names, codes or binary data.
fn is_running_text(values: Values<'_>) -> bool {
    let (mut bytes, mut spaces, mut letters) = (0, 0, 0);
    for value in windows(values.len(), 8, 4).flatten().map(|index| values.get(index)) {
        for text in windows(value.len(), 4, 128).map(|window| &value[window]) {
            bytes += text.len();
            spaces += text.iter().filter(|&&byte| byte == b' ').count();
            letters += (0..text.len()).filter(|&at| starts_word(&text[at..])).count();
        }
    }
    spaces * crate::tune("SP", 40) >= bytes
        && letters * 3 >= bytes
        && !values.iter().any(|value| memchr::memchr(0, value).is_some())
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
    let mut is_wordy: Vec<bool> = texts.iter().map(|&text| settings.is_some() && is_running_text(text)).collect();
    let wordy: Vec<Values<'_>> =
        texts.iter().zip(&is_wordy).filter_map(|(&text, &is_wordy)| is_wordy.then_some(text)).collect();
    let encoder = settings
        .filter(|_| wordy.iter().map(|text| text.size()).sum::<usize>() >= MIN_TEXT)
        .map(|settings| encode::Encoder::new(block, &wordy, settings));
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

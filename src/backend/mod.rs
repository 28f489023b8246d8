//! General-purpose coders behind one small interface.

mod bwt;
mod choose;
mod deflate;
pub(crate) mod entropy;
pub(crate) mod lexical;
mod lzma;
pub(crate) mod mix;
mod modelling;
pub(crate) mod ppmd;
mod repeats;
mod settings;
mod table;
mod zstandard;

pub(crate) use choose::{encode, is_patternless, model_memory};
pub(crate) use modelling::{InOrder, Modelling};
pub use settings::Backend;
pub(crate) use settings::{CoderSettings, Matching};
pub(crate) use zstandard::{lazy_size, long_size, quick_size, with_few_matches};

use crate::base::column::SLACK;
use crate::base::fault::{Fault, ensure};
use entropy::rans::static_coder as ans;

const BAD_DATA: Fault = Fault::Corrupt("a group's data does not decode");

/// What a stream holds. It steers the encoder and is not stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Content {
    /// Tags and text together: a plain block, or the table of shapes.
    Markup,
    /// Values as they are, each followed by a zero byte.
    Text,
    /// The dictionary's codewords.
    Words,
    /// The letters of words outside the dictionary.
    Letters,
    /// The codes of shapes, in document order.
    Structure,
    /// Small numbers, a byte each.
    Symbols,
    /// The low bytes of numbers, and binary data.
    Noise,
}

/// One group's bytes, on their way to a coder.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Uncoded<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) settings: &'a CoderSettings,
    pub(crate) content: Content,
    /// Where each pooled stream after the first starts.
    pub(crate) cuts: &'a [usize],
    /// How many threads a coder may use. Its bytes must not depend on that.
    pub(crate) threads: usize,
}

/// The coder of one group, by its id in the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coder {
    Store = 0,
    Deflate = 1,
    Zstd = 2,
    Lzma = 3,
    Ans = 4,
    Bwt = 5,
    Ppmd = 6,
    Mix = 7,
    Lexical = 8,
    WordMix = 9,
}

impl Coder {
    const ALL: [Self; 10] = [
        Self::Store,
        Self::Deflate,
        Self::Zstd,
        Self::Lzma,
        Self::Ans,
        Self::Bwt,
        Self::Ppmd,
        Self::Mix,
        Self::Lexical,
        Self::WordMix,
    ];

    pub(crate) fn from_id(id: u8) -> Result<Self, Fault> {
        Self::ALL.get(usize::from(id)).copied().ok_or(Fault::Unsupported { what: "back end", id })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Store => "store",
            Self::Deflate => "deflate",
            Self::Zstd => "zstd",
            Self::Lzma => "lzma",
            Self::Ans => "ans",
            Self::Bwt => "bwt",
            Self::Ppmd => "ppmd",
            Self::Mix => "mix",
            Self::Lexical => "lexical",
            Self::WordMix => "wordmix",
        }
    }

    /// What decoding `len` bytes takes, besides those bytes.
    pub(crate) fn memory(self, len: usize) -> u64 {
        match self {
            Self::Store => 0,
            Self::Deflate => deflate::MEMORY,
            Self::Zstd => zstandard::MEMORY,
            Self::Lzma => lzma::memory(len),
            Self::Ans => ans::MEMORY,
            Self::Bwt => bwt::memory(len) + len as u64,
            Self::Ppmd => ppmd::memory(len) + len as u64,
            Self::Mix => mix::stream::memory(len),
            Self::Lexical => lexical::memory(len),
            Self::WordMix => lexical::mixed::memory(len),
        }
    }

    pub(crate) fn compress(self, source: &Uncoded<'_>) -> Result<Vec<u8>, Fault> {
        match self {
            Self::Store => Ok(source.bytes.to_vec()),
            Self::Deflate => deflate::compress(source),
            Self::Zstd => zstandard::compress(source),
            Self::Lzma => lzma::compress(source),
            Self::Ans => Ok(ans::StaticCoder::new(source.bytes, true).compress(source.bytes)),
            Self::Bwt => repeats::compress(source.bytes, bwt::compress),
            Self::Ppmd => repeats::compress(source.bytes, |rest| ppmd::compress(rest, ppmd::order(source))),
            Self::Mix => mix::stream::compress(source),
            Self::Lexical => lexical::compress(source.bytes),
            Self::WordMix => lexical::mixed::compress(source.bytes, source.settings.modelling.mixer, source.threads),
        }
    }

    /// Decodes exactly `len` bytes, or fails.
    pub(crate) fn decompress(self, packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
        let bytes = match self {
            Self::Store => {
                let mut bytes = buffer(len);
                bytes.extend_from_slice(packed);
                bytes
            }
            Self::Deflate => deflate::decompress(packed, len)?,
            Self::Zstd => zstandard::decompress(packed, len)?,
            Self::Lzma => lzma::decompress(packed, len)?,
            Self::Ans => ans::decompress(packed, len)?,
            Self::Bwt => repeats::decompress(packed, len, bwt::decompress)?,
            Self::Ppmd => repeats::decompress(packed, len, ppmd::decompress)?,
            Self::Mix => mix::stream::decompress(packed, len)?,
            Self::Lexical => lexical::decompress(packed, len)?,
            Self::WordMix => lexical::mixed::decompress(packed, len)?,
        };
        ensure(bytes.len() == len, "a group's length differs from its header's")?;
        Ok(bytes)
    }
}

/// Room for `len` bytes and the slack that the weaver wants after them.
fn buffer(len: usize) -> Vec<u8> {
    Vec::with_capacity(len + SLACK)
}

#[cfg(test)]
mod memory_tests;
#[cfg(test)]
mod statistical_tests;

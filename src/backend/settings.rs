//! The back ends, and how hard each one tries. All of it is tunable: no decoder depends on it.

use super::Modelling;
use super::lzma::LzmaSearch;
use super::zstandard::ZstdSearch;

/// The general-purpose coder that follows the transform.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// None: the transform's streams as they are, for another compressor.
    Store,
    /// Deflate, as in gzip.
    Deflate,
    /// Zstandard.
    Zstd,
    /// LZMA2, as in xz.
    Lzma,
    /// Block sorting with an adaptive coder.
    Bwt,
    /// PPMd, with a model per element.
    Ppmd,
    /// Context mixing.
    Mix,
}

impl Backend {
    /// Whether it predicts each byte from those before it, rather than copying them.
    pub(crate) fn is_statistical(self) -> bool {
        matches!(self, Self::Bwt | Self::Ppmd | Self::Mix)
    }
}

/// A caller may replace a level's back end, so every level has settings for all of them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CoderSettings {
    pub(crate) backend: Backend,
    pub(crate) matching: Matching,
    pub(crate) modelling: Modelling,
}

impl CoderSettings {
    /// The settings for a group of `len` bytes, where a block of `block_len` has become `streams_len` of streams.
    ///
    /// In haste, a large group is searched less, since those take most of the time. That loses a few percent, so
    /// the transform must have won more than that, by taking out a good part of the block.
    pub(crate) fn for_group(mut self, len: usize, streams_len: usize, block_len: usize) -> Self {
        const LARGE: usize = 384 << 10;
        const MOST_PERCENT_LEFT: usize = 72;
        let may_hurry = self.matching.is_hasty && !self.matching.is_for_members;
        if may_hurry && len >= LARGE && streams_len < block_len / 100 * MOST_PERCENT_LEFT {
            self.matching.zstd = ZstdSearch::Hurried;
        }
        self
    }

    /// The settings for the members of a tar file.
    pub(crate) fn for_members(mut self) -> Self {
        self.matching.is_for_members = true;
        self
    }

    /// The settings for data with few long matches, on which LZMA's deep search is at its slowest and gains little.
    pub(crate) fn for_disorder(mut self) -> Self {
        self.matching.lzma = LzmaSearch::Greedy;
        self
    }
}

/// How hard the coders that copy earlier bytes look for them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Matching {
    pub(super) deflate: u32,
    pub(super) zstd: ZstdSearch,
    pub(super) lzma: LzmaSearch,
    /// No time goes to contexts for ANS, or to a test of the plain layout.
    pub(crate) is_hasty: bool,
    /// Many documents repeat each other's phrases, also across elements, and no query reads a part of their block. So
    /// their texts share one group, and it is searched without haste.
    pub(crate) is_for_members: bool,
}

impl Matching {
    pub(crate) const HASTY: Self = Self { deflate: 3, is_hasty: true, ..Self::QUICK };
    pub(crate) const QUICK: Self =
        Self { deflate: 6, zstd: ZstdSearch::Quick, lzma: LzmaSearch::Greedy, is_hasty: false, is_for_members: false };
    pub(crate) const LAZY: Self = Self { zstd: ZstdSearch::Lazy, ..Self::QUICK };
    pub(crate) const GREEDY: Self = Self { lzma: LzmaSearch::Greedy, ..Self::DEEP };
    pub(crate) const SHALLOW: Self = Self { lzma: LzmaSearch::Shallow, ..Self::DEEP };
    pub(crate) const DEEP: Self = Self { deflate: 9, zstd: ZstdSearch::Deep, lzma: LzmaSearch::Deep, ..Self::QUICK };
}

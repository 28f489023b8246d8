//! Zstandard: one frame, decoded straight into its output, so that no window is allocated.

use super::{BAD_DATA, Content, Uncoded};
use crate::base::fault::Fault;
use std::cell::RefCell;
use zstd::zstd_safe::{CCtx, CParameter, DCtx, ResetDirective, Strategy, compress_bound};

/// Frozen: headers declare it.
pub(super) const MEMORY: u64 = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ZstdSearch {
    Hurried,
    Quick,
    Lazy,
    Deep,
}

// Tunable.
/// From this length on, a stream gets a shorter lazy search. The transform has taken most of what more would find.
const LARGE: usize = 64 << 10;
/// As long as the blocks of most levels.
const WINDOW: CParameter = CParameter::WindowLog(25);

thread_local! {
    // A block has many small groups, and fresh tables cost more than coding one.
    static ENCODER: RefCell<Option<CCtx<'static>>> = const { RefCell::new(None) };
    static DECODER: RefCell<Option<DCtx<'static>>> = const { RefCell::new(None) };
}

fn run(bytes: &[u8], parameters: &[CParameter]) -> Result<Vec<u8>, Fault> {
    ENCODER.with_borrow_mut(|encoder| {
        if encoder.is_none() {
            *encoder = CCtx::try_create();
        }
        let encoder = encoder.as_mut().ok_or(Fault::OutOfMemory)?;
        let mut out = Vec::with_capacity(compress_bound(bytes.len()));
        let mut code = || {
            encoder.reset(ResetDirective::SessionAndParameters)?;
            for &parameter in parameters {
                encoder.set_parameter(parameter)?;
            }
            encoder.compress2(&mut out, bytes)
        };
        code().map_err(|_| Fault::OutOfMemory)?;
        out.shrink_to_fit();
        Ok(out)
    })
}

pub(super) fn compress(source: &Uncoded<'_>) -> Result<Vec<u8>, Fault> {
    use CParameter::{CompressionLevel as Level, HashLog, MinMatch, SearchLog};
    const LAZY: CParameter = CParameter::Strategy(Strategy::ZSTD_lazy2);
    const LESS_LAZY: CParameter = CParameter::Strategy(Strategy::ZSTD_lazy);
    let parameters: &[CParameter] = match (source.settings.matching.zstd, source.content) {
        // Short matches among numbers are chance, and cost more than they save.
        (ZstdSearch::Hurried | ZstdSearch::Quick, Content::Symbols | Content::Noise) => {
            &[Level(1), WINDOW, MinMatch(7)]
        }
        (ZstdSearch::Hurried, _) => &[Level(1), WINDOW, HashLog(16), MinMatch(6)],
        (ZstdSearch::Quick, _) | (_, Content::Noise) => &[Level(3), WINDOW],
        (ZstdSearch::Lazy, Content::Markup) => &[Level(9), WINDOW, MinMatch(4), LAZY],
        (ZstdSearch::Lazy, Content::Symbols) => &[Level(3), WINDOW, MinMatch(4), HashLog(17)],
        (ZstdSearch::Lazy, _) if source.bytes.len() < LARGE => &[Level(9), WINDOW, MinMatch(4), LAZY, SearchLog(4)],
        (ZstdSearch::Lazy, _) => &[Level(9), WINDOW, MinMatch(4), LESS_LAZY, SearchLog(2), HashLog(18)],
        (ZstdSearch::Deep, _) => &[Level(17), WINDOW],
    };
    run(source.bytes, parameters)
}

/// For `Coder::Zstd`: long matches only, and otherwise Huffman codes, which decode fastest.
pub(crate) fn with_few_matches(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    run(bytes, &[CParameter::CompressionLevel(1), CParameter::MinMatch(7)])
}

/// For `Coder::Zstd`: a quick search that also finds repeats from far back.
pub(crate) fn with_far_matches(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    run(bytes, &[CParameter::CompressionLevel(3), WINDOW])
}

/// The size that a lazy search reaches. It finds most of what LZMA would, in a tenth of the time.
pub(crate) fn lazy_size(bytes: &[u8]) -> Result<usize, Fault> {
    let long = CParameter::EnableLongDistanceMatching(true);
    run(bytes, &[CParameter::CompressionLevel(7), WINDOW, long]).map(|out| out.len())
}

/// The size that the fastest match finder reaches: a measure of how much repeats.
pub(crate) fn quick_size(bytes: &[u8]) -> Result<usize, Fault> {
    run(bytes, &[CParameter::CompressionLevel(1), WINDOW]).map(|out| out.len())
}

/// What `quick_size` would be if it did not miss the long matches among many short ones.
pub(crate) fn long_size(bytes: &[u8]) -> Result<usize, Fault> {
    run(bytes, &[CParameter::CompressionLevel(1), CParameter::EnableLongDistanceMatching(true)]).map(|out| out.len())
}

pub(super) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    DECODER.with_borrow_mut(|decoder| {
        if decoder.is_none() {
            *decoder = DCtx::try_create();
        }
        let mut out = super::buffer(len);
        decoder.as_mut().ok_or(Fault::OutOfMemory)?.decompress(&mut out, packed).map_err(|_| BAD_DATA)?;
        Ok(out)
    })
}

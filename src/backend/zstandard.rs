//! Zstandard: one frame, decoded straight into its output, so that no window is allocated.

use super::{BAD_DATA, Content, Uncoded};
use crate::base::fault::Fault;
use std::cell::RefCell;
use zstd::zstd_safe::{CCtx, CParameter, DCtx, ResetDirective, Strategy, compress_bound};

/// Frozen: headers declare it.
pub(super) const MEMORY: u64 = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ZstdSearch {
    Quick,
    Lazy,
    Deep,
}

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
    use CParameter::{CompressionLevel, MinMatch, WindowLog};
    const WINDOW: CParameter = WindowLog(25);
    match (source.settings.matching.zstd, source.content) {
        (ZstdSearch::Quick, _) | (_, Content::Noise) => run(source.bytes, &[CompressionLevel(3), WINDOW]),
        (ZstdSearch::Lazy, _) => {
            run(source.bytes, &[CompressionLevel(9), WINDOW, MinMatch(4), CParameter::Strategy(Strategy::ZSTD_lazy2)])
        }
        (ZstdSearch::Deep, _) => run(source.bytes, &[CompressionLevel(17), WINDOW]),
    }
}

/// For `Coder::Zstd`: long matches only, and otherwise Huffman codes, which decode fastest.
pub(crate) fn with_few_matches(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    run(bytes, &[CParameter::CompressionLevel(1), CParameter::MinMatch(7)])
}

/// The size that the fastest match finder reaches: a measure of how much repeats.
pub(crate) fn quick_size(bytes: &[u8]) -> Result<usize, Fault> {
    run(bytes, &[CParameter::CompressionLevel(1), CParameter::WindowLog(25)]).map(|out| out.len())
}

/// Whether `quick_size` would miss much: among many short matches it does not find the long ones.
pub(crate) fn has_hidden_repeats(bytes: &[u8]) -> Result<bool, Fault> {
    const SAMPLE_LEN: usize = 1 << 20;
    let sample = &bytes[..bytes.len().min(SAMPLE_LEN)];
    let long = run(sample, &[CParameter::CompressionLevel(1), CParameter::EnableLongDistanceMatching(true)])?;
    Ok(long.len() * 4 < quick_size(sample)? * 3)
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

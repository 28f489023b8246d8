//! A *part* is the least that a reader fetches: a checksum, then some coded streams.

use crate::backend::{Backend, Coder, CoderSettings, Content, Matching, Modelling, Uncoded, with_few_matches};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, agree, checksum, put_bytes, put_size};

/// Frozen: what the coders of `put_stream` take to decode.
pub(crate) const CODER_MEMORY: u64 = 1 << 20;

// Tunable.
const THOROUGH: CoderSettings =
    CoderSettings { backend: Backend::Zstd, matching: Matching::DEEP, modelling: Modelling::SPARING };
/// Tunable: the inverse of the least fraction that ANS must save.
const ANS_GAIN: usize = 8;

pub(crate) fn seal(body: &[u8]) -> Vec<u8> {
    [&checksum(body).to_le_bytes(), body].concat()
}

/// Checks a part and gives its body.
pub(crate) fn open(part: &[u8]) -> Result<Reader<'_>, Fault> {
    let mut reader = Reader::new(part);
    ensure(agree(reader.u32()?, checksum(reader.rest())), "a part of a tree fails its checksum")?;
    Ok(reader)
}

/// How hard to look for repeats in a stream.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Effort {
    Quick,
    Thorough,
}

/// Appends `bytes` in one of the codings that decode in microseconds.
pub(crate) fn put_stream(body: &mut Vec<u8>, bytes: &[u8], effort: Effort) -> Result<(), Fault> {
    let source = Uncoded { bytes, settings: &THOROUGH, content: Content::Symbols, cuts: &[], threads: 1 };
    let mut best = (Coder::Store, bytes.to_vec());
    for coder in [Coder::Zstd, Coder::Ans].into_iter().filter(|_| !bytes.is_empty()) {
        let packed = match (coder, effort) {
            (Coder::Zstd, Effort::Quick) => with_few_matches(bytes)?,
            _ => coder.compress(&source)?,
        };
        // ANS takes about three times as long to decode as Zstandard, so it must gain something.
        let handicap = if coder == Coder::Ans { packed.len() / ANS_GAIN } else { 0 };
        if packed.len() + handicap < best.1.len() {
            best = (coder, packed);
        }
    }
    body.push(best.0 as u8);
    put_size(body, bytes.len());
    put_bytes(body, &best.1);
    Ok(())
}

/// The counterpart of `put_stream`. `allow` judges the length before anything is allocated.
pub(crate) fn stream(body: &mut Reader<'_>, allow: impl FnOnce(usize) -> Result<(), Fault>) -> Result<Vec<u8>, Fault> {
    let id = body.byte()?;
    let coder = Coder::from_id(id)?;
    if !matches!(coder, Coder::Store | Coder::Zstd | Coder::Ans) {
        return Err(Fault::Unsupported { what: "back end in an index", id });
    }
    let len = body.size(i32::MAX as usize)?;
    allow(len)?;
    coder.decompress(body.bytes()?, len)
}

/// For `stream`: allows up to `max` bytes.
pub(crate) fn at_most(max: usize) -> impl FnOnce(usize) -> Result<(), Fault> {
    move |len| ensure(len <= max, "a stream is longer than its piece allows")
}

/// A part that is one stream.
pub(crate) fn single(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut body = Vec::new();
    put_stream(&mut body, bytes, Effort::Thorough)?;
    Ok(seal(&body))
}

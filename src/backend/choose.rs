//! Picks the coder for one group.

use super::mix::text::TextModel;
use super::zstandard::ZstdSearch;
use super::{Backend, Coder, CoderSettings, Content, Uncoded, ans, ppmd, quick_size, repeats};
use crate::base::fault::Fault;

// Tunable.
const MATCHER_SAMPLE: usize = 128 << 10;
/// The mixer gains nothing on fewer numbers than this, and too little for its time on more noise than that.
const MIN_MIXED: usize = 64;
const MAX_MIXED_NOISE: usize = 256 << 10;
const BYTES_PER_SAVED_BYTE: usize = 128;

/// Codes a group with its back end, or with a simpler coder where that does better.
pub(crate) fn encode(source: &Uncoded<'_>) -> Result<(Coder, Vec<u8>), Fault> {
    let backend = source.settings.backend;
    let coder = match backend {
        Backend::Store => return Ok((Coder::Store, source.bytes.to_vec())),
        Backend::Deflate => Coder::Deflate,
        Backend::Zstd => Coder::Zstd,
        Backend::Lzma => Coder::Lzma,
        Backend::Bwt => Coder::Bwt,
        Backend::Ppmd => Coder::Ppmd,
        Backend::Mix => Coder::Mix,
    };
    let (coder, packed) = match source.content {
        _ if backend.is_statistical() => statistical(source, coder)?,
        Content::Symbols | Content::Noise | Content::Letters => matches_or_counts(source, coder)?,
        _ => (coder, coder.compress(source)?),
    };
    // Storing is the fastest to decode, so a coder must gain something.
    let gains = packed.len() + packed.len() / 256 < source.bytes.len();
    Ok(if gains { (coder, packed) } else { (Coder::Store, source.bytes.to_vec()) })
}

/// Numbers and the letters of rare words seldom repeat in runs; where they do not, counting them
/// beats a match finder.
fn matches_or_counts(source: &Uncoded<'_>, matcher: Coder) -> Result<(Coder, Vec<u8>), Fault> {
    let (bytes, matching) = (source.bytes, source.settings.matching);
    let count = |bytes: &[u8]| ans::Model::new(bytes, source.content != Content::Noise && !matching.is_hasty);
    let model = count(bytes);
    let counted = model.size.min(bytes.len());
    let may_win = || -> Result<bool, Fault> {
        let quick = quick_size(bytes)?;
        if quick < counted - counted / 64 || source.content == Content::Noise || quick > counted + counted / 4 {
            return Ok(quick < counted);
        }
        // A thorough match finder is at its slowest where it finds nothing, so it must show a gain on a sample.
        let Some(sample) = bytes.get(..MATCHER_SAMPLE).filter(|_| bytes.len() > 2 * MATCHER_SAMPLE) else {
            return Ok(true);
        };
        Ok(matcher.compress(&Uncoded { bytes: sample, cuts: &[], ..*source })?.len() < count(sample).size * 33 / 32)
    };
    if (matcher == Coder::Zstd && matching.zstd == ZstdSearch::Quick) || may_win()? {
        let packed = matcher.compress(source)?;
        if packed.len() <= counted {
            return Ok((matcher, packed));
        }
    }
    let gains = model.size + model.size / 128 < bytes.len();
    Ok(if gains { (Coder::Ans, model.compress(bytes)) } else { (Coder::Store, bytes.to_vec()) })
}

/// The most that the statistical coders take to pack a group of `len` bytes.
pub(crate) fn model_memory(settings: &CoderSettings, len: usize) -> u64 {
    let mixer = TextModel::memory(settings.modelling.mixer, len);
    match settings.backend {
        Backend::Bwt => mixer.max(Coder::Bwt.memory(len)),
        Backend::Ppmd => mixer.max(ppmd::memory(len)),
        Backend::Mix => mixer,
        _ => 0,
    }
}

/// Text goes to `coder`, and numbers to the mixer.
fn statistical(source: &Uncoded<'_>, coder: Coder) -> Result<(Coder, Vec<u8>), Fault> {
    let (len, spares_mixer) = (source.bytes.len(), source.settings.modelling.spares_mixer);
    let with = |coder: Coder| coder.compress(source).map(|packed| (coder, packed));
    if !matches!(source.content, Content::Symbols | Content::Noise | Content::Structure) {
        // The mixer is quick on repeats, and far better at the edits between them.
        return with(if coder != Coder::Mix && repeats::coverage(source.bytes) > len / 2 { Coder::Mix } else { coder });
    }
    let cheap = matches_or_counts(source, Coder::Lzma)?;
    let is_noise = cheap.1.len() > len - len / 8;
    if len < MIN_MIXED || (is_noise && (len > MAX_MIXED_NOISE || spares_mixer)) {
        return Ok(cheap);
    }
    let mixed = with(Coder::Mix)?;
    let toll = if spares_mixer { len / BYTES_PER_SAVED_BYTE } else { 0 };
    Ok(if mixed.1.len() + toll < cheap.1.len() { mixed } else { cheap })
}

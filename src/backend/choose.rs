//! Picks the coder for one group, and spares the slow ones the data that they gain nothing on.

use super::mix::text::BytePredictor;
use super::zstandard::{self, ZstdSearch};
use super::{Backend, Coder, CoderSettings, Content, Uncoded, ans, lexical, ppmd, quick_size, repeats};
use crate::base::estimate::{entropy, histogram, windows};
use crate::base::fault::Fault;

// Tunable.
/// A slow match finder is first tried on this much of a group that is several times as long.
const MATCHER_SAMPLE: usize = 96 << 10;
const SAMPLED_FROM: usize = 3 * MATCHER_SAMPLE;
/// The least gain, in percent, that a slower coder must promise.
const WORTHWHILE: usize = 2;
/// Text may be random if the quickest match finder leaves this percentage of its order-0 entropy.
const PATTERNLESS: usize = 95;
/// Less text than this has too few repeats to judge by.
const MIN_RANDOM: usize = 4 << 10;
/// No search catches up with counting if the quickest match finder's size is this percentage of that.
const FAR_BEHIND: usize = 113;
/// Zstandard takes numbers of this length that it shrinks so many times. LZMA would save a few bytes, and copy
/// its long matches a byte at a time.
const MIN_REGULAR: usize = 4 << 10;
const REGULAR: usize = 60;
/// The mixer gains nothing on fewer numbers than this, and too little for its time on more noise than that.
const MIN_MIXED: usize = 64;
const MAX_MIXED_NOISE: usize = 256 << 10;
const BYTES_PER_SAVED_BYTE: usize = 128;
/// LZMA seldom gets below this percentage of the quickest match finder's size, unless the data shrinks many times.
const LZMA_AT_BEST: usize = 70;
const MANY_TIMES: usize = 6;

/// A coder and its bytes.
type Coded = (Coder, Vec<u8>);

/// Codes a group with its back end, or with a simpler coder where that does better.
pub(crate) fn encode(source: &Uncoded<'_>) -> Result<Coded, Fault> {
    let coded = match source.settings.backend {
        Backend::Store => with(Coder::Store, source),
        Backend::Deflate => matched(source, Coder::Deflate),
        Backend::Zstd => matched(source, Coder::Zstd),
        Backend::Lzma => matched(source, Coder::Lzma),
        Backend::Bwt => statistical(source, Coder::Bwt),
        Backend::Ppmd => statistical(source, Coder::Ppmd),
        Backend::Mix => statistical(source, Coder::Mix),
    }?;
    // Storing is the fastest to decode, so a coder must gain something.
    let gains = coded.1.len() + coded.1.len() / 256 < source.bytes.len();
    if gains || coded.0 == Coder::Store { Ok(coded) } else { with(Coder::Store, source) }
}

/// The most that the statistical coders take to pack a group of `len` bytes.
pub(crate) fn model_memory(settings: &CoderSettings, len: usize) -> u64 {
    let mixer = BytePredictor::memory(settings.modelling.mixer, len);
    match settings.backend {
        Backend::Bwt => mixer.max(Coder::Bwt.memory(len)),
        Backend::Ppmd => mixer.max(ppmd::memory(len)),
        Backend::Mix => mixer,
        Backend::Store | Backend::Deflate | Backend::Zstd | Backend::Lzma => 0,
    }
}

fn with(coder: Coder, source: &Uncoded<'_>) -> Result<Coded, Fault> {
    Ok((coder, coder.compress(source)?))
}

fn smaller(first: Coded, second: Coded) -> Coded {
    if second.1.len() < first.1.len() { second } else { first }
}

fn is_worthwhile(size: usize, other: usize) -> bool {
    (size as u64) * 100 < other as u64 * (100 - WORTHWHILE as u64)
}

fn sample<'a>(source: &Uncoded<'a>) -> Uncoded<'a> {
    let middle = windows(source.bytes.len(), 1, MATCHER_SAMPLE).next().unwrap_or_default();
    Uncoded { bytes: &source.bytes[middle], cuts: &[], ..*source }
}

/// Whether a group looks like keys or base64, by a sample.
fn may_be_random(source: &Uncoded<'_>) -> Result<bool, Fault> {
    Ok(source.bytes.len() >= MIN_RANDOM && is_patternless(sample(source).bytes)?)
}

/// Whether the quickest match finder does about as well as counting the bytes, or worse.
pub(crate) fn is_patternless(sample: &[u8]) -> Result<bool, Fault> {
    Ok(quick_size(sample)? * 100 > entropy(&histogram(sample)) as usize / 8 * PATTERNLESS)
}

/// Whether running a match finder costs little more than finding out if that is worthwhile.
fn is_quick(source: &Uncoded<'_>, matcher: Coder) -> bool {
    matcher == Coder::Zstd && source.settings.matching.zstd != ZstdSearch::Deep
}

/// The choice of the levels whose back end copies earlier bytes.
fn matched(source: &Uncoded<'_>, matcher: Coder) -> Result<Coded, Fault> {
    let is_regular = matches!(source.content, Content::Structure | Content::Symbols);
    if matcher == Coder::Lzma && is_regular && source.bytes.len() >= MIN_REGULAR {
        let quick = zstandard::with_far_matches(source.bytes)?;
        if quick.len() < source.bytes.len() / REGULAR {
            return Ok((Coder::Zstd, quick));
        }
    }
    match source.content {
        Content::Symbols | Content::Noise | Content::Letters => matches_or_counts(source, matcher),
        Content::Words if matcher == Coder::Lzma && lexical::suits(source.bytes) => with(Coder::Lexical, source),
        // Dense codewords look random in a sample, and are not.
        Content::Words if matcher == Coder::Lzma => with(matcher, source),
        _ if !is_quick(source, matcher) && may_be_random(source)? => matches_or_counts(source, matcher),
        Content::Markup | Content::Text | Content::Words | Content::Structure => with(matcher, source),
    }
}

/// Chooses between LZ77 and an entropy coder alone, for numbers and the letters of rare words, which seldom repeat in
/// runs.
fn matches_or_counts(source: &Uncoded<'_>, matcher: Coder) -> Result<Coded, Fault> {
    let (bytes, matching) = (source.bytes, source.settings.matching);
    let count = |bytes: &[u8]| ans::StaticCoder::new(bytes, source.content != Content::Noise && !matching.is_hasty);
    let model = count(bytes);
    let counted = model.size.min(bytes.len());
    let by_counts = || match model.size + model.size / 128 < bytes.len() {
        true => Ok((Coder::Ans, model.compress(bytes))),
        false => with(Coder::Store, source),
    };
    // A search gains little over the quickest match finder on numbers, so where that is far behind, none is made.
    if !matching.is_hasty && bytes.len() < SAMPLED_FROM && quick_size(bytes)? * 100 > counted * FAR_BEHIND {
        return by_counts();
    }
    if is_quick(source, matcher) {
        let quick = with(matcher, source)?;
        // In haste, a stream is coded a second time only for a clear gain.
        let loses = if matching.is_hasty { is_worthwhile(counted, quick.1.len()) } else { counted < quick.1.len() };
        return if loses { by_counts() } else { Ok(quick) };
    }
    let is_noise = source.content == Content::Noise;
    if bytes.len() >= SAMPLED_FROM {
        // The whole shows the far repeats, and the sample what a better search makes of the near ones.
        let (quick, sample) = ((Coder::Zstd, zstandard::with_far_matches(bytes)?), sample(source));
        if !is_worthwhile(quick.1.len(), counted)
            && (is_noise || matcher.compress(&sample)?.len() >= count(sample.bytes).size.min(MATCHER_SAMPLE))
        {
            return Ok(smaller(by_counts()?, quick));
        }
    } else if is_noise && quick_size(bytes)? >= counted {
        return by_counts();
    }
    let searched = with(matcher, source)?;
    if searched.1.len() <= counted { Ok(searched) } else { by_counts() }
}

/// Text goes to `coder`, and numbers to the mixer, unless LZMA does better.
fn statistical(source: &Uncoded<'_>, coder: Coder) -> Result<Coded, Fault> {
    let (len, spares_mixer) = (source.bytes.len(), source.settings.modelling.spares_mixer);
    if !matches!(source.content, Content::Symbols | Content::Noise | Content::Structure) {
        // The mixer is quick on repeats, and far better at the edits between them.
        let mixes_words = source.content == Content::Words && source.settings.modelling.mixes_words;
        let is_repeats = (coder != Coder::Mix || mixes_words) && repeats::coverage(source.bytes) > len / 2;
        if mixes_words && !is_repeats && lexical::suits(source.bytes) {
            return with(Coder::WordMix, source);
        }
        let modelled = with(if is_repeats { Coder::Mix } else { coder }, source)?;
        let size = modelled.1.len();
        let may_lose = source.content == Content::Words
            || size < len / MANY_TIMES
            || size > quick_size(source.bytes)? / 100 * LZMA_AT_BEST;
        return Ok(if may_lose { smaller(modelled, matched(source, Coder::Lzma)?) } else { modelled });
    }
    let cheap = matches_or_counts(source, Coder::Lzma)?;
    let is_noise = cheap.1.len() > len - len / 8;
    if coder == Coder::Mix && is_noise && len > MAX_MIXED_NOISE && matches!(cheap.0, Coder::Zstd | Coder::Ans) {
        // Not quite noise, such as deflated data: LZMA follows its drift, in far less time than the mixer.
        let settings = &source.settings.for_disorder();
        return Ok(smaller(cheap, with(Coder::Lzma, &Uncoded { settings, ..*source })?));
    }
    if len < MIN_MIXED || (is_noise && (len > MAX_MIXED_NOISE || spares_mixer)) {
        return Ok(cheap);
    }
    let mixed = with(Coder::Mix, source)?;
    let toll = if spares_mixer { len / BYTES_PER_SAVED_BYTE } else { 0 };
    Ok(if mixed.1.len() + toll < cheap.1.len() { mixed } else { cheap })
}

//! Numbers a container's distinct values, for its own codec and for those that it may be a partner to.

use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::intern::Interner;
use crate::codec::Settings;
use crate::scan::Span;

// Tunable.
/// A container with more distinct values is no enumeration.
const MAX_ENTRIES: usize = 1 << 20;
/// The sample that must show repeats, and the most distinct values that it may have.
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 128;
const MAX_DISTINCT_SAMPLED: usize = 400;
/// The cache of short values has at most two to the this many slots.
const CACHE_BITS: u32 = 11;
/// Next to no values repeat if fewer than one in this many do.
const RARE_REPEATS: usize = 32;
/// The limits are checked after each so many values, of which one in so many must be short for the cache.
const CHUNK: usize = 4096;
const SHORTNESS_STEP: usize = 61;

/// A container's values, numbered in order of first appearance.
#[derive(Debug)]
pub(crate) struct Profile {
    pub(super) ids: Vec<u32>,
    pub(crate) entries: Vec<Span>,
}

/// A value of up to seven bytes, with its length, as one word that is not zero.
#[inline(always)]
fn word(bytes: &[u8], span: Span) -> Option<u64> {
    let all = u64::from_le_bytes(*bytes.get(span.start as usize..)?.first_chunk()?);
    (span.len < 8).then(|| all << 8 << (56 - 8 * span.len) | u64::from(span.len + 1))
}

impl Profile {
    /// Where there are no trials, it gives up unless a sample shows many repeats.
    pub(crate) fn new(values: Values<'_>, settings: &Settings) -> Option<Self> {
        if settings.trial_size == 0 && values.len() > 2 * SAMPLE_WINDOWS * SAMPLE_WIDTH {
            let mut interner = Interner::new(values.bytes);
            for window in windows(values.len(), SAMPLE_WINDOWS, SAMPLE_WIDTH) {
                values.with(&values.spans[window]).fetched().for_each(|span| _ = interner.intern(span));
            }
            if interner.len() > MAX_DISTINCT_SAMPLED {
                return None;
            }
        }
        let (mut interner, mut ids) = (Interner::new(values.bytes), Vec::with_capacity(values.len()));
        let bits = values.len().max(2).ilog2().min(CACHE_BITS);
        let mut cache = vec![(0, 0); 1 << bits];
        for chunk in values.spans.chunks(CHUNK).map(|spans| values.with(spans)) {
            // The cache pays where nearly every value is short and has been seen.
            if interner.len() * 4 < cache.len() && chunk.spans.iter().step_by(SHORTNESS_STEP).all(|span| span.len < 8) {
                ids.extend(chunk.fetched().map(|span| {
                    let Some(word) = word(values.bytes, span) else { return intern(&mut interner, span) };
                    let slot =
                        &mut cache[((word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize];
                    if slot.0 != word {
                        *slot = (word, intern(&mut interner, span));
                    }
                    slot.1
                }));
            } else {
                ids.extend(chunk.fetched().map(|span| interner.intern(span)));
            }
            let is_hopeless = (settings.patience..values.len() / 2).contains(&ids.len())
                && (ids.len() - interner.len()) * RARE_REPEATS < ids.len();
            if interner.len() > MAX_ENTRIES || is_hopeless {
                return None;
            }
        }
        Some(Self { ids, entries: (0..interner.len() as u32).map(|id| interner.span(id)).collect() })
    }
}

#[inline(never)]
fn intern(interner: &mut Interner<'_>, span: Span) -> u32 {
    interner.intern(span)
}

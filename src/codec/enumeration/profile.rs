//! Numbers a container's distinct values, for its own codec and for those that it may be a partner to.

use crate::base::column::Values;
use crate::base::estimate::windows;
use crate::base::intern::{Interner, ShortCache};
use crate::codec::Settings;
use crate::scan::Span;

// Tunable.
/// A container with more distinct values is no enumeration.
const MAX_ENTRIES: usize = 1 << 20;
/// The sample that must show repeats, and the most distinct values that it may have.
const SAMPLE_WINDOWS: usize = 4;
const SAMPLE_WIDTH: usize = 128;
const MAX_DISTINCT_SAMPLED: usize = 400;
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
        let mut cache = ShortCache::new(values.len());
        for chunk in values.spans.chunks(CHUNK).map(|spans| values.with(spans)) {
            // The cache pays where nearly every value is short and has been seen.
            if interner.len() * 4 < cache.len() && chunk.spans.iter().step_by(SHORTNESS_STEP).all(|span| span.len < 8) {
                let mut look_up = |span| interner.intern(span);
                ids.extend(chunk.fetched().map(|span| cache.id(values.bytes, span, &mut look_up)));
            } else if chunk.spans.iter().step_by(SHORTNESS_STEP).any(|span| span.len > 16) {
                // A long value takes a slow hash, which a comparison with the value before often saves.
                let mut last = (&[][..], None);
                ids.extend(chunk.fetched().map(|span| {
                    let value = span.of(values.bytes);
                    let id = last.1.filter(|_| last.0 == value).unwrap_or_else(|| interner.intern(span));
                    last = (value, Some(id));
                    id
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

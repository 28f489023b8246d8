//! The plain layout, one group of the bytes as they are, and the test of when it is the smaller.

use super::containers::Outcome;
use super::group::{self, Group, Written};
use crate::backend::{Backend, Content, Uncoded, lazy_size, long_size, quick_size};
use crate::base::estimate::windows;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::checksum;
use crate::options::Recipe;
use ahash::AHashSet;
use memchr::memmem;

// Tunable.
/// A block this small is tried both ways. With LZMA, one that is not tiny must first come within this percentage
/// of a lazy search's size.
const SMALL_BLOCK: usize = 128 << 10;
const TINY_BLOCK: usize = 4 << 10;
const LZMA_OVER_LAZY: u64 = 84;
/// Records that recur are sought as repeats of this length.
const LONG_REPEAT: usize = 112;
/// The first estimate takes this fraction of a block, in a few windows.
const SAMPLED_PART: usize = 8;
const WINDOWS: usize = 4;
const MIN_WINDOW: usize = 32 << 10;
/// How much is searched for records that recur, and the most that the back end is tried on.
const REPEATS_SAMPLE: usize = 1 << 20;
const MAX_TRIAL: usize = 512 << 10;
/// The real size may be as little as this percentage of an estimate from windows, or of one from a trial.
const SAMPLE_DOUBT: u64 = 86;
const TRIAL_DOUBT: u64 = 96;
/// On a block that shrinks this many times, a trial tells little, and the back end is quicker.
const SHRUNK: usize = 8;
/// A block with fewer tags than one in this many bytes may not be XML at all.
const SPARSE_MARKUP: usize = 8 << 10;
/// A block that shrinks this many times is all repeats, which a match finder runs through quickly.
const REPETITIVE: usize = 100;

pub(super) fn pack(block: &[u8], recipe: &Recipe) -> Result<Written, Fault> {
    Written::new(&Uncoded { bytes: block, settings: &recipe.coders, content: Content::Markup, cuts: &[], threads: 1 })
}

pub(super) fn open<'a>(payload: &'a [u8], len: usize, budget: &Budget) -> Result<Group<'a>, Fault> {
    let groups = group::read_all(payload, budget)?;
    ensure(groups.len() == 1 && groups[0].len == len, "a plain block's length differs from its header's")?;
    Ok(groups[0])
}

/// Whether the back end alone might beat the containers, so that it is worth running to find out.
///
/// Three estimates, each slower and closer than the last, get their chance to say no.
pub(super) fn may_win(block: &[u8], containers: &Outcome, recipe: &Recipe) -> Result<bool, Fault> {
    let (size, backend) = (containers.payload.len(), recipe.coders.backend);
    // The least that each back end is expected to make of the quickest match finder's size, in percent.
    let (percent, is_slow) = match backend {
        Backend::Store => return Ok(size > block.len()),
        Backend::Deflate => (85, false),
        Backend::Zstd => (78, false),
        Backend::Lzma => (72, true),
        Backend::Bwt | Backend::Ppmd | Backend::Mix => (62, true),
    };
    let is_sparse = containers.tags < block.len() / SPARSE_MARKUP;
    // Noise is as large either way, and would hide the difference in the rest.
    let less_noise = |size: usize| size.saturating_sub(containers.noise) as u64;
    let beats = |other: usize, percent: u64| less_noise(size) * 100 > less_noise(other) * percent;
    if block.len() <= SMALL_BLOCK {
        if backend != Backend::Lzma || block.len() <= TINY_BLOCK {
            return Ok(true);
        }
        let lazy = lazy_size(block)?;
        return Ok(beats(lazy, if lazy < block.len() / SHRUNK { percent } else { LZMA_OVER_LAZY }));
    }
    let is_all_repeats = size < block.len() / REPETITIVE;
    let sample = || {
        let width = (block.len() / SAMPLED_PART / WINDOWS).max(MIN_WINDOW);
        windows(block.len(), WINDOWS, width).map(|window| &block[window]).collect::<Vec<_>>().concat()
    };
    if recipe.coders.matching.is_hasty && !is_slow {
        // A test costs a good part of packing here, so only a block with few tags gets one.
        let is_close = |sample: Vec<u8>| {
            pack(&sample, recipe).map(|it| beats(scaled(it.bytes.len(), block.len(), sample.len()), SAMPLE_DOUBT))
        };
        return Ok(containers.is_irregular || is_all_repeats || (is_sparse && is_close(sample())?));
    }
    let is_close = || -> Result<bool, Fault> {
        let sample = sample();
        let guess = scaled(quick_size(&sample)?, block.len(), sample.len());
        // A sample overrates a block that is all repeats, since it pays for the first copy many times over.
        Ok((is_all_repeats || beats(guess, percent * SAMPLE_DOUBT / 100)) && beats(quick_size(block)?, percent))
    };
    // Whole records that recur cost one match each, but one value in each of their containers.
    let has_hidden_repeats = || -> Result<bool, Fault> {
        let start = &block[..block.len().min(REPEATS_SAMPLE)];
        if !has_long_repeats(start) {
            return Ok(false);
        }
        let long = long_size(start)?;
        Ok(beats(scaled(long, block.len(), start.len()), percent / 2) && long * 4 < quick_size(start)? * 3)
    };
    if !(containers.is_irregular || (is_sparse && is_slow) || is_close()? || (is_slow && has_hidden_repeats()?)) {
        return Ok(false);
    }
    if !is_slow {
        return Ok(true);
    }
    // See how this back end compares with a lazy search on this data.
    let sample = &block[block.len() / 2..][..(block.len() / 2 / SAMPLED_PART).clamp(MIN_WINDOW, MAX_TRIAL)];
    let expected = scaled(lazy_size(block)?, pack(sample, recipe)?.bytes.len(), lazy_size(sample)?);
    let is_repetitive = expected < block.len() / SHRUNK;
    let is_short = block.len() < SMALL_BLOCK * SAMPLED_PART;
    Ok(is_repetitive && is_short || beats(expected, if is_repetitive { SAMPLE_DOUBT } else { TRIAL_DOUBT }))
}

/// Whether a quarter of the bytes lie in stretches of `LONG_REPEAT` bytes that came before, by sampled hashing.
fn has_long_repeats(bytes: &[u8]) -> bool {
    const PROBES: usize = 16;
    let steps = bytes.windows(2 * LONG_REPEAT).step_by(LONG_REPEAT);
    let (between, mut seen, mut hits) = (steps.len() / PROBES + 1, AHashSet::with_capacity(steps.len()), 0);
    for (index, step) in steps.enumerate() {
        if index % between == between - 1 {
            hits += usize::from(step.windows(LONG_REPEAT).any(|window| seen.contains(&checksum(window))));
        }
        seen.insert(checksum(&step[..LONG_REPEAT]));
    }
    4 * hits >= PROBES
}

fn scaled(size: usize, times: usize, over: usize) -> usize {
    (size as u64 * times as u64 / over.max(1) as u64) as usize
}

/// Whether a block is binary data with next to no tags, so that splitting it is a waste of time.
pub(super) fn is_binary(text: &[u8]) -> bool {
    let sample = || windows(text.len(), 16, 1 << 10).map(|window| &text[window]);
    sample().filter(|window| window.contains(&0)).count() > 8
        && memmem::find_iter(text, b">\n")
            .chain(memmem::find_iter(text, b"><"))
            .nth(text.len() / SPARSE_MARKUP)
            .is_none()
}

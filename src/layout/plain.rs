//! The plain layout, one group of the bytes as they are, and the test of when it is the smaller.

use super::containers::Outcome;
use super::group::{self, Group, Written};
use crate::backend::{Backend, Content, Uncoded, lazy_size, long_size, quick_size};
use crate::base::estimate::windows;
use crate::base::fault::{Budget, Fault, ensure};
use crate::options::Recipe;
use memchr::memmem;

// Tunable.
/// A block this small is always tried both ways.
const SMALL_BLOCK: usize = 128 << 10;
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
    let is_odd = containers.is_irregular || containers.tags < block.len() / SPARSE_MARKUP;
    if block.len() <= SMALL_BLOCK {
        return Ok(true);
    }
    let is_all_repeats = size < block.len() / REPETITIVE;
    if recipe.coders.matching.is_hasty && !is_slow {
        // Here a test would cost as much as packing.
        return Ok(is_odd || is_all_repeats);
    }
    // Noise is as large either way, and would hide the difference in the rest.
    let less_noise = |size: usize| size.saturating_sub(containers.noise) as u64;
    let beats = |other: usize, percent: u64| less_noise(size) * 100 > less_noise(other) * percent;
    let is_close = || -> Result<bool, Fault> {
        let width = (block.len() / SAMPLED_PART / WINDOWS).max(MIN_WINDOW);
        let sample = windows(block.len(), WINDOWS, width).map(|window| &block[window]).collect::<Vec<_>>().concat();
        let guess = scaled(quick_size(&sample)?, block.len(), sample.len());
        // A sample overrates a block that is all repeats, since it pays for the first copy many times over.
        Ok((is_all_repeats || beats(guess, percent * SAMPLE_DOUBT / 100)) && beats(quick_size(block)?, percent))
    };
    // Whole records that recur cost one match each, but one value in each of their containers.
    let has_hidden_repeats = || -> Result<bool, Fault> {
        let start = &block[..block.len().min(REPEATS_SAMPLE)];
        let long = long_size(start)?;
        Ok(beats(scaled(long, block.len(), start.len()), percent / 2) && long * 4 < quick_size(start)? * 3)
    };
    if !(is_odd || is_close()? || (is_slow && has_hidden_repeats()?)) {
        return Ok(false);
    }
    if !is_slow || block.len() < SMALL_BLOCK * SAMPLED_PART {
        return Ok(true);
    }
    // See how this back end compares with a lazy search on this data.
    let sample = &block[block.len() / 2..][..(block.len() / 2 / SAMPLED_PART).clamp(SMALL_BLOCK, MAX_TRIAL)];
    let expected = scaled(lazy_size(block)?, pack(sample, recipe)?.bytes.len(), lazy_size(sample)?);
    let is_repetitive = expected < block.len() / SHRUNK;
    Ok(beats(expected, if is_repetitive { SAMPLE_DOUBT } else { TRIAL_DOUBT }))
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

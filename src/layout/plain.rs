//! The plain layout, one group of the bytes as they are, and the test of when it is the smaller.

use super::containers::Outcome;
use super::group::{self, Group, Written};
use crate::backend::{Backend, Content, Uncoded, has_hidden_repeats, quick_size};
use crate::base::estimate::windows;
use crate::base::fault::{Budget, Fault, ensure};
use crate::options::Recipe;
use memchr::memmem;

// Tunable.
/// A block this small is always tried both ways.
const SMALL_BLOCK: usize = 128 << 10;
const SAMPLE_LEN: usize = 512 << 10;
/// A block with fewer tags than one in this many bytes may not be XML at all.
const SPARSE_MARKUP: usize = 8 << 10;
/// A block that shrinks this many times is all repeats, which a match finder runs through quickly.
const REPETITIVE: usize = 100;

pub(super) fn pack(block: &[u8], recipe: &Recipe) -> Result<Written, Fault> {
    Written::new(&Uncoded { bytes: block, settings: &recipe.coders, content: Content::Markup, cuts: &[] })
}

pub(super) fn open<'a>(payload: &'a [u8], len: usize, budget: &Budget) -> Result<Group<'a>, Fault> {
    let groups = group::read_all(payload, budget)?;
    ensure(groups.len() == 1 && groups[0].len == len, "a plain block's length differs from its header's")?;
    Ok(groups[0])
}

/// Whether the back end alone might beat the containers, so that it is worth running to find out.
pub(super) fn may_win(block: &[u8], containers: &Outcome, recipe: &Recipe) -> Result<bool, Fault> {
    let size = containers.payload.len();
    if recipe.coders.backend == Backend::Store {
        return Ok(size > block.len());
    }
    if block.len() <= SMALL_BLOCK || containers.is_irregular || containers.tags < block.len() / SPARSE_MARKUP {
        return Ok(true);
    }
    // The least that each back end is expected to make of the quickest match finder's size, in percent.
    let percent = match recipe.coders.backend {
        // Here the test would cost as much as packing.
        Backend::Zstd | Backend::Deflate if recipe.coders.matching.is_hasty => {
            return Ok(size < block.len() / REPETITIVE);
        }
        Backend::Deflate => 85,
        Backend::Zstd => 78,
        // Whole records that recur cost one match each, but one value in each of their containers.
        _ if has_hidden_repeats(block)? => return Ok(true),
        Backend::Lzma => 72,
        _ => 62,
    };
    // Noise is as large either way, and would hide the difference in the rest.
    let (ours, quick) = (size.saturating_sub(containers.noise), quick_size(block)?.saturating_sub(containers.noise));
    let beats = |percent: u64| ours as u64 * 100 > quick as u64 * percent;
    if !beats(percent) || block.len() < 8 * SAMPLE_LEN {
        return Ok(beats(percent));
    }
    // On a large block, first see what this back end makes of this data. It does somewhat better on the whole.
    let sample = &block[block.len() / 2..][..SAMPLE_LEN];
    Ok(beats(pack(sample, recipe)?.bytes.len() as u64 * 90 / quick_size(sample)? as u64))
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

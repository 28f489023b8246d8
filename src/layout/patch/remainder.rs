//! Weighs what is new in a block, and picks the stretches that go to the remainder when that is too much to spell.
//!
//! The remainder is packed as an ordinary block is, which is many times quicker. All of it is tunable.

use super::align::{Turn, difference, is_numeric};
use super::spell::Recent;
use super::tokens::Text;
use crate::backend::mix::hash;
use std::ops::Range;

/// A stretch ends where keeping tokens has gained so many bytes, and is taken if it has so many new ones. Short
/// stretches pack badly, so they go only if this many times too much is left after the long ones.
const LONG: (usize, usize) = (96, 2048);
const SHORT: (usize, usize) = (16, 32);
const OVERRUN: usize = 2;
/// How many tokens a stretch may grow by, so that it holds whole records.
const MAX_PADDING: usize = 8;
/// A token that the block has had within so many would be as cheap in the remainder.
const RECENT: usize = 1 << 14;

/// What there is to spell.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Novelty {
    pub(super) bytes: usize,
    pub(super) tokens: usize,
    /// Of any kind.
    pub(super) edits: usize,
}

/// Shows `visit` each of the block's tokens, and unless it is kept, how many of its bytes are new.
fn walk(text: &Text, turns: &[Turn], mut visit: impl FnMut(usize, Option<usize>)) {
    let (mut pairs, mut last) = (Recent::new(), Recent::new());
    for (number, turn) in turns.iter().enumerate() {
        let end = turns.get(number + 1).map_or(text.count(), |next| next.at as usize);
        for (since, token) in (turn.at as usize..end).enumerate() {
            let old = turn.cursor as usize + since.saturating_sub(turn.inserts.into());
            let new = text.hashes[token];
            if text.hashes[old] == new {
                visit(token, None);
            } else if pairs.insert(hash(text.hashes[old], new)) & last.insert(new) {
                let changed = difference(text.token(old), text.token(token));
                visit(token, Some(if is_numeric(changed) { 1 } else { changed.len() + 1 }));
            } else {
                visit(token, Some(0));
            }
        }
    }
}

/// The stretches of tokens that go to the remainder, in order, and what is then left to spell: about `most` bytes or fewer.
pub(super) fn choose(text: &Text, turns: &[Turn], most: usize) -> (Novelty, Vec<Range<usize>>) {
    let mut chosen = (novelty(text, turns, &[]), Vec::new());
    for (limit, (gain, least)) in [(most, LONG), (most.saturating_mul(OVERRUN), SHORT)] {
        if chosen.0.bytes > limit {
            let taken = stretches(text, turns, gain, least);
            chosen = (novelty(text, turns, &taken), taken);
        }
    }
    chosen
}

/// What is new outside the stretches that are `taken`.
fn novelty(text: &Text, turns: &[Turn], taken: &[Range<usize>]) -> Novelty {
    let (mut sum, mut taken) = (Novelty { edits: 4 * turns.len(), ..Novelty::default() }, taken.iter().peekable());
    walk(text, turns, |token, state| {
        let Some(new) = state else { return };
        while taken.next_if(|stretch| stretch.end <= token).is_some() {}
        if taken.peek().is_none_or(|stretch| token < stretch.start) {
            let is_spelt = usize::from(new > 1);
            sum = Novelty { bytes: sum.bytes + new * is_spelt, tokens: sum.tokens + is_spelt, edits: sum.edits + 1 };
        }
    });
    sum
}

/// The stretches with `least` new bytes or more that owe next to nothing to earlier tokens.
fn stretches(text: &Text, turns: &[Turn], gain: usize, least: usize) -> Vec<Range<usize>> {
    let mut last_met = vec![0_u32; 4 * RECENT];
    let (mut found, mut open): (Vec<Range<usize>>, _) = (Vec::new(), 0..0);
    // Gains are in sixteenths of a byte: that inside the open stretch, and that since its end.
    let (mut new_bytes, mut inside, mut since) = (0, 0, 0);
    let mut close = |stretch: Range<usize>, new_bytes: usize, inside: usize| {
        if new_bytes < least || new_bytes < inside / 8 {
            return;
        }
        // It ends with the token that came before it, so that the stretches join up as the records did.
        let mut ends = stretch.end..=text.count().min(stretch.end + MAX_PADDING);
        let end = ends.find(|&end| text.hashes[end - 1] == text.hashes[stretch.start - 1]).unwrap_or(stretch.end);
        match found.last_mut() {
            Some(last) if last.end >= stretch.start => last.end = last.end.max(end),
            _ => found.push(stretch.start..end),
        }
    };
    walk(text, turns, |token, state| {
        let met = std::mem::replace(&mut last_met[text.hashes[token] as usize % (4 * RECENT)], token as u32) as usize;
        match state {
            Some(0) => {}
            Some(new) => {
                if since >= 16 * gain || open.is_empty() {
                    close(std::mem::replace(&mut open, token..token), new_bytes, inside);
                    (new_bytes, inside, since) = (0, 0, 0);
                }
                (open.end, new_bytes, inside, since) = (token + 1, new_bytes + new, inside + since, 0);
            }
            None => {
                let is_common = text.hashes[met] == text.hashes[token] && token - met < RECENT;
                since += text.token(token).len() * if is_common { 1 } else { 16 };
            }
        }
    });
    close(open, new_bytes, inside);
    found
}

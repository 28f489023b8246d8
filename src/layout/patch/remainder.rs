//! Weighs what is new in a block, and picks the stretches that go to the remainder when that is too much to spell.
//!
//! The remainder is packed as an ordinary block is, which is many times quicker. All of it is tunable.

use super::align::{Turn, difference, is_numeric};
use super::spell::Recent;
use super::tokens::Text;
use crate::backend::mix::hash;
use std::ops::Range;

/// A stretch ends where keeping tokens has gained so many bytes, and is taken if it has so many new ones.
const GAIN: usize = 16;
const MIN_NEW: usize = 32;
/// A jump takes about as long to code as so many bytes.
const JUMP_BYTES: usize = 4;
/// How many tokens a stretch may grow by, so that it holds whole records.
const MAX_PADDING: usize = 48;
const COUNTERS: usize = 1 << 22;

/// What there is to spell.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Novelty {
    pub(super) bytes: usize,
    pub(super) tokens: usize,
}

/// Shows `visit` each of the block's tokens, and either how many of its bytes are new or which token it repeats.
fn walk(text: &Text, turns: &[Turn], mut visit: impl FnMut(usize, Result<usize, usize>)) {
    let (mut pairs, mut last) = (Recent::new(), Recent::new());
    for (number, turn) in turns.iter().enumerate() {
        let end = turns.get(number + 1).map_or(text.count(), |next| next.at as usize);
        for (since, token) in (turn.at as usize..end).enumerate() {
            let old = turn.cursor as usize + since.saturating_sub(turn.inserts.into());
            let new = text.hashes[token];
            if text.hashes[old] == new {
                visit(token, if since == 0 && number > 0 { Ok(JUMP_BYTES) } else { Err(old) });
            } else if pairs.insert(hash(text.hashes[old], new)) & last.insert(new) {
                let changed = difference(text.token(old), text.token(token));
                visit(token, Ok(if is_numeric(changed) { 1 } else { changed.len() + 1 }));
            } else {
                visit(token, Ok(0));
            }
        }
    }
}

/// What is new outside the stretches that are `taken`.
pub(super) fn novelty(text: &Text, turns: &[Turn], taken: &[Range<usize>]) -> Novelty {
    let (mut sum, mut taken) = (Novelty::default(), taken.iter().peekable());
    walk(text, turns, |token, state| {
        if let Ok(new @ 2..) = state {
            while taken.next_if(|stretch| stretch.end <= token).is_some() {}
            if taken.peek().is_none_or(|stretch| token < stretch.start) {
                sum = Novelty { bytes: sum.bytes + new, tokens: sum.tokens + 1 };
            }
        }
    });
    sum
}

/// The stretches of tokens that owe next to nothing to the first `window`, in order.
pub(super) fn stretches(text: &Text, window: usize, turns: &[Turn]) -> Vec<Range<usize>> {
    // A token that is common in the window is as cheap in the remainder.
    let mut counts = vec![0_u8; window.next_power_of_two().saturating_mul(4).min(COUNTERS)];
    let mask = counts.len() - 1;
    for &token in &text.hashes[..window] {
        counts[token as usize & mask] = counts[token as usize & mask].saturating_add(1);
    }
    let (mut found, mut open): (Vec<Range<usize>>, _) = (Vec::new(), 0..0);
    // Gains are in sixteenths of a byte: that inside the open stretch, and that since its end.
    let (mut new_bytes, mut inside, mut since) = (0, 0, 0);
    let mut close = |stretch: Range<usize>, new_bytes: usize, inside: usize| {
        if new_bytes < MIN_NEW || new_bytes < inside / 8 {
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
    walk(text, turns, |token, state| match state {
        Ok(0) => {}
        Ok(new) => {
            if since >= 16 * GAIN || open.is_empty() {
                close(std::mem::replace(&mut open, token..token), new_bytes, inside);
                (new_bytes, inside, since) = (0, 0, 0);
            }
            (open.end, new_bytes, inside, since) = (token + 1, new_bytes + new, inside + since, 0);
        }
        Err(old) => {
            let is_rare = old < window && counts[text.hashes[old] as usize & mask] <= 3;
            since += text.token(token).len() * if is_rare { 16 } else { 1 };
        }
    });
    close(open, new_bytes, inside);
    found
}

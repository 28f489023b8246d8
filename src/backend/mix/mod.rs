//! Context mixing: many predictions of each binary decision, weighed by how well each has done.
//!
//! `network` turns contexts into probabilities, `text` supplies the contexts of bytes, and `stream`
//! is the coder of one group. The statistical layout drives the same parts in document order.
//! A decoder repeats every prediction, so each number in this folder is frozen unless marked tunable.

mod contexts;
mod counters;
mod effort;
mod gate;
pub(crate) mod history;
pub(crate) mod network;
pub(crate) mod prefix_codes;
pub(super) mod stream;
mod symbols;
pub(crate) mod text;
mod words;

pub(crate) use effort::Effort;
pub(crate) use gate::Gate;

/// Combines two hashes.
#[inline(always)]
pub(crate) fn hash(a: u32, b: u32) -> u32 {
    fold(u64::from(a) << 32 | u64::from(b))
}

/// Hashes 64 bits to 32.
#[inline(always)]
pub(crate) fn fold(value: u64) -> u32 {
    let product = u128::from(value ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u32) ^ (product >> 32) as u32
}

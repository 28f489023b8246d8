//! An LZ77 match finder over token starts, so that the first pass cuts and hashes repeated text only once.
//! Escaped HTML and the revisions of a page are mostly such text. Every number here is tunable.

use crate::scan::common_prefix;

/// So many bytes are hashed, and a shorter repeat is not worth a copy.
const CONTEXT: usize = 32;
const MIN_LEN: usize = 64;
/// A copy may cover far less than its repeat, so without a bound the comparisons would take quadratic time.
const MAX_LEN: usize = 1 << 10;
/// A copy stops this far before the end of its repeat, so the character after its last token is the same too.
const MARGIN: u32 = 4;
const BYTES_PER_SLOT: usize = 16;
const MAX_SLOTS: usize = 1 << 16;

pub(super) struct RepeatFinder {
    /// Where each token of the text starts in the block.
    pub(super) starts: Vec<u32>,
    /// The number and the offset of each value's end.
    value_ends: Vec<(usize, u32)>,
    /// By a hash of its first bytes, the number of a token plus one.
    slots: Vec<u32>,
}

impl RepeatFinder {
    pub(super) fn new(size: usize) -> Self {
        Self {
            starts: Vec::with_capacity(size / 3),
            value_ends: Vec::new(),
            slots: vec![0; (size / BYTES_PER_SLOT).clamp(1, MAX_SLOTS)],
        }
    }

    pub(super) fn end_value(&mut self, end: usize) {
        self.value_ends.push((self.starts.len(), end as u32));
        self.starts.push(end as u32);
    }

    /// Enters the token that starts at `at`, and returns an earlier one with the length of the text that both begin.
    #[inline]
    pub(super) fn find(&mut self, text: &[u8], at: usize) -> Option<(usize, usize)> {
        let words = text[at..].first_chunk::<CONTEXT>()?.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let hash = words.fold(0, |hash: u64, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let slot = (((hash >> 32) * self.slots.len() as u64) >> 32) as usize;
        let source = std::mem::replace(&mut self.slots[slot], self.starts.len() as u32 + 1).checked_sub(1)? as usize;
        let earlier = text.get(*self.starts.get(source)? as usize..)?;
        let mut len = 0;
        for (earlier, here) in earlier.as_chunks().0.iter().zip(text[at..].as_chunks().0).take(MAX_LEN / CONTEXT) {
            let same = common_prefix(earlier, here);
            len += same;
            if same < here.len() {
                break;
            }
        }
        (len >= MIN_LEN).then_some((source, len))
    }

    /// Repeats at `at` the tokens from `source` on that lie within `len` bytes, up to one that has no id in `uses`.
    /// Returns how many bytes they cover.
    pub(super) fn copy(&mut self, source: usize, len: usize, at: usize, ids: &mut Vec<u32>, uses: &mut [u32]) -> usize {
        let first = self.starts[source];
        // A copy must not reach the end of the source's value, where a token may have been cut short.
        let value_end = self.value_ends.get(self.value_ends.partition_point(|&(token, _)| token < source));
        let limit = (first + len as u32).min(value_end.map_or(u32::MAX, |&(_, end)| end)).saturating_sub(MARGIN);
        let mut end = source;
        for (&id, &next) in ids[source..].iter().zip(&self.starts[source + 1..]) {
            let Some(uses) = uses.get_mut(id as usize).filter(|_| next <= limit) else { break };
            *uses += 1;
            end += 1;
        }
        let (old, shift) = (self.starts.len(), (at as u32).wrapping_sub(first));
        ids.extend_from_within(source..end);
        self.starts.extend_from_within(source..end);
        self.starts[old..].iter_mut().for_each(|start| *start = start.wrapping_add(shift));
        (self.starts[end] - first) as usize
    }
}

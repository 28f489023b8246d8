//! The head of an index: the shapes, and where every piece lies and what it holds.

use super::bwt::Sizes;
use super::walk;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::wire::{Reader, put_size};
use crate::layout::tree::alphabet::Alphabet;
use crate::layout::tree::part;
use crate::layout::tree::transform::Census;
use std::ops::Range;

/// Frozen: the nodes in a piece of labels.
pub(crate) const PIECE: usize = 8 << 10;
/// Frozen: the payload starts with the length of the head's part, in this many bytes.
pub(crate) const PREFIX: usize = 4;
/// Frozen: what a reader holds for each byte of the head's stream, the shapes apart.
const COST_PER_BYTE: u64 = 32;
const MAX_TOTAL: usize = i32::MAX as usize;

#[derive(Debug)]
pub(crate) struct LabelPiece {
    pub(crate) extent: Range<usize>,
    /// The labels that it holds, rising, and how often each.
    pub(crate) uses: Vec<(u16, u16)>,
}

impl LabelPiece {
    /// Codes a piece: its entry in the head, and its part.
    pub(crate) fn encode(labels: &[u16]) -> Result<(Vec<u8>, Vec<u8>), Fault> {
        let mut sorted = labels.to_vec();
        sorted.sort_unstable();
        let uses: Vec<(u16, usize)> = sorted.chunk_by(u16::eq).map(|equal| (equal[0], equal.len())).collect();
        let (mut entry, mut codes) = (Vec::new(), Vec::with_capacity(labels.len()));
        labels.iter().for_each(|&label| put_size(&mut codes, uses.partition_point(|&(other, _)| other < label)));
        let part = part::single(&codes)?;
        put_size(&mut entry, part.len());
        put_size(&mut entry, uses.len());
        let mut next = 0;
        for (label, count) in uses {
            put_size(&mut entry, usize::from(label) - next);
            put_size(&mut entry, count);
            next = usize::from(label) + 1;
        }
        Ok((entry, part))
    }

    /// Fails unless the piece agrees with `uses`, so that rank and select can trust those.
    pub(crate) fn decode(&self, part: &[u8]) -> Result<Vec<u16>, Fault> {
        let codes = part::stream(&mut part::open(part)?, part::at_most(2 * PIECE))?;
        let (mut reader, mut labels) = (Reader::new(&codes), Vec::with_capacity(codes.len()));
        let mut seen = vec![0; self.uses.len()];
        while !reader.rest().is_empty() {
            let place = reader.size(self.uses.len() - 1)?;
            seen[place] += 1;
            labels.push(self.uses[place].0);
        }
        ensure(self.uses.iter().map(|&(_, count)| count).eq(seen), "a piece of labels differs from its table")?;
        Ok(labels)
    }
}

#[derive(Debug)]
pub(crate) struct Bucket {
    pub(crate) sizes: Sizes,
    /// Where it starts in the payload, and the place of its first value among all values.
    pub(crate) offset: usize,
    pub(crate) first_value: usize,
}

#[derive(Debug)]
pub(crate) struct Head {
    /// The length of the block.
    pub(crate) len: usize,
    pub(crate) alphabet: Alphabet,
    pub(crate) census: Census,
    pub(crate) pieces: Vec<LabelPiece>,
    pub(crate) buckets: Vec<Bucket>,
}

/// What reading a head takes, given the length of its stream.
pub(crate) fn memory(stream_len: usize, buckets: impl Iterator<Item = Sizes>) -> u64 {
    stream_len as u64 * COST_PER_BYTE + buckets.map(|sizes| sizes.table_memory()).sum::<u64>()
}

/// What decoding all buckets takes: each twice over, and the links of one.
pub(crate) fn text_memory(buckets: impl Iterator<Item = Sizes> + Clone) -> u64 {
    let largest = buckets.clone().map(|sizes| walk::memory(sizes.rows, sizes.values)).max().unwrap_or(0);
    2 * buckets.map(|sizes| sizes.rows as u64).sum::<u64>() + largest + part::CODER_MEMORY
}

/// Where the head's part lies, given the first `PREFIX` bytes of the payload.
pub(crate) fn extent(prefix: &[u8], payload_len: usize) -> Result<Range<usize>, Fault> {
    let len = Reader::new(prefix).u32()? as usize;
    ensure(len <= payload_len.saturating_sub(PREFIX), "an index's head runs past its end")?;
    Ok(PREFIX..PREFIX + len)
}

impl Head {
    pub(crate) fn decode(part: &[u8], payload_len: usize, max_len: usize, budget: &Budget) -> Result<Self, Fault> {
        const WRONG: &str = "an index's head does not add up";
        let stream = part::stream(&mut part::open(part)?, |len| budget.take(len as u64 * COST_PER_BYTE))?;
        let mut reader = Reader::new(&stream);
        let len = reader.size(max_len)?;
        let alphabet = Alphabet::read(&mut reader, budget)?;
        let mut offset = PREFIX + part.len();

        let (nodes, mut pieces) = (reader.size(MAX_TOTAL)?, Vec::new());
        let mut totals = vec![0; alphabet.labels.len()];
        for first in (0..nodes).step_by(PIECE) {
            let extent = offset..offset + reader.size(payload_len - offset)?;
            offset = extent.end;
            let (mut uses, mut next, mut left) = (Vec::new(), 0, PIECE.min(nodes - first));
            for _ in 0..reader.size(PIECE)? {
                let (label, count) = (next + reader.size(u16::MAX.into())?, reader.size(left)?);
                *totals.get_mut(label).ok_or(Fault::Corrupt(WRONG))? += count;
                uses.push((label as u16, count as u16));
                (next, left) = (label + 1, left - count);
            }
            ensure(left == 0, WRONG)?;
            pieces.push(LabelPiece { extent, uses });
        }
        let census = Census::new(&alphabet, &totals)?;

        let (mut buckets, mut first_value) = (Vec::new(), 0);
        while first_value < census.values {
            let (values, rows) = (reader.size(census.values - first_value)?, reader.size(MAX_TOTAL)?);
            let stored = reader.size(payload_len - offset)?;
            let sizes = Sizes { values, rows, stored, table: reader.size(stored)? };
            ensure(0 < values && values <= rows, WRONG)?;
            budget.take(sizes.table_memory())?;
            buckets.push(Bucket { sizes, offset, first_value });
            (offset, first_value) = (offset + stored, first_value + values);
        }
        // An escape doubles a byte, and an empty value takes two rows.
        let rows: u64 = buckets.iter().map(|bucket| bucket.sizes.rows as u64).sum();
        let fits =
            census.markup.max(census.values as u64) <= len as u64 && rows <= 2 * (len as u64 + census.values as u64);
        ensure(fits && offset == payload_len, WRONG)?;
        Ok(Self { len, alphabet, census, pieces, buckets })
    }
}

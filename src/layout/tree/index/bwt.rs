//! A bucket as the Burrows-Wheeler transform of its values: a table, then the pieces.
//!
//! A *row* is a suffix of a value, in sorted order, and holds the byte before that suffix. Equal
//! suffixes keep the order of their values, so row `i` is the end of value `i`: a value is read by
//! walking back from there, and a hit is traced to its value by walking forward. No sample of the
//! suffix array is needed.

use super::runs::{self, Counts, PIECE, Run, Runs};
use super::walk::{self, Link};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};
use crate::layout::tree::buckets::END;
use crate::layout::tree::part;
use libsais::SuffixArrayConstruction;
use std::ops::Range;

/// The sizes that the head of an index records for a bucket.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) values: usize,
    pub(crate) rows: usize,
    /// The stored lengths of the table, and of the table and the pieces together.
    pub(crate) table: usize,
    pub(crate) stored: usize,
}

impl Sizes {
    fn pieces(&self) -> usize {
        self.rows.div_ceil(PIECE)
    }

    /// The most that the table's stream can hold.
    fn max_table(&self) -> usize {
        258 + self.pieces() * (257 * 3)
    }

    /// The most that the table takes, while it is read and after.
    pub(crate) fn table_memory(&self) -> u64 {
        3 * self.max_table() as u64
    }
}

/// Codes the `values` values that `buckets::join` has spelled as `text`.
pub(crate) fn encode(text: &[u8], values: usize) -> Result<(Sizes, Vec<u8>), Fault> {
    let construction = SuffixArrayConstruction::for_text(text).in_owned_buffer32().single_threaded();
    let suffixes = construction.generalized_suffix_array().run().map_err(|_| Fault::OutOfMemory)?.into_vec();
    let before = |&start: &i32| text.get((start as usize).wrapping_sub(1)).copied().unwrap_or(END);
    let pieces = suffixes.chunks(PIECE).map(|piece| runs::encode(&piece.iter().map(before).collect::<Vec<_>>()));
    let pieces = pieces.collect::<Result<Vec<_>, _>>()?;

    let occurs = |&byte: &u8| pieces.iter().any(|(_, counts)| counts[usize::from(byte)] > 0);
    let (bytes, mut table) = ((0..=255).filter(occurs).collect::<Vec<u8>>(), Vec::new());
    put_bytes(&mut table, &bytes);
    pieces.iter().for_each(|(part, _)| put_size(&mut table, part.len()));
    for &byte in &bytes {
        pieces.iter().for_each(|(_, counts)| put_size(&mut table, counts[usize::from(byte)].into()));
    }
    let mut stored = part::single(&table)?;
    let table = stored.len();
    pieces.iter().for_each(|(part, _)| stored.extend_from_slice(part));
    Ok((Sizes { values, rows: text.len(), table, stored: stored.len() }, stored))
}

#[derive(Debug)]
pub(crate) struct Table {
    /// The bytes that occur, rising, and each one's place among them.
    bytes: Vec<u8>,
    places: [u8; 256],
    pub(crate) pieces: usize,
    /// For each byte and then each piece: the row that the piece's first such byte leads back to.
    /// The list rises, and ends with the number of rows.
    firsts: Vec<u32>,
    /// Where each piece starts in the bucket, and where the last ends.
    offsets: Vec<usize>,
}

impl Table {
    pub(crate) fn decode(part: &[u8], sizes: &Sizes) -> Result<Self, Fault> {
        const WRONG: &str = "a bucket differs from its table";
        let table = part::stream(&mut part::open(part)?, part::at_most(sizes.max_table()))?;
        let (mut reader, pieces) = (Reader::new(&table), sizes.pieces());
        let bytes = reader.bytes()?.to_vec();
        ensure(bytes.first() == Some(&END) && bytes.is_sorted_by(|a, b| a < b), WRONG)?;
        let mut places = [0; 256];
        bytes.iter().enumerate().for_each(|(place, &byte)| places[usize::from(byte)] = place as u8);
        let mut offsets = vec![sizes.table];
        for piece in 0..pieces {
            offsets.push(offsets[piece] + reader.size(sizes.stored - offsets[piece])?);
        }
        let (mut firsts, mut lens) = (Vec::with_capacity(bytes.len() * pieces + 1), vec![0; pieces]);
        firsts.push(0);
        for _ in &bytes {
            for (piece, len) in lens.iter_mut().enumerate() {
                let count = reader.size((sizes.rows - piece * PIECE).min(PIECE) - *len)?;
                *len += count;
                firsts.push(firsts[firsts.len() - 1] + count as u32);
            }
        }
        let is_full = firsts.last() == Some(&(sizes.rows as u32)) && firsts[pieces] as usize == sizes.values;
        ensure(is_full && offsets[pieces] == sizes.stored, WRONG)?;
        Ok(Self { bytes, places, pieces, firsts, offsets })
    }

    /// Where a piece lies in the bucket.
    pub(crate) fn extent(&self, piece: usize) -> Range<usize> {
        self.offsets[piece]..self.offsets[piece + 1]
    }

    pub(crate) fn counts(&self, piece: usize) -> Counts {
        let mut counts = [0; 256];
        for &byte in &self.bytes {
            counts[usize::from(byte)] = (self.first(byte, piece + 1) - self.first(byte, piece)) as u16;
        }
        counts
    }

    pub(crate) fn holds(&self, byte: u8) -> bool {
        self.bytes[usize::from(self.places[usize::from(byte)])] == byte
    }

    /// The row that the first `byte` in or after `piece` leads back to. The bucket must hold `byte`.
    #[inline]
    pub(crate) fn first(&self, byte: u8, piece: usize) -> usize {
        self.firsts[usize::from(self.places[usize::from(byte)]) * self.pieces + piece] as usize
    }

    /// Which byte leads back to `row`: its value, its piece, and its rank there.
    #[inline]
    pub(crate) fn source(&self, row: usize) -> (u8, usize, usize) {
        let cell = self.firsts.partition_point(|&first| first as usize <= row) - 1;
        (self.bytes[cell / self.pieces], cell % self.pieces, row - self.firsts[cell] as usize)
    }
}

/// The counterpart of `encode`.
pub(crate) fn decode(stored: &[u8], sizes: &Sizes) -> Result<Vec<u8>, Fault> {
    let table = Table::decode(&stored[..sizes.table], sizes)?;
    let mut links = Vec::<Link>::with_capacity(sizes.rows);
    for piece in 0..table.pieces {
        let runs = Runs::decode(&stored[table.extent(piece)], &table.counts(piece))?;
        for Run { byte, rank, len } in runs.from(0) {
            let first = table.first(byte, piece) + rank;
            links.extend((first..first + len).map(|row| (byte, (row as u32).to_le_bytes())));
        }
    }
    let text = walk::all(&links, sizes.values);
    ensure(text.len() == sizes.rows, "a bucket has rows that belong to no value")?;
    Ok(text)
}

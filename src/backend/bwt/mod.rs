//! Block sorting: the Burrows-Wheeler transform, then a small adaptive coder of its output.

mod column;

use super::buffer;
use super::table::Table;
use crate::backend::entropy::range::{RangeDecoder, RangeEncoder};
use crate::base::fault::Fault;
use crate::base::wire::{Reader, put_bytes, put_size};
use libsais::BwtConstruction;
use libsais::bwt::AuxIndicesSamplingRate;

/// Frozen. Longer input is sorted in equal parts, so that a row's number and a byte fit in 32 bits.
const MAX_PART: usize = (1 << 24) - 1;
/// Frozen, both. The decoder follows up to this many stretches at once, so that their cache misses overlap.
const CHAINS: usize = 16;
const MIN_STRETCH: usize = 1 << 15;

pub(super) fn memory(len: usize) -> u64 {
    5 * len.min(MAX_PART) as u64 + column::MEMORY
}

fn part_len(len: usize) -> usize {
    len.div_ceil(len.div_ceil(MAX_PART).max(1)).max(1)
}

fn stretch_len(part: usize) -> usize {
    part.div_ceil(CHAINS).next_power_of_two().max(MIN_STRETCH)
}

pub(super) fn compress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut out = Vec::new();
    for part in bytes.chunks(part_len(bytes.len())) {
        let sorted = BwtConstruction::for_text(part)
            .with_borrowed_temporary_array_buffer(Table::new(part.len())?.words())
            .single_threaded()
            .with_aux_indices(AuxIndicesSamplingRate::from(stretch_len(part.len()) as i32))
            .run()
            .map(|sorted| (sorted.bwt().to_vec(), sorted.aux_indices().to_vec()));
        let (mut last_column, starts) = sorted.map_err(|_| Fault::OutOfMemory)?;
        starts.into_iter().for_each(|row| put_size(&mut out, row as usize));
        let mut coder = RangeEncoder::new();
        column::code(&mut coder, &mut last_column)?;
        put_bytes(&mut out, &coder.finish());
    }
    Ok(out)
}

pub(super) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let (mut reader, mut out) = (Reader::new(packed), buffer(len));
    while out.len() < len {
        let (done, part) = (out.len(), part_len(len).min(len - out.len()));
        let starts = (0..part.div_ceil(stretch_len(part))).map(|_| reader.size(part));
        let starts = starts.collect::<Result<Vec<_>, _>>()?;
        let mut coder = RangeDecoder::new(reader.bytes()?);
        out.resize(done + part, 0);
        column::code(&mut coder, &mut out[done..])?;
        coder.finish()?;
        unsort(&mut out[done..], starts)?;
    }
    if reader.rest().is_empty() { Ok(out) } else { Err(super::BAD_DATA) }
}

/// Turns the last column back into the text. Row 0 is the empty suffix, and `rows` are those at which
/// the stretches start. Forged rows give wrong bytes in the same time.
fn unsort(bytes: &mut [u8], mut rows: Vec<usize>) -> Result<(), Fault> {
    let mut first_row = 1;
    let mut next_row = crate::base::estimate::histogram(bytes).map(|count| {
        first_row += count as usize;
        first_row - count as usize
    });
    let mut links = Table::new(bytes.len() + 1)?;
    let links = links.words();
    for (at, &byte) in bytes.iter().enumerate() {
        // The row of the whole text has no byte in the column.
        let row = at + usize::from(at >= rows[0]);
        links[next_row[usize::from(byte)]] = (row as i32) << 8 | i32::from(byte);
        next_row[usize::from(byte)] += 1;
    }
    let stretch = stretch_len(bytes.len());
    // Eight bytes at a time, since the stretches' ends compete for one set of the cache.
    for offset in (0..stretch.min(bytes.len())).step_by(8) {
        let mut words = [[0; 8]; CHAINS];
        for step in 0..8 {
            for (row, word) in rows.iter_mut().zip(&mut words) {
                let link = links[*row] as u32;
                (*row, word[step]) = ((link >> 8) as usize, link as u8);
            }
        }
        for (stretch, word) in bytes.chunks_mut(stretch).zip(words) {
            stretch.iter_mut().skip(offset).zip(word).for_each(|(byte, new)| *byte = new);
        }
    }
    Ok(())
}

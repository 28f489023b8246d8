//! XBZIPINDEX: the sorted tree in small pieces, with rank and select on the labels and an FM-index
//! on each bucket of values. This file writes one and reads it whole; queries read it in part.

pub(crate) mod bwt;
pub(crate) mod head;
pub(crate) mod runs;
mod walk;

use super::transform::{Sorted, inverse};
use super::{buckets, part, share};
use crate::base::fault::{Budget, Fault};
use crate::base::parallel;
use crate::base::wire::put_size;
use crate::layout::Usage;
use crate::scan::Span;
use head::{Bucket, Head, LabelPiece};

/// Tunable: larger buckets are a little smaller, but slower to sort and to walk.
const MAX_BUCKET: usize = 8 << 20;

pub(crate) fn pack(text: &[u8], sorted: &Sorted, threads: usize) -> Result<(Vec<u8>, u64), Fault> {
    let (mut stream, mut body) = (Vec::new(), Vec::new());
    put_size(&mut stream, text.len());
    stream.extend_from_slice(&sorted.shapes);
    put_size(&mut stream, sorted.labels.len());
    let pieces: Vec<&[u16]> = sorted.labels.chunks(head::PIECE).collect();
    for piece in parallel::map(threads, &pieces, |labels| labels.len(), |labels| LabelPiece::encode(labels)) {
        let (entry, part) = piece?;
        stream.extend(entry);
        body.extend(part);
    }
    let plan: Vec<&[Span]> = buckets::plan(sorted, MAX_BUCKET).into_iter().map(|range| &sorted.values[range]).collect();
    let encode = |values: &&[Span]| bwt::encode(&buckets::join(text, values), values.len());
    let mut all = Vec::new();
    for bucket in parallel::map(threads, &plan, |values| buckets::size(values), encode) {
        let (sizes, stored) = bucket?;
        [sizes.values, sizes.rows, sizes.stored, sizes.table].into_iter().for_each(|size| put_size(&mut stream, size));
        body.extend(stored);
        all.push(sizes);
    }
    let head = part::single(&stream)?;
    let memory = head::memory(stream.len(), all.iter().copied()) + head::text_memory(all.iter().copied());
    Ok(([&(head.len() as u32).to_le_bytes()[..], &head, &body].concat(), memory))
}

fn head_of(payload: &[u8], max_len: usize, budget: &Budget) -> Result<Head, Fault> {
    Head::decode(&payload[head::extent(payload, payload.len())?], payload.len(), max_len, budget)
}

pub(crate) fn unpack(payload: &[u8], max_len: usize, budget: &Budget, threads: usize) -> Result<Vec<u8>, Fault> {
    let head = head_of(payload, max_len, budget)?;
    let text_memory = head::text_memory(head.buckets.iter().map(|bucket| bucket.sizes));
    budget.take(text_memory + head.census.memory() + head.len as u64)?;
    let mut labels = Vec::with_capacity(head.census.nodes);
    for piece in &head.pieces {
        labels.extend(piece.decode(&payload[piece.extent.clone()])?);
    }
    let decode = |bucket: &Bucket| bwt::decode(&payload[bucket.offset..][..bucket.sizes.stored], &bucket.sizes);
    let joined = parallel::map(threads, &head.buckets, |bucket| bucket.sizes.rows, decode);
    let (bytes, values) = buckets::separate(joined.into_iter().collect::<Result<_, _>>()?, head.census.values)?;
    inverse(&head.alphabet, &labels, &head.census, (&bytes, &values), head.len)
}

pub(crate) fn shares(payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Usage>, Fault> {
    let head = head_of(payload, max_len, budget)?;
    let labels: usize = head.pieces.iter().map(|piece| piece.extent.len()).sum();
    let text: usize = head.buckets.iter().map(|bucket| bucket.sizes.stored).sum();
    let markup = head.census.markup as usize;
    Ok(vec![
        share("(shapes)", "zstd", 0, payload.len() - labels - text),
        share("(labels)", "zstd", markup, labels),
        share("(text)", "fm-index", head.len - markup, text),
    ])
}

//! XBZIP: the shapes, the sorted labels and each bucket of values, through PPMd.

use super::alphabet::Alphabet;
use super::transform::{Census, Sorted, inverse};
use super::{buckets, part, share};
use crate::backend::ppmd;
use crate::base::fault::{Budget, Fault, ensure};
use crate::base::parallel;
use crate::base::wire::{Reader, put_bytes, put_size};
use crate::layout::Usage;

/// Tunable: PPMd's arena is full at about this length, so a cut here costs little and lets threads share.
const MAX_BUCKET: usize = 16 << 20;
/// Tunable: numbers want short contexts, prose longer ones, and escaped markup the longest.
const ORDERS: [u8; 4] = [4, 8, 16, 32];
/// Tunable: the orders are tried on this fraction of a stream, or on `MIN_SAMPLE` bytes.
const SAMPLE_FRACTION: usize = 16;
const MIN_SAMPLE: usize = 48 << 10;
/// Frozen: the only coder so far.
const PPMD: u8 = 0;
/// Frozen: what a decoder holds for a stream besides its bytes.
const STREAM_COST: u64 = 128;

#[derive(Debug, Clone, Copy)]
struct Stream<'a> {
    len: usize,
    packed: &'a [u8],
}

fn compress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let sample_len = (bytes.len() / SAMPLE_FRACTION).max(MIN_SAMPLE).min(bytes.len());
    let sample = &bytes[(bytes.len() - sample_len) / 2..][..sample_len];
    let is_whole = sample_len == bytes.len();
    let (mut order, mut best) = (ORDERS[0], ppmd::compress(sample, ORDERS[0])?);
    for &longer in &ORDERS[1..] {
        let packed = ppmd::compress(sample, longer)?;
        // Long contexts gain more on the whole than on a sample, so a near miss counts.
        if packed.len() > best.len() + if is_whole { 0 } else { best.len() / 64 } {
            break;
        }
        (order, best) = (longer, packed);
    }
    if is_whole { Ok(best) } else { ppmd::compress(bytes, order) }
}

/// What decoding takes for streams of these lengths: each twice over, and one model.
fn memory(lens: impl Iterator<Item = usize> + Clone) -> u64 {
    lens.clone().map(|len| 2 * len as u64 + STREAM_COST).sum::<u64>() + ppmd::memory(lens.max().unwrap_or(0))
}

pub(crate) fn pack(text: &[u8], sorted: &Sorted, threads: usize) -> Result<(Vec<u8>, u64), Fault> {
    let mut labels = Vec::with_capacity(sorted.labels.len());
    sorted.labels.iter().for_each(|&label| put_size(&mut labels, label.into()));
    let mut streams = vec![sorted.shapes.clone(), labels];
    let plan = buckets::plan(sorted, MAX_BUCKET);
    streams.extend(plan.into_iter().map(|values| buckets::join(text, &sorted.values[values])));

    let mut body = Vec::new();
    put_size(&mut body, text.len());
    for (stream, packed) in streams.iter().zip(parallel::map(threads, &streams, Vec::len, |bytes| compress(bytes))) {
        body.push(PPMD);
        put_size(&mut body, stream.len());
        put_bytes(&mut body, &packed?);
    }
    Ok((part::seal(&body), memory(streams.iter().map(Vec::len)) + streams[1].len() as u64))
}

/// The length of the block, and its streams: the shapes, the labels and the buckets.
fn streams<'a>(payload: &'a [u8], max_len: usize, budget: &Budget) -> Result<(usize, Vec<Stream<'a>>), Fault> {
    let mut reader = part::open(payload)?;
    let (len, mut streams) = (reader.size(max_len)?, Vec::new());
    while let Ok(coder) = reader.byte() {
        if coder != PPMD {
            return Err(Fault::Unsupported { what: "XBW coder", id: coder });
        }
        budget.take(STREAM_COST)?;
        streams.push(Stream { len: reader.size(u32::MAX as usize)?, packed: reader.bytes()? });
    }
    ensure(streams.len() >= 2, "a tree lacks its shapes or its labels")?;
    budget.take(memory(streams.iter().map(|stream| stream.len)) - STREAM_COST * streams.len() as u64)?;
    Ok((len, streams))
}

pub(crate) fn unpack(payload: &[u8], max_len: usize, budget: &Budget, threads: usize) -> Result<Vec<u8>, Fault> {
    let (len, streams) = streams(payload, max_len, budget)?;
    let decoded = parallel::map(threads, &streams, |s| s.len, |s| ppmd::decompress(s.packed, s.len));
    let mut decoded = decoded.into_iter().collect::<Result<Vec<_>, _>>()?;
    let joined = decoded.split_off(2);
    let alphabet = Alphabet::read(&mut Reader::new(&decoded[0]), budget)?;
    // The labels take the place of the second copy of their stream, and a byte more for each.
    budget.take(decoded[1].len() as u64)?;
    let (mut reader, mut labels) = (Reader::new(&decoded[1]), Vec::with_capacity(decoded[1].len()));
    while !reader.rest().is_empty() {
        labels.push(reader.size(alphabet.end().into())? as u16);
    }
    let census = Census::of(&alphabet, &labels)?;
    budget.take(census.memory() + len as u64)?;
    let (bytes, values) = buckets::separate(joined, census.values)?;
    inverse(&alphabet, &labels, &census, (&bytes, &values), len)
}

pub(crate) fn shares(payload: &[u8], max_len: usize, budget: &Budget) -> Result<Vec<Usage>, Fault> {
    let (len, streams) = streams(payload, max_len, budget)?;
    let text: usize = streams[2..].iter().map(|stream| stream.len).sum();
    let (shapes, labels) = (streams[0].packed.len(), streams[1].packed.len());
    Ok(vec![
        share("(shapes)", "ppmd", 0, shapes),
        share("(labels)", "ppmd", len.saturating_sub(text), labels),
        share("(text)", "ppmd", text.min(len), payload.len() - shapes - labels),
    ])
}

//! The mixer as the coder of one group: of values that end in zero bytes, or of small numbers.

use super::history::{History, LEAD_IN};
use super::prefix_codes::{ByteCounts, PrefixCodes};
use super::symbols::code_symbols;
use super::text::{BytePredictor, ValueContext, head_len, is_prose};
use super::{Effort, hash};
use crate::backend::entropy::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::backend::{Content, Uncoded};
use crate::base::fault::{Fault, charge_for};
use crate::base::wire::{Reader, put_size};
use std::ops::Range;

/// A shorter stream is coded as part of the one before it.
const MIN_STREAM: usize = 128;
const STREAM_COST: u64 = charge_for::<PooledStream>(24);

/// One of the streams that were pooled.
#[derive(Debug, Clone)]
pub(super) struct PooledStream {
    pub(super) range: Range<usize>,
    prose: bool,
}

pub(crate) fn memory(len: usize) -> u64 {
    BytePredictor::memory(Effort::GROUP_LIMIT, len) + (len / MIN_STREAM) as u64 * STREAM_COST
}

pub(crate) fn compress(source: &Uncoded<'_>) -> Result<Vec<u8>, Fault> {
    let (bytes, effort) = (source.bytes, source.settings.modelling.mixer);
    let is_text = !matches!(source.content, Content::Structure | Content::Symbols | Content::Noise);
    let (mut streams, mut start) = (Vec::new(), 0);
    for &end in source.cuts.iter().chain([&bytes.len()]) {
        if end >= start + MIN_STREAM || (end == bytes.len() && end > start) {
            let values = memchr::memchr_iter(0, &bytes[start..end]).count();
            streams.push(PooledStream { range: start..end, prose: is_text && is_prose(end - start, values) });
            start = end;
        }
    }
    let mut out = vec![is_text.into()];
    effort.write(&mut out);
    for stream in &streams {
        // The last stream takes what is left.
        let len = if stream.range.end == bytes.len() { 0 } else { stream.range.len() };
        put_size(&mut out, len << 1 | usize::from(stream.prose));
    }
    let mut coder = RangeEncoder::new();
    let code = if is_text { code_text } else { code_symbols };
    code(&mut coder, effort, &streams, bytes)?;
    Ok([out, coder.finish()].concat())
}

pub(crate) fn decompress(packed: &[u8], len: usize) -> Result<Vec<u8>, Fault> {
    let mut reader = Reader::new(packed);
    let code = match reader.byte()? {
        0 => code_symbols,
        1 => code_text,
        id => return Err(Fault::Unsupported { what: "kind of mixing", id }),
    };
    let effort = Effort::read(&mut reader, Effort::GROUP_LIMIT)?;
    let (mut streams, mut start) = (Vec::new(), 0);
    while start < len {
        let entry = reader.size((len - start) << 1 | 1)?;
        let end = if entry >> 1 < MIN_STREAM { len } else { start + (entry >> 1) };
        streams.push(PooledStream { range: start..end, prose: entry & 1 != 0 });
        start = end;
    }
    let mut coder = RangeDecoder::new(reader.rest());
    let mut bytes = code(&mut coder, effort, &streams, &[])?.into_bytes();
    bytes.drain(..LEAD_IN);
    coder.finish().map(|()| bytes)
}

pub(super) fn total_len(streams: &[PooledStream]) -> usize {
    streams.last().map_or(0, |stream| stream.range.end)
}

/// A decoder passes no bytes.
fn code_text<C: BitCoder>(
    coder: &mut C,
    effort: Effort,
    streams: &[PooledStream],
    bytes: &[u8],
) -> Result<History, Fault> {
    let mut census = ByteCounts::new();
    for stream in streams.iter().filter(|_| C::KNOWS) {
        bytes[stream.range.clone()]
            .split(|&byte| byte == 0)
            .for_each(|value| census.add(value, head_len(stream.prose)));
    }
    let mut predictor = BytePredictor::new(effort, total_len(streams), PrefixCodes::code(coder, &census)?)?;
    for (field, stream) in (0..).zip(streams) {
        let mut setting = ValueContext { field, prose: stream.prose, ..ValueContext::default() };
        let (mut start, mut hashes) = (predictor.history.end(), [0; 4]);
        predictor.begin_value(setting);
        for at in stream.range.clone() {
            coder.check()?;
            if predictor.code(coder, bytes.get(at).copied().unwrap_or(0)) == 0 {
                let value = predictor.end_value(start, &mut setting);
                hashes = [value, hashes[0], hashes[1], hashes[2]];
                let [a, b, c, d] = hashes;
                let (two, three) = (hash(a, b), hash(hash(a, b), c));
                setting.hints = [a, two, b, three, c, d, hash(three, d), hash(b, c)];
                let [after_one, after_two] = [a, two].map(|key| predictor.history.swap(hash(key, field)));
                setting.precedents = [start, after_one, after_two, setting.precedents[0]];
                start = predictor.history.end();
                predictor.begin_value(setting);
            }
        }
    }
    Ok(predictor.history)
}

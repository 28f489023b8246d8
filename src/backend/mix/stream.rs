//! The mixer as the coder of one group: of values that end in zero bytes, or of small numbers.

use super::history::{History, LEAD_IN};
use super::network::Network;
use super::text::{Setting, TextModel, head_len, is_prose};
use super::trees::{Census, Trees};
use super::{Effort, Gate, fold, hash};
use crate::backend::prefix::PrefixCode;
use crate::backend::range::{BitCoder, RangeDecoder, RangeEncoder};
use crate::backend::{Content, Source};
use crate::estimate::histogram;
use crate::fault::Fault;
use crate::wire::{Reader, put_size};
use std::ops::Range;

/// A shorter stream is modelled as part of the one before it.
const MIN_STREAM: usize = 128;
const GATES: usize = 1 << 10;

/// One of the streams that were pooled.
#[derive(Debug, Clone)]
struct Stream {
    range: Range<usize>,
    prose: bool,
}

pub(crate) fn memory(len: usize) -> u64 {
    TextModel::memory(Effort::GROUP_LIMIT, len) + (len / MIN_STREAM * size_of::<Stream>()) as u64
}

pub(crate) fn compress(source: &Source<'_>) -> Result<Vec<u8>, Fault> {
    let (bytes, effort) = (source.bytes, Effort::of_group(source.level));
    let is_text = !matches!(source.content, Content::Structure | Content::Symbols | Content::Noise);
    let (mut streams, mut start) = (Vec::new(), 0);
    for &end in source.cuts.iter().chain([&bytes.len()]) {
        if end >= start + MIN_STREAM || (end == bytes.len() && end > start) {
            let values = memchr::memchr_iter(0, &bytes[start..end]).count();
            streams.push(Stream { range: start..end, prose: is_text && is_prose(end - start, values) });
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
        id => return Err(Fault::Unsupported { what: "mixing model", id }),
    };
    let effort = Effort::read(&mut reader, Effort::GROUP_LIMIT)?;
    let (mut streams, mut start) = (Vec::new(), 0);
    while start < len {
        let entry = reader.size((len - start) << 1 | 1)?;
        let end = if entry >> 1 < MIN_STREAM { len } else { start + (entry >> 1) };
        streams.push(Stream { range: start..end, prose: entry & 1 != 0 });
        start = end;
    }
    let mut coder = RangeDecoder::new(reader.rest());
    let mut bytes = code(&mut coder, effort, &streams, &[])?.into_bytes();
    bytes.drain(..LEAD_IN);
    coder.finish().map(|()| bytes)
}

fn total_len(streams: &[Stream]) -> usize {
    streams.last().map_or(0, |stream| stream.range.end)
}

/// A decoder passes no bytes.
fn code_text<C: BitCoder>(coder: &mut C, effort: Effort, streams: &[Stream], bytes: &[u8]) -> Result<History, Fault> {
    let mut census = Census::new();
    for stream in streams.iter().filter(|_| C::KNOWS) {
        bytes[stream.range.clone()]
            .split(|&byte| byte == 0)
            .for_each(|value| census.add(value, head_len(stream.prose)));
    }
    let mut model = TextModel::new(effort, total_len(streams), Trees::code(coder, &census)?)?;
    for (field, stream) in (0..).zip(streams) {
        let mut setting = Setting { field, prose: stream.prose, ..Setting::default() };
        let (mut start, mut hashes) = (model.history.end(), [0; 4]);
        model.begin_value(setting);
        for at in stream.range.clone() {
            coder.check()?;
            if model.code(coder, bytes.get(at).copied().unwrap_or(0)) == 0 {
                let value = model.end_value(start, &mut setting);
                hashes = [value, hashes[0], hashes[1], hashes[2]];
                let [a, b, c, d] = hashes;
                let (two, three) = (hash(a, b), hash(hash(a, b), c));
                setting.clues = [a, two, b, three, c, d, hash(three, d), hash(b, c)];
                let [after_one, after_two] = [a, two].map(|key| model.history.swap(hash(key, field)));
                setting.models = [start, after_one, after_two, setting.models[0]];
                start = model.history.end();
                model.begin_value(setting);
            }
        }
    }
    Ok(model.history)
}

fn code_symbols<C: BitCoder>(
    coder: &mut C,
    effort: Effort,
    streams: &[Stream],
    bytes: &[u8],
) -> Result<History, Fault> {
    let code = PrefixCode::code(coder, &histogram(bytes))?;
    let len = total_len(streams);
    let (mut network, mut history) = (Network::new(effort.size(len))?, History::new(len)?);
    for (field, stream) in (0..).zip(streams) {
        let mut gates = [Gate::default(); GATES];
        // A running mean of the bytes, in 16ths.
        let mut mean = 0;
        for at in stream.range.clone() {
            coder.check()?;
            let (last, byte) = (history.last(0), bytes.get(at).copied().unwrap_or(0));
            let guesses = history.matches.map(|pointer| history.at(pointer));
            let grade = history.matches[0].grade();
            let gate =
                &mut gates[hash(last as u32 & 0xffff, (grade / 4) << 8 | u32::from(guesses[0])) as usize % GATES];
            let verdict = gate.ask(coder, effort.certainty(), byte == guesses[0]);
            let byte = if verdict == Some(true) {
                guesses[0]
            } else {
                let order = |bytes: u32| fold(last << (64 - 8 * bytes));
                let contexts = [
                    [
                        0,
                        order(1),
                        mean / 8,
                        order(2),
                        order(3),
                        order(4),
                        order(6),
                        hash(order(8), history.last(8) as u32),
                    ],
                    [
                        order(5),
                        order(8),
                        fold(last & 0xff00),
                        fold(last & 0xffff00),
                        fold(last & 0xffff_0000),
                        hash(mean / 16, order(1)),
                        hash(guesses[0].into(), order(1)),
                        fold(last & 0xff00ff),
                    ],
                ];
                let query = &mut network.query;
                query
                    .contexts
                    .iter_mut()
                    .zip(contexts.as_flattened())
                    .for_each(|(to, &context)| *to = hash(context, field));
                for (lane, pointer) in history.matches.into_iter().enumerate() {
                    query.guesses[lane] = if pointer.at == 0 { 0 } else { code.marked_path(guesses[lane]) };
                    let merit = if verdict.is_some() { 64 } else { pointer.merit() };
                    query.merits[lane] = hash(field, merit << 1 | lane as u32);
                }
                query.selectors = [field as usize, if verdict.is_some() { 16 } else { grade as usize }];
                network.code_byte(coder, &code, byte)
            };
            gate.count(byte == guesses[0]);
            mean = mean - mean / 8 + 2 * u32::from(byte);
            history.push(byte);
        }
    }
    Ok(history)
}
